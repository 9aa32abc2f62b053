"""Colours: classes of vertices that no edge joins, so that all can be searched at once."""

from __future__ import annotations

from typing import Generic, Protocol

from symgraph.graph.protocols import Graph, S


class Colouring(Protocol[S]):
    def pivots(self, candidates: S, /) -> S:
        """One of the candidates of each colour that has any."""

    def widened(self, vertices: S, /) -> S:
        """A set that has every vertex of these vertices' colours, and of no other."""


class OneColour(Generic[S]):
    def __init__(self, graph: Graph[S]) -> None:
        self._graph = graph

    def pivots(self, candidates: S) -> S:
        return self._graph.pick(candidates) if candidates else candidates

    def widened(self, vertices: S) -> S:
        return self._graph.vertices if vertices else vertices


def colouring_of(graph: Graph[S], vertices: S) -> Colouring[S]:
    """Colours that no edge among `vertices` joins. A graph offers them by a method `colouring`."""
    offered = getattr(graph, "colouring", None)
    return offered(vertices) if offered else OneColour(graph)


def preferring(colouring: Colouring[S], hints: S, others: S) -> S:
    """In each colour the hints, or the others if it has none."""
    return hints | (others - colouring.widened(hints))
