"""Views: graphs that show another graph differently, without copying it.

This is the only module that forwards the capabilities of `capabilities.py`. `View` forwards those
that say something about the graph: `parts`, `footprint`, `colouring`, `is_undirected`, `watcher`.
A subgraph and a `Counted` graph also have a `loopless` form, and so has one for any thread.
The others are shortcuts that take steps without calling the view's `pre` and `post`, so a view
has one only if it can translate it:

    View            Keeps             Drops, and why
    subgraph        squares, cliques, growth: it would not clip a caller's set to the subgraph
                    closure
    part of one     those and growth
    reverse         squares, growth,  cliques: only asked of a graph that is not reversed
                    closure
    undirected      none              all, and the footprint: they describe the directed edges
    Counted         none              all: their steps would not be counted
    Arena           attraction        the others: an arena only adds who moves where
    any thread      none              all: they would run on the caller's small stack

Only an arena has `attraction`, and only if it lies directly on adjacency lists: any view between
them changes the edges, or has to see each step. Without a shortcut, results are the same.

In the table, `growth` is Z ∪ Post(Z) in one operation, `squares` are graphs of paths of 2, 4, 8 ...
edges, `cliques` joins the vertices that share a cycle, `closure` is a whole search by saturation,
and `attraction` finds game attractors. A part is one of the graphs whose edges together make up the
relation. To clip a set is to intersect it with a subgraph's vertices.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic

from symgraph.graph.capabilities import (
    Footprint,
    attraction_of,
    cliques_of,
    closure_of,
    colouring_of,
    footprint_of,
    growth_of,
    is_undirected,
    loopless_of,
    parts_of,
    squares_of,
    watcher_of,
)
from symgraph.graph.colours import Colouring
from symgraph.graph.protocols import Graph, S
from symgraph.graph.watching import Watcher


@dataclass
class Steps:
    """How many symbolic steps were taken: `pre` and `post` of each kind, and `total` in all."""

    pre: int = 0
    post: int = 0

    @property
    def total(self) -> int:
        return self.pre + self.post


class View(ABC, Generic[S]):
    """A graph that passes everything on to another. A subclass overrides what it changes."""

    def __init__(self, graph: Graph[S]) -> None:
        self._graph = graph

    @property
    def vertices(self) -> S:
        """The set of all vertices."""
        return self._graph.vertices

    def pre(self, targets: S) -> S:
        """Returns the vertices with an edge into `targets`, in one symbolic step."""
        return self._graph.pre(targets)

    def post(self, sources: S) -> S:
        """Returns the vertices with an edge from `sources`, in one symbolic step."""
        return self._graph.post(sources)

    def pick(self, candidates: S) -> S:
        """Returns a set of exactly one of the `candidates`, which must not be empty."""
        return self._graph.pick(candidates)

    @cached_property
    def parts(self) -> Sequence[Graph[S]]:
        """Graphs on the same vertices whose edges together are this one's. There may be none."""
        parts = parts_of(self._graph)
        return [self._view_of_part(part) for part in parts] if len(parts) > 1 else ()

    @property
    def footprint(self) -> Footprint | None:
        """Which other parts this graph affects, if it is a part that knows that."""
        return footprint_of(self._graph)

    def colouring(self, vertices: S) -> Colouring[S]:
        """Returns classes of vertices that no edge among `vertices` joins."""
        return colouring_of(self._graph, vertices)

    @property
    def is_undirected(self) -> bool:
        """Whether each edge is known to go both ways."""
        return is_undirected(self._graph)

    @property
    def watcher(self) -> Watcher:
        """The object that is told of each step."""
        return watcher_of(self._graph)

    @abstractmethod
    def _view_of_part(self, part: Graph[S]) -> Graph[S]:
        """Returns the same view of one part of the underlying graph."""


def attraction_under(arena: View[S]) -> Callable[[S, bool, S, S], Iterator[S]] | None:
    """Returns the method for game attractors of the graph directly under an arena, or None."""
    return attraction_of(arena._graph)


class _Subgraph(View[S]):
    """The subgraph that some vertices induce."""

    def __init__(self, graph: Graph[S], vertices: S) -> None:
        super().__init__(graph)
        self._vertices = vertices

    @property
    def vertices(self) -> S:
        return self._vertices

    def pre(self, targets: S) -> S:
        return self._graph.pre(targets & self._vertices) & self._vertices

    def post(self, sources: S) -> S:
        return self._graph.post(sources & self._vertices) & self._vertices

    @property
    def loopless(self) -> Graph[S]:
        return _Subgraph(loopless_of(self._graph), self._vertices)

    def closure(self, sources: S, backward: bool, within: S | None) -> S | None:
        inside = self._vertices if within is None else within
        return closure_of(self._graph, sources, backward, inside)

    def squares(self, within: S, limit: int) -> Iterable[Graph[S]]:
        return squares_of(self._graph, within, limit)

    def cliques(self, within: S, limit: int) -> Graph[S] | None:
        return cliques_of(self._graph, within, limit)

    def _view_of_part(self, part: Graph[S]) -> Graph[S]:
        return _SubgraphPart(part, self._vertices)


class _SubgraphPart(_Subgraph[S]):
    """One part of a subgraph. It clips only results: the searches that use it stay inside."""

    def pre(self, targets: S) -> S:
        return self._graph.pre(targets) & self._vertices

    def post(self, sources: S) -> S:
        return self._graph.post(sources) & self._vertices

    def growth(self, backward: bool, within: S | None) -> Callable[[S], S]:
        return growth_of(self._graph, backward, self._vertices if within is None else within)


class _Reverse(View[S]):
    """The graph with every edge turned round."""

    def pre(self, targets: S) -> S:
        return self._graph.post(targets)

    def post(self, sources: S) -> S:
        return self._graph.pre(sources)

    def growth(self, backward: bool, within: S | None) -> Callable[[S], S]:
        return growth_of(self._graph, not backward, within)

    def closure(self, sources: S, backward: bool, within: S | None) -> S | None:
        return closure_of(self._graph, sources, not backward, within)

    def squares(self, within: S, limit: int) -> Iterable[Graph[S]]:
        return map(reverse, squares_of(self._graph, within, limit))

    def _view_of_part(self, part: Graph[S]) -> Graph[S]:
        return _Reverse(part)


class _Undirected(View[S]):
    """The graph in which every edge goes both ways."""

    is_undirected = True
    footprint = None

    def pre(self, targets: S) -> S:
        return self._graph.pre(targets) | self._graph.post(targets)

    def post(self, sources: S) -> S:
        return self.pre(sources)

    def _view_of_part(self, part: Graph[S]) -> Graph[S]:
        return _Undirected(part)


class Counted(View[S]):
    """A graph that counts the Pre and Post steps that are taken on it and on its parts.

    Args:
        graph: The graph to count steps on.
        steps: Another `Counted` graph's `steps`, to add to. By default it counts from zero.

    Attributes:
        steps: The counts so far, as `steps.pre`, `steps.post` and `steps.total`.

    Example:
        >>> import networkx, symgraph
        >>> graph = symgraph.from_networkx(networkx.DiGraph([(1, 2), (2, 3)]))
        >>> counted = Counted(graph)
        >>> reached = symgraph.forward(counted, graph.states([1]))
        >>> counted.steps
        Steps(pre=0, post=3)
    """

    steps: Steps

    def __init__(self, graph: Graph[S], steps: Steps | None = None) -> None:
        super().__init__(graph)
        self.steps = Steps() if steps is None else steps

    def pre(self, targets: S) -> S:
        """Returns the vertices with an edge into `targets`, and counts the step."""
        self.steps.pre += 1
        return self._graph.pre(targets)

    def post(self, sources: S) -> S:
        """Returns the vertices with an edge from `sources`, and counts the step."""
        self.steps.post += 1
        return self._graph.post(sources)

    @property
    def loopless(self) -> Graph[S]:
        """The graph without its self-loops, if it can drop them. Its steps count here too."""
        return Counted(loopless_of(self._graph), self.steps)

    def _view_of_part(self, part: Graph[S]) -> Graph[S]:
        return Counted(part, self.steps)


def without_shortcuts(graph: Graph[S]) -> Graph[S]:
    """Returns the same graph, on which algorithms take each step by Pre and Post."""
    return Counted(graph)


def subgraph(graph: Graph[S], vertices: S) -> Graph[S]:
    """Returns the subgraph that some vertices induce.

    Args:
        graph: Any graph.
        vertices: The vertices to keep, with all edges among them.

    Returns:
        A view, which copies nothing. Each of its steps is one step on `graph`.

    Example:
        >>> import networkx, symgraph
        >>> graph = symgraph.from_networkx(networkx.DiGraph([(1, 2), (1, 3)]))
        >>> list(subgraph(graph, graph.states([1, 2])).post(graph.states([1])))
        [2]
    """
    # A subgraph of a subgraph is built on the whole graph, so that views do not pile up.
    whole = graph._graph if isinstance(graph, _Subgraph) else graph
    return _Subgraph(whole, vertices & graph.vertices)


def reverse(graph: Graph[S]) -> Graph[S]:
    """Returns the graph with every edge turned round.

    Args:
        graph: Any graph.

    Returns:
        A view, which copies nothing. Its Pre is the Post of `graph`, and its Post the Pre.

    Example:
        >>> import networkx, symgraph
        >>> graph = symgraph.from_networkx(networkx.DiGraph([(1, 2)]))
        >>> list(reverse(graph).post(graph.states([2])))
        [1]
    """
    return graph._graph if isinstance(graph, _Reverse) else _Reverse(graph)


def undirected(graph: Graph[S]) -> Graph[S]:
    """Returns the graph in which every edge goes both ways.

    Args:
        graph: Any graph.

    Returns:
        `graph` itself if it is undirected. Otherwise a view, whose step is a Pre and a Post on it.

    Example:
        >>> import networkx, symgraph
        >>> graph = symgraph.from_networkx(networkx.DiGraph([(1, 2), (2, 3)]))
        >>> sorted(undirected(graph).post(graph.states([2])))
        [1, 3]
    """
    return graph if is_undirected(graph) else _Undirected(graph)
