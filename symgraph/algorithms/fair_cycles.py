"""Cycles that meet fairness conditions: the core of every liveness question."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Generic, Protocol

from symgraph.algorithms.reachability import backward, expansions, unending
from symgraph.algorithms.scc import cyclic_components
from symgraph.errors import UsageError, require_choice
from symgraph.graph.protocols import Graph, S, each_vertex, nothing, size_of
from symgraph.graph.views import reverse, subgraph

_FREE_ROUNDS, _FREE_STEPS = 3, 256


@dataclass(frozen=True)
class Fairness(Generic[S]):
    """What an infinite path must do to be fair.

    It visits each set of `recurring` infinitely often, and takes infinitely many edges of each
    graph of `marked`. For each of `pairs`, if it visits the first set infinitely often, then
    the second too.
    """

    recurring: Sequence[S] = ()
    marked: Sequence[Graph[S]] = ()
    pairs: Sequence[tuple[S, S]] = ()

    def __bool__(self) -> bool:
        return bool(self.recurring or self.marked or self.pairs)

    def also(self, recurring: Sequence[S] = (), pairs: Sequence[tuple[S, S]] = ()) -> Fairness[S]:
        """These conditions and more."""
        return replace(self, recurring=(*recurring, *self.recurring), pairs=(*pairs, *self.pairs))


def emerson_lei(graph: Graph[S], fairness: Fairness[S]) -> S:
    """The greatest fixpoint of Emerson and Lei (1986), in O(k·n²) steps for k conditions."""
    return next(core for core, _, is_last in _rounds(graph, fairness) if is_last)


def _rounds(graph: Graph[S], fairness: Fairness[S]) -> Iterator[tuple[S, int, bool]]:
    """After each round: the core, how often a search has grown so far, and whether it is over."""
    core, steps = graph.vertices, 0

    def reaching(targets: S) -> S:
        nonlocal steps
        reached = targets
        for reached in expansions(reverse(subgraph(graph, core)), core & targets):  # noqa: B007
            steps += 1
        return reached

    while True:
        before = core
        for recurring in fairness.recurring:
            core = reaching(recurring)
        for marked in fairness.marked:
            core = reaching(marked.pre(core))
        for request, response in fairness.pairs:
            core = (core - request) | reaching(response)
        core = unending(graph, core)
        yield core, steps, core == before or not core or not fairness


def hybrid(graph: Graph[S], fairness: Fairness[S]) -> S:
    """Emerson-Lei, until it has taken k steps for each vertex that is left; then SCC refinement.

    A round takes O(k·n) steps, so that is the bound of the whole. Large graphs never switch.
    """
    conditions = len(fairness.recurring) + len(fairness.marked) + len(fairness.pairs)
    due = _FREE_STEPS
    for number, (core, steps, is_last) in enumerate(_rounds(graph, fairness), 1):
        if is_last:
            return core
        if number < _FREE_ROUNDS or steps < due:
            continue
        if steps >= (budget := conditions * size_of(core)):
            break
        due = min(budget, 2 * steps)  # since counting a set is dearer than a step
    left = subgraph(graph, core)
    components = fair_components(left, fairness)
    return components if fairness.pairs else backward(left, components)


def fair_components(graph: Graph[S], fairness: Fairness[S]) -> S:
    """The SCC refinement of Gentilini et al. (2008, §7), in O(k·n) steps for k conditions."""
    core = nothing(graph)
    pending = [graph.vertices]
    while pending:
        for component in cyclic_components(subgraph(graph, pending.pop())):
            if not all(component & recurring for recurring in fairness.recurring):
                continue
            if not all(component & marked.pre(component) for marked in fairness.marked):
                continue
            kept = component
            for request, response in fairness.pairs:
                if not component & response:
                    kept -= request
            if kept == component:
                core |= component
            elif kept:
                pending.append(kept)
    return core


def returning_targets(graph: Graph[S], fairness: Fairness[S]) -> S:
    """Asks each target whether it reaches itself: O(|T|·D) steps (Chatterjee et al. 2018, §4.2).

    The targets are the only recurring set, or every vertex if there is none.
    """
    if len(fairness.recurring) > 1 or fairness.marked or fairness.pairs:
        raise UsageError(
            "the algorithm 'per-target' takes one Büchi set and no other fairness condition; "
            "'hybrid', 'emerson-lei' and 'skeleton' take any"
        )
    targets = graph.vertices & fairness.recurring[0] if fairness.recurring else graph.vertices
    returning = nothing(graph)
    for target in each_vertex(graph, targets):
        if any(target <= reached for reached in expansions(graph, graph.post(target))):
            returning |= target
    return backward(graph, returning)


class _Solver(Protocol):
    def __call__(self, graph: Graph[S], fairness: Fairness[S]) -> S: ...


SOLVERS: dict[str, _Solver] = {
    "emerson-lei": emerson_lei,
    "skeleton": fair_components,
    "per-target": returning_targets,
    "hybrid": hybrid,
}
DEFAULT = "hybrid"


def solver_named(algorithm: str) -> _Solver:
    require_choice(algorithm, SOLVERS, "algorithm")
    return SOLVERS[algorithm]


def fair_core(graph: Graph[S], fairness: Fairness[S], algorithm: str = DEFAULT) -> S:
    """A set that holds every fair cycle, and in which a fair path starts at every vertex.

    Within the set, each vertex reaches every recurring set and a marked edge of every kind,
    and each request reaches its response.
    """
    return solver_named(algorithm)(graph, fairness)


def fair_vertices(graph: Graph[S], fairness: Fairness[S], algorithm: str = DEFAULT) -> S:
    """The vertices at which a fair path starts."""
    core = fair_core(graph, fairness, algorithm)
    # Only pairs make Emerson-Lei drop a vertex that leads to a fair cycle.
    is_closed = algorithm in ("emerson-lei", "hybrid") and not fairness.pairs
    return core if is_closed else backward(graph, core)
