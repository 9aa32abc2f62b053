"""Emerson-Lei's fixpoint, kept as a proof that there is no fair cycle."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import cycle

from symgraph.algorithms.reachability import backward
from symgraph.graph.protocols import Graph, S
from symgraph.graph.views import subgraph


def starving_layers(graph: Graph[S], conditions: Sequence[S | Graph[S]]) -> Iterator[tuple[int, S]]:
    """Ever smaller sets, down to the empty one, each with the index of a condition.

    No edge leads back into a set. None that stays among the vertices which a set has just lost
    meets that condition: a set that it would leave from, or a graph that would have it.
    """
    core, idle = graph.vertices, 0
    for index, condition in cycle(enumerate(conditions)):
        if not core:
            return
        inside = subgraph(graph, core)
        met = condition.pre(core) if hasattr(condition, "pre") else inside.pre(core) & condition
        kept = backward(inside, met & core)
        idle = idle + 1 if kept == core else 0
        assert idle <= len(conditions), "there is a fair cycle"
        if not idle:
            yield index, (core := kept)
