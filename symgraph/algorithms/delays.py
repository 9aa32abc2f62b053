"""The least and the greatest delay between two sets (Campos, Clarke, Marrero, Minea 1994)."""

from __future__ import annotations

import math

from symgraph.algorithms.reachability import layers
from symgraph.graph.protocols import Graph, S


def least_delay(graph: Graph[S], start: S, final: S) -> float:
    """The length of a shortest path from `start` to `final`, or infinity."""
    meetings = (steps for steps, layer in enumerate(layers(graph, start)) if layer & final)
    return next(meetings, math.inf)


def greatest_delay(graph: Graph[S], start: S, final: S) -> float:
    """The most steps that a path from `start` can take to meet `final` first, or infinity."""
    avoiding, steps = graph.vertices - final, 0
    while avoiding & start:
        longer = avoiding & graph.pre(avoiding)
        if longer == avoiding:
            return math.inf
        avoiding, steps = longer, steps + 1
    return steps
