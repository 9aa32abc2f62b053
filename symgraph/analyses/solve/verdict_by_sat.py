"""Asks SAT only for the verdict on paths, which is that on an invariant or an LTL property."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial, reduce

from symgraph.analyses.solve.request import INITIAL_WINS, WITNESS, Request
from symgraph.engines.pipeline import decide_properties
from symgraph.engines.portfolio import STRATEGIES, SearchStrategy
from symgraph.engines.schedules import schedule_for
from symgraph.evidence.lifting import whole_on_demand
from symgraph.evidence.witness import Goal
from symgraph.logic.aig import TRUE
from symgraph.model.formulas import FormulaBuilder
from symgraph.model.model import Model, Property
from symgraph.runtime.member import Member
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.settings import Settings
from symgraph.tasks import Task

SAT_WITNESS = WITNESS.of("by SAT")


def sat_members(model: Model, request: Request, settings: Settings) -> list[Member]:
    """Returns members for a race, which ask SAT whether some path wins, or whether every does."""
    assert request.goal
    model = model.extendable()
    claim = _claim_for(model, request.goal, every_path=bool(request.failures))
    model = replace(model, properties=(claim,))
    settings = replace(settings, traces=request.traces)

    def task_for_a_turn(strategy: SearchStrategy, *_: object) -> Callable[[Monitor], None]:
        return partial(Task(_publish_verdict, model, request, strategy).perform, settings)

    members = []
    for name, share in schedule_for(model, "sat").items():
        if STRATEGIES[name].takes(model, claim):
            task = partial(task_for_a_turn, STRATEGIES[name])
            members.append(Member(name, [INITIAL_WINS], task, share))
    return members


def _claim_for(model: Model, goal: Goal, every_path: bool) -> Property:
    """Returns the property whose counterexamples are the winning paths, or else the losing ones."""
    if not (goal.infinite or every_path):
        return Property("invariant", "the objective").forbidding(goal.reach)
    formulas = FormulaBuilder(model.circuit)

    def temporal(operators: str, literal: int) -> int:
        """Returns the literal under operators such as `GF`, which change nothing about TRUE."""
        formula = formulas.atom(literal)
        if literal != TRUE:
            for operator in reversed(operators):
                formula = formulas.apply(operator, formula)
        return formula

    conjuncts = [temporal("F", goal.reach), temporal("G", goal.safe), temporal("FG", goal.cobuchi)]
    conjuncts += (temporal("GF", recurring) for recurring in goal.buchi)
    for request, response in goal.streett:
        conjuncts.append(formulas.apply("->", temporal("GF", request), temporal("GF", response)))
    winning = reduce(partial(formulas.apply, "&"), conjuncts)
    root = winning if every_path else winning ^ 1
    return Property("ltl", "the objective", formulas=(formulas.extract(root),))


def _publish_verdict(
    model: Model, request: Request, strategy: SearchStrategy, settings: Settings, monitor: Monitor
) -> None:
    """Checks the model's one property, and publishes what its verdict means for the request."""
    winning_verdict = "holds" if request.failures else "fails"
    for _, result, is_final in decide_properties(model, [0], strategy, settings, monitor):
        if result.verdict == "unknown":
            raise AssertionError(result.reason)
        if result.witness:
            witness = replace(result.witness, claim=request.objective)
            monitor.publish(SAT_WITNESS, whole_on_demand(model, witness), is_final)
        monitor.publish(INITIAL_WINS, result.verdict == winning_verdict, is_final)
