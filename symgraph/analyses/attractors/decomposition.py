"""The attractors of an asynchronous network, one part of its influence graph after another.

While a part stands still, the parts upstream can go anywhere in their attractor. So every attractor
is a product of one set for each part, and a part is searched with the others frozen: a variable can
flip if it can for any of their values in that attractor.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from symgraph.algorithms.scc import Batch
from symgraph.analyses.attractors.searches import Search
from symgraph.bdd.network import NetworkSpace
from symgraph.bdd.sets import BddSet
from symgraph.explicit.adjacency import tarjan
from symgraph.graph.protocols import each_vertex, nothing, union
from symgraph.graph.watching import Work
from symgraph.runtime.monitor import Monitor


class _Cycles(NamedTuple):
    """Sets of one part in which it keeps `moving`. The other variables tell them apart."""

    moving: Sequence[str]
    states: BddSet
    pivots: BddSet


class _Factor(NamedTuple):
    """A part's sets, for each attractor upstream."""

    allowed: BddSet
    cycles: Sequence[_Cycles]


class Census(NamedTuple):
    """The `states` of attractors, one of each in `pivots`, and the `fixed` points."""

    states: BddSet
    pivots: BddSet
    fixed: BddSet

    def times(self, factor: _Factor) -> Census:
        pivots = fixed = factor.allowed
        for cycles in factor.cycles:
            pivots, fixed = pivots - (cycles.states - cycles.pivots), fixed - cycles.states
        return Census(self.states & factor.allowed, self.pivots & pivots, self.fixed & fixed)


class Product:
    """The attractors within a `closed` set. The sets of its `census` are right only in size."""

    def __init__(
        self, space: NetworkSpace, closed: BddSet, search: Search, monitor: Monitor
    ) -> None:
        self._space, self._search = space, search
        self._factors: list[_Factor] = []
        self._factor_of: dict[str, int] = {}
        # The components of the influence graph, each after those that regulate it.
        parts = list(tarjan(space.regulators, space.regulators, Work()))
        later = [name for part in parts for name in part]
        self._colours = space.projected(closed, later)
        self.census = Census(self._colours, self._colours, self._colours)
        # The last part that reads each variable.
        needed_until = dict.fromkeys(closed.support, len(parts))
        for index, part in enumerate(parts):
            read = set(part).union(*(space.graph.enabled(name).support for name in part))
            needed_until |= {name: max(index, needed_until.get(name, 0)) for name in read}
        for index, part in enumerate(parts):
            later = later[len(part) :]
            if len(part) > 1:
                monitor.enter(f"searching a part of {len(part)} variables, {len(later)} to go")
            factor = self._factor(part, space.projected(closed, later))
            self._factors.append(factor)
            self._factor_of.update(dict.fromkeys(part, index))
            self.census = self.census.times(factor)
            until = max(needed_until[name] for name in part)
            for name in {name for own in factor.cycles for name in own.states.support}:
                needed_until[name] = max(until, needed_until[name])
            space.note(self.census.states)
            if later:
                self._forget([name for name, last in needed_until.items() if last == index])

    def _forget(self, names: Sequence[str]) -> None:
        packed = {own: self._space.packed(own, names) for own in set(self.census)}
        self.census = Census(*map(packed.__getitem__, self.census))

    def _anywhere(self, condition: BddSet, regulators: Sequence[str]) -> BddSet:
        """Where the condition holds for some values of the regulators in the same attractor."""
        for index in sorted({self._factor_of[n] for n in regulators if n in self._factor_of}):
            for moving, states, _ in self._factors[index].cycles:
                condition |= states & self._space.projected(condition & states, moving)
        return condition

    def _factor(self, part: Sequence[str], within: BddSet) -> _Factor:
        space, states = self._space, self.census.states & within
        enabled = {n: self._anywhere(space.graph.enabled(n), space.regulators[n]) for n in part}
        if len(part) == 1:
            still = space.graph.vertices - enabled[part[0]]
            cycling = space.graph.vertices - space.projected(still, part)
            batches = [Batch(still, still), Batch(cycling, cycling & space.on(part[0]))]
        else:
            domain = space.seen_by(states, part, enabled.values())
            batches = list(self._search(space.graph.with_enabled(domain, enabled).settled()))
        cycles = []
        for batch in (b for b in batches if not b.are_single and b.vertices & states):
            moving = [name for name in part if enabled[name] & batch.vertices]
            care = space.seen_by(states, [], [batch.vertices, batch.pivots])
            small = (space.simplified(own, care, part) for own in (batch.vertices, batch.pivots))
            cycles.append(_Cycles(moving, *small))
        return _Factor(within & union(space.graph, (batch.vertices for batch in batches)), cycles)

    def examples(self, wanted: int) -> Iterator[BddSet]:
        """Whole attractors, of the first few valuations of the inputs, fixed points first."""
        space, graph = self._space, self._space.graph
        some = nothing(graph)
        while wanted > some.count() >> len(space.bits) and (left := self._colours - some):
            some |= space.projected(graph.pick(left), list(space.bits))
        census = Census(some, some, some)
        for factor in self._factors:
            census = census.times(factor)
        yield from islice(each_vertex(graph, census.fixed), wanted)
        for pivot in islice(
            each_vertex(graph, census.pivots - census.fixed), max(wanted - census.fixed.count(), 0)
        ):
            attractor = pivot
            for moving, states, _ in (own for factor in self._factors for own in factor.cycles):
                if pivot <= states:
                    attractor = states & space.projected(attractor, moving)
            yield attractor
