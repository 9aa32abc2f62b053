"""Applies PRISM's operators and functions to typed values.

A *fault* is the condition under which an expression has no value, as an index into the model's
`Faults`. An operand's fault does not count where the other operands already decide the result, so
`x > 0 & 1 / x < 1` has none.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

from symgraph import input_limits
from symgraph.expressions.prism.numbers import HALF, ZERO, Arithmetic
from symgraph.logic import integers, rationals
from symgraph.logic.aig import FALSE, TRUE, Circuit
from symgraph.logic.tabulated import Number
from symgraph.model.faults import NO_FAULT, Faults
from symgraph.model.program import Instruction
from symgraph.model.variables import Variable
from symgraph.source import Source

_ARITY = {"floor": 1, "ceil": 1, "round": 1, "pow": 2, "mod": 2, "log": 2}
_TOO_LARGE = (
    "this is too large to compute exactly; a power or a logarithm may depend on at most "
    f"{input_limits.TABLE_ROWS:,} values of the variables"
)


class Typed(NamedTuple):
    """The meaning of an expression: a literal if it is a condition, and otherwise a number.

    `wide` is a variable whose bits line up with the number's, as a hint for the BDD order.
    """

    value: int | Number
    is_real: bool = False
    fault: int = NO_FAULT
    wide: Variable | None = None

    @property
    def type(self) -> str:
        return "bool" if isinstance(self.value, int) else "double" if self.is_real else "int"


class _WrongTypeError(Exception):
    """An operator cannot take its operands. The message says what it takes."""


class Operators:
    """Builds operators in a circuit, and notes in `aligned` the variables that meet in one."""

    def __init__(self, circuit: Circuit, faults: Faults) -> None:
        self.circuit, self.faults, self.arithmetic = circuit, faults, Arithmetic(circuit)
        self.aligned: dict[tuple[Variable, Variable], None] = {}

    def apply(self, source: Source, instruction: Instruction, operands: Sequence[Typed]) -> Typed:
        """Returns an operator's result, or raises an `InputError` at its place."""
        if len(self.circuit.left) > input_limits.GATES:
            message = f"the expressions need over {input_limits.GATES:,} gates"
            raise source.error(instruction.offset, message)
        try:
            return self._apply(source, instruction, operands)
        except _WrongTypeError as error:
            types = " and ".join(operand.type for operand in operands)
            name = {"negate": "-", "->": "=>", "<->": "<=>"}.get(instruction.operator)
            message = f"'{name or instruction.operator}' takes {error}, not {types}"
            raise source.error(instruction.offset, message) from None
        except OverflowError:
            raise source.error(instruction.offset, _TOO_LARGE) from None

    def _apply(self, source: Source, instruction: Instruction, operands: Sequence[Typed]) -> Typed:
        operator = instruction.operator
        if operator == "?":
            return self._choice(*operands)
        are_conditions = all(isinstance(operand.value, int) for operand in operands)
        if operator in ("!", "&", "|", "->", "<->") or (operator in ("=", "!=") and are_conditions):
            return self._connective(operator, operands)
        numbers = [operand.value for operand in operands if not isinstance(operand.value, int)]
        if len(numbers) < len(operands):
            raise _WrongTypeError(
                "two numbers or two conditions" if operator in "!=" else "numbers"
            )
        if len(numbers) != (arity := _ARITY.get(operator, len(numbers))):
            raise _WrongTypeError("one number" if arity == 1 else "two numbers")
        is_real = any(operand.is_real for operand in operands)
        value, undefined, complaint = self._on_numbers(operator, numbers, is_real)
        faults = [operand.fault for operand in operands]
        if undefined != FALSE:
            faults.append(
                self.faults.new(undefined, source.location(instruction.offset), complaint)
            )
        is_real = operator in ("/", "log") or (
            is_real and operator not in ("floor", "ceil", "round")
        )
        return Typed(
            value, is_real, self._any(faults), self.align(*(each.wide for each in operands))
        )

    def _any(self, faults: Sequence[int], guard: int = TRUE) -> int:
        return self.faults.any(self.circuit, faults, guard) if any(faults) else NO_FAULT

    def align(self, *variables: Variable | None) -> Variable | None:
        """Notes that these variables meet, and returns the first."""
        wide = [each for each in variables if each]
        self.aligned.update(dict.fromkeys(pairwise(wide)))
        return wide[0] if wide else None

    def _connective(self, operator: str, operands: Sequence[Typed]) -> Typed:
        circuit = self.circuit
        literals = [operand.value for operand in operands if isinstance(operand.value, int)]
        if len(literals) < len(operands):
            raise _WrongTypeError("conditions")
        a, b, faults = literals[0], literals[-1], [operand.fault for operand in operands]
        if operator not in ("&", "|", "->"):
            literal = a ^ 1 if operator == "!" else circuit.iff(a, b) ^ (operator == "!=")
            return Typed(literal, fault=self._any(faults))
        # Each is a conjunction, but for negations.
        conjuncts = a ^ (operator == "|"), b ^ (operator != "&")
        is_open = TRUE
        for conjunct, fault in zip(conjuncts, faults, strict=True) if any(faults) else ():
            is_open = circuit.and_(is_open, circuit.or_(conjunct, self.faults.literal(fault)))
        return Typed(circuit.and_(*conjuncts) ^ (operator != "&"), fault=self._any(faults, is_open))

    def _choice(self, test: Typed, then: Typed, otherwise: Typed) -> Typed:
        condition, a, b = test.value, then.value, otherwise.value
        value: int | Number
        if isinstance(condition, int) and isinstance(a, int) and isinstance(b, int):
            value = self.circuit.ite(condition, a, b)
        elif isinstance(condition, int) and not (isinstance(a, int) or isinstance(b, int)):
            value = self.arithmetic.select(condition, a, b)
        else:
            raise _WrongTypeError("a condition and two values of one kind")
        taken = self._any([then.fault], condition), self._any([otherwise.fault], condition ^ 1)
        is_real = then.is_real or otherwise.is_real
        wide = self.align(then.wide, otherwise.wide)
        return Typed(value, is_real, self._any([test.fault, *taken]), wide)

    def _on_numbers(
        self, operator: str, numbers: Sequence[Number], is_real: bool
    ) -> tuple[int | Number, int, str]:
        """Returns the result, the literal which says that it has no value, and why it has none."""
        circuit, arithmetic = self.circuit, self.arithmetic
        a, b = numbers[0], numbers[-1]
        match operator:
            case "/":
                quotient = arithmetic.multiply(a, arithmetic.invert(b))
                return quotient, arithmetic.equal(b, ZERO), "this divides by zero"
            case "mod" if is_real:
                raise _WrongTypeError("integers")
            case "mod":
                x, divisor = map(arithmetic.floor, numbers)
                remainder = rationals.from_integer(rationals.modulo(circuit, x, divisor))
                is_wrong = integers.less(circuit, divisor, integers.constant(1))
                return remainder, is_wrong, "the divisor of 'mod' is not positive"
            case "log":
                return *arithmetic.logarithm(a, b), "this logarithm has no value"
            case "pow" | "^" if is_real:
                return *arithmetic.power(a, b), "this power has no value"
            case "pow" | "^":
                power = rationals.from_integer(arithmetic.floor(arithmetic.power(a, b)[0]))
                return power, arithmetic.less(b, ZERO), "an integer has a negative exponent here"
        return self._total(operator, numbers), FALSE, ""

    def _total(self, operator: str, numbers: Sequence[Number]) -> int | Number:
        """Returns the result of an operator that always has one."""
        arithmetic = self.arithmetic
        a, b = numbers[0], numbers[-1]
        match operator:
            case "=" | "!=":
                return arithmetic.equal(a, b) ^ (operator == "!=")
            case "<" | ">=":
                return arithmetic.less(a, b) ^ (operator == ">=")
            case ">" | "<=":
                return arithmetic.less(b, a) ^ (operator == "<=")
            case "negate":
                return arithmetic.negate(a)
            case "+" | "-":
                return arithmetic.add(a, b if operator == "+" else arithmetic.negate(b))
            case "*":
                return arithmetic.multiply(a, b)
            case "min" | "max":
                return reduce(lambda x, y: self._extreme(operator, x, y), numbers)
            case "ceil":
                return rationals.from_integer(
                    integers.negate(arithmetic.floor(arithmetic.negate(a)))
                )
        rounded = arithmetic.add(a, HALF) if operator == "round" else a
        return rationals.from_integer(arithmetic.floor(rounded))

    def _extreme(self, operator: str, a: Number, b: Number) -> Number:
        is_first = self.arithmetic.less(a, b) ^ (operator == "max")
        return self.arithmetic.select(is_first, a, b)
