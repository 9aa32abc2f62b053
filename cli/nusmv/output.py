"""The two streams, and the wording of errors."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Iterator

import symgraph
from symgraph import internal

from ..process import status_and_message

RULE = "#" * 70
# While `-o` redirects the standard output, its lines gather in the last of these.
_redirected: list[list[str]] = []


class CommandError(Exception):
    """A flag or a command cannot be carried out, for the reason in the message."""


def _printable(text: str) -> str:
    lines = (line.split("\t") for line in text.split("\n"))
    return "\n".join("\t".join(map(internal.printable, cells)) for cells in lines)


def say(*lines: str, end: str = "\n") -> None:
    text = _printable("\n".join(lines)) + end if lines else ""
    if _redirected:
        _redirected[-1].append(text)
    else:
        print(text, end="", flush=True)


def complain(*lines: str, end: str = "\n") -> None:
    print(_printable("\n".join(lines)), end=end, file=sys.stderr, flush=True)


@contextlib.contextmanager
def redirected(path: str | None) -> Iterator[None]:
    """Sends all that is said to a file, if one is named."""
    if path is None:
        yield
        return
    _redirected.append([])
    try:
        yield
    finally:
        internal.write_file(path, "".join(_redirected.pop()).encode())


def report(error: Exception) -> None:
    """Prints an error. One in a file starts as NuSMV's do, since editors look for that."""
    if isinstance(error, symgraph.InputError):
        file, line, *_ = error.location
        _, *excerpt = str(error).split("\n")
        message = error.message.partition("\n")[0]
        complain("", f"file {file}: line {line or 1}: {message}", *excerpt)
    else:
        complain(str(error) if isinstance(error, CommandError) else status_and_message(error)[1])
