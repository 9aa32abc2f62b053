"""Inductive invariants as plain data, which can leave the process that found them."""

from __future__ import annotations

from typing import NamedTuple, Protocol

from symgraph.logic.aig import Circuit


class Invariant(Protocol):
    """A set of states, in whatever form its engine has it."""

    def literal(self, circuit: Circuit) -> int: ...


class Certificate(NamedTuple):
    """The states that meet all `equalities`, and lie in all `states` or in one of `dead_ends`."""

    states: tuple[Invariant, ...]
    equalities: dict[int, int]
    dead_ends: list[list[int]]

    def __repr__(self) -> str:
        return "<inductive invariant>"

    def literal(self, circuit: Circuit) -> int:
        inside = circuit.all(part.literal(circuit) for part in self.states)
        anywhere = circuit.any([inside, *map(circuit.all, self.dead_ends)])
        return circuit.all([anywhere, *(circuit.iff(*pair) for pair in self.equalities.items())])
