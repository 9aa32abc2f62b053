"""Checking a winning strategy on the explicit graph of all its plays.

A *play* is a path on which the controller follows the strategy's table, and the opponent, or
chance, does anything. The strategy's *memory* is a number that the table updates in each step.

Every condition on an infinite play becomes a Streett pair (request, response): if the request holds
infinitely often, so must the response. "Infinitely often p" is the pair (true, p), and "from some
time on p" is (!p, false). Each edge of the graph has `marks`, with the two truth values of every
pair on that edge. A play loses if it goes round a cycle that has a pair's request but not its
response.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple, Protocol

import networkx

from symgraph.audit.prover import RefutedError
from symgraph.evidence.winning_strategy import Decision, ParitySolution, StrategyTable
from symgraph.evidence.witness import Goal, Valuation
from symgraph.model.explicit import ParityGame


class Move(NamedTuple):
    """A step into `state` and `memory`, with its request and response for each fairness pair."""

    memory: int
    state: Valuation
    fair: Sequence[tuple[int, int]] = ()


class Rules(Protocol):
    """What can happen in a game or an MDP under the rows of a table."""

    def initial_states(
        self, states: Iterable[Valuation], target: int | None
    ) -> tuple[list[Valuation], bool]:
        """Returns the initial ones of these states, and whether no other one needs a row.

        An initial state in the `target` has won without a row. If there are such, the list has one.
        """

    def holds(self, conditions: Sequence[int], state: Valuation) -> list[int]:
        """Returns 1 for each condition that holds in the state, and 0 for each other."""

    def moves(self, state: Valuation, rows: Sequence[Decision], is_random: bool) -> list[Move]:
        """Returns all that can follow. Refuses rows that are not allowed, or that leave a gap."""


def key_of(state: Valuation) -> Hashable:
    """Returns a hashable form of the valuation, in which True differs from 1."""
    return frozenset((name, type(value), value) for name, value in state.items())


def require_winning(table: StrategyTable, goal: Goal, rules: Rules, is_random: bool) -> bool:
    """Raises `RefutedError` unless the table meets the goal: surely, or in an MDP almost surely.

    Returns whether it does so from every initial state, and not only from some.
    """
    first = {key_of(row.state): row.state for row in table.decisions if row.memory == 0}
    starts, are_all = rules.initial_states(first.values(), None if goal.infinite else goal.reach)
    if not starts:
        raise RefutedError("it has no row for an initial state")
    plays = _graph_of_plays(table, goal, rules, is_random, starts)
    wins = _wins_almost_surely(plays) if is_random else _wins_surely(plays)
    if not wins:
        raise RefutedError("a play can go round for ever without meeting the objective")
    return are_all


def _graph_of_plays(
    table: StrategyTable, goal: Goal, rules: Rules, is_random: bool, starts: list[Valuation]
) -> networkx.MultiDiGraph[Hashable]:
    """Follows the table from the `starts`, and refuses it if a play is unsafe or gets stuck.

    A vertex is a memory, a state, and whether the target was reached before.
    """
    rows: dict[Hashable, list[Decision]] = {}
    for row in table.decisions:
        rows.setdefault((row.memory, key_of(row.state)), []).append(row)
    plays: networkx.MultiDiGraph[Hashable] = networkx.MultiDiGraph()
    pending = [(0, state, 0) for state in starts]
    seen = set()
    while pending:
        memory, state, was_reached = pending.pop()
        vertex = memory, key_of(state), was_reached
        if vertex in seen:
            continue
        seen.add(vertex)
        reach, safe, cobuchi, *others = rules.holds(goal.literals(), state)
        if not safe:
            raise RefutedError(f"a play leaves the safe states, at {state}")
        is_reached = was_reached | reach
        if is_reached and not goal.infinite:
            continue
        moves = rules.moves(state, rows.get(vertex[:2], ()), is_random)
        if not moves:
            raise RefutedError(f"a play ends, at {state}, where the strategy has no move")
        buchi, streett = others[: len(goal.buchi)], others[len(goal.buchi) :]
        # What may happen only finitely often is a request that never gets a response.
        pairs = [(1 - is_reached, 0), (1 - cobuchi, 0), *((1, holds) for holds in buchi)]
        pairs += zip(streett[::2], streett[1::2], strict=True)
        for move in moves:
            pending.append((move.memory, move.state, is_reached))
            marks = [*pairs, *move.fair] if goal.infinite else pairs
            plays.add_edge(vertex, (move.memory, key_of(move.state), is_reached), marks=marks)
    return plays


def _wins_surely(plays: networkx.MultiDiGraph[Hashable]) -> bool:
    """Tells whether every cycle that has the request of a pair also has its response."""
    edges = [(source, target, data["marks"]) for source, target, data in plays.edges(data=True)]
    # Take one pair at a time, and drop the edges that have its response. A request whose edge still
    # lies within a strongly connected component is on a losing cycle.
    for pair_by_edge in zip(*(marks for _, _, marks in edges), strict=True):
        unanswered: networkx.DiGraph[Hashable] = networkx.DiGraph()
        requests = []
        for (source, target, _), (request, response) in zip(edges, pair_by_edge, strict=True):
            if not response:
                unanswered.add_edge(source, target)
                if request:
                    requests.append((source, target))
        components = enumerate(networkx.strongly_connected_components(unanswered))
        component_of = {vertex: index for index, members in components for vertex in members}
        if any(component_of[source] == component_of[target] for source, target in requests):
            return False
    return True


def _wins_almost_surely(plays: networkx.MultiDiGraph[Hashable]) -> bool:
    """Tells whether every bottom component that has the request of a pair also has its response.

    With probability 1, a run ends in such a component and takes all of its edges again and again.
    """
    for bottom in networkx.attracting_components(plays):
        marks = [data["marks"] for _, _, data in plays.out_edges(bottom, data=True)]
        for pair_by_edge in zip(*marks, strict=True):
            requests, responses = zip(*pair_by_edge, strict=True)
            if any(requests) and not any(responses):
                return False
    return True


def require_parity_solution(game: ParityGame, solution: ParitySolution) -> None:
    """Raises `RefutedError` unless the solution of a parity game is right.

    Against the winner's moves, the loser must be unable to leave a region, or to close a cycle in
    it whose highest priority has the loser's parity.
    """
    if solution.winners.keys() != {*game.vertices}:
        raise RefutedError("it does not give a winner for just the game's vertices")
    winner = [solution.winners[vertex] for vertex in game.vertices]  # type: ignore[index]
    plays: networkx.DiGraph[int] = networkx.DiGraph()
    for position, vertex in enumerate(game.vertices):
        targets = game.successors[position]
        if game.owners[position] == winner[position]:
            move = solution.moves.get(vertex)  # type: ignore[call-overload]
            targets = [target for target in targets if game.vertices[target] == move]
            if not targets:
                raise RefutedError(f"vertex {vertex} has no move along an edge")
        if any(winner[target] != winner[position] for target in targets):
            raise RefutedError(f"a play can leave the winner's region, at vertex {vertex}")
        plays.add_edges_from((position, target) for target in targets)
    # In each strongly connected component with a cycle, the highest priority must have the parity
    # of the winner. The vertices of that priority are then removed, and the rest is checked again,
    # for the cycles that avoid them.
    priorities = game.priorities
    pending = [set(plays)]
    while pending:
        for members in networkx.strongly_connected_components(plays.subgraph(pending.pop()).copy()):
            top = max(members, key=priorities.__getitem__)
            if len(members) > 1 or plays.has_edge(top, top):
                if priorities[top] % 2 != winner[top]:
                    vertex = game.vertices[top]
                    raise RefutedError(f"the winner loses on a cycle through vertex {vertex}")
                pending.append({other for other in members if priorities[other] < priorities[top]})
