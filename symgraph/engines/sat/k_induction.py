"""k-induction (Sheeran, Singh and Stålmarck 2000), soon strengthened by signal correspondence.

Unlike in the paper, the inductive step is not tried at every depth. It gets only a share of the
work, so that the base case also serves as the race's BMC.

`symgraph/sat/k_induction.py` has the SAT query of the inductive step alone. This module pairs that
step with BMC as the base case, on a property's `Problem`, and divides the work between the two.
Signal correspondence merges the latches and gates that are equal in all reachable states, which
rules out unreachable states on which the step could fail.

A race gives its searches slices of time, called turns, and `problem.checkpoint` carries a search's
progress from one turn to the next. A block `with budget:` is left quietly when the budget's work
passes its limit.
"""

from __future__ import annotations

from symgraph.engines.sat.problems import Problem, Proof, Search
from symgraph.sat.bmc import Bmc
from symgraph.sat.budget import Budget
from symgraph.sat.k_induction import InductiveStep

# All of these are rough choices that no benchmark has tuned.
# The work before equal signals are merged. More spares easy problems the merging, and delays it
# for those that need it.
_WORK_BEFORE_MERGING = 500_000
# The inductive step's allowance is a fixed amount of work plus a share of the base case's work. A
# try starts only while the step's work is below the allowance, and is cut off at the overdraft
# times the allowance. More proves harder properties, and finds bugs later.
_STEP_START, _STEP_SHARE, _STEP_OVERDRAFT = 1_500_000, 0.2, 1.5
# Simple-path constraints need every latch in every state, and seldom help a system with more.
_FEW_LATCHES = 40
# From this depth on, a larger system's step is tried only at powers of two, each time on a new
# solver. That saves memory, and may find a proof later.
_DEEP = 32


def search(problem: Problem) -> Search:
    """Tries k-induction briefly on the system as it is, and then with its equal signals merged."""
    if not problem.checkpoint.has_merged_signals:
        with Budget(problem.spend, _WORK_BEFORE_MERGING) as budget:
            return (yield from _induction(problem, budget))
    problem.checkpoint.has_merged_signals = True
    problem.merge_equal_signals()
    return (yield from _induction(problem, problem.spend))


def _induction(problem: Problem, spend: Budget) -> Search:
    """Deepens the base case step by step, and tries the inductive step whenever that is due."""
    system, mapping = problem.system, problem.mapping
    base_budget, step_budget = Budget(spend), Budget(spend)
    base = Bmc(system, mapping, base_budget, problem.checkpoint.bmc_depth)
    is_small = len(system.functions) <= _FEW_LATCHES
    step = InductiveStep(system, mapping, step_budget, simple_paths=is_small)
    while not (trace := base.deepen()):
        problem.checkpoint.bmc_depth = base.depth
        allowance = _STEP_START + _STEP_SHARE * base_budget.spent
        is_deep = base.depth >= _DEEP and not is_small
        # A number with exactly one bit set is a power of two.
        is_due = step_budget.spent < allowance and (not is_deep or base.depth.bit_count() == 1)
        step_budget.limit = _STEP_OVERDRAFT * allowance
        with step_budget:
            if is_due and step.holds(base.depth + 1):
                return Proof()
        if is_deep:  # a new solver frees the long unrolling
            step = InductiveStep(system, mapping, step_budget, simple_paths=is_small)
        yield base.depth
    return trace
