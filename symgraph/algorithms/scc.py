"""Strongly connected components."""

from __future__ import annotations

from collections.abc import Iterator

from symgraph.algorithms.reachability import backward, layers
from symgraph.graph.protocols import Graph, S, nothing
from symgraph.graph.views import subgraph


def strongly_connected_components(graph: Graph[S]) -> Iterator[S]:
    """Every strongly connected component, in O(Σ(D_C + 1)) steps.

    The skeleton algorithm of Gentilini, Piazza and Policriti (2008), with the bound of
    Chatterjee, Dvořák, Henzinger and Loitzenbauer (2018).

    >>> import networkx, symgraph
    >>> graph = symgraph.from_networkx(networkx.DiGraph([(1, 2), (2, 1), (2, 3)]))
    >>> sorted(map(sorted, strongly_connected_components(graph)))
    [[1, 2], [3]]
    """
    for found, acyclic in _skeleton_search(graph):
        if not acyclic:
            yield found
        while acyclic and found:
            vertex = graph.pick(found)
            yield vertex
            found -= vertex


def cyclic_components(graph: Graph[S]) -> Iterator[S]:
    """The strongly connected components that have an edge."""
    return (found for found, acyclic in _skeleton_search(graph) if not acyclic)


def _skeleton_search(graph: Graph[S]) -> Iterator[tuple[S, bool]]:
    """Yields (a component with an edge, False) and (vertices that are on no cycle, True)."""
    empty = nothing(graph)
    # A subproblem has a spine, which is a chordless path, and that path's last vertex.
    pending = [(graph.vertices, empty, empty)]
    while pending:
        vertices, spine, pivot = pending.pop()
        if not spine:
            # Trimming could cut a spine in two, so it waits until there is none.
            core = _trim(graph, vertices)
            if core != vertices:
                yield vertices - core, True
            if not core:
                continue
            vertices, pivot = core, graph.pick(core)
        part = subgraph(graph, vertices)
        reached, new_spine, new_pivot = _forward_with_skeleton(part, pivot)
        component = backward(subgraph(part, reached), pivot)
        yield component, component == pivot and not part.post(pivot) & pivot
        if outside := vertices - reached:
            rest = spine - component
            pending.append((outside, rest, part.pre(spine & component) & rest if rest else empty))
        if below := reached - component:
            pending.append((below, new_spine - component, new_pivot - component))


def _trim(graph: Graph[S], vertices: S) -> S:
    """Drops vertices without a predecessor or a successor, until there is none."""
    while vertices:
        kept = vertices & graph.pre(vertices)
        kept &= graph.post(kept)
        if kept == vertices:
            break
        vertices = kept
    return vertices


def _forward_with_skeleton(graph: Graph[S], pivot: S) -> tuple[S, S, S]:
    """All that `pivot` reaches, a shortest path to a farthest vertex, and that vertex."""
    rings = list(layers(graph, pivot))
    reached = rings.pop()
    skeleton = vertex = farthest = graph.pick(reached)
    while rings:
        ring = rings.pop()
        vertex = graph.pick(graph.pre(vertex) & ring)
        skeleton |= vertex
        reached |= ring
    return reached, skeleton, farthest
