"""Linear-time searches on adjacency lists, which count the edges that they touch."""

from __future__ import annotations

from collections.abc import Collection, Container, Iterable, Iterator, Mapping, Sequence
from typing import Protocol, TypeVar

from symgraph.graph.watching import Work

V = TypeVar("V")
# The neighbours of each vertex. Vertices are numbers.
Adjacency = Mapping[int, Collection[int]] | Sequence[Collection[int]]


class Neighbours(Protocol[V]):
    """The same for vertices of any kind."""

    def __getitem__(self, vertex: V, /) -> Collection[V]: ...


def spread(
    predecessors: Adjacency, layer: Collection[int], needs: dict[int, int], work: Work
) -> Iterator[dict[int, int]]:
    """The layers of an attractor, each vertex with the successor that drew it in.

    A vertex of `needs` is drawn in, and leaves it, once so many of its successors are.
    """
    while True:
        drawn = {}
        for target in layer:
            work.edges += len(predecessors[target])
            for source in predecessors[target]:
                if source in needs:
                    needs[source] -= 1
                    if not needs[source]:
                        del needs[source]
                        drawn[source] = target
        if not drawn:
            return
        yield drawn
        layer = drawn


def attracted(
    successors: Mapping[int, Collection[int]],
    predecessors: Adjacency,
    movers: Container[int],
    targets: set[int],
    work: Work,
) -> dict[int, int]:
    """The other vertices from which the `movers` force `targets`, each with a step toward them."""
    needs = {v: 1 if v in movers else len(out) for v, out in successors.items() if v not in targets}
    return {
        v: step for layer in spread(predecessors, targets, needs, work) for v, step in layer.items()
    }


def rings_around(successors: Adjacency, sources: Iterable[int], work: Work) -> Iterator[set[int]]:
    """The vertices at distance 0, 1, 2 ... from `sources`."""
    reached, ring = set[int](), set(sources)
    while ring:
        yield ring
        reached |= ring
        rows = [successors[vertex] for vertex in ring]
        work.edges += sum(map(len, rows))
        ring = set().union(*rows) - reached


def tarjan(successors: Neighbours[V], roots: Iterable[V], work: Work) -> Iterator[list[V]]:
    """The SCCs that `roots` reach, each before those that reach it (Tarjan 1972)."""
    # A vertex's number is its place on the stack, and is infinite once its SCC is out.
    low: dict[V, float] = {}
    stack: list[V] = []
    done = float("inf")
    for root in roots:
        if root in low:
            continue
        low[root] = 0
        stack.append(root)
        path = [(root, 0, iter(successors[root]))]
        while path:
            vertex, place, rest = path[-1]
            for successor in rest:
                if successor not in low:
                    low[successor] = len(stack)
                    path.append((successor, len(stack), iter(successors[successor])))
                    stack.append(successor)
                    break
                if low[successor] < low[vertex]:
                    low[vertex] = low[successor]
            else:
                path.pop()
                work.edges += len(successors[vertex])
                if low[vertex] == place:
                    component = stack[place:]
                    del stack[place:]
                    low.update(dict.fromkeys(component, done))
                    yield component
                elif low[vertex] < low[path[-1][0]]:
                    low[path[-1][0]] = low[vertex]
