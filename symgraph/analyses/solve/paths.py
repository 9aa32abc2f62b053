"""Defines the tasks of `solve` for when one player makes all the choices."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Generic, NamedTuple

from symgraph.algorithms.fair_cycles import FairCore, Fairness
from symgraph.algorithms.paths_and_lassos import Path
from symgraph.algorithms.reachability import backward
from symgraph.algorithms.winning_conditions import winning_paths
from symgraph.analyses.solve.adjacency import fair_core_by
from symgraph.analyses.solve.request import (
    WINNING_STATES,
    WITNESS,
    Request,
    condition_for,
    publish_formula,
    publish_listed_winners,
    publish_path,
    publish_verdict,
    whole_state,
)
from symgraph.evidence.lifting import replayed_witness
from symgraph.evidence.witness import Goal, Objective, Valuation, Witness
from symgraph.graph.protocols import Graph, S
from symgraph.graph.views import subgraph, without_shortcuts
from symgraph.model.explicit import VERTEX, ExplicitModel, positions_in
from symgraph.model.model import Model
from symgraph.reductions.definition_inlining import inline_definitions
from symgraph.reductions.ltl_tableau import Testers
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.adjacency import adjacency_graph, covered_vertices
from symgraph.spaces.exploration import Exploration
from symgraph.spaces.settings import Settings
from symgraph.spaces.state_space import build_bdd_space, fairness_in, on_backend
from symgraph.spaces.traces import bit_path


class _Evidence(NamedTuple, Generic[S]):
    """An objective that a path from an initial state meets, and a function that builds the path."""

    objective: Objective
    goal: Goal
    build: Callable[[], Path[S]]


@dataclass(frozen=True)
class _Paths(Generic[S]):
    """The fair paths of a `graph`. `satisfying` gives the vertices for a condition of a goal."""

    graph: Graph[S]
    initial: S
    fairness: Fairness[S]
    satisfying: Callable[[int], S]
    find_core: Callable[[Graph[S], Fairness[S]], FairCore[S]]

    def solve(self, request: Request, monitor: Monitor) -> tuple[S, _Evidence[S] | None]:
        """Returns the winning vertices, and a winning path or, for every path, a losing one."""
        assert request.objective and request.goal
        if not request.failures:
            return self._meeting(request.objective, request.goal)
        vertices = self.graph.vertices
        fair = vertices
        if self.fairness or not vertices <= self.graph.pre(vertices):
            fair = backward(self.graph, self.find_core(self.graph, self.fairness).vertices)
        if not self.initial <= fair:
            monitor.warn(
                "pathless start",
                "some initial state has no infinite fair path, and so wins for want of one",
            )
        winning, counterexample = vertices, None
        for objective, goal in request.failures.items():
            # Where every path can go on fairly, the way to an unsafe state is evidence enough.
            if objective.reach and fair == vertices:
                objective, goal = Objective(objective.reach), goal._replace(infinite=False)
            losing, evidence = self._meeting(objective, goal)
            winning -= losing
            counterexample = counterexample or evidence
        return winning, counterexample

    def _meeting(self, objective: Objective, goal: Goal) -> tuple[S, _Evidence[S] | None]:
        """Returns the vertices with a path that meets a goal, and one from an initial vertex."""
        fairness = self.fairness if goal.infinite else Fairness[S]()
        condition = condition_for(goal, self.satisfying, self.graph.vertices, fairness)
        meeting, path_from = winning_paths(self.graph, condition, self.find_core)
        sources = self.initial & meeting
        return meeting, _Evidence(objective, goal, partial(path_from, sources)) if sources else None


def solve_model(model: Model, request: Request, settings: Settings, monitor: Monitor) -> None:
    """Publishes the states of a model that win by some path or by every path, and one as evidence.

    An infinite path must also be fair, by the model's own fairness constraints.
    """
    assert request.goal
    reduced = replace(model, properties=())
    reduced, translate = (reduced, _same) if request.is_named else inline_definitions(reduced)
    testers = Testers(reduced)
    tester = testers.fairness()
    symbolic = build_bdd_space(reduced, settings, monitor, testers.variables)
    if tester.variables:
        symbolic = symbolic.product(tester)
    space = on_backend(symbolic, settings, monitor, request.all_states)
    exploration = Exploration(space, settings.algorithm, monitor)
    if request.all_states:
        graph = space.restricted(space.all_states())
    else:
        graph = exploration.graph
        monitor.enter_phase("looking for deadlocks")
        exploration.warn_of_deadlocks()
    if request.is_named:
        graph = without_shortcuts(graph)

    monitor.enter_phase("solving")
    is_infinite = request.goal.infinite or request.failures
    conditions = (tester.justice, tester.compassion) if is_infinite else ([], [])
    fairness, marks = fairness_in(space, *conditions)

    def satisfying(literal: int) -> Any:
        return space.satisfying(translate(literal))

    find_core = partial(fair_core_by, request.algorithm, space.graph)
    paths = _Paths(graph, space.initial, fairness, satisfying, find_core)
    winning, evidence = paths.solve(request, monitor)
    wins = publish_verdict(request, winning, space.initial, monitor, partial(whole_state, model))
    monitor.publish(WINNING_STATES, space.count(winning))
    if evidence and request.traces and (wins or request.failures):
        monitor.enter_phase("building a trace")
        objective, goal, build = evidence
        path = bit_path(space, build(), marks)._replace(shortest=not goal.infinite)
        witness = replayed_witness(model, reduced, path, goal, monitor.warn)
        monitor.publish(WITNESS, replace(witness, claim=objective))
    if request.wants_formula:
        publish_formula(model, winning, graph.vertices, satisfying, monitor)


def _same(literal: int) -> int:
    return literal


def solve_graph(
    model: ExplicitModel, request: Request, settings: Settings, monitor: Monitor
) -> None:
    """Publishes the vertices of a graph that win by some path or by every path, and one path."""
    whole = adjacency_graph(model.vertices, model.successors, settings.backend, monitor)
    graph = subgraph(whole, covered_vertices(model, whole, request.all_states))
    if request.is_named:
        graph = without_shortcuts(graph)
    initial = whole.at(model.initial)
    monitor.enter_phase("solving")
    find_core = partial(fair_core_by, request.algorithm, whole)
    paths = _Paths(graph, initial, Fairness(), lambda mask: whole.at(positions_in(mask)), find_core)
    winning, evidence = paths.solve(request, monitor)
    wins = publish_listed_winners(model, request, winning, graph.vertices, initial, monitor)
    if evidence and request.traces and (wins or request.failures):
        monitor.enter_phase("building a trace")
        objective, goal, build = evidence
        path = build()
        states = tuple({VERTEX: name} for vertex in path.vertices for name in vertex)
        steps = len(states) - 1 if path.loop_start is None else len(states)
        no_inputs = (Valuation(),) * steps
        witness = Witness(states, no_inputs, path.loop_start, objective, not goal.infinite)
        publish_path(model, witness, goal, monitor)
