"""What can follow a row of a strategy's table, in a model or in an explicit file."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from symgraph.audit.plays import Move, key_of
from symgraph.audit.prover import RefutedError
from symgraph.audit.steps import Steps, bits_of, valuation
from symgraph.evidence.strategy import Decision
from symgraph.evidence.witness import Valuation
from symgraph.logic import bitvectors
from symgraph.logic.aig import FALSE
from symgraph.model.explicit import VERTEX, DecisionProcess, ExplicitModel, ParityGame
from symgraph.model.model import Model
from symgraph.model.variables import Variable


def _values(variables: Sequence[Variable], row: Valuation) -> list[int]:
    codes = [variable.type.encode(row.get(variable.name)) for variable in variables]
    if None in codes or len(row) != len(variables):
        raise RefutedError(
            f"{row} gives no values to {', '.join(v.name for v in variables) or 'nothing'}"
        )
    pairs = zip(variables, codes, strict=True)
    return [bit for v, code in pairs for bit in bitvectors.constant(code or 0, len(v.bits))]


def _literals(variables: Sequence[Variable], row: Valuation) -> list[int]:
    return bitvectors.having(bits_of(variables), _values(variables, row))


class ModelRules:
    """The controller picks the `chosen` inputs, in a game after seeing the others."""

    def __init__(self, model: Model, chosen: Sequence[Variable]) -> None:
        self._steps, self._states, self._chosen = Steps(model), model.state_variables, chosen
        self._others = [variable for variable in model.inputs if variable not in chosen]
        self._following = [self._steps.following[bit] for bit in bits_of(self._states)]
        pairs = [*((1, literal) for literal in model.justice), *model.compassion]
        self._fairness = [literal for pair in pairs for literal in pair]

    def starts(
        self, states: Iterable[Valuation], at_once: int | None
    ) -> tuple[list[Valuation], bool]:
        steps, bits, won = self._steps, bits_of(self._states), at_once or FALSE
        found = [state for state in states if self.holds([steps.initial], state)[0]]
        if (values := steps.prover.example([steps.initial, won], bits)) is not None:
            found.append(valuation(self._states, values))
        listed = steps.circuit.any(steps.circuit.all(_literals(self._states, s)) for s in found)
        return found, not steps.prover.is_possible([steps.initial, listed ^ 1, won ^ 1])

    def holds(self, conditions: Sequence[int], state: Valuation) -> list[int]:
        leaves = dict(zip(bits_of(self._states), _values(self._states, state), strict=True))
        return self._steps.circuit.evaluate(conditions, leaves)

    def moves(self, state: Valuation, rows: Sequence[Decision], is_random: bool) -> list[Move]:
        steps, size, found = self._steps, len(self._following), []
        here = [steps.allowed, *_literals(self._states, state)]
        if not is_random:
            answered = {key_of(row.inputs) for row in rows}
            for values in steps.each(here, bits_of(self._others)):
                if key_of(inputs := valuation(self._others, values)) not in answered:
                    raise RefutedError(f"it has no row for the inputs {inputs}, at {state}")
        for row in rows:
            given = [*here, *_literals(self._chosen, row.choice)]
            given += [] if is_random else _literals(self._others, row.inputs)
            if not (outcomes := list(steps.each(given, [*self._following, *self._fairness]))):
                raise RefutedError(f"the choice {row.choice} allows no step, at {state}")
            for values in outcomes:
                fair = list(zip(values[size::2], values[size + 1 :: 2], strict=True))
                found.append(Move(row.next_memory, valuation(self._states, values[:size]), fair))
        return found


class ExplicitRules:
    def __init__(self, model: ExplicitModel) -> None:
        self._model = model

    def _position(self, state: Valuation) -> int:
        if (position := self._model.position.get(state.get(VERTEX))) is None:
            raise RefutedError(f"{state} is no vertex")
        return position

    def _state(self, position: int) -> Valuation:
        return {VERTEX: self._model.vertices[position]}  # type: ignore[dict-item]

    def starts(
        self, states: Iterable[Valuation], at_once: int | None
    ) -> tuple[list[Valuation], bool]:
        listed, initial = set(map(self._position, states)), self._model.initial
        found = [own for own in initial if own in listed or (at_once or 0) >> own & 1]
        return list(map(self._state, found)), len(found) == len(initial)

    def holds(self, conditions: Sequence[int], state: Valuation) -> list[int]:
        return [mask >> self._position(state) & 1 for mask in conditions]

    def moves(self, state: Valuation, rows: Sequence[Decision], is_random: bool) -> list[Move]:
        model, position, found = self._model, self._position(state), list[Move]()
        for row in rows:
            targets = model.successors[position]
            if isinstance(model, DecisionProcess):
                targets = model.choices[position].get(row.choice.get("choice"), ())  # type: ignore[arg-type]
            elif not (isinstance(model, ParityGame) and model.owners[position]):
                targets = [own for own in targets if self._state(own) == row.choice]
            if not targets:
                raise RefutedError(f"the choice {row.choice} allows no step, at {state}")
            found += (Move(row.next_memory, self._state(target)) for target in targets)
        return found
