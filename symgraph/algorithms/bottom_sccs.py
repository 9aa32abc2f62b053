"""Bottom SCCs, which no edge leaves: the attractors of a network or a model.

The search is that of Xie and Beerel (2000), with saturation, and with a pivot in every colour.

A pivot is a vertex from which a search starts, and its basin is the set of the vertices that reach
it. A pivot lies in a bottom SCC just if all that it reaches is in its basin. Saturation is a way to
compute reachable sets that yields growing subsets, so that a search can stop early.

A colour is a class of vertices that no edge enters or leaves, such as one valuation of the
variables that never change. Searches in different colours cannot mix, so one search serves a pivot
of each colour. `colouring.widened(vertices)` is the union of those vertices' colours.
`Batch(vertices, pivots)` holds several SCCs as one set, with one pivot in each SCC.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from symgraph.algorithms.saturation import saturate, saturation
from symgraph.algorithms.scc.batches import Batch, batches_by_size
from symgraph.graph.capabilities import colouring_of, loopless_of, parts_of
from symgraph.graph.colours import Colouring, preferring
from symgraph.graph.protocols import Graph, S, empty_set, size_of
from symgraph.graph.views import reverse, subgraph

# Walking ends after so many walks that together merge less than a tenth of the candidates. More
# walks cost time, but leave fewer searches to do. A rough choice that no benchmark has tuned.
_FRUITLESS_WALKS = 4


def bottom_components(graph: Graph[S]) -> Iterator[S]:
    """Yields every strongly connected component that no edge leaves (Xie and Beerel 2000).

    Args:
        graph: Any graph.

    Returns:
        An iterator of sets of vertices. A vertex without a successor is such a component.

    Example:
        >>> import networkx, symgraph
        >>> graph = symgraph.from_networkx(networkx.DiGraph([(0, 1), (1, 2), (2, 1), (0, 3)]))
        >>> sorted(map(sorted, bottom_components(graph)))
        [[1, 2], [3]]

    Cost:
        A backward and a forward search for each pivot, and at worst O(n²) symbolic steps.
    """
    graph = loopless_of(graph)
    return (component for batch in bottom_batches(graph) for component in batch.components(graph))


def sinks(graph: Graph[S], among: S | None = None) -> S:
    """Returns the vertices without a successor, of all or `among` some."""
    stuck = graph.vertices if among is None else among
    for part in reversed(parts_of(graph)):
        stuck -= part.pre(graph.vertices)
    return stuck


def bottom_batches(graph: Graph[S], wander: Callable[[S], S] | None = None) -> Iterator[Batch[S]]:
    """Yields all bottom SCCs: the sinks in bulk, and then one of every colour at a time.

    Whatever reaches a pivot is either in the pivot's own bottom SCC, or in none. `wander` may move
    pivots along edges, to where they are likelier to be in one.
    """
    remaining, escaped = graph.vertices, empty_set(graph)
    if dead_ends := sinks(graph):
        yield Batch(dead_ends, dead_ends)
        remaining -= saturate(reverse(graph), dead_ends)
    while remaining:
        colouring = colouring_of(graph, remaining)
        # `escaped` has the vertices that the last forward search met outside its basin. They lie
        # downstream of the last pivots, and so nearer to a bottom SCC: prefer them.
        pivots = colouring.pivots(preferring(colouring, escaped & remaining, remaining))
        if wander:
            pivots = wander(pivots)
        basin = saturate(reverse(subgraph(graph, remaining)), pivots)
        bottoms, escaped = _forward_inside(graph, colouring, pivots, basin)
        yield from batches_by_size(colouring, bottoms, pivots)
        remaining -= basin


def bottom_batches_among(
    graph: Graph[S], candidates: S, wander: Callable[[S], S], known: S | None = None
) -> Iterator[Batch[S]]:
    """Yields all bottom SCCs, given `candidates` that have a vertex of each.

    What a pivot reaches is a bottom SCC as soon as the candidates in it reach the pivot, so most
    basins are never needed. `wander` moves candidates along edges, which merges them. The bottom
    SCCs inside the closed set `known` are left out.
    """
    known = known or empty_set(graph)
    if dead_ends := sinks(graph, candidates - known):
        yield Batch(dead_ends, dead_ends)
    settled = known | dead_ends
    colouring = colouring_of(graph, graph.vertices)
    candidates -= settled
    while candidates:
        candidates = merge_by_walking(candidates, settled, wander, colouring)
        pivots = colouring.pivots(candidates)
        reached, escaped = _forward_inside(graph, colouring, pivots, graph.vertices - settled)
        returning = _backward_until(
            subgraph(graph, reached), pivots & reached, candidates & reached
        )
        # Drop each colour in which the pivot reaches a candidate that has no way back to the pivot.
        bottoms = reached - colouring.widened((candidates & reached) - returning)
        yield from batches_by_size(colouring, bottoms, pivots)
        settled |= bottoms
        candidates = candidates - returning - pivots
        # Where a pivot has run into a settled SCC, other candidates may well do the same.
        if doubtful := candidates & colouring.widened(escaped):
            candidates -= _backward_until(graph, settled & colouring.widened(doubtful), doubtful)


def merge_by_walking(
    candidates: S, settled: S, wander: Callable[[S], S], colouring: Colouring[S] | None = None
) -> S:
    """Returns fewer candidates, by moving all of them along edges with `wander`.

    Candidates that arrive at the same vertex merge, and a candidate that enters `settled` is
    dropped. Walking stops when the number of candidates hardly falls, or when each colour has only
    one. Without a `colouring`, only the first of these, or running out of candidates, stops it.
    """
    fewest, walks_left = None, _FRUITLESS_WALKS
    while walks_left:
        surplus = size_of(candidates - colouring.pivots(candidates) if colouring else candidates)
        if not surplus:
            break
        if fewest is None or 10 * surplus < 9 * fewest:
            fewest, walks_left = surplus, _FRUITLESS_WALKS
        candidates = wander(candidates) - settled
        walks_left -= 1
    return candidates


def _backward_until(graph: Graph[S], targets: S, wanted: S) -> S:
    """Returns the vertices that reach `targets`, but stops early once it has all the `wanted`."""
    for reaching in saturation(reverse(graph), targets):
        if wanted <= reaching:
            break
    return reaching


def _forward_inside(graph: Graph[S], colouring: Colouring[S], pivots: S, basin: S) -> tuple[S, S]:
    """Searches forward from the pivots, and gives up on each colour in which it leaves `basin`.

    Returns two sets: all that the pivots reach in the colours where the search stayed inside
    `basin`, and the vertices outside `basin` that the search met in the other colours.
    """
    reached, escaped = pivots, empty_set(graph)
    while reached:
        for grown in saturation(graph, reached):
            if outside := grown - basin:
                break
        else:
            return grown, escaped
        reached = grown - colouring.widened(outside)
        escaped |= outside
    return reached, escaped


def isolated_sccs(graph: Graph[S]) -> Iterator[Batch[S]]:
    """Yields the SCCs of a graph in which no edge joins two of them, as in an undirected one.

    One forward search finds each. Vertices without an edge come first, in one batch.
    """
    if isolated := sinks(graph):
        yield Batch(isolated, isolated)
    remaining = graph.vertices - isolated
    while remaining:
        colouring = colouring_of(graph, remaining)
        pivots = colouring.pivots(remaining)
        components = saturate(graph, pivots)
        yield Batch(components, pivots, colouring)
        remaining -= components
