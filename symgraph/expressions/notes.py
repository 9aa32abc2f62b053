"""What the evaluator notes of one expression for the source map, as it runs its postfix code.

A selection is a `case`, or a `? :` or a `next` that contains one. They are noted so that `lint` can
work out when each branch is taken. In postfix code an operator comes after all that it contains,
so a selection contains those earlier ones that start later in the text.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field

from symgraph.expressions.parser import Instruction
from symgraph.expressions.term_builder import literal_of
from symgraph.logic.aig import FALSE, TRUE
from symgraph.model.names import Term
from symgraph.model.source_map import BranchPlace, Cases, Selection
from symgraph.source import Source

SELECTING = frozenset(("case", "?", "next"))


@dataclass(slots=True)
class Notes:
    """How an expression is used, and what is noted of it.

    `is_initial` and `running` are as in `Cases`. It `is_constraint` in an INIT, INVAR or TRANS. If
    `terms` is a list, it gets the term of each instruction.
    """

    is_initial: bool = False
    running: int = TRUE
    is_constraint: bool = False
    terms: list[Term] | None = None
    selections: list[Selection] = field(default_factory=list)
    # The offset and the index of each selection that is not yet known to lie within another.
    _outermost: list[tuple[int, int]] = field(default_factory=list)

    def add_selection(
        self, instruction: Instruction, operands: Sequence[Term], source: Source
    ) -> None:
        """Notes a `case`, and a `? :` or a `next` if a `case` lies within it."""
        operator, _, starts, offset = instruction
        outermost, index = self._outermost, len(self.selections)
        if operator == "case":
            tests = tuple(map(literal_of, operands[::2]))
            selection = Selection(tests, self._places(tests, operands[1::2], starts[::2], source))
        elif not outermost or outermost[-1][0] < offset:
            return
        elif operator == "?":
            # The second test is implicit, so it takes no room before the second value.
            selection, starts = Selection((literal_of(operands[0]), TRUE)), (0, offset, *starts * 2)
        else:
            selection, starts = Selection(()), (offset,)
        while outermost and outermost[-1][0] > offset:
            inner_offset, inner = outermost.pop()
            operand = bisect_right(starts, inner_offset) - 1
            self.selections[inner] = self.selections[inner]._replace(parent=index, operand=operand)
        self.selections.append(selection)
        outermost.append((offset, index))

    def _places(
        self, tests: Sequence[int], values: Sequence[Term], starts: Sequence[int], source: Source
    ) -> tuple[BranchPlace | None, ...]:
        """Returns the place of each branch, or None for one that need not be taken.

        Those are a last `TRUE :`, and in a constraint a branch with the value FALSE, whose very
        purpose is that no run takes it.
        """
        places: list[BranchPlace | None] = [
            None
            if self.is_constraint and value.value == FALSE
            else BranchPlace(source.location(start), start)
            for value, start in zip(values, starts, strict=True)
        ]
        if tests[-1] == TRUE:
            places[-1] = None
        return tuple(places)

    def cases(self) -> Cases:
        return Cases(tuple(self.selections), self.is_initial, self.running)
