"""What a graph or a set may offer beyond `Graph` and `VertexSet`, to make algorithms faster.

Each capability is a protocol with one member. Algorithms use it only through the accessor below
it, which also works where it is not offered. Accessors look the member up by name, because
`isinstance` on a protocol is too slow for a fixpoint. `views.py` says which view keeps which.

For example, `growth_of(graph)` uses the graph's `growth` method if there is one, and otherwise
builds the same function from Post and a union.

The relation may be a union of parts, such as one for each process. Saturation is a search that
applies one part at a time. A colour is a class of vertices that no edge enters or leaves. A game
attractor is the set from which a player can force a visit to a target.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import NamedTuple, Protocol, Self, cast

from symgraph.graph.colours import Colouring, OneColour
from symgraph.graph.protocols import Graph, S, SetAlgebra, each_vertex, union
from symgraph.graph.watching import NOBODY, Watcher


class HasWeight(Protocol):
    """A set on which the cost of a step depends on its representation, as that of a BDD does."""

    @property
    def nodes(self) -> int:
        """The size of the representation."""


def weight_of(vertices: SetAlgebra) -> int:
    """Returns the number of the set's BDD nodes, or 0 for a set that is not a BDD."""
    return getattr(vertices, "nodes", 0)


class HasIndexedMembers(Protocol):
    """A set that finds its k-th member without listing those before it."""

    def members_at(self, indexes: Iterable[int], /) -> Self:
        """Returns the members with these indexes, in some fixed order of the set."""


def vertices_at(graph: Graph[S], indexes: set[int]) -> S:
    """Returns the graph's vertices with these indexes, in some fixed order of them."""
    if getattr(graph.vertices, "members_at", None):
        return cast("S", cast("HasIndexedMembers", graph.vertices).members_at(indexes))
    numbered = enumerate(each_vertex(graph, graph.vertices))
    return union(graph, (vertex for index, vertex in numbered if index in indexes))


class HasGrowth(Protocol[S]):
    """A graph that computes Z ∪ Post(Z) in fewer operations than an image and a union take."""

    def growth(self, backward: bool, within: S | None, /) -> Callable[[S], S]:
        """Returns the function that `growth_of` describes."""


def growth_of(graph: Graph[S], backward: bool = False, within: S | None = None) -> Callable[[S], S]:
    """Returns the function Z ↦ Z ∪ (Post(Z) ∩ within), or with Pre if `backward`.

    A call of it is one symbolic step. Z must be a subset of `within`.
    """
    if getattr(graph, "growth", None):
        return cast("HasGrowth[S]", graph).growth(backward, within)
    step = graph.pre if backward else graph.post
    if within is None:
        return lambda reached: reached | step(reached)
    return lambda reached: reached | (step(reached) & within)


class HasClosure(Protocol[S]):
    """A graph that may find all that a set reaches by a method of its own."""

    def closure(self, sources: S, backward: bool, within: S | None, /) -> S | None:
        """Returns the set that `closure_of` describes."""


def closure_of(
    graph: Graph[S], sources: S, backward: bool = False, within: S | None = None
) -> S | None:
    """Returns the vertices that `sources` reach inside `within`, or that reach them if `backward`.

    Returns None if the graph has no quicker way to that than Pre and Post, as most graphs have not.
    """
    if getattr(graph, "closure", None):
        return cast("HasClosure[S]", graph).closure(sources, backward, within)
    return None


class HasSquares(Protocol[S]):
    """A graph that can compose its relation with itself, for iterative squaring."""

    def squares(self, within: S, limit: int, /) -> Iterable[Graph[S]]:
        """Returns the graphs that `squares_of` describes."""


def squares_of(graph: Graph[S], within: S, limit: int) -> Iterable[Graph[S]]:
    """Returns graphs on `within` whose edges are the paths of 2, 4, 8 ... edges inside it.

    They end before the first that takes over `limit` BDD nodes. Most graphs have none.
    """
    if getattr(graph, "squares", None):
        return cast("HasSquares[S]", graph).squares(within, limit)
    return ()


class HasCliques(Protocol[S]):
    """A graph that can compute its transitive closure, and from that all its SCCs at once."""

    def cliques(self, within: S, limit: int, /) -> Graph[S] | None:
        """Returns the graph that `cliques_of` describes."""


def cliques_of(graph: Graph[S], within: S, limit: int) -> Graph[S] | None:
    """Returns a graph on `within` with an edge between any two vertices on a common cycle there.

    Returns None if the graph cannot compute that in `limit` BDD nodes.
    """
    if getattr(graph, "cliques", None):
        return cast("HasCliques[S]", graph).cliques(within, limit)
    return None


class HasLooplessForm(Protocol[S]):
    """A graph that can drop its self-loops, which keep a vertex from being trimmed."""

    @property
    def loopless(self) -> Graph[S]:
        """The graph on the same vertices, without the edges from a vertex to itself."""


def loopless_of(graph: Graph[S]) -> Graph[S]:
    """Returns a graph with the same components, and without self-loops if it can drop them."""
    return getattr(graph, "loopless", graph)


class HasAttraction(Protocol[S]):
    """A graph that finds a game attractor in linear time, by counting each vertex's edges down."""

    def attraction(
        self, controlled: S, by_controller: bool, targets: S, region: S, /
    ) -> Iterator[S]:
        """Yields the vertices of `region` from which a player forces `targets` in 1, 2 ... steps.

        The controller moves at the `controlled` vertices, and the opponent at the others.
        """


def attraction_of(graph: Graph[S]) -> Callable[[S, bool, S, S], Iterator[S]] | None:
    """Returns the graph's own method for game attractors, or None if it has none."""
    if getattr(graph, "attraction", None):
        return cast("HasAttraction[S]", graph).attraction
    return None


class HasWatcher(Protocol):
    """A graph whose steps are reported, for progress, profiles and limits."""

    @property
    def watcher(self) -> Watcher:
        """The object that is told of each step."""


def watcher_of(graph: Graph[S]) -> Watcher:
    """Returns the graph's watcher, or one that ignores all that it is told."""
    return getattr(graph, "watcher", NOBODY)


class HasParts(Protocol[S]):
    """A graph whose relation is a disjunction, so that a search can take one part at a time."""

    @property
    def parts(self) -> Sequence[Graph[S]]:
        """Graphs on the same vertices whose edges together are this one's. There may be none."""


def parts_of(graph: Graph[S]) -> Sequence[Graph[S]]:
    """Returns the parts of the graph's relation. A graph without parts is its own only part."""
    return getattr(graph, "parts", None) or (graph,)


class Footprint(NamedTuple):
    """A part's name, and the names of the parts with whose steps its own may not commute.

    A part that `counts` flips a bit of a number, which long paths move up or down one by one.
    """

    name: str
    interferes_with: Collection[str]
    counts: bool = False


class HasFootprint(Protocol):
    """A part that knows which others it affects, so that saturation need not retry them all."""

    @property
    def footprint(self) -> Footprint | None:
        """The part's footprint, or None if it may affect any other."""


def footprint_of(part: Graph[S]) -> Footprint | None:
    """Returns the part's footprint, or None if it may affect any other part."""
    return getattr(part, "footprint", None)


class MayBeUndirected(Protocol):
    """A graph that can say that Pre and Post are the same, which saves the backward searches."""

    @property
    def is_undirected(self) -> bool:
        """Whether each edge goes both ways."""


def is_undirected(graph: Graph[S]) -> bool:
    """Returns whether the graph says that each of its edges goes both ways."""
    return getattr(graph, "is_undirected", False)


class HasColouring(Protocol[S]):
    """A graph that knows colours, so that one search finds a component in each of them."""

    def colouring(self, vertices: S, /) -> Colouring[S]:
        """Returns colours that no edge among `vertices` joins."""


def colouring_of(graph: Graph[S], vertices: S) -> Colouring[S]:
    """Returns colours that no edge among `vertices` joins. Most graphs have only one."""
    if getattr(graph, "colouring", None):
        return cast("HasColouring[S]", graph).colouring(vertices)
    return OneColour(graph)
