"""PRISM's arithmetic. It is exact, but for a power or a logarithm that is no fraction.

A number is a circuit for a fraction. Once a power or a logarithm has made it a table of values, all
that is computed from it is a table too.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import reduce

from symgraph import input_limits
from symgraph.logic import integers, rationals
from symgraph.logic.aig import FALSE, Circuit
from symgraph.logic.integers import Integer
from symgraph.logic.rationals import Rational
from symgraph.logic.tabulated import Number, Table, simplified, tabulate

ZERO, ONE, HALF = (Rational(Fraction(value)) for value in (0, 1, 0.5))
# A constant exponent up to this gives a product, and any other a table.
_MOST_FACTORS = 8
# A root or a logarithm is looked for among the fractions with at most this denominator.
_SIMPLE_DENOMINATOR = 1000


class Arithmetic:
    """Builds operations in a circuit. Each may raise `OverflowError` if it would be too large."""

    def __init__(self, circuit: Circuit) -> None:
        self._circuit = circuit

    def _test(self, test: Callable[..., bool], *operands: Number) -> int:
        return tabulate(test, operands).where(self._circuit, bool)

    def add(self, a: Number, b: Number) -> Number:
        if isinstance(a, Table) or isinstance(b, Table):
            return simplified(tabulate(operator.add, (a, b)))
        return rationals.add(self._circuit, a, b)

    def multiply(self, a: Number, b: Number) -> Number:
        if isinstance(a, Table) or isinstance(b, Table):
            return simplified(tabulate(operator.mul, (a, b)))
        return rationals.multiply(a, b)

    def negate(self, x: Number) -> Number:
        return tabulate(operator.neg, [x]) if isinstance(x, Table) else rationals.negate(x)

    def invert(self, x: Number) -> Number:
        """Returns `1 / x`, which is junk where x is 0."""
        if isinstance(x, Table):
            return tabulate(lambda value: 1 / value if value else 0, [x])
        return rationals.invert(self._circuit, x)

    def less(self, a: Number, b: Number) -> int:
        if isinstance(a, Table) or isinstance(b, Table):
            return self._test(operator.lt, a, b)
        return rationals.less(self._circuit, a, b)

    def equal(self, a: Number, b: Number) -> int:
        if isinstance(a, Table) or isinstance(b, Table):
            return self._test(operator.eq, a, b)
        return rationals.equal(self._circuit, a, b)

    def select(self, condition: int, then: Number, otherwise: Number) -> Number:
        if isinstance(then, Table) or isinstance(otherwise, Table):
            flag = rationals.from_integer(integers.from_bits((condition,)))
            return tabulate(lambda holds, a, b: a if holds else b, (flag, then, otherwise))
        return rationals.select(self._circuit, condition, then, otherwise)

    def floor(self, x: Number) -> Integer:
        return x.floor(self._circuit) if isinstance(x, Table) else rationals.floor(self._circuit, x)

    def power(self, base: Number, exponent: Number) -> tuple[Number, int]:
        """Returns the power, and the literal which says that it has no value."""
        count = exponent.scale if isinstance(exponent, Rational) and exponent.is_constant else -1
        if count in range(_MOST_FACTORS + 1):
            factors: list[Number] = [ONE, *[base] * int(count)]
            return reduce(self.multiply, factors), FALSE
        return self._partial(_power, base, exponent)

    def logarithm(self, x: Number, base: Number) -> tuple[Number, int]:
        """Returns the logarithm, and the literal which says that it has no value."""
        return self._partial(_logarithm, x, base)

    def _partial(
        self, function: Callable[..., Fraction | None], *operands: Number
    ) -> tuple[Number, int]:
        table = tabulate(lambda *values: function(*values) or 0, operands)
        return simplified(table), self._test(lambda *values: function(*values) is None, *operands)


def _is_small(base: Fraction, exponent: int) -> bool:
    size = max(abs(base.numerator), base.denominator).bit_length() - 1
    return size * abs(exponent) <= input_limits.WORD_BITS


def _power(base: Fraction, exponent: Fraction) -> Fraction | None:
    is_whole = exponent.denominator == 1
    if (not base and exponent < 0) or (base < 0 and not is_whole):
        return None
    if is_whole and _is_small(base, exponent.numerator):
        return base**exponent.numerator
    root = Fraction(
        *(round(part ** (1 / exponent.denominator)) for part in base.as_integer_ratio())
    )
    is_cheap = _is_small(root, exponent.denominator) and _is_small(root, exponent.numerator)
    if is_cheap and root**exponent.denominator == base:
        return root**exponent.numerator
    # A power that is too small for a double must still not pass for 0.
    sign = -1 if base < 0 and exponent % 2 else 1
    return Fraction(math.pow(base, exponent) or sign * math.ulp(0))


def _logarithm(x: Fraction, base: Fraction) -> Fraction | None:
    if x <= 0 or base <= 0 or base == 1:
        return None
    if not (divisor := math.log(base)):
        raise OverflowError
    rounded = Fraction(math.log(x) / divisor)
    simple = rounded.limit_denominator(_SIMPLE_DENOMINATOR)
    is_cheap = _is_small(x, simple.denominator) and _is_small(base, simple.numerator)
    return simple if is_cheap and x**simple.denominator == base**simple.numerator else rounded
