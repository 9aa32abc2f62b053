"""Bidirectional reachability: safety by searching from both ends, at the smaller frontier.

One breadth-first search goes forward from the initial states, and another goes backward from the
bad states. Ring k of a search has the states at distance k from its sources, and the frontier is
the newest ring. The search whose frontier has fewer BDD nodes takes the next step. The property
fails if the two searches meet, and holds if either ends before that.

Where a model can block, `AG p` and `G p` speak only of its infinite paths. A verdict then needs a
lasso: through the bad state, or from an initial state to show that the property is not vacuous.
This engine only walks on to find one, and leaves the property to the others if that fails.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from symgraph.algorithms.paths_and_lassos import Path, path_through
from symgraph.algorithms.reachability import layers
from symgraph.bdd.sets import BddSet
from symgraph.bdd.space import BddSpace
from symgraph.engines.interface import (
    Answer,
    Fails,
    Holds,
    Query,
    Safe,
    bad_state_literal,
    is_safety,
)
from symgraph.engines.results import RESULT, result_keys
from symgraph.evidence.simulation import BitPath
from symgraph.graph.protocols import Graph, empty_set, union
from symgraph.graph.views import reverse, subgraph
from symgraph.model.model import Property
from symgraph.reductions.pipeline import Reduced
from symgraph.spaces.state_space import build_bdd_space
from symgraph.spaces.traces import bit_path, with_final_inputs

# A walk that may get stuck is given up after so many steps without a loop.
_LONGEST_WALK = 2000


class _OnionRings:
    """The `layers` around some sources that have been asked for so far, and their union."""

    def __init__(self, graph: Graph[BddSet], sources: BddSet) -> None:
        self._graph = graph
        self._layers = layers(graph, sources)
        self.frontier = self.reached = next(self._layers, sources)
        self.rings = [sources]

    def grow(self) -> None:
        """Adds the next layer, which is empty once the search is complete."""
        self.frontier = next(self._layers, None) or empty_set(self._graph)
        self.rings.append(self.frontier)
        self.reached |= self.frontier

    def path_to(self, targets: BddSet) -> list[BddSet]:
        """Returns a shortest path from a source to the `targets`, which the rings must meet."""
        distance = next(number for number, ring in enumerate(self.rings) if ring & targets)
        return path_through(self._graph, self.rings[: distance + 1], targets)


def decide(query: Query) -> Iterator[Answer]:
    """Yields an answer for each safety property. The forward half serves them all."""
    reduced, settings, monitor = query
    # This engine is for puzzles, whose frontiers are large in any variable order. Reordering the
    # variables would take most of the time.
    settings = replace(settings, reorder=False)
    space = build_bdd_space(reduced.model, settings, monitor, splits_cases=True)
    states = space.all_states()
    forward = _OnionRings(space.graph, space.initial)
    for index, claim in query.properties().items():
        if RESULT.of(index) in monitor.won:
            continue
        monitor.enter_phase(f"searching from both ends for {claim.text}", result_keys([index]))
        bad = bad_state_literal(reduced.model, claim)
        assert bad is not None
        reversed_graph = reverse(subgraph(space.graph, states))
        backward = _OnionRings(reversed_graph, space.satisfying(bad) & states)
        while not forward.reached & backward.reached and forward.frontier and backward.frontier:
            monitor.report_bound(RESULT.of(index), len(forward.rings) + len(backward.rings) - 2)
            min(forward, backward, key=lambda half: half.frontier.nodes).grow()
        have_met = bool(forward.reached & backward.reached)
        if not is_safety(reduced.model, claim):
            stem = _joined(forward, backward) if have_met else None
            yield from _answer_by_a_lasso(reduced, index, space, stem)
        elif have_met:
            yield Fails(reduced, index, [partial(_trace, space, forward, backward, claim, bad)])
        else:
            # The search that has ended gives the invariant: the states that cannot reach a bad
            # state, or else the reachable states.
            invariant = states - backward.reached if forward.frontier else forward.reached
            yield Safe(reduced, index, bool(space.initial), partial(space.diagram, invariant))


def _answer_by_a_lasso(
    reduced: Reduced, index: int, space: BddSpace, stem: list[BddSet] | None
) -> Iterator[Answer]:
    """Yields the answer if a walk finds a lasso. A `stem` leads to a reachable bad state."""
    if not space.initial:
        return
    start = stem or [space.graph.pick(space.initial)]
    if lasso := _extend_to_lasso(space.graph, start, _LONGEST_WALK):
        if stem:
            yield Fails(reduced, index, [partial(bit_path, space, lasso, ())])
        else:
            yield Holds(reduced, index, has_initial_state=True, has_fair_path=lambda: True)


def _joined(forward: _OnionRings, backward: _OnionRings) -> list[BddSet]:
    """Joins the two halves where they meet into a shortest path."""
    *stem, middle = forward.path_to(backward.reached)
    return stem + backward.path_to(middle)[::-1]


def _trace(
    space: BddSpace, forward: _OnionRings, backward: _OnionRings, claim: Property, bad: int
) -> BitPath:
    """Returns a shortest path to a bad state, or for LTL a lasso that starts with it."""
    vertices = _joined(forward, backward)
    if claim.kind == "ltl":
        lasso = _extend_to_lasso(space.graph, vertices)
        assert lasso, "a model that cannot block has blocked"
        return bit_path(space, lasso, ())
    return with_final_inputs(space, bit_path(space, Path(vertices), ()), bad)._replace(
        shortest=True
    )


def _extend_to_lasso(
    graph: Graph[BddSet], vertices: list[BddSet], most_steps: float = math.inf
) -> Path[BddSet] | None:
    """Walks on from a path until it can step back into it, or returns None if it gets nowhere."""
    longest = len(vertices) + most_steps
    visited = union(graph, vertices)
    successors = graph.post(vertices[-1])
    while not successors & visited:
        if not successors or len(vertices) >= longest:
            return None
        vertices.append(graph.pick(successors))
        visited |= vertices[-1]
        successors = graph.post(vertices[-1])
    return Path(vertices, vertices.index(graph.pick(successors & visited)))
