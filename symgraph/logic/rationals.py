"""Circuits for exact fractions.

A product stays a list of its factors until its value is needed. Often only its sign is, as for the
rate `k * x * y`, and then no multiplier is ever built.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from functools import partial, reduce
from typing import NamedTuple

from symgraph import input_limits
from symgraph.logic import integers
from symgraph.logic.aig import FALSE, TRUE, Circuit
from symgraph.logic.integers import Integer

_ZERO, _ONE = integers.constant(0), integers.constant(1)


class Rational(NamedTuple):
    """The number `scale`, times the factors `above`, divided by those `below`, which are not 0."""

    scale: Fraction
    above: tuple[Integer, ...] = ()
    below: tuple[Integer, ...] = ()

    @property
    def is_constant(self) -> bool:
        return not (self.above or self.below)


def from_integer(x: Integer, scale: Fraction = Fraction(1)) -> Rational:
    return Rational(scale, (x,)) if x.bits else Rational(scale * x.offset)


def multiply(a: Rational, b: Rational) -> Rational:
    scale = a.scale * b.scale
    if max(abs(scale.numerator), scale.denominator).bit_length() > input_limits.WORD_BITS:
        raise OverflowError
    return Rational(scale, a.above + b.above, a.below + b.below) if scale else Rational(scale)


def negate(x: Rational) -> Rational:
    return x._replace(scale=-x.scale)


def invert(circuit: Circuit, x: Rational) -> Rational:
    """Returns `1 / x`, which is junk where x is 0."""

    def other_than_zero(factor: Integer) -> Integer:
        vanishes = integers.equal(circuit, factor, _ZERO)
        return integers.select(circuit, [vanishes], [_ONE, factor]) if vanishes else factor

    return Rational(1 / (x.scale or Fraction(1)), x.below, tuple(map(other_than_zero, x.above)))


def _product(circuit: Circuit, coefficient: int, factors: Iterable[Integer]) -> Integer:
    """Multiplies out. Raises `OverflowError` if that would take too large a circuit."""

    def times(a: Integer, b: Integer) -> Integer:
        if a.bits and max(-a.low, a.high, -b.low, b.high).bit_length() > input_limits.PRODUCT_BITS:
            raise OverflowError
        return integers.multiply(circuit, a, b)

    factors = (
        [*factors] if abs(coefficient) == 1 else [*factors, integers.constant(abs(coefficient))]
    )
    product = reduce(times, factors) if factors else _ONE
    return integers.negate(product) if coefficient < 0 else product


def _over_one_denominator(
    circuit: Circuit, a: Rational, b: Rational
) -> tuple[Integer, Integer, Rational]:
    """Returns two integers, and a unit of which `a` and `b` are those multiples."""
    below = Counter(a.below) | Counter(b.below)
    scale = Fraction(
        math.gcd(a.scale.numerator, b.scale.numerator) or 1,
        math.lcm(a.scale.denominator, b.scale.denominator),
    )
    left, right = (
        _product(circuit, int(x.scale / scale), [*x.above, *(below - Counter(x.below)).elements()])
        for x in (a, b)
    )
    return left, right, Rational(scale, (), tuple(below.elements()))


def add(circuit: Circuit, a: Rational, b: Rational) -> Rational:
    if not (a.scale and b.scale):
        return a if a.scale else b
    if a.is_constant and b.is_constant:
        return Rational(a.scale + b.scale)
    left, right, unit = _over_one_denominator(circuit, a, b)
    return multiply(from_integer(integers.add(circuit, left, right)), unit)


def select(circuit: Circuit, condition: int, then: Rational, otherwise: Rational) -> Rational:
    if condition <= TRUE:
        return then if condition else otherwise
    left, right, unit = _over_one_denominator(circuit, then, otherwise)
    return multiply(from_integer(integers.select(circuit, [condition], [left, right])), unit)


def is_zero(circuit: Circuit, x: Rational) -> int:
    vanishes = (integers.equal(circuit, factor, _ZERO) for factor in x.above)
    return circuit.any(vanishes) if x.scale else TRUE


def is_negative(circuit: Circuit, x: Rational) -> int:
    signs = (integers.less(circuit, factor, _ZERO) for factor in (*x.above, *x.below))
    has_minus = reduce(circuit.xor, signs, TRUE if x.scale < 0 else FALSE)
    return circuit.and_(has_minus, is_zero(circuit, x) ^ 1) if has_minus else FALSE


def less(circuit: Circuit, a: Rational, b: Rational) -> int:
    if a.is_constant and b.is_constant:
        return TRUE if a.scale < b.scale else FALSE
    if a.below or b.below or not (a.scale and b.scale):
        return is_negative(circuit, add(circuit, a, negate(b)))
    if a.is_constant:
        a, b = negate(b), negate(a)
    if not b.is_constant:
        return integers.less(circuit, *_over_one_denominator(circuit, a, b)[:2])
    # Dividing the constant by the scale saves a multiplier.
    product, bound = _product(circuit, 1, a.above), b.scale / a.scale
    if a.scale > 0:
        return integers.less(circuit, product, integers.constant(math.ceil(bound)))
    return integers.less(circuit, integers.constant(math.floor(bound)), product)


def equal(circuit: Circuit, a: Rational, b: Rational) -> int:
    if a.is_constant:
        a, b = b, a
    if a.is_constant:
        return TRUE if a.scale == b.scale else FALSE
    if not b.scale:
        return is_zero(circuit, a)
    return integers.equal(circuit, *_over_one_denominator(circuit, a, b)[:2])


def floor(circuit: Circuit, x: Rational) -> Integer:
    """Returns the greatest integer that is at most x."""
    if x.is_constant:
        return integers.constant(math.floor(x.scale))
    product = partial(_product, circuit)
    numerator = product(x.scale.numerator, x.above)
    if not x.below and x.scale.denominator == 1:
        return numerator
    quotient, remainder = integers.divide(circuit, numerator, product(x.scale.denominator, x.below))
    # The quotient is rounded toward zero.
    is_above = circuit.and_(is_negative(circuit, x), integers.equal(circuit, remainder, _ZERO) ^ 1)
    return integers.subtract(circuit, quotient, integers.from_bits((is_above,)))


def modulo(circuit: Circuit, x: Integer, divisor: Integer) -> Integer:
    """Returns the remainder that is not negative. It is junk unless the divisor is positive."""
    if not (x.bits or divisor.bits):
        return integers.constant(x.offset % (divisor.offset or 1))
    _, remainder = integers.divide(circuit, x, divisor)
    if (is_below := integers.less(circuit, remainder, _ZERO)) == FALSE:
        return remainder
    raised = integers.add(circuit, remainder, divisor)
    return integers.select(circuit, [is_below], [raised, remainder])
