"""Defines what the tasks of `solve` are asked, and the findings that they publish."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

from symgraph.algorithms.fair_cycles import Fairness
from symgraph.algorithms.winning_conditions import WinningCondition
from symgraph.evidence.explicit_replay import replay_path
from symgraph.evidence.lifting import RefutedTraceError
from symgraph.evidence.simulation import MissingVariables
from symgraph.evidence.winning_strategy import WinningStrategy
from symgraph.evidence.witness import Goal, Objective, Valuation, Witness
from symgraph.graph.protocols import S
from symgraph.logic.aig import Leaves
from symgraph.model.explicit import VERTEX, ExplicitModel
from symgraph.model.model import Model, Roles
from symgraph.runtime.findings import Key
from symgraph.runtime.monitor import Monitor

INITIAL_WINS = Key[bool]("initial wins")
WINNING_STATES = Key[int]("winning states")
WINNING_VERTICES = Key[tuple[Hashable, ...]]("winning vertices")
WINNING_FORMULA = Key[str]("winning formula")
LOSING_STATE = Key[Valuation]("losing state")
WITNESS = Key[Witness]("witness")
# None tells that the game is lost, so that no strategy is waited for.
STRATEGY = Key[WinningStrategy | None]("strategy")
COUNTER_STRATEGY = Key[WinningStrategy]("counter-strategy")
CORE = Key[tuple[int, ...]]("core")


@dataclass(frozen=True)
class Request:
    """The arguments of `solve`, as its tasks take them.

    `goal` is the `objective` compiled. Without them, the file's own objective is meant. `roles`
    says who chooses which inputs, in a game or an MDP. If every path must win, `failures` has the
    ways in which one can fail the objective, each with its goal. An algorithm that `is_named` by
    the caller runs just as on a graph of `encode`, without reductions or shortcuts.
    """

    objective: Objective | None
    goal: Goal | None
    algorithm: str
    all_states: bool
    synthesize: bool
    count: bool
    roles: Roles | None = None
    every_initial: bool = False
    failures: Mapping[Objective, Goal] = field(default_factory=dict)
    wants_formula: bool = False
    traces: bool = True
    is_named: bool = False


def condition_for(
    goal: Goal, satisfying: Callable[[int], S], vertices: S, fairness: Fairness[S]
) -> WinningCondition[S]:
    """Turns a goal's literals into sets of `vertices`, and adds the model's own `fairness`."""

    def inside(literal: int) -> S:
        return satisfying(literal) & vertices

    reach = inside(goal.reach)
    is_reach_trivial = goal.infinite and reach == vertices
    safe, cobuchi = inside(goal.safe), inside(goal.cobuchi)
    recurring = [inside(literal) for literal in goal.buchi]
    pairs = [(inside(request), inside(response)) for request, response in goal.streett]
    liveness = fairness.also(recurring, pairs)
    return WinningCondition(
        None if is_reach_trivial else reach, safe, cobuchi, liveness, goal.infinite
    )


def some_state(states: Any) -> Valuation:
    """Returns the values in one member of a set of a model's states."""
    return dict(next(iter(states)))


def whole_state(
    model: Model, initial: S, values_in: Callable[[S], Valuation] = some_state
) -> Valuation:
    """Returns one of some initial states, with the variables that a search had inlined."""
    values = values_in(initial)
    known = [variable for variable in model.state_variables if variable.name in values]
    leaves: Leaves = {}
    for variable in known:
        leaves.update(variable.columns([variable.type.encode(values[variable.name]) or 0]))
    leaves |= MissingVariables(model.extendable(), known).initial(leaves)
    return {variable.name: variable.value_in(leaves) for variable in model.state_variables}


def publish_verdict(
    request: Request,
    winning: S,
    initial: S,
    monitor: Monitor,
    values_in: Callable[[S], Valuation] = some_state,
) -> bool:
    """Publishes and returns whether an initial state wins, or if requested whether all do."""
    if not request.every_initial:
        wins = bool(initial & winning)
    elif not (wins := initial <= winning):
        monitor.publish(LOSING_STATE, values_in(initial - winning))
    monitor.publish(INITIAL_WINS, wins)
    return wins


def publish_listed_winners(
    model: ExplicitModel,
    request: Request,
    winning: Any,
    counted: Any,
    initial: Any,
    monitor: Monitor,
) -> bool:
    """Publishes the verdict for an explicit model, and returns it. Its winners are listed too."""

    def first(vertices: Any) -> Valuation:
        return {VERTEX: min(vertices, key=model.position.__getitem__)}

    wins = publish_verdict(request, winning, initial, monitor, first)
    monitor.publish(WINNING_STATES, winning.count())
    monitor.publish(WINNING_VERTICES, tuple(sorted(winning, key=model.position.__getitem__)))
    if request.wants_formula:
        from symgraph.analyses.solve.winning_formula import formula_for_vertices

        won, every = ({model.position[vertex] for vertex in each} for each in (winning, counted))
        _publish_found_formula(formula_for_vertices(model, won, every), monitor)
    return wins


def publish_formula(
    model: Model,
    winning: S,
    counted: S,
    satisfying: Callable[[int], S],
    monitor: Monitor,
    values_in: Callable[[S], Valuation] = some_state,
) -> None:
    """Publishes an expression for the winning states, among those that are `counted`."""
    from symgraph.analyses.solve.winning_formula import formula_for

    monitor.enter_phase("describing the winning states")
    _publish_found_formula(formula_for(model, winning, counted, satisfying, values_in), monitor)


def _publish_found_formula(formula: str | None, monitor: Monitor) -> None:
    from symgraph.analyses.solve.winning_formula import MOST_CHARACTERS

    if formula is not None:
        monitor.publish(WINNING_FORMULA, formula)
    else:
        monitor.warn(
            "winning formula",
            f"no expression of at most {MOST_CHARACTERS:,} characters was found for the winning "
            "states, so none is given",
        )


def publish_path(
    model: ExplicitModel, witness: Witness, goal: Goal | None, monitor: Monitor
) -> None:
    """Replays a path of an explicit model, and publishes it if it meets the goal."""
    replay = replay_path(model, witness, goal)
    if not replay.valid:
        raise RefutedTraceError(replay.reason)
    monitor.publish(WITNESS, witness)
