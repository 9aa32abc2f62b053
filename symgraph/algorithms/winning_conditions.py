"""Winning conditions: what a path, a play or a run has to do, as sets of vertices.

A path meets the Streett pair (request, response) if it visits the request finitely often or the
response infinitely often. A `Fairness` has such pairs, and `recurring` (Büchi) sets to visit
infinitely often. Its fair core is a set that contains all fair cycles, and in which every vertex
can reach one.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Generic, TypedDict

from symgraph.algorithms.fair_cycles import FairCore, Fairness
from symgraph.algorithms.fair_lassos import fair_lasso
from symgraph.algorithms.paths_and_lassos import Path, path_between
from symgraph.algorithms.reachability import backward
from symgraph.graph.protocols import Graph, S
from symgraph.graph.views import subgraph


@dataclass(frozen=True)
class WinningCondition(Generic[S]):
    """The condition F `reach` ∧ G `safe` ∧ FG `cobuchi` ∧ `fairness`.

    If a path need not be `infinite`, it has won as soon as it enters `reach`.
    """

    reach: S | None
    safe: S
    cobuchi: S
    fairness: Fairness[S] = field(default_factory=Fairness)
    infinite: bool = True

    def streett_pairs(self) -> list[tuple[S, S]]:
        """Returns all of the condition but `reach` and `safe` as Streett pairs.

        Co-Büchi is a request without a response, and a Büchi set responds to every safe vertex.
        """
        transient = self.safe - self.cobuchi
        # `transient - transient` is the empty set: with no response, the request must stop
        # recurring.
        cobuchi = [(transient, transient - transient)] if transient else []
        buchi = [(self.safe, recurring) for recurring in self.fairness.recurring]
        return [*cobuchi, *buchi, *self.fairness.pairs]


class Objectives(TypedDict, Generic[S], total=False):
    """The keyword arguments that state an objective. `streett` has pairs (request, response)."""

    reach: S
    safe: S
    buchi: Iterable[S]
    cobuchi: S
    streett: Iterable[tuple[S, S]]


def winning_condition(vertices: S, objectives: Objectives[S]) -> WinningCondition[S]:
    """Returns the condition that a caller's keyword arguments state, on these vertices."""
    if unknown := objectives.keys() - Objectives.__annotations__.keys():
        raise TypeError(
            f"unexpected keyword argument {min(unknown)!r}; "
            "the objectives are reach, safe, buchi, cobuchi and streett"
        )
    return WinningCondition(
        objectives.get("reach"),
        objectives.get("safe", vertices) & vertices,
        objectives.get("cobuchi", vertices) & vertices,
        Fairness([*objectives.get("buchi", ())], pairs=[*objectives.get("streett", ())]),
        infinite=objectives.keys() != {"reach"},
    )


def winning_paths(
    graph: Graph[S],
    condition: WinningCondition[S],
    find_core: Callable[[Graph[S], Fairness[S]], FairCore[S]],
) -> tuple[S, Callable[[S], Path[S]]]:
    """Returns the vertices from which some path wins, and a function that builds such a path.

    That function takes winning vertices to start from. `find_core` returns a graph's fair core.
    """
    if not condition.infinite:
        reach = condition.reach
        assert reach is not None
        return backward(graph, reach), lambda sources: Path(path_between(graph, sources, reach))
    safe = subgraph(graph, condition.safe)
    core, is_backward_closed = find_core(subgraph(safe, condition.cobuchi), condition.fairness)
    is_complete = is_backward_closed and safe.vertices <= condition.cobuchi
    fair = core if is_complete else backward(safe, core)
    if condition.reach is None:
        return fair, lambda sources: fair_lasso(safe, sources, core, condition.fairness)
    targets = condition.reach & fair

    def lasso_through_a_target(sources: S) -> Path[S]:
        *stem, target = path_between(safe, sources, targets)
        return fair_lasso(safe, target, core, condition.fairness).with_prefix(stem)

    return backward(safe, targets), lasso_through_a_target
