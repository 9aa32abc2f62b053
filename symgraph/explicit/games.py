"""Parity games on adjacency lists, with and without the hierarchy.

Each solver removes one dominion after another: a set in which one player can stay, and win. The
hierarchy only changes where a dominion is looked for first. Every vertex must have a successor.
"""

from __future__ import annotations

from collections.abc import Collection, Container, Generator, Mapping
from itertools import takewhile
from math import isqrt
from typing import Any

from symgraph.explicit.adjacency import Adjacency, attracted
from symgraph.explicit.hierarchy import Hierarchy, Level
from symgraph.graph.watching import Work

# For each vertex that its owner wins, a successor that does so.
Moves = dict[int, int]
_Solution = tuple[set[int], Moves]
_MOST_PRIORITIES = 3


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
    """

    def solved(vertices: set[int]) -> Generator[set[int], _Solution, _Solution]:
        won, moves = set[int](), Moves()
        while True:
            ranks = _compressed({vertex: priorities[vertex] for vertex in vertices})
            if len({*ranks.values()}) <= _MOST_PRIORITIES:
                last, inside = _few_priorities(successors, ranks, even, hierarchical, work)
                return won | last, moves | inside
            graph, top = Hierarchy(successors, vertices, work), max(ranks.values())
            own = vertices - even if top % 2 else vertices & even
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
    which gives O(n^2.5) (Chatterjee, Henzinger and Loitzenbauer 2015).
    """
    vertices, work, moves = set(graph.successors), graph.work, Moves()
    other, small = vertices - own, 2 * isqrt(len(vertices)) + 2
    while True:
        left, inside = set(graph.successors), {}
        levels = graph.levels(left, first_in=True) if hierarchical else ()
        for level in takewhile(lambda level: level.degree <= small, levels):
            if inside := _small_dominion(level, own, targets, worst | (level.blue - own), work):
                break
        dominion = set(inside)
        if not dominion:
            toward = attracted(graph.successors, graph.predecessors, other, worst & left, work)
            rest = left.difference(worst, toward)
            dominion, inside = _buchi(graph.successors, rest, own, targets, hierarchical, work)
            if not dominion:
                losing = inside | toward | _staying(graph.successors, worst & left, left)
                return vertices - left, moves | losing
        moves |= {vertex: inside[vertex] for vertex in dominion}
        moves |= _remove_attractor(graph, own, dominion)


def _small_dominion(
    level: Level, own: set[int], targets: set[int], lost: set[int], work: Work
) -> Moves:
    """Where `targets` can be met every `level.degree` steps, by a progress measure in O(m·degree).

    A vertex's rank bounds the steps to the next target. It rises until its successors justify it.
    """
    successors, top = level.successors, level.degree + 1
    rank = {vertex: top if vertex in lost else 0 for vertex in successors}

    def lifted(vertex: int, following: int) -> int:
        return 0 if vertex in targets and following < top else min(following + 1, top)

    # How many successors justify the rank of a vertex of `own`.
    support: dict[int, int] = {}
    doubtful = successors.keys() - lost
    while doubtful:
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
    return {v: min(successors[v], key=rank.__getitem__) for v in successors if rank[v] < top}
