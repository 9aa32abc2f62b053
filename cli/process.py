"""What each of the command's processes does first, and how it words an error."""

from __future__ import annotations

import gc
import io
import os
import sys

import click

import symgraph
from symgraph import internal

from .habits import habit_hint
from .status import BAD_INPUT, UNDECIDED
from .terminal import say, silence


def prepare() -> None:
    """Sets up the interpreter and the standard streams, as only a command of our own may."""
    internal.claim_process()
    sys.set_int_max_str_digits(0)  # counts of states can be long
    gc.set_threshold(100_000)  # reading a model makes many objects and no cycles
    for descriptor, name in (1, "stdout"), (2, "stderr"):
        if getattr(sys, name) is None:
            # The stream is closed, and the next file or pipe to be opened would take its place.
            silence(descriptor)
            setattr(sys, name, open(descriptor, "w"))  # noqa: SIM115
    for stream in sys.stdout, sys.stderr:
        if hasattr(stream, "reconfigure"):
            # Windows gives a file or a pipe a code page that lacks most letters.
            is_narrow = os.name == "nt" and not os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding="utf-8" if is_narrow else None, errors="replace")
    internal.import_without_networkx()


def preload() -> None:
    """Imports what the library would import on demand, for a process that forks many runs."""
    for name in dir(symgraph):
        getattr(symgraph, name)
    for text in "MODULE main", "aag 0 0 0 0 0":
        # OxiDD would start threads, which a fork leaves behind.
        symgraph.check(symgraph.loads(text), jobs=1, backend="explicit", engine="auto")
    internal.best_kernel()


def status_and_message(error: Exception) -> tuple[int, str]:
    """Returns the exit status and the message for an error."""
    if isinstance(error, symgraph.SymgraphError):
        return BAD_INPUT, str(error)
    if isinstance(error, click.ClickException):
        return BAD_INPUT, error.format_message()
    if isinstance(error, click.Abort):
        return UNDECIDED, "interrupted"
    if isinstance(error, MemoryError):
        return UNDECIDED, "the machine ran out of memory"
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        return UNDECIDED, place + (error.strerror or str(error))
    return UNDECIDED, f"internal error, please report it: {error!r}"


def print_error(error: Exception) -> None:
    """Prints an error on standard error, without a traceback."""
    if isinstance(error, click.ClickException):
        shown = io.StringIO()
        error.show(shown)
        for line in shown.getvalue().removesuffix("\n").split("\n"):
            say(line, err=True)
        if hint := habit_hint(sys.argv[1:], error):
            say(hint, err=True)
        if any(internal.typographic_hint(word[:1]) for word in sys.argv):
            say("An argument starts with a long dash or a curly quote; type - and '", err=True)
    else:
        label = "" if isinstance(error, symgraph.InputError | click.Abort) else "error: "
        # An error of ours has line breaks only round the excerpt of a file.
        message = label + status_and_message(error)[1]
        for line in message.split("\n") if isinstance(error, symgraph.InputError) else [message]:
            say(line, err=True)
