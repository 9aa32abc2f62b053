"""Taking a function from one circuit to another: at once, or as plain data."""

from __future__ import annotations

from collections.abc import Callable, Mapping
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


class Transfer:
    """Builds the literals of one circuit in another. A leaf without a literal gets a `new` one."""

    def __init__(
        self,
        source: Circuit,
        target: Circuit,
        leaves: Mapping[int, int],
        new: Callable[[], int] | None = None,
    ) -> None:
        self._source, self._target, self._new = source, target, new or target.new_input
        self._built = {0: FALSE}
        self.bind(leaves)

    def bind(self, leaves: Mapping[int, int]) -> None:
        self._built |= {leaf >> 1: literal ^ (leaf & 1) for leaf, literal in leaves.items()}

    def __call__(self, literal: int) -> int:
        built, left, right, and_ = (
            self._built,
            self._source.left,
            self._source.right,
            self._target.and_,
        )
        for node in () if literal >> 1 in built else self._source.cone([literal], built):
            a, b = left[node], right[node]
            built[node] = (
                and_(built[a >> 1] ^ (a & 1), built[b >> 1] ^ (b & 1)) if a else self._new()
            )
        return built[literal >> 1] ^ (literal & 1)
