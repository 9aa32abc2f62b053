"""The exceptions that symgraph raises."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Any, NamedTuple

# The characters of a line that an error shows on each side of the column.
_EXCERPT_RADIUS = 60
# Control characters, line separators, marks that turn the direction of writing, and the stand-ins
# for bytes that could not be decoded.
_UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Returns the text with Python's escapes for characters that would act on a terminal."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


class Location(NamedTuple):
    """A place in a file. Lines and columns count from 1; line 0 means the whole file."""

    file: str
    line: int = 0
    column: int = 0
    line_text: str = ""

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}" if self.line else self.file

    def excerpt(self) -> str:
        """Returns the line, cut to fit a terminal, with a caret under the column."""
        start = max(0, self.column - 1 - _EXCERPT_RADIUS)
        shown = self.line_text[start : self.column + _EXCERPT_RADIUS]
        shown = "".join(char if char.isprintable() else " " for char in shown).rstrip()
        return f"  {shown}\n  {' ' * (self.column - 1 - start)}^"


class SymgraphError(Exception):
    """The base of every error that symgraph raises. Its text is safe to print on a terminal.

    Example:
        >>> import symgraph
        >>> try:
        ...     symgraph.loads("MODULE main VAR x : bool")
        ... except symgraph.SymgraphError as error:
        ...     print(type(error).__name__)
        InputError
    """

    def __str__(self) -> str:
        return printable(super().__str__())


class InputError(SymgraphError):
    """A file or an expression is wrong. Its text shows the place, the cause and the line.

    Args:
        message: The cause, without the place.
        location: The place, with the fields `file`, `line`, `column` and `line_text`.

    Example:
        >>> import symgraph
        >>> try:
        ...     symgraph.loads("MODULE main VAR x : boolean; INVARSPEC y")
        ... except symgraph.InputError as error:
        ...     print(error.location)
        <string>:1:40
    """

    message: str
    location: Location

    def __init__(self, message: str, location: Location) -> None:
        super().__init__(message, location)
        self.message = message
        self.location = location

    def __str__(self) -> str:
        heading = printable(f"{self.location}: {self.message}")
        return f"{heading}\n{self.location.excerpt()}" if self.location.line_text else heading


class UsageError(SymgraphError):
    """An argument makes no sense, alone or with the others.

    Example:
        >>> import symgraph
        >>> try:
        ...     symgraph.loads("MODULE main", format="verse")
        ... except symgraph.UsageError as error:
        ...     print(str(error).split(";")[0])
        unknown format 'verse'
    """


class ArgumentError(SymgraphError):
    """An operand of the right type has a wrong value. The reader that catches it adds the place."""


class SizeError(ArgumentError):
    """An operand is well formed, but past a limit on what is built."""


def require(argument: object, kind: type, role: str) -> None:
    """Raises `UsageError` unless the argument is a `kind`. `role` names it in the message."""
    if not isinstance(argument, kind):
        raise UsageError(f"{role} must be a {kind.__name__}, not {type(argument).__name__}")


def require_if_given(argument: object, kind: Any, role: str, words: str) -> None:
    """Raises `UsageError` unless the argument is None or a `kind`, which `words` describe."""
    if argument is not None and not isinstance(argument, kind):
        raise UsageError(f"{role} must be {words}, not {type(argument).__name__}")


def require_choice(name: str, choices: Collection[str], role: str) -> None:
    """Raises `UsageError` unless `name` is among the `choices`. `role` says what it names."""
    if not isinstance(name, str) or name not in choices:
        raise UsageError(f"unknown {role} {name!r}; choose from {', '.join(choices)}")
