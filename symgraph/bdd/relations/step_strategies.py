"""Makes functions of a strategy in a `StepGame`, for the controller or for the opponent.

The strategy is a list of *preferences*. Each is a condition on the strategy's memory and a set of
steps, and the player follows the first that it can.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence

from symgraph.bdd.encoding import leaf_of
from symgraph.bdd.kernels.interface import Node
from symgraph.bdd.relations.determinisation import chained_functions
from symgraph.bdd.relations.step_game import Choice, StepGame
from symgraph.bdd.sets import BddSet
from symgraph.bdd.states import diagram_of
from symgraph.logic.diagram import Diagram

Preferences = Sequence[tuple[Node, BddSet]]
# The function of each bit that a player picks, which may read those before it.
Functions = dict[int, Diagram]


def controller_functions(
    game: StepGame, preferences: Preferences, care: Node, welcome: BddSet | None
) -> Functions:
    """Returns the controller's inputs as functions of the state, the memory and the opponent's.

    They hold in the states of `care`. Among equally good steps, it takes the `welcome` ones.
    """
    manager, choice = game.manager, game.choosing
    # The relation has a copy of the game for each value of the memory. Sifting it gains little,
    # and on GenBuf with 20 senders took four times as long as all the rest.
    with manager.order_held():
        care = game.opposing.allowed(care)
        moves = _first_possible(game, choice, preferences, game.sure_replies, care)
        if welcome is not None:
            better = moves & game.sure_replies(welcome)
            moves = better | (moves & ~manager.exists(better, choice.names))
        return functions_for(game, moves, choice.names, care)


def opponent_functions(game: StepGame, preferences: Preferences, care: Node) -> Functions:
    """Returns the opponent's inputs, and the next values that it settles, in the states of `care`.

    The former read the state and the memory, and the latter the inputs too.
    """

    def wanted(targets: BddSet) -> Node:
        return targets.root | ~game.safe_steps

    def unanswerable(targets: BddSet) -> Node:
        return game.choosing.every(game.settling.some(wanted(targets)))

    functions: Functions = {}
    for choice, moves_into in (game.opposing, unanswerable), (game.settling, wanted):
        if choice.names:
            moves = _first_possible(game, choice, preferences, moves_into, care)
            functions |= functions_for(game, moves, choice.names, care)
    return functions


def _first_possible(
    game: StepGame,
    choice: Choice,
    preferences: Preferences,
    moves_into: Callable[[BddSet], Node],
    care: Node,
) -> Node:
    """Returns the allowed moves that follow the first possible preference, or all if none is."""
    manager = game.manager
    moves, undecided = manager.false, care
    for memory, targets in preferences:
        if (situations := undecided & memory) != manager.false:
            game.watcher.step("pre", targets)
            following = moves_into(targets) & situations
            moves = manager.reorder_if_due(moves | following)
            undecided &= ~choice.some(following)
    return choice.allowed(moves | undecided)


def functions_for(game: StepGame, moves: Node, picked: Collection[str], care: Node) -> Functions:
    """Returns functions for the `picked` variables that meet `moves`, where any values can.

    Each may read the variables before it.
    """
    manager = game.manager
    return {
        leaf_of(name): diagram_of(manager.kernel, function)
        for name, function in chained_functions(manager, moves & care, picked)
    }
