"""Random simulation, in rounds of growing length."""

from __future__ import annotations

from itertools import count

from symgraph.engines.sat.problems import Problem, Search
from symgraph.sat.simulation import random_trace

_LENGTHS = (100, 200, 50, 800)


def search(problem: Problem) -> Search:
    for seed in count(problem.kept.get("seed", 0)):
        problem.kept["seed"], steps = seed, _LENGTHS[seed % len(_LENGTHS)]
        if trace := random_trace(problem.system, steps, seed, problem.spend):
            return trace
        yield -1
    raise AssertionError
