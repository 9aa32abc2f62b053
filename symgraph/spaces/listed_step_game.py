"""A game on whole steps for the explicit back end, whose sets list their steps by number."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from symgraph import input_limits
from symgraph.bdd.encoding import bdd_variable_of, leaf_values
from symgraph.bdd.relations.step_game import StepGame
from symgraph.bdd.sets import BddSet
from symgraph.errors import UsageError
from symgraph.logic.aig import Leaves
from symgraph.model.explicit import positions_in

_Values = tuple[int, ...]


class ListedStepGame:
    """The `Game` that a `StepGame` is on a set of states that no step leaves."""

    def __init__(self, game: StepGame, states: BddSet) -> None:
        self._game, rules = game, game.steps
        self._bits = [*rules.functions]
        offered = game.opposing.allowed(states.root)
        taken = game.as_steps(game.settling.allowed(game.choosing.allowed(offered)))
        if taken.count() > input_limits.LISTED_STATES:
            raise UsageError("this game has too many steps to list; choose a BDD back end")
        steps = [*map(leaf_values, taken.universe.members(taken.root))]
        self.vertices: Any = frozenset(range(len(steps)))
        self._columns = {
            leaf: int("".join(str(step[leaf]) for step in reversed(steps)), 2)
            for leaf in (steps[0] if steps else ())
        }
        next_values = [self.coloured(literal) for literal in rules.functions.values()]
        self._steps_into = defaultdict[_Values, list[int]](list)
        # The steps, by their state, then the opponent's inputs, and then the controller's.
        self._moves: dict[_Values, dict[_Values, dict[_Values, set[int]]]] = {
            _values(state, self._bits): {} for state in game.each_state(states)
        }
        names = [*map(bdd_variable_of, [*self._bits, *rules.opposed])]
        for move in map(leaf_values, taken.universe.members(offered, names)):
            self._moves[_values(move, self._bits)][_values(move, rules.opposed)] = {}
        for number, step in enumerate(steps):
            self._steps_into[tuple(int(number in value) for value in next_values)].append(number)
            replies = self._moves[_values(step, self._bits)][_values(step, rules.opposed)]
            replies.setdefault(_values(step, rules.chosen), set()).add(number)
        self._safe = self.coloured(rules.safe)
        self._lost, self._won = (
            {_values(state, self._bits) for state in game.each_state(game.as_states(node) & states)}
            for node in (game.lost, game.won)
        )

    def coloured(self, literal: int) -> Any:
        """Returns the steps that meet a condition."""
        ones = (1 << len(self.vertices)) - 1
        [mask] = self._game.model.circuit.evaluate([literal], self._columns, ones)
        return frozenset(positions_in(mask))

    def _forcing(self, targets: frozenset[int]) -> set[_Values]:
        self._game.watcher.step("pre", targets)
        good = targets & self._safe
        forced = {
            state
            for state, offers in self._moves.items()
            if all(any(map(good.issuperset, replies.values())) for replies in offers.values())
        }
        return (forced - self._lost) | self._won

    def cpre(self, targets: Any) -> Any:
        """Returns the steps after which the controller can force the next into the targets."""
        states = self._forcing(targets)
        return frozenset(step for state in states for step in self._steps_into.get(state, ()))

    def forcing(self, targets: Any) -> BddSet:
        """Returns the states in which the controller can force a step among the targets."""
        game = self._game
        cubes = (dict(zip(self._bits, state, strict=True)) for state in self._forcing(targets))
        return game.as_states(game.manager.disjunction(game.state_with(c).root for c in cubes))


def _values(leaves: Leaves, bits: Sequence[int]) -> _Values:
    return tuple(leaves[bit] for bit in bits)
