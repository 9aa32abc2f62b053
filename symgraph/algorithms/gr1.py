"""GR(1) games: if the opponent keeps meeting its assumptions, the controller meets its goals."""

from __future__ import annotations

from collections.abc import Iterable

from symgraph.algorithms.emerson_lei_games import Solver, zielonka_tree
from symgraph.algorithms.game_attractor import can_stay_in
from symgraph.graph.arena import Game
from symgraph.graph.protocols import S


def gr1_winning(
    game: Game[S], *, assume: Iterable[S] = (), buchi: Iterable[S] = (), safe: S | None = None
) -> S:
    """Returns the vertices from which the controller wins a GR(1) game.

    Args:
        game: A game, such as an `Arena`.
        assume: Sets that the opponent must each visit infinitely often, or else it loses.
        buchi: Sets that the controller must then visit infinitely often.
        safe: A set that the controller must never leave, whatever the opponent does.

    Returns:
        The winning region, as a set of vertices.

    Example:
        >>> import networkx, symgraph
        >>> graph = symgraph.from_networkx(networkx.DiGraph([(1, 1), (1, 2), (2, 3), (3, 1)]))
        >>> game = symgraph.Arena(graph, controlled=graph.states([]))
        >>> sorted(gr1_winning(game, assume=[graph.states([2])], buchi=[graph.states([3])]))
        [1, 2, 3]

    Cost:
        O(k·m·n³) symbolic steps for k goals and m assumptions (Bloem et al. 2012).
    """
    sets = [*assume]
    assumed = frozenset(range(len(sets)))
    sets += buchi
    goals, none = frozenset(range(len(sets))) - assumed, frozenset[int]()
    own = [(goals, none), *((none, frozenset([colour])) for colour in assumed)]
    rivals = [(assumed, frozenset([colour])) for colour in goals]
    region = can_stay_in(game, game.vertices if safe is None else safe & game.vertices)
    tree = zielonka_tree(range(len(sets)), own, rivals)
    return Solver(game, sets.__getitem__).winning(tree, region)
