"""Fair cycles, the core of every liveness question: the table of solvers, each in a module.

A cycle is fair if it meets all conditions of a `Fairness`: it visits each recurring set, takes an
edge of each marked graph, and visits the response of each (request, response) pair whose request it
visits. A solver returns a fair core: a set that contains every fair cycle, and inside which every
vertex can reach one. So the core is empty just if there is no fair cycle.
"""

from __future__ import annotations

from typing import Protocol

from symgraph.algorithms.fair_cycles.emerson_lei import emerson_lei_core, hybrid_core
from symgraph.algorithms.fair_cycles.fairness import FairCore as FairCore
from symgraph.algorithms.fair_cycles.fairness import Fairness as Fairness
from symgraph.algorithms.fair_cycles.per_target import per_target_core
from symgraph.algorithms.fair_cycles.scc_refinement import scc_refinement_core
from symgraph.algorithms.reachability import backward
from symgraph.errors import require_choice
from symgraph.graph.protocols import Graph, S


class _Solver(Protocol):
    """A function that finds a fair core of a graph."""

    def __call__(self, graph: Graph[S], fairness: Fairness[S]) -> FairCore[S]: ...


SOLVERS: dict[str, _Solver] = {
    "emerson-lei": emerson_lei_core,
    "skeleton": scc_refinement_core,
    "per-target": per_target_core,
    "hybrid": hybrid_core,
}
DEFAULT = "hybrid"


def solver_named(algorithm: str) -> _Solver:
    """Returns the solver of that name, or raises a `UsageError` that lists the names."""
    require_choice(algorithm, SOLVERS, "algorithm")
    return SOLVERS[algorithm]


def fair_core(graph: Graph[S], fairness: Fairness[S], algorithm: str = DEFAULT) -> S:
    """Returns a set that holds every fair cycle, and inside which each vertex has a fair path.

    Within the set, each vertex reaches every recurring set and a marked edge of every kind,
    and each request reaches its response.
    """
    return solver_named(algorithm)(graph, fairness).vertices


def fair_vertices(graph: Graph[S], fairness: Fairness[S], algorithm: str = DEFAULT) -> S:
    """Returns the vertices at which a fair path starts: those that reach a fair core."""
    core = solver_named(algorithm)(graph, fairness)
    return core.vertices if core.is_backward_closed else backward(graph, core.vertices)
