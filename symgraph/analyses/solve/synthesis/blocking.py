"""Finds out whether the controller can win without keeping the opponent from its assumptions.

A controller *blocks* if it leads the play to where the assumptions and the goals cannot both be met
any more, even if the players work together. That wins, but is seldom what anybody wants (Klein and
Pnueli 2010; Maoz and Ringert 2016). An opponent that goes there whatever the reply is not blocked.
"""

from __future__ import annotations

from typing import NamedTuple

from symgraph.algorithms.emerson_lei_games import Solver
from symgraph.analyses.solve.synthesis.solving import Start, tree_of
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


class Conduct(NamedTuple):
    """The `steps` that a controller is to keep to, and the states in which it may start."""

    steps: BddSet
    starts: BddSet


def unblocking_conduct(
    game: StepGame, start: Start, states: BddSet, winning: BddSet
) -> Conduct | None:
    """Returns a conduct with which the controller wins and never blocks, or None if it has none.

    No step leaves the `states`, and `winning` has the steps into those that are won.
    """
    steps, won = game.steps, game.forcing(winning) & states
    if not (steps.game.aim.assumed or steps.assumed):
        return Conduct(winning, won)
    assumptions = all_recur(map(steps.on_steps, steps.game.aim.assumed))
    blocked = Solver(game, game.coloured).winning(tree_of(negated(assumptions)), winning)
    if not game.forcing(blocked) & states:
        return Conduct(winning, won)
    hopeful = _possible(game, joined("&", [assumptions, steps.acceptance]), winning)
    hopeful_states = game.allowing(hopeful)
    if not game.initial & hopeful_states:
        return None
    if won <= hopeful_states:
        return Conduct(winning, won)
    open_ended = _possible(game, assumptions, game.into(states))
    is_hopeless = game.as_steps(~game.choosing.some(game.settling.some(open_ended.root)))
    region = hopeful | (is_hopeless & winning)
    admitted = won & (hopeful_states | start.unanswered(game.allowing(open_ended)))
    for bound in Solver(game, game.coloured).bounds(tree_of(steps.acceptance), region):
        starts = admitted & game.forcing(bound)
        is_short = start.unanswered(starts) != start.unanswered(won)
        if is_short or (start.is_every and not game.initial <= starts):
            return None
    return Conduct(bound, starts)
