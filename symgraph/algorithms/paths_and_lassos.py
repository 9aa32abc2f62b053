"""Single paths and lassos: the witnesses for an answer that was computed on sets.

A lasso is a path, the stem, that leads into a cycle. Onion rings are the layers of a breadth-first
search.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Generic

from symgraph.algorithms.reachability import expansions, layers
from symgraph.graph.protocols import Graph, S
from symgraph.graph.views import without_shortcuts


@dataclass(frozen=True)
class Path(Generic[S]):
    """A path as sets of one vertex. In a lasso, the last has an edge back to position `loop_start`.

    `marks[i]` is k if the edge from position i must be one of the k-th marked graph of a fairness.
    """

    vertices: list[S]
    loop_start: int | None = None
    marks: dict[int, int] = field(default_factory=dict)

    def with_prefix(self, prefix: Sequence[S]) -> Path[S]:
        """Returns this path with `prefix`, whose last vertex has an edge to it, in front."""
        shift = len(prefix)
        return Path(
            [*prefix, *self.vertices],
            None if self.loop_start is None else self.loop_start + shift,
            {position + shift: mark for position, mark in self.marks.items()},
        )


def path_through(graph: Graph[S], rings: Sequence[S], targets: S) -> list[S]:
    """Returns a path with one vertex of each onion ring, by walking back from `targets`.

    The last ring must meet the targets, and each ring must lie in Post of the one before.
    """
    path = [graph.pick(rings[-1] & targets)]
    for ring in reversed(rings[:-1]):
        path.append(graph.pick(graph.pre(path[-1]) & ring))
    return path[::-1]


def rings_until(graph: Graph[S], sources: S, targets: S) -> list[S]:
    """Returns the onion rings around `sources`, up to the first that meets `targets`, or all."""
    rings = []
    for ring in layers(graph, sources):
        rings.append(ring)
        if ring & targets:
            break
    return rings


def path_between(graph: Graph[S], sources: S, targets: S) -> list[S]:
    """Returns a shortest path from `sources` to `targets`, or an empty list if there is none."""
    rings = rings_until(graph, sources, targets)
    return path_through(graph, rings, targets) if rings and rings[-1] & targets else []


def shortest_path(graph: Graph[S], sources: S, targets: S) -> list[S] | None:
    """Returns a path with the fewest edges from one of `sources` to one of `targets`.

    Args:
        graph: Any graph.
        sources, targets: Sets of its vertices.

    Returns:
        The path as a list of sets of one vertex, or None if there is no such path.

    Example:
        >>> import networkx, symgraph
        >>> graph = symgraph.from_networkx(networkx.DiGraph([(1, 2), (2, 3), (3, 1)]))
        >>> [vertex for [vertex] in shortest_path(graph, graph.states([1]), graph.states([3]))]
        [1, 2, 3]

    Cost:
        Two symbolic steps for each edge of the path, and O(D) for diameter D if there is none.
    """
    return path_between(graph, sources & graph.vertices, targets) or None


def some_path(graph: Graph[S], sources: S, targets: S) -> list[S]:
    """Returns a path to `targets`, which `sources` must reach, by chaining. It may be long."""
    growing = []
    # Each set has only successors of the one before it.
    for reached in expansions(without_shortcuts(graph), sources):
        growing.append(reached)
        if reached & targets:
            break
    path = [graph.pick(growing[-1] & targets)]
    while not path[-1] <= sources:
        predecessors = graph.pre(path[-1])
        earliest = bisect_left(growing, True, key=lambda reached: bool(reached & predecessors))
        path.append(graph.pick(growing[earliest] & predecessors))
    return path[::-1]
