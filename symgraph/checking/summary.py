"""The task behind `info`."""

from __future__ import annotations

from dataclasses import replace

from symgraph.algorithms.reachability import layers
from symgraph.bdd.graph import BddGraph
from symgraph.bdd.numbered import NumberedGraph
from symgraph.bdd.sets import BddSet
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
    _publish_sizes(symbolic.graph, symbolic.initial, monitor)
    space = on_backend(symbolic, settings, monitor)
    exploration = Exploration(space, settings.algorithm, monitor)
    breadth_first = len(parts_of(space.graph)) == 1
    if breadth_first:
        monitor.publish("depth", exploration.depth())
    monitor.publish("reachable_states", exploration.reachable.count())
    if space is symbolic:
        monitor.publish("reachable_nodes", exploration.reachable.nodes)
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
        _publish_sizes(graph, graph.at(model.initial), monitor)
        monitor.publish("reachable_nodes", reachable.nodes)


def _publish_sizes(graph: BddGraph, initial: BddSet, monitor: Monitor) -> None:
    sizes = [nodes for _, nodes in graph.part_sizes()]
    monitor.publish("relation_parts", len(sizes))
    monitor.publish("relation_nodes", sum(sizes))
    monitor.publish("initial_nodes", initial.nodes)
