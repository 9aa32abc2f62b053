"""A decision diagram as plain data, which can leave the process that built it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from symgraph.logic.aig import FALSE, Circuit


class Diagram(NamedTuple):
    """A BDD. Node k is (bit, then, otherwise), and has the reference 2k + 2; 0 is false."""

    nodes: list[tuple[int, int, int]]
    root: int

    def literal(self, circuit: Circuit, leaves: Mapping[int, int] = {}) -> int:
        built = [FALSE]
        for bit, *branches in self.nodes:
            built.append(
                circuit.ite(leaves.get(bit, bit), *(built[r >> 1] ^ (r & 1) for r in branches))
            )
        return built[self.root >> 1] ^ (self.root & 1)
