"""The values of literals and of signals along a witness, by simulating the model's circuit.

A set of positions on the path is an integer whose bit k stands for state k. A value may be unknown
at a position: the last state of a finite path has no next values and mostly no inputs, and a
witness may leave variables out.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from symgraph.evidence.columns import Rows
from symgraph.evidence.path_semantics import Timeline
from symgraph.evidence.witness import Valuation, Witness
from symgraph.logic.aig import NEXT
from symgraph.logic.integers import Integer
from symgraph.model.model import Model
from symgraph.model.names import Term
from symgraph.model.signals import literals_in
from symgraph.model.values import Symbolic, Word
from symgraph.model.variables import Constant, Variable, WordType


class TraceValues:
    """Evaluates literals along one witness. It reads only the variables that they depend on."""

    def __init__(self, model: Model, witness: Witness) -> None:
        self._model, self._witness = model, witness
        self.timeline = Timeline(len(witness.states), witness.loop_start)
        # For each node that has been evaluated: where it is true, and where it is known.
        self._true, self._known = {0: 0}, {0: self.timeline.everywhere}

    def evaluate(self, literals: Iterable[int]) -> None:
        """Simulates the gates below the literals, so that `where` and `known` can be asked."""
        circuit, true, known = self._model.circuit, self._true, self._known
        for node in circuit.cone(literals, true):
            left, right = circuit.left[node], circuit.right[node]
            if left:
                known[node] = known[left >> 1] & known[right >> 1]
                true[node] = self.where(left) & self.where(right)
            elif node not in true:
                self._read(self._model.variable_of_leaf[2 * node])

    def where(self, literal: int) -> int:
        """Returns the positions at which an evaluated literal is known to be true."""
        true = self._true[literal >> 1]
        return self._known[literal >> 1] ^ true if literal & 1 else true

    def known(self, literal: int) -> int:
        """Returns the positions at which an evaluated literal has a value."""
        return self._known[literal >> 1]

    def _read(self, variable: Variable) -> None:
        """Takes a variable's bits, and their next values, from the witness."""
        rows: object = self._witness.inputs if variable.role == "input" else self._witness.states
        if isinstance(rows, Rows):
            by_leaf = rows.columns.by_leaf
            known = (1 << len(rows)) - 1 if variable.bits[0] in by_leaf else 0
            columns = {bit: by_leaf.get(bit, 0) for bit in variable.bits}
        else:
            assert isinstance(rows, Sequence)
            codes = [variable.type.encode(row.get(variable.name)) for row in rows]
            known = int("0" + "".join("0" if code is None else "1" for code in codes[::-1]), 2)
            columns = dict(variable.columns([code or 0 for code in codes]))
        before = self.timeline.before
        for bit, column in columns.items():
            self._true[bit >> 1], self._known[bit >> 1] = column, known
        for bit, next_bit in zip(variable.bits, variable.next_bits, strict=False):
            self._true[next_bit >> 1] = before(columns[bit])
            self._known[next_bit >> 1] = before(known)

    def signal_rows(self, signals: Mapping[str, Term]) -> tuple[Valuation, ...]:
        """Returns for each state the signals that have a value there, by their names."""
        faults = self._model.faults
        literals = {
            name: [faults.literal(term.fault), *literals_in(term)] for name, term in signals.items()
        }
        self.evaluate(literal for some in literals.values() for literal in some)
        rows: tuple[Valuation, ...] = tuple({} for _ in range(self.timeline.length))
        for name, term in signals.items():
            fault, *bits = literals[name]
            defined = self.where(fault ^ 1)
            for bit in bits:
                defined &= self.known(bit)
            for row, digit, value in zip(rows, self._digits(defined), self._of(term), strict=True):
                if digit == "1":
                    row[name] = value
        return rows

    def _digits(self, positions: int) -> str:
        """Returns a set of positions as a 0 or a 1 for each, from the first state on."""
        return format(positions, f"0{self.timeline.length}b")[::-1]

    def _numbers(self, bits: Sequence[int]) -> list[int]:
        """Returns the number that the bits spell at each position."""
        columns = [self._digits(0), *(self._digits(self.where(bit)) for bit in reversed(bits))]
        return [int("".join(digits), 2) for digits in zip(*columns, strict=True)]

    def _of(self, term: Term) -> Sequence[Constant]:
        """Returns a signal's value at each position, which is arbitrary where it has none."""
        match term.value:
            case int() as literal:
                return list(map(bool, self._numbers([literal])))
            case Word(bits, signed):
                return list(map(WordType(len(bits), signed).decode, self._numbers(bits)))
            case Integer() as number:
                return [number.offset + code for code in self._numbers(number.bits)]
        assert isinstance(term.value, Symbolic)
        values = list(self._of(Term(term.value.number or 0)))
        for symbol, literal in term.value.symbols.items():
            for position, digit in enumerate(self._digits(self.where(literal))):
                if digit == "1":
                    values[position] = symbol
        return values

    def deciding_values(self, literal: int, position: int) -> dict[str, Constant]:
        """Returns values of variables that are enough to settle an evaluated literal in a state.

        A false gate needs only one false operand, so these are often few of those that it reads. A
        value in the state after has the name `next(x)`.
        """
        circuit, model = self._model.circuit, self._model
        leaves, seen, stack = [], {0}, [literal >> 1]
        while stack:
            if (node := stack.pop()) not in seen:
                seen.add(node)
                operands = [circuit.left[node], circuit.right[node]]
                if not operands[0]:
                    leaves.append(2 * node)
                false = [each for each in operands if self.where(each ^ 1) >> position & 1]
                stack += (each >> 1 for each in false[:1] or operands)
        values = {}
        for leaf in sorted(leaves):
            variable = model.variable_of_leaf[leaf]
            is_next = circuit.reads(leaf) == NEXT
            bits = variable.next_bits if is_next else variable.bits
            bit_values = {bit: self.where(bit) >> position & 1 for bit in bits}
            name = f"next({variable.name})" if is_next else variable.name
            values[name] = variable.value_in(bit_values, is_next)
        return values
