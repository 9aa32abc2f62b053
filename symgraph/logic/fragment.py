"""A function as plain data, which can be built again in another circuit."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from symgraph.logic.aig import FALSE, Circuit


class Fragment(NamedTuple):
    """Each gate is a node and its two operands, in the numbers of the circuit that it came from."""

    gates: list[tuple[int, int, int]]
    root: int

    @staticmethod
    def of(circuit: Circuit, root: int) -> Fragment:
        left, right = circuit.left, circuit.right
        return Fragment([(n, left[n], right[n]) for n in circuit.cone([root]) if left[n]], root)

    def literal(self, circuit: Circuit, leaves: Mapping[int, int] = {}) -> int:
        """A leaf stays what it is, unless `leaves` has a literal for it."""
        built = {0: FALSE} | {leaf >> 1: literal for leaf, literal in leaves.items()}

        def own(literal: int) -> int:
            return built.get(literal >> 1, literal & ~1) ^ (literal & 1)

        for node, a, b in self.gates:
            built[node] = circuit.and_(own(a), own(b))
        return own(self.root)
