"""Objectives on graphs: from which vertices does *some* path meet a condition?

The bounds are those of Chatterjee et al. (2018, §4.2) and Gentilini et al. (2008, §7), for n
vertices and diameter D. They hold by default and with `algorithm="skeleton"`.
"""

from __future__ import annotations

from collections.abc import Iterable

from symgraph.algorithms.fair_cycles import DEFAULT, Fairness, fair_core, fair_vertices
from symgraph.algorithms.reachability import backward
from symgraph.graph.protocols import Graph, S
from symgraph.graph.views import subgraph


def reachability(graph: Graph[S], targets: S) -> S:
    """Returns the vertices with a path to `targets`: EF targets, or μZ. targets ∪ Pre(Z).

    Args:
        graph: Any graph.
        targets: The vertices to reach.

    Returns:
        A set of vertices, the targets included.

    Example:
        >>> import networkx, symgraph
        >>> graph = symgraph.from_networkx(networkx.DiGraph([(1, 2), (2, 3)]))
        >>> sorted(reachability(graph, graph.states([2])))
        [1, 2]

    Cost:
        O(D) symbolic steps, for diameter D.
    """
    return backward(graph, targets)


def safety(
    graph: Graph[S], safe: S, *, algorithm: str = DEFAULT, fairness: Fairness[S] | None = None
) -> S:
    """Returns the vertices with an infinite path inside `safe`: EG safe, or νZ. safe ∩ Pre(Z).

    Args:
        graph: Any graph.
        safe: The vertices that the path must never leave.
        algorithm: How fair cycles are found: "hybrid", "emerson-lei", "skeleton" or "per-target".
        fairness: Further conditions that the path must meet.

    Returns:
        The set of the vertices at which such a path starts.

    Raises:
        UsageError: The algorithm is unknown, or is "per-target" with more than one Büchi set or
            with any other condition.

    Example:
        >>> import networkx, symgraph
        >>> graph = symgraph.from_networkx(networkx.DiGraph([(1, 1), (1, 2), (2, 3), (3, 3)]))
        >>> sorted(safety(graph, graph.states([1, 2])))
        [1]

    Cost:
        O(|safe|) symbolic steps (Chatterjee et al. 2018, §4.2).
    """
    return fair_vertices(subgraph(graph, safe), fairness or Fairness(), algorithm)


def buchi(
    graph: Graph[S], targets: S, *, algorithm: str = DEFAULT, fairness: Fairness[S] | None = None
) -> S:
    """Returns the vertices with a path that visits `targets` infinitely often: E GF targets.

    Args:
        graph: Any graph.
        targets: The vertices to visit again and again.
        algorithm: How fair cycles are found: "hybrid", "emerson-lei", "skeleton" or "per-target".
        fairness: Further conditions that the path must meet.

    Returns:
        The set of the vertices at which such a path starts.

    Raises:
        UsageError: The algorithm is unknown, or is "per-target" with more than one Büchi set or
            with any other condition.

    Example:
        >>> import networkx, symgraph
        >>> graph = symgraph.from_networkx(networkx.DiGraph([(1, 2), (2, 2), (2, 3)]))
        >>> sorted(buchi(graph, graph.states([2, 3])))
        [1, 2]

    Cost:
        O(n) symbolic steps, but O(n²) by "emerson-lei", and O(|targets|·D) by "per-target"
        (Chatterjee et al. 2018, §4.2).
    """
    return generalized_buchi(graph, [targets], algorithm=algorithm, fairness=fairness)


def cobuchi(
    graph: Graph[S], safe: S, *, algorithm: str = DEFAULT, fairness: Fairness[S] | None = None
) -> S:
    """Returns the vertices with a path that at last stays in `safe` for ever: E FG safe.

    Args:
        graph: Any graph.
        safe: The vertices outside which the path may be only finitely often.
        algorithm: How fair cycles are found: "hybrid", "emerson-lei", "skeleton" or "per-target".
        fairness: Further conditions that the path must meet.

    Returns:
        The set of the vertices at which such a path starts.

    Raises:
        UsageError: The algorithm is unknown, or is "per-target" with more than one Büchi set or
            with any other condition.

    Example:
        >>> import networkx, symgraph
        >>> graph = symgraph.from_networkx(networkx.DiGraph([(1, 2), (2, 2), (2, 3), (3, 3)]))
        >>> sorted(cobuchi(graph, graph.states([2])))
        [1, 2]

    Cost:
        O(|safe| + D) symbolic steps, for diameter D (Chatterjee et al. 2018, §4.2).
    """
    return backward(graph, fair_core(subgraph(graph, safe), fairness or Fairness(), algorithm))


def generalized_buchi(
    graph: Graph[S],
    targets: Iterable[S],
    *,
    algorithm: str = DEFAULT,
    fairness: Fairness[S] | None = None,
) -> S:
    """Returns the vertices with a path that visits each set of `targets` infinitely often.

    Args:
        graph: Any graph.
        targets: The sets to visit again and again.
        algorithm: How fair cycles are found: "hybrid", "emerson-lei", "skeleton" or "per-target".
        fairness: Further conditions that the path must meet.

    Returns:
        The set of the vertices at which such a path starts.

    Raises:
        UsageError: The algorithm is unknown, or is "per-target" with more than one Büchi set or
            with any other condition.

    Example:
        >>> import networkx, symgraph
        >>> graph = symgraph.from_networkx(networkx.DiGraph([(1, 2), (2, 1), (2, 3), (3, 3)]))
        >>> sorted(generalized_buchi(graph, [graph.states([1, 3]), graph.states([2])]))
        [1, 2]

    Cost:
        O(k·n) symbolic steps for k sets (Gentilini et al. 2008, §7), but O(k·n²) by "emerson-lei".
    """
    return fair_vertices(graph, (fairness or Fairness()).also(recurring=[*targets]), algorithm)


def streett(
    graph: Graph[S],
    pairs: Iterable[tuple[S, S]],
    *,
    algorithm: str = DEFAULT,
    fairness: Fairness[S] | None = None,
) -> S:
    """Returns the vertices with an infinite path that meets all pairs: GF request → GF response.

    Args:
        graph: Any graph.
        pairs: Pairs (request, response) of sets. A path meets one if it visits the request
            finitely often, or the response infinitely often.
        algorithm: How fair cycles are found: "hybrid", "emerson-lei", "skeleton" or "per-target".
        fairness: Further conditions that the path must meet.

    Returns:
        The set of the vertices at which such a path starts.

    Raises:
        UsageError: The algorithm is unknown, or is "per-target" with more than one Büchi set or
            with any other condition.

    Example:
        >>> import networkx, symgraph
        >>> graph = symgraph.from_networkx(networkx.DiGraph([(1, 2), (2, 1), (2, 3), (3, 3)]))
        >>> sorted(streett(graph, [(graph.states([1, 3]), graph.states([2]))]))
        [1, 2]

    Cost:
        O(k·n) symbolic steps for k pairs (Gentilini et al. 2008, §7), but O(k·n²) by "emerson-lei".
    """
    return fair_vertices(graph, (fairness or Fairness()).also(pairs=[*pairs]), algorithm)
