"""Defines the function `solve` and its answer, and picks the task for each kind of question."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field, replace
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
from symgraph.analyses.solve.verdict_by_sat import SAT_WITNESS, sat_members
from symgraph.analyses.solve.wording import question_in_words, word_of
from symgraph.driver.analysis import Analysis, run_analysis
from symgraph.driver.arguments import compile_objective, require_model, roles_in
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
from symgraph.engines.results import Result
from symgraph.errors import UsageError, require_if_given
from symgraph.evidence.explanation import Explanation
from symgraph.evidence.winning_strategy import WinningStrategy
from symgraph.evidence.witness import Objective, Valuation, Witness
from symgraph.explaining.shown import Shown
from symgraph.expressions.text import Text, Texts, text_of, texts_of
from symgraph.model.controllable_inputs import CONTROLLABLE, controllable_inputs
from symgraph.model.explicit import AnyModel, Automaton, ExplicitModel, ParityGame
from symgraph.model.model import BaseModel, Model, Roles
from symgraph.notebook import flat_cell, lines_html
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
_NO_OBJECTIVE = "name an objective: reach, safe, buchi, cobuchi or streett"
_TaskFunction = Callable[[Any, Request, Settings, Monitor], None]


@dataclass(frozen=True, kw_only=True)
class Solution(Analysis):
    """The answer of `solve`. It is true just if `initial_wins` is. What is undecided is None.

    Args:
        question: What was asked, in words.
        initial_wins: Whether some initial state wins, or whether every one does if that was asked.
        winning_states: The number of states that win.
        witness: If one player makes all choices, a path from an initial state that wins. With
            `every_path`, it is one that loses.
        winning_vertices: For an explicit file, the vertices that win.
        word: For an automaton, a word that it accepts, such as `a & !b; cycle{!a & b}`.
        strategy: If one was asked for, a winning strategy, which `save_strategy` writes.
        refutation: With `certify`, if no path wins, the certified result of checking that. With
            `every_path`, it is the proof that every path wins.
        explanation: With `every_path`, why the `witness` loses.
        losing_state: If every initial state was to win, one that does not.
        winning_formula: If one was asked for, an expression for the winning states.

    Example:
        >>> import symgraph
        >>> solution = solve(symgraph.loads("a, !a"), reach="a")
        >>> bool(solution), solution.witness.states[-1]
        (True, {'a': True})
    """

    question: str = field(default="", repr=False)
    initial_wins: bool | None = None
    winning_states: int | None = None
    witness: Witness | None = None
    winning_vertices: tuple[Hashable, ...] | None = field(default=None, repr=False)
    word: str | None = None
    strategy: WinningStrategy | None = None
    refutation: Result | None = field(default=None, repr=False)
    explanation: Explanation | None = field(default=None, repr=False)
    losing_state: Valuation | None = None
    winning_formula: str | None = None

    def __bool__(self) -> bool:
        return bool(self.initial_wins)

    def rows(self) -> list[dict[str, object]]:
        """Returns the answer as one row. Its `witness` has rows of its own.

        Example:
            >>> import symgraph
            >>> solve(symgraph.loads("a, !a"), reach="a").rows()[0]["winning_states"]
            2
        """
        always = "question", "initial_wins", "winning_states"
        if_given = "winning_formula", "winning_vertices", "losing_state", "word"
        keys = [*always, *(key for key in if_given if getattr(self, key) is not None)]
        return [{key: flat_cell(getattr(self, key)) for key in keys}]

    def _repr_html_(self) -> str:
        trace = self.witness._repr_html_() if self.witness else ""
        why = "" if self.explanation is None else lines_html(self.explanation.lines)
        return super()._repr_html_() + trace + why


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
    synthesize: bool = False,
    count: bool = False,
    engine: str | None = None,
    certify: bool = False,
    every_initial: bool = False,
    every_path: bool = False,
    winning: bool = False,
    show: Texts = (),
    traces: bool = True,
    **options: Unpack[Options],
) -> Solution:
    """Finds the states that win all the given objectives, or with none the file's own.

    By default some path must meet them. With `control`, the controller must meet them whatever the
    opponent does, and with `actions`, with probability 1.

    Args:
        model: Any model. A parity game, an automaton and a SYNTCOMP circuit have an objective.
        reach: A condition that must hold at some time.
        safe: A condition that must always hold.
        buchi: Conditions that must each hold infinitely often.
        cobuchi: A condition that must hold from some time on.
        streett: (request, response) pairs: if the one holds infinitely often, so must the other.
        control: The inputs that the controller chooses, which makes the model a game.
        actions: The inputs that are chosen while all else is random, which makes it an MDP.
        all_states: Whether unreachable states count too.
        synthesize: Whether to give a winning `strategy`.
        count: Whether to count the winning states even where that may take long.
        engine: `bdd`, `auto`, or `sat`, which gives only the verdict on paths, and a path.
        certify: Whether to give a winning strategy, or if no path wins a `refutation`.
        every_initial: Whether every initial state must win, and not just one.
        every_path: Whether a state wins only if all its infinite fair paths meet the objectives.
            It implies `every_initial`.
        winning: Whether to give a `winning_formula`.
        show: The DEFINEs or wires for the witness's `signals`, as in `check`.
        traces: Whether to build the `witness`.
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
    model = original = require_model(model)
    objective, goal = _objective_from(reach, safe, buchi, cobuchi, streett), None
    roles = _roles_for(model, objective is not None, control, actions, every_path)
    shown, failures = Shown(model, show), {}
    if objective:
        model, goal = compile_objective(model, objective)
        for failure in ways_to_fail(objective) if every_path else ():
            model, failures[failure] = compile_objective(model, failure)
    kind, function = _classify(model, roles, objective is not None)
    needs_sets = all_states or count or winning or (every_initial and not every_path)
    suits_sat = kind == "path" and isinstance(model, Model) and not needs_sets
    engine = _usable_engine(engine_for(engine, options), suits_sat)
    is_named = bool(options.get("algorithm"))
    algorithm = take_algorithm(_algorithms_for(kind, model, options), options, f"{kind} algorithm")
    request = Request(
        objective,
        goal,
        algorithm,
        all_states,
        synthesize or certify,
        count,
        roles,
        every_initial=every_initial or every_path,
        failures=failures,
        wants_formula=winning,
        traces=traces,
        is_named=is_named,
    )

    if function:
        # The count takes BDDs, so SAT beside them only saves the verdict from a limit.
        sat_helps = engine == "auto" and suits_sat and _has_a_spare_core_and_a_limit(options)
        portfolio = partial(_portfolio, function, model, request, engine, sat_helps)
        outcome, common = run_analysis(model, portfolio, options)
        findings = outcome.findings
    else:
        assert isinstance(model, Model) and roles
        findings, common = solve_circuit_game(model, roles.chosen, request, options)
    if not (roles or every_path) and isinstance(model, Model) and controllable_inputs(model):
        hint = f"this asks for some path; for a game, give --control '{CONTROLLABLE}*'"
        common["warnings"] += (hint,)

    solution = _solution_from(findings, original, request, shown, common)
    solution = replace(solution, question=question_in_words(kind, request))
    # That some initial state loses has no certificate, unless all of them do.
    is_provable = objective and kind == "path" and (every_path or not every_initial)
    if certify and is_provable and solution.initial_wins is every_path:
        return _with_proof(solution, original, request, engine, options)
    return solution


def kind_of_question(
    model: BaseModel,
    has_objective: bool,
    control: Texts | None,
    actions: Texts | None,
    every_path: bool,
) -> str:
    """Returns the key in `ALGORITHMS` of what `solve` would be asked, without solving it."""
    model = require_model(model)
    roles = _roles_for(model, has_objective, control, actions, every_path)
    return _classify(model, roles, has_objective)[0]


def _objective_from(
    reach: Text | None,
    safe: Text | None,
    buchi: Texts,
    cobuchi: Text | None,
    streett: Iterable[tuple[Text, Text]],
) -> Objective | None:
    """Returns the objective that the arguments state, or None if they state none."""
    reach, safe, cobuchi = (
        None if condition is None else text_of(condition) for condition in (reach, safe, cobuchi)
    )
    require_if_given(streett, Iterable, "streett", "a list of (request, response) pairs")
    pairs = [texts_of(pair) for pair in streett or ()]
    if any(len(pair) != 2 for pair in pairs):
        raise UsageError("streett must be a list of (request, response) pairs")
    streett_pairs = tuple((request, response) for request, response in pairs)
    objective = Objective(reach, safe, texts_of(buchi), cobuchi, streett_pairs)
    return None if objective == Objective() else objective


def _roles_for(
    model: AnyModel,
    has_objective: bool,
    control: Texts | None,
    actions: Texts | None,
    every_path: bool,
) -> Roles | None:
    """Returns who chooses what. If the caller states nothing, a circuit's own marks say it."""
    if every_path:
        if control is not None or actions is not None:
            raise UsageError(
                "'every_path' leaves nobody a choice, so it takes neither 'control' nor 'actions'; "
                "'every_initial' asks that every initial state of a game wins"
            )
        if not has_objective:
            raise UsageError(_NO_OBJECTIVE)
        return None
    roles = roles_in(model, control, actions)
    if roles is None and not has_objective and isinstance(model, Model):
        marked = controllable_inputs(model)
        return Roles(marked) if marked else None
    return roles


def _classify(
    model: AnyModel, roles: Roles | None, has_objective: bool
) -> tuple[str, _TaskFunction | None]:
    """Returns the kind of question, and the function of its task.

    A circuit's own safety game has no one function, as several race for it.
    """
    if has_objective and roles is not None:
        return "MDP" if roles.random else "game", solve_on_arena
    if has_objective:
        return "path", solve_graph if isinstance(model, ExplicitModel) else solve_model
    if isinstance(model, ParityGame):
        return "parity game", solve_parity_game
    if isinstance(model, Automaton):
        return "path", solve_automaton
    is_aiger = isinstance(model, Model) and model.wiring and not model.wiring.words
    if is_aiger and roles and not roles.random:
        return "safety game", None
    raise UsageError(_NO_OBJECTIVE)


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
