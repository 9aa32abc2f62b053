"""Decides what a game on a model needs: the solver on its arena, that on whole steps, or both.

Only the arena gives a table of moves, and only whole steps give assumptions and closed loops.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Literal, NamedTuple

from symgraph.analyses.solve.request import INITIAL_WINS, STRATEGY, Request
from symgraph.analyses.solve.wording import FAIR_PLAY
from symgraph.driver.arguments import compile_objective
from symgraph.driver.games import compile_game
from symgraph.driver.options import Options, options_after
from symgraph.driver.racing import AnalysisFields
from symgraph.errors import InputError, UsageError
from symgraph.evidence.closed_loop import ClosedLoop, Terms
from symgraph.evidence.winning_strategy import StrategyTable
from symgraph.logic.aig import TRUE
from symgraph.model.explicit import AnyModel
from symgraph.model.games import ModelGame
from symgraph.model.model import Model, Roles
from symgraph.model.variables import bits_of
from symgraph.runtime.findings import Findings
from symgraph.runtime.stats import add_costs

Synthesize = bool | Literal["table", "circuit"]


def needs_whole_steps(model: AnyModel, roles: Roles | None, terms: Terms) -> bool:
    """Tells whether a question is a game that no arena can express."""
    if not (roles and not roles.random):
        if terms.assume or terms.fair_opponent:
            raise UsageError(
                "assumptions are about the opponent of a game; 'control' makes one, and names the "
                "controller's inputs"
            )
        return False
    if not isinstance(model, Model):
        if terms.fair_opponent:
            raise UsageError("an explicit file has no fairness; 'assume' states an assumption")
        return False
    if model.specification or terms.assume or terms.fair_opponent:
        return True
    try:
        compile_objective(model, terms.objective)
    except InputError:
        return True  # It reads inputs or next values, or else compiling it again raises the error.
    return False


def require_circuits_possible(
    model: AnyModel, roles: Roles | None, synthesize: Synthesize, counter_strategy: bool
) -> None:
    """Raises a `UsageError` if a closed loop is asked of what has none."""
    if isinstance(synthesize, str) and synthesize not in ("table", "circuit"):
        raise UsageError(f"synthesize is True, 'table' or 'circuit', not {synthesize!r}")
    is_a_game = isinstance(model, Model) and roles and not roles.random
    if not is_a_game and (counter_strategy or synthesize == "circuit"):
        wanted = "a counter-strategy" if counter_strategy else "a controller's circuit"
        raise UsageError(
            f"{wanted} is for a game on a model with inputs; 'control' names the controller's"
        )


class Wanted(NamedTuple):
    """The evidence that the caller of `solve` wants of a game."""

    strategy: Synthesize
    counter_strategy: bool
    core: bool


def solve_game_on(
    model: Model,
    kind: str,
    terms: Terms,
    request: Request,
    wanted: Wanted,
    run_usual: Callable[[Request], tuple[Findings, AnalysisFields]],
    options: Options,
) -> tuple[Findings, AnalysisFields]:
    """Solves a game. `run_usual` is the solver of its `kind`, unless that is "GR(1) game"."""
    wants_circuit = bool(wanted.strategy) and wanted.strategy != "table"

    def run_on_steps(options: Options) -> tuple[Findings, AnalysisFields]:
        from symgraph.analyses.solve.synthesis.task import Synthesis, solve_step_game

        assert request.roles
        game = compile_game(model, request.roles.chosen, terms)
        has_core = wanted.core and bool(model.specification)
        synthesis = Synthesis(
            game, terms, request, wants_circuit, wanted.counter_strategy, has_core
        )
        findings, common = solve_step_game(synthesis, options)
        common["warnings"] += _fairness_warnings(game, terms) + _assumption_warnings(game, terms)
        return findings, common

    if kind == "GR(1) game" and wanted.strategy == "table":
        raise UsageError("this game's strategy is no table; it is saved as .smv, .aig or .aag")
    wants_only_loops = wanted.strategy == "circuit" or (
        wanted.counter_strategy and not wanted.strategy
    )
    if kind == "GR(1) game" or (kind == "game" and wants_only_loops and not request.is_named):
        return run_on_steps(options)
    findings, common = run_usual(request)
    wins = findings.get(INITIAL_WINS)
    if common["stopped"] or not (
        wants_circuit and kind == "game" if wins else wanted.counter_strategy
    ):
        return findings, common
    loops, more = run_on_steps(options_after(options, common["stats"].seconds))
    table, loop = findings.get(STRATEGY), loops.get(STRATEGY)
    if isinstance(table, StrategyTable) and wanted.strategy != "circuit":
        # The table is the answer, so it is no matter if a limit has stopped the circuit.
        if isinstance(loop, ClosedLoop):
            findings[STRATEGY] = replace(table, closed_loop=loop)
        return findings, common
    findings.update(loops)
    common["stats"], common["stopped"] = add_costs(common["stats"], more["stats"]), more["stopped"]
    return findings, common


def _assumption_warnings(game: ModelGame, terms: Terms) -> tuple[str, ...]:
    """Warns of each stated assumption that reads nothing but the controller's inputs."""
    own, support = set(bits_of(game.chosen)), game.model.circuit.support
    return tuple(
        f"the opponent has no say in the assumption '{text}', so the controller can win by keeping "
        "it false"
        for text, literal in zip(terms.assume, game.aim.assumed, strict=False)
        if literal != TRUE and own.issuperset(support([literal]))
    )


def _fairness_warnings(game: ModelGame, terms: Terms) -> tuple[str, ...]:
    has_fairness = game.model.justice or game.model.compassion
    if terms.fair_opponent and not has_fairness:
        return ("the model declares no fairness, so the opponent need not be fair",)
    if has_fairness and game.aim.infinite and not (terms.fair_opponent or game.wins_dead_ends):
        return (FAIR_PLAY,)
    return ()
