"""Graphs whose vertex sets and edge relations are BDDs.

The edge relation is a union of parts, and each part is a conjunction of BDDs called clusters. A
symbolic step is one call of `pre` or `post`. A colour is a valuation of the variables that no edge
changes, so no edge joins vertices of different colours.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

from symgraph.bdd.colours import BddColouring
from symgraph.bdd.kernels.interface import Node
from symgraph.bdd.relations.iterative_squaring import mutual_reachability, squares
from symgraph.bdd.relations.node_saturation import Saturation, narrow_groups
from symgraph.bdd.relations.partitioned_relation import Part, frame_conditions
from symgraph.bdd.sets import BddSet, Universe
from symgraph.graph.protocols import Graph
from symgraph.graph.views import subgraph
from symgraph.graph.watching import NOBODY, Watcher


class BddGraphBase:
    """The base of all graphs whose vertex sets are BDDs. `watcher` is told of each step."""

    def __init__(self, vertices: BddSet, watcher: Watcher) -> None:
        self.vertices = vertices
        self._universe: Universe = vertices.universe
        self._manager = vertices.universe.manager
        self.watcher = watcher

    def pick(self, candidates: BddSet) -> BddSet:
        """Returns a set of exactly one of the `candidates`."""
        member = self._universe.some_member(self._universe.node_of(candidates))
        return BddSet(self._universe, self._manager.call(self._manager.cube, member))

    def _begin_step(self, direction: str, operand: BddSet) -> Node:
        """Reports that a symbolic step on `operand` begins, and returns the BDD of that set."""
        self._manager.kernel.collect_garbage()
        self.watcher.step(direction, operand)
        return self._universe.node_of(operand)


class BddGraph(BddGraphBase):
    """A graph whose edges are a partitioned `relation`: the union of some parts.

    An edge exists only if its target satisfies all `entry_conditions`. No edge may leave
    `vertices`. `narrow_parts` is the same relation before its small parts were joined, if given.
    Unless the graph `chains`, it hides its parts, so that every search on it is breadth-first.
    """

    def __init__(
        self,
        vertices: BddSet,
        parts: Sequence[Part],
        entry_conditions: Sequence[Node] = (),
        watcher: Watcher = NOBODY,
        narrow_parts: Sequence[Part] = (),
        chains: bool = True,
    ) -> None:
        super().__init__(vertices, watcher)
        self.chains = chains
        self.relation = parts
        self._narrow_parts = narrow_parts
        self._entry_conditions = entry_conditions

    def _with(self, vertices: BddSet, parts: Sequence[Part]) -> BddGraph:
        """Returns a graph of other vertices and parts, with these entry conditions and watcher."""
        return BddGraph(vertices, parts, self._entry_conditions, self.watcher, (), self.chains)

    @cached_property
    def parts(self) -> Sequence[BddGraph]:
        """A graph for each part of the relation, or none if there is only one part."""
        if len(self.relation) < 2 or not self.chains:
            return ()
        return [self._with(self.vertices, [part]) for part in self.relation]

    def restricted(self, closed: BddSet) -> BddGraph:
        """Returns the subgraph on a set that no edge leaves, with its relation simplified by it."""
        parts = [part.simplified(closed.root) for part in self.relation]
        return BddGraph(
            closed, parts, self._entry_conditions, self.watcher, self._narrow_parts, self.chains
        )

    def pre(self, targets: BddSet) -> BddSet:
        """Returns the vertices with an edge into `targets`."""
        node = self._begin_step("pre", targets)
        preimage = self._manager.false
        for part in self.relation:
            preimage |= part.pre(node) & self.vertices.root
        return BddSet(self._universe, preimage)

    def post(self, sources: BddSet) -> BddSet:
        """Returns the vertices with an edge from `sources`."""
        node = self._begin_step("post", sources)
        image = self._manager.false
        for part in self.relation:
            image |= part.post(node)
        for condition in self._entry_conditions:
            image = self._manager.reorder_if_due(image & condition)
        return BddSet(self._universe, image)

    def closure(self, sources: BddSet, backward: bool, within: BddSet | None) -> BddSet | None:
        """Returns what `sources` reach by saturation, or None if the relation does not suit it."""
        if self._entry_conditions or not (groups := narrow_groups(self._narrow_parts)):
            return None

        def step(part: Part, node: Node) -> Node:
            self._begin_step("pre" if backward else "post", BddSet(self._universe, node))
            return part.pre(node) if backward else part.post(node)

        # No edge leaves the vertices, but edges may enter them from outside.
        allowed = self.vertices.root if backward else self._manager.true
        if within is not None:
            allowed &= self._universe.node_of(within)
        saturation = Saturation(self._manager, groups, step)
        return BddSet(self._universe, saturation.closure(self._universe.node_of(sources), allowed))

    def squares(self, within: BddSet, limit: int) -> Iterator[Graph[BddSet]]:
        """Yields graphs of the paths of 2, 4, 8 ... edges `within` a set, up to `limit` nodes."""
        for part in squares(self.relation, [within.root, *self._entry_conditions], limit):
            yield subgraph(self._with(self.vertices, [part]), within)

    def cliques(self, within: BddSet, limit: int) -> Graph[BddSet] | None:
        """Returns a graph that joins vertices on a common cycle, or None above `limit` nodes."""
        part = mutual_reachability(self.relation, [within.root, *self._entry_conditions], limit)
        return self._with(within, [part]) if part else None

    def disjuncts(self) -> list[list[Node]]:
        """Returns the edges as a union of conjunctions, in which inputs are still to be quantified.

        Unlike a part, each says which variables it keeps, and that its edges leave the vertices.
        """
        manager = self._manager
        next_of = self._universe.layout.next_of
        entered = [manager.let(condition, next_of) for condition in self._entry_conditions]
        disjuncts = []
        for part in self.relation:
            held = {name: copy for name, copy in next_of.items() if name not in part.changed}
            kept = manager.conjunction(frame_conditions(manager, held))
            conjuncts = self.vertices.root, *part.clusters, kept, *entered
            disjuncts.append([node for node in conjuncts if node != manager.true] or [manager.true])
        return disjuncts

    def colouring(self, vertices: BddSet) -> BddColouring:
        """Returns the colouring by the variables that no part changes."""
        changing = {name for part in self.relation for name in part.changed}
        return BddColouring(self._universe, changing)

    def part_sizes(
        self, label: Callable[[Node], str] = lambda cluster: "edges"
    ) -> Iterator[tuple[str, int]]:
        """Yields for each cluster a name, such as `2.1 edges`, and its number of nodes."""
        for number, part in enumerate(self.relation, 1):
            for position, cluster in enumerate(part.clusters, 1):
                yield f"{number}.{position} {label(cluster)}".rstrip(), self._manager.size(cluster)

    @cached_property
    def loopless(self) -> BddGraph:
        """The graph without the edges from a vertex to itself."""
        parts = [part.without_loops() for part in self.relation if part.changed]
        return self._with(self.vertices, parts)
