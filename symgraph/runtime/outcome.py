"""Gathers the findings, warnings and costs that the tasks of one race send.

A *finding* is a piece of the answer, named by a *key*. An *attempt* is one run of one search
strategy. The first attempt to send a final finding for a key *wins* that key; until then,
provisional findings replace one another. A *pulse* is an attempt's periodic report of its phase and
costs. The *observer* is the user's function that is given the samples of a profile, and a *status*
is a sample with the costs so far. A race's *relay* replaces the tasks after the head start, to
move the work to another BDD package.
"""

from __future__ import annotations

import math
import sys
import time
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any

from symgraph.runtime.findings import Findings, Key
from symgraph.runtime.limits import Limits
from symgraph.runtime.monitor import Event, Finding, Notice, Printed, Pulse
from symgraph.runtime.profile import STOPPED, Sample, continuation_of
from symgraph.runtime.scoreboard import Scoreboard
from symgraph.runtime.stats import Progress, Stats, add_costs


@dataclass(eq=False)
class Attempt:
    """One run of a search strategy, toward the findings with `keys`.

    `pulse` is the attempt's latest pulse, and `order` the longest variable order that it has sent.
    `provisional` is the key of its last finding if that finding was not final, and None otherwise.
    The attempt `is_relayed` if its task came from the race's relay. `last_status` is the latest
    status that the observer was given.

    It has run for `seconds`, without its pauses, and for `useful_seconds` while its work was still
    wanted. The other times are those of the monotonic clock.
    """

    strategy: str
    keys: Sequence[Key[Any]]
    pulse: Pulse = field(default_factory=lambda: Pulse("starting", 0, Stats(""), []))
    order: list[int] = field(default_factory=list)
    provisional: Key[Any] | None = None
    is_relayed: bool = False
    last_status: Sample | None = None
    seconds: float = 0
    useful_seconds: float = 0
    last_win: float = -math.inf
    turn_began: float = field(default_factory=time.monotonic)
    charged_until: float = field(default_factory=time.monotonic)


class Outcome:
    """What a race has found so far, and what that has cost.

    `winners` maps each key that is won to the attempt that won it, and the `scoreboard` shows the
    workers which of the `keys` those are. `bounds` maps a key to the depth up to which a bounded
    search has found nothing. `warnings` maps a topic to the first warning on it. `stopped` tells
    why the race did not finish, and is None if it did.
    """

    def __init__(self, limits: Limits, keys: Iterable[Key[Any]] = ()) -> None:
        self.findings = Findings()
        self.winners: dict[Key[Any], Attempt] = {}
        self.scoreboard = Scoreboard(keys)
        self.bounds: dict[Key[Any], int] = {}
        self.warnings: dict[str, str] = {}
        self.attempts: list[Attempt] = []
        self.stopped: str | None = None
        self.peak_memory = 0
        self._limits = limits
        self._began = time.monotonic()
        # A profile may hold earlier runs. This race's attempts and seconds count on from those.
        self._earlier_attempts, self._earlier_seconds = continuation_of(limits.observer)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    @property
    def order(self) -> list[int]:
        """Gives the longest variable order of the winners, or of all attempts if none has won."""
        attempts = self.winners.values() or self.attempts
        return max((attempt.order for attempt in attempts), key=len, default=[])

    @property
    def is_relayed(self) -> bool:
        """Tells whether a winner (any attempt, if none has won) ran a task of the race's relay."""
        return any(attempt.is_relayed for attempt in self.winners.values() or self.attempts)

    def stats(self, backend: str) -> Stats:
        """Returns the costs of all attempts together, with the search strategy that won most."""
        costs = [attempt.pulse.stats for attempt in self.attempts]
        wins = Counter(attempt.strategy for attempt in self.winners.values())
        return replace(
            reduce(add_costs, costs, Stats(backend)),
            seconds=self.seconds,
            peak_memory=self.peak_memory,
            strategy=max(wins, key=wins.__getitem__, default=None),
        )

    def receive(self, attempt: Attempt, event: Event) -> None:
        """Records a finding, a warning or a pulse that an attempt has sent."""
        if isinstance(event, Finding):
            self._receive_finding(attempt, event)
        elif isinstance(event, Notice):
            self.warnings.setdefault(event.topic, event.text)
        elif isinstance(event, Printed):
            print(event.text, end="", file=sys.stderr if event.is_error else sys.stdout)
        else:
            self._receive_pulse(attempt, event)

    def _receive_finding(self, attempt: Attempt, finding: Finding) -> None:
        """Stores the finding unless its key is won already. A final one wins the key."""
        attempt.provisional = None if finding.final else finding.key
        if finding.key in self.winners:
            return
        self.findings[finding.key] = finding.value
        if finding.final:
            self.winners[finding.key] = attempt
            self.scoreboard.add(finding.key)
            attempt.last_win = time.monotonic()
            self._tell_observer(
                attempt, [Sample(time.monotonic(), attempt.pulse.phase, "answer", 0)]
            )

    def _receive_pulse(self, attempt: Attempt, pulse: Pulse) -> None:
        """Updates the attempt's costs, focus and order, and the bounds that are known."""
        # The focus, the keys that the task works toward, is sent only when it changes.
        attempt.pulse = pulse._replace(focus=pulse.focus or attempt.pulse.focus)
        for key, bound in pulse.bounds.items():
            self.bounds[key] = max(bound, self.bounds.get(key, bound))
        if len(pulse.order) >= len(attempt.order):
            attempt.order = pulse.order
        self._tell_observer(attempt, pulse.samples)

    def _tell_observer(self, attempt: Attempt, samples: Sequence[Sample]) -> None:
        """Gives samples to the observer, with their attempt and their time since the start."""
        if not (samples and self._limits.observer):
            return
        number = self._earlier_attempts + self.attempts.index(attempt) + 1
        for sample in samples:
            if sample.kind == "status":
                attempt.last_status = sample
            seconds = self._earlier_seconds + sample.seconds - self._began
            self._limits.observer(
                sample._replace(seconds=seconds, strategy=attempt.strategy, attempt=number)
            )

    def report_end_of(self, attempt: Attempt) -> None:
        """Tells the observer how long the last phase of a stopped worker has taken.

        A phase is timed from one status to the next, so the last status is repeated with the
        present time.
        """
        if attempt.last_status:
            self._tell_observer(attempt, [attempt.last_status._replace(seconds=time.monotonic())])

    def report_stop(self) -> None:
        """Ends each attempt's samples with a status whose phase is `STOPPED`.

        The status repeats the attempt's last one. If the attempt never counted a node, its node
        counts become None, to say that they are unknown and not 0.
        """
        for attempt in self.attempts:
            if last := attempt.last_status:
                stop = last._replace(phase=STOPPED)
                if not last.peak_nodes:
                    stop = stop._replace(live_nodes=None, peak_nodes=None)
                self._tell_observer(attempt, [stop])

    def show_progress(self, running: Sequence[Attempt]) -> None:
        """Calls the caller's `progress` function, if there is one, with the `running` attempts."""
        if self._limits.progress and running:
            stats, phase = self.stats(""), running[0].pulse.phase
            if len(self.attempts) > 1:
                phase = f"[{', '.join(attempt.strategy for attempt in running)}] {phase}"
            nodes = sum(attempt.pulse.live_nodes for attempt in running)
            self._limits.progress(
                Progress(phase, self.seconds, stats.pre_steps + stats.post_steps, nodes)
            )
