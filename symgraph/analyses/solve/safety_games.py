"""`solve` for the safety game of a hardware model: race for the verdict, then count the states."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from symgraph.algorithms.reachability import forward
from symgraph.algorithms.safety_games import winning_region
from symgraph.analyses.solve.request import (
    INITIAL_WINS,
    STRATEGY,
    WINNING_STATES,
    Request,
    publish_formula,
    publish_verdict,
)
from symgraph.bdd.ordering.static_order import Heuristic
from symgraph.driver.analysis import run_analysis
from symgraph.driver.options import Options
from symgraph.driver.racing import AnalysisFields
from symgraph.errors import UsageError
from symgraph.evidence.certificate import Certificate
from symgraph.evidence.winning_strategy import Controller
from symgraph.logic.aig import FALSE
from symgraph.logic.diagram import Diagram
from symgraph.model.model import Model
from symgraph.model.variables import Variable
from symgraph.runtime.findings import Findings, Key
from symgraph.runtime.member import Member
from symgraph.runtime.monitor import Monitor, OutOfBudgetError
from symgraph.runtime.stats import add_costs
from symgraph.spaces.safety_games import build_safety_game
from symgraph.spaces.settings import Settings
from symgraph.spaces.state_space import build_bdd_space
from symgraph.tasks import Task

# The search strategies, the likeliest first: each one's static order, and whether its step is a
# relational product and not a vector composition.
STRATEGIES: dict[str, tuple[Heuristic, bool]] = {
    "composition": ("depth-first", False),
    "composition-wavefront": ("wavefront", False),
    "relation": ("depth-first", True),
}
# Their shares of the time. The last wins seldom, and then soon.
_SHARES = (4, 3, 0.3)
# What a count that nobody asked for may cost. More gives more counts, but delays the verdict.
# Both are rough choices that no benchmark has tuned.
_NODES_FOR_A_COUNT = 1_000_000
_SECONDS_FOR_A_COUNT = 2.0
_NOT_COUNTED = (
    "the winning states were not counted, as that may be too dear; use --count to count them"
)


def solve_circuit_game(
    model: Model, controlled: Sequence[Variable], request: Request, options: Options
) -> tuple[Findings, AnalysisFields]:
    """Solves the game, and returns the findings with the fields that every `Analysis` has.

    A second run counts the winning states, if the request demands that or the game was easy.
    """
    _require_safety_game(model, options)
    portfolio = partial(_portfolio, model, controlled, request)
    outcome, common = run_analysis(model, portfolio, options, suits_oxidd=True)
    must_count = _must_count(request)
    seconds_left = (options.get("timeout") or math.inf) - outcome.seconds
    if not must_count:
        was_easy = outcome.seconds < _SECONDS_FOR_A_COUNT
        seconds_left = min(seconds_left, _SECONDS_FOR_A_COUNT) if was_easy else 0
    if not outcome.stopped and seconds_left > 0:
        task = Task(count_winning_states, model, controlled, request)
        options = {**options, "order": common["order"], "timeout": seconds_left}
        count_outcome, count_common = run_analysis(model, task.as_portfolio, options)
        outcome.findings.update(count_outcome.findings)
        common["stats"] = add_costs(common["stats"], count_common["stats"])
        common["stopped"] = count_outcome.stopped if must_count else None
    if outcome.findings.get(WINNING_STATES) is None and not common["stopped"]:
        if must_count:
            common["stopped"] = "the time limit was reached"
        else:
            common["warnings"] += (_NOT_COUNTED,)
    return outcome.findings, common


def _must_count(request: Request) -> bool:
    """Tells whether the request needs the whole winning region, and not only the verdict."""
    return request.count or request.all_states or request.wants_formula


def _require_safety_game(model: Model, options: Options) -> None:
    """Raises a `UsageError` unless the model states a safety game that BDDs may solve."""
    assert model.wiring
    if not model.wiring.bad or any(stated.kind == "justice" for stated in model.properties):
        problem = "a circuit's own game needs bad states, and no justice property"
    elif len(model.wiring.latches) < len(model.state_variables):
        problem = "a circuit whose resets read inputs has no game of its own"
    elif options.get("backend") == "explicit":
        problem = "a circuit's own game needs BDDs, and the explicit back end takes an objective"
    else:
        return
    raise UsageError(f"{problem}; state an objective, such as --safe or --reach")


def _portfolio(
    model: Model, controlled: Collection[Variable], request: Request, settings: Settings
) -> list[Member]:
    """Returns a member of the race for each search strategy. The first two get most time."""
    keys: list[Key[Any]] = [INITIAL_WINS, STRATEGY] if request.synthesize else [INITIAL_WINS]
    task = Task(solve_safety_game, model, controlled, request)
    members = [
        task.as_member(name, keys, replace(settings, heuristic=heuristic, per_image=uses_relation))
        for name, (heuristic, uses_relation) in STRATEGIES.items()
    ]
    for member, share in zip(members, _SHARES, strict=False):
        member.share = share
    # CUDD composes in one call, which suits the depth-first order. On the corpus, that search on
    # CUDD and the next on OxiDD solve more together than any two on one package.
    members[0].takes_the_relay = False
    return members


def solve_safety_game(
    model: Model,
    controlled: Collection[Variable],
    request: Request,
    settings: Settings,
    monitor: Monitor,
) -> None:
    """Publishes whether an initial state wins and, if requested, a controller or None."""
    game, merged_latches = build_safety_game(model, controlled, settings, monitor)
    winning = winning_region(game, needed=game.initial)
    some_wins = bool(winning & game.initial)
    if some_wins and not game.initial <= winning:
        monitor.warn("initial", "some initial states lose, so no controller is safe from all")
    publish_verdict(request, winning, game.initial, monitor)
    if request.synthesize and not some_wins:
        monitor.publish(STRATEGY, None)
    elif request.synthesize:
        monitor.enter_phase("building the controller")
        # An input outside the cone of the bad states is simply kept false.
        defaults = {variable.bits[0]: Diagram([], FALSE) for variable in controlled}
        proof = Certificate((game.diagram(winning),), merged_latches, [])
        monitor.publish(STRATEGY, Controller(defaults | game.controller(winning), proof))


def count_winning_states(
    model: Model,
    controlled: Collection[Variable],
    request: Request,
    settings: Settings,
    monitor: Monitor,
) -> None:
    """Publishes the number of winning states, unless that is dear and the request can do without.

    Only reachable states count, unless the request is for all states.
    """
    if not _must_count(request):
        monitor.set_budget(_NODES_FOR_A_COUNT)
    with contextlib.suppress(OutOfBudgetError):
        game, _ = build_safety_game(
            model, controlled, settings, monitor, should_merge=not request.all_states
        )
        winning = winning_region(game, needed=game.vertices)
        if request.all_states:
            latches_outside_cone = len(model.state_variables) - len(game.variables)
            monitor.publish(WINNING_STATES, winning.count() << latches_outside_cone)
            if request.wants_formula:
                publish_formula(model, winning, game.vertices, game.satisfying, monitor)
            return
        unreduced = replace(model, circuit=game.model.circuit, justice=(), properties=())
        is_winning = game.diagram(winning).literal(unreduced.circuit)
        space = build_bdd_space(unreduced, settings, monitor)
        monitor.enter_phase("finding the reachable states")
        reachable = forward(space.graph, space.initial)
        winning = reachable & space.satisfying(is_winning)
        monitor.publish(WINNING_STATES, winning.count())
        if request.wants_formula:
            publish_formula(model, winning, reachable, space.satisfying, monitor)
