"""Splits PRISM text into tokens, and walks through them."""

from __future__ import annotations

import re

from symgraph.errors import InputError
from symgraph.source import Source

_TOKEN = re.compile(
    r"""(?:\s++|//.*+)*+(
        [A-Za-z_][A-Za-z0-9_]*
      | (?:[0-9]*\.)?[0-9]+(?:[eE][-+]?[0-9]+)?
      | "[^"\n]*"
      | <=> | => | -> | [<>!]= | \.\. | \S | \Z
    )""",
    re.VERBOSE,
)
# So many empty tokens follow the last, for a parser that looks ahead.
_PADDING = 4


def is_name(token: str) -> bool:
    return token.isascii() and token.isidentifier()


def is_label(token: str) -> bool:
    return token.startswith('"') and len(token) > 1


class Tokens:
    """The tokens of a source, and the `position` of the next one to be taken."""

    def __init__(self, source: Source) -> None:
        self.source, self.position = source, 0
        matches = [match for match in _TOKEN.finditer(source.text) if match[1]]
        end = matches[-1].end() if matches else 0
        self._texts = [match[1] for match in matches] + [""] * _PADDING
        self._offsets = [match.start(1) for match in matches] + [end] * _PADDING

    def peek(self, ahead: int = 0) -> str:
        """Returns a token that is still to be taken, or "" at the end."""
        return self._texts[self.position + ahead]

    @property
    def offset(self) -> int:
        """The place of the next token."""
        return self._offsets[self.position]

    @property
    def end(self) -> int:
        """The place just after the last token that was taken."""
        return self._offsets[self.position - 1] + len(self._texts[self.position - 1])

    def take(self) -> str:
        if not (token := self.peek()):
            raise self.expected("more")
        self.position += 1
        return token

    def accept(self, *tokens: str) -> bool:
        """Takes these tokens if they come next, and tells whether they did."""
        if is_next := tuple(self._texts[self.position : self.position + len(tokens)]) == tokens:
            self.position += len(tokens)
        return is_next

    def require(self, token: str) -> None:
        if not self.accept(token):
            raise self.expected(f"'{token}'")

    def name(self, what: str) -> str:
        """Takes an identifier. An error calls it `what`."""
        if not is_name(self.peek()):
            raise self.expected(what)
        return self.take()

    def error(self, message: str) -> InputError:
        return self.source.error(self.offset, message)

    def expected(self, what: str) -> InputError:
        found = f"'{self.peek()}'" if self.peek() else "the end"
        return self.error(f"expected {what}, not {found}")
