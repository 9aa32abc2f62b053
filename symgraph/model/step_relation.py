"""What a model's processes demand of a step, as conditions on its state, inputs and next state."""

from __future__ import annotations

from collections.abc import Set

from symgraph.logic.aig import NEXT, primed
from symgraph.model.model import Model
from symgraph.model.variables import Variable, bits_of


def process_conjuncts(model: Model, left_out: Set[int]) -> list[int]:
    """Returns the conjuncts of the guards and updates, but none for the bits that are `left_out`.

    Frozen variables are the caller's to hold.
    """
    circuit, conjuncts = model.circuit, []
    for number, process in enumerate(model.processes):
        updates = tuple(
            update for update in process.updates if left_out.isdisjoint(update.variable.bits)
        )
        effects = [process.guard, *model.update_conjuncts(process._replace(updates=updates))]
        # A variable that only other processes assign keeps its value.
        for variable in model.held_by(process):
            if variable.role != "frozen":
                effects += (circuit.iff(bit, primed(bit)) for bit in variable.bits)
        if model.selector:
            conjuncts.append(circuit.implies(model.running(number), circuit.all(effects)))
        else:
            conjuncts += effects
    return conjuncts


def determined_bits(model: Model) -> dict[int, int]:
    """Returns the next value of each bit for which an update gives it from the state and inputs."""
    frozen = bits_of(variable for variable in model.variables if variable.role == "frozen")
    functions = {bit: bit for bit in frozen}
    for variable, value, relation in () if model.selector else model.processes[0].updates:
        if relation is None and not any(model.circuit.reads(bit) & NEXT for bit in value):
            functions.update(zip(variable.bits, value, strict=True))
    return functions


def next_value_inputs(model: Model) -> dict[Variable, Variable]:
    """Returns each input `x'` that is just the next value of `x`, with that variable."""
    inputs = {(variable.name, variable.bits): variable for variable in model.inputs}
    return {
        inputs[key]: variable
        for variable, value, relation in (() if model.selector else model.processes[0].updates)
        if relation is None and (key := (f"{variable.name}'", value)) in inputs
    }
