"""The hierarchical graph decomposition (Henzinger, King and Warnow 1999; Loitzenbauer's survey).

Level i keeps O(n·2^i) edges, among them all that a closed set of 2^i vertices can have. An
algorithm that tries the levels from the lowest up pays for a set in proportion to its size.
"""

from __future__ import annotations

from collections.abc import Collection, Container, Iterable, Iterator, Mapping
from itertools import count, islice
from typing import NamedTuple

from symgraph.explicit.adjacency import Adjacency
from symgraph.graph.watching import Work


class Level(NamedTuple):
    """The edges out of vertices with at most `degree` of them. The other vertices are `blue`."""

    degree: int
    successors: Mapping[int, Collection[int]]
    predecessors: Mapping[int, Collection[int]]
    blue: set[int]


class Hierarchy:
    """A graph that loses vertices and edges. The edges from `favoured` vertices come first."""

    def __init__(
        self,
        successors: Adjacency,
        vertices: Iterable[int],
        work: Work,
        favoured: Container[int] = (),
    ) -> None:
        self.work = work
        self.successors: dict[int, dict[int, None]] = {}
        self.predecessors: dict[int, dict[int, None]] = {vertex: {} for vertex in vertices}
        for source in sorted(self.predecessors, key=lambda vertex: vertex not in favoured):
            work.edges += len(successors[source])
            self.successors[source] = {
                t: None for t in successors[source] if t in self.predecessors
            }
            for target in self.successors[source]:
                self.predecessors[target][source] = None

    def part(self, vertices: Collection[int]) -> Hierarchy:
        """A copy of the subgraph on `vertices`. A vertex of high degree costs only their number."""
        rows = {v: self.successors[v] for v in vertices}
        short = {v: r if len(r) <= len(rows) else r.keys() & rows.keys() for v, r in rows.items()}
        return Hierarchy(short, vertices, self.work)

    def remove_edge(self, source: int, target: int) -> None:
        self.work.edges += 1
        del self.successors[source][target], self.predecessors[target][source]

    def remove(self, vertex: int) -> Collection[int]:
        """Returns the other vertices that had an edge to it."""
        self.work.edges += len(self.successors[vertex]) + len(self.predecessors[vertex])
        for target in self.successors.pop(vertex):
            del self.predecessors[target][vertex]
        sources = self.predecessors.pop(vertex)
        for source in sources:
            del self.successors[source][vertex]
        return sources

    def whole(self) -> Level:
        """The top level, which is the graph itself."""
        return Level(len(self.successors), self.successors, self.predecessors, set())

    def levels(
        self, vertices: Collection[int], reverse: bool = False, first_in: bool = False
    ) -> Iterator[Level]:
        """G_1, G_2 ... on `vertices`, which no edge enters or leaves, until no vertex is blue.

        With `first_in`, each vertex also keeps its first `degree` incoming edges.
        """
        outgoing, incoming = self.successors, self.predecessors
        if reverse:
            outgoing, incoming = incoming, outgoing
        for degree in (1 << i for i in count(1)):
            blue = {vertex for vertex in vertices if len(outgoing[vertex]) > degree}
            successors = {v: [] if v in blue else [*outgoing[v]] for v in vertices}
            for target in vertices if first_in and blue else ():
                self.work.edges += min(degree, len(incoming[target]))
                for source in blue.intersection(islice(incoming[target], degree)):
                    successors[source].append(target)
            predecessors: dict[int, list[int]] = {vertex: [] for vertex in vertices}
            for source, targets in successors.items():
                self.work.edges += len(targets)
                for target in targets:
                    predecessors[target].append(source)
            yield Level(degree, successors, predecessors, blue)
            if not blue:
                return
