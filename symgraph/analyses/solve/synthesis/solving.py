"""Solves a `StepGame` for an acceptance condition, and tells whether its start is won."""

from __future__ import annotations

from collections.abc import Sequence

from symgraph.algorithms.emerson_lei_games import Node, zielonka_tree
from symgraph.bdd.encoding import bdd_variable_of
from symgraph.bdd.relations.step_game import StepGame
from symgraph.bdd.sets import BddSet
from symgraph.model.acceptance import Acceptance, colours_of, cubes_of, negated
from symgraph.model.variables import bits_of


def tree_of(acceptance: Acceptance) -> Node:
    """Returns the Zielonka tree of a condition, for the player who is to meet it."""
    own, rivals = cubes_of(acceptance), cubes_of(negated(acceptance))
    return zielonka_tree(colours_of(acceptance), own, rivals)


class Start:
    """The rule by which a set of winning states wins the game.

    In a specification the opponent picks its first values, and then the controller its own, under
    the `guaranteed` conditions. In any other model some initial state must win. With `is_every`,
    all initial states must win as well.
    """

    def __init__(
        self, game: StepGame, is_every: bool, guaranteed: Sequence[int] | None = None
    ) -> None:
        self._game, self.is_every = game, is_every
        self.is_picked = bool(game.model.specification)
        self.picked = [*map(bdd_variable_of, bits_of(game.steps.game.controller.variables))]
        self.offered = self.replies = game.initial
        if self.is_picked:
            assumed, stated = game.steps.game.initial_conditions()
            unset = [bit ^ 1 for bit in bits_of(game.steps.memory)]
            self.offered, self.replies = (
                game.satisfying(game.model.circuit.all([*literals, *unset]))
                for literals in (assumed, stated if guaranteed is None else guaranteed)
            )

    def unanswered(self, winning: BddSet) -> BddSet:
        """Returns the opponent's first values to which no reply wins, or the losing starts."""
        answered = self._game.manager.exists((self.replies & winning).root, self.picked)
        return self.offered - self._game.as_states(answered)

    def is_won(self, winning: BddSet) -> bool:
        initial = self._game.initial
        if self.is_picked and self.unanswered(winning):
            return False
        if self.is_every:
            return initial <= winning
        return self.is_picked or bool(initial & winning)
