"""Typed variables, and how their bits spell their values.

The values of a type are numbered from 0, and a value's number is its *code*. In the type `3..5`,
the value 4 has code 1. That type takes two bits, so the bits could also spell code 3, which is no
value; `Variable.valid` rules that out.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from symgraph.logic import bitvectors
from symgraph.logic.aig import Circuit, primed
from symgraph.logic.bitvectors import Bits

Constant = bool | int | str
Role = Literal["state", "frozen", "input"]

_BUS_BIT = re.compile(r"(.+)\[(0|-?[1-9][0-9]{0,9})\]")


def bit_of_bus(name: str) -> tuple[str, int] | None:
    """Returns the name `x` and the index 3 for a name such as `x[3]`, and None for any other."""
    match = _BUS_BIT.fullmatch(name)
    return (match[1], int(match[2])) if match else None


def buses(names: Iterable[str]) -> dict[str, list[str]]:
    """Returns the runs of two or more names `x[0]`, `x[1]` ... without a gap, by the name `x`."""
    members_of: dict[str, dict[int, str]] = {}
    for name in names:
        if bit := bit_of_bus(name):
            bus, index = bit
            members_of.setdefault(bus, {})[index] = name
    return {
        bus: [members[index] for index in sorted(members)]
        for bus, members in members_of.items()
        if len(members) > 1 and max(members) - min(members) + 1 == len(members)
    }


def smv_text(value: object) -> str:
    """Returns a value as SMV writes it."""
    return str(value).upper() if isinstance(value, bool) else str(value)


@dataclass(frozen=True)
class BooleanType:
    """The type `boolean`, in which false has the code 0 and true the code 1."""

    size = 2

    def decode(self, code: int) -> Constant:
        return bool(code)

    def encode(self, value: object) -> int | None:
        return int(value) if isinstance(value, bool) else None

    def __str__(self) -> str:
        return "boolean"


@dataclass(frozen=True)
class RangeType:
    """The type `low..high`, in which a value's code is its distance from `low`."""

    low: int
    high: int

    @property
    def size(self) -> int:
        return self.high - self.low + 1

    def decode(self, code: int) -> Constant:
        return self.low + code

    def encode(self, value: object) -> int | None:
        return value - self.low if type(value) is int and self.low <= value <= self.high else None

    def __str__(self) -> str:
        return f"{self.low}..{self.high}"


@dataclass(frozen=True)
class EnumerationType:
    """A type that lists its values, in which a value's code is its position."""

    values: tuple[int | str, ...]

    @property
    def size(self) -> int:
        return len(self.values)

    @cached_property
    def codes(self) -> dict[object, int]:
        return {value: code for code, value in enumerate(self.values)}

    def decode(self, code: int) -> Constant:
        return self.values[code]

    def encode(self, value: object) -> int | None:
        return self.codes.get(value) if type(value) in (int, str) else None

    def __str__(self) -> str:
        return "{" + ", ".join(map(str, self.values)) + "}"


@dataclass(frozen=True)
class WordType:
    """A word of `width` bits, in which a value's code is its two's complement."""

    width: int
    signed: bool

    @property
    def size(self) -> int:
        return 1 << self.width

    def decode(self, code: int) -> Constant:
        return code - self.size if self.signed and 2 * code >= self.size else code

    def encode(self, value: object) -> int | None:
        # A value fits in the word just if wrapping it around leaves it unchanged.
        if type(value) is int and self.decode(value % self.size) == value:
            return value % self.size
        return None

    def __str__(self) -> str:
        return f"{'signed' if self.signed else 'unsigned'} word[{self.width}]"


def word_text(type_: WordType, value: Constant) -> str:
    """Returns a word as a decimal constant, such as `-0sd4_3`."""
    number = int(value)
    return f"{'-' * (number < 0)}0{'s' if type_.signed else 'u'}d{type_.width}_{abs(number)}"


# The values of a type have the codes 0 to size - 1. `decode` gives the value of a code, and
# `encode` the code of a value, or None if it is not of the type.
Type = BooleanType | RangeType | EnumerationType | WordType


@dataclass(frozen=True, eq=False)
class Variable:
    """A variable whose `bits`, least significant first, hold the code of its value."""

    name: str
    type: Type
    role: Role
    bits: Bits

    @staticmethod
    def declare(circuit: Circuit, name: str, type_: Type, role: Role = "state") -> Variable:
        """Returns a variable with as many new leaves of the circuit as its type needs."""
        new_bit = circuit.new_input if role == "input" else circuit.new_state_bit
        width = (type_.size - 1).bit_length()
        return Variable(name, type_, role, tuple(new_bit() for _ in range(width)))

    @property
    def next_bits(self) -> Bits:
        return () if self.role == "input" else tuple(map(primed, self.bits))

    @property
    def bit_names(self) -> list[str]:
        """A name for each bit, for the formats that have only bits."""
        if self.type == BooleanType():
            return [self.name]
        return [f"{self.name}[{index}]" for index in range(len(self.bits))]

    def valid(self, circuit: Circuit) -> int:
        """Returns the literal which says that the bits hold the code of some value."""
        return bitvectors.below_constant(circuit, self.bits, self.type.size)

    def has_code(self, circuit: Circuit, code: int) -> int:
        """Returns the literal which says that the bits hold this code."""
        return bitvectors.equals_constant(circuit, self.bits, code)

    def columns(self, codes: Sequence[int]) -> Iterator[tuple[int, int]]:
        """Yields each bit with an integer whose binary digit k is that bit's value in code k."""
        for index, bit in enumerate(self.bits):
            digits = "".join("1" if code >> index & 1 else "0" for code in reversed(codes))
            yield bit, int(digits or "0", 2)

    def value_in(self, leaves: Mapping[int, int], following: bool = False) -> Constant:
        """Returns the value, or if `following` the next one, under `leaves`. A missing one is 0."""
        bits = self.next_bits if following else self.bits
        return self.type.decode(bitvectors.number(leaves.get(bit, 0) for bit in bits))


def bits_of(variables: Iterable[Variable]) -> list[int]:
    """Returns the bits of all the variables, in order."""
    return [bit for variable in variables for bit in variable.bits]
