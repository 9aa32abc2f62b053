"""Sets of vertices as BDDs, and the universe of assignments that they are subsets of."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from operator import and_, or_
from typing import Any

from symgraph.bdd.kernels.interface import Node, model_counts
from symgraph.bdd.layout import Layout
from symgraph.bdd.manager import Manager
from symgraph.errors import UsageError


class Universe:
    """All assignments to the variables `names`. The `layout` says which vertex each is."""

    def __init__(
        self, manager: Manager, names: Sequence[str], layout: Layout | None = None
    ) -> None:
        self.manager = manager
        self.names = names
        self.layout = layout or Layout()

    def node_of(self, members: object) -> Node:
        """Returns the BDD of a set, or raises a `UsageError` if it is of another universe."""
        if not isinstance(members, BddSet) or members.universe is not self:
            raise UsageError("these sets are not of one graph; make sets with graph.states()")
        return members.root

    def some_member(self, node: Node) -> dict[str, bool]:
        """Returns one assignment that satisfies a BDD, with false wherever there is a choice."""
        if node == self.manager.false:
            raise UsageError("cannot pick from an empty set; test the set for truth first")
        return dict.fromkeys(self.names, False) | self.manager.some_cube(node)

    def members(self, node: Node, names: Sequence[str] = ()) -> Iterator[dict[str, bool]]:
        """Yields the assignments that satisfy a BDD: to all variables, or else to `names`.

        If `names` is given, it must include every variable that the BDD depends on.
        """
        manager = self.manager
        names = names or self.names
        stack: list[tuple[Node, dict[str, bool]]] = [(node, {})]
        while stack:
            node, values = stack.pop()
            if node == manager.false:
                continue
            if (name := manager.kernel.top(node)) is not None:
                low, high = manager.kernel.cofactors(node)
            elif len(values) < len(names):
                # The path has reached true but skipped some variable, which takes both values.
                name = next(free for free in names if free not in values)
                low = high = node
            else:
                yield values
                continue
            stack += (high, values | {name: True}), (low, values | {name: False})

    def count(self, root: Node) -> int:
        """Returns the exact number of assignments that satisfy a BDD."""
        count: int = self.manager.call(self.manager.kernel.count, root, len(self.names))
        return count

    def members_at(self, root: Node, indexes: Iterable[int]) -> list[dict[str, bool]]:
        """Returns the members of a BDD that have these indexes in lexicographic order.

        It descends by counting the members of each cofactor, and so lists no others.
        """
        kernel, names = self.manager.kernel, self.manager.sorted_by_level(self.names)
        counts = model_counts(kernel, root, len(names))
        members = []
        for index in indexes:
            node, values = root, {}
            for decided, name in enumerate(names, 1):
                low, high = kernel.cofactors(node) if kernel.top(node) == name else (node, node)
                # `counts` is over all variables. `low` reads none of the `decided` variables, so
                # each of them has doubled its count, and the shift undoes that.
                members_if_false = counts[low] >> decided
                values[name] = index >= members_if_false
                node = high if values[name] else low
                if values[name]:
                    index -= members_if_false
            members.append(values)
        return members


class BddSet:
    """An immutable set of vertices, whose BDD is `root`. Iterating over it yields the vertices.

    A caller may use it in any thread, so whatever recurses goes through the manager's `call`.
    """

    __slots__ = ("root", "universe")

    def __init__(self, universe: Universe, root: Node) -> None:
        self.universe = universe
        self.root = root

    @property
    def node(self) -> Any:
        """The set as a function of `dd`, whichever kernel holds it."""
        return self.universe.manager.call(self.universe.manager.kernel.as_dd, self.root)

    @property
    def nodes(self) -> int:
        """The number of nodes in the set's BDD."""
        nodes: int = self.universe.manager.call(self.universe.manager.size, self.root)
        return nodes

    @property
    def support(self) -> set[str]:
        """The BDD variables that membership depends on."""
        names: set[str] = self.universe.manager.call(self.universe.manager.support, self.root)
        return names

    def __and__(self, other: BddSet) -> BddSet:
        universe = self.universe
        return BddSet(universe, universe.manager.call(and_, self.root, universe.node_of(other)))

    def __or__(self, other: BddSet) -> BddSet:
        universe = self.universe
        return BddSet(universe, universe.manager.call(or_, self.root, universe.node_of(other)))

    def __sub__(self, other: BddSet) -> BddSet:
        universe = self.universe
        return BddSet(universe, universe.manager.call(and_, self.root, ~universe.node_of(other)))

    def __le__(self, other: BddSet) -> bool:
        return not self - other

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, BddSet):
            return NotImplemented
        return self.universe is other.universe and self.root == other.root

    def __hash__(self) -> int:
        return hash(self.root)

    def __bool__(self) -> bool:
        return self.root != self.universe.manager.false

    def __iter__(self) -> Iterator[Any]:
        return map(self.universe.layout.decode, self.universe.members(self.root))

    def __contains__(self, vertex: object) -> bool:
        """Follows one path of the BDD. A set of one vertex stands for that vertex."""
        if isinstance(vertex, BddSet):
            return vertex <= self and vertex.count() == 1
        if (values := self.universe.layout.encode(vertex)) is None:
            return False
        kernel, node = self.universe.manager.kernel, self.root
        while (name := kernel.top(node)) is not None:
            node = kernel.cofactors(node)[values[name]]
        return node == kernel.true

    def _repr_svg_(self) -> str | None:
        """Returns a drawing of the BDD for a notebook, or None if it is too large to draw."""
        from symgraph.bdd.drawing import small_drawing

        return small_drawing(self.universe.manager.kernel, self.root, self.universe.layout)

    def __repr__(self) -> str:
        return f"<set of {self.nodes} BDD nodes>"

    def count(self) -> int:
        """Returns the exact number of members."""
        return self.universe.count(self.root)

    def members_at(self, indexes: Iterable[int]) -> BddSet:
        """Returns the subset of the members that have these indexes in lexicographic order."""
        manager = self.universe.manager
        members = self.universe.members_at(self.root, indexes)
        return BddSet(self.universe, manager.call(manager.disjunction, map(manager.cube, members)))
