"""The comment that says what a closed loop plays for, so that `certify` needs no options."""

from __future__ import annotations

import json
import re
from dataclasses import asdict

from symgraph.evidence.closed_loop import ClosedLoop, Terms
from symgraph.formats.witnesses.json_format import (
    SCHEMA,
    objective_from_json,
    read_json,
    typed_field,
)
from symgraph.source import Source

_MARK = "symgraph closed loop"
_COMMENT = re.compile(rf"^(?:-- )?{_MARK} (\{{.*\}})\s*$".encode(), re.MULTILINE)


def comment_for(loop: ClosedLoop) -> str:
    """Returns the comment's one line."""
    objective, assume, fair_opponent = loop.terms
    stated = {"objective": asdict(objective), "assume": assume, "fair_opponent": fair_opponent}
    head = {"schema": SCHEMA, "counter_strategy": loop.is_counter_strategy}
    return f"{_MARK} {json.dumps(head | stated)}"


def claim_in(name: str, data: bytes) -> tuple[Terms, bool] | None:
    """Returns what a file's comment says that it plays for, and whether as the opponent."""

    def parse(stated: dict[str, object]) -> tuple[Terms, bool]:
        assume = typed_field(stated, "assume", list)
        if not all(isinstance(text, str) for text in assume):
            raise ValueError("'assume' must list expressions")
        objective = objective_from_json(typed_field(stated, "objective", dict))
        terms = Terms(objective, tuple(assume), bool(stated.get("fair_opponent")))
        return terms, bool(stated.get("counter_strategy"))

    if not (comment := _COMMENT.search(data)):
        return None
    return read_json(Source(name, comment[1].decode(errors="replace")), parse, "a closed loop")
