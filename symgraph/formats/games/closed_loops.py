"""Writes a closed loop as SMV or as AIGER. docs/formats/closed-loops.md describes both.

A closed loop is a game's model with one player's strategy built in. Its property is the objective,
or for a counter-strategy the negation. A comment says what the strategy is for, so that `certify`
needs no options.
"""

from __future__ import annotations

import json
import re
from dataclasses import asdict

from symgraph.evidence.closed_loop import ClosedLoop, Terms
from symgraph.formats.aiger.writer import hardware_to_aiger
from symgraph.formats.smv.writer import model_to_smv
from symgraph.formats.witnesses.json_format import (
    SCHEMA,
    objective_from_json,
    read_json,
    typed_field,
)
from symgraph.logic.aig import FALSE, TRUE, Circuit, primed
from symgraph.logic.transfer import Transfer
from symgraph.model.acceptance import all_recur, cubes_of, folded, joined, negated, recoloured
from symgraph.model.formulas import FormulaBuilder
from symgraph.model.hardware import INITIAL_CONDITION, Hardware
from symgraph.model.model import Property
from symgraph.model.values import Word, value_of_code
from symgraph.source import Source

_MARK = "symgraph closed loop"
_COMMENT = re.compile(rf"^(?:-- )?{_MARK} (\{{.*\}})\s*$".encode(), re.MULTILINE)


def _comment(loop: ClosedLoop) -> str:
    objective, assume, fair_opponent = loop.terms
    stated = {"objective": asdict(objective), "assume": assume, "fair_opponent": fair_opponent}
    head = {"schema": SCHEMA, "counter_strategy": loop.is_counter_strategy}
    return f"{_MARK} {json.dumps(head | stated)}"


def claim_in(name: str, data: bytes) -> tuple[Terms, bool] | None:
    """Returns what a file's comment says that it plays for, and whether as the opponent."""

    def parse(stated: dict[str, object]) -> tuple[Terms, bool]:
        assume = typed_field(stated, "assume", list)
        if not all(isinstance(text, str) for text in assume):
            raise ValueError("'assume' must list expressions")
        objective = objective_from_json(typed_field(stated, "objective", dict))
        terms = Terms(objective, tuple(assume), bool(stated.get("fair_opponent")))
        return terms, bool(stated.get("counter_strategy"))

    if not (comment := _COMMENT.search(data)):
        return None
    return read_json(Source(name, comment[1].decode(errors="replace")), parse, "a closed loop")


def closed_loop_to_smv(loop: ClosedLoop) -> str:
    """Returns the model, with a DEFINE for each of the player's inputs, and one LTLSPEC."""
    model = loop.model.extendable()
    outputs = {
        variable.name: value_of_code(model.circuit, variable.type, bits)
        for variable, bits in loop.outputs.items()
    }
    text = "the objective is not met" if loop.is_counter_strategy else "the objective is met"
    formulas = FormulaBuilder(model.circuit)
    root = _objective_in_ltl(loop, formulas) ^ loop.is_counter_strategy
    stated = Property("ltl", text, formulas=(formulas.extract(root),))
    return f"-- {_comment(loop)}\n{model_to_smv(model, [stated], {**loop.signals, **outputs})}"


def _objective_in_ltl(loop: ClosedLoop, formulas: FormulaBuilder) -> int:
    def atom(kind: str, colour: int) -> int:
        return formulas.apply("G", formulas.apply("F", formulas.atom(colour))) ^ (kind == "Fin")

    def junction(kind: str, operands: list[int]) -> int:
        # Pairs are joined first, which keeps the brackets shallow.
        while operands[1:]:
            pairs = (operands[at : at + 2] for at in range(0, len(operands), 2))
            operands = [formulas.apply(kind, *pair) if pair[1:] else pair[0] for pair in pairs]
        return operands[0] if operands else formulas.atom(TRUE if kind == "&" else FALSE)

    def unless_true(operator: str, literal: int) -> list[int]:
        return [] if literal == TRUE else [formulas.apply(operator, formulas.atom(literal))]

    aim = loop.aim
    goals = junction("&", [*unless_true("F", aim.reach), folded(aim.liveness, atom, junction)])
    liveness = formulas.apply("->", folded(all_recur(aim.assumed), atom, junction), goals)
    return junction("&", [*unless_true("G", aim.safe), liveness])


def closed_loop_to_aiger(loop: ClosedLoop, binary: bool) -> bytes:
    """Returns the circuit, whose outputs are the player's inputs, with the objective."""
    return hardware_to_aiger(_Circuit(loop).hardware, binary)


class _Circuit:
    """Builds the `hardware` of a closed loop. Its latches hold the model's state in each step."""

    def __init__(self, loop: ClosedLoop) -> None:
        self._model = model = loop.model.extendable()
        self._circuit = Circuit()
        self.hardware = hardware = Hardware(self._circuit, comments=[_comment(loop)])
        self._copied = copied = Transfer(model.circuit, self._circuit, {})
        for variable in model.inputs:
            inputs = map(hardware.new_input, variable.bit_names)
            copied.bind(dict(zip(variable.bits, inputs, strict=True)))
        self._add_state()
        hardware.constraints += sorted({*map(copied, model.step_constraints)} - {TRUE})
        outputs = [
            pair
            for variable, bits in loop.outputs.items()
            for pair in zip(variable.bit_names, bits, strict=True)
        ]
        for name, value in loop.signals.items():
            if isinstance(value, int):
                outputs.append((name, value))
            elif isinstance(value, Word):
                outputs += ((f"{name}[{place}]", bit) for place, bit in enumerate(value.bits))
        for position, (name, literal) in enumerate(outputs):
            hardware.symbols[f"o{position}"] = name
            hardware.outputs.append(copied(literal))
        self._add_objective(loop)

    def _add_state(self) -> None:
        """Adds the latches. An input `x'` gives the next value of an `x` that has no update."""
        model, hardware, copied = self._model, self.hardware, self._copied
        valid = (variable.valid(model.circuit) for variable in model.state_variables)
        initial = [*model.initial_conjuncts(), *model.state_conjuncts(), *valid]
        # A conjunct `x` resets the bit x to 1, and a conjunct `!x`, an odd literal, resets it to 0.
        resets = {literal & ~1: ~literal & 1 for literal in model.circuit.conjuncts(initial)}
        latches = {}
        for variable in model.state_variables:
            for name, bit in zip(variable.bit_names, variable.bits, strict=True):
                latches[bit] = latch = hardware.new_latch(name)
                hardware.resets[latch] = resets.get(bit, latch)
                if variable not in model.governed:
                    hardware.functions[latch] = hardware.new_input(f"{name}'")
                copied.bind({bit: latch, primed(bit): hardware.functions[latch]})
        for variable, value, _ in model.processes[0].updates:
            for bit, literal in zip(variable.bits, value, strict=True):
                hardware.functions[latches[bit]] = copied(literal)
        at_reset = {latch >> 1: reset for latch, reset in hardware.resets.items()}
        rest = self._circuit.rewrite(self._circuit.all(map(copied, initial)), at_reset)
        if rest != TRUE:
            is_first = hardware.new_latch("_first_step", TRUE)
            hardware.functions[is_first] = FALSE
            hardware.symbols["c0"] = INITIAL_CONDITION
            hardware.constraints.append(self._circuit.implies(is_first, rest))

    def _has_held(self, name: str, literal: int) -> int:
        """Returns the condition that a literal holds, or has held before."""
        if literal == FALSE:
            return FALSE
        latch = self.hardware.new_latch(name)
        self.hardware.functions[latch] = self._circuit.or_(latch, literal)
        return self.hardware.functions[latch]

    def _add_objective(self, loop: ClosedLoop) -> None:
        """Adds a bad state, and a justice property for each way in which a play could go wrong."""
        hardware, circuit, copied = self.hardware, self._circuit, self._copied
        acceptance = recoloured(loop.aim.acceptance(loop.reached), copied)
        is_unsafe, wrong = copied(loop.aim.safe) ^ 1, negated(acceptance)
        if loop.is_counter_strategy:
            wrong = joined("&", [acceptance, all_recur([self._has_held("_unsafe", is_unsafe) ^ 1])])
            is_unsafe = FALSE if loop.aim.infinite else copied(loop.reached)
        # Even a constant one is needed, or a reader would take the outputs for bad states.
        hardware.bad.append(is_unsafe)
        is_watching = FALSE
        for number, (recurring, transient) in enumerate(cubes_of(wrong)):
            conditions = sorted(recurring)
            if transient:
                # Justice can only say that something recurs. So an input guesses when the last
                # transient step has passed, and a latch notes if the guess was wrong.
                is_watching = is_watching or self._has_held(
                    "_watching", hardware.new_input("_watch")
                )
                is_seen = circuit.and_(is_watching, circuit.any(sorted(transient)))
                has_seen = self._has_held(f"_seen_{number}", is_seen)
                conditions.append(circuit.and_(is_watching, has_seen ^ 1))
            hardware.justice.append(conditions or [TRUE])
