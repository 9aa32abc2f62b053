"""Where some scheduler of an MDP meets an objective with probability 1, on its states alone.

These are the graph fixpoints of de Alfaro (1997). None of them lists an end component.
"""

from __future__ import annotations

from collections.abc import Callable

from symgraph.algorithms.game_attractor import can_stay_in
from symgraph.algorithms.reachability import backward
from symgraph.graph.arena import ChoiceGraph
from symgraph.graph.protocols import Graph, S
from symgraph.graph.views import subgraph


def possibly_until(graph: Graph[S], path: S, goal: S) -> S:
    """Returns where some path stays in `path` until it reaches `goal`."""
    return backward(subgraph(graph, path | goal), goal) if goal else goal


def almost_surely_until(mdp: ChoiceGraph[S], path: S, goal: S) -> S:
    """Returns where some scheduler goes through `path` to `goal` with probability 1."""
    region = possibly_until(mdp, path, goal)
    while True:
        region = goal | can_stay_in(mdp, region - goal, exits=goal)
        if (reaching := backward(mdp.confined(region), goal)) == region:
            return region
        region = reaching


def almost_surely_recurring(mdp: ChoiceGraph[S], goal: S) -> S:
    """Returns where some scheduler visits `goal` infinitely often with probability 1."""
    region = mdp.vertices
    while (reaching := backward(mdp.confined(region), goal & region)) != region:
        region = can_stay_in(mdp, reaching)
    return region


def until_within(step: Callable[[S], S], path: S, goal: S, steps: int) -> S:
    """Returns where `goal` is reached through `path` in so many applications of a predecessor."""
    reached = goal
    for _ in range(steps):
        if (more := goal | (path & step(reached))) == reached:
            break
        reached = more
    return reached
