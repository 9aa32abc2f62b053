"""Lets the algorithms on adjacency lists stand in for their symbolic counterparts."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from symgraph.algorithms.fair_cycles import FairCore, Fairness, solver_named
from symgraph.algorithms.winning_strategies import Force, SymbolicStrategy
from symgraph.driver.options import ON_ADJACENCY
from symgraph.errors import UsageError
from symgraph.explicit.adjacency import Moves
from symgraph.explicit.fair_core import fair_core_on_adjacency
from symgraph.explicit.graph import ExplicitGraph
from symgraph.explicit.parity_games import solve_parity_game
from symgraph.explicit.sets import ExplicitSet
from symgraph.explicit.streett_to_parity import three_priorities
from symgraph.graph.protocols import Graph

_Pairs = Sequence[tuple[ExplicitSet, ExplicitSet]]


def fair_core_by(
    algorithm: str, whole: Any, graph: Graph[Any], fairness: Fairness[Any]
) -> FairCore[Any]:
    """Returns a fair core of `graph`, which is a subgraph of `whole`, by the named algorithm."""
    if algorithm not in ON_ADJACENCY:
        return solver_named(algorithm)(graph, fairness)
    if fairness.marked:
        raise UsageError(
            f"the algorithm '{algorithm}' takes no fairness on inputs; 'emerson-lei' does"
        )
    recurring, pairs = fairness.recurring, fairness.pairs
    return FairCore(fair_core_on_adjacency(whole, algorithm, graph.vertices, recurring, pairs))


def solve_parity(
    graph: ExplicitGraph, algorithm: str, even: ExplicitSet, priorities: dict[int, int]
) -> tuple[set[int], Moves]:
    """Solves the parity game on the positions that have `priorities`.

    Returns the positions that the even player wins, and the winning moves of both players.
    """
    even_owns, is_hierarchical = set(graph.positions(even)), algorithm == "hierarchical"
    return solve_parity_game(graph.successors, priorities, even_owns, is_hierarchical, graph.work)


def liveness_as_parity(
    graph: ExplicitGraph,
    algorithm: str,
    controlled: ExplicitSet,
    region: ExplicitSet,
    pairs: _Pairs,
) -> tuple[ExplicitSet, SymbolicStrategy[ExplicitSet]]:
    """Solves a Streett game on `region` as a parity game of three priorities.

    Returns the controller's winning region, and a memoryless winning strategy.
    """
    priorities = three_priorities(graph, region, pairs)
    if priorities is None:
        raise UsageError(
            f"in a game, the algorithm '{algorithm}' takes one Streett pair, or one Büchi and one "
            "co-Büchi set; 'fixpoint' takes any"
        )
    won, moves = solve_parity(graph, algorithm, controlled, priorities)
    sources_of: dict[int, list[int]] = {}
    for vertex in won.intersection(moves):
        sources_of.setdefault(moves[vertex], []).append(vertex)
    winning = graph.at(won)
    forces = [
        Force(graph.at(sources), graph.at([target])) for target, sources in sources_of.items()
    ]
    return winning, SymbolicStrategy([[*forces, Force(winning, winning)]])
