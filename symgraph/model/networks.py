"""A Boolean network as a model, under either update."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal, NamedTuple

from symgraph.logic.aig import Circuit
from symgraph.model.model import SELECTOR, Assignment, Model, Process
from symgraph.model.names import Names, variable_term
from symgraph.model.variables import EnumerationType, Variable

Update = Literal["asynchronous", "synchronous"]
NO_CHANGE = "(none)"


class Network(NamedTuple):
    """An input's rule is its own bit."""

    name: str
    circuit: Circuit
    rules: dict[Variable, int]
    initial: Mapping[str, bool]
    warnings: tuple[str, ...]


def network_model(network: Network, update: Update, fixed: Mapping[str, bool]) -> Model:
    """A `fixed` variable has its value from the start, whatever the network's initial values."""
    circuit, variables, rules = network.circuit, [], {}
    for variable, rule in network.rules.items():
        if variable.name in fixed or rule == variable.bits[0]:
            variable = replace(variable, role="frozen")
        else:
            rules[variable] = rule
        variables.append(variable)
    model = Model(
        network.name,
        circuit,
        tuple(variables),
        (Process("main", tuple(Assignment(v, (rule,)) for v, rule in rules.items())),),
        initial_values=tuple(
            Assignment(v, (int(fixed[v.name]),)) for v in variables if v.name in fixed
        ),
        initial_constraints=tuple(
            v.bits[0] ^ (not network.initial[v.name])
            for v in variables
            if v.name in network.initial and v.name not in fixed
        ),
        names=Names({v.name: variable_term(circuit, v) for v in variables}, is_untyped=True),
        warnings=network.warnings,
    )
    if update == "synchronous":
        return model
    processes = [
        Process(v.name, (Assignment(v, (v.bits[0] ^ 1,)),), circuit.xor(v.bits[0], rule))
        for v, rule in rules.items()
    ]
    processes.append(
        Process(NO_CHANGE, (), circuit.all(process.guard ^ 1 for process in processes))
    )
    selector = Variable.declare(
        circuit, SELECTOR, EnumerationType(tuple(p.name for p in processes)), "input"
    )
    return replace(
        model,
        variables=(*variables, selector),
        processes=tuple(processes),
        selector=selector,
        is_asynchronous_network=True,
    )
