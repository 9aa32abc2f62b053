"""Passes what a caller's function prints in a worker on to the caller's own streams.

A worker's standard error is kept to tell why it died, and a notebook shows only what its own
process prints.
"""

from __future__ import annotations

import contextlib
import io
from collections.abc import Iterator

from symgraph.runtime.monitor import Monitor, Printed


class _Stream(io.TextIOBase):
    """A text stream whose writes become events."""

    def __init__(self, monitor: Monitor, is_error: bool) -> None:
        self._monitor, self._is_error = monitor, is_error

    def write(self, text: str) -> int:
        self._monitor.send(Printed(text, self._is_error))
        return len(text)


@contextlib.contextmanager
def prints_sent_by(monitor: Monitor) -> Iterator[None]:
    """Has the monitor send whatever the block writes to standard output or standard error."""
    with (
        contextlib.redirect_stdout(_Stream(monitor, False)),
        contextlib.redirect_stderr(_Stream(monitor, True)),
    ):
        yield
