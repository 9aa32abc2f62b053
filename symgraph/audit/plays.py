"""Whether all the plays of a strategy win, given their graph."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple, Protocol

import networkx

from symgraph.audit.prover import RefutedError
from symgraph.evidence.strategy import Decision, ParitySolution, Table
from symgraph.evidence.witness import Goal, Valuation
from symgraph.model.explicit import ParityGame


class Move(NamedTuple):
    """For each fairness condition, `fair` tells whether the move requests it, and meets it."""

    memory: int
    state: Valuation
    fair: Sequence[tuple[int, int]] = ()


class Rules(Protocol):
    def starts(
        self, states: Iterable[Valuation], at_once: int | None
    ) -> tuple[list[Valuation], bool]:
        """The initial ones of these, with one that meets `at_once`; and whether that is all."""

    def holds(self, conditions: Sequence[int], state: Valuation) -> list[int]: ...

    def moves(self, state: Valuation, rows: Sequence[Decision], is_random: bool) -> list[Move]:
        """All that can follow. It refuses rows that are not allowed, or that leave a gap."""


def key_of(state: Valuation) -> Hashable:
    return frozenset((name, type(value), value) for name, value in state.items())


def require_winning(table: Table, goal: Goal, rules: Rules, is_random: bool) -> bool:
    """Returns whether the table wins from every initial state, and not only from some."""
    rows: dict[Hashable, list[Decision]] = {}
    for row in table.decisions:
        rows.setdefault((row.memory, key_of(row.state)), []).append(row)
    first = {key_of(row.state): row.state for row in table.decisions if not row.memory}
    starts, are_all = rules.starts(first.values(), None if goal.infinite else goal.reach)
    if not starts:
        raise RefutedError("it has no row for an initial state")
    plays: networkx.MultiDiGraph[Hashable] = networkx.MultiDiGraph()
    pending, seen = [(0, state, 0) for state in starts], set()
    while pending:
        memory, state, was_reached = pending.pop()
        if (node := (memory, key_of(state), was_reached)) in seen:
            continue
        seen.add(node)
        reach, safe, stays, *others = rules.holds(goal.literals(), state)
        if not safe:
            raise RefutedError(f"a play leaves the safe states, at {state}")
        if (is_reached := was_reached | reach) and not goal.infinite:
            continue
        if not (moves := rules.moves(state, rows.get(node[:2], ()), is_random)):
            raise RefutedError(f"a play ends, at {state}")
        buchi, streett = others[: len(goal.buchi)], others[len(goal.buchi) :]
        pairs = [(1 - is_reached, 0), (1 - stays, 0), *((1, own) for own in buchi)]
        pairs += zip(streett[::2], streett[1::2], strict=True)
        for move in moves:
            pending.append((move.memory, move.state, is_reached))
            marks = [*pairs, *move.fair] if goal.infinite else pairs
            plays.add_edge(node, (move.memory, key_of(move.state), is_reached), marks=marks)
    if not (_almost_surely if is_random else _surely)(plays):
        raise RefutedError("a play can go round for ever without meeting the objective")
    return are_all


def _surely(plays: networkx.MultiDiGraph[Hashable]) -> bool:
    """No cycle has a request without its response."""
    edges = [(s, t, data["marks"]) for s, t, data in plays.edges(data=True)]
    for index in range(len(edges[0][2]) if edges else 0):
        unmet = [(s, t, marks[index][0]) for s, t, marks in edges if not marks[index][1]]
        component = _components([edge[:2] for edge in unmet])
        if any(requests and component(s) == component(t) for s, t, requests in unmet):
            return False
    return True


def _almost_surely(plays: networkx.MultiDiGraph[Hashable]) -> bool:
    """A run ends in a bottom component, and takes all of its edges again and again."""
    for bottom in networkx.attracting_components(plays):
        marks = [data["marks"] for _, _, data in plays.out_edges(bottom, data=True)]
        for column in zip(*marks, strict=True):
            if any(request for request, _ in column) and not any(met for _, met in column):
                return False
    return True


def _components(edges: Iterable[tuple[Hashable, Hashable]]) -> Callable[[Hashable], int]:
    components = networkx.strongly_connected_components(networkx.DiGraph(list(edges)))
    return {vertex: k for k, own in enumerate(components) for vertex in own}.__getitem__


def require_solution(game: ParityGame, solution: ParitySolution) -> None:
    """Neither player can leave the other's region, or close a cycle of their own parity in it."""
    if solution.winners.keys() != {*game.vertices}:
        raise RefutedError("it does not give a winner for just the game's vertices")
    winner = [solution.winners[vertex] for vertex in game.vertices]  # type: ignore[index]
    plays: networkx.DiGraph[int] = networkx.DiGraph()
    for position, vertex in enumerate(game.vertices):
        targets = game.successors[position]
        if game.owners[position] == winner[position]:
            move = solution.moves.get(vertex)  # type: ignore[call-overload]
            if not (targets := [t for t in targets if game.vertices[t] == move]):
                raise RefutedError(f"vertex {vertex} has no move along an edge")
        if any(winner[target] != winner[position] for target in targets):
            raise RefutedError(f"a play can leave the winner's region, at vertex {vertex}")
        plays.add_edges_from((position, target) for target in targets)
    pending = [set(plays)]
    while pending:
        for own in networkx.strongly_connected_components(plays.subgraph(pending.pop()).copy()):
            top = max(own, key=game.priorities.__getitem__)
            if len(own) > 1 or plays.has_edge(top, top):
                if game.priorities[top] % 2 != winner[top]:
                    raise RefutedError(
                        f"the winner loses on a cycle through vertex {game.vertices[top]}"
                    )
                pending.append({v for v in own if game.priorities[v] < game.priorities[top]})
