"""The tasks behind `solve` when one player makes all the choices."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from symgraph.algorithms.aims import Aim, winning_paths
from symgraph.algorithms.fair_cycles import Fairness
from symgraph.checking.adjacency_solvers import core_by
from symgraph.checking.evidence import RefutedTraceError, bit_path, replayed_witness
from symgraph.checking.exploration import Exploration
from symgraph.checking.faults import refuse_faults
from symgraph.checking.listed import covered, listed_graph
from symgraph.checking.monitor import Monitor
from symgraph.checking.options import Settings
from symgraph.checking.spaces import build_bdd_space, fairness_in, on_backend
from symgraph.evidence.explicit_replay import replay_path
from symgraph.evidence.witness import Goal, Objective, Valuation, Witness
from symgraph.graph.protocols import S
from symgraph.graph.views import subgraph
from symgraph.model.explicit import VERTEX, AnyModel, ExplicitModel, positions_in
from symgraph.model.model import Model
from symgraph.reductions.definitions import without_defined
from symgraph.reductions.ltl_tableau import Observers


@dataclass(frozen=True)
class Request:
    """The arguments of `solve`. Without an `objective`, it is about the file's own."""

    objective: Objective | None
    goal: Goal | None
    algorithm: str
    all_states: bool
    synthesize: bool
    count: bool


def aim_for(
    goal: Goal, satisfying: Callable[[int], S], vertices: S, fairness: Fairness[S]
) -> Aim[S]:
    def inside(condition: int) -> S:
        return satisfying(condition) & vertices

    reach = inside(goal.reach)
    return Aim(
        None if goal.infinite and reach == vertices else reach,
        inside(goal.safe),
        inside(goal.cobuchi),
        fairness.also(
            [*map(inside, goal.buchi)], [(inside(p), inside(q)) for p, q in goal.streett]
        ),
        goal.infinite,
    )


def publish_winners(model: AnyModel, winning: Any, initial: Any, monitor: Monitor) -> None:
    monitor.publish("initial_wins", bool(winning & initial))
    monitor.publish("winning_states", winning.count())
    if isinstance(model, ExplicitModel):
        monitor.publish("winning_vertices", tuple(sorted(winning, key=model.position.__getitem__)))


def publish_path(
    model: ExplicitModel, witness: Witness, goal: Goal | None, monitor: Monitor
) -> None:
    if not (check := replay_path(model, witness, goal)):
        raise RefutedTraceError(check.reason)
    monitor.publish("witness", witness)


def solve_model(model: Model, request: Request, settings: Settings, monitor: Monitor) -> None:
    """Publishes `initial_wins`, `winning_states` and `witness`."""
    assert request.goal
    model = replace(model, circuit=model.circuit.copy())
    refuse_faults(model, settings.backend)
    reduced, translate = without_defined(replace(model, properties=()))
    observers = Observers(reduced)
    observer = observers.fairness()
    symbolic = build_bdd_space(reduced, settings, monitor, observers.variables)
    if observer.variables:
        symbolic = symbolic.product(observer)
    space = on_backend(symbolic, settings, monitor, request.all_states)
    exploration = Exploration(space, settings.algorithm, monitor)
    if request.all_states:
        graph = space.restricted(space.all_states())
    else:
        graph = exploration.graph
        exploration.warn_of_deadlocks()

    monitor.enter("solving")
    conditions = (observer.justice, observer.compassion) if request.goal.infinite else ([], [])
    fairness, marks = fairness_in(space, *conditions)
    aim = aim_for(request.goal, lambda p: space.satisfying(translate(p)), graph.vertices, fairness)
    winning, path_from = winning_paths(graph, aim, partial(core_by, request.algorithm, space.graph))
    sources = space.initial & winning
    monitor.publish("initial_wins", bool(sources))
    monitor.publish("winning_states", space.count(winning))
    if sources:
        monitor.enter("building a trace")
        path = bit_path(space, path_from(sources), marks)
        monitor.publish("witness", replayed_witness(model, reduced, path, request.goal, monitor))


def solve_graph(
    model: ExplicitModel, request: Request, settings: Settings, monitor: Monitor
) -> None:
    """Publishes the winners and a `witness`."""
    assert request.goal
    whole = listed_graph(model.vertices, model.successors, settings.backend, monitor)
    graph, initial = (
        subgraph(whole, covered(model, whole, request.all_states)),
        whole.at(model.initial),
    )
    monitor.enter("solving")
    aim = aim_for(
        request.goal, lambda mask: whole.at(positions_in(mask)), graph.vertices, Fairness()
    )
    winning, path_from = winning_paths(graph, aim, partial(core_by, request.algorithm, whole))
    publish_winners(model, winning, initial, monitor)
    if winning & initial:
        path = path_from(winning & initial)
        states = tuple({VERTEX: name} for vertex in path.vertices for name in vertex)
        inputs = (Valuation(),) * (len(states) - (path.loop_start is None))
        publish_path(model, Witness(states, inputs, path.loop_start), request.goal, monitor)
