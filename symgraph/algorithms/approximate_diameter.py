"""Approximations of the diameter of a strongly connected graph, each with a proved upper bound.

Unless another source is named, see Roditty and Vassilevska Williams (2013).
"""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator
from fractions import Fraction
from random import Random

from symgraph.algorithms.distances import Interval, Searches
from symgraph.algorithms.domination import dominators
from symgraph.algorithms.reachability import layers
from symgraph.graph.numbers import Numbers
from symgraph.graph.protocols import Graph, S, each_vertex, nothing, sampled, size_of, union
from symgraph.graph.views import reverse

# A vertex with the radius at which its ball first has s vertices, and the ball just inside that.
_Ball = tuple[S, int, S]


def by_domination(searches: Searches[S], epsilon: Fraction) -> Iterator[Interval[S]]:
    """Within min(√D, εD), in Õ(n√D) steps and O(1) sets (Chatterjee et al. 2018, §6.5).

    The paper claims this for every digraph, but a dominator that lies off every long path, such
    as a common sink, says nothing about it.
    """
    graph, known = searches.graph, searches.interval.lower
    slack = min(math.isqrt(known), int(epsilon * known))
    for vertex in dominators(graph, [graph.vertices] * (slack + 1)):
        searches.eccentricity(vertex)
        yield searches.interval
    yield searches.proved(searches.interval.lower + slack)


def aingworth(searches: Searches[S]) -> Iterator[Interval[S]]:
    """At least ⌊2D/3⌋, by Õ(√n) searches and n partial ones (Aingworth et al. 1999)."""
    yield from _aingworth(searches, math.isqrt(searches.size), backward=False)
    yield searches.proved((3 * searches.interval.lower + 1) // 2)


def _ball(graph: Graph[S], vertex: S, size: int) -> _Ball[S]:
    inner = nothing(graph)
    for radius, layer in enumerate(layers(graph, vertex)):
        if size_of(inner | layer) >= size:
            return vertex, radius, inner
        inner |= layer
    raise AssertionError("the graph is strongly connected, and has that many vertices")


def _aingworth(
    searches: Searches[S], size: int, backward: bool
) -> Generator[Interval[S], None, Numbers[S]]:
    """Returns the radii of the balls."""
    graph = reverse(searches.graph) if backward else searches.graph
    balls = (_ball(graph, vertex, size) for vertex in each_vertex(graph, graph.vertices))
    radii = Numbers.of(nothing(graph), ((radius, vertex) for vertex, radius, _ in balls))
    widest, vertices = radii.largest()
    vertex, _, inner = _ball(graph, graph.pick(vertices), size)
    yield from searches.search_each(vertex, backward)
    yield from searches.search_each(inner, not backward)
    for dominator in dominators(graph, [graph.vertices, *map(radii.above, range(widest))]):
        yield from searches.search_each(dominator, backward)
    return radii


def far_from_a_sample(searches: Searches[S], rng: Random) -> tuple[S, S, Numbers[S], int]:
    """Õ(√n) random vertices, the vertex farthest from them, its distances, and that to them.

    It draws again until at most √n vertices are nearer to it than the sample is.
    """
    graph, size = searches.graph, math.isqrt(searches.size)
    wanted = math.ceil(size * math.log(searches.size + 1))
    while True:
        sample = sampled(graph, min(wanted, searches.size), rng)
        gap, farthest = searches.metric.distances(sample, backward=True).largest()
        distances = searches.search(vertex := graph.pick(farthest))
        if size_of(distances.at_most(gap - 1)) <= size:
            return sample, vertex, distances, gap


def roditty_williams(searches: Searches[S], rng: Random) -> Iterator[Interval[S]]:
    """At least ⌊2D/3⌋, or with weights up to W over 2D/3 - W, by Õ(√n) searches (Theorems 1, 8)."""
    sample, _, distances, gap = far_from_a_sample(searches, rng)
    yield from searches.search_each(distances.at_most(gap - 1), backward=True)
    yield from searches.search_each(sample)
    yield proved_by_a_sample(searches)


def proved_by_a_sample(searches: Searches[S]) -> Interval[S]:
    """What follows once the sample, the far vertex and its ball have been searched."""
    lower, metric = searches.interval.lower, searches.metric
    return searches.proved(
        (3 * (lower + metric.longest_edge) if metric.is_weighted else 3 * lower + 1) // 2
    )


def approximate_eccentricities(searches: Searches[S], rng: Random) -> Numbers[S]:
    """Approx-Ecc, for an undirected graph. Each lies between the radius and the diameter.

    For an eccentricity e it gives ⌊2e/3⌋ to ⌈3e/2⌉. Theorem 2 omits that rounding. With
    weights up to W, it gives more than 2e/3 - 2W and less than 3e/2 + W.
    """
    graph = searches.graph
    sample, _, from_far, gap = far_from_a_sample(searches, rng)
    estimates, least = from_far, searches.interval.upper
    for vertex in each_vertex(graph, sample):
        distances = searches.search(vertex)
        estimates, least = estimates.raised_to(distances), min(least, distances.largest()[0])
    inner = from_far.at_most(gap - 1)
    rim = inner - from_far.at_most(gap - 1 - searches.metric.longest_edge)
    left = graph.vertices - inner
    for vertex in each_vertex(graph, inner):
        distances, behind = searches.search(vertex), vertex
        if vertex <= rim:
            # Those whose shortest path to the far vertex enters the ball here, at most half way.
            depth = from_far.largest(vertex)[0]
            behind |= (left & distances.at_most(depth)) - distances.plus(depth).above(from_far)
        estimates = estimates.raised_to(Numbers.constant(distances.largest()[0], behind))
        left -= behind
    return estimates.raised_to(Numbers.constant(least, left))


def approx_diam(searches: Searches[S]) -> Iterator[Interval[S]]:
    """At least ⌈2D/3⌉ (Theorem 5): Aingworth et al. both ways, then two balls that are apart."""
    graph = searches.graph
    edges = sum(size_of(graph.post(vertex)) for vertex in each_vertex(graph, graph.vertices))
    size = min(searches.size, max(1, round((edges / searches.size) ** (1 / 3))))
    outward = yield from _aingworth(searches, size, backward=False)
    inward = yield from _aingworth(searches, size, backward=True)

    def wide(radii: Numbers[S], other: int) -> Iterator[S]:
        return each_vertex(graph, graph.vertices - radii.at_most(searches.interval.lower - other))

    ends = [_ball(reverse(graph), vertex, size) for vertex in wide(inward, outward.largest()[0])]
    for vertex in wide(outward, inward.largest()[0]):
        _, radius, inner = _ball(graph, vertex, size)
        ball = union(graph, (vertex, inner, graph.post(inner)))
        if any(
            radius + other > searches.interval.lower and not ball & end for _, other, end in ends
        ):
            yield from searches.search_each(vertex)
    yield searches.proved(3 * searches.interval.lower // 2)


def approx_diam_sparse(searches: Searches[S]) -> Iterator[Interval[S]]:
    """At least ⌈2D/3⌉ (Theorem 7), from the vertices of high degree and a ball that has none."""
    graph, third = searches.graph, 2 * searches.interval.lower // 3
    each = each_vertex(graph, graph.vertices)
    degrees = Numbers.of(nothing(graph), ((size_of(graph.post(v)), v) for v in each))
    edges = sum(degree * size_of(vertices) for degree, vertices in degrees.groups())
    high = degrees.above(int(edges ** (1 / (third + 2))))
    yield from searches.search_each(high)
    gap, farthest = searches.metric.distances(high, backward=True).largest()
    distances = searches.search(graph.pick(farthest or graph.vertices))
    yield from searches.search_each(
        distances.at_most(min(third + 1, gap) if high else third + 1), True
    )
    yield searches.proved(3 * searches.interval.lower // 2)
