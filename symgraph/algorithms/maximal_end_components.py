"""Maximal end components (MECs) of a Markov decision process.

An end component is a strongly connected set with an edge, which no random edge leaves.

A random edge is one from a vertex at which chance moves. `can_stay_in(mdp, vertices)` is the
largest subset in which the controller can stay for ever, whatever chance does.

`Batch(vertices, pivots)` holds several components as one set, with one vertex of each as its pivot.
Either each component is a single vertex, or each lies in a different colour: a class of vertices
that no edge enters or leaves. `colouring.widened(vertices)` is the union of those vertices'
colours.

Each algorithm takes an arena, or an MDP that has only its states and no choice that merely loops.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import isqrt
from typing import Protocol

from symgraph.algorithms.game_attractor import can_stay_in
from symgraph.algorithms.reachability import backward, forward, layers
from symgraph.algorithms.scc.batches import Batch, larger_first
from symgraph.algorithms.scc.chain import chain_sccs
from symgraph.algorithms.scc.skeleton import cyclic_components
from symgraph.errors import require_choice
from symgraph.graph.arena import Arena, ChoiceGraph, Mdp
from symgraph.graph.capabilities import colouring_of, parts_of
from symgraph.graph.colours import preferring
from symgraph.graph.protocols import Graph, S, each_vertex, empty_set, size_of, union
from symgraph.graph.views import subgraph


def as_arena(mdp: Mdp[S]) -> Arena[S]:
    """Returns the MDP as an `Arena`, in which chance plays the opponent."""
    return mdp if isinstance(mdp, Arena) else Arena(mdp, mdp.controlled)


def _confined(mdp: Arena[S] | ChoiceGraph[S], region: S) -> Graph[S]:
    """Returns the graph of a region in which the controller can stay."""
    return subgraph(mdp, region) if isinstance(mdp, Arena) else mdp.confined(region)


def _losing_a_choice(mdp: Arena[S] | ChoiceGraph[S], graph: Graph[S], staying: S) -> S:
    """Returns the states that lose edges among the `staying` ones if the graph shrinks to those.

    In an arena there are none, since a choice that is dropped is a vertex that is dropped.
    """
    if isinstance(mdp, Arena):
        return empty_set(mdp)
    return graph.pre(graph.vertices - staying) & staying


def basic_mecs(mdp: Arena[S] | ChoiceGraph[S], region: S) -> Iterator[Batch[S]]:
    """Yields the MECs inside `region`, in O(n²) steps.

    It drops from each SCC the vertices from which chance may leave it. An SCC that loses nothing
    is a MEC, and what is left of any other is decomposed again.
    """
    pending = [can_stay_in(mdp, region)]
    while pending:
        graph = _confined(mdp, pending.pop())
        colouring = colouring_of(graph, graph.vertices)
        for batch in chain_sccs(graph):
            staying = can_stay_in(mdp, batch.vertices)
            if not staying:
                continue
            if batch.are_single:
                yield Batch(staying, staying)
                continue
            pruned_colours = colouring.widened(
                (batch.vertices - staying) | _losing_a_choice(mdp, graph, staying)
            )
            if intact := staying - pruned_colours:
                yield Batch(intact, batch.pivots & intact, batch.colouring)
            if pruned := staying & pruned_colours:
                pending.append(pruned)


def interleave_mecs(mdp: Arena[S] | ChoiceGraph[S], region: S) -> Iterator[Batch[S]]:
    """Yields the MECs inside `region`, in O(n²) steps, by INTERLEAVE (Bansal et al. 2025).

    It finds one SCC, and at once prunes each of the three sets that this leaves: the SCC, the rest
    of what its pivot reaches, and all else. So no SCC is computed that chance must leave for one
    that is known. This version has a pivot in every colour. If the relation has parts, it chains
    them, and so does without the last layer as the place for the next pivot.
    """
    nothing = empty_set(mdp)
    # Each entry is a set in which the controller can stay, and where its pivots are best taken.
    pending = larger_first((can_stay_in(mdp, region), nothing))
    while pending:
        vertices, hints = pending.pop()
        graph = _confined(mdp, vertices)
        colouring = colouring_of(graph, vertices)
        pivots = reached = farthest = colouring.pivots(preferring(colouring, hints, vertices))
        if len(parts_of(graph)) > 1:
            reached = farthest = forward(graph, pivots)
        else:
            for layer in layers(graph, pivots):
                reached |= layer
                farthest = preferring(colouring, layer, farthest)
        components = backward(subgraph(graph, reached), pivots)
        staying = components if components == reached else can_stay_in(mdp, components)
        pruned = colouring.widened((components - staying) | _losing_a_choice(mdp, graph, staying))
        if intact := staying - pruned:
            yield Batch(intact, pivots & intact, colouring)
        pending += larger_first(
            (staying & pruned, nothing),
            (reached - components, farthest - components),
            (can_stay_in(mdp, vertices - reached), nothing),
        )


def lockstep_mecs(mdp: Arena[S] | ChoiceGraph[S], region: S) -> Iterator[Batch[S]]:
    """Yields the MECs inside `region`, in O(m·√n) steps (Chatterjee et al. 2018, CAV).

    After vertices are dropped from an SCC, each bottom SCC of the remainder has a vertex that lost
    an edge. While at most √n vertices have lost an edge, one search starts from each, and the
    searches take steps in turn. The first to end has found a bottom SCC, which is a MEC, in a
    number of rounds that the size of that MEC bounds.
    """
    few = isqrt(size_of(region))
    # Each entry is a set to decompose, and its vertices that lost an edge since the set was part of
    # one SCC. None means that no SCCs have been computed yet.
    pending: list[tuple[S, S | None]] = [(can_stay_in(mdp, region), None)]
    while pending:
        vertices, lost_an_edge = pending.pop()
        inside = _confined(mdp, vertices)
        if lost_an_edge is not None and size_of(lost_an_edge) <= few:
            bottom = _first_bottom_scc(inside, lost_an_edge)
            yield Batch(bottom, mdp.pick(bottom))
            if staying := can_stay_in(mdp, vertices - bottom):
                pending.append((staying, (lost_an_edge | inside.pre(vertices - staying)) & staying))
            continue
        for component in cyclic_components(inside):
            staying = can_stay_in(mdp, component)
            cut = _losing_a_choice(mdp, inside, staying)
            if staying == component and not cut:
                yield Batch(staying, mdp.pick(staying))
            elif staying:
                pending.append((staying, cut | (inside.pre(component - staying) & staying)))


def _first_bottom_scc(graph: Graph[S], starts: S) -> S:
    """Searches from all `starts` in lockstep, and returns what the first to end has reached.

    That is a bottom SCC, provided that each bottom SCC has one of the starts.
    """
    searches = [(start, layers(graph, start), start) for start in each_vertex(graph, starts)]
    while True:
        continuing = []
        for start, search, reached in searches:
            if (layer := next(search, None)) is None:
                return reached
            if layer & (starts - start):
                starts -= start  # it reaches another start, whose search cannot end later
            else:
                continuing.append((start, search, reached | layer))
        searches = continuing


class _Algorithm(Protocol):
    """A function that yields the MECs inside a region, in batches."""

    def __call__(self, mdp: Arena[S] | ChoiceGraph[S], region: S) -> Iterator[Batch[S]]: ...


ALGORITHMS: dict[str, _Algorithm] = {
    "basic": basic_mecs,
    "lockstep": lockstep_mecs,
    "interleave": interleave_mecs,
}
DEFAULT = "basic"


def _each_mec(mdp: Arena[S], algorithm: str, region: S) -> Iterator[S]:
    """Yields the MECs inside `region` one by one, by the algorithm of that name."""
    for batch in ALGORITHMS[algorithm](mdp, region):
        yield from batch.components(mdp)


def good_end_components(
    mdp: Arena[S], algorithm: str, region: S, pairs: Sequence[tuple[S, S]]
) -> list[S]:
    """Returns the largest end components in `region` that meet the Streett pairs.

    A component meets the pair (request, response) if it has no vertex of the request, or some
    vertex of the response. A MEC that fails a pair loses that request's vertices, and is decomposed
    again.
    """
    good, pending = [], [region]
    while pending:
        for mec in _each_mec(mdp, algorithm, pending.pop()):
            requests = (request & mec for request, response in pairs if not response & mec)
            if unanswered := union(mdp, requests):
                pending.append(mec - unanswered)
            else:
                good.append(mec)
    return good


def maximal_end_components(mdp: Mdp[S], *, algorithm: str = DEFAULT) -> Iterator[S]:
    """Yields every maximal strongly connected set in which the controller can stay for ever.

    Args:
        mdp: A Markov decision process, such as an `Arena`.
        algorithm: "basic", "lockstep" (Chatterjee et al. 2018, CAV) or "interleave" (Bansal et al.
            2025).

    Returns:
        An iterator of disjoint sets of vertices.

    Raises:
        UsageError: There is no such algorithm.

    Example:
        >>> import networkx, symgraph
        >>> graph = symgraph.from_networkx(networkx.DiGraph(["aa", "a?", "?b", "?c", "ba", "cc"]))
        >>> mdp = symgraph.Arena(graph, controlled=graph.states([*"abc"]))
        >>> sorted(map(sorted, maximal_end_components(mdp)))
        [['a'], ['c']]

    Cost:
        O(n²) symbolic steps by "basic" and "interleave", and O(m·√n) by "lockstep", for m edges.
    """
    require_choice(algorithm, ALGORITHMS, "algorithm")
    return _each_mec(as_arena(mdp), algorithm, mdp.vertices)
