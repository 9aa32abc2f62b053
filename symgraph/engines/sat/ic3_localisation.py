"""Proof-based abstraction: IC3 finds which latches matter, and BDDs search with all others free.

IC3 is slow on counters and other long runs, and BDDs on designs that are wide. The idea is that of
McMillan and Amla (2003), but the abstraction comes from IC3's lemmas and not from a proof by BMC.

The abstraction keeps the variables whose latches occur in IC3's lemmas, called visible, and makes
the others free inputs. It has all of the model's runs and more. So if BDDs reach no bad state in
it, the property holds. If they do reach one, that shows nothing, and IC3 goes on.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from symgraph.algorithms.reachability import expansions
from symgraph.engines.interface import Answer, Query
from symgraph.engines.sat import ic3_pdr, round_robin
from symgraph.engines.sat.problems import Problem, Proof, Search
from symgraph.logic.diagram import Diagram
from symgraph.model.model import Model
from symgraph.reductions.localisation import Localiser
from symgraph.runtime.monitor import MeteredManager, Monitor, OutOfBudgetError
from symgraph.sat.ic3_pdr import Ic3
from symgraph.spaces.settings import Settings
from symgraph.spaces.state_space import build_bdd_space

# The strategy was made for three circuits of HWMCC 2020, but these are rough choices.
# The work of IC3 before the first abstraction, and the factor by which it grows before the next.
# More gives better abstractions, and later.
_FIRST_WORK, _WORK_GROWTH = 1_000_000, 1.5
# BDDs get this multiple of the work at which the next abstraction is due. More lets them finish
# larger abstractions, and holds up IC3 for longer.
_BDD_SHARE = 2
# An abstraction with more bits is not tried, as BDDs would seldom finish it.
_MOST_BITS = 150


class _Allowance(Monitor):
    """A monitor that limits the BDD work on one abstraction to a `budget`.

    It passes its steps and its BDD manager on to the monitor of the whole task, to be counted
    there.
    """

    def __init__(self, task_monitor: Monitor, budget: float) -> None:
        super().__init__(lambda event: None, budget)
        self._task_monitor = task_monitor

    def step(self, direction: str, operand: Any) -> None:
        self._task_monitor.step(direction, operand)

    def watch_manager(
        self, manager: MeteredManager | None, order: Callable[[], list[int]] = list
    ) -> None:
        self._task_monitor.watch_manager(manager)
        if manager:
            manager.on_work = self.spend


def decide(query: Query) -> Iterator[Answer]:
    """Yields an answer for each property, by IC3 with abstractions if BDDs are allowed."""
    search = partial(_search, query) if query.settings.allows_bdds else ic3_pdr.search
    return round_robin.decide(query, search)


def _search(query: Query, problem: Problem) -> Search:
    """Runs IC3, and ever more rarely BDDs on the variables in its lemmas."""
    model = problem.model
    if model is None:
        # A problem about bad steps or liveness has no model to abstract.
        return (yield from ic3_pdr.search(problem))
    ic3 = Ic3(problem.system, problem.mapping, problem.spend)
    localiser = Localiser(model)
    due = problem.checkpoint.abstraction_due or _FIRST_WORK
    while not (trace := ic3.deepen()):
        if ic3.invariant is not None:
            return Proof(ic3.invariant)
        yield ic3.depth
        if problem.spend.spent < due:
            continue
        problem.checkpoint.abstraction_due = due = _WORK_GROWTH * problem.spend.spent
        latches = {literal & ~1 for level in ic3.lemmas for lemma in level for literal in lemma}
        visible = localiser.closure(
            model.variable_of_leaf[bit] for bit in latches if bit in model.variable_of_leaf
        )
        if sum(len(variable.bits) for variable in visible) <= _MOST_BITS:
            allowance = _Allowance(query.monitor, _BDD_SHARE * due)
            abstraction = localiser.abstraction(model, visible)
            if states := _reachable_if_safe(abstraction, query.settings, allowance):
                return Proof(states=states)
            # The BDDs' work counts for the problem, but does not bring the next abstraction nearer.
            due += allowance.spent
            problem.spend(allowance.spent)
    return trace


def _reachable_if_safe(abstraction: Model, settings: Settings, monitor: Monitor) -> Diagram | None:
    """Returns the reachable states, or None if one is bad or the monitor's budget runs out."""
    try:
        space = build_bdd_space(abstraction, settings, monitor)
        bad = space.satisfying(abstraction.properties[0].violation)
        for reached in expansions(space.graph, space.initial):
            if reached & bad:
                return None
        return space.diagram(reached)
    except OutOfBudgetError:
        return None
    finally:
        monitor.watch_manager(None)
