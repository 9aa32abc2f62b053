"""A model as a game: who picks which inputs, whose each constraint is, and what wins.

In a step the opponent picks its inputs, the controller picks the `chosen` ones, and the opponent
settles whatever the model still leaves open. A constraint is the opponent's (an *assumption*), the
controller's (a *guarantee*), or *shared*, as all are in SMV and in circuits. Each player may pick
only inputs with which the shared constraints can be met.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from symgraph.logic.aig import TRUE
from symgraph.model.acceptance import Acceptance, all_recur, joined, negated, recoloured
from symgraph.model.model import Model
from symgraph.model.specification import Promises, literals_of
from symgraph.model.variables import Variable


class Aim(NamedTuple):
    """What the controller must achieve. Each condition may read the inputs and the next state.

    It must stay `safe` in any case. If each `assumed` condition recurs, it must also `reach` one
    condition and meet the `liveness`. Unless the aim is `infinite`, a play is won on arrival.
    """

    safe: int = TRUE
    assumed: tuple[int, ...] = ()
    reach: int = TRUE
    liveness: Acceptance = all_recur(())
    infinite: bool = True

    def rewritten(self, change: Callable[[int], int]) -> Aim:
        """Returns the aim with `change` applied to each of its conditions."""
        assumed, liveness = tuple(map(change, self.assumed)), recoloured(self.liveness, change)
        return Aim(change(self.safe), assumed, change(self.reach), liveness, self.infinite)

    def acceptance(self, reached: int = TRUE) -> Acceptance:
        """Returns the part about infinite plays. `reached` holds once `reach` has."""
        goals = [self.liveness, all_recur([] if reached == TRUE else [reached])]
        return joined("|", [negated(all_recur(self.assumed)), joined("&", goals)])


@dataclass(frozen=True)
class ModelGame:
    """A game on a `model`, whose constraints are shared unless its specification says otherwise.

    The controller loses in a state without a step, unless it `wins_dead_ends`.
    `unlisted_liveness` is the aim's liveness without the goals that a specification has by line.
    """

    model: Model
    chosen: Sequence[Variable]
    aim: Aim
    wins_dead_ends: bool = False
    unlisted_liveness: Acceptance = ()

    @property
    def opposed(self) -> list[Variable]:
        """The inputs that the opponent picks."""
        chosen = set(self.chosen)
        return [variable for variable in self.model.inputs if variable not in chosen]

    @property
    def opponent(self) -> Promises:
        return self.model.specification.opponent if self.model.specification else Promises()

    @property
    def controller(self) -> Promises:
        return self.model.specification.controller if self.model.specification else Promises()

    @property
    def shared_constraints(self) -> list[int]:
        """The step constraints that are neither player's own."""
        owned = set(literals_of(self.opponent.steps + self.controller.steps))
        return [literal for literal in self.model.step_constraints if literal not in owned]

    def initial_conditions(self) -> tuple[list[int], list[int]]:
        """Returns what the opponent's first values must meet, and what the controller's must.

        That is for a specification. A condition from outside its file is the opponent's if it reads
        only the opponent's variables.
        """
        model, circuit = self.model, self.model.circuit
        assumed, guaranteed = (
            [*literals_of(player.initial), *(each.valid(circuit) for each in player.variables)]
            for player in (self.opponent, self.controller)
        )
        stated = len(self.opponent.initial + self.controller.initial)
        opposed = {bit for variable in self.opponent.variables for bit in variable.bits}
        for literal in circuit.conjuncts(model.initial_constraints[stated:]):
            is_assumed = opposed.issuperset(circuit.support([literal]))
            (assumed if is_assumed else guaranteed).append(literal)
        return assumed, guaranteed
