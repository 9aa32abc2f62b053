"""The C preprocessor's lines in an SMV file, by pcpp. Errors keep their file and line."""

from __future__ import annotations

import os
import re
import stat
from bisect import bisect_right
from collections.abc import Iterator
from typing import Any

from pcpp.preprocessor import Action, OutputDirective, Preprocessor

from symgraph import limits
from symgraph.errors import InputError, Location
from symgraph.formats.reading import FilePath, read_source
from symgraph.source import Source

# Quoted names stay. Comments go first, as C would see quotes and comments of its own in them.
_COMMENT = re.compile(r'("[^"\n]*")|/--.*?--/|--[^\n]*|/\*.*?\*/|//[^\n]*', re.DOTALL)
_OTHER_BREAKS = re.compile("[\x0b\x0c\x1c-\x1e\x85\u2028\u2029]")
_NEEDS_ARGUMENT = ("define", "undef", "include", "if", "ifdef", "ifndef", "elif")
_IGNORED = ("pragma", "warning", "line", "ident")


class _Expanded(Source):
    """Each of its `pieces` starts at an offset, and comes from a line of some source."""

    def __init__(self, name: str, text: str, pieces: list[tuple[int, Source, int]]) -> None:
        super().__init__(name, text)
        self._pieces = pieces

    def location(self, offset: int) -> Location:
        if not self._pieces:
            return Location(self.name, 1, 1)
        index = max(bisect_right(self._pieces, offset, key=lambda piece: piece[0]) - 1, 0)
        start, source, line = self._pieces[index]
        written = source.lines[line - 1]
        # Macros move the columns, so the word is looked for: the same one among its equals.
        before = self.text[start:offset].lstrip("\n")
        word = re.match(r"\w+|\S|", self.text[offset : offset + 200])
        assert word
        places = [found.start() for found in re.finditer(re.escape(word[0]), written)]
        column = places[min(before.count(word[0]), len(places) - 1)] if places else 0
        return Location(source.name, line, column + 1, written)


def preprocessed(source: Source, folder: str | None, include_dir: FilePath | None) -> Source:
    """`folder` is that of the file, if the text is one. Without either folder, none is included."""
    expander = _Expander(source, folder, include_dir)
    texts, pieces, offset, last = [], [], 0, ("", 0)
    try:
        for token in expander.tokens():
            if (token.source, token.lineno) != last and token.source in expander.sources:
                last, own = (token.source, token.lineno), expander.sources[token.source]
                pieces.append((offset, own, min(token.lineno, len(own.lines))))
            texts.append(token.value)
            offset += len(token.value)
    except RecursionError:
        raise expander.error_here("macros are nested too deeply") from None
    # pcpp passes on whatever a malformed line causes.
    except (IndexError, AttributeError, TypeError, ValueError, AssertionError, ArithmeticError):
        raise expander.error_here("this preprocessor line is malformed") from None
    return _Expanded(source.name, "".join(texts), pieces)


def _without_comments(source: Source) -> str:
    text = _COMMENT.sub(lambda found: found[1] or re.sub(".", " ", found[0]), source.text)
    return _OTHER_BREAKS.sub(" ", text) + "\n"


class _Expander(Preprocessor):  # type: ignore[misc]
    def __init__(self, main: Source, folder: str | None, include_dir: FilePath | None) -> None:
        self.sources = {"0": main}
        self._place = "0", 1
        self._budget = limits.MACRO_TOKENS
        self._folders = [folder]
        self._include_dir = include_dir
        self._once: set[str] = set()
        super().__init__()
        self.rewrite_paths: list[object] = []
        self.auto_pragma_once_enabled = False
        self.macros.clear()

    def tokens(self) -> Iterator[Any]:
        yield from self.parsegen(_without_comments(self.sources["0"]), "0", "0")

    def error_here(self, message: str) -> InputError:
        source = self.sources.get(self._place[0], self.sources["0"])
        return source.error_in_line(min(max(self._place[1], 1), len(source.lines)) - 1, message)

    def on_error(self, file: str, line: int, message: str) -> None:
        self._place = file, line
        raise self.error_here(message[:1].lower() + message[1:200].partition(" due to")[0].strip())

    def on_directive_handle(self, directive: Any, arguments: list[Any], *_: Any) -> bool:
        self._place = directive.source, directive.lineno
        if directive.value in _NEEDS_ARGUMENT and not arguments:
            raise self.error_here(f"#{directive.value} needs something after it")
        return True

    def on_directive_unknown(self, directive: Any, arguments: list[Any], *_: Any) -> bool:
        name, rest = directive.value, "".join(token.value for token in arguments)
        if name == "error":
            raise self.error_here(f"#error {rest}")
        if name not in _IGNORED and not name.isdigit():
            raise self.error_here(f"'#{name}' is no preprocessor line; a comment starts with '--'")
        raise OutputDirective(Action.IgnoreAndRemove)

    def expand_macros(self, tokens: list[Any], expanding_from: list[str] | None = None) -> Any:
        """Line by line where it can, since pcpp's time grows with the square of its input."""
        if expanding_from:
            if len(expanding_from) > limits.INCLUDE_DEPTH:
                raise self.error_here("macros are nested too deeply")
            self._spend(len(tokens) + 1)
            return super().expand_macros(tokens, expanding_from)
        expanded, start, depth, is_waiting = [], 0, 0, False
        for end, token in enumerate(tokens, 1):
            if token.type not in self.t_WS:
                depth += (token.value == "(") - (token.value == ")")
                is_waiting = token.value in self.macros
            if end == len(tokens) or ("\n" in token.value and depth <= 0 and not is_waiting):
                self._place = tokens[start].source, tokens[start].lineno
                expanded += super().expand_macros(tokens[start:end], [])
                start, depth = end, 0
        return expanded

    def _spend(self, tokens: int) -> None:
        self._budget -= tokens
        if self._budget < 0:
            raise self.error_here(
                f"macros and includes give more than {limits.MACRO_TOKENS} tokens"
            )

    def include(self, tokens: list[Any], original_line: Any) -> Iterator[Any]:
        self._place = tokens[0].source, tokens[0].lineno
        written = "".join(token.value for token in tokens).strip()
        if written[:1] not in '"<':
            written = "".join(token.value for token in self.expand_macros(tokens)).strip()
        if not (name := re.fullmatch(r'"([^"\0]+)"|<([^>\0]+)>', written)):
            raise self.error_here('#include takes a name in quotes, such as "lift.smv"')
        if len(self._folders) > limits.INCLUDE_DEPTH:
            raise self.error_here(f"files may include each other {limits.INCLUDE_DEPTH} deep")
        path = self._found(name[1] or name[2])
        if os.path.realpath(path) in self._once:
            return
        # The kernel's files are ordinary by their mode, but have no size, and may never end.
        source = read_source(path) if os.path.getsize(path) else Source(path, "")
        if re.search(r"^[ \t]*#[ \t]*pragma[ \t]+once", source.text, re.MULTILINE):
            self._once.add(os.path.realpath(path))
        self._spend(100 + len(source.text) // 4)
        key = str(len(self.sources))
        self.sources[key] = source
        self._folders.append(os.path.dirname(path))
        yield from self.parsegen(_without_comments(source), key, key)
        self._folders.pop()

    def _found(self, name: str) -> str:
        folders = [f for f in (self._folders[-1], self._include_dir) if f is not None]
        if not folders:
            raise self.error_here(
                "a model that is not a file may include none, unless --include-dir names a folder"
            )
        for path in (os.path.join(folder, name.replace("\\", "/")) for folder in folders):
            try:
                mode = os.stat(path).st_mode
            except OSError:
                continue
            if not stat.S_ISREG(mode):
                raise self.error_here(f"'{name}' is not an ordinary file, and cannot be included")
            return path
        places = " or ".join(os.fspath(folder) or "." for folder in folders)
        raise self.error_here(f"there is no file '{name}' in {places}")
