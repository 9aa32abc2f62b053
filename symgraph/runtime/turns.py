"""Moves the members of a race in and out of the places that `jobs` allows.

A *member* is one search in the race. Its *keys* name the findings (pieces of the answer) that it
can reach, and a key is *open* until some member has won it with a final finding. A *place* is room
for one running member. An *attempt* is one run of a member's task from its start, usually in a
child process, the *worker*.

With several jobs, `shares.py` says which members deserve the places. A worker that gives way is
paused. Where that is not possible, the member starts again in its next turn, with the variable
order that it had reached. The first member, the *leader*, may run alone for a short *head start*.

With one job the members take turns in their order, and a turn is measured in work and not in
seconds, so that the run repeats exactly. The task then gets a *budget* of BDD nodes, and *yields*
(ends by itself) when the budget is used up. The head start is measured in the same way.

A *relay* makes replacements for the members' tasks, such as the same searches on another BDD
package. The replacements take over after the head start.
"""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Hashable, Sequence
from typing import Any

from symgraph.runtime.findings import Key
from symgraph.runtime.job import Job
from symgraph.runtime.limits import Limits
from symgraph.runtime.member import Member
from symgraph.runtime.outcome import Attempt, Outcome
from symgraph.runtime.shares import time_per_share, unbroken_turn
from symgraph.runtime.system import usable_cores
from symgraph.runtime.worker import Worker, can_pause

# The head start ends after this much work, so that a small model gets the same trace in every run,
# or else after this much time. More spares more models the start of processes, and delays the rest.
_HEAD_START_NODES, _HEAD_START_SECONDS = 300_000, 0.25
# The least time between two pauses of a worker. Less follows the shares more closely, and costs
# more misses of the processor's cache.
_SLICE_SECONDS = 0.08
# Converts seconds to counted work. If it is too high, turns with one job are longer than meant.
_NODES_A_SECOND = 2_500_000
# With one job, a member that is judged by its pace is sure of this part of its turn, and quick
# steps earn it this part more. More lets a BDD search finish without a restart, and makes SAT wait
# longer.
_SURE_PART, _EARNED_PART = 0.5, 1.5
# More jobs try more search strategies at once, and each has tables of its own in memory.
_MOST_DEFAULT_JOBS = 4


class Turns:
    """The members of a race that wait, run or are paused, and the moves between those states.

    `jobs` is the number of places, which shrinks if memory is short. `failure` tells why the last
    member to give up did so.
    """

    def __init__(
        self,
        members: Sequence[Member],
        limits: Limits,
        outcome: Outcome,
        relay: Callable[[], Sequence[Member]] | None,
        head_start: bool,
    ) -> None:
        self.members, self.limits, self.outcome = members, limits, outcome
        self.jobs = min(limits.jobs or min(usable_cores(), _MOST_DEFAULT_JOBS), len(members))
        self.running: dict[Worker, tuple[Member, Attempt]] = {}
        self.paused: dict[Worker, tuple[Member, Attempt]] = {}
        self.failure: str | None = None
        self._waiting = deque(members)
        # Whether turns are measured in work. This stays fixed even if `jobs` later shrinks to 1.
        self.counts_work = self.jobs == 1
        self.has_head_start = head_start and self.jobs > 1
        # When a profile is taken, a pause would count as time spent in the worker's phase.
        self._may_pause = can_pause() and not limits.observer
        # None if there is no relay, and again once the relay has been called.
        self._relay = relay if self.jobs > 1 else None
        self._is_relayed = False

    @property
    def workers(self) -> dict[Worker, tuple[Member, Attempt]]:
        """The workers that run or are paused, with what each works on."""
        return self.running | self.paused

    def _open_keys(self, member: Member) -> list[Key[Any]]:
        return [key for key in member.keys if key not in self.outcome.winners]

    def has_work(self, member: Member) -> bool:
        """Tells whether there is still a reason to run the member.

        A member has work while one of its keys is open. A member without keys always has work,
        because it is meant to run to its end.
        """
        return not member.keys or any(key not in self.outcome.winners for key in member.keys)

    def others_have_work(self, member: Member) -> bool:
        """Tells whether any other member that waits or runs has work left."""
        others = [*self._waiting, *(other for other, _ in self.running.values())]
        return any(self.has_work(other) for other in others if other is not member)

    def _rank(self, member: Member) -> float:
        """Returns the member's place in the queue, where the lowest runs next."""
        return time_per_share(member, dict(self.workers.values()).get(member))

    def _sort_queue(self) -> None:
        """Drops the waiting members that have no work, and puts the next to run first."""
        waiting = list(filter(self.has_work, self._waiting))
        # The leader starts first, whatever its share.
        if not self.counts_work and self.outcome.attempts:
            waiting.sort(key=self._rank)
        self._waiting = deque(waiting)

    def next_member(self) -> Member | None:
        """Takes the member that is next to run from the queue."""
        self._sort_queue()
        return self._waiting.popleft() if self._waiting else None

    def begin_attempt(self, member: Member) -> tuple[Attempt, Job]:
        """Records a new attempt of the member at its open keys, and returns it with its job."""
        is_head_start = self.has_head_start and not self.outcome.attempts
        if self._relay and not is_head_start:
            for predecessor, successor in zip(self.members, self._relay(), strict=False):
                if predecessor.takes_the_relay:
                    predecessor.task = successor.task
                self._is_relayed = True
            self._relay = None
        is_relayed = self._is_relayed and member.takes_the_relay
        attempt = Attempt(member.name, self._open_keys(member), is_relayed=is_relayed)
        self.outcome.attempts.append(attempt)
        is_helper = self.jobs > 1 and member is not self.members[0]
        task = member.task(attempt.keys, member.order, is_helper)
        job = Job(task, observed=self.limits.observer is not None, kept=member.kept)
        # In a worker, the head start needs a budget only if it must yield to its replacement.
        will_be_replaced = self._relay and member.takes_the_relay
        if is_head_start and (will_be_replaced or not self.limits.need_a_worker):
            job = job._replace(budget=_HEAD_START_NODES)
        elif self.counts_work and self._waiting:
            budget = unbroken_turn(member) * _NODES_A_SECOND
            sure, earned = (_SURE_PART, _EARNED_PART) if member.is_paced else (1, 0)
            job = job._replace(budget=sure * budget, extension=earned * budget)
        return attempt, job._replace(won=self.outcome.scoreboard)

    @property
    def _places(self) -> int:
        """How many members may run now."""
        attempts = self.outcome.attempts
        is_first = not attempts or (len(attempts) == 1 and bool(self.running))
        is_early = self.outcome.seconds < _HEAD_START_SECONDS
        return 1 if self.has_head_start and is_first and is_early else self.jobs

    def fill_places(self, start_worker: Callable[[Job], Worker]) -> None:
        """Gives each free place to the next member, whose worker is resumed or started."""
        while len(self.running) < self._places and (member := self.next_member()):
            paused_workers = {owner: worker for worker, (owner, _) in self.paused.items()}
            if worker := paused_workers.get(member):
                _, attempt = self.running[worker] = self.paused.pop(worker)
                attempt.turn_began = attempt.charged_until = time.monotonic()
                worker.resume()
            else:
                attempt, job = self.begin_attempt(member)
                self.running[start_worker(job)] = member, attempt

    def requeue(
        self, member: Member, attempt: Attempt, kept: dict[Hashable, Any] | None = None
    ) -> None:
        """Puts a member at the end of the queue, to start again with a longer turn."""
        member.restarts += 1
        member.order, member.kept = attempt.order, kept
        self._waiting.append(member)

    def requeue_yielded(
        self, member: Member, attempt: Attempt, kept: dict[Hashable, Any] | None
    ) -> None:
        """Puts back a member that has used up its budget of work."""
        self.requeue(member, attempt, kept)
        if not self.counts_work:
            # With several jobs only the head start has a budget, and it is not held against it.
            member.restarts, member.fruitless_seconds = 0, 0

    def stop(self, worker: Worker) -> tuple[Member, Attempt]:
        """Kills a running or paused worker, and returns what it was working on.

        The member is then neither running nor waiting.
        """
        worker.stop()
        member, attempt = (self.paused if worker in self.paused else self.running).pop(worker)
        if member in self._waiting:
            self._waiting.remove(member)
        self.outcome.report_end_of(attempt)
        return member, attempt

    def review_workers(self) -> None:
        """Stops the workers that others have overtaken, and ends the turns that are over."""
        self._charge_time()
        for worker, (member, attempt) in self.workers.items():
            if self._is_overtaken(member, attempt):
                self.stop(worker)
                member.order = attempt.order
                self._waiting.append(member)
        if self.counts_work or len(self.running) < self.jobs:
            return
        self._sort_queue()
        # The best member that waits is set against the worst that may give way, and so on.
        ready = [worker for worker in self.running if self._has_had_its_turn(*self.running[worker])]
        ready.sort(key=lambda worker: self._rank(self.running[worker][0]), reverse=True)
        for worker, rival in zip(ready, list(self._waiting), strict=False):
            if self._rank(rival) < self._rank(self.running[worker][0]):
                self._end_turn(worker)

    def _charge_time(self) -> None:
        """Books the time since the last review to the running members."""
        now = time.monotonic()
        for member, attempt in self.running.values():
            if attempt.last_win > attempt.charged_until:
                member.fruitless_seconds = 0
            else:
                member.fruitless_seconds += now - attempt.charged_until
            attempt.seconds += now - attempt.charged_until
            attempt.charged_until = now

    def _is_overtaken(self, member: Member, attempt: Attempt) -> bool:
        """Tells whether an attempt should end, because others have won what it is working on.

        The attempt's *focus* has the keys that it last said it is working toward. If those are lost
        but it has other keys, a restart would repeat work such as the encoding. So it may go on
        until it has wasted as much time as it had used before.
        """
        winners = self.outcome.winners
        # The keys that another attempt has won. An open key defaults to `attempt`, so is not lost.
        lost = {key for key in attempt.keys if winners.get(key, attempt) is not attempt}
        # An attempt that has won all its keys itself goes on, as it may still look for deadlocks.
        if lost and not self.has_work(member):
            return True
        focus = {key for key in attempt.pulse.focus if winners.get(key) is not attempt}
        if not (focus and focus <= lost):
            attempt.useful_seconds = attempt.seconds
        return attempt.seconds > 2 * attempt.useful_seconds + _SLICE_SECONDS

    def _has_had_its_turn(self, member: Member, attempt: Attempt) -> bool:
        """Tells whether a running member has run for long enough to give way."""
        # A member that has lost its work for lack of memory might lose it again in each pause.
        if self._may_pause and not member.restarts:
            return time.monotonic() - attempt.turn_began > _SLICE_SECONDS
        return time.monotonic() - max(attempt.turn_began, attempt.last_win) > unbroken_turn(member)

    def _end_turn(self, worker: Worker) -> None:
        """Pauses the worker if that is possible, or else stops it, and queues its member."""
        if self._may_pause:
            worker.pause()
            member, _ = self.paused[worker] = self.running.pop(worker)
            self._waiting.append(member)
        else:
            self.requeue(*self.stop(worker))
