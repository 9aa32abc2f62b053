"""Timing a whole process, with all that it starts."""

from __future__ import annotations

import contextlib
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

SYMGRAPH = (sys.executable, "-m", "symgraph_cli")


class Timing(NamedTuple):
    """The outcome and cost of one command.

    `status` is None past the limit. `memory` is the peak of its largest process, in bytes.
    """

    status: int | None
    output: str
    seconds: float
    memory: int


def timed(
    command: Sequence[str],
    limit: float | None = None,
    kills: list[Callable[[], None]] | None = None,
) -> Timing:
    """Runs the command for at most `limit` seconds, and then ends all that it has started.

    While the command runs, the list `kills` has a function that ends it early.
    """
    kills = [] if kills is None else kills
    with tempfile.TemporaryFile() as output:
        began = time.perf_counter()
        quiet = subprocess.DEVNULL
        process = subprocess.Popen(
            command, stdin=quiet, stdout=output, stderr=quiet, start_new_session=True
        )

        def kill() -> None:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)

        timer = threading.Timer(limit or threading.TIMEOUT_MAX, kill)
        timer.start()
        kills.append(kill)
        try:
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - began
        finally:
            kills.remove(kill)
            timer.cancel()
            kill()
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        text = output.read().decode(errors="replace")
    is_late = limit is not None and seconds >= limit
    memory = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Timing(None if is_late else process.returncode, text, seconds, memory)
