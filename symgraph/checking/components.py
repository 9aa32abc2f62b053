"""The tasks behind `scc` and `attractors`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

from symgraph.algorithms.attractors import bottom_batches
from symgraph.algorithms.reachability import forward, saturate
from symgraph.algorithms.scc import Batch, algorithm_named
from symgraph.bdd.network import NetworkSpace
from symgraph.checking.exploration import warn_of_no_initial_state
from symgraph.checking.faults import refuse_faults
from symgraph.checking.monitor import Monitor
from symgraph.checking.network_attractors import NETWORK_SEARCHES
from symgraph.checking.options import Settings
from symgraph.checking.results import Component
from symgraph.checking.spaces import (
    Space,
    build_bdd_space,
    new_encoding,
    on_backend,
    variable_order,
)
from symgraph.graph.protocols import Graph
from symgraph.model.model import Model
from symgraph.model.moves import Move
from symgraph.model.variables import Constant

TALLY = "tally"


class Question(NamedTuple):
    """`algorithm` is that of `scc`, or None for attractors, which a network finds by `search`."""

    algorithm: str | None
    listed: int
    all_states: bool
    search: str = "by-parts"


class Tally(NamedTuple):
    """The components found so far. Those of one state count in `singles` alone."""

    larger: int = 0
    larger_states: int = 0
    singles: int = 0
    examples: tuple[Component, ...] = ()


def count_components(
    model: Model, question: Question, settings: Settings, monitor: Monitor
) -> None:
    """Publishes a growing `Tally`, which is final once all components are in it."""
    model = replace(model, circuit=model.circuit.copy(), properties=())
    refuse_faults(model, settings.backend)
    space, graph = _graph_without_loops(model, question.all_states, settings, monitor)
    if not graph.vertices:
        warn_of_no_initial_state(monitor)
    monitor.enter("searching for components")
    batches: Iterator[Batch[Any]]
    if question.algorithm:
        batches = algorithm_named(question.algorithm)(graph)
    elif isinstance(space, NetworkSpace):
        batches = NETWORK_SEARCHES[question.search](space, graph.vertices, monitor)
    else:
        batches = bottom_batches(graph)
    tally = Tally()
    for batch in batches:
        count = batch.pivots.count()
        if batch.are_single:
            tally = tally._replace(singles=tally.singles + count)
        else:
            states = tally.larger_states + batch.vertices.count()
            tally = tally._replace(larger=tally.larger + count, larger_states=states)
        if not (question.algorithm and batch.are_single):
            shown = islice(batch.each(graph), question.listed - len(tally.examples))
            tally = tally._replace(
                examples=(*tally.examples, *(_described(space, c) for c in shown))
            )
        monitor.publish((TALLY, question.search), tally, final=False)
    monitor.publish(TALLY, tally)


def _graph_without_loops(
    model: Model, all_states: bool, settings: Settings, monitor: Monitor
) -> tuple[Space[Any] | NetworkSpace, Graph[Any]]:
    """Loops change no component, and would keep single states from being trimmed in bulk."""
    if model.is_asynchronous_network and settings.backend != "explicit" and not settings.monolithic:
        guards = Move(
            [process.guard for process in model.processes if process.updates], frozenset(), {}
        )
        bits = [
            b for b in variable_order(model, [guards], settings) if model.owners[b].role != "input"
        ]
        encoding = new_encoding(model, bits, settings, monitor, with_next=False)
        encoding.manager.sift_eagerly()
        network = NetworkSpace(model, encoding, monitor.step)
        sources = network.all_states() if all_states else network.initial
        return network, network.graph.restricted(saturate(network.graph, sources))
    space = on_backend(build_bdd_space(model, settings, monitor), settings, monitor, all_states)
    monitor.enter("finding the reachable states")
    return space, space.without_loops(
        space.all_states() if all_states else forward(space.graph, space.initial)
    )


def _described(space: Space[Any] | NetworkSpace, component: Any) -> Component:
    leaves, size = space.leaves(component), component.count()
    values: dict[str, Constant | None] = {}
    for variable in space.model.state_variables:
        others = (space.satisfying(bit ^ leaves[bit]) for bit in variable.bits if size > 1)
        varies = any(component & states for states in others)
        values[variable.name] = None if varies else variable.value_in(leaves)
    return Component(size, values)
