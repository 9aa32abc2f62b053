"""Finds a fair lasso greedily, and then a shorter one for as long as the graph's watcher allows.

A lasso's stem joins its cycle at the *junction*. A cycle is fair if it visits each `recurring` set
of the `Fairness`, takes an edge of each of its `marked` graphs, and visits the response of each
(request, response) pair whose request it visits. A fair core is a set inside which every vertex can
reach a fair cycle.

A shortest lasso is found by trying each vertex as the junction (Gastin and Moro 2007). That is too
much for a large graph, so the junctions that promise most come first.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from functools import reduce
from itertools import chain, count
from operator import or_
from typing import Generic

from symgraph.algorithms.fair_cycles import Fairness
from symgraph.algorithms.paths_and_lassos import Path, path_between, path_through, rings_until
from symgraph.algorithms.shortest_tours import shortest_tour
from symgraph.graph.capabilities import watcher_of
from symgraph.graph.protocols import Graph, S, empty_set
from symgraph.graph.views import subgraph


def fair_lasso(
    graph: Graph[S], sources: S, core: S, fairness: Fairness[S], later: Iterable[S] | None = None
) -> Path[S]:
    """Returns a short lasso from `sources` whose loop is a fair cycle in `core`.

    The `core` is a result of `fair_core`, and the sources must reach it. A caller that will put a
    path in front may offer `later` sources too, to which that path is 1, 2, 3 ... steps longer.
    """
    stems, in_core = _Stems(graph, [sources]), subgraph(graph, core)
    entries = stems.ring(stems.distance_to(core)) & core
    cycle = _fair_cycle(in_core, graph.pick(entries), fairness)
    lasso = stems.leading_into(cycle)
    if later is not None:
        stems = _Stems(graph, chain([sources], later))
    shortening = _Shortening(stems, in_core, fairness, lasso)
    with watcher_of(graph).allowance() as is_used_up:
        for _ in shortening.steps():
            if is_used_up():
                break
    return shortening.best


class _Stems(Generic[S]):
    """The onion rings round some sources, of which the k-th set joins in at ring k."""

    def __init__(self, graph: Graph[S], sources: Iterable[S]) -> None:
        self._graph, self._arriving = graph, iter(sources)
        self._seen = empty_set(graph)
        self._rings: list[S] = []
        self._sources: list[S] = []

    def ring(self, distance: int) -> S:
        """Returns the vertices at this distance."""
        graph, rings = self._graph, self._rings
        while len(rings) <= distance:
            self._sources.append(next(self._arriving, empty_set(graph)))
            stepped = graph.post(rings[-1]) if rings else empty_set(graph)
            rings.append((stepped | self._sources[-1]) - self._seen)
            self._seen |= rings[-1]
        return rings[distance]

    def distance_to(self, targets: S) -> int:
        """Returns the distance of the nearest target. One must be reachable."""
        return next(distance for distance in count() if self.ring(distance) & targets)

    def leading_into(self, cycle: Path[S]) -> Path[S]:
        """Returns the lasso with a shortest stem to the cycle, which starts at the junction."""
        graph, vertices = self._graph, cycle.vertices
        on_cycle = reduce(or_, vertices)
        distance = self.distance_to(on_cycle)
        stem = [graph.pick(self._rings[distance] & on_cycle)]
        while not stem[-1] & self._sources[distance]:
            distance -= 1
            stem.append(graph.pick(graph.pre(stem[-1]) & self._rings[distance]))
        shift = vertices.index(stem[0])
        marks = {(position - shift) % len(vertices): mark for position, mark in cycle.marks.items()}
        return Path(vertices[shift:] + vertices[:shift], 0, marks).with_prefix(stem[:0:-1])


class _Shortening(Generic[S]):
    """A search for lassos that are shorter than the `best` so far, which may stop at any step."""

    def __init__(self, stems: _Stems[S], core: Graph[S], fairness: Fairness[S], first: Path[S]):
        self._stems, self.best, self._length = stems, first, len(first.vertices)
        # Each pair is met in the way in which the first lasso meets it, which leaves no pairs.
        loop = reduce(or_, first.vertices[first.loop_start :])
        responses = [response for _, response in fairness.pairs if response & loop]
        for request, response in fairness.pairs:
            if not response & loop:
                core = subgraph(core, core.vertices - request)
        self._core = core
        self._fairness = Fairness([*fairness.recurring, *responses], fairness.marked)

    def steps(self) -> Iterator[None]:
        """Yields after each step. The rings take turns, each with its next junction."""
        assert self.best.loop_start is not None
        yield from self._try(self.best.vertices[self.best.loop_start], self.best.loop_start)
        turns: deque[tuple[int, S | None]] = deque((ring, None) for ring in range(self._length))
        while turns:
            distance, junctions = turns.popleft()
            if (most_steps := self._length - distance - 1) < 1:
                continue
            if junctions is None:
                junctions = self._stems.ring(distance) & self._core.vertices
                yield
            # No cycle is shorter than a tour between any two of them. Where that ends is likely
            # to lie on a short cycle.
            tour = yield from shortest_tour(self._core, junctions, self._fairness, most_steps)
            if tour:
                junction = tour.vertices[-1]
                if tour.vertices[0] == junction:
                    self._accept(tour)
                else:
                    yield from self._try(junction, distance)
                turns.append((distance, junctions - junction))

    def _try(self, junction: S, distance: int) -> Iterator[None]:
        """Looks for a cycle through the junction that is short enough to be a gain."""
        most_steps = self._length - distance - 1
        if tour := (yield from shortest_tour(self._core, junction, self._fairness, most_steps)):
            self._accept(tour)

    def _accept(self, tour: Path[S]) -> None:
        """Takes a tour that ends where it began as the loop of the best lasso."""
        cycle = Path(tour.vertices[:-1], 0, tour.marks)
        self.best = self._stems.leading_into(cycle)
        self._length = self._stems.distance_to(reduce(or_, cycle.vertices)) + len(cycle.vertices)


def _fair_cycle(core: Graph[S], start: S, fairness: Fairness[S]) -> Path[S]:
    """Returns a fair cycle that `start` reaches.

    It tours the conditions, and tries to come back to any point of the tour from which the rest
    meets them all. If it cannot, it starts anew in a later SCC.
    """
    while True:
        tour, marks = _tour_conditions(core, start, fairness)
        if len(tour) > 1 and tour[-1] == start:
            return Path(tour[:-1], 0, marks)
        lead_in = tour[: _last_start(tour, marks, fairness) + 1]
        targets = reduce(or_, lead_in)
        rings = rings_until(core, core.post(tour[-1]), targets)
        if rings[-1] & targets:
            *way_back, junction = path_through(core, rings, targets)
            skipped = lead_in.index(junction)
            marks = {position - skipped: mark for position, mark in marks.items()}
            return Path(tour[skipped:] + way_back, 0, marks)
        # There is no way back, so all that the tour's end reaches lies in later SCCs than `start`.
        start = core.pick(rings[-1])


def _last_start(tour: list[S], marks: dict[int, int], fairness: Fairness[S]) -> int:
    """Returns the last position from which a tour still meets each condition that it meets."""
    positions = range(len(tour))[::-1]
    goals = (*fairness.recurring, *(response for _, response in fairness.pairs))
    last_visits = (next((k for k in positions if tour[k] & goal), positions[0]) for goal in goals)
    return min([positions[0], *marks, *last_visits])


def _tour_conditions(
    core: Graph[S], start: S, fairness: Fairness[S]
) -> tuple[list[S], dict[int, int]]:
    """Returns a path from `start` through each recurring set, response and marked graph.

    With it comes, for the position of each marked edge, the index of that edge's graph.
    """
    tour, marks, visited = [start], {}, start
    responses = [response for _, response in fairness.pairs]
    # Where a response is out of reach, so is its request: that pair needs no visit.
    for goal in (*fairness.recurring, *responses):
        if goal & core.vertices and not goal & visited:
            leg = path_between(core, tour[-1], goal)[1:]
            tour += leg
            visited = reduce(or_, leg, visited)
    for mark, marked in enumerate(fairness.marked):
        tour += path_between(core, tour[-1], marked.pre(core.vertices))[1:]
        marks[len(tour) - 1] = mark
        successors = marked.post(tour[-1]) & core.vertices
        tour.append(core.pick((successors & start) or successors))  # closes the cycle if it can
    return tour, marks
