"""Compiles a written formula again, with other literals for its atomic conditions.

An explanation gives each condition a variable of its own. A check for vacuity puts a constant in
the place of one subformula. Neither parses any text, and the operators mean what they did at first.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from symgraph.expressions.psl.operators import PSL_OPERATORS, Operand, PslOperators
from symgraph.expressions.psl.sere_automata import Sere
from symgraph.logic.aig import Circuit
from symgraph.model.formulas import FormulaBuilder
from symgraph.model.written_formula import WrittenFormula


class Rebuilt:
    """The `values` of a formula's subformulas, by their indexes, in the builder `formulas`.

    A value is a reference into the builder, or the automaton of a PSL sequence. `literal_for` gives
    the literal for the atomic condition with some index.
    """

    def __init__(
        self,
        written: WrittenFormula,
        circuit: Circuit,
        formulas: FormulaBuilder,
        literal_for: Callable[[int], int],
    ) -> None:
        self._nodes, self._formulas = written.nodes, formulas
        self._psl = PslOperators(circuit, formulas)
        self.values: dict[int, Operand] = {}
        for index in written.subformulas:
            if written.is_atomic(index):
                self.values[index] = formulas.atom(literal_for(index))
            else:
                operands = [self.values[operand] for operand in self._nodes[index].operands]
                self.values[index] = self.apply(index, operands)

    def apply(self, index: int, operands: Sequence[Operand]) -> Operand:
        """Returns the operator of the node with this index, applied to these operands."""
        node = self._nodes[index]
        if node.operator in PSL_OPERATORS:
            return self._psl.apply(node.operator, [*map(_own_copy, operands)], node.argument)
        references = map(self.as_formula, operands)
        return self._formulas.apply(node.operator, *references, bounds=node.argument)

    def as_formula(self, value: Operand) -> int:
        """Returns the reference for a value. A sequence stands for its weak formula."""
        return self._psl.as_formula(value)


def _own_copy(value: Operand) -> Operand:
    """Returns a copy of a sequence, as an operator may change its operands."""
    if isinstance(value, Sere):
        return Sere([*value.first], [*value.later], [*value.finals], value.has_empty)
    return value
