"""Forward and backward search: breadth-first, by chaining, and depth-first; and trimming.

A graph's relation may be a union of parts, such as one for each process. Chaining applies one part
at a time, in place of the whole relation. Trimming drops vertices without a successor until none is
left. In a fixpoint that has taken many steps, `squaring.accelerate` may take a further step along
paths of 2, 4, 8 ... edges; otherwise it returns the very set that it was given. `report` tells the
graph's watcher what is reached so far, for progress and profiles.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import cycle

from symgraph.graph.capabilities import closure_of, growth_of, parts_of, watcher_of, weight_of
from symgraph.graph.generators import last
from symgraph.graph.iterative_squaring import IterativeSquaring
from symgraph.graph.protocols import Graph, S, empty_set
from symgraph.graph.views import reverse, subgraph


def forward(graph: Graph[S], sources: S) -> S:
    """Returns the vertices that `sources` reach: μZ. sources ∪ Post(Z).

    Args:
        graph: Any graph.
        sources: The vertices to start from.

    Returns:
        The set of the reachable vertices, the sources included.

    Example:
        >>> import networkx, symgraph
        >>> graph = symgraph.from_networkx(networkx.DiGraph([(1, 2), (2, 3)]))
        >>> sorted(forward(graph, graph.states([2])))
        [2, 3]

    Cost:
        O(D) symbolic steps for diameter D, on each part if the relation has several.
    """
    return last(expansions(graph, sources & graph.vertices))


def backward(graph: Graph[S], targets: S) -> S:
    """Returns the vertices that reach `targets`, themselves included: μZ. targets ∪ Pre(Z)."""
    return forward(reverse(graph), targets)


def layers(graph: Graph[S], sources: S) -> Iterator[S]:
    """Yields the onion rings: the vertices at distance 0, 1, 2 ... from `sources`, a step each."""
    reached = frontier = sources
    report = watcher_of(graph).reached
    while frontier:
        yield frontier
        report(reached)
        frontier = graph.post(frontier) - reached
        reached |= frontier


def expansions(graph: Graph[S], sources: S) -> Iterator[S]:
    """Yields growing sets of vertices that `sources` reach, of which the last holds them all.

    It is faster than `layers`, but the sets say nothing of distances.
    """
    parts = parts_of(graph)
    if len(parts) == 1:
        return _breadth_first(graph, sources)
    return _chaining(graph, parts, sources)


def _breadth_first(graph: Graph[S], reached: S) -> Iterator[S]:
    """Yields the set `reached`, and what it has grown to after each step on the whole relation."""
    report, squaring = watcher_of(graph).reached, IterativeSquaring(graph)
    frontier = reached
    yield reached
    report(reached)
    # Post of any set between `frontier` and `reached` finds the same new vertices, so take
    # whichever of the two has the smaller BDD.
    while frontier := graph.post(min(frontier, reached, key=weight_of)) - reached:
        stepped = reached | frontier
        reached = squaring.accelerate(stepped, _with_successors)
        # Squaring added vertices, whose successors are still to be found.
        if reached is not stepped:
            frontier |= reached - stepped
        yield reached
        report(reached)


def _chaining(graph: Graph[S], parts: Sequence[Graph[S]], reached: S) -> Iterator[S]:
    """Yields the set `reached` as it is closed under each part in turn, until none adds to it.

    Each part goes on from what the parts before it just found. That takes fewer rounds than
    breadth-first search, through sets that are more regular. A graph that can saturate does that
    instead, and then only the whole result follows `reached`.
    """
    report, squaring = watcher_of(graph).reached, IterativeSquaring(graph)
    yield reached
    report(reached)
    if (closure := closure_of(graph, reached)) is not None:
        yield closure
        report(closure)
        return
    closed_parts = 0
    # `grow(Z)` is Z ∪ Post(Z) for one part. The search ends when all parts in a row are closed.
    for grow in cycle(map(growth_of, parts)):
        while (grown := grow(reached)) != reached:
            reached = squaring.accelerate(grown, _with_successors)
            closed_parts = 0
            yield reached
            report(reached)
        report(reached)
        closed_parts += 1
        if closed_parts == len(parts):
            return


def _with_successors(graph: Graph[S], vertices: S) -> S:
    """Returns the vertices together with their successors."""
    return vertices | graph.post(vertices)


def _without_sinks(graph: Graph[S], vertices: S) -> S:
    """Returns those of the vertices that have a successor among them."""
    return vertices & graph.pre(vertices)


def with_infinite_path(graph: Graph[S], vertices: S) -> S:
    """Returns the vertices with an infinite path inside `vertices`: νZ. vertices ∩ Pre(Z)."""
    return last(trimming(graph, vertices))


def trimming(graph: Graph[S], vertices: S) -> Iterator[S]:
    """Yields `vertices`, and what is left each time that those without a successor are dropped."""
    squaring = IterativeSquaring(subgraph(graph, vertices))
    yield vertices
    while (trimmed := _without_sinks(graph, vertices)) != vertices:
        vertices = squaring.accelerate(trimmed, _without_sinks)
        yield vertices


def depth_first(graph: Graph[S], sources: S) -> Iterator[S]:
    """Yields the vertices that `sources` reach, one by one and depth first, at a step each."""
    visited = empty_set(graph)
    stack = [sources]
    while stack:
        if unvisited := stack[-1] - visited:
            vertex = graph.pick(unvisited)
            yield vertex
            visited |= vertex
            stack.append(graph.post(vertex))
        else:
            stack.pop()
