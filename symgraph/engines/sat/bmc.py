"""Bounded model checking, step by step or in leaps."""

from __future__ import annotations

from symgraph.engines.sat.problems import Problem, Search
from symgraph.sat.bmc import Bmc, leap

_FIRST_LEAP, _GROWTH = 12, 1.5
_CONFLICTS = 4000
_MOST_VARIABLES = 400_000


def search(problem: Problem) -> Search:
    bmc = Bmc(problem.system, problem.cells, problem.spend, problem.kept.get("depth", -1))
    yield bmc.depth
    while not (trace := bmc.deepen()):
        problem.kept["depth"] = bmc.depth
        yield bmc.depth
    return trace


def search_in_leaps(problem: Problem) -> Search:
    """Once paths are too long for the memory, it starts again with more patience."""
    steps, conflicts = problem.kept.get("leap", (_FIRST_LEAP, _CONFLICTS))
    while True:
        problem.kept["leap"] = steps, conflicts
        trace, size = leap(problem.system, problem.cells, problem.spend, steps, conflicts)
        if trace:
            return trace
        steps = int(steps * _GROWTH)
        if max(size, 100 * steps) * _GROWTH > _MOST_VARIABLES:
            steps, conflicts = _FIRST_LEAP + conflicts // _CONFLICTS, 4 * conflicts
        yield -1
