"""Writes a model as SMV that has only Boolean variables."""

from __future__ import annotations

from dataclasses import replace

from symgraph.formats.smv.writer import can_write_as_smv, model_to_smv
from symgraph.model.model import Model, Process
from symgraph.model.step_relation import process_conjuncts
from symgraph.model.variables import BooleanType, Variable


def boolean_text(model: Model) -> str:
    """Returns the model with a variable for each bit, and its assignments as constraints."""
    model = model.extendable()
    valid_states, valid_inputs = (
        [variable.valid(model.circuit) for variable in variables]
        for variables in (model.state_variables, model.inputs)
    )
    bits = (
        Variable(name, BooleanType(), variable.role, (bit,))
        for variable in model.variables
        for name, bit in zip(variable.bit_names, variable.bits, strict=True)
    )
    steps = (*process_conjuncts(model, frozenset()), *model.step_constraints, *valid_inputs)
    in_bits = replace(
        model,
        variables=tuple(bits),
        processes=(Process("main", ()),),
        selector=None,
        initial_values=(),
        definitions=(),
        initial_constraints=tuple(model.initial_conjuncts()),
        state_constraints=(*model.state_conjuncts(), *valid_states),
        step_constraints=steps,
    )
    return model_to_smv(in_bits, [*filter(can_write_as_smv, model.properties)])
