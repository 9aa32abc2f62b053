"""Objectives on graphs: from which vertices does *some* path meet a condition?

The bounds are those of Chatterjee et al. (2018, §4.2) and Gentilini et al. (2008, §7), and hold
by default and with `algorithm="skeleton"`. With `fairness`, only fair paths count.
"""

from __future__ import annotations

from collections.abc import Iterable

from symgraph.algorithms.fair_cycles import DEFAULT, Fairness, fair_vertices
from symgraph.algorithms.reachability import backward
from symgraph.graph.protocols import Graph, S
from symgraph.graph.views import subgraph


def reachability(graph: Graph[S], targets: S) -> S:
    """The vertices with a path to `targets`, in O(D) steps.

    >>> import networkx, symgraph
    >>> graph = symgraph.from_networkx(networkx.DiGraph([(1, 2), (2, 3)]))
    >>> sorted(reachability(graph, graph.states([2])))
    [1, 2]
    """
    return backward(graph, targets)


def safety(
    graph: Graph[S], safe: S, *, algorithm: str = DEFAULT, fairness: Fairness[S] | None = None
) -> S:
    """The vertices with an infinite path inside `safe`, in O(|safe|) steps."""
    return fair_vertices(subgraph(graph, safe), fairness or Fairness(), algorithm)


def buchi(
    graph: Graph[S], targets: S, *, algorithm: str = DEFAULT, fairness: Fairness[S] | None = None
) -> S:
    """The vertices with a path that visits `targets` infinitely often, in O(n) steps.

    `algorithm="per-target"` takes O(|targets|·D) steps.

    >>> import networkx, symgraph
    >>> graph = symgraph.from_networkx(networkx.DiGraph([(1, 2), (2, 2), (2, 3)]))
    >>> sorted(buchi(graph, graph.states([2, 3])))
    [1, 2]
    """
    return generalized_buchi(graph, [targets], algorithm=algorithm, fairness=fairness)


def cobuchi(
    graph: Graph[S], safe: S, *, algorithm: str = DEFAULT, fairness: Fairness[S] | None = None
) -> S:
    """The vertices with a path that at last stays in `safe` for ever, in O(|safe| + D) steps."""
    return backward(graph, safety(graph, safe, algorithm=algorithm, fairness=fairness))


def generalized_buchi(
    graph: Graph[S],
    targets: Iterable[S],
    *,
    algorithm: str = DEFAULT,
    fairness: Fairness[S] | None = None,
) -> S:
    """The vertices with a path that visits each of k `targets` infinitely often: O(k·n) steps."""
    return fair_vertices(graph, (fairness or Fairness()).also(recurring=[*targets]), algorithm)


def streett(
    graph: Graph[S],
    pairs: Iterable[tuple[S, S]],
    *,
    algorithm: str = DEFAULT,
    fairness: Fairness[S] | None = None,
) -> S:
    """The vertices with an infinite path that meets all k `pairs`, in O(k·n) steps.

    A path meets (request, response) if it visits the request finitely often, or the response
    infinitely often.
    """
    return fair_vertices(graph, (fairness or Fairness()).also(pairs=[*pairs]), algorithm)
