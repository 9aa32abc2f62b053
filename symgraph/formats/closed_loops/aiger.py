"""Writes a closed loop as AIGER, with the objective as a bad state and justice properties."""

from __future__ import annotations

from symgraph.evidence.closed_loop import ClosedLoop
from symgraph.formats.aiger.writer import hardware_to_aiger
from symgraph.formats.closed_loops.comment import comment_for
from symgraph.logic.aig import FALSE, TRUE, Circuit, primed
from symgraph.logic.transfer import Transfer
from symgraph.model.acceptance import all_recur, cubes_of, joined, negated, recoloured
from symgraph.model.hardware import INITIAL_CONDITION, Hardware
from symgraph.model.values import Word


def closed_loop_to_aiger(loop: ClosedLoop, binary: bool) -> bytes:
    """Returns the circuit, whose outputs are the player's inputs, with the objective."""
    return hardware_to_aiger(_Circuit(loop).hardware, binary)


class _Circuit:
    """Builds the `hardware` of a closed loop. Its latches hold the model's state in each step."""

    def __init__(self, loop: ClosedLoop) -> None:
        self._model = model = loop.model.extendable()
        self._circuit = Circuit()
        self.hardware = hardware = Hardware(self._circuit, comments=[comment_for(loop)])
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
