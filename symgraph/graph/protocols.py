"""What every graph offers to an algorithm, and the operations on sets that follow from it.

What only some graphs offer is in `capabilities.py`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sized
from typing import Any, Protocol, Self, TypeVar, cast


class SetAlgebra(Protocol):
    """What a `VertexSet` has in common with a `frozenset`, so that algorithms take either."""

    def __and__(self, other: Self, /) -> Self: ...

    def __or__(self, other: Self, /) -> Self: ...

    def __sub__(self, other: Self, /) -> Self: ...

    def __le__(self, other: Self, /) -> bool: ...


class VertexSet(SetAlgebra, Protocol):
    """An immutable set of vertices, with `&`, `|`, `-` and `<=`.

    It is false when empty, and `==` compares members. A `frozenset` will do too.

    Example:
        >>> import networkx, symgraph
        >>> graph = symgraph.from_networkx(networkx.path_graph(4))
        >>> (graph.vertices - graph.states([0])).count()
        3
    """

    def __bool__(self) -> bool: ...

    def count(self) -> int:
        """Returns the exact number of members."""


class StateSet(VertexSet, Protocol):
    """A set of the vertices of a graph from `encode`, `from_networkx` or `from_bdd`.

    Beyond a `VertexSet`, it lists its members, and answers `in` without a search.

    Example:
        >>> import symgraph
        >>> states: StateSet = symgraph.encode(symgraph.loads("MODULE main VAR n : 0..3;")).vertices
        >>> {"n": 2} in states
        True
    """

    def __iter__(self) -> Iterator[Any]: ...

    def __contains__(self, vertex: object, /) -> bool: ...

    def __hash__(self) -> int: ...

    @property
    def node(self) -> Any:
        """The set as a function of `dd`. The explicit back end has none."""

    @property
    def nodes(self) -> int:
        """The number of nodes in the set's BDD. The explicit back end has none."""

    @property
    def support(self) -> set[str]:
        """The `dd` variables that the set's BDD reads. The explicit back end has none."""


S = TypeVar("S", bound=SetAlgebra)


class Graph(Protocol[S]):
    """A directed graph. One call of `pre` or `post` is one symbolic step.

    Arguments and results are subsets of `vertices`. Any object with these four members is a graph.
    `symgraph.graph.capabilities` lists the optional members that make algorithms faster.

    Example:
        >>> import networkx, symgraph
        >>> graph = symgraph.from_networkx(networkx.DiGraph([(1, 2), (2, 3)]))
        >>> middle = graph.states([2])
        >>> list(graph.pre(middle)), list(graph.post(middle))
        ([1], [3])
    """

    @property
    def vertices(self) -> S:
        """The set of all vertices."""

    def pre(self, targets: S, /) -> S:
        """Returns the vertices with an edge into `targets`."""

    def post(self, sources: S, /) -> S:
        """Returns the vertices with an edge from `sources`."""

    def pick(self, candidates: S, /) -> S:
        """Returns a set of exactly one of the `candidates`, which must not be empty."""


def empty_set(graph: Graph[S]) -> S:
    """Returns the empty set of the graph's kind of sets."""
    return graph.vertices - graph.vertices


def union(graph: Graph[S], sets: Iterable[S]) -> S:
    """Returns the union of any number of the graph's sets."""
    united = empty_set(graph)
    for vertices in sets:
        united |= vertices
    return united


def each_vertex(graph: Graph[S], vertices: S) -> Iterator[S]:
    """Yields each of the `vertices` as a set of one."""
    while vertices:
        vertex = graph.pick(vertices)
        yield vertex
        vertices -= vertex


def size_of(vertices: SetAlgebra) -> int:
    """Returns the number of members, also of a `frozenset`, which has no `count`."""
    return len(vertices) if isinstance(vertices, Sized) else cast(VertexSet, vertices).count()
