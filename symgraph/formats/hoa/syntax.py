"""The tokens of HOA, and its two kinds of Boolean formula."""

from __future__ import annotations

import re
from collections.abc import Callable

from symgraph.errors import InputError
from symgraph.source import Source

END = ""
_TOKEN = re.compile(
    r'\s*+(/\*|"(?:\\.|[^\\"])*+"|--(?:BODY|END|ABORT)--|[0-9]+|[a-zA-Z_][\w-]*:?|@[\w-]+|\S|)',
    re.DOTALL | re.ASCII,
)
_COMMENT_MARK = re.compile(r"/\*|\*/")
_BINDING = {"(": 0, "|": 1, "&": 2, "!": 3}

# An operator with its number of operands, or an atom with its value.
Code = list[tuple[str, int]]


class Tokens:
    """`text` is the current token, and `offset` its place."""

    def __init__(self, source: Source, start: int = 0, stop: int | None = None) -> None:
        self.source = source
        self.text, self.offset, self._end = END, start, start
        self._stop = len(source.text) if stop is None else stop
        self.take()

    def take(self) -> str:
        taken, text = self.text, self.source.text
        while (found := _TOKEN.match(text, self._end, self._stop)) and found[1] == "/*":
            self._skip_comment(found.start(1))
        assert found
        self.text, self.offset, self._end = found[1], found.start(1), found.end()
        if self.text == '"':
            raise self.error("this string has no end")
        return taken

    def _skip_comment(self, start: int) -> None:
        depth = 0
        for mark in _COMMENT_MARK.finditer(self.source.text, start):
            depth += 1 if mark[0] == "/*" else -1
            if not depth:
                self._end = mark.end()
                return
        raise self.source.error(start, "this comment has no end")

    def error(self, message: str) -> InputError:
        return self.source.error(self.offset, message)

    def unexpected(self, wanted: str) -> InputError:
        found = f"'{self.text[:40]}'" if self.text else "the end of the file"
        return self.error(f"expected {wanted}, not {found}")

    def accept(self, text: str) -> bool:
        return self.text == text and bool(self.take())

    def expect(self, text: str) -> None:
        if not self.accept(text):
            raise self.unexpected(f"'{text}'")

    @property
    def at_number(self) -> bool:
        return self.text.isascii() and self.text.isdigit()

    def number(self, what: str, limit: int, beyond: str) -> int:
        """`beyond` is the complaint, with `{}` for the number, if it is not below `limit`."""
        if not self.at_number:
            raise self.unexpected(what)
        if len(self.text) > 18 or int(self.text) >= limit:
            raise self.error(beyond.format(self.text[:40]))
        return int(self.take())

    def string(self) -> str | None:
        if not self.text.startswith('"'):
            return None
        return re.sub(r"\\(.)", r"\1", self.take()[1:-1], flags=re.DOTALL)

    def formula(self, atom: Callable[[], tuple[str, int]], negation: bool) -> Code:
        """Postfix code. `t` and `f` are a conjunction and a disjunction of nothing."""
        code: Code = []
        waiting: list[str] = []
        depth = 0

        def flush(binding: int) -> None:
            while waiting and _BINDING[waiting[-1]] >= binding:
                code.append((waiting[-1], 1 if waiting.pop() == "!" else 2))

        while True:
            while self.text == "(" or (negation and self.text == "!"):
                depth += self.text == "("
                waiting.append(self.take())
            if self.text in ("t", "f"):
                code.append(("&" if self.take() == "t" else "|", 0))
            else:
                code.append(atom())
            while depth and self.accept(")"):
                flush(1)
                waiting.pop()
                depth -= 1
            if self.text not in ("&", "|"):
                break
            flush(_BINDING[self.text])
            waiting.append(self.take())
        if depth:
            raise self.unexpected("')'")
        flush(1)
        return code


def unaborted(source: Source) -> tuple[int, int]:
    """The span of the text without the automata that end in `--ABORT--`, before or after."""
    if "--ABORT--" not in source.text:
        return 0, len(source.text)
    tokens, start, whole = Tokens(source), 0, list[tuple[int, int]]()
    while tokens.text != END:
        if tokens.text in ("--ABORT--", "--END--"):
            end = tokens.offset + len(tokens.text)
            whole += [(start, end)] * (tokens.text == "--END--")
            start = end
        tokens.take()
    if source.text[start:].strip() and not whole:
        return start, len(source.text)
    if not whole:
        raise source.error(
            start - len("--ABORT--"), "the tool that wrote this automaton aborted it"
        )
    if len(whole) > 1 or Tokens(source, start).text:
        second = Tokens(source, whole[1][0] if whole[1:] else start)
        raise second.error("a second automaton starts here; give each a file of its own")
    return whole[0]
