"""The entry point: process-wide set-up, and turning errors into exit statuses."""

from __future__ import annotations

import contextlib
import gc
import os
import signal
import sys
from importlib import import_module
from typing import NoReturn

import click

import symgraph

from .commands import symgraph_command
from .status import BAD_INPUT, UNDECIDED


def _import_dd_without_networkx() -> None:
    """dd imports networkx if it can, which takes longer than most checks."""
    if "networkx" not in sys.modules:
        sys.modules["networkx"] = None  # type: ignore[assignment]
        try:
            import_module("dd")
        finally:
            del sys.modules["networkx"]


def _run() -> int:
    try:
        status: int = symgraph_command.main(prog_name="symgraph", standalone_mode=False)
    except symgraph.InputError as error:
        click.echo(str(error), err=True)
    except symgraph.SymgraphError as error:
        click.echo(f"error: {error}", err=True)
    except click.ClickException as error:
        error.show()
    except click.Abort:
        click.echo("interrupted", err=True)
        return UNDECIDED
    except MemoryError:
        click.echo("error: the machine ran out of memory", err=True)
        return UNDECIDED
    except SystemExit as leaving:
        # click answers a closed pipe with status 1, which would read as a verdict.
        return UNDECIDED if leaving.code else 0
    else:
        return status
    return BAD_INPUT


def main() -> NoReturn:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    sys.set_int_max_str_digits(0)  # counts of states can be long
    gc.set_threshold(100_000)  # reading a model makes many objects and no cycles
    for stream in sys.stdout, sys.stderr:
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        _import_dd_without_networkx()
        status = _run()
        sys.stdout.flush()
    except KeyboardInterrupt:
        status = UNDECIDED
    except Exception as error:
        status = UNDECIDED
        is_system = isinstance(error, OSError)
        with contextlib.suppress(OSError):
            message = error if is_system else f"internal error, please report it: {error!r}"
            click.echo(f"error: {message}", err=True)
    os._exit(status)  # freeing a large model object by object would take a while
