"""Reads a formula of the structured format, such as `a & x < 3 -> x' = x + 1`, into a circuit.

A value is the literal of a condition, or an `Integer`. Arithmetic is exact, and never wraps round.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Container
from typing import NamedTuple

from symgraph import input_limits
from symgraph.formats.slugs.prefix import Complaint
from symgraph.logic import integers
from symgraph.logic.aig import FALSE, TRUE, Circuit
from symgraph.logic.integers import Integer

Value = int | Integer
_TOKEN = re.compile(r"<--?>|--?>|[<>!]=|&&|\|\||/\\|\\/|\(\)|\[\]|<>|[\w@.]+'*|\S")
_SPELLINGS = {
    "~": "!", "&&": "&", "/\\": "&", "||": "|", "\\/": "|", "-->": "->", "<-->": "<->",
    "()": "X", "next": "X", "[]": "G", "<>": "F", "[": "(", "]": ")",
}  # fmt: skip
_COMPARISONS = ("=", "!=", "<", "<=", ">", ">=")
# All binary operators group from the left, as in slugs: `a -> b -> c` is `(a -> b) -> c`.
_BINARY = {"<->": 1, "->": 2, "^": 3, "|": 4, "&": 5, **dict.fromkeys(_COMPARISONS, 7), "+": 8}
# `! x = 3` negates the comparison, and `X x = y` is about the next values of both sides.
_PRECEDENCE = {"(": 0, **_BINARY, "!": 6, "X": 6}
_TEMPORAL = (
    "'{}' is a temporal operator that GR(1) lacks; the section says when a line must hold, and "
    "only next values can be read"
)


class _Operator(NamedTuple):
    text: str
    offset: int


class InfixReader:
    """Reads one line, without recursion. `lookup` gives the value of a name at an offset."""

    def __init__(
        self,
        circuit: Circuit,
        declared: Container[str],
        lookup: Callable[[int, str], Value],
        error: Complaint,
    ) -> None:
        self._circuit, self._declared, self._lookup, self._error = circuit, declared, lookup, error
        self._values: list[Value] = []
        self._operators: list[_Operator] = []
        self._is_under_next = False
        # The bits that each comparison reads, which are best interleaved in a BDD.
        self.compared: list[list[int]] = []

    def read(self, line: str) -> int:
        """Returns the literal of the line's formula."""
        wants_operand = True
        for token in _TOKEN.finditer(line):
            text = token[0] if token[0] in self._declared else _SPELLINGS.get(token[0], token[0])
            if text in ("G", "F", "U", "W") and not (wants_operand and text in self._declared):
                raise self._error(token.start(), _TEMPORAL.format(token[0]))
            take = self._take_operand if wants_operand else self._take_operator
            wants_operand = take(text, token.start())
        if wants_operand:
            raise self._error(len(line.rstrip()), "the line ends where an operand is expected")
        self._apply_down_to(1)
        if self._operators:
            raise self._error(self._operators[-1].offset, "this bracket is not closed")
        if isinstance(self._values[0], Integer):
            raise self._error(0, "this line is a number, but must be a condition")
        return self._values[0]

    def _take_operand(self, text: str, offset: int) -> bool:
        """Takes a token where an operand starts, and tells whether one is still to come."""
        if text in ("(", "!", "X") and text not in self._declared:
            if text == "X" and self._is_under_next:
                raise self._error(offset, "a formula can look only one step ahead")
            self._is_under_next |= text == "X"
            self._operators.append(_Operator(text, offset))
            return True
        if text in ("TRUE", "FALSE"):
            self._values.append(TRUE if text == "TRUE" else FALSE)
        elif text.isascii() and text.isdigit():
            if len(text) > input_limits.INTEGER_DIGITS:
                raise self._error(offset, "this number has too many digits")
            self._values.append(integers.constant(int(text)))
        elif text[0].isalpha() or text[0] == "_":
            self._values.append(self._lookup(offset, text + "'" * self._is_under_next))
        else:
            raise self._error(offset, f"expected a variable, a number or '(', not '{text}'")
        return False

    def _take_operator(self, text: str, offset: int) -> bool:
        """Takes a token after an operand, and tells whether another operand must follow."""
        if text == ")":
            self._apply_down_to(1)
            if not self._operators:
                raise self._error(offset, "this bracket closes none")
            self._operators.pop()
            return False
        if text in ("-", "*", "/"):
            raise self._error(offset, f"the format has no '{text}'; its only arithmetic is '+'")
        if text not in _BINARY:
            raise self._error(offset, f"expected an operator, not '{text}'")
        self._apply_down_to(_BINARY[text])
        self._operators.append(_Operator(text, offset))
        return True

    def _apply_down_to(self, precedence: int) -> None:
        """Applies the waiting operators that bind at least so tightly."""
        values = self._values
        while self._operators and _PRECEDENCE[self._operators[-1].text] >= precedence:
            operator = self._operators.pop()
            if operator.text == "X":
                self._is_under_next = False
            elif operator.text == "!":
                values.append(self._condition(values.pop(), operator) ^ 1)
            else:
                right, left = values.pop(), values.pop()
                values.append(self._joined(operator, left, right))

    def _condition(self, value: Value, operator: _Operator) -> int:
        if isinstance(value, Integer):
            raise self._error(operator.offset, f"'{operator.text}' takes conditions, not a number")
        return value

    def _joined(self, operator: _Operator, left: Value, right: Value) -> Value:
        circuit, text = self._circuit, operator.text
        if text not in ("+", *_COMPARISONS):
            joins = {"&": circuit.and_, "|": circuit.or_, "^": circuit.xor, "<->": circuit.iff}
            join = joins.get(text, circuit.implies)
            return join(self._condition(left, operator), self._condition(right, operator))
        if not (isinstance(left, Integer) and isinstance(right, Integer)):
            hint = "; '<->' compares conditions" if text == "=" else ""
            raise self._error(operator.offset, f"'{text}' takes numbers, not a condition{hint}")
        if text == "+":
            return integers.add(circuit, left, right)
        self.compared.append(circuit.support([*left.bits, *right.bits]))
        if text in ("=", "!="):
            return integers.equal(circuit, left, right) ^ (text == "!=")
        # `a > b` is `b < a`, and `a <= b` is its negation.
        if text in (">", "<="):
            left, right = right, left
        return integers.less(circuit, left, right) ^ text.endswith("=")
