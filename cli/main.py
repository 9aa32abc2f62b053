"""The entry point, which turns every ending into an exit status."""

from __future__ import annotations

import contextlib
import os
import signal
from typing import NoReturn

from .status import UNDECIDED


def main() -> NoReturn:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if hasattr(signal, "SIGBREAK"):
        signal.signal(signal.SIGBREAK, signal.default_int_handler)
    status = UNDECIDED
    with contextlib.suppress(KeyboardInterrupt):
        # Imported here, so that Ctrl-C during start-up shows no traceback.
        from .commands import run

        status = run()
    os._exit(status)  # freeing a large model object by object would take a while
