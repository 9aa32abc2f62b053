"""Clauses by technology mapping: covering a circuit with cells, so that few gates need a variable.

The plain Tseitin encoding gives each AND gate a variable. Here only each cell gets one. A cell is a
gate together with gates below it that are unshared, which means that nothing else reads them. It is
a conjunction of any size, or any function of up to four operands. For example, a multiplexer of
three AND gates becomes one cell with three operands. A cut is the set of nodes that are a cell's
operands.

A truth table is an integer of 16 bits. Bit i is the function's value where the operands have the
values of the binary digits of i, so 0xAAAA is the table of the first operand.

A circuit's literal is twice its node, plus one if it is negated. So `literal >> 1` is the node,
`literal & ~1` is the positive literal, and `literal ^ 1` is the negation. `left` and `right` give
the operands of a gate, and `left` is 0 for any other node.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import chain
from operator import itemgetter

from symgraph.logic.aig import Circuit

# Larger cells save variables, and take more clauses. Both limits are rough choices that no
# benchmark has tuned. The truth tables below are written for four operands.
_MOST_OPERANDS = 4
_MOST_CLAUSES = 8
_TRUE_TABLE = 0xFFFF
_OPERAND_TABLES = (0xAAAA, 0xCCCC, 0xF0F0, 0xFF00)

# A cell's clauses name its literals by position: k is the k-th operand, counted from 1, and -k
# its negation. The gate's output has the position after the last operand.
Clauses = tuple[tuple[int, ...], ...]
# For each operand of a cell, its value if it is constant, and otherwise None.
Values = tuple[bool | None, ...]


class Shape:
    """The function of a cell: a truth `table`, or a conjunction if that is None.

    Each of the `clause_makers` picks one clause from a list of the operands' literals, the output's
    literal, and then the negations of those. If the output needs no variable, `equals` is 1 or -1:
    it is the only operand or its negation, or without operands is true or false.
    """

    def __init__(self, table: int | None, arity: int) -> None:
        self._table, self._arity = table, arity
        self._simplified: dict[Values, tuple[Shape, list[int]]] = {}
        self.equals = 0
        if arity == 0 or (arity == 1 and table not in (0, _TRUE_TABLE)):
            self.equals = 1 if table is None or table & 2 else -1
        clauses = _conjunction_clauses(arity) if table is None else _function_clauses(table, arity)
        # `itemgetter` returns a tuple only for two items or more, so a unit clause is doubled.
        clauses = tuple(clause * 2 if len(clause) == 1 else clause for clause in clauses)
        self.clause_makers = [
            itemgetter(*(k - 1 if k > 0 else arity - k for k in clause)) for clause in clauses
        ]

    def given(self, values: Values) -> tuple[Shape, list[int]]:
        """Returns the shape that remains under these values, and the operands that it reads."""
        if (table := self._table) is None:
            if False in values:
                return _shape(0, 0), []
            places = [place for place, value in enumerate(values) if value is None]
            return _shape(None, len(places)), places
        if values not in self._simplified:
            self._simplified[values] = _restricted(table, values)
        return self._simplified[values]


_shape = cache(Shape)
Cell = tuple[Sequence[int], Shape]


class CnfMapping(dict[int, Cell]):
    """The cell of each gate below the `roots`: its operands and its shape, made on first use."""

    def __init__(self, circuit: Circuit, roots: Iterable[int]) -> None:
        self.circuit = circuit
        roots = list(roots)
        cone, left, right = circuit.cone(roots), circuit.left, circuit.right
        fanout = Counter(chain((left[n] >> 1 for n in cone), (right[n] >> 1 for n in cone)))
        fanout.update(root >> 1 for root in roots)
        self.gate_count = sum(1 for node in cone if left[node])
        self._unshared = {node for node in cone if left[node] and fanout[node] == 1}

    def __missing__(self, gate: int) -> Cell:
        """Makes the gate's cell: a small function if that covers more, or else a conjunction."""
        left, right, unshared = self.circuit.left, self.circuit.right, self._unshared
        conjuncts = []
        pending = [left[gate], right[gate]]
        while pending:
            literal = pending.pop()
            # An unshared gate that is not negated dissolves into this conjunction.
            if not literal & 1 and literal >> 1 in unshared:
                pending += left[literal >> 1], right[literal >> 1]
            else:
                conjuncts.append(literal)
        cell = self._grow_cut(gate, conjuncts) if len(conjuncts) < _MOST_OPERANDS else None
        self[gate] = cell = cell or (conjuncts, _shape(None, len(conjuncts)))
        return cell

    def _grow_cut(self, gate: int, conjuncts: list[int]) -> Cell | None:
        """Returns a cell that also covers unshared gates below the gate's `conjuncts`.

        Returns None if none fits in, or if the cell would take too many clauses.
        """
        left, right, unshared = self.circuit.left, self.circuit.right, self._unshared
        cut = {literal >> 1 for literal in conjuncts}
        has_grown = False
        candidates = sorted(cut & unshared)
        for node in candidates:  # the list grows as the cut moves down
            new_operands = {left[node] >> 1, right[node] >> 1} - cut
            # The node may leave the cut if its own operands fit in instead.
            if len(cut) - 1 + len(new_operands) <= _MOST_OPERANDS:
                cut.remove(node)
                cut |= new_operands
                candidates += sorted(new_operands & unshared)
                has_grown = True
        if not has_grown:
            return None
        operands = sorted(cut)
        # Works out the truth table of each gate above the cut, operands first.
        tables = dict(zip(operands, _OPERAND_TABLES, strict=False))
        for node in self.circuit.cone([2 * gate], cut):
            tables[node] = _TRUE_TABLE
            for literal in left[node], right[node]:
                tables[node] &= ~tables[literal >> 1] if literal & 1 else tables[literal >> 1]
        shape = _shape(tables[gate], len(operands))
        is_small = len(shape.clause_makers) <= _MOST_CLAUSES
        return ([2 * node for node in operands], shape) if is_small else None


def _restricted(table: int, values: Values) -> tuple[Shape, list[int]]:
    """Puts the values into a truth table, and drops the operands that no longer matter."""
    for place, value in enumerate(values):
        if value is not None:
            table = _cofactors(table, place)[value]
    places = [place for place in range(len(values)) if len(set(_cofactors(table, place))) == 2]
    compact = 0
    for row in range(1 << _MOST_OPERANDS):
        old_row = sum((row >> new & 1) << old for new, old in enumerate(places))
        compact |= (table >> old_row & 1) << row
    return _shape(compact, len(places)), places


def _cofactors(table: int, place: int) -> tuple[int, int]:
    """Returns the truth table with the operand at `place` false, and with it true."""
    # Takes the rows with that value, and copies them over the other rows.
    operand, shift = _OPERAND_TABLES[place], 1 << place
    low, high = table & ~operand, table & operand
    return low | low << shift, high | high >> shift


def _conjunction_clauses(arity: int) -> Clauses:
    """Returns the clauses that make the output the conjunction of `arity` operands."""
    operands, output = range(1, arity + 1), arity + 1
    return (*((k, -output) for k in operands), (*(-k for k in operands), output))


def _function_clauses(table: int, arity: int) -> Clauses:
    """Returns the clauses that make the output the function with this truth table."""
    on_set, _ = _irredundant_cover(table, table, arity)
    off_set, _ = _irredundant_cover(table ^ _TRUE_TABLE, table ^ _TRUE_TABLE, arity)
    output = arity + 1
    # A cube of the on-set implies the output, and a cube of the off-set its negation. The cubes
    # come negated, so adding the output's literal makes the clause.
    return (*((*cube, output) for cube in on_set), *((*cube, -output) for cube in off_set))


def _irredundant_cover(lower: int, upper: int, arity: int) -> tuple[list[tuple[int, ...]], int]:
    """Returns a sum of products between two truth tables (Minato and Morreale), and its table.

    The sum is true wherever `lower` is true, and false wherever `upper` is false. Each product, or
    cube, is a tuple of signed positions of operands. It comes negated, ready to be part of a
    clause.
    """
    if not lower:
        return [], 0
    if upper == _TRUE_TABLE:
        return [()], _TRUE_TABLE
    last_operand = _OPERAND_TABLES[arity - 1]
    lower0, lower1 = _cofactors(lower, arity - 1)
    upper0, upper1 = _cofactors(upper, arity - 1)
    # First come the cubes that need the last operand false, then those that need it true, and then,
    # for what is still uncovered, the cubes that do not mention it.
    cubes0, table0 = _irredundant_cover(lower0 & ~upper1, upper0, arity - 1)
    cubes1, table1 = _irredundant_cover(lower1 & ~upper0, upper1, arity - 1)
    uncovered = lower0 & ~table0 | lower1 & ~table1
    shared_cubes, shared_table = _irredundant_cover(uncovered, upper0 & upper1, arity - 1)
    cubes = [(*cube, arity) for cube in cubes0] + [(*cube, -arity) for cube in cubes1]
    return cubes + shared_cubes, table0 & ~last_operand | table1 & last_operand | shared_table
