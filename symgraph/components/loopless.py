"""Builds a model's graph without its self-loops.

Dropping the self-loops changes no strongly connected component. But it helps *trimming*, which
removes at once all states without a predecessor or without a successor, since each is a component
by itself. A self-loop would keep such a state from being trimmed.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from symgraph.algorithms.reachability import forward
from symgraph.explicit.tarjan_scc import tarjan
from symgraph.graph.capabilities import loopless_of
from symgraph.graph.protocols import Graph
from symgraph.graph.views import subgraph
from symgraph.model.component import Component
from symgraph.model.explicit import AnyModel, ExplicitModel
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.adjacency import adjacency_graph, covered_vertices
from symgraph.spaces.descriptions import StateSets, describe_set, describe_vertices
from symgraph.spaces.exploration import warn_of_no_initial_state
from symgraph.spaces.settings import Settings
from symgraph.spaces.state_space import build_bdd_space, on_backend


class LooplessGraph(NamedTuple):
    """A model's `graph` without self-loops, and a function to `describe` a set of its vertices.

    A model with variables also has its `space`, which translates between conditions on the
    variables and sets of vertices. An explicit model, which lists its edges, has its `sccs`
    instead. Each is a list of indices into the model's vertices, and Tarjan's algorithm runs only
    when `sccs` is iterated.
    """

    graph: Graph[Any]
    describe: Callable[[Any], Component]
    space: StateSets | None = None
    sccs: Iterable[list[int]] = ()


def loopless_graph(
    model: AnyModel, all_states: bool, settings: Settings, monitor: Monitor
) -> LooplessGraph:
    """Returns the graph without self-loops on the reachable states, or on `all_states`."""
    if isinstance(model, ExplicitModel):
        return _explicit_loopless_graph(model, all_states, settings, monitor)
    model = replace(model, properties=())
    space = on_backend(build_bdd_space(model, settings, monitor), settings, monitor, all_states)
    monitor.enter_phase("finding the reachable states")
    states = space.all_states() if all_states else forward(space.graph, space.initial)
    graph = loopless_of(space.restricted(states))
    if not graph.vertices:
        warn_of_no_initial_state(monitor)
    return LooplessGraph(graph, partial(describe_set, space), space)


def _explicit_loopless_graph(
    model: ExplicitModel, all_states: bool, settings: Settings, monitor: Monitor
) -> LooplessGraph:
    whole = adjacency_graph(model.vertices, model.successors, settings.backend, monitor)
    monitor.enter_phase("finding the reachable states")
    graph = subgraph(loopless_of(whole), covered_vertices(model, whole, all_states))

    def sccs() -> Iterator[list[int]]:
        yield from tarjan(model.successors, whole.positions(graph.vertices), monitor.work)

    return LooplessGraph(graph, partial(describe_vertices, model), sccs=sccs())
