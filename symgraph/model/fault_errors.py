"""The error for a state in which an expression is undefined."""

from __future__ import annotations

from collections.abc import Mapping

from symgraph.errors import InputError
from symgraph.model.model import Model
from symgraph.model.variables import spelled

_SHOWN_VALUES = 12


def fault_error(model: Model, fault: int, leaves: Mapping[int, int]) -> InputError:
    message, location = model.faults.explain(model.circuit, fault, leaves)
    read = model.circuit.support([model.faults.literal(fault)])
    relevant = {leaf: leaves.get(leaf, 0) for leaf in read}
    return InputError(message + _circumstances(model, relevant), location)


def _circumstances(model: Model, leaves: dict[int, int]) -> str:
    shown = []
    for variable in model.variables:
        if not leaves.keys().isdisjoint(variable.bits):
            shown.append(f"{variable.name} = {spelled(variable.value_in(leaves))}")
        if not leaves.keys().isdisjoint(variable.next_bits):
            value = variable.value_in(leaves, following=True)
            shown.append(f"next({variable.name}) = {spelled(value)}")
    more = ", ..." if len(shown) > _SHOWN_VALUES else ""
    return f" when {', '.join(shown[:_SHOWN_VALUES])}{more}" if shown else ""
