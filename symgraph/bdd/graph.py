"""A graph whose sets and edges are BDDs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property

from symgraph.bdd.colours import BddColouring
from symgraph.bdd.manager import Node
from symgraph.bdd.relation import Part
from symgraph.bdd.sets import BddSet, Universe


class SetGraph:
    """What graphs on BDD sets share. `on_step` is told of each step, as `pre` or `post`."""

    def __init__(self, vertices: BddSet, on_step: Callable[[str], None]) -> None:
        self.vertices = vertices
        self._universe: Universe = vertices.universe
        self._manager = vertices.universe.manager
        self._on_step = on_step

    def pick(self, candidates: BddSet) -> BddSet:
        member = self._universe.some_member(self._universe.node_of(candidates))
        return BddSet(self._universe, self._manager.cube(member))

    def _begin(self, direction: str, operand: BddSet) -> Node:
        self._manager.tidy()
        self._on_step(direction)
        return self._universe.node_of(operand)


class BddGraph(SetGraph):
    """The union of some parts. Each edge ends in a state that satisfies all `entry` conditions.

    No edge may leave `vertices`.
    """

    def __init__(
        self,
        vertices: BddSet,
        parts: Sequence[Part],
        entry: Sequence[Node] = (),
        on_step: Callable[[str], None] = lambda direction: None,
    ) -> None:
        super().__init__(vertices, on_step)
        self.relation = parts
        self.entry = entry

    @cached_property
    def parts(self) -> Sequence[BddGraph]:
        if len(self.relation) < 2:
            return ()
        return [
            BddGraph(self.vertices, [part], self.entry, self._on_step) for part in self.relation
        ]

    def restricted(self, closed: BddSet) -> BddGraph:
        """The subgraph on a set that no edge leaves, whose relation may ignore all else."""
        parts = [part.simplified(closed.node) for part in self.relation]
        return BddGraph(closed, parts, self.entry, self._on_step)

    def pre(self, targets: BddSet) -> BddSet:
        node = self._begin("pre", targets)
        found = self._manager.false
        for part in self.relation:
            found |= part.pre(node) & self.vertices.node
        return BddSet(self._universe, found)

    def post(self, sources: BddSet) -> BddSet:
        node = self._begin("post", sources)
        found = self._manager.false
        for part in self.relation:
            found |= part.post(node)
        for condition in self.entry:
            found = self._manager.noted(found & condition)
        return BddSet(self._universe, found)

    def colouring(self, vertices: BddSet) -> BddColouring:
        return BddColouring(
            self._universe, {name for part in self.relation for name in part.changed}
        )

    def without_loops(self) -> BddGraph:
        parts = [part.without_loops() for part in self.relation if part.changed]
        return BddGraph(self.vertices, parts, self.entry, self._on_step)
