"""Refusing a model in which an expression can be undefined, without BDDs."""

from __future__ import annotations

from symgraph.audit.prover import Prover
from symgraph.model.fault_errors import fault_error
from symgraph.model.model import Model


def refuse_faults(model: Model) -> None:
    if not model.faults.forbidden:
        return
    prover = Prover(circuit := model.circuit.copy())
    for fault, context in model.faults.forbidden.items():
        leaves = circuit.support(given := [model.faults.literal(fault), context])
        for variable in dict.fromkeys(model.owners[leaf] for leaf in leaves):
            valid = variable.valid(circuit)
            prover.assume([valid])
            prover.assume([valid if variable.role == "input" else circuit.shift(valid)])
        if (values := prover.example(given, leaves)) is not None:
            raise fault_error(model, fault, dict(zip(leaves, values, strict=True)))
