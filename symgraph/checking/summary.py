"""The task behind `info`."""

from __future__ import annotations

from dataclasses import replace

from symgraph.algorithms.reachability import layers
from symgraph.bdd.adapters import NumberedGraph
from symgraph.checking.exploration import Exploration
from symgraph.checking.faults import refuse_faults
from symgraph.checking.listed import listed_graph
from symgraph.checking.monitor import Monitor
from symgraph.checking.options import Settings
from symgraph.checking.spaces import build_bdd_space, on_backend
from symgraph.graph.protocols import parts_of, union
from symgraph.model.explicit import ExplicitModel
from symgraph.model.model import Model
from symgraph.reductions.definitions import without_defined


def summarise(model: Model, settings: Settings, monitor: Monitor) -> None:
    """Publishes the fields of a `Summary`, the dearest last."""
    model = replace(model, circuit=model.circuit.copy())
    refuse_faults(model, settings.backend)
    symbolic = build_bdd_space(without_defined(replace(model, properties=()))[0], settings, monitor)
    clusters = [cluster for part in symbolic.graph.relation for cluster in part.clusters]
    monitor.publish("relation_parts", len(clusters))
    monitor.publish("relation_nodes", sum(map(len, clusters)))
    monitor.publish("initial_nodes", len(symbolic.initial.node))
    space = on_backend(symbolic, settings, monitor)
    exploration = Exploration(space, settings.algorithm, monitor)
    breadth_first = len(parts_of(space.graph)) == 1
    if breadth_first:
        monitor.publish("depth", exploration.depth())
    monitor.publish("reachable_states", exploration.reachable.count())
    if space is symbolic:
        monitor.publish("reachable_nodes", len(exploration.reachable.node))
    monitor.publish("deadlock_states", exploration.deadlocks.count())
    if not breadth_first:
        # Chaining found the states without their distances.
        monitor.enter("measuring the depth")
        monitor.publish("depth", exploration.depth())


def summarise_explicit(model: ExplicitModel, settings: Settings, monitor: Monitor) -> None:
    graph = listed_graph(model.vertices, model.successors, settings.backend, monitor)
    rings = list(layers(graph, graph.at(model.initial)))
    reachable = union(graph, rings)
    monitor.publish("reachable_states", reachable.count())
    monitor.publish("depth", max(len(rings) - 1, 0))
    monitor.publish("deadlock_states", (reachable - graph.pre(reachable)).count())
    if isinstance(graph, NumberedGraph):
        monitor.publish("relation_parts", 1)
        monitor.publish("relation_nodes", len(graph.relation[0].clusters[0]))
        monitor.publish("initial_nodes", len(graph.at(model.initial).node))
        monitor.publish("reachable_nodes", len(reachable.node))
