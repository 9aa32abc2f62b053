"""Measures the memory of a race's workers, and stops workers when they have too much together.

A *worker* is a child process that runs one *member* of the race, which is one search. A worker is
either running, or paused between its turns. A forked worker *inherits* its parent's pages, so a
worker's size is only what it has added to those. The parent is either the symgraph command, whose
own memory counts toward the limit, or a *host* program that uses symgraph as a library, whose
memory does not.
"""

from __future__ import annotations

import math
from collections.abc import Callable

from symgraph.runtime.outcome import Attempt
from symgraph.runtime.system import is_our_process, resident_memory
from symgraph.runtime.turns import Turns
from symgraph.runtime.worker import Worker

# While all workers together are above this, paused ones are stopped, even without a limit. More
# would save their work, and raise the peak of a run. It was set together with the schedules, in a
# change that was measured on circuits of HWMCC 2020.
_MOST_BYTES_WITH_PAUSED_WORKERS = 850 << 20
# A run that ends within this time has not had the time to take much memory.
_SHORT_RUN_SECONDS = 0.5


def enforce_memory_limit(turns: Turns, receive_events: Callable[[Worker], None]) -> None:
    """Records the peak memory, and stops workers for which there is no room.

    Paused workers are stopped first, then workers above their member's `memory_cap`, and then, if
    the total is still too high, the largest worker. Before the largest is stopped, `receive_events`
    saves the findings that it has already sent. If it would have fitted alone, its member is queued
    to try again, and from then on one worker fewer runs at a time.
    """
    workers = turns.workers
    sizes = {worker: _size_of(worker, attempt, turns) for worker, (_, attempt) in workers.items()}
    # The pages that the workers inherited. In the command they hold the model, and count once for
    # all workers. In a host they are the host's own, and do not count.
    shared = max(worker.inherited or 0 for worker in workers) if is_our_process() else 0
    turns.outcome.peak_memory = max(turns.outcome.peak_memory, shared + sum(sizes.values()))
    allowed = (turns.limits.memory or math.inf) - shared

    _stop_paused_workers(turns, sizes, min(allowed, _MOST_BYTES_WITH_PAUSED_WORKERS))
    _stop_oversized_workers(turns, sizes)
    if not sizes or sum(sizes.values()) <= allowed:
        return
    largest = max(sizes, key=sizes.__getitem__)
    receive_events(largest)
    if largest not in turns.running:
        return  # it has ended by itself
    member, attempt = turns.stop(largest)
    if sizes[largest] > allowed or not turns.running:
        turns.failure = "the memory limit was reached"
    else:
        turns.jobs -= 1
        turns.requeue(member, attempt)


def _size_of(worker: Worker, attempt: Attempt, turns: Turns) -> int:
    """Returns the bytes that a worker has added to those that it inherited."""
    if worker.inherited is None:  # it has only just been forked, and has reported nothing yet
        return 0
    # Asking the system needs psutil, which is slow to import. So a short run without a memory limit
    # goes by the figure in the worker's last pulse, which is its periodic report.
    asks_the_system = turns.limits.memory is not None or turns.outcome.seconds > _SHORT_RUN_SECONDS
    if asks_the_system and (resident := resident_memory(worker.pid)):
        return max(resident - worker.inherited, 0)
    # In the command, a pulse gives the worker's whole memory. Under a host, a pulse already leaves
    # out what the process held when the task began.
    if is_our_process():
        return max(attempt.pulse.memory - worker.inherited, 0)
    return attempt.pulse.memory


def _stop_paused_workers(turns: Turns, sizes: dict[Worker, int], allowed: float) -> None:
    """Stops paused workers until the `sizes` that are left fit together.

    The first to go is the one that takes the most memory for its share of the time.
    """
    while turns.paused and sum(sizes.values()) > allowed:
        worker = max(turns.paused, key=lambda each: sizes[each] / turns.paused[each][0].share)
        del sizes[worker]
        turns.requeue(*turns.stop(worker))


def _stop_oversized_workers(turns: Turns, sizes: dict[Worker, int]) -> None:
    """Stops the running workers that are above their member's `memory_cap`.

    Their members are given up, and their entries are removed from `sizes`. A worker is spared if it
    is completing a provisional finding, or if no other member has work left.
    """
    for worker, (member, attempt) in list(turns.running.items()):
        is_oversized = sizes[worker] > member.memory_cap
        if is_oversized and attempt.provisional is None and turns.others_have_work(member):
            del sizes[worker]
            turns.stop(worker)
