"""Compiles one command: when it is enabled, which branches are possible, and what they write."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from symgraph.expressions.prism.evaluator import Evaluator
from symgraph.expressions.prism.numbers import ONE, ZERO
from symgraph.formats.prism import syntax
from symgraph.logic import integers
from symgraph.logic.aig import FALSE, TRUE
from symgraph.logic.bitvectors import Bits
from symgraph.logic.rationals import Rational
from symgraph.logic.tabulated import Number
from symgraph.model.faults import NO_FAULT
from symgraph.model.variables import RangeType, Variable
from symgraph.source import Source

# PRISM's own tolerance for a sum of probabilities.
_TOLERANCE = Fraction(1, 100_000)


class Branch(NamedTuple):
    """The code that a branch gives to some variables. It `is_possible` unless its weight is 0."""

    is_possible: int
    values: dict[Variable, Bits]


class Command(NamedTuple):
    """A command, with the `fault` that it has if it is taken. `number` counts in its module."""

    number: int
    offset: int
    is_enabled: int
    branches: list[Branch]
    fault: int


class CommandCompiler:
    """Compiles the commands of one module, which may write its `own` variables and `globals`."""

    def __init__(
        self,
        source: Source,
        evaluator: Evaluator,
        module: syntax.Module,
        own: Mapping[str, Variable],
        globals: Mapping[str, Variable],
        has_rates: bool,
    ) -> None:
        self._source, self._evaluator, self._module = source, evaluator, module
        self._own, self._globals, self._has_rates = own, globals, has_rates
        operators = evaluator.operators
        self._circuit, self._faults = operators.circuit, operators.faults
        self._arithmetic = operators.arithmetic

    def compile(self, number: int, command: syntax.Command) -> Command:
        circuit = self._circuit
        guard, guard_fault = self._evaluator.condition(command.guard, "a guard")
        self._faults.forbid(guard_fault)
        branches, weights, faults = [], [], list[int]()
        for branch in command.branches:
            weight, weight_fault = self._weight(branch)
            is_possible = self._arithmetic.less(ZERO, weight)
            values, value_faults = self._values(branch, is_shared=bool(command.action))
            faults += weight_fault, self._faults.any(circuit, value_faults, is_possible)
            weights.append(weight)
            if is_possible != FALSE:
                branches.append(Branch(is_possible, values))
        if not self._has_rates:
            faults.append(self._wrong_sum(weights, command.offset))
        is_enabled = circuit.and_(guard, circuit.any(branch.is_possible for branch in branches))
        fault = self._faults.any(circuit, faults, guard)
        return Command(number, command.offset, is_enabled, branches, fault)

    def _new_fault(self, literal: int, offset: int, message: str) -> int:
        if literal == FALSE:
            return NO_FAULT
        return self._faults.new(literal, self._source.location(offset), message)

    def _weight(self, branch: syntax.Branch) -> tuple[Number, int]:
        """Returns a branch's probability or rate, and its fault."""
        if not branch.weight:
            return ONE, NO_FAULT
        what = "rate" if self._has_rates else "probability"
        weight, _, fault, _ = self._evaluator.typed(branch.weight, "double", f"a {what}")
        assert not isinstance(weight, int)
        is_negative = self._arithmetic.less(weight, ZERO)
        negative = self._new_fault(is_negative, branch.weight.offset, f"this {what} is negative")
        return weight, self._faults.any(self._circuit, [fault, negative])

    def _wrong_sum(self, weights: list[Number], offset: int) -> int:
        less, limits = self._arithmetic.less, (Rational(1 - _TOLERANCE), Rational(1 + _TOLERANCE))
        try:
            total = reduce(self._arithmetic.add, weights)
            is_wrong = self._circuit.or_(less(total, limits[0]), less(limits[1], total))
        except OverflowError:
            message = "the sum of these probabilities is too large to compute exactly"
            raise self._source.error(offset, message) from None
        message = "the probabilities of this command do not sum to 1"
        if isinstance(total, Rational) and total.is_constant and abs(total.scale) < 1 / _TOLERANCE:
            message = f"the probabilities of this command sum to {float(total.scale):g}, not to 1"
        return self._new_fault(is_wrong, offset, message)

    def _values(
        self, branch: syntax.Branch, is_shared: bool
    ) -> tuple[dict[Variable, Bits], list[int]]:
        """Returns the code that a branch gives to each variable, and the faults of those."""
        values, faults = {}, []
        for update in branch.updates:
            name = self._module.renamed(update.name)
            variable = self._own.get(name) or self._globals.get(name)
            if not variable:
                message = f"{name} is neither a variable of this module nor a global one"
                raise self._source.error(update.offset, message)
            if is_shared and name in self._globals:
                message = f"a command with an action cannot write the global variable {name}"
                raise self._source.error(update.offset, message)
            if variable in values:
                raise self._source.error(update.offset, f"{name} is written twice")
            values[variable], fault = self._code(variable, update)
            faults.append(fault)
        return values, faults

    def _code(self, variable: Variable, update: syntax.Update) -> tuple[Bits, int]:
        circuit, type_, role = self._circuit, variable.type, f"the value of {variable.name}"
        if not isinstance(type_, RangeType):
            literal, fault = self._evaluator.condition(update.value, role)
            return (literal,), fault
        number, _, fault, wide = self._evaluator.typed(update.value, "int", role)
        assert not isinstance(number, int)
        self._evaluator.operators.align(variable, wide)
        try:
            value = self._arithmetic.floor(number)
        except OverflowError:
            raise self._source.error(update.offset, "this is too large to compute") from None
        is_in_range = integers.within(circuit, value, type_.low, type_.high)
        if is_in_range != TRUE:
            message = f"{variable.name} would become {{}}, which is outside its range {type_}"
            place = self._source.location(update.offset)
            outside = self._faults.new(is_in_range ^ 1, place, message, value)
            fault = self._faults.any(circuit, [fault, outside])
        # Even after a fault the code must be one of the type's, as 0 is.
        is_valid = circuit.and_(is_in_range, self._faults.literal(fault) ^ 1)
        code = integers.to_bits(circuit, value, len(variable.bits), type_.low)
        return tuple(circuit.and_(is_valid, bit) for bit in code), fault
