"""Markov decision processes: from which vertices can an objective be met with probability 1?"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Unpack

from symgraph.algorithms.end_components import as_arena
from symgraph.algorithms.reachability import backward
from symgraph.algorithms.strategies import Force, SetStrategy
from symgraph.algorithms.winning_conditions import Objectives, WinningCondition, winning_condition
from symgraph.graph.arena import Arena, Mdp, confined
from symgraph.graph.protocols import S, union
from symgraph.graph.views import subgraph

# Takes a region in which the controller can stay, and Streett pairs. See `good_core`.
CoreFinder = Callable[[S, Sequence[tuple[S, S]]], Sequence[S]]


def almost_sure_winning(mdp: Mdp[S], **objectives: Unpack[Objectives[S]]) -> S:
    """The vertices from which some strategy meets all the objectives with probability 1.

    >>> import networkx, symgraph
    >>> graph = symgraph.from_networkx(networkx.DiGraph(["aa", "ab", "bb", "cb", "cd", "dd"]))
    >>> mdp = symgraph.Arena(graph, controlled=graph.states([]))
    >>> sorted(almost_sure_winning(mdp, reach=graph.states(["b"])))
    ['a', 'b']
    """
    return solve_mdp(as_arena(mdp), winning_condition(mdp.vertices, objectives))[0]


def solve_mdp(
    mdp: Arena[S], condition: WinningCondition[S], find_cores: CoreFinder[S] | None = None
) -> tuple[S, SetStrategy[S]]:
    """The winning region, and a strategy that wins if the moves it allows are equally likely."""
    region = mdp.vertices
    lasting: list[Force[S]] = []
    if condition.infinite:
        safe, pairs = confined(mdp, condition.safe), condition.pairs()
        cores = find_cores(safe, pairs) if find_cores else [good_core(mdp, safe, pairs)]
        good = union(mdp, cores)
        region = reaching(mdp, good, safe)
        lasting = [*(Force(core, core) for core in cores), Force(region - good, region)]
        if condition.reach is None:
            return region, SetStrategy([lasting])
    assert condition.reach is not None
    targets = condition.reach & region
    winning = reaching(mdp, targets, region)
    approach = Force(winning - targets, winning)
    if not lasting:
        return winning, SetStrategy([[approach]])
    return winning, SetStrategy([[approach, Force(targets, region, advances=True)], lasting])


def reaching(mdp: Arena[S], targets: S, region: S) -> S:
    """Where `targets` can be reached with probability 1 inside `region`, in O(n²) steps."""
    while (hopeful := backward(subgraph(mdp, region), targets)) != region:
        region = targets | confined(mdp, hopeful - targets, exits=targets)
    return region


def good_core(mdp: Arena[S], core: S, pairs: Sequence[tuple[S, S]]) -> S:
    """The largest set that need not be left, and in which each request reaches its response.

    It holds every end component that meets the pairs, and a random walk in it ends in one.
    """
    while True:
        before = core
        for request, response in pairs:
            answered = backward(subgraph(mdp, core), core & response)
            if unanswered := (core & request) - answered:
                core = confined(mdp, core - unanswered)
        if core == before:
            return core
