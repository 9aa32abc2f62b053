"""Numbers that no small circuit computes, such as `0.9 ^ x`, as tables of their values."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from symgraph import input_limits
from symgraph.logic import integers
from symgraph.logic.aig import Circuit
from symgraph.logic.integers import Integer
from symgraph.logic.rationals import Rational

_Row = tuple[int, ...]


class Table(NamedTuple):
    """A number that has a value for each row of values of some integers, its `arguments`."""

    arguments: tuple[Integer, ...]
    values: dict[_Row, Fraction]

    def where(self, circuit: Circuit, test: Callable[[Fraction], bool]) -> int:
        """Returns the literal which says that the value passes a test."""
        rows = [row for row, value in self.values.items() if test(value)]
        if is_mostly_true := 2 * len(rows) > len(self.values):
            rows = sorted(self.values.keys() - rows)
        return circuit.any(self._is_at(circuit, row) for row in rows) ^ is_mostly_true

    def _is_at(self, circuit: Circuit, row: _Row) -> int:
        pairs = zip(self.arguments, map(integers.constant, row), strict=True)
        return circuit.all(integers.equal(circuit, *pair) for pair in pairs)

    def floor(self, circuit: Circuit) -> Integer:
        """Returns the greatest integer that is at most the value."""
        low, high = (math.floor(extreme(self.values.values())) for extreme in (min, max))
        if (high - low).bit_length() * len(self.values) > input_limits.GATES:
            raise OverflowError

        def bit(place: int) -> int:
            return self.where(circuit, lambda value: bool(math.floor(value) - low >> place & 1))

        return Integer(tuple(map(bit, range((high - low).bit_length()))), low, low, high)


Number = Rational | Table


def tabulate(function: Callable[..., Fraction | int], operands: Sequence[Number]) -> Table:
    """Applies a function to each row of values. Raises `OverflowError` if there are too many."""
    read = (x.arguments if isinstance(x, Table) else x.above + x.below for x in operands)
    arguments = tuple(dict.fromkeys(argument for each in read for argument in each))
    if math.prod(each.high - each.low + 1 for each in arguments) > input_limits.TABLE_ROWS:
        raise OverflowError

    def value(x: Number, values: dict[Integer, int]) -> Fraction:
        if isinstance(x, Table):
            return x.values[tuple(map(values.__getitem__, x.arguments))]
        # A factor below is never 0, though its range may have that value.
        above, below = (math.prod(map(values.__getitem__, each)) for each in (x.above, x.below))
        return x.scale * above / (below or 1)

    table = {}
    for row in product(*(range(each.low, each.high + 1) for each in arguments)):
        values = dict(zip(arguments, row, strict=True))
        table[row] = Fraction(function(*(value(x, values) for x in operands)))
    return Table(arguments, table)


def simplified(table: Table) -> Number:
    """Returns a constant in the place of a table that has only one value."""
    first, *others = table.values.values()
    return Rational(first) if all(value == first for value in others) else table
