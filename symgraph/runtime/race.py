"""Runs a portfolio as a race under limits: the first member to reach a finding wins it.

A *portfolio* is a list of *members*, which are searches for the same answer. A *finding* is one
piece of the answer, such as the verdict on one property, and is *open* until a member wins it.
Members run in *turns*, and at most `jobs` run at once, each in a *place*. An *attempt* is one run
of a member's task from its start. A *worker* is a child process that runs an attempt, and that can
be killed when a limit is reached. With several jobs the first member, the *leader*, may run alone
for a short *head start*, so that a small model needs no further process.

This module has the loop, which starts workers and gathers what they send. `turns.py` decides which
member runs when, and `memory_limit.py` which worker is stopped when memory is short.
"""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial

from symgraph.runtime.channel import wait_for
from symgraph.runtime.job import Done, Job, perform
from symgraph.runtime.limits import Limits
from symgraph.runtime.member import Member
from symgraph.runtime.memory_limit import enforce_memory_limit
from symgraph.runtime.monitor import Event
from symgraph.runtime.outcome import Attempt, Outcome
from symgraph.runtime.stand_ins import StandIns
from symgraph.runtime.system import resident_memory
from symgraph.runtime.turns import Turns
from symgraph.runtime.worker import Worker

# Both of these are rough choices that no benchmark has tuned.
# How long the loop waits for news. Less enforces the limits sooner, and costs the parent more time.
_POLL_SECONDS = 0.03
# A review looks for workers whose findings others have won, or whose turn is over. It scans the
# keys of all findings, so a review after each finding would take quadratic time. The next review
# therefore waits this many times as long as the last took. A worker may go on in vain meanwhile.
_PAUSE_PER_REVIEW_SECOND = 20
_NO_PSUTIL = (
    "psutil is not installed, so the memory limit is checked only between steps; "
    "install psutil to have it checked at all times"
)


def race(
    members: Sequence[Member],
    limits: Limits,
    foreign: Iterable[object] = (),
    relay: Callable[[], Sequence[Member]] | None = None,
    head_start: bool = True,
) -> Outcome:
    """Runs the members until every finding is won, none can go on, or a limit is reached.

    Args:
        members: The portfolio. The first is the leader, which is the likeliest to win.
        limits: The time, the memory and the number of jobs.
        foreign: The caller's own objects, which are never copied to or from a worker.
        relay: Makes a second list of members, such as the same searches on another BDD package.
            After the head start, their tasks replace those of `members`, position by position.
            It is used only with several jobs.
        head_start: Whether the leader is likely to finish at once, and so runs alone at first.
    """
    outcome = Outcome(limits, (key for member in members for key in member.keys))
    turns = Turns(members, limits, outcome, relay, head_start)
    try:
        if not limits.need_a_worker and (turns.counts_work or turns.has_head_start):
            _run_in_this_process(turns)
        if limits.memory is not None and resident_memory(os.getpid()) is None:
            outcome.warnings["psutil"] = _NO_PSUTIL
        # If this process has done all the work, this returns at once and starts no worker.
        outcome.stopped = _run_in_workers(turns, foreign)
    except KeyboardInterrupt:
        if not limits.interruptible:
            raise
        outcome.stopped = "interrupted"
    finally:
        for worker in turns.workers:
            turns.stop(worker)
    if outcome.stopped:
        outcome.report_stop()
    return outcome


def _run_in_this_process(turns: Turns) -> None:
    """Runs what needs no process: all the turns of a single job, or else the head start."""

    def receive(attempt: Attempt, event: Event) -> None:
        turns.outcome.receive(attempt, event)
        turns.outcome.show_progress([attempt])

    while member := turns.next_member():
        attempt, job = turns.begin_attempt(member)
        done = perform(job, partial(receive, attempt))
        # A task yields when it has used up the work that its turn allows, and needs another turn.
        if done.yielded:
            turns.requeue_yielded(member, attempt, done.kept)
        if turns.has_head_start:
            return


def _run_in_workers(turns: Turns, foreign: Iterable[object]) -> str | None:
    """Runs the remaining turns in workers.

    Returns None if the race finished, or else the reason why findings were left open.
    """
    outcome, timeout = turns.outcome, turns.limits.timeout
    arrival = threading.Event()
    # Messages carry numbers in place of the caller's objects. Numbering those takes time, so
    # `cache` puts it off until the first worker starts, and then reuses the result.
    stand_ins = cache(partial(StandIns, foreign))

    def start_worker(job: Job) -> Worker:
        return Worker(job, stand_ins(), arrival)

    next_review = 0.0
    while True:
        turns.fill_places(start_worker)
        # No member could be started: each has either finished its work or given up.
        if not turns.running:
            return turns.failure if any(map(turns.has_work, turns.members)) else None
        wait_for([worker.inbox for worker in turns.running], arrival, _POLL_SECONDS)
        enforce_memory_limit(turns, partial(_receive_events, turns))
        # A worker may have sent a finding just before it was paused.
        for worker in turns.workers:
            _receive_events(turns, worker)
        if time.monotonic() >= next_review:
            began = time.thread_time()
            turns.review_workers()
            next_review = time.monotonic() + _PAUSE_PER_REVIEW_SECOND * (time.thread_time() - began)
        if timeout is not None and outcome.seconds >= timeout and turns.running:
            return "the time limit was reached"
        outcome.show_progress([attempt for _, attempt in turns.running.values()])


def _receive_events(turns: Turns, worker: Worker) -> None:
    """Adds what a worker has sent to the outcome, and frees its place if it has ended."""
    outcome = turns.outcome
    member, attempt = turns.workers[worker]
    for event in worker.events():
        if not isinstance(event, Done):
            outcome.receive(attempt, event)
            outcome.peak_memory = max(outcome.peak_memory, attempt.pulse.memory)
            continue
        turns.stop(worker)
        if event.error:
            raise event.error
        if event.yielded:
            turns.requeue_yielded(member, attempt, event.kept)
        elif event.failure:
            turns.failure = event.failure
            if turns.others_have_work(member):
                outcome.warnings[member.name] = (
                    f"the strategy {member.name} gave up: {event.failure}; the others went on"
                )
