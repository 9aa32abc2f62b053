"""Encodes an explicit graph in BDDs, by numbering its vertices in binary."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from itertools import chain

from symgraph.bdd.graph import BddGraph
from symgraph.bdd.kernels.interface import Node
from symgraph.bdd.layout import NumberedLayout
from symgraph.bdd.manager import Manager
from symgraph.bdd.relations.partitioned_relation import Part
from symgraph.bdd.sets import BddSet, Universe
from symgraph.graph.named_vertices import NamedVertices
from symgraph.graph.watching import Watcher
from symgraph.logic.bitvectors import decision_tree, interleaved


class NumberedGraph(BddGraph):
    """A BDD graph of adjacency lists. A vertex is encoded as its position in `nodes`."""

    def __init__(
        self,
        manager: Manager,
        nodes: Sequence[Hashable],
        successors: Sequence[Sequence[int]],
        watcher: Watcher,
        is_undirected: bool,
    ) -> None:
        self.is_undirected = is_undirected
        self.nodes = nodes
        self.successors = successors
        width = max(len(nodes) - 1, 1).bit_length()
        names = [f"x{index}" for index in reversed(range(width))]
        next_of = {name: f"{name}'" for name in names}
        manager.declare(list(next_of.items()))
        # An edge is one number, in which the bits of source and target alternate as x and x' do.
        edges = (
            interleaved(source, target) for source, row in enumerate(successors) for target in row
        )
        relation = _set_of_numbers(manager, [*chain.from_iterable(next_of.items())], edges)
        self._layout = layout = NumberedLayout(NamedVertices(nodes), next_of)
        universe = Universe(manager, names, layout)
        vertices = BddSet(universe, _set_of_numbers(manager, names, range(len(nodes))))
        super().__init__(vertices, [Part(manager, [relation], next_of, frozenset())], (), watcher)

    def at(self, positions: Iterable[int]) -> BddSet:
        """Returns the set of the vertices at these positions."""
        return BddSet(
            self._universe, _set_of_numbers(self._manager, self._universe.names, positions)
        )

    def positions(self, vertices: BddSet) -> list[int]:
        """Returns the positions of the vertices in a set, in ascending order."""
        return sorted(map(self._layout.position, self._universe.members(vertices.root)))


def _set_of_numbers(manager: Manager, names: Sequence[str], numbers: Iterable[int]) -> Node:
    """Returns the BDD of a set of numbers, whose bits are `names`, the most significant first."""
    bits = [manager.var(name) for name in reversed(names)]
    return decision_tree(bits, numbers, manager.ite, manager.false, manager.true)
