"""Asynchronous Boolean networks without a relation: one BDD a variable tells where it can flip."""

from __future__ import annotations

import random
from collections.abc import Callable, Mapping, Sequence

from symgraph.bdd.colours import BddColouring
from symgraph.bdd.encoding import Encoding, name_of
from symgraph.bdd.graph import SetGraph
from symgraph.bdd.manager import Node
from symgraph.bdd.sets import BddSet
from symgraph.bdd.states import BddStates
from symgraph.model.model import Model

_WALK_SWEEPS = 4
_WALK_NODES = 20_000


class FlipGraph(SetGraph):
    """The flips of the variables in `can_flip`. It has no loops. No edge may leave `vertices`."""

    def __init__(
        self, vertices: BddSet, can_flip: Mapping[str, Node], on_step: Callable[[str], None]
    ) -> None:
        super().__init__(vertices, on_step)
        self.can_flip = can_flip
        self._flips = {name: {name: ~self._manager.bdd.var(name)} for name in can_flip}

    @property
    def parts(self) -> Sequence[FlipGraph]:
        """One for each variable, in the present order."""
        names = self._manager.by_level(self.can_flip) if len(self.can_flip) > 1 else ()
        return [FlipGraph(self.vertices, {n: self.can_flip[n]}, self._on_step) for n in names]

    def restricted(self, closed: BddSet, variables: Sequence[str] | None = None) -> FlipGraph:
        """The subgraph on a set that those variables never leave, with those that move in it."""
        manager, moving = self._manager, {}
        for name in self.can_flip if variables is None else variables:
            if self.can_flip[name] & closed.node != manager.false:
                moving[name] = self.can_flip[name]
        return FlipGraph(closed, moving, self._on_step)

    def colouring(self, vertices: BddSet) -> BddColouring:
        return BddColouring(self._universe, self.restricted(vertices).can_flip)

    def pre(self, targets: BddSet) -> BddSet:
        node, manager = self._begin("pre", targets), self._manager
        found = manager.false
        for name, enabled in self.can_flip.items():
            found |= manager.let(node, self._flips[name]) & enabled
        return BddSet(self._universe, manager.noted(found & self.vertices.node))

    def post(self, sources: BddSet) -> BddSet:
        node, manager = self._begin("post", sources), self._manager
        found = manager.false
        for name, enabled in self.can_flip.items():
            found |= manager.let(node & enabled, self._flips[name])
        return BddSet(self._universe, manager.noted(found))

    def wander(self, states: BddSet) -> BddSet:
        """Moves each state along a short walk, which is random but the same in every run."""
        rng, node = random.Random(0), states.node
        for name in rng.choices(list(self.can_flip), k=_WALK_SWEEPS * len(self.can_flip)):
            moving = node & self.can_flip[name]
            if moving != self._manager.false:
                node = node & ~moving | self._manager.let(moving, self._flips[name])
                if len(node) > _WALK_NODES:
                    break
        return BddSet(self._universe, node)


class NetworkSpace(BddStates):
    """`bits` gives the bit of each variable of `graph`."""

    def __init__(self, model: Model, encoding: Encoding, on_step: Callable[[str], None]) -> None:
        super().__init__(model, encoding)
        guards = {p.updates[0].variable.bits[0]: p.guard for p in model.processes if p.updates}
        self.bits = {name_of(bit): bit for bit in guards}
        can_flip = dict(zip(self.bits, encoding.functions(guards.values()), strict=True))
        self.graph = FlipGraph(self._set(self._manager.true), can_flip, on_step)

    def enabled(self, name: str) -> BddSet:
        return self._set(self.graph.can_flip[name])

    def regulators(self) -> dict[str, list[str]]:
        """For each variable with a rule, the others with one that its rule reads."""
        flips = self.graph.can_flip
        return {name: sorted(node.support & flips.keys() - {name}) for name, node in flips.items()}

    def rule(self, name: str) -> BddSet:
        """The states in which the variable's rule is true."""
        return self._set(~self._manager.bdd.var(name).equiv(self.graph.can_flip[name]))

    def reads_itself(self, name: str) -> bool:
        return name in self.rule(name).node.support

    def projected(self, states: BddSet, forgotten: Sequence[str]) -> BddSet:
        return self._set(self._manager.exists(states.node, forgotten))
