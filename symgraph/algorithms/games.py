"""Games: from which vertices does the controller win, whatever the opponent does?"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Unpack

from symgraph.algorithms.strategies import Force, SetStrategy
from symgraph.algorithms.winning_conditions import Objectives, WinningCondition, winning_condition
from symgraph.graph.arena import CONTROLLER, Game, attractor, confined
from symgraph.graph.protocols import S

# Takes a region in which the controller can stay, and Streett pairs.
LivenessSolver = Callable[[S, Sequence[tuple[S, S]]], tuple[S, SetStrategy[S]]]


def sure_winning(game: Game[S], **objectives: Unpack[Objectives[S]]) -> S:
    """The vertices from which the controller can meet all the objectives.

    Reachability and safety take O(n) steps, co-Büchi O(n²), and k Büchi sets O(k·n²).

    >>> import networkx, symgraph
    >>> graph = symgraph.from_networkx(networkx.DiGraph([(1, 1), (1, 3), (2, 2), (2, 3), (3, 3)]))
    >>> game = symgraph.Arena(graph, controlled=graph.states([1]))
    >>> sorted(sure_winning(game, buchi=[graph.states([3])]))
    [1, 3]
    """
    return solve_game(game, winning_condition(game.vertices, objectives))[0]


def solve_game(
    game: Game[S], condition: WinningCondition[S], liveness: LivenessSolver[S] | None = None
) -> tuple[S, SetStrategy[S]]:
    """The winning region, and how to win from it."""
    region = game.vertices
    lasting: list[SetStrategy[S]] = []
    if condition.infinite:
        region, pairs = confined(game, condition.safe), condition.pairs()
        region, strategy = (
            liveness(region, pairs) if liveness else _streett(game, region, region - region, pairs)
        )
        if condition.reach is None:
            return region, strategy
        lasting.append(strategy)
    assert condition.reach is not None
    targets = condition.reach & region
    winning = attractor(game, CONTROLLER, targets, region)
    approach = Force(winning, targets, gradually=True)
    if not lasting:
        return winning, SetStrategy([[approach]])
    return winning, SetStrategy([[approach, Force(targets, region, advances=True)], lasting])


def _streett(
    game: Game[S], region: S, exits: S, pairs: Sequence[tuple[S, S]]
) -> tuple[S, SetStrategy[S]]:
    """Where the play can be taken to `exits`, or kept in `region` so that it meets all `pairs`.

    The fixpoint of Piterman and Pnueli (2006). A Büchi pair requests everywhere, so it leaves
    nothing to recurse on, and Büchi pairs alone make the usual generalised Büchi fixpoint.
    """
    region = confined(game, region, exits)
    modes: list[list[Force[S] | SetStrategy[S]]] = [[Force(region, region | exits)]]
    while pairs and region:
        before, modes = region, []
        for index, pair in enumerate(pairs):
            others = [*pairs[:index], *pairs[index + 1 :]]
            answered, mode = _answering(game, region, exits, pair, others)
            modes.append(mode)
            if answered != region:
                region = confined(game, answered, exits)
        if region == before:
            break
    return region, SetStrategy(modes)


def _answering(
    game: Game[S], region: S, exits: S, pair: tuple[S, S], others: Sequence[tuple[S, S]]
) -> tuple[S, list[Force[S] | SetStrategy[S]]]:
    """Where the controller can force the response, or win by the `others` with no more request."""
    request, response = pair
    won = region & response
    mode: list[Force[S] | SetStrategy[S]] = [Force(won, region | exits, advances=True)]
    while True:
        attracted = attractor(game, CONTROLLER, won | exits, region)
        mode.append(Force(attracted, won | exits, gradually=True))
        if not (quiet := region - attracted - request):
            return attracted, mode
        kept, strategy = _streett(game, quiet, attracted | exits, others)
        if not kept:
            return attracted, mode
        mode.append(strategy)
        won = attracted | kept
