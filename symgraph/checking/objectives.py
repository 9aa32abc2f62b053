"""The task behind `solve`."""

from __future__ import annotations

from dataclasses import replace

from symgraph.algorithms.fair_cycles import fair_core
from symgraph.algorithms.paths import Path, fair_lasso, shortest_path
from symgraph.algorithms.reachability import backward
from symgraph.checking.evidence import bit_path, replayed_witness
from symgraph.checking.exploration import Exploration
from symgraph.checking.faults import refuse_faults
from symgraph.checking.monitor import Monitor
from symgraph.checking.options import Settings
from symgraph.checking.spaces import build_bdd_space, fairness_in, on_backend
from symgraph.graph.views import subgraph
from symgraph.model.circuit import TRUE
from symgraph.model.model import Model
from symgraph.model.reductions import without_defined
from symgraph.model.replay import Goal
from symgraph.model.tableau import Observers


def solve_objective(
    model: Model, goal: Goal, all_states: bool, settings: Settings, monitor: Monitor
) -> None:
    """Publishes `initial_wins`, `winning_states` and `witness`."""
    model = replace(model, circuit=model.circuit.copy())
    refuse_faults(model, settings.backend)
    reduced, translate = without_defined(replace(model, properties=()))
    observers = Observers(reduced)
    observer = observers.fairness()
    symbolic = build_bdd_space(reduced, settings, monitor, observers.variables)
    if observer.variables:
        symbolic = symbolic.product(observer)
    space = on_backend(symbolic, settings, monitor, all_states)
    exploration = Exploration(space, settings.algorithm, monitor)
    if all_states:
        graph = space.restricted(space.all_states())
    else:
        graph = exploration.graph
        exploration.warn_of_deadlocks()

    monitor.enter("solving")
    targets = space.satisfying(translate(goal.reach)) & graph.vertices
    if goal.infinite:
        fairness, marks = fairness_in(
            space,
            [*map(translate, goal.buchi), *observer.justice],
            [*((translate(p), translate(q)) for p, q in goal.streett), *observer.compassion],
        )
        graph = subgraph(graph, space.satisfying(translate(goal.safe)))
        settled = subgraph(graph, space.satisfying(translate(goal.cobuchi)))
        core = fair_core(settled, fairness, settings.algorithm)
        targets &= backward(graph, core)
    winning = targets if goal.reach == TRUE else backward(graph, targets)
    sources = space.initial & winning
    monitor.publish("initial_wins", bool(sources))
    monitor.publish("winning_states", space.count(winning))
    if not sources:
        return

    monitor.enter("building a trace")
    vertices = shortest_path(graph, sources, targets)
    if goal.infinite:
        start = vertices.pop() if goal.reach != TRUE else sources
        lasso = fair_lasso(graph, start, core, fairness).after(
            vertices if goal.reach != TRUE else []
        )
        path = bit_path(space, lasso, marks)
    else:
        path = bit_path(space, Path(vertices), ())
    monitor.publish("witness", replayed_witness(model, reduced, path, goal, monitor))
