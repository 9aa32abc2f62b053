"""Defines `info`, which measures a model, its state space and its BDDs.

The measuring runs as a task, which publishes each figure as soon as it is known.
So a run that a limit stops still has the figures that came before.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Unpack

from symgraph.algorithms.fair_cycles import Fairness
from symgraph.algorithms.reachability import layers
from symgraph.bdd.graph import BddGraph
from symgraph.bdd.relations.numbered_graph import NumberedGraph
from symgraph.bdd.sets import BddSet
from symgraph.bdd.space import BddSpace
from symgraph.driver.analysis import Analysis, run_analysis
from symgraph.driver.arguments import require_model
from symgraph.driver.options import Options
from symgraph.driver.state_formulas import formula_on_vertices, with_formula
from symgraph.driver.two_ways import portfolio_of, races_two_ways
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

# The fields of a `Summary` that are known so far. They travel together, so that in a race all the
# sizes are from one search.
_FIGURES = Key[dict[str, Any]]("figures")
_NO_DEPTH = "the depth was not measured, as that may take long; name a --backend to wait for it"
# In a race, the depth is given up once it has cost so many BDD nodes. On the benchmarks those
# take about a second.
_NODES_FOR_THE_DEPTH = 1_000_000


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
    in_two_ways = races_two_ways(model, options)
    if isinstance(model, ExplicitModel):
        condition = None if count is None else formula_on_vertices(model, text_of(count), "count")
        task = Task(_summarise_explicit, model, condition)
        state_bits, input_bits = max(len(model.vertices) - 1, 0).bit_length(), 0
    else:
        model = replace(model, properties=())
        if count is not None:
            model = with_formula(model, text_of(count), "count")
        task = Task(_summarise, model, in_two_ways)
        state_bits = sum(len(variable.bits) for variable in model.state_variables)
        input_bits = sum(len(variable.bits) for variable in model.inputs)
    outcome, common = run_analysis(model, portfolio_of(task, in_two_ways), options, in_two_ways)
    figures = outcome.findings.get(_FIGURES) or {}
    if "depth" in figures and figures["depth"] is None:
        common["warnings"] += (_NO_DEPTH,)
    return Summary(state_bits=state_bits, input_bits=input_bits, **figures, **common)


class _Figures:
    """Publishes the fields of a `Summary` as they become known."""

    def __init__(self, monitor: Monitor) -> None:
        self._monitor, self._known = monitor, dict[str, Any]()

    def add(self, **figures: int | None) -> None:
        self._known = self._known | figures
        self._monitor.publish(_FIGURES, self._known, final=False)

    def add_sizes(self, graph: BddGraph, initial: BddSet) -> None:
        sizes = [nodes for _, nodes in graph.part_sizes()]
        self.add(relation_parts=len(sizes), relation_nodes=sum(sizes), initial_nodes=initial.nodes)

    def finish(self) -> None:
        self._monitor.publish(_FIGURES, self._known)


def _summarise(model: Model, is_racing: bool, settings: Settings, monitor: Monitor) -> None:
    """Publishes the fields of a `Summary`, the cheapest first, in case a limit stops the task."""
    reduced, _ = inline_definitions(model)
    symbolic, figures = build_bdd_space(reduced, settings, monitor), _Figures(monitor)
    figures.add_sizes(symbolic.graph, symbolic.initial)
    space = on_backend(symbolic, settings, monitor)
    exploration = Exploration(space, settings.algorithm, monitor)
    # The relation is a union of parts. With one part, the search for the reachable states is
    # breadth-first, and gives the depth on the way.
    is_breadth_first = len(parts_of(space.graph)) == 1
    if is_breadth_first:
        figures.add(depth=exploration.depth())
    figures.add(reachable_states=exploration.reachable.count())
    # On the explicit back end the reachable states are no BDD, and have no nodes to count.
    if space is symbolic:
        figures.add(reachable_nodes=exploration.reachable.nodes)
    figures.add(deadlock_states=exploration.stuck.count())
    for counted in reduced.properties:
        fairness, _ = exploration.justice
        graph, [formula] = exploration.graph, counted.formulas
        satisfying = satisfying_states(
            graph, fairness, settings.algorithm, formula, space.satisfying
        )
        figures.add(satisfying_states=satisfying.count())
    if not is_breadth_first:
        # With several parts, the search applied one part after another (chaining), which finds the
        # states but not their distances. So the depth takes a search of its own.
        monitor.enter_phase("measuring the depth")
        figures.add(depth=_depth_if_cheap(symbolic) if is_racing else exploration.depth())
    figures.finish()


def _depth_if_cheap(space: BddSpace) -> int | None:
    manager, rings = space.initial.universe.manager, 0
    most_nodes = manager.measured_nodes + _NODES_FOR_THE_DEPTH
    for _ in layers(space.graph, space.initial):
        rings += 1
        if manager.measured_nodes > most_nodes:
            return None
    return max(rings - 1, 0)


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
    reachable, figures = union(graph, rings), _Figures(monitor)
    figures.add(reachable_states=reachable.count(), depth=max(len(rings) - 1, 0))
    # All successors of a reachable vertex are reachable, so a vertex without one there has none.
    figures.add(deadlock_states=(reachable - graph.pre(reachable)).count())
    if counted:
        formula, masks = counted
        satisfying = satisfying_states(
            subgraph(graph, reachable),
            Fairness(),
            settings.algorithm,
            formula,
            lambda literal: graph.at(positions_in(masks[literal])),
        )
        figures.add(satisfying_states=satisfying.count())
    # Only a graph that is held as BDDs has sizes to report.
    if isinstance(graph, NumberedGraph):
        figures.add_sizes(graph, graph.at(model.initial))
        figures.add(reachable_nodes=reachable.nodes)
    figures.finish()
