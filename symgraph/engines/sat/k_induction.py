"""k-induction, at first on the system as it is, and then with its equal signals merged."""

from __future__ import annotations

from symgraph.engines.sat.problems import Problem, Proof, Search
from symgraph.sat.bmc import Bmc
from symgraph.sat.budget import Budget
from symgraph.sat.induction import Induction

_BEFORE_MERGING = 1_000_000
_MERGING = 2_500_000
# Keeping states apart needs every latch in every state, and seldom helps a large system.
_FEW_LATCHES = 40


def search(problem: Problem) -> Search:
    if "merged" not in problem.kept:
        with Budget(problem.spend, _BEFORE_MERGING) as budget:
            return (yield from _search(problem, budget))
    problem.kept["merged"] = True
    problem.merge(_MERGING)
    return (yield from _search(problem, problem.spend))


def _search(problem: Problem, spend: Budget) -> Search:
    """The step is tried at every depth while it is cheap, and never costs much more than the base."""
    system, cells = problem.system, problem.cells
    on_base, on_step = Budget(spend), Budget(spend)
    base = Bmc(system, cells, on_base, problem.kept.get("depth", -1))
    step = Induction(system, cells, on_step, len(system.functions) <= _FEW_LATCHES)
    while not (trace := base.deepen()):
        problem.kept["depth"] = base.depth
        is_due = on_step.spent < 3 * on_base.spent + _BEFORE_MERGING or base.depth.bit_count() <= 2
        if is_due and step.holds(base.depth + 1):
            return Proof()
        yield base.depth
    return trace
