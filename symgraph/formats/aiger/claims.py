"""Reads which properties a certificate is for, from its comments.

A claim is a property that the certificate says it proves. The comment `PROPERTY 2` claims the
model's second property. A property that the model does not have is spelled out, as in
`PROPERTY {"kind": "invariant", "text": "x < 3"}`.
"""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence

from symgraph.model.model import Model, Property

# Such a comment goes on in JSON, with the number of a property or with its kind and text.
_CLAIM_PREFIX = "PROPERTY "


def claims_in(model: Model, comments: Sequence[str]) -> list[Property]:
    """Returns the properties that the comments name. Raises `ValueError` for an impossible one."""
    claims = []
    for line in comments:
        if not line.startswith(_CLAIM_PREFIX):
            continue
        match json.loads(line.removeprefix(_CLAIM_PREFIX)):
            case int(number) if 0 < number <= len(model.properties):
                claims.append(model.properties[number - 1])
            case {"kind": "invariant" | "ltl" | "psl" | "pctl" as kind, "text": str(text), **rest}:
                claims.append(Property(kind, text, preamble=str(rest.get("definitions", ""))))
            case _:
                raise ValueError(f"the model has no {line.lower()}")
    return claims


def claim_comments(model: Model, claimed: Iterable[Property]) -> Iterator[str]:
    """Yields for each claimed property the comment that names it in a certificate.

    A property of the model is named by its number, from 1, and not by its text. If the user then
    edits that property, the certificate is checked against the edited property.
    """
    numbers: dict[Property, int] = {}
    for number, in_model in enumerate(model.properties, 1):
        numbers.setdefault(in_model, number)
    for claim in claimed:
        stated = {"kind": claim.kind, "text": claim.text}
        if claim.preamble:
            stated["definitions"] = claim.preamble
        yield _CLAIM_PREFIX + json.dumps(numbers.get(claim, stated))
