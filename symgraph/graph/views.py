"""Graphs that show another graph differently, without copying it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic

from symgraph.graph.colours import Colouring, colouring_of
from symgraph.graph.protocols import (
    Footprint,
    Graph,
    S,
    cliques_of,
    footprint_of,
    growth_of,
    is_undirected,
    parts_of,
    squares_of,
)
from symgraph.graph.watching import Watcher, watcher_of


@dataclass
class Steps:
    """How many symbolic steps were taken."""

    pre: int = 0
    post: int = 0

    @property
    def total(self) -> int:
        return self.pre + self.post


class View(ABC, Generic[S]):
    def __init__(self, graph: Graph[S]) -> None:
        self._graph = graph

    @property
    def vertices(self) -> S:
        return self._graph.vertices

    def pick(self, candidates: S) -> S:
        return self._graph.pick(candidates)

    @property
    def footprint(self) -> Footprint | None:
        return footprint_of(self._graph)

    @property
    def is_undirected(self) -> bool:
        return is_undirected(self._graph)

    @property
    def watcher(self) -> Watcher:
        return watcher_of(self._graph)

    def colouring(self, vertices: S) -> Colouring[S]:
        return colouring_of(self._graph, vertices)

    @cached_property
    def parts(self) -> Sequence[Graph[S]]:
        parts = parts_of(self._graph)
        return [self._over(part) for part in parts] if len(parts) > 1 else ()

    @abstractmethod
    def _over(self, graph: Graph[S]) -> Graph[S]:
        """The same view of another graph."""


class _Subgraph(View[S]):
    def __init__(self, graph: Graph[S], vertices: S) -> None:
        super().__init__(graph)
        self._kept = vertices

    @property
    def vertices(self) -> S:
        return self._kept

    def pre(self, targets: S) -> S:
        return self._graph.pre(targets & self._kept) & self._kept

    def post(self, sources: S) -> S:
        return self._graph.post(sources & self._kept) & self._kept

    def squares(self, within: S, limit: int) -> Iterable[Graph[S]]:
        return squares_of(self._graph, within, limit)

    def cliques(self, within: S, limit: int) -> Graph[S] | None:
        return cliques_of(self._graph, within, limit)

    def _over(self, graph: Graph[S]) -> Graph[S]:
        return _SubgraphPart(graph, self._kept)


class _SubgraphPart(_Subgraph[S]):
    """Only searches step on parts, and their sets are inside already."""

    def pre(self, targets: S) -> S:
        return self._graph.pre(targets) & self._kept

    def post(self, sources: S) -> S:
        return self._graph.post(sources) & self._kept

    def growth(self, backward: bool, within: S | None) -> Callable[[S], S]:
        return growth_of(self._graph, backward, self._kept if within is None else within)


class _Reverse(View[S]):
    def pre(self, targets: S) -> S:
        return self._graph.post(targets)

    def post(self, sources: S) -> S:
        return self._graph.pre(sources)

    def growth(self, backward: bool, within: S | None) -> Callable[[S], S]:
        return growth_of(self._graph, not backward, within)

    def squares(self, within: S, limit: int) -> Iterable[Graph[S]]:
        return map(reverse, squares_of(self._graph, within, limit))

    def _over(self, graph: Graph[S]) -> Graph[S]:
        return _Reverse(graph)


class _Undirected(View[S]):
    is_undirected = True
    footprint = None

    def pre(self, targets: S) -> S:
        return self._graph.pre(targets) | self._graph.post(targets)

    def post(self, sources: S) -> S:
        return self.pre(sources)

    def _over(self, graph: Graph[S]) -> Graph[S]:
        return _Undirected(graph)


class Counted(View[S]):
    """A graph that counts, in `steps`, the Pre and Post steps taken on it and on its parts."""

    steps: Steps

    def __init__(self, graph: Graph[S], steps: Steps | None = None) -> None:
        super().__init__(graph)
        self.steps = Steps() if steps is None else steps

    def pre(self, targets: S) -> S:
        self.steps.pre += 1
        return self._graph.pre(targets)

    def post(self, sources: S) -> S:
        self.steps.post += 1
        return self._graph.post(sources)

    def _over(self, graph: Graph[S]) -> Graph[S]:
        return Counted(graph, self.steps)


def subgraph(graph: Graph[S], vertices: S) -> Graph[S]:
    """The subgraph that `vertices` induce."""
    kept = vertices & graph.vertices
    return _Subgraph(graph._graph if isinstance(graph, _Subgraph) else graph, kept)


def reverse(graph: Graph[S]) -> Graph[S]:
    """The graph with every edge turned round."""
    return graph._graph if isinstance(graph, _Reverse) else _Reverse(graph)


def undirected(graph: Graph[S]) -> Graph[S]:
    """The graph in which every edge goes both ways."""
    return graph if is_undirected(graph) else _Undirected(graph)
