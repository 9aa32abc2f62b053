"""Running a task under limits, and keeping what it found before one was hit."""

from __future__ import annotations

import time
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

from symgraph.checking.monitor import Event, Finding, Notice, Pulse
from symgraph.checking.options import Limits, Progress
from symgraph.checking.results import Stats
from symgraph.checking.worker import Done, Task, Worker, perform, wait_for

_POLL_SECONDS = 0.03


class Outcome:
    """All that a task has sent. `stopped` tells why it did not finish, if it did not."""

    def __init__(self, limits: Limits) -> None:
        self.findings: dict[Hashable, Any] = {}
        self.warnings: dict[str, str] = {}
        self.order: list[int] = []
        self.stopped: str | None = None
        self.peak_memory = 0
        self._limits = limits
        self._pulse = Pulse("starting", 0, Stats(""), [])
        self._began = time.monotonic()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    @property
    def stats(self) -> Stats:
        return replace(self._pulse.stats, seconds=self.seconds, peak_memory=self.peak_memory)

    def receive(self, event: Event) -> None:
        if isinstance(event, Finding):
            self.findings[event.key] = event.value
        elif isinstance(event, Notice):
            self.warnings.setdefault(event.topic, event.text)
        else:
            self._pulse = event
            if len(event.order) >= len(self.order):
                self.order = event.order
            self.show_progress()

    def show_progress(self) -> None:
        if self._limits.progress:
            phase, nodes, stats, _ = self._pulse
            steps = stats.pre_steps + stats.post_steps
            self._limits.progress(Progress(phase, self.seconds, steps, nodes))


def supervise(task: Task, limits: Limits) -> Outcome:
    outcome = Outcome(limits)
    if limits.timeout is None and limits.memory is None and not limits.interruptible:
        perform(task, outcome.receive)
        return outcome
    worker = Worker(task)
    try:
        outcome.stopped = _follow(worker, outcome, limits)
    except KeyboardInterrupt:
        if not limits.interruptible:
            raise
        outcome.stopped = "interrupted"
    finally:
        worker.stop()
    return outcome


def _follow(worker: Worker, outcome: Outcome, limits: Limits) -> str | None:
    while True:
        wait_for([worker], _POLL_SECONDS)
        outcome.peak_memory = max(outcome.peak_memory, worker.memory())
        for event in worker.events():
            if not isinstance(event, Done):
                outcome.receive(event)
            elif event.error:
                raise event.error
            else:
                return event.failure
        if limits.timeout is not None and outcome.seconds >= limits.timeout:
            return "the time limit was reached"
        if limits.memory is not None and outcome.peak_memory > limits.memory:
            return "the memory limit was reached"
        outcome.show_progress()
