"""An MDP whose vertices are its states alone. The choices stay inside the relation.

An arena has a vertex for each choice, which doubles the steps and makes every set carry the inputs.
Here a *sure* part has choices with one successor each, so it needs no more than a preimage. The
other parts form *lotteries*. In a lottery, a state and the values of the choice inputs make one
choice, whose successors are those under all the lottery's parts.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain

from symgraph.bdd.graph import BddGraph
from symgraph.bdd.kernels.interface import Node
from symgraph.bdd.relations.clustering import cluster_conjuncts
from symgraph.bdd.relations.partitioned_relation import (
    UNION_NODES,
    Part,
    frame_conditions,
    join_small_parts,
    union,
)
from symgraph.bdd.sets import BddSet
from symgraph.graph.protocols import Graph
from symgraph.graph.views import subgraph
from symgraph.graph.watching import Watcher

Lottery = Sequence[Part]


class StateMdp(BddGraph):
    """The MDP on some `vertices` that no edge leaves. `choices` are the BDD variables that pick.

    In a product, the `automaton` moves along with each step, and its next values are picked too.
    """

    def __init__(
        self,
        vertices: BddSet,
        sure: Sequence[Part],
        lotteries: Sequence[Lottery],
        choices: frozenset[str],
        watcher: Watcher,
        chains: bool,
        automaton: Part | None = None,
    ) -> None:
        self._sure, self._lotteries = sure, lotteries
        self._choices, self._automaton = choices, automaton
        parts = [*sure, *chain(*lotteries)]
        joined = self._joined(parts)
        super().__init__(vertices, joined, (), watcher, () if automaton else parts, chains)

    def _joined(self, parts: Sequence[Part]) -> list[Part]:
        return [*map(self._with_automaton, join_small_parts(parts))]

    def _with_automaton(self, part: Part) -> Part:
        if not self._automaton:
            return part
        clusters = [*part.clusters, *self._automaton.clusters]
        return replace(part, clusters=clusters, changed={**part.changed, **self._automaton.changed})

    def _open(self, parts: Iterable[Part]) -> list[Part]:
        """Returns the parts with the choice inputs free in their preimages."""
        return [replace(each, inputs=each.inputs - self._choices) for each in parts]

    @cached_property
    def _states(self) -> Node:
        """The model's own states among the vertices."""
        hidden = self._automaton.changed if self._automaton else ()
        return self._manager.exists(self.vertices.root, hidden)

    @cached_property
    def _joined_sure(self) -> list[Part]:
        return join_small_parts(self._sure)

    @cached_property
    def _joined_lotteries(self) -> list[tuple[list[Part], Node]]:
        """Each lottery with where it is enabled. Those that never are in one state become one."""
        manager, joined = self._manager, list[tuple[list[Part], Node]]()
        for lottery in self._lotteries:
            parts = join_small_parts(lottery)
            enabled = self._sources(self._open(parts), manager.true)
            if joined and len(parts) == len(joined[-1][0]) == 1:
                [last], last_enabled = joined[-1]
                are_small = len(last.clusters) <= 1 and len(parts[0].clusters) <= 1
                if are_small and enabled & last_enabled & self._states == manager.false:
                    both = union(last, parts[0])
                    if manager.size(both.clusters[0]) <= UNION_NODES:
                        joined[-1] = [both], enabled | last_enabled
                        continue
            joined.append((parts, enabled))
        return [(self._open(parts), enabled) for parts, enabled in joined]

    def _sources(self, parts: Iterable[Part], targets: Node) -> Node:
        return self._manager.disjunction(part.pre(targets) for part in parts)

    def _after_the_automaton(self, node: Node) -> Node:
        """Returns a set with the automaton's bits replaced by their next copies."""
        return self._manager.let(node, self._automaton.changed) if self._automaton else node

    def cpre(self, targets: BddSet) -> BddSet:
        """Returns the states with a choice whose successors all lie in `targets`."""
        manager = self._manager
        inside = self._after_the_automaton(self._begin_step("pre", targets))
        forced = manager.false
        for part in self._joined_sure:
            forced |= part.pre(inside) & self._states
        for parts, enabled in self._joined_lotteries:
            safe = enabled & ~self._sources(parts, ~inside)
            forced |= manager.and_exists(safe, self._states, self._choices)
        if self._automaton:
            forced = self._automaton.sources_meeting(forced) & self.vertices.root
        return BddSet(self._universe, forced)

    def confined(self, region: BddSet) -> Graph[BddSet]:
        """Returns the graph on a region, with the edges of the choices that cannot leave it."""
        if region == self.vertices:
            return self
        manager = self._manager
        inside = self._begin_step("pre", region)
        outside = ~self._after_the_automaton(inside)
        parts = [*self._sure]
        for lottery in self._lotteries:
            may_leave = self._sources(self._open(lottery), outside)
            if may_leave & region.root != manager.false:
                stays = manager.restrict(~may_leave, region.root)
                lottery = [
                    replace(part, clusters=cluster_conjuncts(manager, [*part.clusters, stays]))
                    for part in lottery
                ]
            parts += lottery
        if not self._automaton:
            # Without the parts that have no edge here, more bits are constant, and make colours.
            parts = [part for part in parts if part.pre(inside) & region.root != manager.false]
        narrow = () if self._automaton else parts
        joined = self._joined(parts)
        return subgraph(
            BddGraph(self.vertices, joined, (), self.watcher, narrow, self.chains), region
        )

    def without_idling(self) -> tuple[StateMdp, BddSet]:
        """Returns the MDP without self-loops, and the states with a choice that is only a loop."""
        manager, idle = self._manager, self._manager.false

        def moving(parts: Iterable[Part]) -> list[Part]:
            return [part.without_loops() for part in parts if part.changed]

        for part in self._sure:
            unchanged = manager.conjunction(frame_conditions(manager, part.changed))
            idle |= part.sources_meeting(unchanged) & self._states
        lotteries = [*map(moving, self._lotteries)]
        for before, after in zip(self._lotteries, lotteries, strict=True):
            enabled, moves = (
                self._sources(self._open(each), manager.true) for each in (before, after)
            )
            idle |= manager.and_exists(enabled & ~moves, self._states, self._choices)
        mdp = StateMdp(
            self.vertices, moving(self._sure), lotteries, self._choices, self.watcher, self.chains
        )
        return mdp, BddSet(self._universe, idle)

    def without_one_way_changes(self, region: BddSet) -> StateMdp:
        """Drops the choices that may flip a bit which no edge in the region flips back.

        No end component in the region has such a choice. The bits then make colours, so that the
        components which differ only in those are found together.
        """
        manager, graph = self._manager, self.confined(region)

        def flips(literal: Node) -> bool:
            return bool(graph.pre(region - (before := BddSet(self._universe, literal))) & before)

        bits = {name: copy for part in self.relation for name, copy in part.changed.items()}
        held = {n: bits[n] for n in bits if not (flips(manager.var(n)) and flips(~manager.var(n)))}
        if not held:
            return self

        def holding(part: Part, *conditions: Node) -> Part:
            part = replace(part, changed={n: c for n, c in part.changed.items() if n not in held})
            clusters = part.specialise(part.clusters, {copy: name for name, copy in held.items()})
            return replace(part, clusters=cluster_conjuncts(manager, [*clusters, *conditions]))

        def flipping(part: Part) -> Node:
            watched = {name: copy for name, copy in part.changed.items() if name in held}
            return part.sources_meeting(~manager.conjunction(frame_conditions(manager, watched)))

        lotteries = []
        for lottery in self._lotteries:
            may_flip = manager.disjunction(map(flipping, self._open(lottery)))
            lotteries.append([holding(part, ~may_flip) for part in lottery])
        sure = [*map(holding, self._sure)]
        return StateMdp(self.vertices, sure, lotteries, self._choices, self.watcher, self.chains)

    def product(self, vertices: BddSet, automaton: Part) -> StateMdp:
        """Returns the product with an automaton, on these `vertices`."""
        return StateMdp(
            vertices,
            self._sure,
            self._lotteries,
            self._choices,
            self.watcher,
            self.chains,
            automaton,
        )
