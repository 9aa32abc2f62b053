"""Inductive invariants as plain data, which can leave the process that found them."""

from __future__ import annotations

from typing import NamedTuple

from symgraph.logic.aig import Circuit
from symgraph.logic.diagram import Diagram


class Certificate(NamedTuple):
    """The states that meet all `equalities`, and lie in `states` or in one of the `dead_ends`."""

    states: Diagram
    equalities: dict[int, int]
    dead_ends: list[list[int]]

    def __repr__(self) -> str:
        return f"<inductive invariant of {len(self.states.nodes)} BDD nodes>"

    def literal(self, circuit: Circuit) -> int:
        anywhere = circuit.any([self.states.literal(circuit), *map(circuit.all, self.dead_ends)])
        return circuit.all([anywhere, *(circuit.iff(*pair) for pair in self.equalities.items())])
