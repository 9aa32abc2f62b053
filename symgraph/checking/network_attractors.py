"""The attractors of an asynchronous network, one part of its influence graph after another.

An attractor projects onto an attractor of the variables upstream of any point, so each part is
searched only over the attractors of those before it.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from operator import or_

from symgraph.algorithms.attractors import bottom_batches, separated
from symgraph.algorithms.reachability import saturate
from symgraph.algorithms.scc import Batch
from symgraph.bdd.network import FlipGraph, NetworkSpace
from symgraph.bdd.sets import BddSet
from symgraph.checking.monitor import Monitor
from symgraph.checking.transition_guided import reduced_by_transitions
from symgraph.graph.protocols import nothing
from symgraph.graph.views import reverse


def attractors_by_parts(
    space: NetworkSpace, closed: BddSet, monitor: Monitor
) -> Iterator[Batch[BddSet]]:
    """The attractors within a set that no edge leaves."""
    parts = _parts_in_order(space.regulators)
    later = [name for part in parts for name in part]
    # `graph` is the attractors of the variables so far, with any values for the later ones.
    graph = space.graph.restricted(space.projected(closed, later), [])
    for part in parts:
        later = later[len(part) :]
        monitor.enter(f"searching a part of {len(part)} variable(s), {len(later)} to go")
        if len(part) == 1 and not space.reads_itself(part[0]):
            states = _with_follower(space, graph, part[0]) & space.projected(closed, later)
        else:
            states = _with_part(space, graph, part, space.projected(closed, later))
        graph = space.graph.restricted(states, [*graph.flips, *part])
    monitor.enter("counting the attractors")
    return separated(graph)


def attractors_at_once(
    space: NetworkSpace, closed: BddSet, monitor: Monitor
) -> Iterator[Batch[BddSet]]:
    """The same in one search, which knows the fixed points early."""
    graph = _settled(space, space.graph.restricted(closed), list(space.bits))
    return bottom_batches(graph, graph.wander)


def attractors_after_reduction(
    space: NetworkSpace, closed: BddSet, monitor: Monitor
) -> Iterator[Batch[BddSet]]:
    """One search on what transition-guided reduction leaves, for when basins are too dear."""
    graph = reduced_by_transitions(
        _settled(space, space.graph.restricted(closed), list(space.bits))
    )
    return bottom_batches(graph, graph.wander)


NETWORK_SEARCHES = {
    "by-parts": attractors_by_parts,
    "at-once": attractors_at_once,
    "transition-guided": attractors_after_reduction,
}


def _with_follower(space: NetworkSpace, upstream: FlipGraph, name: str) -> BddSet:
    """In an attractor, a variable that does not read itself takes all its rule's values."""
    on, rule, backward = space.satisfying(space.bits[name]), space.rule(name), reverse(upstream)
    may_rise = saturate(backward, upstream.vertices & rule)
    return (may_rise & on) | (saturate(backward, upstream.vertices - rule) - on)


def _with_part(
    space: NetworkSpace, upstream: FlipGraph, part: Sequence[str], within: BddSet
) -> BddSet:
    graph = space.graph.restricted(upstream.vertices & within, [*upstream.flips, *part])
    graph = _settled(space, graph, part)
    batches = bottom_batches(graph, graph.wander)
    return reduce(or_, (batch.vertices for batch in batches), nothing(graph))


def _settled(space: NetworkSpace, graph: FlipGraph, names: Sequence[str]) -> FlipGraph:
    """Where a rule is constant throughout a colour, keeps only the states that have its value."""
    while True:
        states, colouring = graph.vertices, graph.colouring(graph.vertices)
        for name in names:
            on, rule = space.satisfying(space.bits[name]), space.rule(name)
            may_rise, may_fall = colouring.widened(states & rule), colouring.widened(states - rule)
            states &= (may_rise & on) | (may_fall - on)
        if states == graph.vertices:
            return graph
        graph = graph.restricted(states)


def _parts_in_order(regulators: Mapping[str, Sequence[str]]) -> list[list[str]]:
    """The components of the influence graph, each after those that regulate it (Tarjan 1972)."""
    parts: list[list[str]] = []
    low: dict[str, int] = {}
    open_names: list[str] = []
    for root in regulators:
        calls = [] if root in low else [(root, 0, iter(regulators[root]))]
        while calls:
            name, number, unread = calls[-1]
            if name not in low:
                low[name] = number
                open_names.append(name)
            if (other := next((n for n in unread if n not in low), None)) is not None:
                calls.append((other, len(open_names), iter(regulators[other])))
                continue
            calls.pop()
            low[name] = min([number, *(low[other] for other in regulators[name])])
            if low[name] == number:
                parts.append(open_names[number:])
                low.update(dict.fromkeys(open_names[number:], len(regulators)))
                del open_names[number:]
    return parts
