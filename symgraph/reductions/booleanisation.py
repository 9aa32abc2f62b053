"""An asynchronous network as a Boolean one, with a bit for each threshold (Van Ham 1979)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import NamedTuple

from symgraph.logic import bitvectors
from symgraph.logic.aig import FALSE, TRUE, Circuit
from symgraph.model.model import Assignment, Model, Process
from symgraph.model.networks import code_of, one_step, thresholds_of
from symgraph.model.variables import Constant, RangeType, Variable


@dataclass(frozen=True, eq=False)
class Thermometer(Variable):
    """A variable with as many true bits as its level. So each step flips one."""

    def valid(self, circuit: Circuit) -> int:
        return circuit.all(circuit.implies(upper, lower) for lower, upper in pairwise(self.bits))

    def having(self, circuit: Circuit, code: int) -> int:
        around = (TRUE, *self.bits, FALSE)
        return circuit.and_(around[code], around[code + 1] ^ 1)

    def value_in(self, leaves: Mapping[int, int], following: bool = False) -> Constant:
        return sum(leaves.get(bit, 0) for bit in self.bits)


class BooleanNetwork(NamedTuple):
    """The `rules` are by bit. The model is only for its states, and for ordering them."""

    model: Model
    rules: dict[int, int]


def booleanised(model: Model) -> BooleanNetwork:
    """It adds to the model's circuit. A rule takes bits that spell no level for the lowest gap.

    So the states of a cube, valid or not, stand for levels within its bounds.
    """
    assert model.network
    circuit, twins, at_least, memo = model.circuit, {}, {}, dict[int, int]()
    for variable in model.state_variables:
        twins[variable], at_least[variable] = variable, variable.bits
        if variable.type.size > 2 and isinstance(variable.type, RangeType):
            # Its own bits come first, so that an order still applies to them.
            more = range(len(variable.bits), variable.type.size - 1)
            bits = (*variable.bits, *(circuit.new_state_bit() for _ in more))
            twins[variable] = Thermometer(variable.name, variable.type, variable.role, bits)
            at_least[variable] = tuple(accumulate(bits, circuit.and_))
            code = code_of(circuit, at_least[variable])
            memo |= {bit >> 1: value for bit, value in zip(variable.bits, code, strict=True)}

    def translated(literals: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(circuit.rewrite(p, memo) for p in literals) if memo else literals

    rules, processes = {}, []
    for variable, target in model.network.targets.items():
        twin = twins[variable]
        stepped = one_step(circuit, at_least[variable], translated(target), twin.bits)
        for bit, rule in zip(twin.bits, stepped, strict=True):
            rules[bit] = rule
            flip = Assignment(twin, tuple(own ^ (own == bit) for own in twin.bits))
            processes.append(Process(twin.name, (flip,), circuit.xor(bit, rule)))
    fixed = tuple(
        Assignment(twins[v], thresholds_of(bitvectors.number(code), len(twins[v].bits)))
        for v, code, _ in model.initial_values
    )
    boolean = replace(
        model,
        variables=tuple(twins.values()),
        processes=tuple(processes),
        selector=None,
        initial_values=fixed,
        initial_constraints=translated(model.initial_constraints),
        state_constraints=translated(model.state_constraints),
        aligned=(),
    )
    return BooleanNetwork(boolean, rules)
