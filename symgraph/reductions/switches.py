"""Dropping the constraints that a switch can turn off for good.

A translator that puts several LTL properties into one circuit gives each tableau a latch that makes
its constraints void. Since constraints are in every cone of influence, each property would be
searched with the tableaux of all the others.

A *switch* is an input that only a latch and step constraints read, where nothing but those
constraints reads the latch, and where one value, held for ever, meets all of them. That makes it an
autarky (Monien and Speckenmeyer 1985). Without those constraints the model has more paths, and the
switch turns each of them into a path of the original. So the verdict is the same, and a proof stays
a proof.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from symgraph.logic.aig import TRUE, primed
from symgraph.model.disjunctive_partition import split_conjuncts
from symgraph.model.model import Model, latch_functions
from symgraph.reductions.stored_inputs import stored_inputs


class Switch(NamedTuple):
    """If the `input` always has the `value`, which the `latch` stores, the `constraints` hold."""

    input: int
    value: int
    latch: int
    constraints: frozenset[int]


def find_switches(model: Model) -> list[Switch]:
    """Returns the model's switches, whether or not a property reads them."""
    stored = stored_inputs(model) if model.step_constraints else {}
    if not stored:
        return []
    circuit = model.circuit
    constraints = split_conjuncts(circuit, model.step_constraints)
    readers = _readers(model, constraints, stored)
    initial = circuit.conjuncts(model.initial_conjuncts())
    # The constants in the first state and in all later ones, by their nodes.
    at_first = {reset >> 1: ~reset & 1 for reset in initial if not circuit.is_gate(reset)}
    later = {bit >> 1: value for bit, value in latch_functions(model).items() if value <= TRUE}
    switches = []
    for bit, literal in stored.items():
        for value in 0, 1:
            cases = (
                later | {bit >> 1: value, literal >> 1: value ^ literal & 1},
                at_first | {bit >> 1: value},
            )
            met = (circuit.rewrite(each, case) == TRUE for case in cases for each in readers[bit])
            if readers[bit] and all(met):
                switches.append(Switch(bit, value, literal & ~1, frozenset(readers[bit])))
                break
    return [switch for switch in switches if not _is_read_elsewhere(model, switch, initial)]


def _readers(model: Model, constraints: list[int], stored: dict[int, int]) -> dict[int, list[int]]:
    """Returns for each stored input the constraints that read it or its latch."""
    left, right = model.circuit.left, model.circuit.right
    # For each node, a mask of the stored inputs below it.
    below = dict.fromkeys(model.circuit.cone(constraints), 0)
    for position, (bit, latch) in enumerate(stored.items()):
        for leaf in bit, latch, primed(latch):
            below[leaf >> 1] = 1 << position
    for node in below:
        if left[node]:
            below[node] = below[left[node] >> 1] | below[right[node] >> 1]
    return {
        bit: [constraint for constraint in constraints if below[constraint >> 1] >> position & 1]
        for position, bit in enumerate(stored)
    }


def _is_read_elsewhere(model: Model, switch: Switch, initial: list[int]) -> bool:
    """Tells whether any rule but a step constraint or the latch's own reads the switch."""
    latch = model.variable_of_leaf[switch.latch]
    rules = (*model.definitions, *model.processes[0].updates)
    literals = [each for rule in rules if rule.variable is not latch for each in rule.literals()]
    literals += replace(model, step_constraints=(), initial_constraints=()).conditions()
    literals += filter(model.circuit.is_gate, initial)
    return is_read_by(model, switch, literals)


def is_read_by(model: Model, switch: Switch, literals: Collection[int]) -> bool:
    """Tells whether any of the literals reads the switch's input, or its latch at any time."""
    owners = model.variable_of_leaf
    read = {owners.get(leaf) for leaf in model.circuit.support(literals)}
    return owners[switch.input] in read or owners[switch.latch] in read


def switched_off(model: Model, switches: Collection[Switch]) -> Model:
    """Returns the model without the constraints of these switches."""
    void = {constraint for switch in switches for constraint in switch.constraints}
    constraints = split_conjuncts(model.circuit, model.step_constraints)
    return replace(model, step_constraints=tuple(each for each in constraints if each not in void))
