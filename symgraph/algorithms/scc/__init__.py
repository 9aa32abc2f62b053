"""Strongly connected components (SCCs): the table of algorithms, each of which has a module.

Every algorithm trims each subproblem, and takes the smaller of two first, so that it holds
O(log n) of them. Those that need no single path work on all colours at once.

A subproblem is a union of SCCs that is still to be split. To trim it is to drop the vertices
without a successor or a predecessor in it, each of which is an SCC. A colour is a class of vertices
that no edge enters or leaves, so one search can find an SCC in each colour. A batch is several SCCs
in one set.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Protocol

from symgraph.algorithms.scc.batches import Batch as Batch
from symgraph.algorithms.scc.chain import chain_sccs
from symgraph.algorithms.scc.forward_backward import forward_backward_sccs
from symgraph.algorithms.scc.lockstep import lockstep_sccs
from symgraph.algorithms.scc.skeleton import skeleton_sccs
from symgraph.errors import require_choice
from symgraph.graph.capabilities import loopless_of
from symgraph.graph.protocols import Graph, S


class _Algorithm(Protocol):
    """A function that yields all SCCs of a graph, in batches."""

    def __call__(self, graph: Graph[S]) -> Iterator[Batch[S]]: ...


ALGORITHMS: dict[str, _Algorithm] = {
    "forward-backward": forward_backward_sccs,
    "chain": chain_sccs,
    "skeleton": skeleton_sccs,
    "lockstep": lockstep_sccs,
}
DEFAULT = "chain"


def algorithm_named(name: str) -> _Algorithm:
    """Returns the algorithm of that name, or raises a `UsageError` that lists the names."""
    require_choice(name, ALGORITHMS, "algorithm")
    return ALGORITHMS[name]


def strongly_connected_components(graph: Graph[S], *, algorithm: str = DEFAULT) -> Iterator[S]:
    """Yields every strongly connected component.

    Args:
        graph: Any graph.
        algorithm: "chain" (Larsen et al. 2023), "skeleton" (Gentilini et al. 2008), "lockstep"
            (Bloem et al. 2006) or "forward-backward" (Xie and Beerel 2000).

    Returns:
        An iterator of sets of vertices. A vertex on no cycle is a component of its own.

    Raises:
        UsageError: There is no such algorithm.

    Example:
        >>> import networkx, symgraph
        >>> graph = symgraph.from_networkx(networkx.DiGraph([(1, 2), (2, 1), (2, 3)]))
        >>> sorted(map(sorted, strongly_connected_components(graph)))
        [[1, 2], [3]]

    Cost:
        "chain" and "skeleton" take O(Σ(D_C + 1)) symbolic steps, where D_C is the diameter of the
        component C. "lockstep" takes O(n log n), and "forward-backward" O(n²).
    """
    graph = loopless_of(graph)
    batches = algorithm_named(algorithm)(graph)
    return (component for batch in batches for component in batch.components(graph))
