"""What is known about one state space: its reachable and its fair states, each found once."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property, reduce
from itertools import count, islice
from operator import or_
from typing import Generic

from symgraph.algorithms.fair_cycles import Fairness, fair_core, fair_vertices
from symgraph.algorithms.paths import path_through
from symgraph.algorithms.reachability import depth_first, expansions, layers
from symgraph.graph.protocols import Graph, S, nothing, parts_of
from symgraph.graph.views import subgraph
from symgraph.model.variables import spelled
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.symbolic import Space, fairness_in

_SHOWN_VALUES = 8
_CHEAP_WORK = 100_000
_WALK_LENGTH = 100


def warn_of_no_initial_state(monitor: Monitor) -> None:
    monitor.warn("initial", "the model has no initial state: its initial conditions contradict")


def warn_of_deadlock(space: Space[S], stuck: S, monitor: Monitor) -> None:
    leaves, variables = space.leaves(stuck), space.model.state_variables
    shown = [f"{v.name} = {spelled(v.value_in(leaves))}" for v in variables[:_SHOWN_VALUES]]
    example = ", ".join(shown + ["..."] * (len(variables) > _SHOWN_VALUES))
    monitor.warn(
        "deadlock",
        f"a deadlock is reachable{f' ({example})' if example else ''}: paths that end there are "
        "finite, so CTL, LTL and liveness objectives ignore them",
    )


class Exploration(Generic[S]):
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
        self._rings: list[S] = []
        if not space.initial:
            warn_of_no_initial_state(monitor)

    def depth(self) -> int:
        """The distance of the farthest state. On a relation in one part, this is the search."""
        depth, reached = -1, self._reached
        is_the_search = len(parts_of(self.space.graph)) == 1
        for ring in layers(self.space.graph, self.space.initial):
            depth, reached = depth + 1, reached | ring if is_the_search else reached
        if is_the_search:
            self._reached, self._expansions = reached, iter(())
        return max(depth, 0)

    def growth(self) -> Iterator[S]:
        """Growing sets of reachable states, from what is known so far up to all of them."""
        yield self._reached
        for reached in self._expansions:
            self._reached = reached
            yield reached

    @cached_property
    def reachable(self) -> S:
        self.monitor.enter("finding the reachable states")
        for _ in self.growth():
            pass
        return self._reached

    @cached_property
    def graph(self) -> Graph[S]:
        """The subgraph of the reachable states."""
        return self.space.restricted(self.reachable)

    @cached_property
    def deadlocks(self) -> S:
        """The reachable states without a successor. Asking for them warns of them."""
        if not self.space.model.may_block:
            return nothing(self.space.graph)
        stuck = self.reachable - self.graph.pre(self.reachable)
        if stuck and self._warns_of_deadlocks:
            warn_of_deadlock(self.space, stuck, self.monitor)
        return stuck

    def warn_of_deadlocks(self) -> None:
        if self._warns_of_deadlocks:
            _ = self.deadlocks

    @cached_property
    def never_blocks(self) -> bool:
        """Whether every state has a successor, reachable or not."""
        if not self.space.model.may_block:
            return True
        states = self.space.all_states()
        return states <= self.space.graph.pre(states)

    @cached_property
    def justice(self) -> tuple[Fairness[S], list[int]]:
        return fairness_in(self.space, self.space.model.justice)

    @cached_property
    def fair_graph(self) -> Graph[S]:
        """The subgraph of the reachable states with a just path. Compassion does not count."""
        fairness, _ = self.justice
        if not self.deadlocks and not fairness:
            return self.graph
        graph = self.graph
        self.monitor.enter("finding the fair states")
        return subgraph(graph, fair_vertices(graph, fairness, self.algorithm))

    def has_fair_path(self) -> bool:
        """Once the search is dear, walks beside it: a short walk often closes a fair cycle."""
        graph, (fairness, _) = self.space.graph, self.justice
        walk, visited = depth_first(graph, self.space.initial), nothing(graph)
        work, effort = 0, 1
        for reached in () if "fair_graph" in vars(self) else self.growth():
            work += self.space.size(reached)
            if work > effort * _CHEAP_WORK:
                visited = reduce(or_, islice(walk, effort * _WALK_LENGTH), visited)
                if fair_core(subgraph(graph, visited), fairness, self.algorithm):
                    return True
                effort *= 3
        return bool(self.fair_graph.vertices)

    def shortest_path_to(self, targets: S) -> list[S]:
        """From an initial state to `targets`, some of which are known to be reachable."""
        for depth in count():
            if depth == len(self._rings):
                self._rings.append(next(self._layers))
            if self._rings[depth] & targets:
                break
        return path_through(self.space.graph, self._rings[: depth + 1], targets)
