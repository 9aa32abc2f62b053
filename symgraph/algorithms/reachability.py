"""Forward and backward search."""

from __future__ import annotations

from collections.abc import Iterator

from symgraph.graph.protocols import Graph, S, parts_of
from symgraph.graph.views import reverse


def layers(graph: Graph[S], sources: S) -> Iterator[S]:
    """The vertices at distance 0, 1, 2 ... from `sources`, at one step a layer."""
    reached = frontier = sources
    while frontier:
        yield frontier
        frontier = graph.post(frontier) - reached
        reached |= frontier


def expansions(graph: Graph[S], sources: S) -> Iterator[S]:
    """Growing sets of vertices that `sources` reach, of which the last holds them all.

    A graph in parts is chained: each part goes on from what the parts before it just found.
    That takes fewer rounds than breadth-first search, through sets that are more regular.
    """
    parts = parts_of(graph)
    reached = frontier = sources
    yield reached
    if len(parts) == 1:
        while frontier := graph.post(frontier) - reached:
            reached |= frontier
            yield reached
        return
    closed_parts = turn = 0
    while closed_parts < len(parts):
        part = parts[turn % len(parts)]
        frontier = reached
        while frontier := part.post(frontier) - reached:
            reached |= frontier
            closed_parts = 0
            yield reached
        closed_parts += 1
        turn += 1


def forward(graph: Graph[S], sources: S) -> S:
    """The vertices that `sources` reach, themselves included."""
    reached = sources
    for grown in expansions(graph, sources):
        reached = grown
    return reached


def backward(graph: Graph[S], targets: S) -> S:
    """The vertices that reach `targets`, themselves included."""
    return forward(reverse(graph), targets)
