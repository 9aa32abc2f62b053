"""Asynchronous Boolean networks without a relation: one BDD a variable tells where it can flip."""

from __future__ import annotations

import random
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from symgraph.bdd.colours import BddColouring
from symgraph.bdd.graph import SetGraph
from symgraph.bdd.kernels.interface import Node
from symgraph.bdd.sets import BddSet
from symgraph.graph.protocols import Footprint
from symgraph.graph.watching import Watcher

_WALK_SWEEPS = 4
_WALK_NODES = 20_000


class Flip(NamedTuple):
    """Where a variable can flip, the substitution that flips it, and whom that concerns."""

    enabled: Node
    substitution: dict[str, Node]
    footprint: Footprint


class FlipGraph(SetGraph):
    """The flips of some variables. It has no loops. No edge may leave `vertices`."""

    def __init__(self, vertices: BddSet, flips: Mapping[str, Flip], watcher: Watcher) -> None:
        super().__init__(vertices, watcher)
        self.flips = flips
        self.footprint = next(iter(flips.values())).footprint if len(flips) == 1 else None

    @cached_property
    def _rng(self) -> random.Random:
        return random.Random(0)

    @property
    def parts(self) -> Sequence[FlipGraph]:
        """One for each variable, in the present order."""
        names = self._manager.by_level(self.flips) if len(self.flips) > 1 else ()
        return [FlipGraph(self.vertices, {n: self.flips[n]}, self.watcher) for n in names]

    def restricted(self, closed: BddSet) -> FlipGraph:
        """The subgraph on a set that no edge leaves, with the variables that move in it."""
        flips = self.flips.items()
        moving = {name: f for name, f in flips if f.enabled & closed.root != self._manager.false}
        return FlipGraph(closed, moving, self.watcher)

    def colouring(self, vertices: BddSet) -> BddColouring:
        return BddColouring(self._universe, self.restricted(vertices).flips)

    def pre(self, targets: BddSet) -> BddSet:
        node, manager = self._begin("pre", targets), self._manager
        found = manager.false
        for enabled, substitution, _ in self.flips.values():
            found |= (
                enabled if targets == self.vertices else manager.let(node, substitution) & enabled
            )
        return BddSet(self._universe, manager.noted(found & self.vertices.root))

    def post(self, sources: BddSet) -> BddSet:
        node, manager = self._begin("post", sources), self._manager
        found = manager.false
        for enabled, substitution, _ in self.flips.values():
            found |= manager.let(node & enabled, substitution)
        return BddSet(self._universe, manager.noted(found))

    def growth(self, backward: bool, within: BddSet | None) -> Callable[[BddSet], BddSet]:
        """A set with its flipped copy is a quantification, which CUDD caches from step to step."""
        manager, direction = self._manager, "pre" if backward else "post"
        without = manager.kernel.exists_one
        limit = self.vertices if within is None and backward else within

        def grow(reached: BddSet) -> BddSet:
            node = self._begin(direction, reached)
            for name, (enabled, _, _) in self.flips.items():
                if backward:
                    grown = manager.ite(enabled, without(node, name), node)
                else:
                    grown = node | without(node & enabled, name)
                node = grown if limit is None or grown == node else grown & limit.root
            return reached if node == reached.root else BddSet(self._universe, manager.noted(node))

        return grow

    def enabled(self, name: str) -> BddSet:
        return BddSet(self._universe, self.flips[name].enabled)

    def with_enabled(self, vertices: BddSet, enabled: Mapping[str, BddSet]) -> FlipGraph:
        """Some of the variables, where they flip by other rules of no more regulators."""
        flips = {name: self.flips[name]._replace(enabled=own.root) for name, own in enabled.items()}
        return FlipGraph(vertices, flips, self.watcher).restricted(vertices)

    def rule(self, name: str) -> BddSet:
        """The states in which the variable's rule is true."""
        return BddSet(self._universe, ~self._manager.var(name).equiv(self.flips[name].enabled))

    def signs(self, name: str) -> dict[str, set[bool]]:
        """How each variable that moves affects this one's rule: True if it can make it fall."""
        manager, rule, found = self._manager, self.rule(name).root, {}
        for other in sorted(manager.support(rule) & self.flips.keys()):
            low, high = (manager.let(rule, {other: value}) for value in (False, True))
            effects = (True, low & ~high), (False, high & ~low)
            found[other] = {falls for falls, where in effects if where != manager.false}
        return found

    def settled(self) -> FlipGraph:
        """Where a rule ends up constant in a colour, keeps only the states with its value."""
        manager = self._manager
        rules = {name: self.rule(name).root for name in manager.by_level(self.flips)}
        read = {
            name: manager.by_level(manager.support(rule) & rules.keys())
            for name, rule in rules.items()
        }
        colours = manager.exists(self.vertices.root, rules)
        # The values that each variable can have in the end, by colour.
        possible = dict.fromkeys(rules, manager.true)
        pending = dict.fromkeys(rules)
        while pending:
            del pending[name := next(iter(pending))]
            rising, falling = rules[name], ~rules[name]
            for other in reversed(read[name]):
                rising, falling = (
                    manager.and_exists(u, possible[other], [other]) for u in (rising, falling)
                )
            narrower = manager.ite(manager.var(name), rising, falling)
            if narrower & colours != possible[name] & colours:
                possible[name] = manager.restrict(narrower, colours)
                pending.update(dict.fromkeys(n for n in rules if name in read[n]))
        states = manager.conjunction([self.vertices.root, *(possible[n] for n in reversed(rules))])
        return self.restricted(BddSet(self._universe, states))

    def resting(self, one_way: Collection[str]) -> BddSet:
        """The states in which nothing flips, but for `one_way` variables in one direction each."""
        manager, node = self._manager, self.vertices.root
        for name in reversed(manager.by_level(self.flips.keys() - one_way)):
            node = manager.noted(node & ~self.flips[name].enabled)
        for name in reversed(manager.by_level(one_way)):
            bit, still = manager.var(name), ~self.flips[name].enabled
            node = manager.noted(
                min((node & (still | kept) for kept in (bit, ~bit)), key=manager.size)
            )
        return BddSet(self._universe, node)

    def wander(self, states: BddSet) -> BddSet:
        """Moves each state along a short walk, which is random but the same in every run."""
        node = states.root
        for flip in self._rng.choices(list(self.flips.values()), k=_WALK_SWEEPS * len(self.flips)):
            moving = node & flip.enabled
            if moving != self._manager.false:
                node = node & ~moving | self._manager.let(moving, flip.substitution)
                if self._manager.size(self._manager.noted(node)) > _WALK_NODES:
                    break
        return BddSet(self._universe, node)
