"""Defines the function `solve`, and picks the task for each kind of question."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any, Unpack

from symgraph import sat
from symgraph.algorithms import fair_cycles, maximal_end_components
from symgraph.analyses.solve.automata import solve_automaton
from symgraph.analyses.solve.every_path import as_counterexample, ways_to_fail
from symgraph.analyses.solve.games import solve_on_arena, solve_parity_game
from symgraph.analyses.solve.paths import solve_graph, solve_model
from symgraph.analyses.solve.request import (
    CORE,
    COUNTER_STRATEGY,
    INITIAL_WINS,
    LOSING_STATE,
    STRATEGY,
    WINNING_FORMULA,
    WINNING_STATES,
    WINNING_VERTICES,
    WITNESS,
    Request,
)
from symgraph.analyses.solve.safety_games import solve_circuit_game
from symgraph.analyses.solve.solution import Solution
from symgraph.analyses.solve.synthesis.routing import (
    Synthesize,
    Wanted,
    needs_whole_steps,
    require_circuits_possible,
    solve_game_on,
)
from symgraph.analyses.solve.verdict_by_sat import SAT_WITNESS, sat_members
from symgraph.analyses.solve.wording import question_in_words, word_of
from symgraph.driver.analysis import run_analysis
from symgraph.driver.arguments import compile_objective, objective_from, require_model
from symgraph.driver.games import NO_OBJECTIVE, players_in
from symgraph.driver.options import (
    ON_ADJACENCY,
    Choice,
    Options,
    engine_for,
    options_after,
    take_algorithm,
    uses_explicit_backend,
)
from symgraph.driver.racing import AnalysisFields
from symgraph.driver.two_ways import portfolio_of, races_two_ways
from symgraph.errors import UsageError
from symgraph.evidence.closed_loop import Terms
from symgraph.evidence.witness import Objective
from symgraph.explaining.shown import Shown
from symgraph.expressions.text import Text, Texts, texts_of
from symgraph.model.automaton_game import automaton_game
from symgraph.model.controllable_inputs import CONTROLLABLE, controllable_inputs
from symgraph.model.explicit import AnyModel, Automaton, ExplicitModel, ParityGame
from symgraph.model.model import BaseModel, Model, Roles
from symgraph.runtime.findings import Findings
from symgraph.runtime.member import Member
from symgraph.runtime.monitor import Monitor
from symgraph.runtime.stats import add_costs
from symgraph.runtime.system import usable_cores
from symgraph.spaces.settings import Settings
from symgraph.tasks import Task

# The algorithms for each kind of question. The first is the default, except for paths.
ALGORITHMS = {
    "path": (*fair_cycles.SOLVERS, *ON_ADJACENCY),
    "game": ("fixpoint", *ON_ADJACENCY),
    "parity game": ("zielonka", *ON_ADJACENCY),
    "safety game": ("fixpoint",),
    "GR(1) game": ("fixpoint",),
    "MDP": ("fixpoint", *maximal_end_components.ALGORITHMS, *ON_ADJACENCY),
}
_ALL_ALGORITHMS = dict.fromkeys(chain(*ALGORITHMS.values()))
CHOICES = {
    "algorithm": Choice(
        (*(name for name in _ALL_ALGORITHMS if name not in ON_ADJACENCY), *ON_ADJACENCY),
        f"{fair_cycles.DEFAULT} for paths, but classical in an explicit file; "
        f"{ALGORITHMS['parity game'][0]} for parity; else {ALGORITHMS['game'][0]}",
    )
}
_TaskFunction = Callable[[Any, Request, Settings, Monitor], None]


def solve(
    model: BaseModel,
    *,
    reach: Text | None = None,
    safe: Text | None = None,
    buchi: Texts = (),
    cobuchi: Text | None = None,
    streett: Iterable[tuple[Text, Text]] = (),
    control: Texts | None = None,
    actions: Texts | None = None,
    all_states: bool = False,
    synthesize: Synthesize = False,
    count: bool = False,
    engine: str | None = None,
    certify: bool = False,
    every_initial: bool = False,
    every_path: bool = False,
    winning: bool = False,
    show: Texts = (),
    traces: bool = True,
    assume: Texts = (),
    fair_opponent: bool = False,
    game: bool = False,
    counter_strategy: bool = False,
    **options: Unpack[Options],
) -> Solution:
    """Finds the states that win all the given objectives, or with none the file's own.

    By default some path must meet them. With `control`, the controller must meet them whatever the
    opponent does, and with `actions`, with probability 1.

    Args:
        model: Any model. A parity game, an automaton, a SYNTCOMP circuit and a specification of
            slugs have an objective.
        reach: A condition that must hold at some time.
        safe: A condition that must always hold.
        buchi: Conditions that must each hold infinitely often.
        cobuchi: A condition that must hold from some time on.
        streett: (request, response) pairs: if the one holds infinitely often, so must the other.
        control: The inputs that the controller chooses, which makes the model a game.
        actions: The inputs that are chosen while all else is random, which makes it an MDP.
        all_states: Whether unreachable states count too.
        synthesize: Whether to give a winning `strategy`. That of a game on a model is a table and a
            circuit, unless "table" or "circuit" asks for the one alone.
        count: Whether to count the winning states even where that may take long.
        engine: `bdd`, `auto`, or `sat`, which gives only the verdict on paths, and a path.
        certify: Whether to give a winning strategy, or if no path wins a `refutation`.
        every_initial: Whether every initial state must win, and not just one.
        every_path: Whether a state wins only if all its infinite fair paths meet the objectives.
            It implies `every_initial`.
        winning: Whether to give a `winning_formula`.
        show: The DEFINEs or wires for the witness's `signals`, as in `check`.
        traces: Whether to build the `witness`.
        assume: Conditions that a game's opponent must each meet infinitely often, or else it loses.
            `safe` binds the controller in any case. In a game on a model, all conditions may read
            the inputs and the next state.
        fair_opponent: Whether the model's fairness conditions are such assumptions.
        game: Whether to play an automaton that has controllable propositions.
        counter_strategy: Whether to give the opponent's strategy if the game is lost.
        **options: The limits and settings of `Options`.

    Returns:
        A `Solution`, which is true if an initial state wins, or if so asked every one.

    Raises:
        UsageError: There is no objective, or the engine or algorithm does not take this question.
        InputError: A condition cannot be read.

    Example:
        >>> import symgraph
        >>> model = symgraph.loads("MODULE main VAR n : 0..3; TRANS next(n) >= n")
        >>> solve(model, buchi="n = 1").winning_states
        2

    Cost:
        It depends on the objective: docs/internals/algorithms.md has the bounds in symbolic steps.
    """
    original = automaton_game(require_model(model)) if game else require_model(model)
    objective = objective_from(reach, safe, buchi, cobuchi, streett)
    terms = Terms(objective or Objective(), texts_of(assume), bool(fair_opponent))
    roles = _roles_for(original, terms, control, actions, every_path)
    kind, function = _classify(original, roles, terms)
    require_circuits_possible(original, roles, synthesize, counter_strategy)
    model, goal, shown, failures = original, None, Shown(original, show), {}
    if objective and kind != "GR(1) game":
        model, goal = compile_objective(model, objective, terms.assume)
        for failure in ways_to_fail(objective) if every_path else ():
            model, failures[failure] = compile_objective(model, failure)
    needs_sets = all_states or count or winning or (every_initial and not every_path)
    suits_sat = kind == "path" and isinstance(model, Model) and not needs_sets
    engine = _usable_engine(engine_for(engine, options), suits_sat)
    is_named = bool(options.get("algorithm"))
    in_two_ways = kind == "MDP" and races_two_ways(model, options)
    algorithm = take_algorithm(_algorithms_for(kind, model, options), options, f"{kind} algorithm")
    request = Request(
        objective,
        goal,
        algorithm,
        all_states,
        bool(synthesize or certify),
        count,
        roles,
        every_initial=every_initial or every_path,
        failures=failures,
        wants_formula=winning,
        traces=traces,
        is_named=is_named,
    )

    def run(request: Request) -> tuple[Findings, AnalysisFields]:
        if not function:
            assert isinstance(model, Model) and roles
            return solve_circuit_game(model, roles.chosen, request, options)
        # The count takes BDDs, so SAT beside them only saves the verdict from a limit.
        sat_helps = engine == "auto" and suits_sat and _has_a_spare_core_and_a_limit(options)
        portfolio: Callable[[Settings], list[Member]]
        portfolio = partial(_portfolio, function, model, request, engine, sat_helps)
        if in_two_ways:
            portfolio = portfolio_of(Task.answering(function, model, request), in_two_ways)
        outcome, common = run_analysis(model, portfolio, options, suits_oxidd=in_two_ways)
        return outcome.findings, common

    if isinstance(original, Model) and roles and not roles.random:
        wanted = Wanted(synthesize or certify, counter_strategy, core=not game)
        findings, common = solve_game_on(original, kind, terms, request, wanted, run, options)
    else:
        findings, common = run(request)
    if not (roles or every_path) and isinstance(model, Model) and controllable_inputs(model):
        hint = f"this asks for some path; for a game, give --control '{CONTROLLABLE}*'"
        common["warnings"] += (hint,)

    solution = _solution_from(findings, original, request, shown, common)
    solution = replace(solution, question=question_in_words(original, kind, request, terms))
    # That some initial state loses has no certificate, unless all of them do.
    is_provable = objective and kind == "path" and (every_path or not every_initial)
    if certify and is_provable and solution.initial_wins is every_path:
        return _with_proof(solution, original, request, engine, options)
    return solution


def kind_of_question(model: BaseModel, arguments: Mapping[str, Any]) -> str:
    """Returns the key in `ALGORITHMS` of what `solve` would be asked, without solving it."""
    model = automaton_game(require_model(model)) if arguments["game"] else require_model(model)
    stated = (arguments[key] for key in ("reach", "safe", "buchi", "cobuchi", "streett"))
    objective = objective_from(*stated) or Objective()
    terms = Terms(objective, texts_of(arguments["assume"]), arguments["fair_opponent"])
    who = (arguments[key] for key in ("control", "actions", "every_path"))
    return _classify(model, _roles_for(model, terms, *who), terms)[0]


def _roles_for(
    model: AnyModel, terms: Terms, control: Texts | None, actions: Texts | None, every_path: bool
) -> Roles | None:
    """Returns who chooses what. If the caller does not say, a circuit's own marks may."""
    has_objective = terms.objective != Objective()
    if every_path:
        if control is not None or actions is not None:
            raise UsageError(
                "'every_path' leaves nobody a choice, so it takes neither 'control' nor 'actions'; "
                "'every_initial' asks that every initial state of a game wins"
            )
        if not has_objective:
            raise UsageError(NO_OBJECTIVE)
        return None
    roles = players_in(model, control, actions)
    is_a_game = not has_objective or terms.assume or terms.fair_opponent
    if roles is None and is_a_game and isinstance(model, Model):
        marked = controllable_inputs(model)
        return Roles(marked) if marked else None
    return roles


def _classify(
    model: AnyModel, roles: Roles | None, terms: Terms
) -> tuple[str, _TaskFunction | None]:
    """Returns the kind of question, and the function of its task.

    A GR(1) game and a circuit's own safety game have no one function, as several race for them.
    """
    if needs_whole_steps(model, roles, terms):
        return "GR(1) game", None
    has_objective = terms.objective != Objective()
    if has_objective and roles is not None:
        return "MDP" if roles.random else "game", solve_on_arena
    if has_objective:
        return "path", solve_graph if isinstance(model, ExplicitModel) else solve_model
    if isinstance(model, ParityGame) and not terms.assume:
        return "parity game", solve_parity_game
    if isinstance(model, Automaton):
        return "path", solve_automaton
    if isinstance(model, Model) and model.wiring and roles and not roles.random:
        # The searches for a circuit's own game take only bits.
        return "GR(1) game" if model.wiring.words else "safety game", None
    raise UsageError(NO_OBJECTIVE)


def _usable_engine(engine: str, suits_sat: bool) -> str:
    """Returns the engine, or `bdd` if SAT is missing. Raises an error if `sat` cannot answer."""
    if engine != "sat":
        return engine if sat.is_installed() else "bdd"
    if not sat.is_installed():
        raise UsageError(f"{sat.MISSING}, so there is no SAT search")
    if not suits_sat:
        raise UsageError(
            "SAT tells only whether some path of a model or a circuit wins, or every path; leave "
            "the engine out"
        )
    return engine


def _algorithms_for(kind: str, model: AnyModel, options: Options) -> list[str]:
    """Returns the algorithms for this kind of question, with the default first."""
    default = ALGORITHMS[kind][0]
    if kind == "path":
        is_listed = isinstance(model, ExplicitModel) and uses_explicit_backend(model, options)
        default = "classical" if is_listed else fair_cycles.DEFAULT
    return [default, *(name for name in ALGORITHMS[kind] if name != default)]


def _has_a_spare_core_and_a_limit(options: Options) -> bool:
    is_limited = options.get("timeout") or options.get("memory")
    return bool(is_limited) and (options.get("jobs") or usable_cores()) > 1


def _portfolio(
    function: _TaskFunction,
    model: AnyModel,
    request: Request,
    engine: str,
    sat_helps: bool,
    settings: Settings,
) -> list[Member]:
    """Returns the task that solves the request in full, SAT's searches for the verdict, or both."""
    members = []
    if engine != "sat":
        [full_solver] = members = Task.answering(function, model, request).as_portfolio(settings)
        # No other member can count the states, so this one never gives way.
        full_solver.share = math.inf
    if isinstance(model, Model) and request.goal and (sat_helps or engine == "sat"):
        members += sat_members(model, request, settings)
    return members


def _solution_from(
    findings: Findings, model: AnyModel, request: Request, shown: Shown, common: AnalysisFields
) -> Solution:
    """Puts the findings together. A witness without an objective is the run of an automaton."""
    witness, explanation = findings.get(WITNESS) or findings.get(SAT_WITNESS), None
    if witness and request.objective and request.failures and isinstance(model, Model):
        witness, explanation = as_counterexample(model, request.objective, witness)
    return Solution(
        initial_wins=findings.get(INITIAL_WINS),
        winning_states=findings.get(WINNING_STATES),
        winning_vertices=findings.get(WINNING_VERTICES),
        witness=shown.with_signals(witness) if witness else None,
        strategy=findings.get(STRATEGY),
        word=word_of(witness) if witness and not request.objective else None,
        explanation=explanation,
        losing_state=findings.get(LOSING_STATE),
        winning_formula=findings.get(WINNING_FORMULA),
        counter_strategy=findings.get(COUNTER_STRATEGY),
        core=findings.get(CORE),
        **common,
    )


def _with_proof(
    solution: Solution, model: AnyModel, request: Request, engine: str, options: Options
) -> Solution:
    """Adds the proof that no path meets the objective, or every path, in the time that is left."""
    from symgraph.analyses.solve.refutation import prove

    assert request.objective
    remaining = options_after(options, solution.stats.seconds)
    report = prove(model, request.objective, bool(request.failures), engine, remaining)
    stats = add_costs(solution.stats, report.stats)
    stopped = solution.stopped or report.stopped
    return replace(solution, refutation=report[0], stats=stats, stopped=stopped)
