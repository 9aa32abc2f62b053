"""The C preprocessor, for an SMV file that NuSMV would pass through `cpp`.

This module carries out the directives. `macros` expands macros, and `c_conditions` decides `#if`.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from symgraph import input_limits
from symgraph.errors import UsageError
from symgraph.formats.file_io.disk import FILES, Entry
from symgraph.formats.file_io.reading import FilePath, read_source
from symgraph.formats.smv.c_conditions import condition_holds
from symgraph.formats.smv.c_tokens import ExpandedSource, Token, lines_of, spelled
from symgraph.formats.smv.macros import DIRECTIVE, Expansion, Macros
from symgraph.model.variables import smv_text
from symgraph.source import Source

_OPENING = ("if", "ifdef", "ifndef")
_CONTINUING = ("elif", "elifdef", "elifndef", "else")
_IGNORED = ("pragma", "warning", "line", "ident")
# An #include counts against the limit on tokens, so that files which include each other many times
# come to an end. Higher charges stop them sooner, but refuse smaller honest models. Both are rough
# choices that no benchmark has tuned.
_TOKENS_PER_INCLUDE = 100
_CHARACTERS_PER_TOKEN = 4


def preprocessed(
    source: Source,
    folder: str | None,
    include_dir: FilePath | None,
    constants: Mapping[str, str | float] = {},
) -> tuple[Source, list[str]]:
    """Returns a source with its directives carried out and its macros expanded, and warnings.

    `#include` looks in the including file's folder, and then in `include_dir`. `folder` is that of
    the source, or None if it is no file. Without either, nothing may be included. The `constants`
    are macros that are defined above the first line.
    """
    macros = Macros()
    for name, value in constants.items():
        _define_constant(macros, name, value)
    given = {name: macros.by_name[name] for name in constants}
    directives = _Directives(_File(source, folder, lines_of(source)), macros, include_dir)
    expanded = ExpandedSource(source.name, Expansion(macros, directives.tokens()))
    warnings = []
    for name, macro in given.items():
        final = macros.by_name.get(name, macro)
        if final is not macro and spelled(final.body) != spelled(macro.body):
            warnings.append(
                f"the file's own #define {name} {spelled(final.body)} replaces the value from "
                f"'const'; put it between #ifndef {name} and #endif to make it a default"
            )
        elif not any(re.search(rf"\b{re.escape(name)}\b", text) for text in directives.texts):
            warnings.append(f"'const' defines {name}, but the file does not mention it")
    return expanded, warnings


def _define_constant(macros: Macros, name: str, value: str | float) -> None:
    """Defines one macro that the caller gives, or raises a `UsageError`."""
    if not (isinstance(name, str) and re.fullmatch(r"[A-Za-z_][A-Za-z0-9_$]*", name)):
        raise UsageError(f"{name!r} cannot be the name of a constant")
    if not isinstance(value, str | int) or not (text := " ".join(smv_text(value).split())):
        raise UsageError(f"the constant {name} needs a number or an expression, not {value!r}")
    [[first, *body]] = lines_of(Source("<const>", f"{name} {text}"))
    macros.define(first, body)


@dataclass
class _Conditional:
    """An `#if` whose `#endif` has not come yet.

    `is_taken` says that the current branch is read rather than skipped. `is_settled` says that no
    later branch can be taken, because one was taken already or the whole `#if` lies in skipped
    text.
    """

    opening: Token
    is_settled: bool
    is_taken: bool = False
    has_else: bool = False


@dataclass
class _File:
    """A file that is being read, with the lines that are left."""

    source: Source
    folder: str | None
    lines: Iterator[list[Token]]
    conditionals: list[_Conditional] = field(default_factory=list)

    @property
    def is_skipping(self) -> bool:
        return bool(self.conditionals) and not self.conditionals[-1].is_taken


class _Directives:
    """Carries out the preprocessor's lines.

    The tokens are yielded lazily, so a directive is carried out only after the macro expander has
    taken the tokens before it. That is why a `#define` affects only the text below it.
    """

    def __init__(self, main: _File, macros: Macros, include_dir: FilePath | None) -> None:
        self._files = [main]
        self.texts = [main.source.text]  # of all the files that have been opened
        self._macros = macros
        self._include_dir = include_dir
        self._included_once: set[str] = set()

    def tokens(self) -> Iterator[Token]:
        """Yields the tokens of the lines that are neither directives nor skipped, unexpanded."""
        while self._files:
            file = self._files[-1]
            line = next(file.lines, None)
            if line is None:
                if file.conditionals:
                    opening = file.conditionals[-1].opening
                    raise opening.error(f"this #{opening.text} is unterminated; add an #endif")
                self._files.pop()
            elif line[0].text != "#":
                if not file.is_skipping:
                    yield from line
            elif len(line) > 1:
                # This marker stops the expander from looking past the directive for the `(` of a
                # call.
                yield line[0]._replace(text=DIRECTIVE)
                if line[1].text in (*_OPENING, *_CONTINUING, "endif"):
                    self._branch(file, line[1], line[2:])
                elif not file.is_skipping:
                    self._carry_out(line[1], line[2:])

    def _branch(self, file: _File, directive: Token, rest: list[Token]) -> None:
        """Carries out `#if`, `#elif`, `#else`, `#endif` and their variants."""
        kind = directive.text
        if kind in _OPENING:
            file.conditionals.append(_Conditional(directive, is_settled=file.is_skipping))
        elif not file.conditionals:
            raise directive.error(f"this #{kind} has no #if before it")
        if kind == "endif":
            file.conditionals.pop()
            return
        conditional = file.conditionals[-1]
        if conditional.has_else:
            raise directive.error(f"this #{kind} comes after the #else; is an #endif missing?")
        conditional.has_else = kind == "else"
        conditional.is_taken = not conditional.is_settled and self._is_met(directive, rest)
        conditional.is_settled |= conditional.is_taken

    def _is_met(self, directive: Token, rest: list[Token]) -> bool:
        """Tells whether the condition of a branch holds. `rest` is the rest of its line."""
        if directive.text == "else":
            return True
        if directive.text in ("if", "elif"):
            return condition_holds(directive, rest, self._macros)
        is_defined = _macro_name(directive, rest).text in self._macros.by_name
        return not is_defined if directive.text.endswith("ndef") else is_defined

    def _carry_out(self, directive: Token, rest: list[Token]) -> None:
        """Carries out a directive that is no branch. `rest` is the rest of its line."""
        kind = directive.text
        pragma = rest[0].text if kind == "pragma" and rest else ""
        if kind == "define":
            self._macros.define(_macro_name(directive, rest), rest[1:])
        elif kind == "undef":
            self._macros.by_name.pop(_macro_name(directive, rest).text, None)
        elif kind == "include":
            self._include(directive, rest)
        elif kind == "error":
            raise directive.error(f"#error {spelled(rest)}")
        elif pragma == "once":
            if entry := FILES.get().look_up(self._files[-1].source.name):
                self._included_once.add(entry.real_path)
        elif pragma in ("push_macro", "pop_macro"):
            raise directive.error(f"#pragma {pragma} is not supported; use #undef and #define")
        # A number after `#` is a line marker that an earlier run of `cpp` has left.
        elif kind not in _IGNORED and not kind.isdigit():
            raise directive.error(f"'#{kind}' is no preprocessor line; a comment starts with '--'")

    def _include(self, directive: Token, rest: list[Token]) -> None:
        """Opens the file that an `#include` names, so that its lines are read next."""
        if not rest:
            raise directive.error("#include needs something after it: a file's name in quotes")
        written = spelled(Expansion(self._macros, rest) if rest[0].is_name else rest)
        if not (name := re.fullmatch(r'"([^"\0]+)"|<([^>\0]+)>', written)):
            raise directive.error('#include takes a name in quotes, such as "lift.smv"')
        if len(self._files) > input_limits.INCLUDE_DEPTH:
            raise directive.error(
                f"files may include each other {input_limits.INCLUDE_DEPTH} deep, and no deeper; "
                "does one include itself?"
            )
        path, entry = self._find_file(name[1] or name[2], directive)
        if entry.real_path in self._included_once:
            return
        # Files like those in /proc are ordinary by their mode, but have no size and may never end.
        source = read_source(path) if entry.size else Source(path, "")
        self._macros.spend(
            _TOKENS_PER_INCLUDE + len(source.text) // _CHARACTERS_PER_TOKEN, directive
        )
        self.texts.append(source.text)
        self._files.append(_File(source, os.path.dirname(path), lines_of(source)))

    def _find_file(self, name: str, directive: Token) -> tuple[str, Entry]:
        """Returns the path and the directory entry of the file that an `#include` names."""
        candidates = self._files[-1].folder, self._include_dir
        folders = [folder for folder in candidates if folder is not None]
        if not folders:
            raise directive.error(
                "a model that is not a file may include none, unless --include-dir names a folder"
            )
        for path in (os.path.join(folder, name.replace("\\", "/")) for folder in folders):
            if (entry := FILES.get().look_up(path)) is None:
                continue
            if not entry.is_ordinary:
                raise directive.error(f"'{name}' is not an ordinary file, and cannot be included")
            return path, entry
        places = " or ".join(os.fspath(folder) or "." for folder in folders)
        raise directive.error(f"there is no file '{name}' in {places}; see --include-dir")


def _macro_name(directive: Token, rest: list[Token]) -> Token:
    """Returns the name of a macro, with which the `rest` of a directive's line must start."""
    if not rest:
        raise directive.error(f"#{directive.text} needs something after it: a macro's name")
    if not rest[0].is_name or rest[0].text == "defined":
        raise rest[0].error(f"'{rest[0].text}' cannot be the name of a macro")
    return rest[0]
