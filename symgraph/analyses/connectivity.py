"""Defines `connectivity`, which finds connected, biconnected and 2-connected components.

The search runs as a task, which publishes a `Tally`: the counts so far, with descriptions of the
first few components. Unfinished tallies are published too, so that a run that a limit stops still
has lower bounds. A *block* is a biconnected component, and an *articulation point* is a vertex that
lies in more than one block. The algorithms "search" and "spine-sets" are symbolic: they work on
sets of vertices. The others work on adjacency lists.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Hashable, Iterable
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Any, NamedTuple, Unpack, cast

from symgraph.algorithms.biconnectivity import biconnected_components
from symgraph.algorithms.bottom_sccs import isolated_sccs
from symgraph.components.tally import TALLY, Tally
from symgraph.driver.arguments import number_to_list, require_model
from symgraph.driver.components import Components, count_components
from symgraph.driver.options import (
    ON_ADJACENCY,
    Choice,
    Options,
    take_algorithm,
    uses_explicit_backend,
)
from symgraph.errors import UsageError, require_choice
from symgraph.explicit.biconnected_components import blocks
from symgraph.explicit.graph import ExplicitGraph
from symgraph.explicit.tarjan_scc import tarjan
from symgraph.explicit.two_connectivity import two_connected_components
from symgraph.graph.capabilities import is_undirected
from symgraph.graph.protocols import empty_set
from symgraph.model.explicit import AnyModel
from symgraph.model.model import BaseModel
from symgraph.runtime.findings import Key
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.plain_graph import GraphShape, PlainGraph, plain_graph
from symgraph.spaces.settings import Settings
from symgraph.tasks import Task

# The algorithms for each kind of component. Only "search" and "spine-sets" run on BDDs.
_KINDS = {
    "connected": ("search", "classical"),
    "biconnected": ("spine-sets", "classical"),
    "2-edge": ("classical", "hierarchical"),
    "2-vertex": ("classical", "hierarchical"),
}
CHOICES = {
    "kind": Choice((*_KINDS,), "connected"),
    "algorithm": Choice(
        ("search", "spine-sets", *ON_ADJACENCY), "classical on the explicit back end"
    ),
}
# The number of articulation points, and for a model that lists its vertices, their names.
_ARTICULATION_POINTS = Key[tuple[int, tuple[Hashable, ...]]]("articulation points")


@dataclass(frozen=True, kw_only=True)
class Connectivity(Components):
    """The answer of `connectivity`. If the analysis was `stopped`, the counts are lower bounds.

    Args:
        count: The number of components.
        states: The number of vertices that are in any.
        components: Descriptions of the first few.
        articulation_points: For biconnected components, the number of vertices in more than one.
        articulation_vertices: Those vertices, if the model is an explicit file.

    Example:
        >>> import symgraph
        >>> answer = connectivity(symgraph.loads("a b\\nc d", "edges"), undirected=True)
        >>> answer.count, answer.states, answer.articulation_points
        (2, 4, None)
    """

    articulation_points: int | None
    articulation_vertices: tuple[Hashable, ...] = field(repr=False)

    def _component_rows(self) -> list[dict[str, object]]:
        rows, shared = super()._component_rows(), set(self.articulation_vertices)
        for row, component in zip(rows, self.components if shared else (), strict=False):
            points = filter(shared.__contains__, component.vertices)
            row["articulation vertices"] = " ".join(map(str, points))
        return rows

    def _share(self) -> str:
        points = self.articulation_points
        return super()._share() + (
            "" if points is None else f", with {points:,} articulation points"
        )


def connectivity(
    model: BaseModel,
    kind: str = "connected",
    *,
    undirected: bool = False,
    listed: int | None = 5,
    all_states: bool = False,
    **options: Unpack[Options],
) -> Connectivity:
    """Counts the connected, biconnected, 2-edge-connected or 2-vertex-connected components.

    Args:
        model: A graph, or any model, whose state graph is then meant.
        kind: `connected` or `biconnected` for an undirected graph, `2-edge` or `2-vertex` for any.
        undirected: Whether each edge is taken in both directions.
        listed: How many components to describe, or None for all.
        all_states: Whether unreachable states count too.
        **options: The limits and settings of `Options`.

    Returns:
        A `Connectivity`.

    Raises:
        UsageError: The kind needs an undirected graph, or the algorithm is not one of its own.

    Example:
        >>> import symgraph
        >>> path = symgraph.loads("a b\\nb c", "edges")
        >>> answer = connectivity(path, "biconnected", undirected=True)
        >>> answer.count, answer.articulation_vertices
        (2, ('b',))

    Cost:
        O(n) symbolic steps for the first two kinds. The others list the graph's m edges, and take
        Õ(mn) time, or Õ(n²) with the algorithm `hierarchical`.
    """
    model, listed = require_model(model), number_to_list(listed)
    require_choice(kind, _KINDS, "kind")
    names = list(_KINDS[kind])
    if uses_explicit_backend(model, options):
        # Moves "classical" to the front, because the first name is the default.
        names.sort(key=lambda name: name != "classical")
    algorithm = take_algorithm(names, options, f"{kind} algorithm")
    question = _Question(kind, algorithm, listed, undirected, all_states)
    task = Task.answering(_count_components, model, question)
    tally, findings, common = count_components(model, task.as_portfolio, options)
    points, vertices = findings.get(_ARTICULATION_POINTS) or (None, ())
    return Connectivity(
        count=tally.nontrivial,
        states=tally.nontrivial_states,
        articulation_points=points,
        articulation_vertices=vertices,
        **common,
    )


class _Question(NamedTuple):
    """The arguments of `connectivity`, as its task takes them."""

    kind: str
    algorithm: str
    listed: int
    undirected: bool
    all_states: bool


def _count_components(
    model: AnyModel, question: _Question, settings: Settings, monitor: Monitor
) -> None:
    """Publishes a growing `Tally`, and for biconnected components the articulation points."""
    plain = plain_graph(
        model, GraphShape(question.undirected, question.all_states), settings, monitor
    )
    if question.kind in ("connected", "biconnected") and not is_undirected(plain.graph):
        raise UsageError(
            f"{question.kind} components need an undirected graph, and this one is directed; "
            "ask for it to be undirected, or use scc, '2-edge' or '2-vertex', which take any"
        )
    monitor.enter_phase("searching for components")
    if question.algorithm == "search":
        monitor.publish(TALLY, _connected_by_search(plain, question.listed, monitor))
        return
    if question.algorithm == "spine-sets":
        tally, shared = _blocks_by_spine_sets(plain, question.listed, monitor)
    else:
        tally, shared = _components_on_adjacency(plain, question)
    if question.kind == "biconnected":
        names = plain.describe(shared).vertices if plain.model else ()
        monitor.publish(_ARTICULATION_POINTS, (shared.count(), names))
    monitor.publish(TALLY, tally)


def _connected_by_search(plain: PlainGraph, listed: int, monitor: Monitor) -> Tally:
    """Counts the connected components symbolically, and publishes the tally as it grows."""
    tally = Tally()
    # In an undirected graph the connected components are the SCCs, and no edge joins two. A batch
    # holds several components, and its `pivots` have one vertex of each, so they count them.
    for batch in isolated_sccs(plain.graph):
        shown = islice(batch.components(plain.graph), listed - len(tally.examples))
        examples = map(plain.describe, shown)
        tally = tally.adding(batch.pivots.count(), batch.vertices.count(), examples)
        monitor.publish(TALLY.of("so far"), tally, final=False)
    return tally


def _blocks_by_spine_sets(plain: PlainGraph, listed: int, monitor: Monitor) -> tuple[Tally, Any]:
    """Counts the biconnected components symbolically, and returns also the vertices in several."""
    tally = Tally()
    # `seen` has the vertices of all blocks so far, and `shared` those in at least two.
    seen = shared = empty_set(plain.graph)
    for block in biconnected_components(plain.graph):
        examples = [plain.describe(block)] if len(tally.examples) < listed else []
        # Blocks overlap, so only the vertices that are new add to the number of states.
        tally = tally.adding(1, (block - seen).count(), examples)
        seen, shared = seen | block, shared | (seen & block)
        monitor.publish(TALLY.of("so far"), tally, final=False)
    return tally, shared


def _components_on_adjacency(plain: PlainGraph, question: _Question) -> tuple[Tally, Any]:
    """Counts components of any kind on adjacency lists, and returns also the vertices in several.

    The largest components are the examples.
    """
    graph = cast(ExplicitGraph, plain.graph)
    components: Iterable[Collection[int]]
    if question.kind == "connected":
        components = tarjan(graph.successors, range(len(graph.nodes)), graph.work)
    elif question.kind == "biconnected":
        components = blocks(graph.successors, graph.work)
    else:
        by_vertex, hierarchical = question.kind == "2-vertex", question.algorithm == "hierarchical"
        components = two_connected_components(graph.successors, by_vertex, hierarchical, graph.work)
    by_size = sorted(components, key=len, reverse=True)
    # For each vertex, the number of components that it is in.
    memberships = Counter(chain(*by_size))
    examples = (plain.describe(graph.at(component)) for component in by_size[: question.listed])
    shared = graph.at(vertex for vertex, times in memberships.items() if times > 1)
    return Tally().adding(len(by_size), len(memberships), examples), shared
