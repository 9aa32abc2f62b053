"""Parity games on adjacency lists, with and without the hierarchy.

Each solver removes one dominion after another: a set in which one player can stay, and win. The
hierarchy only changes where a dominion is looked for first. Every vertex must have a successor.
"""

from __future__ import annotations

from collections.abc import Collection, Container, Generator, Iterable, Mapping
from itertools import takewhile
from math import ceil, isqrt
from typing import Any

from symgraph.explicit.adjacency import Adjacency, attracted
from symgraph.explicit.hierarchy import Hierarchy, Level
from symgraph.explicit.progress_measures import (
    Moves,
    bounded_dominion,
    small_dominion,
    unbounded_targets,
)
from symgraph.graph.watching import Work

_Solution = tuple[set[int], Moves]
_MOST_PRIORITIES = 3
_PASSES_A_VERTEX = 1


def solve_priorities(
    successors: Adjacency,
    priorities: Mapping[int, int],
    even: set[int],
    hierarchical: bool,
    work: Work,
) -> _Solution:
    """Solves the subgame on the vertices with `priorities`.

    Returns the vertices that the player with the `even` vertices wins, and both players' moves.
    Zielonka's recursion (1998) goes down to three priorities, which have a solver of their own.
    Between its calls come the big steps of Schewe (2007), which remove small dominions.
    """

    def solved(vertices: set[int]) -> Generator[set[int], _Solution, _Solution]:
        won, moves, began = set[int](), Moves(), work.edges
        while True:
            ranks = _compressed({vertex: priorities[vertex] for vertex in vertices})
            if len({*ranks.values()}) <= _MOST_PRIORITIES:
                last, inside = _few_priorities(successors, ranks, even, hierarchical, work)
                return won | last, moves | inside
            top, allowance = max(ranks.values()), work.edges - began
            own = vertices - even if top % 2 else vertices & even
            graph = Hierarchy(successors, vertices, work, favoured=vertices - own)
            # A big step may cost only what the last round did, so it is no burden where it fails.
            inside = _big_step(graph, vertices - own, ranks, hierarchical, allowance)
            if not (lost := set(inside)):
                began = work.edges
                tops = {vertex for vertex in vertices if ranks[vertex] == top}
                toward = attracted(graph.successors, graph.predecessors, own, tops, work)
                rest = vertices.difference(tops, toward)
                evens, inside = yield rest
                if not (lost := evens if top % 2 else rest - evens):
                    inside |= toward | _staying(graph.successors, tops, vertices)
                    moves |= {vertex: inside[vertex] for vertex in own}
                    return won if top % 2 else won | vertices, moves
            away = attracted(graph.successors, graph.predecessors, vertices - own, lost, work)
            inside |= away
            lost = lost.union(away)
            moves |= {vertex: inside[vertex] for vertex in lost - own}
            won, vertices = won | lost if top % 2 else won, vertices - lost

    stack = [solved(set(priorities))]
    answer: Any = None
    while stack:
        try:
            stack.append(solved(stack[-1].send(answer)))
            answer = None
        except StopIteration as finished:
            stack.pop()
            answer = finished.value
    return answer[0], answer[1]


def _big_step(
    graph: Hierarchy, own: set[int], ranks: dict[int, int], hierarchical: bool, allowance: int
) -> Moves:
    """A small dominion of the player at `own`, who does not have the highest rank.

    The hierarchy makes the search cheaper, so it affords the sizes for one more priority
    (Chatterjee, Henzinger and Loitzenbauer 2017).
    """
    if not allowance:
        return {}
    top, work = max(ranks.values()), graph.work
    size = ceil(len(ranks) ** _dominion_exponent(len({*ranks.values()}) - 1 + hierarchical))
    levels: Iterable[Level] = [graph.whole()._replace(degree=size)]
    if hierarchical:
        levels = takewhile(lambda own: own.degree < 2 * size, graph.levels(ranks, first_in=True))
    tops, limit = {vertex for vertex in ranks if ranks[vertex] == top}, work.edges + allowance
    for level in levels:
        found = bounded_dominion(level, own, ranks, tops | (level.blue - own), work, limit)
        if found or work.edges > limit:
            return found
    return {}


def _dominion_exponent(priorities: int) -> float:
    """Schewe's β, which balances a search for dominions against the calls that it saves."""
    gamma, beta = 1.0, 0.5
    for count in range(4, priorities + 1):
        gamma += 1 - beta
        beta = gamma / (count // 2 + 1)
    return beta


def _compressed(priorities: dict[int, int]) -> dict[int, int]:
    """Neighbouring numbers in the same order, and of the same parities."""
    ranks: dict[int, int] = {}
    level = min(priorities.values(), default=0) % 2
    for priority in sorted(set(priorities.values())):
        ranks[priority] = level = level + (priority - level) % 2
    return {vertex: ranks[priority] for vertex, priority in priorities.items()}


def _few_priorities(
    successors: Adjacency,
    priorities: Mapping[int, int],
    even: set[int],
    hierarchical: bool,
    work: Work,
) -> tuple[set[int], Moves]:
    """The `priorities` are at most three neighbouring numbers."""
    vertices, lowest = set(priorities), min(priorities.values(), default=0)
    own = vertices & even if lowest % 2 else vertices - even
    targets, worst = ({v for v in vertices if priorities[v] == lowest + k} for k in (1, 2))
    if worst:
        graph = Hierarchy(successors, vertices, work, favoured=own)
        won, moves = _parity_3(graph, own, targets, worst, hierarchical)
    else:
        won, moves = _buchi(successors, vertices, own, targets, hierarchical, work)
    won = won if lowest % 2 else vertices - won
    return won, {v: move for v, move in moves.items() if (v in won) == (v in even)}


def _staying(successors: Adjacency, vertices: Collection[int], inside: Container[int]) -> Moves:
    return {v: next(t for t in successors[v] if t in inside) for v in vertices}


def _remove_attractor(graph: Hierarchy, movers: set[int], dominion: set[int]) -> Moves:
    moves = attracted(graph.successors, graph.predecessors, movers, dominion, graph.work)
    for vertex in *dominion, *moves:
        graph.remove(vertex)
    return moves


def _buchi(
    successors: Adjacency,
    vertices: set[int],
    own: set[int],
    targets: set[int],
    hierarchical: bool,
    work: Work,
) -> tuple[set[int], Moves]:
    """Where the player at `own` visits `targets` for ever: O(mn), or O(n²) by the hierarchy.

    A level shows the opponent's dominion if its attractor is small (Chatterjee, Henzinger 2014).
    """
    other, moves = vertices - own, Moves()
    graph = Hierarchy(successors, vertices, work, favoured=other)
    while True:
        left = set(graph.successors)
        for level in graph.levels(left, first_in=True) if hierarchical else [graph.whole()]:
            stuck = {vertex for vertex in level.blue if not level.successors[vertex]}
            hopeful = (targets & left) | (level.blue & own) | stuck
            toward = attracted(level.successors, level.predecessors, own, hopeful, work)
            if dominion := left.difference(hopeful, toward):
                break
        else:
            return left, moves | toward | _staying(graph.successors, hopeful, left)
        moves |= _staying(level.successors, dominion, dominion)
        moves |= _remove_attractor(graph, other, dominion)


def _parity_3(
    graph: Hierarchy, own: set[int], targets: set[int], worst: set[int], hierarchical: bool
) -> tuple[set[int], Moves]:
    """Where the player at `own` visits `targets` for ever, and `worst` only finitely often.

    Each dominion is won as a Büchi game. The hierarchy first looks for one of up to √n vertices,
    which gives O(n^2.5) (Chatterjee, Henzinger and Loitzenbauer 2015). Without it, once the Büchi
    games have cost mn, Jurdziński's progress measure (2000) finds the other dominions in O(mn).
    """
    vertices, work, moves = set(graph.successors), graph.work, Moves()
    other, small = vertices - own, 2 * isqrt(len(vertices)) + 2
    rank = dict.fromkeys(vertices, 0)
    due = work.edges + _PASSES_A_VERTEX * len(vertices) * sum(map(len, graph.successors.values()))
    while True:
        left, inside = set(graph.successors), {}
        levels = graph.levels(left, first_in=True) if hierarchical else ()
        for level in takewhile(lambda level: level.degree <= small, levels):
            if inside := small_dominion(level, own, targets, worst | (level.blue - own), work):
                break
        dominion = set(inside)
        if not dominion:
            toward = attracted(graph.successors, graph.predecessors, other, worst & left, work)
            rest = left.difference(worst, toward)
            if not hierarchical and work.edges > due:
                rest = unbounded_targets(graph.whole(), other, targets, worst, rank, work) or rest
            dominion, inside = _buchi(graph.successors, rest, own, targets, hierarchical, work)
            if not dominion:
                losing = inside | toward | _staying(graph.successors, worst & left, left)
                return vertices - left, moves | losing
        moves |= {vertex: inside[vertex] for vertex in dominion}
        moves |= _remove_attractor(graph, own, dominion)
