"""Sets that have left their graph, as plain data that outlives a process and a variable order.

A set of a model's states in a BDD keeps its diagram, over the bits of the model's variables. Any
other set, such as one of a graph's named vertices, lists its members.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from symgraph.bdd.kernels.interface import build_nodes, list_nodes
from symgraph.bdd.layout import Field, Layout, NumberedLayout, StagedLayout
from symgraph.bdd.manager import Manager
from symgraph.bdd.sets import BddSet, Universe
from symgraph.errors import UsageError
from symgraph.explicit.sets import ExplicitSet
from symgraph.graph.named_vertices import NamedVertices
from symgraph.graph.protocols import VertexSet
from symgraph.model.variables import Type
from symgraph.stack import with_stack_enough

AttachedSet = BddSet | ExplicitSet
# A variable's index among a set's `variables`, and one of its bits, counted from the lowest.
Bit = tuple[int, int]


class DetachedSet(ABC):
    """A set that `measure` returns in place of one of the graph that it has made.

    It has `count()`, iteration, `in`, `<=` and `==`, also with a set of any graph of the same
    model. `graph.states` makes it a set of such a graph.

    Example:
        >>> import symgraph
        >>> model = symgraph.loads("MODULE main VAR n : 0..9; INIT n = 7 TRANS next(n) > n")
        >>> found = symgraph.measure(lambda graph: graph.post(graph.initial), model).value
        >>> found.count(), found == symgraph.encode(model).states("n > 7")
        (2, True)
    """

    @abstractmethod
    def count(self) -> int:
        """Returns the exact number of members."""

    @abstractmethod
    def __iter__(self) -> Iterator[Any]: ...

    @abstractmethod
    def __contains__(self, vertex: object) -> bool: ...

    def __bool__(self) -> bool:
        return self.count() > 0

    def __le__(self, other: DetachedSet | VertexSet) -> bool:
        other = detach(other)
        if isinstance(self, DiagramSet) and isinstance(other, DiagramSet):
            return self.rebuilt <= other.built_in(self.rebuilt.universe)
        return self.count() <= other.count() and all(member in other for member in self)

    def __ge__(self, other: DetachedSet | VertexSet) -> bool:
        return detach(other) <= self

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, DetachedSet | AttachedSet):
            return NotImplemented
        try:
            return self.count() == other.count() and self <= other
        except UsageError:  # they are over other variables
            return False

    def __hash__(self) -> int:
        return hash(self.count())

    def __repr__(self) -> str:
        return f"<set of {self.count():,} states>"


class ListedSet(DetachedSet):
    """A detached set that lists its members."""

    def __init__(self, members: Iterable[Any]) -> None:
        self._members = NamedVertices(members)

    def count(self) -> int:
        return len(self._members)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._members)

    def __contains__(self, vertex: object) -> bool:
        return self._members.position_of(vertex) is not None


class DiagramSet(DetachedSet):
    """A detached set as a BDD over the bits of some `variables`, each with its name and its type.

    `order` has the bits from the top down. The `diagram` and its `root` are as `list_nodes` gives
    them, with a position in the order for each node's variable. An arena's set has the `stages` of
    its `StagedLayout`.
    """

    def __init__(
        self,
        variables: Sequence[tuple[str, Type]],
        order: Sequence[Bit],
        diagram: Sequence[tuple[int, int, int]],
        root: int,
        stages: Sequence[int] = (),
    ) -> None:
        self.stages = stages
        self.variables, self.order, self.diagram, self.root = variables, order, diagram, root

    def __reduce__(self) -> tuple[Any, ...]:
        return DiagramSet, (self.variables, self.order, self.diagram, self.root, self.stages)

    @cached_property
    @with_stack_enough
    def rebuilt(self) -> BddSet:
        """The same set in a manager of its own, in the order that it had."""
        fields = [
            Field(name, type_, [f"{index}.{bit}" for bit in range((type_.size - 1).bit_length())])
            for index, (name, type_) in enumerate(self.variables)
        ]
        names = [fields[index].bits[bit] for index, bit in self.order]
        manager = Manager.create(reorder=False)
        manager.declare([[name] for name in names])
        layout = StagedLayout(fields, self.stages) if self.stages else Layout(fields)
        return self.built_in(Universe(manager, names, layout))

    def built_in(self, universe: Universe) -> BddSet:
        """Returns the set in a universe with the same variables, or raises a `UsageError`."""
        fields = {field.name: field for field in universe.layout.fields}
        _require_same_names(dict(self.variables), fields)
        for name, type_ in self.variables:
            if (theirs := fields[name].type) != type_:
                raise UsageError(f"'{name}' has the type {type_} in the set, but here {theirs}")
        names = [fields[self.variables[index][0]].bits[bit] for index, bit in self.order]
        nodes = ((names[level], low, high) for level, low, high in self.diagram)
        manager = universe.manager
        return BddSet(universe, manager.call(build_nodes, manager.kernel, nodes, self.root))

    def count(self) -> int:
        return self.rebuilt.count()

    def __iter__(self) -> Iterator[Any]:
        return iter(self.rebuilt)

    def __contains__(self, vertex: object) -> bool:
        return vertex in self.rebuilt

    def _repr_svg_(self) -> str | None:
        return self.rebuilt._repr_svg_()


def detach(vertices: object) -> DetachedSet:
    """Returns a set as plain data, or raises a `UsageError` if it is no set of a graph."""
    if isinstance(vertices, DetachedSet):
        return vertices
    if not isinstance(vertices, AttachedSet):
        raise UsageError(f"expected a set of a graph's vertices, not {type(vertices).__name__}")
    if isinstance(vertices, ExplicitSet) or isinstance(vertices.universe.layout, NumberedLayout):
        return ListedSet(vertices)
    manager, fields = vertices.universe.manager, vertices.universe.layout.fields
    bit_named = {
        name: (index, bit)
        for index, field in enumerate(fields)
        for bit, name in enumerate(field.bits)
    }
    level_of = {name: level for level, name in enumerate(manager.sorted_by_level(bit_named))}
    nodes, root = list_nodes(manager.kernel, vertices.root)
    return DiagramSet(
        [(field.name, field.type) for field in fields],
        [bit_named[name] for name in level_of],
        [(level_of[name], low, high) for name, low, high in nodes],
        root,
        getattr(vertices.universe.layout, "stages", ()),
    )


def attach(detached: DetachedSet, vertices: Any) -> Any:
    """Returns a detached set as one of the graph that has the set `vertices`.

    A state that this graph lacks may be dropped. But a vertex that it has never heard of, or a
    state of other variables, raises a `UsageError`.
    """
    if isinstance(vertices, ExplicitSet):
        return ExplicitSet.at(
            vertices.named_vertices, _positions(detached, vertices.named_vertices)
        )
    if not isinstance(vertices, BddSet):
        raise UsageError("the graph is not one of `encode`, `from_networkx` or `from_bdd`")
    universe = vertices.universe
    if isinstance(detached, DiagramSet) and not isinstance(universe.layout, NumberedLayout):
        return detached.built_in(universe)
    spellings = []
    for member in detached:
        if (spelling := universe.layout.encode(member)) is None:
            raise UsageError(f"the graph has no vertex {member!r}")
        spellings.append(spelling)
    manager = universe.manager
    return BddSet(universe, manager.call(manager.disjunction, map(manager.cube, spellings)))


def _positions(detached: DetachedSet, vertices: NamedVertices) -> list[int]:
    """Returns the positions of a set's members among a graph's listed vertices."""
    some_member = next(iter(detached), None)
    if isinstance(some_member, Mapping) and vertices and isinstance(vertices[0], Mapping):
        _require_same_names(some_member, vertices[0])
        return [position for position, state in enumerate(vertices) if state in detached]
    positions = []
    for member in detached:
        if (position := vertices.position_of(member)) is None:
            raise UsageError(f"the graph has no vertex {member!r}")
        positions.append(position)
    return positions


def _require_same_names(in_set: Mapping[str, object], in_graph: Mapping[str, object]) -> None:
    if extra := in_set.keys() - in_graph.keys():
        raise UsageError(f"the set has the variable '{min(extra)}', and the graph has not")
    if missing := in_graph.keys() - in_set.keys():
        raise UsageError(f"the graph has the variable '{min(missing)}', and the set has not")
