"""Closes a game: builds one player's strategy into the model, in the place of its choices."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from symgraph.evidence.closed_loop import ClosedLoop, Terms
from symgraph.logic import bitvectors
from symgraph.logic.aig import primed
from symgraph.logic.diagram import Diagram
from symgraph.logic.integers import Integer
from symgraph.model.faults import Faults
from symgraph.model.game_steps import GameSteps, with_memory
from symgraph.model.model import Assignment, Model, Process
from symgraph.model.signals import Signals
from symgraph.model.values import Word
from symgraph.model.variables import Variable, bits_of


class Counter(NamedTuple):
    """A strategy's memory of which condition it is `awaiting`. Its `bits` are Booleans."""

    bits: Sequence[Variable]
    awaiting: Sequence[int]


def closed_loop(
    steps: GameSteps,
    terms: Terms,
    functions: Mapping[int, Diagram],
    start: Sequence[int],
    counters: Sequence[Counter] = (),
    is_counter_strategy: bool = False,
) -> ClosedLoop:
    """Returns the game under a strategy, in the initial states that meet the literals of `start`.

    `functions` has a diagram for each bit that the player picks, which may read earlier ones.
    """
    game, circuit = steps.game, steps.model.circuit
    substitution: dict[int, int] = {}
    for bit, function in functions.items():
        substitution[bit >> 1] = circuit.rewrite(function.literal(circuit), substitution)

    def closed(literal: int) -> int:
        return circuit.rewrite(steps.on_steps(literal), substitution)

    picked = game.opposed if is_counter_strategy else game.chosen
    outputs = {variable: tuple(map(closed, variable.bits)) for variable in picked}
    guarantees = [*steps.guarantees.values()]
    constraints = [*steps.shared, *steps.assumed, *(guarantees if is_counter_strategy else ())]
    model = Model(
        name=game.model.name,
        circuit=circuit,
        variables=tuple(each for each in steps.model.variables if each not in outputs),
        processes=(Process("main", _updates(steps, closed)),),
        initial_constraints=(*steps.model.initial_conjuncts(), *start),
        state_constraints=tuple(steps.model.state_conjuncts()),
        step_constraints=tuple(map(closed, constraints)),
        faults=Faults(),
    )
    for counter in counters:
        next_values = map(closed, _next_count(model, counter))
        model = with_memory(model, dict(zip(counter.bits, next_values, strict=True)))
    safe = circuit.all([game.aim.safe, *(() if is_counter_strategy else guarantees)])
    aim = game.aim._replace(safe=safe).rewritten(closed)
    signals = _signals(game.model, closed)
    reached = closed(steps.reached)
    return ClosedLoop(terms, is_counter_strategy, model, outputs, signals, aim, reached)


def _updates(steps: GameSteps, closed: Callable[[int], int]) -> tuple[Assignment, ...]:
    """Returns an update for each variable whose next value the closed loop determines."""
    updates = []
    for variable in steps.model.state_variables:
        value = tuple(closed(steps.functions[bit]) for bit in variable.bits)
        if variable.role != "frozen" and value != tuple(map(primed, variable.bits)):
            updates.append(Assignment(variable, value))
    return tuple(updates)


def _next_count(model: Model, counter: Counter) -> list[int]:
    """Returns the next bits of a counter, which goes round as each awaited condition is met."""
    circuit, bits, count = model.circuit, tuple(bits_of(counter.bits)), len(counter.awaiting)
    advances = [
        circuit.and_(bitvectors.equals_constant(circuit, bits, number), awaited)
        for number, awaited in enumerate(counter.awaiting)
    ]
    following = [bitvectors.constant((number + 1) % count, len(bits)) for number in range(count)]
    return [*bitvectors.select_first(circuit, advances, [*following, bits])]


def _signals(model: Model, closed: Callable[[int], int]) -> dict[str, int | Integer | Word]:
    """Returns the model's named conditions, numbers and words that always have a value."""
    signals: dict[str, int | Integer | Word] = {}
    for name, term in Signals(model).all.items():
        if isinstance(value := term.value, int) and not term.fault:
            signals[name] = closed(value)
        elif isinstance(value, Integer | Word) and not term.fault:
            signals[name] = value._replace(bits=tuple(map(closed, value.bits)))
    return signals
