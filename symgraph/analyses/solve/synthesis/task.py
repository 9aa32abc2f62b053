"""The race for a game on whole steps, and the task that each of its members runs.

The task publishes the verdict as soon as it is known. What takes longer follows: the winning
states, the warning of a blocked opponent, the winner's closed loop, and the core.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from symgraph.algorithms.emerson_lei_games import Solver
from symgraph.analyses.solve.request import (
    CORE,
    COUNTER_STRATEGY,
    INITIAL_WINS,
    LOSING_STATE,
    STRATEGY,
    WINNING_STATES,
    Request,
    publish_formula,
    some_state,
)
from symgraph.analyses.solve.synthesis.blocking import Conduct, unblocking_conduct
from symgraph.analyses.solve.synthesis.core import unrealizable_core
from symgraph.analyses.solve.synthesis.solving import Start, tree_of
from symgraph.analyses.solve.synthesis.strategies import Memory, controller_loop, opponent_loop
from symgraph.bdd.ordering.static_order import Heuristic
from symgraph.bdd.relations.step_game import StepGame
from symgraph.bdd.sets import BddSet
from symgraph.driver.analysis import run_analysis
from symgraph.driver.options import Options
from symgraph.driver.racing import AnalysisFields
from symgraph.errors import UsageError
from symgraph.evidence.closed_loop import Terms
from symgraph.model.game_steps import GameSteps
from symgraph.model.games import ModelGame
from symgraph.model.model import Model
from symgraph.model.variables import bits_of
from symgraph.runtime.findings import Findings, Key
from symgraph.runtime.member import Member
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.exploration import warn_of_no_initial_state
from symgraph.spaces.settings import Settings
from symgraph.spaces.step_games import build_step_game
from symgraph.tasks import Task

# All that was asked for is there. After it comes only what nobody need wait for under a limit.
_ANSWERED = Key[bool]("answered")
_FINISHED = Key[bool]("finished")
# The search strategies, each with its static order.
STRATEGIES: dict[str, Heuristic] = {"wavefront": "wavefront", "declared": "declared"}
_BLOCKS = (
    "the controller wins only because it can keep the opponent from meeting the assumptions, or "
    "because no play meets them and the goals"
)


class Synthesis(NamedTuple):
    """A game, and what is wanted beside the `request`."""

    game: ModelGame
    terms: Terms
    request: Request
    wants_controller: bool
    wants_counter_strategy: bool
    wants_core: bool


def solve_step_game(synthesis: Synthesis, options: Options) -> tuple[Findings, AnalysisFields]:
    """Solves the game, and returns the findings with the fields that every `Analysis` has."""
    portfolio = partial(_portfolio, synthesis)
    outcome, common = run_analysis(synthesis.game.model, portfolio, options, suits_oxidd=True)
    findings = outcome.findings
    if common["stopped"] and findings.get(_ANSWERED):
        missing = "looking for a core"
        if findings.get(INITIAL_WINS):
            missing = "finding out whether the controller needs to block the assumptions"
        common["warnings"] += (f"the verdict stands, but {common['stopped']} while {missing}",)
        common["stopped"] = None
    return findings, common


def _portfolio(synthesis: Synthesis, settings: Settings) -> list[Member]:
    model, all_states = synthesis.game.model, synthesis.request.all_states
    task = Task(_solve, model, synthesis, all_states=all_states)
    members = [
        task.as_member(name, [_FINISHED], replace(settings, heuristic=heuristic))
        for name, heuristic in STRATEGIES.items()
    ]
    members[0].takes_the_relay = False
    return members[:1] if settings.backend == "explicit" else members


def _solve(model: Model, synthesis: Synthesis, settings: Settings, monitor: Monitor) -> None:
    steps, terms = GameSteps(replace(synthesis.game, model=model)), synthesis.terms
    own = Memory(steps, is_opponent=False) if synthesis.wants_controller else None
    rival = Memory(steps, is_opponent=True) if synthesis.wants_counter_strategy else None
    on_top = [bit for memory in (own, rival) if memory for bit in memory.bits]
    game = build_step_game(steps, settings, monitor, on_top)
    _require_deterministic(game)
    start = Start(game, synthesis.request.every_initial)
    has_a_start = start.is_picked or bool(game.initial)
    if not has_a_start:
        warn_of_no_initial_state(monitor)
    monitor.enter_phase("finding the reachable states")
    states = game.all_states() if synthesis.request.all_states else game.reachable()
    monitor.enter_phase("solving")
    region, winning = _winners(game, start, states, settings, monitor)
    _publish_winners(game, start, synthesis.request, states, winning, monitor)
    if start.is_won(winning):
        if not own:
            monitor.publish(_ANSWERED, True)
        monitor.enter_phase("checking the assumptions")
        conduct = _best_conduct(game, start, states, region, monitor)
        if own and has_a_start:
            monitor.enter_phase("building the controller")
            if not (start.is_picked or game.initial <= winning):
                monitor.warn("initial", "some initial states lose, so the closed loop lacks those")
            monitor.publish(STRATEGY, controller_loop(game, start, terms, own, states, conduct))
    else:
        if rival and has_a_start:
            monitor.enter_phase("building the counter-strategy")
            monitor.publish(COUNTER_STRATEGY, opponent_loop(game, start, terms, rival, states))
        monitor.publish(_ANSWERED, True)
        if synthesis.wants_core and start.unanswered(winning):
            monitor.enter_phase("looking for a core")
            monitor.publish(CORE, unrealizable_core(game))
    monitor.publish(_FINISHED, True)


def _require_deterministic(game: StepGame) -> None:
    """Refuses an automaton that may guess, since a game on it is not the game on its words."""
    specification = game.model.specification
    if specification and (states := game.satisfying(specification.is_ambiguous)):
        state, *_ = some_state(states).values()
        raise UsageError(
            f"only a deterministic automaton can be played, but state {state} of "
            f"{game.model.name} has two transitions for one letter"
        )


def _winners(
    game: StepGame, start: Start, states: BddSet, settings: Settings, monitor: Monitor
) -> tuple[BddSet, BddSet]:
    """Returns the steps into the winning states, and those states."""
    tree = tree_of(game.steps.acceptance)
    if settings.backend == "explicit":
        from symgraph.spaces.listed_step_game import ListedStepGame

        listed = ListedStepGame(game, states)
        winning = listed.forcing(
            Solver[Any](listed, listed.coloured).winning(tree, listed.vertices)
        )
        return game.into(winning), winning
    is_lost = False
    for region in Solver(game, game.coloured).bounds(tree, game.into(states)):
        winning = game.forcing(region) & states
        if not is_lost and (is_lost := not start.is_won(winning)):
            monitor.publish(INITIAL_WINS, False)
    return region, winning


def _publish_winners(
    game: StepGame,
    start: Start,
    request: Request,
    states: BddSet,
    winning: BddSet,
    monitor: Monitor,
) -> None:
    """Publishes the verdict and the winning states, which have not `reach`ed anything before."""
    monitor.publish(INITIAL_WINS, start.is_won(winning))
    model, unset = game.steps.game.model, dict.fromkeys(bits_of(game.steps.memory), 0)
    winning, states = (each & game.state_with(unset) for each in (winning, states))
    monitor.publish(WINNING_STATES, winning.count())

    def values_in(some: BddSet) -> dict[str, Any]:
        values = some_state(some)
        return {variable.name: values[variable.name] for variable in model.state_variables}

    if start.is_every and (losing := game.initial - winning):
        monitor.publish(LOSING_STATE, values_in(losing))
    if request.wants_formula:
        publish_formula(model, winning, states, game.satisfying, monitor, values_in)


def _best_conduct(
    game: StepGame, start: Start, states: BddSet, winning: BddSet, monitor: Monitor
) -> Conduct:
    """Returns a conduct that does not block, or else warns that the win is a hollow one."""
    if start.is_picked and not start.offered:
        monitor.warn("assumptions", "the assumptions allow no start, so any controller wins")
    elif conduct := unblocking_conduct(game, start, states, winning):
        return conduct
    else:
        monitor.warn("assumptions", _BLOCKS)
    return Conduct(winning, game.forcing(winning) & states)
