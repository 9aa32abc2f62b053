"""Finds all eccentricities by one breadth-first search on (origin, vertex) pairs.

A vertex's eccentricity is its largest finite distance to any vertex. The search starts from all
pairs (v, v), so its k-th layer, or onion ring, has the pairs (v, w) with w at distance k from v.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain
from typing import Protocol

from symgraph.algorithms.distances import Interval
from symgraph.algorithms.reachability import layers
from symgraph.graph.protocols import Graph, S, empty_set, size_of


class Origins(Protocol[S]):
    """Sets of (origin, vertex) pairs. A step of the graph moves the vertex and keeps the origin."""

    identity_pairs: S  # the pairs (v, v)

    def origins_of(self, pairs: S) -> S:
        """Returns the origins of the pairs, as vertices."""

    def one_pair(self, pairs: S) -> tuple[S, S]:
        """Returns the origin and the vertex of one of the pairs."""


def search_from_all(
    graph: Graph[S], origins: Origins[S], on_eccentricity: Callable[[int, S], None] | None
) -> Iterator[Interval[S]]:
    """Yields ever narrower bounds on the diameter D, in D + 1 steps for any number of vertices.

    An origin's eccentricity is the number of the last onion ring in which it occurs.
    `on_eccentricity` is called with each eccentricity and its vertices, from the smallest up.
    """
    longest_possible = max(size_of(graph.vertices) - 1, 0)
    unfinished, interval = graph.vertices, Interval[S](0, 0)
    for distance, ring in enumerate(
        chain(layers(graph, origins.identity_pairs), [empty_set(graph)])
    ):
        # An origin that is missing from this ring had its farthest vertex in the ring before. The
        # empty ring at the end finishes the last origins.
        if on_eccentricity and (finished := unfinished - origins.origins_of(ring)):
            on_eccentricity(distance - 1, finished)
            unfinished -= finished
        if ring:
            interval = Interval(distance, longest_possible, origins.one_pair(ring))
            yield interval
    yield replace(interval, upper=interval.lower)
