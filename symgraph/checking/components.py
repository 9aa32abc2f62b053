"""The tasks behind `scc` and `attractors`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from symgraph.algorithms.attractors import bottom_batches
from symgraph.algorithms.reachability import forward, saturate
from symgraph.algorithms.scc import Batch, algorithm_named
from symgraph.bdd.flips import FlipGraph
from symgraph.bdd.network import NetworkSpace
from symgraph.checking.answers import Component
from symgraph.checking.descriptions import described, described_members, described_vertices
from symgraph.checking.exploration import warn_of_no_initial_state
from symgraph.checking.faults import refuse_faults
from symgraph.checking.listed import covered, listed_graph
from symgraph.checking.monitor import Monitor
from symgraph.checking.network_attractors import Product
from symgraph.checking.network_searches import SEARCHES, by_basins
from symgraph.checking.options import Settings
from symgraph.checking.spaces import (
    Space,
    build_bdd_space,
    new_encoding,
    on_backend,
    variable_order,
)
from symgraph.explicit.adjacency import tarjan
from symgraph.graph.protocols import Graph
from symgraph.graph.views import subgraph
from symgraph.model.explicit import AnyModel, ExplicitModel
from symgraph.model.model import Model
from symgraph.model.partition import Move

TALLY = "tally"
TARJAN = "tarjan"


class Question(NamedTuple):
    """`algorithm` is that of `scc`, or None for attractors, which a network finds by `search`."""

    algorithm: str | None
    listed: int
    all_states: bool
    search: str = "candidates"


class Tally(NamedTuple):
    """The components found so far. Those of one state count in `singles` alone."""

    larger: int = 0
    larger_states: int = 0
    singles: int = 0
    examples: tuple[Component, ...] = ()

    def adding(self, count: int, states: int, examples: Iterable[Component] = ()) -> Tally:
        more = (*self.examples, *examples)
        return Tally(self.larger + count, self.larger_states + states, self.singles, more)


def count_components(
    model: AnyModel, question: Question, settings: Settings, monitor: Monitor
) -> None:
    """Publishes a growing `Tally`, which is final once all components are in it."""
    describe: Callable[[Any], Component]
    if isinstance(model, ExplicitModel):
        loopless = [[t for t in targets if t != s] for s, targets in enumerate(model.successors)]
        listed = listed_graph(model.vertices, loopless, settings.backend, monitor)
        space, graph = None, subgraph(listed, covered(model, listed, question.all_states))
        if question.algorithm == TARJAN or (
            not question.algorithm and settings.backend == "explicit"
        ):
            found = tarjan(loopless, listed.positions(graph.vertices), monitor.work)
            monitor.publish(TALLY, _tally_of_lists(model, found, question))
            return
        describe = partial(described_members, model)
    else:
        model = replace(model, circuit=model.circuit.copy(), properties=())
        refuse_faults(model, settings.backend)
        space, graph = _graph_without_loops(model, question, settings, monitor)
        describe = partial(described, space)
        if not graph.vertices:
            warn_of_no_initial_state(monitor)
    monitor.enter("searching for components")
    batches: Iterator[Batch[Any]]
    if question.algorithm:
        batches = algorithm_named(question.algorithm)(graph)
    elif isinstance(space, NetworkSpace) and question.search in SEARCHES:
        product = Product(space, graph.vertices, SEARCHES[question.search], monitor)
        monitor.enter("counting the attractors")
        states, count, fixed = (own.count() for own in product.census)
        examples = tuple(map(describe, product.examples(question.listed)))
        monitor.publish(TALLY, Tally(count - fixed, states - fixed, fixed, examples))
        return
    elif isinstance(graph, FlipGraph):
        batches = by_basins(graph.settled())
    else:
        batches = bottom_batches(graph)
    tally = Tally()
    for batch in batches:
        count = batch.pivots.count()
        if batch.are_single:
            tally = tally._replace(singles=tally.singles + count)
        else:
            tally = tally.adding(count, batch.vertices.count())
        if not (question.algorithm and batch.are_single):
            shown = islice(batch.each(graph), question.listed - len(tally.examples))
            tally = tally.adding(0, 0, map(describe, shown))
        monitor.publish((TALLY, question.search), tally, final=False)
    monitor.publish(TALLY, tally)


def _tally_of_lists(model: ExplicitModel, sccs: Iterable[list[int]], question: Question) -> Tally:
    """The largest are the examples."""

    def is_bottom(members: set[int]) -> bool:
        return all(members.issuperset(model.successors[vertex]) for vertex in members)

    found = sorted(
        (c for c in sccs if question.algorithm or is_bottom({*c})), key=len, reverse=True
    )
    larger = [component for component in found if len(component) > 1]
    shown = (larger if question.algorithm else found)[: question.listed]
    examples = tuple(described_vertices(model, component) for component in shown)
    return Tally(len(larger), sum(map(len, larger)), len(found) - len(larger), examples)


def _graph_without_loops(
    model: Model, question: Question, settings: Settings, monitor: Monitor
) -> tuple[Space[Any] | NetworkSpace, Graph[Any]]:
    """Loops change no component, and would keep single states from being trimmed in bulk."""
    all_states = question.all_states
    if model.is_asynchronous_network and settings.backend != "explicit" and not settings.monolithic:
        monitor.enter("encoding")
        guards = Move(
            [process.guard for process in model.processes if process.updates], frozenset(), {}
        )
        bits = [
            b for b in variable_order(model, [guards], settings) if model.owners[b].role != "input"
        ]
        encoding = new_encoding(model, bits, settings, monitor, with_next=False)
        if question.algorithm:
            encoding.manager.sift_eagerly()
        network = NetworkSpace(model, encoding, monitor)
        monitor.show(network.part_sizes)
        sources = network.all_states() if all_states else network.initial
        return network, network.graph.restricted(saturate(network.graph, sources))
    space = on_backend(build_bdd_space(model, settings, monitor), settings, monitor, all_states)
    monitor.enter("finding the reachable states")
    return space, space.without_loops(
        space.all_states() if all_states else forward(space.graph, space.initial)
    )
