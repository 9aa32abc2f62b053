"""The explicit back end: adjacency lists that offer sets, Pre and Post as any `Graph` does."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain

from symgraph.explicit.adjacency import attractor_layers, rings_around
from symgraph.explicit.images import Images
from symgraph.explicit.sets import ExplicitSet
from symgraph.graph.named_vertices import NamedVertices
from symgraph.graph.watching import NOBODY, Watcher, Work


class ExplicitGraph:
    """A `Graph` on adjacency lists. `nodes` has the names of its vertices.

    A vertex's index there is its position, and `successors` lists the positions of its successors,
    each once. Graphs on the same `NamedVertices` share sets. `watcher` is told of each step.
    """

    def __init__(
        self,
        nodes: Sequence[Hashable],
        successors: Sequence[Sequence[int]],
        watcher: Watcher = NOBODY,
        work: Work | None = None,
        is_undirected: bool = False,
    ) -> None:
        self.nodes = nodes if isinstance(nodes, NamedVertices) else NamedVertices(nodes)
        self.successors = successors
        self.is_undirected = is_undirected
        self.work = work or Work()
        self.vertices = ExplicitSet.at(self.nodes, range(len(nodes)))
        self.watcher = watcher

    @cached_property
    def predecessors(self) -> Sequence[Sequence[int]]:
        """The positions of each vertex's predecessors."""
        if self.is_undirected:
            return self.successors
        predecessors: list[list[int]] = [[] for _ in self.nodes]
        for source, successors in enumerate(self.successors):
            for target in successors:
                predecessors[target].append(source)
        return predecessors

    @cached_property
    def loopless(self) -> ExplicitGraph:
        """The graph without the edges from a vertex to itself."""
        successors = [
            [target for target in targets if target != source] if source in targets else targets
            for source, targets in enumerate(self.successors)
        ]
        return ExplicitGraph(self.nodes, successors, self.watcher, self.work, self.is_undirected)

    @cached_property
    def _preimages(self) -> Images:
        return Images(self.nodes, self.predecessors, self.work)

    @cached_property
    def _images(self) -> Images:
        return Images(self.nodes, self.successors, self.work)

    def positions(self, vertices: ExplicitSet) -> list[int]:
        """Returns the positions of the vertices, in rising order."""
        self.vertices.require_same_graph(vertices)
        return vertices.positions()

    def at(self, positions: Iterable[int]) -> ExplicitSet:
        """Returns the set of the vertices at these positions."""
        listed = positions if isinstance(positions, set | list) else list(positions)
        return ExplicitSet.at(self.nodes, listed)

    def pre(self, targets: ExplicitSet) -> ExplicitSet:
        self.vertices.require_same_graph(targets)
        self.watcher.step("pre", targets)
        return self._preimages.of(targets)

    def post(self, sources: ExplicitSet) -> ExplicitSet:
        self.vertices.require_same_graph(sources)
        self.watcher.step("post", sources)
        return self._images.of(sources)

    def pick(self, candidates: ExplicitSet) -> ExplicitSet:
        self.vertices.require_same_graph(candidates)
        return candidates.first()

    def rings(self, sources: Iterable[int], backward: bool) -> Iterator[tuple[int, set[int]]]:
        """Yields each distance from `sources` with the positions at it. Each counts as a step."""
        adjacency = self.predecessors if backward else self.successors
        for distance, ring in enumerate(rings_around(adjacency, sources, self.work)):
            self.watcher.step("pre" if backward else "post", ring)
            yield distance, ring

    def attraction(
        self,
        controlled: ExplicitSet,
        by_controller: bool,
        targets: ExplicitSet,
        region: ExplicitSet,
    ) -> Iterator[ExplicitSet]:
        """Yields the vertices of `region` from which a player forces `targets` in 1, 2 ... steps.

        The controller moves at the `controlled` vertices. The opponent moves at the others, and
        attracts any vertex without a successor. Each edge is read at most twice.
        """
        player = set(self.positions(region & controlled if by_controller else region - controlled))
        is_target = targets.flags()
        # `missing` says how many more successors of each vertex must join the attractor before it
        # does.
        missing, first_layer = {}, []
        for vertex in self.positions(region):
            row = self.successors[vertex]
            self.work.edges += len(row)
            needed = 1 if vertex in player else len(row)
            if not row:
                # The controller loses at a dead end: it never attracts one, and the opponent does
                # at once.
                needed = 1 if by_controller else 0
            needed -= [is_target[target] for target in row].count("1")
            if needed > 0:
                missing[vertex] = needed
            else:
                first_layer.append(vertex)
        later_layers = attractor_layers(self.predecessors, first_layer, missing, self.work)
        for layer in chain([first_layer], later_layers):
            self.watcher.step("pre", layer)
            if layer:
                yield self.at(layer)
