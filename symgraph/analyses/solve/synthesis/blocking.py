"""Finds out whether the controller can win without keeping the opponent from its assumptions.

A controller *blocks* if it leads the play to where the assumptions and the goals cannot both be met
any more, even if the players work together. That wins, but is seldom what anybody wants (Klein and
Pnueli 2010; Maoz and Ringert 2016). An opponent that goes there whatever the reply is not blocked.
"""

from __future__ import annotations

from symgraph.algorithms.emerson_lei_games import Solver
from symgraph.analyses.solve.synthesis.solving import Start, tree_of, wins_from
from symgraph.bdd.relations.step_game import StepGame
from symgraph.bdd.sets import BddSet
from symgraph.model.acceptance import Acceptance, all_recur, joined, negated


class _Cooperative:
    """The game in which the controller makes the opponent's choices too."""

    def __init__(self, game: StepGame) -> None:
        self._game, self.vertices = game, game.vertices

    def cpre(self, targets: BddSet) -> BddSet:
        return self._game.into(self._game.allowing(targets))


def _possible(game: StepGame, acceptance: Acceptance, region: BddSet) -> BddSet:
    """Returns the steps of a region after which some play in it meets a condition."""
    return Solver(_Cooperative(game), game.coloured).winning(tree_of(acceptance), region)


def unblocking_region(
    game: StepGame, start: Start, states: BddSet, winning: BddSet
) -> BddSet | None:
    """Returns winning steps within which the controller wins and never blocks, or None.

    No step leaves the `states`, and `winning` has the steps into those that are won.
    """
    steps = game.steps
    assumptions = all_recur(map(steps.on_steps, steps.game.aim.assumed))
    if not (steps.game.aim.assumed or steps.assumed):
        return winning
    blocked = Solver(game, game.coloured).winning(tree_of(negated(assumptions)), winning)
    if not game.forcing(blocked) & states:
        return winning
    hopeful = _possible(game, joined("&", [assumptions, steps.acceptance]), winning)
    hopeful_states = game.allowing(hopeful)
    if not start.is_won(hopeful_states):
        return None
    if winning <= hopeful:
        return winning
    open_ended = game.settling.some(_possible(game, assumptions, game.into(states)).root)
    is_hopeless = game.as_steps(~game.choosing.some(open_ended))
    region = hopeful | (is_hopeless & winning)
    return region if wins_from(start, game, tree_of(steps.acceptance), region) else None
