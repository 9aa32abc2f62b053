"""Ways to find the attractors of one part of a network."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from symgraph.algorithms.attractors import bottom_batches, bottom_batches_among
from symgraph.algorithms.scc import Batch
from symgraph.bdd.asynchronous import AsynchronousGraph
from symgraph.bdd.sets import BddSet
from symgraph.explicit.feedback import negative_feedback_set

Search = Callable[[AsynchronousGraph], Iterator[Batch[BddSet]]]


def by_basins(graph: AsynchronousGraph) -> Iterator[Batch[BddSet]]:
    return bottom_batches(graph, graph.wander)


def by_candidates(graph: AsynchronousGraph) -> Iterator[Batch[BddSet]]:
    """Without a negative cycle every state reaches a fixed point (Richard 2010).

    So every attractor has a state at rest, if the variables that break those cycles flip one way.
    """
    one_way = negative_feedback_set({name: graph.signs(name) for name in graph.transitions})
    return bottom_batches_among(graph, graph.resting(one_way), graph.wander)


SEARCHES: dict[str, Search] = {"candidates": by_candidates, "basins": by_basins}
