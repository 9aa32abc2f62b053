"""Small progress measures (Jurdziński 2000), and bounded ones, which find small dominions.

A vertex's measure bounds how often the opponent's priorities can come before a better one. It
rises until its successors justify it, or to the top, where the vertex is given up.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from math import inf
from typing import TypeVar

from symgraph.explicit.hierarchy import Level
from symgraph.graph.watching import Work

# For each vertex that its owner wins, a successor that does so.
Moves = dict[int, int]
_Counts = tuple[int, ...]
_Measure = TypeVar("_Measure", int, _Counts)


def small_dominion(
    level: Level, own: set[int], targets: set[int], lost: set[int], work: Work
) -> Moves:
    """Where `targets` can be met every `level.degree` steps, in O(m·degree)."""
    top = level.degree + 1

    def lifted(vertex: int, following: int) -> int:
        return 0 if vertex in targets and following < top else min(following + 1, top)

    rank = {vertex: top if vertex in lost else 0 for vertex in level.successors}
    _lift(level, own, rank, lifted, top, work)
    return _descending(level, rank, top)


def unbounded_targets(
    level: Level,
    other: set[int],
    targets: set[int],
    worst: set[int],
    rank: dict[int, int],
    work: Work,
) -> set[int]:
    """Where the player at `other` cannot bound the `targets` that come before one of the `worst`.

    `rank` starts at 0 for every vertex. It may be kept while that player's losses are removed, so
    that all calls together take O(mn).
    """
    top = len(rank) + 1

    def lifted(vertex: int, following: int) -> int:
        return 0 if vertex in worst else min(following + (vertex in targets), top)

    _lift(level, other, rank, lifted, top, work)
    return {vertex for vertex in level.successors if rank[vertex] == top}


def bounded_dominion(
    level: Level, own: set[int], ranks: Mapping[int, int], lost: set[int], work: Work, limit: int
) -> Moves:
    """Where the counts add up to at most `level.degree`; nothing, if the work passes `limit`.

    The highest of the `ranks` is the opponent's, and must be among the `lost`.
    """
    highest, most = max(ranks.values()), level.degree
    width = (highest - min(ranks.values())) // 2
    top = (most + 1,) * (width + 1)

    def lifted(vertex: int, following: _Counts) -> _Counts:
        if following == top:
            return top
        depth = highest - ranks[vertex]
        counts = list(following[: depth // 2])
        if depth % 2 == 0:
            while counts and sum(counts) == most:
                counts.pop()
            if not counts:
                return top
            counts[-1] += 1
        return (*counts, *[0] * (width - len(counts)))

    rank = {vertex: top if vertex in lost else (0,) * width for vertex in level.successors}
    _lift(level, own, rank, lifted, top, work, limit)
    return _descending(level, rank, top) if work.edges <= limit else {}


def _descending(level: Level, rank: dict[int, _Measure], top: _Measure) -> Moves:
    rows = level.successors
    return {v: min(rows[v], key=rank.__getitem__) for v in rows if rank[v] < top}


def _lift(
    level: Level,
    own: set[int],
    rank: dict[int, _Measure],
    lifted: Callable[[int, _Measure], _Measure],
    top: _Measure,
    work: Work,
    limit: float = inf,
) -> None:
    successors = level.successors
    # How many successors justify the rank of a vertex of `own`.
    support: dict[int, int] = {}
    doubtful = {vertex for vertex in successors if rank[vertex] < top}
    while doubtful and work.edges <= limit:
        vertex = doubtful.pop()
        work.edges += len(successors[vertex])
        offers = [lifted(vertex, rank[target]) for target in successors[vertex]] or [top]
        old, new = rank[vertex], min(offers) if vertex in own else max(offers)
        rank[vertex], support[vertex] = new, offers.count(new)
        work.edges += len(level.predecessors[vertex]) * (new > old)
        for source in level.predecessors[vertex] if new > old else ():
            if source not in doubtful and lifted(source, old) <= rank[source] < lifted(source, new):
                support[source] -= 1
                if source not in own or not support[source]:
                    doubtful.add(source)
