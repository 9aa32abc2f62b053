"""Gives a task its line to the race, on which it sends findings, warnings and progress.

A *task* is one search in a race between several. A *finding* is a piece of the answer, named by a
*key*. A *pulse* is a periodic report of the task's phase and costs. A symbolic *step* is one Pre or
Post, which computes the predecessors or the successors of a set.

The *budget* is the work, counted in BDD nodes, that the task may do without a finding. When the
budget is used up, an exception ends the task's *turn*, and another task can run.

A task may use several BDD managers, one after another. The monitor *watches* one at a time. When
the task turns to the next manager, the costs of the last one are *booked*: added to a total that
outlives the manager.
"""

from __future__ import annotations

import math
import operator
import time
from collections.abc import Callable, Container, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple, Protocol

from symgraph.errors import require_if_given
from symgraph.graph.views import Steps
from symgraph.graph.watching import Watcher, Work
from symgraph.runtime.findings import Key, T
from symgraph.runtime.profile import Observer, Sample, keep_current
from symgraph.runtime.recorder import PartSizes, Recorder
from symgraph.runtime.stats import Stats
from symgraph.runtime.system import MemoryMeter

# These are rough choices that no benchmark has tuned.
# The least time between timed pulses. Less shows progress sooner, and sends more messages.
_PULSE_SECONDS = 0.2
# Counting nodes scans the kernel's tables. So after a pulse, this many times its duration passes
# before the next: more keeps the overhead lower, and the figures staler.
_PAUSE_PER_PULSE_SECOND = 50
# Pulses within a step get rarer: each waits for this share of the task's time so far.
_PAUSE_WITHIN_A_STEP = 1 / 4
# The nodes charged for any call, so that a search with many tiny results also ends its turn.
_WORK_OF_A_CALL = 50
# What a step adds to a budget that can be extended. A search with cheaper steps keeps its turn.
_CREDIT_FOR_A_STEP = 100_000
# Optional work, such as shortening a lasso, may take so many nodes, or this share of the steps.
_OPTIONAL_WORK, _OPTIONAL_SHARE = 300_000, 0.03
# What a step of optional work costs beside its BDDs, so that the explicit back end stops too.
_WORK_OF_A_STEP = 150


class Finding(NamedTuple):
    """A piece of the answer. Unless it is `final`, a later one with the same key replaces it."""

    key: Key[Any]
    value: Any
    final: bool


class Notice(NamedTuple):
    """A warning. Only the first on a topic is kept."""

    topic: str
    text: str


class Printed(NamedTuple):
    """What a caller's function has written to standard output, or to standard error."""

    text: str
    is_error: bool


class Pulse(NamedTuple):
    """A task's periodic report of its phase, its costs and its variable order.

    `focus` has the keys that the task now works toward, and is empty if those have not changed.
    `samples` has the profile's samples since the last pulse. `bounds` gives, for each key reported
    since then, the depth up to which a search has found nothing. `memory` is the task's peak in
    bytes.
    """

    phase: str
    live_nodes: int
    stats: Stats
    order: list[int]
    focus: Sequence[Key[Any]] = ()
    samples: Sequence[Sample] = ()
    bounds: Mapping[Key[Any], int] = {}
    memory: int = 0


class MeteredManager(Protocol):
    """A BDD manager as a monitor sees it: it tells its size, and what each result cost.

    The manager calls `on_work` with the cost of each result. `call(function)` runs the function on
    a stack that is large enough for the manager's recursive operations.
    """

    on_work: Callable[[float], None] | None
    call: Callable[..., Any]

    @property
    def statistics(self) -> Callable[[], tuple[int, int, int, float]]:
        """Gives a function that returns the live and peak nodes, reorderings and their seconds."""


class OutOfBudgetError(Exception):
    """The task has done as much work as it was allowed, counted in BDD nodes."""


Event = Finding | Notice | Printed | Pulse


class Monitor(Watcher):
    """Counts a task's steps and work, and passes its events to `send`.

    It raises `OutOfBudgetError` after `budget` work without a finding. Each step adds to the
    budget, up to `extension` in all. If the task is `observed`, pulses also bring samples. What the
    task stores in `kept` is there again in its next turn. `won` has the keys that need no more
    work. `on_step`, if it is set, is called before each step.
    """

    def __init__(
        self, send: Callable[[Event], None], budget: float = math.inf, observed: bool = False
    ) -> None:
        self.work = Work()
        self.kept: dict[Hashable, Any] = {}
        self.won: Container[Key[Any]] = ()
        self.extension = 0.0
        self.on_step: Callable[[], None] | None = None
        self._bounds: dict[Key[Any], int] = {}
        self._budget = self._budget_left = budget
        self._allowances = self._end_of_allowance = 0
        self._focus: Sequence[Key[Any]] = ()
        self.send = send
        self._steps = Steps()
        self._phase = "starting"
        self._manager: MeteredManager | None = None
        # Gives the current variable order. Here and below, `list` is a function that returns [].
        self._order: Callable[[], list[int]] = list
        # `_booked` has the costs of the earlier managers. `_latest` has those plus the costs of the
        # manager in use, as they were at the last pulse.
        self._booked = self._latest = Stats("")
        self._memory = MemoryMeter()
        self._next_pulse = self._next_pulse_within_step = 0.0
        self._began = time.monotonic()
        self._recorder = Recorder() if observed else None

    @staticmethod
    def outside_race(
        observer: Observer | None = None, on_warning: Callable[[str], None] | None = None
    ) -> Monitor:
        """Returns a monitor for work outside a race, which calls the two callbacks directly."""

        def receive(event: Event) -> None:
            if on_warning and isinstance(event, Notice):
                on_warning(event.text)

        require_if_given(observer, Callable, "observer", "a function")
        monitor = Monitor(receive)
        # Without an observer nobody reads the pulses, so a timed pulse is never due.
        monitor._next_pulse = 0 if observer else math.inf
        if observer:
            monitor._recorder = Recorder(observer)
            keep_current(observer, monitor.pulse_if_changed)
        return monitor

    def pulse_if_changed(self) -> None:
        """Sends a pulse if any cost has changed since the last one."""

        def compare_and_pulse() -> None:
            _, costs = self._costs(self._booked, self._manager)
            if costs != self._latest:
                self.pulse()

        if self._manager:
            self._manager.call(compare_and_pulse)
        else:
            compare_and_pulse()

    @property
    def steps(self) -> int:
        """Counts the symbolic steps so far."""
        return self._steps.total

    @property
    def steps_by_kind(self) -> Steps:
        """Counts the Pre and the Post steps so far."""
        return replace(self._steps)

    @property
    def spent(self) -> float:
        """Tells how much of the budget is used up. The budget must be finite."""
        return self._budget - self._budget_left

    def costs(self) -> tuple[int, Stats]:
        """Returns the live nodes and the costs so far. It may be called from any thread."""
        call = self._manager.call if self._manager else operator.call
        live_nodes, stats = call(self._costs, self._booked, self._manager)
        seconds, memory = time.monotonic() - self._began, self._memory.peak()
        return live_nodes, replace(stats, seconds=seconds, peak_memory=memory)

    def order(self) -> list[int]:
        """Returns the bits of the manager in use, from the top down."""
        return self._order()

    def sifted_order(self) -> list[int]:
        """Returns the order of the manager in use if sifting has made it, and else no bits."""
        _, costs = self._costs(self._booked, self._manager)
        return self._order() if costs.reorderings > self._booked.reorderings else []

    def publish(self, key: Key[T], value: T, final: bool = True) -> None:
        """Sends a finding, which renews the budget. Unless it is `final`, it may be replaced."""
        self._budget_left = self._budget
        self.send(Finding(key, value, final))

    def set_budget(self, work: float) -> None:
        """Sets a new budget, for the work on the managers that are watched from now on."""
        self._budget = self._budget_left = work

    def spend(self, work: float) -> None:
        """Charges work to the budget, and raises `OutOfBudgetError` if that is used up."""
        self._budget_left -= work + _WORK_OF_A_CALL
        if self._budget_left < 0:
            raise OutOfBudgetError

    @contextmanager
    def allowance(self) -> Iterator[Callable[[], bool]]:
        """Meters a block of optional work, which is not charged to the budget.

        The k-th such block of a task gets a k-th of a fixed amount of work. It may go on beyond
        that for a share of the steps since the last.
        """
        self._allowances += 1
        work_left, first_step = _OPTIONAL_WORK / self._allowances, self.steps
        most_steps = _OPTIONAL_SHARE * (first_step - self._end_of_allowance)

        def charge(work: float) -> None:
            nonlocal work_left
            work_left -= work + _WORK_OF_A_CALL

        def is_used_up() -> bool:
            steps = self.steps - first_step
            return steps > most_steps and steps * _WORK_OF_A_STEP > work_left

        manager = self._manager
        on_work = manager.on_work if manager else None
        try:
            if manager:
                manager.on_work = charge
            yield is_used_up
        finally:
            self._end_of_allowance = self.steps
            if manager:
                manager.on_work = on_work

    def spend_and_pulse(self, work: float) -> None:
        """Charges work that has no symbolic steps, and sends a pulse if one is due."""
        self.spend(work)
        if time.monotonic() >= self._next_pulse:
            self.pulse()

    def report_bound(self, key: Key[Any], bound: int) -> None:
        """Records that a search for `key` found nothing up to depth `bound`, for the next pulse."""
        self._bounds[key] = bound

    def warn(self, topic: str, text: str) -> None:
        """Sends a warning. Only the first on each `topic` reaches the user."""
        self.send(Notice(topic, text))

    def enter_phase(self, phase: str, focus: Sequence[Key[Any]] = ()) -> None:
        """Begins a phase. `focus` has the keys that the task now works toward, if they change."""
        self._phase, self._focus = phase, focus
        self._keep_peak(self.pulse())

    def _keep_peak(self, stats: Stats) -> None:
        """Remembers the peak number of nodes that has been seen so far.

        Of the BDD packages, only CUDD tracks that peak itself. This method is called at fixed
        points of the work and never for timed pulses, so that the figure is the same in every run.
        """
        self._booked = replace(self._booked, peak_nodes=stats.peak_nodes)

    def step(self, direction: str, operand: Any) -> None:
        """Counts a `pre` or `post` step on the set `operand`, and sends a pulse if one is due."""
        if direction == "pre":
            self._steps.pre += 1
        else:
            self._steps.post += 1
        if self.on_step:
            self.on_step()
        if self.extension > 0:
            self.extension -= _CREDIT_FOR_A_STEP
            self._budget_left += _CREDIT_FOR_A_STEP
        if self._recorder:
            self._recorder.sample_step(self._phase, self._steps, direction, operand)
        if time.monotonic() >= self._next_pulse:
            self.pulse()

    def reached(self, vertices: Any) -> None:
        """Notes the set that a search has reached, for the sample of its next step."""
        if self._recorder:
            self._recorder.reached = vertices

    def profile_relation(self, part_sizes: PartSizes) -> None:
        """Has a profile measure the parts of the relation in use, now and after each reordering."""
        stats = self.pulse()
        self._keep_peak(stats)
        if self._recorder:
            self._recorder.follow_relation(part_sizes)
            self._recorder.sample_parts(self._phase, self._steps.total, stats.reorderings)
            # Sends those samples now, as a limit may stop the task in its first step.
            self.pulse()

    def watch_manager(
        self, manager: MeteredManager | None, order: Callable[[], list[int]] = list
    ) -> None:
        """Books the costs of the manager in use, and starts to watch `manager` instead.

        `manager` may be None, to watch none. `order` is a function that gives the new manager's
        current variable order.
        """
        if self._recorder:
            # Measure the relation once more, as some of its parts may have been built only when
            # the search needed them.
            _, costs = self._costs(self._booked, self._manager)
            self._recorder.sample_parts(self._phase, self._steps.total, costs.reorderings)
        self._booked = self.pulse()
        if self._recorder:
            # The old manager's relation is gone, so the profile has no parts to measure.
            self._recorder.follow_relation(list)
        self._manager, self._order = manager, order
        if manager and self._budget < math.inf:
            manager.on_work = self.spend

    def pulse_within_step(self, manager: MeteredManager) -> None:
        """Sends a pulse from the middle of a step, if one is due.

        A limit may strike before the first step ends, or even before the relation is built.
        """
        if time.monotonic() >= self._next_pulse_within_step:
            self.pulse(manager)

    def _costs(self, earlier: Stats, manager: MeteredManager | None) -> tuple[int, Stats]:
        """Returns the manager's live nodes, and its costs added to the `earlier` ones."""
        live, peak, reorderings, seconds = manager.statistics() if manager else (0, 0, 0, 0)
        return live, replace(
            earlier,
            pre_steps=self._steps.pre,
            post_steps=self._steps.post,
            edges_touched=self.work.edges,
            peak_nodes=max(earlier.peak_nodes, peak),
            reorderings=earlier.reorderings + reorderings,
            reordering_seconds=earlier.reordering_seconds + seconds,
        )

    def pulse(self, busy_manager: MeteredManager | None = None) -> Stats:
        """Sends the phase and the costs so far, and returns the costs.

        A `busy_manager` is one that is in the middle of a step. It need not be the watched one.
        """
        began = time.monotonic()
        manager = busy_manager or self._manager
        is_watched, in_a_step = manager is self._manager, busy_manager is not None
        # The watched manager's costs add to the booked ones. Another manager's costs come on top of
        # the watched manager's too, which `_latest` includes.
        live_nodes, stats = self._costs(self._booked if is_watched else self._latest, manager)
        order = self._order() if manager else []
        memory = self._memory.peak()
        samples: Sequence[Sample] = ()
        # A profile has only the managers that are watched.
        if is_watched:
            if self._recorder:
                if stats.reorderings != self._latest.reorderings:
                    self._recorder.sample_parts(self._phase, self._steps.total, stats.reorderings)
                samples = self._recorder.sample_status(self._phase, live_nodes, stats, memory)
            self._latest = stats
        pulse = Pulse(self._phase, live_nodes, stats, order, self._focus, samples, self._bounds)
        self.send(pulse._replace(memory=memory))
        # A focus may list thousands of keys, so only a change is sent.
        self._bounds, self._focus = {}, ()
        self._schedule_pulses(began, in_a_step)
        return stats

    def _schedule_pulses(self, pulse_began: float, in_a_step: bool) -> None:
        """Sets when the next pulses are due, so that they stay a small share of the time."""
        now = time.monotonic()
        pause = _PAUSE_PER_PULSE_SECOND * (now - pulse_began)
        self._next_pulse_within_step = now + max(_PAUSE_WITHIN_A_STEP * (now - self._began), pause)
        if not in_a_step:
            self._next_pulse = max(self._next_pulse, now + max(_PULSE_SECONDS, pause))
