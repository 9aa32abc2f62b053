"""All distances of a connected undirected graph within 2 (Dor, Halperin and Zwick 2000)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from heapq import heapify, heappop, heappush
from math import isqrt

from symgraph.explicit.adjacency import rings_around
from symgraph.graph.watching import Work


def farthest_within_two(neighbours: Sequence[Sequence[int]], work: Work) -> tuple[int, int]:
    """A bound from D to D + 2, and a vertex whose eccentricity is at most 2 below it.

    A few hubs dominate the vertices of high degree, and get a full search. Any other search starts
    at the hubs too, each at its distance, and needs only the edges of low degree: Õ(n^1.5·√m).
    """
    size = len(neighbours)
    low = isqrt(sum(map(len, neighbours)) // size)
    high = {vertex for vertex, own in enumerate(neighbours) if len(own) > low}
    hub_of = _dominated(neighbours, high)
    sparse = [
        [t for t in own if v not in high or t not in high] for v, own in enumerate(neighbours)
    ]
    for vertex, hub in hub_of.items():
        sparse[hub].append(vertex)
    from_hubs = {
        hub: {
            vertex: k
            for k, ring in enumerate(rings_around(neighbours, [hub], work))
            for vertex in ring
        }
        for hub in set(hub_of.values())
    }

    def estimate(source: int) -> int:
        starts: dict[int, set[int]] = {0: {source}}
        for hub, distances in from_hubs.items():
            starts.setdefault(distances[source], set()).add(hub)
        seen, ring, distance = set[int](), set[int](), -1
        while len(seen) < size:
            distance += 1
            work.edges += sum(len(sparse[vertex]) for vertex in ring)
            ring = starts.get(distance, set()).union(*(sparse[vertex] for vertex in ring)) - seen
            seen |= ring
        return distance

    return max((estimate(source), source) for source in range(size))


def _dominated(neighbours: Sequence[Sequence[int]], wanted: set[int]) -> dict[int, int]:
    """For each wanted vertex a neighbour, chosen greedily so that they are few."""
    gains = Counter(hub for vertex in wanted for hub in neighbours[vertex])
    heap = [(-gain, hub) for hub, gain in gains.items()]
    heapify(heap)
    hub_of: dict[int, int] = {}
    while len(hub_of) < len(wanted):
        stored, hub = heappop(heap)
        if -stored > gains[hub]:
            heappush(heap, (-gains[hub], hub))
            continue
        for vertex in wanted.intersection(neighbours[hub]).difference(hub_of):
            hub_of[vertex] = hub
            gains.subtract(neighbours[vertex])
    return hub_of
