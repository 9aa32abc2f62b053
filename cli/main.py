"""The entry points of the three commands, which turn every ending into an exit status."""

from __future__ import annotations

import contextlib
import os
import signal
from importlib import import_module
from typing import NoReturn

from .status import UNDECIDED


def main() -> NoReturn:
    _exit_after("commands", UNDECIDED)


def nusmv() -> NoReturn:
    _exit_after("nusmv.command", 1)


def sby() -> NoReturn:
    _exit_after("sby", UNDECIDED)


def _exit_after(module: str, status_if_interrupted: int) -> NoReturn:
    """Calls the module's `run`, and exits with the status that it returns."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if hasattr(signal, "SIGBREAK"):
        signal.signal(signal.SIGBREAK, signal.default_int_handler)
    status = status_if_interrupted
    with contextlib.suppress(KeyboardInterrupt):
        # Imported here, so that Ctrl-C during start-up shows no traceback.
        status = import_module(f".{module}", __package__).run()
    os._exit(status)  # freeing a large model object by object would take a while
