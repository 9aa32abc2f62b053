"""The typed values that a model's names have, as circuits. A Boolean is a bare literal."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from symgraph.logic import bitvectors, integers
from symgraph.logic.aig import Circuit
from symgraph.logic.bitvectors import Bits
from symgraph.logic.integers import Integer
from symgraph.model.variables import (
    BooleanType,
    Constant,
    EnumerationType,
    RangeType,
    Type,
    WordType,
)


class Word(NamedTuple):
    bits: Bits
    signed: bool


class Symbolic(NamedTuple):
    """A symbol, each under its own condition, or else `number`, in a type that mixes the two.

    A variable keeps its `type` and `code`, so that two of one type compare bit by bit.
    """

    symbols: dict[str, int]
    number: Integer | None = None
    type: EnumerationType | None = None
    code: Bits = ()


class Span(NamedTuple):
    low: int
    high: int


Scalar = int | Integer | Word | Symbolic


class Choice(NamedTuple):
    """A set. Each member belongs to it when its condition holds, and some condition does."""

    members: tuple[tuple[int, Scalar | Span], ...]


Value = Scalar | Choice


def of_type(circuit: Circuit, type_: Type, code: Bits) -> Scalar:
    """The value that `code` spells."""
    match type_:
        case BooleanType():
            return code[0]
        case RangeType():
            return Integer(code, type_.low, type_.low, type_.high)
        case WordType():
            return Word(code, type_.signed)
    has = {v: bitvectors.equals_constant(circuit, code, c) for c, v in enumerate(type_.values)}
    symbols = {value: literal for value, literal in has.items() if isinstance(value, str)}
    numbers = [value for value in has if isinstance(value, int)]
    if not numbers:
        return Symbolic(symbols, None, type_, code)
    conditions = [has[value] for value in numbers[:-1]]
    number = integers.select(circuit, conditions, [integers.constant(n) for n in numbers])
    return Symbolic(symbols, number, type_, code) if symbols else number


def as_symbolic(value: Scalar) -> Symbolic:
    if isinstance(value, Integer):
        return Symbolic({}, value)
    assert isinstance(value, Symbolic)
    return value


def concrete(circuit: Circuit, value: Integer | Symbolic, leaves: Mapping[int, int]) -> Constant:
    """What the value is under an assignment of the leaves."""
    mixed = as_symbolic(value)
    truths = circuit.evaluate(mixed.symbols.values(), leaves)
    for symbol, holds in zip(mixed.symbols, truths, strict=True):
        if holds:
            return symbol
    assert mixed.number
    return mixed.number.offset + bitvectors.number(circuit.evaluate(mixed.number.bits, leaves))
