"""Builds a `WrittenFormula` from postfix code, with the place of each node in the text.

An instruction has the offset of just one token: its operator, its opening bracket, or the start of
a name. A node's text runs from the first to the last token of the node and its operands, together
with the brackets that those open or close.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from symgraph.expressions.lexer import PADDING, Tokens
from symgraph.expressions.parser import Instruction
from symgraph.model.names import Temporal, Term
from symgraph.model.written_formula import Subexpression, WrittenFormula

_OPENERS = frozenset(("(", "[", "{", "case"))
_CLOSERS = frozenset((")", "]", "}", "esac", "endcase"))


class _Operand(NamedTuple):
    """A node that is no operand yet, and its first and last token, with any brackets round it."""

    node: int
    first: int
    last: int


class WrittenBuilder:
    """Takes a formula's instructions one by one, as they are evaluated."""

    def __init__(self, tokens: Tokens) -> None:
        """Starts on a formula that consists of all the `tokens`."""
        self._texts, self._offsets = tokens.texts, tokens.offsets[:-PADDING]
        words = tokens.spaced(0, len(self._offsets))
        self._text = "".join(words)
        self._ends: list[int] = []  # of each token, in the text
        self._closer_of: dict[int, int] = {}
        unclosed, length = [], 0
        for position, word in enumerate(words):
            length += len(word)
            self._ends.append(length)
            if self._texts[position] in _OPENERS:
                unclosed.append(position)
            elif self._texts[position] in _CLOSERS and unclosed:
                self._closer_of[unclosed.pop()] = position
        self._nodes: list[Subexpression] = []
        self._stack: list[_Operand] = []

    def add(
        self, instruction: Instruction, term: Term | None, bindings: Mapping[str, str] = {}
    ) -> None:
        """Adds the node for an instruction, whose result is `term`, or None for a PSL sequence."""
        operator, arity, argument, offset = instruction
        operands = [self._stack.pop() for _ in range(arity)][::-1]
        first = bisect_right(self._offsets, offset) - 1
        last = self._last_token(first, operator, argument)
        if operands:
            first, last = min(first, operands[0].first), max(last, operands[-1].last)
        value = term.value if term else None
        self._nodes.append(
            Subexpression(
                operator,
                tuple(operand.node for operand in operands),
                None if operator in ("case", "?") else argument,  # they have offsets there
                (self._ends[first] - len(self._texts[first]), self._ends[last]),
                value if type(value) is int else None,
                value.reference if isinstance(value, Temporal) else None,
                bindings,
            )
        )
        # PSL has `[p U q]`, but square brackets round anything else belong to another operator.
        grouping = ("(", "[") if operator in ("U", "W") else ("(",)
        while self._closer_of.get(first - 1) == last + 1 and self._texts[first - 1] in grouping:
            first, last = first - 1, last + 1
            while operator == "name" and self._texts[last + 1] == ".":  # `(a).b` is `a.b`
                last += 2
        self._stack.append(_Operand(len(self._nodes) - 1, first, last))

    def _last_token(self, position: int, operator: str, argument: object) -> int:
        """Returns the last of an instruction's own tokens, which start at `position`."""
        texts, closer_of = self._texts, self._closer_of
        if operator == "name":
            assert isinstance(argument, str)
            indexes_left = argument.count("[") - texts[position].count("[")
            while texts[position + 1] == "." or (texts[position + 1] == "[" and indexes_left):
                indexes_left -= texts[position + 1] == "["
                position = closer_of.get(position + 1, position + 2)
            return position
        if operator == "{}!" or (operator == "integer" and texts[position] == "+"):
            return position + 1
        if operator in ("constant", "integer"):
            return position
        # A bracket opens at the token itself, as in `a[i]`, or just after, as in `max(a, b)`.
        return closer_of.get(position) or closer_of.get(position + 1, position)

    def finish(self, references: Mapping[int, int], names: Iterable[str]) -> WrittenFormula:
        """Returns the formula. `references` maps the builder's to those of the compiled one."""
        nodes = (
            node._replace(reference=references.get(node.reference))
            if node.reference is not None
            else node
            for node in self._nodes
        )
        return WrittenFormula(self._text, tuple(nodes), tuple(names))
