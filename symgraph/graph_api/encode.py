"""Graphs for the algorithms: from a model, or from networkx.

An explicit model lists its edges, while any other model is a circuit over variables. A back end is
how a graph is stored: in a kernel, which is a BDD package, or as adjacency lists.
"""

from __future__ import annotations

import warnings
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from symgraph.algorithms.fair_cycles import Fairness
from symgraph.algorithms.reachability import forward
from symgraph.bdd.graph import BddGraph
from symgraph.bdd.kernels import best_kernel
from symgraph.driver.arguments import require_model
from symgraph.driver.options import require_backend, require_cluster_size
from symgraph.errors import UsageError
from symgraph.expressions.properties import ModelExtension
from symgraph.formats.graphs.networkx_graphs import model_of_networkx
from symgraph.formats.variable_order import Order, read_order, unknown_names_warning
from symgraph.graph.protocols import Graph, StateSet
from symgraph.graph.views import subgraph
from symgraph.graph_api.any_thread import stack_safe_caller
from symgraph.graph_api.metered import Meter
from symgraph.graph_api.selection import StateSelector, select_vertices
from symgraph.graph_api.state_graph import StateGraph
from symgraph.model.explicit import AnyModel, ExplicitModel
from symgraph.model.model import BaseModel, Model
from symgraph.runtime.monitor import Monitor
from symgraph.runtime.profile import Observer
from symgraph.spaces.adjacency import adjacency_graph, covered_vertices
from symgraph.spaces.faults import refuse_faults_in_any_state
from symgraph.spaces.settings import Settings
from symgraph.spaces.state_space import build_bdd_space, fairness_in, on_backend
from symgraph.stack import with_stack_enough

if TYPE_CHECKING:
    import networkx


def encode(
    model: BaseModel,
    *,
    backend: str = "auto",
    all_states: bool = False,
    order: Order | None = None,
    reorder: bool = True,
    monolithic: bool = False,
    cluster_size: int | None = None,
    observer: Observer | None = None,
) -> StateGraph[StateSet]:
    """Returns a model's state graph, to run the graph algorithms on.

    Args:
        model: A model from `load`, `loads` or a `System`.
        backend: The BDD kernel to use, or "explicit". "auto" takes the fastest kernel that is
            installed, and "explicit" for an explicit model.
        all_states: Whether the vertices are all states, and not only the reachable ones.
        order: The BDD variable order to start from, as names or a file.
        reorder: Whether the variable order may change as BDDs grow.
        monolithic: Whether to build the transition relation as one BDD.
        cluster_size: The nodes up to which the relation's conjuncts are joined. 1 joins none.
        observer: A profile callback, which is told of the work on the graph.

    Returns:
        A `StateGraph`, whose sets list each state as a dict of its variables' values.

    Raises:
        SymgraphError: An argument is not valid, or an expression of the model may have no value.

    Example:
        >>> import symgraph
        >>> graph = encode(symgraph.loads("MODULE main VAR n : 0..9; INIT n = 7 TRANS next(n) > n"))
        >>> list(graph.post(graph.states("n = 8")))
        [{'n': 9}]

    Cost:
        Building the relation, and one forward search unless `all_states` is set.
    """
    model = require_model(model)
    settings = Settings(backend, reorder=reorder, monolithic=monolithic, cluster_size=cluster_size)
    settings, notices = checked_settings(model, settings, order)
    monitor = Monitor.outside_race(observer)
    graph = state_graph_of(model, settings, all_states, monitor)
    monitor.enter_phase("in use")
    graph.warnings = tuple(notices)
    return graph


def checked_settings(
    model: AnyModel, settings: Settings, order: Order | None
) -> tuple[Settings, list[str]]:
    """Checks the settings and the model of a graph that the caller keeps, and reads the order.

    Returns the settings to use, and what an analysis would warn of.
    """
    require_backend(settings.backend)
    require_cluster_size(settings.cluster_size)
    order_warnings = []
    if isinstance(model, ExplicitModel):
        if settings.backend == "auto":
            settings = replace(settings, backend="explicit")
        if order:
            order_warnings.append("an explicit file has no variables, so the order is ignored")
    else:
        bits, unknown_names = ((), []) if order is None else read_order(order, model)
        settings = replace(settings, order=bits)
        refuse_faults_in_any_state(model, settings.backend)
        if unknown_names:
            order_warnings.append(unknown_names_warning(unknown_names))
    for text in order_warnings:
        warnings.warn(text, stacklevel=3)
    kernel_warnings = best_kernel()[1] if settings.backend == "auto" else []
    return settings, [*model.warnings, *order_warnings, *kernel_warnings]


@with_stack_enough
def state_graph_of(
    model: AnyModel, settings: Settings, all_states: bool, monitor: Monitor
) -> StateGraph[Any]:
    """Returns the graph that `encode` gives, whose work is told to the `monitor`."""
    meter = Meter.of(model, settings.backend, monitor)
    if isinstance(model, ExplicitModel):
        return _listed_graph(model, settings, all_states, meter)
    return _symbolic_graph(model, settings, all_states, meter)


def _symbolic_graph(
    model: Model, settings: Settings, all_states: bool, meter: Meter
) -> StateGraph[Any]:
    # The caller's later expressions add gates to the circuit, so the graph is built on an
    # extendable model.
    extension, monitor = ModelExtension(model), meter.monitor
    model = extension.model
    symbolic = build_bdd_space(replace(model, properties=()), settings, monitor)
    space = on_backend(symbolic, settings, monitor, all_states)
    call = stack_safe_caller(symbolic.initial)

    def fairness() -> Fairness[Any]:
        if any(model.circuit.is_about_steps(side) for pair in model.compassion for side in pair):
            raise UsageError(
                "COMPASSION on inputs is not a set of states, so the graph cannot give it as a "
                "fairness; use symgraph.solve"
            )
        conditions: Fairness[Any] = call(fairness_in, space, model.justice, model.compassion)[0]
        return conditions

    monitor.enter_phase("reachability")
    vertices = space.all_states() if all_states else forward(space.graph, space.initial)
    graph = space.restricted(vertices)
    select = partial(call, StateSelector(extension, space, graph, settings.backend))
    return StateGraph(graph, select, space.initial, fairness, meter)


def _listed_graph(
    model: ExplicitModel, settings: Settings, all_states: bool, meter: Meter
) -> StateGraph[Any]:
    """Returns the graph of a model that lists its edges, on any back end."""
    whole = adjacency_graph(
        model.vertices, model.successors, settings.backend, meter.monitor, model.is_undirected
    )
    vertices = covered_vertices(model, whole, all_states)
    graph: Graph[Any] = whole
    if vertices != whole.vertices:
        graph = (
            whole.restricted(vertices) if isinstance(whole, BddGraph) else subgraph(whole, vertices)
        )
    select = partial(select_vertices, model, whole, graph)
    return StateGraph(graph, select, whole.at(model.initial), meter=meter)


def from_networkx(graph: networkx.Graph[Any], *, backend: str = "explicit") -> StateGraph[StateSet]:
    """Returns a snapshot of a networkx graph, to run the graph algorithms on.

    Args:
        graph: Any networkx graph. An undirected edge goes both ways.
        backend: "explicit" for adjacency lists, or the BDD kernel to use.

    Returns:
        A `StateGraph`, whose sets list the nodes of `graph`.

    Raises:
        UsageError: There is no such back end.

    Example:
        >>> import networkx
        >>> graph = from_networkx(networkx.path_graph(5, networkx.DiGraph), backend="python")
        >>> sorted(graph.pre(graph.states("vertex > 2")))
        [2, 3]
    """
    require_backend(backend)
    model = model_of_networkx(graph)
    encoded = state_graph_of(model, Settings(backend), True, Monitor.outside_race())
    encoded.warnings = model.warnings
    return encoded
