"""Defines `info`, which measures a model, its state space and its BDDs.

The measuring runs as a task, which publishes each figure under a key as soon as the figure is
known. So a run that a limit stops still has the figures that came before.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Unpack

from symgraph.algorithms.fair_cycles import Fairness
from symgraph.algorithms.reachability import layers
from symgraph.bdd.graph import BddGraph
from symgraph.bdd.relations.numbered_graph import NumberedGraph
from symgraph.bdd.sets import BddSet
from symgraph.driver.analysis import Analysis, run_analysis
from symgraph.driver.arguments import require_model
from symgraph.driver.options import Options
from symgraph.driver.state_formulas import formula_on_vertices, with_formula
from symgraph.engines.bdd.ctl_labelling import satisfying_states
from symgraph.expressions.text import Text, text_of
from symgraph.graph.capabilities import parts_of
from symgraph.graph.protocols import union
from symgraph.graph.views import subgraph
from symgraph.model.explicit import ExplicitModel, positions_in
from symgraph.model.formulas import Formula
from symgraph.model.model import BaseModel, Model
from symgraph.reductions.definition_inlining import inline_definitions
from symgraph.runtime.findings import Key
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.adjacency import adjacency_graph
from symgraph.spaces.exploration import Exploration
from symgraph.spaces.settings import Settings
from symgraph.spaces.state_space import build_bdd_space, on_backend
from symgraph.tasks import Task

_REACHABLE_STATES = Key[int]("reachable states")
_DEPTH = Key[int]("depth")
_DEADLOCK_STATES = Key[int]("deadlock states")
_SATISFYING_STATES = Key[int]("satisfying states")
_RELATION_PARTS = Key[int]("relation parts")
_RELATION_NODES = Key[int]("relation nodes")
_INITIAL_NODES = Key[int]("initial nodes")
_REACHABLE_NODES = Key[int]("reachable nodes")


@dataclass(frozen=True, kw_only=True)
class Summary(Analysis):
    """The answer of `info`. What a limit left undecided is None.

    Args:
        state_bits, input_bits: The bits that encode a state, and the inputs of a step.
        reachable_states: The number of reachable states.
        depth: The most steps that it takes to reach a state.
        deadlock_states: The number of reachable states without a successor. In a PRISM model it is
            of those without an enabled command, which loop.
        relation_parts, relation_nodes: The BDDs of the transition relation, and their nodes.
        initial_nodes, reachable_nodes: The BDD nodes of the initial and the reachable states.
        satisfying_states: The number of reachable states that meet `count`, if that was given.

    Example:
        >>> import symgraph
        >>> summary = info(symgraph.loads("MODULE main VAR n : 0..3;"))
        >>> summary.state_bits, summary.deadlock_states
        (2, 0)
    """

    state_bits: int
    input_bits: int
    reachable_states: int | None = None
    depth: int | None = None
    deadlock_states: int | None = None
    relation_parts: int | None = None
    relation_nodes: int | None = None
    initial_nodes: int | None = None
    reachable_nodes: int | None = None
    satisfying_states: int | None = None


def info(model: BaseModel, *, count: Text | None = None, **options: Unpack[Options]) -> Summary:
    """Counts the reachable states and the deadlocks, and measures the depth and the BDDs.

    Args:
        model: Any model.
        count: An expression or a CTL formula, whose reachable states are to be counted too.
        **options: The limits and settings of `Options`.

    Returns:
        A `Summary`.

    Example:
        >>> import symgraph
        >>> model = symgraph.loads("MODULE main VAR n : 0..2; INIT n = 0 TRANS next(n) = n + 1")
        >>> summary = info(model)
        >>> summary.reachable_states, summary.depth, summary.deadlock_states
        (3, 2, 1)
        >>> info(model, count="n > 0").satisfying_states
        2

    Cost:
        O(D) symbolic steps for depth D, if the relation has one part.
    """
    model = require_model(model)
    if isinstance(model, ExplicitModel):
        condition = None if count is None else formula_on_vertices(model, text_of(count), "count")
        task = Task(_summarise_explicit, model, condition)
        state_bits, input_bits = max(len(model.vertices) - 1, 0).bit_length(), 0
    else:
        model = replace(model, properties=())
        if count is not None:
            model = with_formula(model, text_of(count), "count")
        task = Task(_summarise, model)
        state_bits = sum(len(variable.bits) for variable in model.state_variables)
        input_bits = sum(len(variable.bits) for variable in model.inputs)
    outcome, common = run_analysis(model, task.as_portfolio, options)
    findings = outcome.findings
    return Summary(
        state_bits=state_bits,
        input_bits=input_bits,
        reachable_states=findings.get(_REACHABLE_STATES),
        depth=findings.get(_DEPTH),
        deadlock_states=findings.get(_DEADLOCK_STATES),
        relation_parts=findings.get(_RELATION_PARTS),
        relation_nodes=findings.get(_RELATION_NODES),
        initial_nodes=findings.get(_INITIAL_NODES),
        reachable_nodes=findings.get(_REACHABLE_NODES),
        satisfying_states=findings.get(_SATISFYING_STATES),
        **common,
    )


def _summarise(model: Model, settings: Settings, monitor: Monitor) -> None:
    """Publishes the fields of a `Summary`, the cheapest first, in case a limit stops the task."""
    reduced, _ = inline_definitions(model)
    symbolic = build_bdd_space(reduced, settings, monitor)
    _publish_sizes(symbolic.graph, symbolic.initial, monitor)
    space = on_backend(symbolic, settings, monitor)
    exploration = Exploration(space, settings.algorithm, monitor)
    # The relation is a union of parts. With one part, the search for the reachable states is
    # breadth-first, and gives the depth on the way.
    is_breadth_first = len(parts_of(space.graph)) == 1
    if is_breadth_first:
        monitor.publish(_DEPTH, exploration.depth())
    monitor.publish(_REACHABLE_STATES, exploration.reachable.count())
    # On the explicit back end the reachable states are no BDD, and have no nodes to count.
    if space is symbolic:
        monitor.publish(_REACHABLE_NODES, exploration.reachable.nodes)
    monitor.publish(_DEADLOCK_STATES, exploration.stuck.count())
    for counted in reduced.properties:
        fairness, _ = exploration.justice
        graph, [formula] = exploration.graph, counted.formulas
        satisfying = satisfying_states(
            graph, fairness, settings.algorithm, formula, space.satisfying
        )
        monitor.publish(_SATISFYING_STATES, satisfying.count())
    if not is_breadth_first:
        # With several parts, the search applied one part after another (chaining), which finds the
        # states but not their distances. So the depth takes a search of its own.
        monitor.enter_phase("measuring the depth")
        monitor.publish(_DEPTH, exploration.depth())


def _summarise_explicit(
    model: ExplicitModel,
    counted: tuple[Formula, dict[int, int]] | None,
    settings: Settings,
    monitor: Monitor,
) -> None:
    """Publishes the fields of a `Summary` for an explicit model, by one breadth-first search."""
    graph = adjacency_graph(model.vertices, model.successors, settings.backend, monitor)
    # Ring k has the vertices at distance k from the initial ones.
    rings = list(layers(graph, graph.at(model.initial)))
    reachable = union(graph, rings)
    monitor.publish(_REACHABLE_STATES, reachable.count())
    monitor.publish(_DEPTH, max(len(rings) - 1, 0))
    # All successors of a reachable vertex are reachable, so a vertex without one there has none.
    monitor.publish(_DEADLOCK_STATES, (reachable - graph.pre(reachable)).count())
    if counted:
        formula, masks = counted
        satisfying = satisfying_states(
            subgraph(graph, reachable),
            Fairness(),
            settings.algorithm,
            formula,
            lambda literal: graph.at(positions_in(masks[literal])),
        )
        monitor.publish(_SATISFYING_STATES, satisfying.count())
    # Only a graph that is held as BDDs has sizes to report.
    if isinstance(graph, NumberedGraph):
        _publish_sizes(graph, graph.at(model.initial), monitor)
        monitor.publish(_REACHABLE_NODES, reachable.nodes)


def _publish_sizes(graph: BddGraph, initial: BddSet, monitor: Monitor) -> None:
    """Publishes the BDD sizes of the relation and of the initial states."""
    sizes = [nodes for _, nodes in graph.part_sizes()]
    monitor.publish(_RELATION_PARTS, len(sizes))
    monitor.publish(_RELATION_NODES, sum(sizes))
    monitor.publish(_INITIAL_NODES, initial.nodes)
