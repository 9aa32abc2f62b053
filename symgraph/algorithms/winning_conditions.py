"""What a path, a play or a run has to do, as sets of vertices."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Generic, TypedDict

from symgraph.algorithms.fair_cycles import Fairness
from symgraph.algorithms.paths import Path, fair_lasso, shortest_path
from symgraph.algorithms.reachability import backward
from symgraph.graph.protocols import Graph, S
from symgraph.graph.views import subgraph


@dataclass(frozen=True)
class WinningCondition(Generic[S]):
    """All at once: to enter `reach`, to stay in `safe`, at last to stay in `cobuchi`, to be fair.

    Unless it has to be `infinite`, it is done when it enters `reach`.
    """

    reach: S | None
    safe: S
    cobuchi: S
    fairness: Fairness[S] = field(default_factory=Fairness)
    infinite: bool = True

    def pairs(self) -> list[tuple[S, S]]:
        """All but `reach` and `safe`, as Streett pairs."""
        restless = self.safe - self.cobuchi
        pairs = [(restless, restless - restless)] if restless else []
        return [*pairs, *((self.safe, r) for r in self.fairness.recurring), *self.fairness.pairs]


class Objectives(TypedDict, Generic[S], total=False):
    """`buchi` lists sets, and `streett` (request, response) pairs."""

    reach: S
    safe: S
    buchi: Iterable[S]
    cobuchi: S
    streett: Iterable[tuple[S, S]]


def winning_condition(vertices: S, objectives: Objectives[S]) -> WinningCondition[S]:
    if unknown := objectives.keys() - Objectives.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    return WinningCondition(
        objectives.get("reach"),
        objectives.get("safe", vertices) & vertices,
        objectives.get("cobuchi", vertices) & vertices,
        Fairness([*objectives.get("buchi", ())], (), [*objectives.get("streett", ())]),
        infinite=objectives.keys() != {"reach"},
    )


def winning_paths(
    graph: Graph[S], condition: WinningCondition[S], find_core: Callable[[Graph[S], Fairness[S]], S]
) -> tuple[S, Callable[[S], Path[S]]]:
    """The vertices from which some path wins, and a way to get one from some of them."""
    if not condition.infinite:
        reach = condition.reach
        assert reach is not None
        return backward(graph, reach), lambda sources: Path(shortest_path(graph, sources, reach))
    safe = subgraph(graph, condition.safe)
    core = find_core(subgraph(safe, condition.cobuchi), condition.fairness)
    lasting = backward(safe, core)
    if condition.reach is None:
        return lasting, lambda sources: fair_lasso(safe, sources, core, condition.fairness)
    targets = condition.reach & lasting

    def path_from(sources: S) -> Path[S]:
        *stem, target = shortest_path(safe, sources, targets)
        return fair_lasso(safe, target, core, condition.fairness).after(stem)

    return backward(safe, targets), path_from
