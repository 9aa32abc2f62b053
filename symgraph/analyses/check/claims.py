"""Which properties a call asks about: the model's own, some of those, or formulas given as text."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from symgraph.driver.arguments import properties_named
from symgraph.errors import UsageError
from symgraph.expressions.properties import ModelExtension
from symgraph.expressions.text import Texts, texts_of
from symgraph.model.model import Kind, Model, Property

PropertyNames = str | int | Iterable[str | int | Property]


def choose_claims(
    model: Model, formulas: Mapping[Kind, Texts], named: PropertyNames, covers: bool = False
) -> tuple[Model, Sequence[Property]]:
    """Returns the model with just the properties to check, and those as the caller stated them.

    The two differ for PSL, which the model has as CTL or LTL, and for a cover, which it has as an
    invariant. With `covers`, a circuit's own properties count even beside formulas.
    """
    named = () if named is None else named
    unparsed = [Property(kind, text) for kind in formulas for text in texts_of(formulas[kind])]
    chosen = properties_named(model, named)
    if covers and not any(declared.kind == "bad" for declared in model.properties):
        raise UsageError(
            f"'covers' takes a circuit's bad states as covers, and {model.name} has none; "
            "give an expression to 'cover'"
        )
    if covers and not chosen:
        chosen = list(model.properties)
    if unparsed:
        extension = ModelExtension(model)
        chosen += map(extension.compile_property, unparsed)
        model = extension.model
    claims = chosen or model.properties
    return replace(model, properties=tuple(claim.in_its_logic() for claim in claims)), claims
