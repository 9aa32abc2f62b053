"""What the SCC algorithms share: batches of components, trimming, and the order of subproblems.

A pivot is the vertex from which an SCC was found, and stands for that SCC. A colour is a class of
vertices that no edge enters or leaves, so one search can find an SCC in each colour. Such SCCs stay
together in a batch, which can be counted by its pivots without listing them. A subproblem is a
union of SCCs that is still to be split.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

from symgraph.algorithms.saturation import saturate
from symgraph.graph.colours import Colouring
from symgraph.graph.protocols import Graph, S, SetAlgebra, size_of
from symgraph.graph.views import subgraph

# A subproblem is its vertices, followed by whatever else the algorithm keeps for them.
_Subproblem = TypeVar("_Subproblem", bound=tuple[SetAlgebra, ...])


@dataclass(frozen=True)
class Batch(Generic[S]):
    """Many components in one set of `vertices`, with one vertex of each among the `pivots`.

    No edge joins two of the components, unless all of them are single vertices. If there is a
    `colouring`, no two of them have the same colour.
    """

    vertices: S
    pivots: S
    colouring: Colouring[S] | None = None

    @property
    def are_single(self) -> bool:
        """Whether each component is a single vertex."""
        return self.vertices == self.pivots

    def components(self, graph: Graph[S]) -> Iterator[S]:
        """Yields the components one by one. Without colours, each but the last takes a search."""
        remaining, pivots = self.vertices, self.pivots
        while pivots:
            pivot = graph.pick(pivots)
            pivots -= pivot
            if self.are_single:
                yield pivot
            elif self.colouring:
                yield self.vertices & self.colouring.widened(pivot)
            else:
                component = saturate(subgraph(graph, remaining), pivot) if pivots else remaining
                yield component
                remaining -= component


def trim(graph: Graph[S], vertices: S) -> Generator[Batch[S], None, S]:
    """Drops vertices without a successor or a predecessor among the rest, and returns that rest.

    Each dropped vertex is an SCC of its own, and they are yielded as one batch.
    """
    core = vertices
    for step in graph.pre, graph.post:
        while core and (trimmed := core & step(core)) != core:
            core = trimmed
    if core != vertices:
        yield Batch(vertices - core, vertices - core)
    return core


def batches_by_size(colouring: Colouring[S], components: S, pivots: S) -> Iterator[Batch[S]]:
    """Splits components, one a colour, into a batch of single vertices and one of the others."""
    # A colour's component has several vertices just if it has a vertex besides its pivot.
    larger = components & colouring.widened(components - pivots)
    single = components - larger
    return (Batch(part, part & pivots, colouring) for part in (single, larger) if part)


def larger_first(*subproblems: _Subproblem) -> list[_Subproblem]:
    """Returns the subproblems that have vertices, so ordered that a stack pops the smaller."""
    nonempty = [subproblem for subproblem in subproblems if subproblem[0]]
    if len(nonempty) > 1:  # counting a set takes time
        nonempty.sort(key=lambda subproblem: -size_of(subproblem[0]))
    return nonempty
