"""Reads a formula in prefix notation, such as `& a ! b'`, into a circuit.

`$ 2 f g` is a *buffer* of two formulas, whose value is that of the last. Within it, `? 0` stands
for the first.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

from symgraph.errors import InputError
from symgraph.logic.aig import FALSE, TRUE, Circuit

_WORD = re.compile(r"\S+")
_NUMBER = re.compile(r"[0-9]{1,9}")
_ARITY = {"!": 1, "&": 2, "|": 2, "^": 2}
_CONSTANTS = {"0": FALSE, "1": TRUE}

# Both take an offset in the line: with a name to give its literal, and with a message the error.
Lookup = Callable[[int, str], int]
Complaint = Callable[[int, str], InputError]


class _Application(NamedTuple):
    """An operator that still waits for some of its `arity` operands."""

    operator: str
    arity: int
    operands: list[int]


def read_prefix(line: str, circuit: Circuit, lookup: Lookup, error: Complaint) -> int:
    """Returns the literal of the one formula in a line."""
    words = _WORD.finditer(line)
    end = len(line.rstrip())
    waiting: list[_Application] = []
    buffers: list[list[int]] = []
    joins = {"&": circuit.and_, "|": circuit.or_, "^": circuit.xor}

    def number_after(operator: str) -> int:
        word = next(words, None)
        if not (word and _NUMBER.fullmatch(word[0])):
            raise error(word.start() if word else end, f"'{operator}' needs a number after it")
        return int(word[0])

    for word in words:
        text = word[0]
        if text in _ARITY or text == "$":
            if not (arity := _ARITY.get(text) or number_after(text)):
                raise error(word.start(), "a buffer needs at least one formula")
            waiting.append(_Application(text, arity, []))
            if text == "$":
                buffers.append(waiting[-1].operands)
            continue
        if text == "?":
            index = number_after(text)
            if not buffers or index >= len(buffers[-1]):
                raise error(word.start(), f"'? {index}' is no earlier formula of a buffer")
            value = buffers[-1][index]
        else:
            value = _CONSTANTS[text] if text in _CONSTANTS else lookup(word.start(), text)
        while waiting:
            operator, arity, operands = waiting[-1]
            operands.append(value)
            if len(operands) < arity:
                break
            waiting.pop()
            if operator == "$":
                buffers.pop()
            else:
                value = value ^ 1 if operator == "!" else joins[operator](*operands)
        else:
            if extra := next(words, None):
                message = "the formula has ended before this; an operator goes before its operands"
                raise error(extra.start(), message)
            return value
    raise error(end, f"the line ends before '{waiting[-1].operator}' has all its operands")


def is_prefix(line: str) -> bool:
    """Tells whether a line of the structured format is in prefix notation, which it allows too."""
    words = line.split()
    first = next((word for word in words if word != "!"), "")
    return first in ("&", "|", "^", "$") or (first in _CONSTANTS and first == words[-1])
