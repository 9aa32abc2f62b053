"""Explores a state space on demand: its reachable states, deadlocks and fair states.

A deadlock is a state without a successor. A path is just, or here fair, if it is infinite and meets
each of the model's justice conditions infinitely often. Compassion (strong fairness) plays no part
in this module. Ring k, or onion ring k, is the set of the states at distance k from the initial
states.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property, reduce
from itertools import count, dropwhile, islice
from operator import not_, or_
from typing import Generic

from symgraph.algorithms.fair_cycles import Fairness, fair_core, fair_vertices
from symgraph.algorithms.paths_and_lassos import path_through
from symgraph.algorithms.reachability import depth_first, expansions, layers
from symgraph.graph.capabilities import parts_of
from symgraph.graph.protocols import Graph, S, empty_set
from symgraph.graph.views import subgraph
from symgraph.model.variables import smv_text
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.state_space import Space, fairness_in

# A warning shows the values of at most so many variables.
_SHOWN_VALUES = 8
# After so many nodes of reached sets, `has_fair_path` walks so many steps; both then triple. Longer
# walks close more cycles, and delay the full search. No benchmark on record has tuned the two.
_NODES_BEFORE_A_WALK = 100_000
_WALK_LENGTH = 100


def warn_of_no_initial_state(monitor: Monitor) -> None:
    """Warns that the model has no initial state."""
    monitor.warn("initial", "the model has no initial state: its initial conditions contradict")


def looping_deadlocks(space: Space[S], states: S) -> S:
    """Returns those of a program's states that have no enabled command, and so only loop."""
    assert space.model.program
    # The condition as a whole may have a far larger BDD than it has on these states.
    for conjunct in space.model.circuit.conjuncts([space.model.program.is_deadlock]):
        if states:
            states &= space.satisfying(conjunct)
    return states


def _warn_of_deadlock(space: Space[S], deadlocks: S, monitor: Monitor) -> None:
    """Warns that a deadlock is reachable, and shows one of the `deadlocks`."""
    leaves = space.leaves(deadlocks)
    variables = space.model.state_variables
    values = [
        f"{variable.name} = {smv_text(variable.value_in(leaves))}"
        for variable in variables[:_SHOWN_VALUES]
    ]
    if len(variables) > _SHOWN_VALUES:
        values.append("...")
    example = f" ({', '.join(values)})" if values else ""
    effect = "paths that end there are finite, so CTL, LTL and liveness objectives ignore them"
    if space.model.program:
        effect = 'no command is enabled there, so it loops, and has the label "deadlock"'
    monitor.warn("deadlock", f"a deadlock is reachable{example}: {effect}")


class Exploration(Generic[S]):
    """Computes facts about a state space when they are first asked for, and keeps them.

    `algorithm` names the way to find fair cycles.
    """

    def __init__(
        self, space: Space[S], algorithm: str, monitor: Monitor, warns_of_deadlocks: bool = True
    ) -> None:
        self._warns_of_deadlocks = warns_of_deadlocks
        self.space = space
        self.algorithm = algorithm
        self.monitor = monitor
        self._expansions = expansions(space.graph, space.initial)
        self._reached = next(self._expansions)
        self._layers = layers(space.graph, space.initial)
        self._onion_rings: list[S] = []
        if not space.initial:
            warn_of_no_initial_state(monitor)

    def depth(self) -> int:
        """Returns the distance of the farthest reachable state, by a breadth-first search.

        If the relation is not split into several parts, the search for the reachable states would
        take the same steps. So the union of the rings is then kept as the result of that search.
        """
        keeps_reached = len(parts_of(self.space.graph)) == 1
        rings, reached = 0, self._reached
        for ring in layers(self.space.graph, self.space.initial):
            rings += 1
            if keeps_reached:
                reached |= ring
        if keeps_reached:
            self._reached = reached
            self._expansions = iter(())
        return max(rings - 1, 0)

    def reached_sets(self) -> Iterator[S]:
        """Yields growing sets of reachable states, from those known so far up to all of them."""
        yield self._reached
        for reached in self._expansions:
            self._reached = reached
            yield reached

    @cached_property
    def reachable(self) -> S:
        """The reachable states."""
        self.monitor.enter_phase("finding the reachable states")
        for _ in self.reached_sets():
            pass
        return self._reached

    @cached_property
    def graph(self) -> Graph[S]:
        """The subgraph of the reachable states."""
        return self.space.restricted(self.reachable)

    @cached_property
    def stuck(self) -> S:
        """The reachable states without a successor, or in a program without an enabled command.

        Asking for them warns of them.
        """
        stuck = empty_set(self.space.graph)
        if self.space.model.program:
            stuck = looping_deadlocks(self.space, self.reachable)
        elif self.space.model.may_block:
            stuck = self.reachable - self.graph.pre(self.reachable)
        if stuck and self._warns_of_deadlocks:
            _warn_of_deadlock(self.space, stuck, self.monitor)
        return stuck

    @property
    def deadlocks(self) -> S:
        """The reachable states without a successor. A program's `stuck` states loop instead."""
        return self.stuck - self.stuck if self.space.model.program else self.stuck

    def warn_of_deadlocks(self) -> None:
        """Looks for a reachable deadlock and warns of it, unless such warnings are off."""
        if self._warns_of_deadlocks:
            _ = self.stuck

    @cached_property
    def never_blocks(self) -> bool:
        """Whether every state has a successor, reachable or not."""
        if not self.space.model.may_block:
            return True
        states = self.space.all_states()
        return states <= self.space.graph.pre(states)

    @cached_property
    def justice(self) -> tuple[Fairness[S], list[int]]:
        """The model's justice conditions, and the literal of each that is about steps."""
        return fairness_in(self.space, self.space.model.justice)

    @cached_property
    def fair_graph(self) -> Graph[S]:
        """The subgraph of the reachable states with a just path. Compassion does not count."""
        fairness, _ = self.justice
        if not self.deadlocks and not fairness:
            return self.graph
        graph = self.graph
        self.monitor.enter_phase("finding the fair states")
        return subgraph(graph, fair_vertices(graph, fairness, self.algorithm))

    def has_fair_path(self) -> bool:
        """Tells whether a just path leaves an initial state.

        Once the search for the reachable states grows dear, a depth-first walk runs beside it,
        since a short walk often closes a fair cycle.
        """
        graph = self.space.graph
        fairness, _ = self.justice
        walk = depth_first(graph, self.space.initial)
        visited = empty_set(graph)
        nodes, effort = 0, 1
        # Once the cached property `fair_graph` has been computed, it gives the answer at no cost.
        if "fair_graph" not in vars(self):
            for reached in self.reached_sets():
                nodes += self.space.size(reached)
                if nodes > effort * _NODES_BEFORE_A_WALK:
                    visited = reduce(or_, islice(walk, effort * _WALK_LENGTH), visited)
                    if fair_core(subgraph(graph, visited), fairness, self.algorithm):
                        return True
                    effort *= 3
        return bool(self.fair_graph.vertices)

    def rings(self) -> Iterator[S]:
        """Yields the onion rings, each of which is computed only once."""
        for depth in count():
            if depth == len(self._onion_rings):
                if (ring := next(self._layers, None)) is None:
                    return
                self._onion_rings.append(ring)
            yield self._onion_rings[depth]

    def by_distance(self, targets: S) -> Iterator[S]:
        """Yields the nearest reachable `targets`, and then those 1, 2, 3 ... steps further away."""
        return dropwhile(not_, (ring & targets for ring in self.rings()))

    def shortest_path_to(self, targets: S) -> list[S]:
        """Returns a shortest path from an initial state to `targets`; one must be reachable."""
        depth = next(depth for depth, ring in enumerate(self.rings()) if ring & targets)
        return path_through(self.space.graph, self._onion_rings[: depth + 1], targets)
