"""Brings a game's steps into the form that its BDDs are built from.

A step is a state with values for three groups of bits: the opponent's inputs, the controller's
inputs, and the next values that no update determines, which the opponent *settles* last. Every
other next value is a function of the step, which takes its place in all conditions.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from symgraph.logic.aig import FALSE, INPUT, NEXT, TRUE, primed
from symgraph.model.acceptance import Acceptance, recoloured
from symgraph.model.games import Aim, ModelGame
from symgraph.model.model import Assignment, Model
from symgraph.model.next_state_functions import state_conditions
from symgraph.model.specification import literals_of
from symgraph.model.step_relation import determined_bits, process_conjuncts
from symgraph.model.variables import BooleanType, Variable, bits_of

REACHED = "_reached"


def new_memory(
    model: Model, name: str, width: int = 1, others: Iterable[str] = ()
) -> list[Variable]:
    """Returns Booleans on the model's circuit, whose names start with `name` and are not taken.

    Beside the model's own names, those of the `others` are taken.
    """
    taken = {*model.names.terms, *model.names.constants, *others}
    taken.update(variable.name for variable in model.variables)
    while any(other.startswith(name) for other in taken):
        name = f"_{name}"
    names = [name] if width == 1 else [f"{name}_{place}" for place in range(width)]
    return [Variable.declare(model.circuit, each, BooleanType()) for each in names]


def with_memory(model: Model, updates: dict[Variable, int]) -> Model:
    """Returns the model with more Booleans, which start false and have these next values."""
    assignments = tuple(Assignment(variable, (value,)) for variable, value in updates.items())
    return replace(
        model,
        variables=(*model.variables, *updates),
        processes=tuple(
            process._replace(updates=process.updates + assignments) for process in model.processes
        ),
        initial_values=(*model.initial_values, *(Assignment(each, (FALSE,)) for each in updates)),
    )


class GameSteps:
    """The bits, the rules and the objective of a game, as literals over its steps.

    Attributes:
        model: The game's model. To reach a condition, it has a further bit, `memory`, which tells
            whether that has happened.
        functions: The next value of each state bit.
        assumed, shared: Conjuncts that a step must meet: the opponent's, and those of both.
        guarantees: The literal of each of the controller's own step conditions, by its line.
        reached: The condition that it has, by the end of this step.
        won: The states in which the play is over, and won.
    """

    def __init__(self, game: ModelGame) -> None:
        model, aim, circuit = game.model, game.aim, game.model.circuit
        self.game = game
        self.memory = new_memory(model, REACHED) if aim.reach != TRUE else []
        self.reached = reached = circuit.any([*bits_of(self.memory), aim.reach])
        determined = determined_bits(model)
        self._substitution = {primed(bit) >> 1: value for bit, value in determined.items()}
        self.model = model = with_memory(model, dict.fromkeys(self.memory, reached))
        determined |= dict.fromkeys(bits_of(self.memory), self.on_steps(reached))
        self.functions = {
            bit: determined.get(bit, primed(bit)) for bit in bits_of(model.state_variables)
        }
        self.opposed, self.chosen = bits_of(game.opposed), bits_of(game.chosen)
        self.settled = [primed(bit) for bit in self.functions if bit not in determined]
        shared = [
            *game.shared_constraints,
            *process_conjuncts(model, determined.keys()),
            *(variable.valid(circuit) for variable in model.inputs),
            *map(circuit.shift, state_conditions(model)),
        ]
        self.shared = circuit.conjuncts(map(self.on_steps, shared))
        self.assumed = circuit.conjuncts(literals_of(game.opponent.steps))
        self.guarantees = {line: literal for literal, line, _ in game.controller.steps}
        self.safe = self.on_steps(aim.safe)
        self.acceptance = self.acceptance_of(aim)
        self.won = FALSE
        if not aim.infinite:
            self.won = self.memory[0].bits[0] if circuit.is_about_steps(reached) else reached

    def acceptance_of(self, aim: Aim) -> Acceptance:
        """Returns what an aim asks of infinite plays, with conditions on steps as its colours."""
        return recoloured(aim.acceptance(self.reached), self.on_steps)

    def on_steps(self, literal: int) -> int:
        """Returns a condition with each determined next value replaced by its function."""
        if not self.model.circuit.reads(literal) & NEXT:
            return literal
        return self.model.circuit.rewrite(literal, self._substitution)

    def stored_inputs(self) -> dict[int, int]:
        """Returns an input for each state bit whose next value is just that input, once each."""
        circuit = self.model.circuit
        latch_of = {
            value: bit
            for bit, value in self.functions.items()
            if not (value & 1 or circuit.is_gate(value)) and circuit.reads(value) == INPUT
        }
        return {bit: value for value, bit in latch_of.items()}
