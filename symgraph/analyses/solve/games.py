"""Defines the tasks of `solve` for games and MDPs."""

from __future__ import annotations

from functools import partial
from typing import Any, cast

from symgraph.algorithms import maximal_end_components
from symgraph.algorithms.almost_sure_winning import CoreFinder, solve_mdp
from symgraph.algorithms.gr1 import gr1_winning
from symgraph.algorithms.streett_games import solve_game
from symgraph.algorithms.winning_conditions import WinningCondition
from symgraph.algorithms.winning_strategies import SymbolicStrategy
from symgraph.algorithms.zielonka import zielonka
from symgraph.analyses.solve.adjacency import liveness_as_parity, solve_parity
from symgraph.analyses.solve.request import (
    STRATEGY,
    WINNING_STATES,
    Request,
    condition_for,
    publish_formula,
    publish_listed_winners,
    publish_verdict,
    whole_state,
)
from symgraph.analyses.solve.wording import FAIR_PLAY
from symgraph.driver.options import ON_ADJACENCY
from symgraph.errors import UsageError
from symgraph.evidence.winning_strategy import ParitySolution, StrategyTable
from symgraph.evidence.witness import Objective
from symgraph.explicit.graph import ExplicitGraph
from symgraph.explicit.maximal_end_components import good_end_component_positions
from symgraph.graph.arena import CONTROLLER
from symgraph.graph.numbers import VertexNumbers
from symgraph.model.explicit import VERTEX, AnyModel, ExplicitModel, ParityGame
from symgraph.model.model import Roles
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.arenas import EncodedArena, build_arena
from symgraph.spaces.settings import Settings
from symgraph.spaces.strategy_table import tabulate_strategy

_FAIR_RUN = "the model declares fairness, so only a fair play wins"


def solve_on_arena(model: AnyModel, request: Request, settings: Settings, monitor: Monitor) -> None:
    """Publishes the winners of a game or an MDP, and a winning strategy if one is requested."""
    roles = request.roles
    assert roles and request.goal and request.objective
    encoded = build_arena(model, roles, request.all_states, settings, monitor)
    condition = condition_for(
        request.goal, encoded.satisfying, encoded.arena.vertices, encoded.fairness
    )
    if condition.infinite and encoded.fairness:
        monitor.warn("fairness", _FAIR_RUN if roles.random else FAIR_PLAY)
    monitor.enter_phase("solving")
    if request.goal.assumed:
        winning, strategy = _gr1_region(encoded, condition, request), SymbolicStrategy[Any]([])
    else:
        winning, strategy = _winning_region(encoded, condition, roles.random, request.algorithm)
    counted = encoded.states & encoded.covered
    winning &= counted
    if isinstance(model, ExplicitModel):
        publish_listed_winners(model, request, winning, counted, encoded.initial, monitor)
    else:
        values_in = partial(whole_state, model, values_in=encoded.values)
        publish_verdict(request, winning, encoded.initial, monitor, values_in)
        monitor.publish(WINNING_STATES, winning.count())
        if request.wants_formula:
            publish_formula(model, winning, counted, encoded.satisfying, monitor, encoded.values)
    is_explicit = isinstance(model, ExplicitModel)
    starts = winning if is_explicit else winning & encoded.initial
    if not request.synthesize or not starts:
        return
    monitor.enter_phase("listing the strategy")
    decisions = tabulate_strategy(
        encoded, strategy, starts, roles.random, monitor, limited=not is_explicit
    )
    if decisions is None:
        return
    table = StrategyTable(request.objective, decisions, roles.random)
    if isinstance(model, ParityGame) and not any(row.next_memory for row in decisions):
        # A memoryless strategy can also be written in PGSolver's format, where player 0 is even.
        won = set(winning)
        winners = {cast(int, vertex): int(vertex not in won) for vertex in encoded.covered}
        moves = {int(row.state[VERTEX]): int(row.choice[VERTEX]) for row in decisions if row.choice}
        monitor.publish(STRATEGY, ParitySolution(winners, moves, table))
    else:
        monitor.publish(STRATEGY, table)


def _gr1_region(
    encoded: EncodedArena[Any], condition: WinningCondition[Any], request: Request
) -> Any:
    """Returns where the controller of an explicit game wins under assumptions."""
    assert request.goal and request.objective
    plain = Objective(safe=request.objective.safe, buchi=request.objective.buchi)
    if request.objective != plain or request.synthesize or request.algorithm != "fixpoint":
        raise UsageError(
            "in an explicit game, assumptions go only with 'buchi', 'safe' and the algorithm "
            "'fixpoint', and give no strategy"
        )
    assumed, goals = map(encoded.satisfying, request.goal.assumed), condition.fairness.recurring
    return gr1_winning(encoded.arena, assume=assumed, buchi=goals, safe=condition.safe)


def _winning_region(
    encoded: EncodedArena[Any], condition: WinningCondition[Any], is_mdp: bool, algorithm: str
) -> tuple[Any, SymbolicStrategy[Any]]:
    """Returns where the controller wins, surely or in an MDP almost surely, and how it does."""
    if is_mdp:
        return solve_mdp(encoded.arena, condition, _core_finder(encoded, algorithm))
    solve_liveness = None
    if algorithm in ON_ADJACENCY:
        graph = cast(ExplicitGraph, encoded.adjacency)
        solve_liveness = partial(liveness_as_parity, graph, algorithm, encoded.arena.controlled)
    return solve_game(encoded.arena, condition, solve_liveness)


def _core_finder(encoded: EncodedArena[Any], algorithm: str) -> CoreFinder[Any] | None:
    """Returns the algorithm's search for an MDP's good end components, or None for a fixpoint."""
    if algorithm in maximal_end_components.ALGORITHMS:
        return partial(maximal_end_components.good_end_components, encoded.arena, algorithm)
    if algorithm not in ON_ADJACENCY:
        return None
    graph = cast(ExplicitGraph, encoded.adjacency)
    find = partial(
        good_end_component_positions, graph, algorithm, graph.vertices - encoded.arena.controlled
    )
    return lambda region, pairs: [*map(graph.at, find(region, pairs))]


def solve_parity_game(
    game: ParityGame, request: Request, settings: Settings, monitor: Monitor
) -> None:
    """Publishes the even player's winning region, and if requested both players' moves."""
    encoded = build_arena(game, Roles(), request.all_states, settings, monitor)
    graph, even = encoded.adjacency, encoded.arena.controlled
    assert graph
    monitor.enter_phase("solving")
    if request.algorithm in ON_ADJACENCY:
        priorities = dict(enumerate(game.priorities))
        won, moves = solve_parity(cast(ExplicitGraph, graph), request.algorithm, even, priorities)
        winning = graph.at(won)
    else:
        winning, moves = _solve_by_zielonka(game, encoded, request.synthesize)
    counted = encoded.covered
    publish_listed_winners(game, request, winning & counted, counted, encoded.initial, monitor)
    if request.synthesize:
        numbers, won = graph.nodes, set(graph.positions(winning))
        winners = {number: int(position not in won) for position, number in enumerate(numbers)}
        numbered_moves = {numbers[source]: numbers[target] for source, target in moves.items()}
        monitor.publish(STRATEGY, ParitySolution(winners, numbered_moves))


def _solve_by_zielonka(
    game: ParityGame, encoded: EncodedArena[Any], with_moves: bool
) -> tuple[Any, dict[int, int]]:
    """Returns the even player's region, and if asked the winners' moves, position by position."""
    graph, arena = encoded.adjacency, encoded.arena
    assert graph
    # For each binary digit, the vertices whose priority has it.
    digits = [
        graph.at(vertex for vertex, priority in enumerate(game.priorities) if priority >> digit & 1)
        for digit in range(max(game.priorities).bit_length())
    ]
    sides = zielonka(arena, VertexNumbers(graph.vertices, digits))
    moves: dict[int, int] = {}
    if not with_moves:
        return sides[CONTROLLER].won, moves
    even = arena.controlled
    for player, side in enumerate(sides):
        for force in side.moves:
            for sources, targets in force.steps(arena, player):
                owned = sources & even if player == CONTROLLER else sources - even
                good = set(graph.positions(graph.post(owned) & targets))
                for vertex in graph.positions(owned):
                    moves[vertex] = next(filter(good.__contains__, game.successors[vertex]))
    return sides[CONTROLLER].won, moves
