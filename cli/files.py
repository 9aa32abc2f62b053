"""The files that verbs write: refusing a wrong name before the search, and writing after it."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator, Sequence

import click

import symgraph
from symgraph import internal

from .process import print_error, status_and_message
from .status import write_failures
from .terminal import say

TRACES = (".json", ".vcd")
CIRCUIT_TRACES = (*TRACES, ".wit", ".aiw")
CIRCUITS = (".aig", ".aag")
CLOSED_LOOPS = (*CIRCUITS, ".smv")
PARITY_SOLUTIONS = (".sol", ".pg", ".gm")

# Extensions that promise a format, beside those of the models that are read. Any other, such as
# .txt or .out, promises nothing.
_PROMISING = (
    *(".vcd", ".fst", ".wit", ".aiw", ".yw", ".ord", ".html", ".htm", ".dot", ".gv"),
    *(".v", ".sv", ".vhd", ".vhdl", ".blif", ".il", ".vmt", ".smt2", ".cnf", ".tla", ".pml"),
    *(".xml", ".yaml", ".yml", ".xls", ".xlsx", ".svg", ".png", ".jpg", ".jpeg", ".pdf"),
    *(".zip", ".xz", ".bz2", ".zst"),
)
# Models have these, but so do files of many other kinds.
_VAGUE = (".graph", ".gr", ".el", ".col", ".matrix")


def refuse_unwritable(path: str) -> None:
    """Refuses a path whose folder is missing or read-only."""
    if path == "-":
        raise click.BadParameter(
            "this cannot go to standard output, so name a file; --json prints the witnesses"
        )
    if os.path.exists(path):
        return
    folder = os.path.dirname(os.path.realpath(path) if os.path.islink(path) else path) or "."
    if not os.path.isdir(folder):
        raise click.BadParameter(f"the folder {folder!r} does not exist")
    if not os.access(folder, os.W_OK):
        raise click.BadParameter(f"the folder {folder!r} is not writable")


def refuse_other_formats(
    option: str, path: str | None, offered: Sequence[str], subject: str = "this file"
) -> None:
    """Refuses a name whose extension promises a format that is not among those `offered`."""
    extension = internal.extension_of(path or "")
    of_models = (end for ends in symgraph.FORMATS.values() for end in ends if end not in _VAGUE)
    if extension not in offered and extension in (*_PROMISING, *of_models):
        raise click.BadParameter(
            f"{subject} cannot be written as {extension}; use {' or '.join(offered)}",
            param_hint=f"'{option}'",
        )


def warn_unless_json(path: str | None, offered: Sequence[str]) -> None:
    """Warns of a `.json` name for another format, which scripts give to any kind of evidence."""
    if path and internal.extension_of(path) == ".json" and ".json" not in offered:
        message = f": {path} will not hold JSON; a name that ends in {offered[0]} would fit it"
        say(message, label="warning", colour="yellow", err=True)


def refuse_overwriting(model: str, *outputs: str | None) -> None:
    """Refuses outputs that would replace the model, or one another."""
    refuse_replacing(model, "the model", outputs)
    taken = set()
    for path in filter(None, outputs):
        is_device = os.path.exists(path) and not os.path.isfile(path)
        if os.path.realpath(path) in taken and not is_device:
            raise click.UsageError(f"two options would write {path}; give each a file of its own")
        taken.add(os.path.realpath(path))


def refuse_replacing(read: str | None, role: str, outputs: Sequence[str | None]) -> None:
    """Refuses an output that is the file `read`, which the message calls by its `role`."""
    for path in filter(None, outputs):
        with contextlib.suppress(OSError):
            if read and os.path.samefile(path, read):
                raise click.UsageError(f"writing {path} would overwrite {role}")


@contextlib.contextmanager
def writing(path: str) -> Iterator[None]:
    """Reports a failure to write `path`, and lets the verb go on to its answer and other files."""
    try:
        yield
    except Exception as error:
        report_unwritten(path, error)


def report_unwritten(path: str, error: Exception) -> None:
    """Prints why a file was not written, and notes the failure for the exit status."""
    print_error(error)
    if not (isinstance(error, symgraph.InputError) and error.location.file == path):
        say(f"{path} was not written", err=True)
    write_failures.append(status_and_message(error)[0])


def save_witness(
    path: str | None, model: symgraph.Model, witness: symgraph.Witness | None, clock: bool = False
) -> None:
    """Writes the witness if a file was asked for, or says that there is none."""
    if path and witness:
        with writing(path):
            symgraph.save_witness(path, model, witness, clock=clock)
    elif path:
        say(f"there is no trace or strategy, so {path} was not written", err=True)


def refuse_idle_clock(clock: bool, *extensions: str | None) -> None:
    """Refuses `--vcd-clock` if none of the traces to write has the extension `.vcd`."""
    if clock and ".vcd" not in extensions:
        raise click.UsageError("--vcd-clock is for a waveform; give --witness a name in .vcd")
