"""Holds the limits of a run, and the callbacks that are told how it goes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from numbers import Real

from symgraph.errors import UsageError, require_if_given
from symgraph.runtime.profile import Observer
from symgraph.runtime.stats import Progress

# A timeout must be positive, so this one stands for time that is used up.
_NO_TIME = 1e-3


def time_left(timeout: float | None, spent: float) -> float | None:
    """Returns the timeout for the rest of a run, which ends at once if its time is used up."""
    return None if timeout is None else max(timeout - spent, _NO_TIME)


@dataclass(frozen=True)
class Limits:
    """What the parent process enforces, and whom it informs. The fields are those of `Options`."""

    timeout: float | None = None
    memory: int | None = None
    interruptible: bool = False
    jobs: int | None = None
    progress: Callable[[Progress], None] | None = None
    observer: Observer | None = None

    def __post_init__(self) -> None:
        for name in "timeout", "memory", "jobs":
            value = getattr(self, name)
            if value is not None and not (isinstance(value, Real) and float(value) > 0):
                raise UsageError(f"{name} must be a positive number, not {value!r}")
        for name in "progress", "observer":
            require_if_given(getattr(self, name), Callable, name, "a function")

    def after(self, seconds: float) -> Limits:
        """Returns the limits for the rest of a run that has taken `seconds` so far."""
        return replace(self, timeout=time_left(self.timeout, seconds))

    @property
    def need_a_worker(self) -> bool:
        """Tells whether the work may have to be killed, and so must run in a child process."""
        return self.timeout is not None or self.memory is not None or self.interruptible
