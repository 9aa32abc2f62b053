"""Runs one task, either in this process or as the main function of a worker.

A *task* is a function that works on an answer, and reports through a `Monitor`. A *job* is a task
together with the terms of one *turn*, which is its slice of a race with other tasks. The *events*
of a job are what it sends: findings (pieces of the answer), warnings and progress reports. A
*worker* is a child process, either forked or spawned as a new interpreter; `worker.py` has the
parent's side.
"""

from __future__ import annotations

import gc
import math
import os
import signal
import sys
import threading
from collections.abc import Callable, Container, Hashable
from typing import Any, NamedTuple, NoReturn

from symgraph.errors import SymgraphError
from symgraph.graph.watching import ON_RESULT
from symgraph.runtime.channel import GREETING, receive, send
from symgraph.runtime.findings import Key
from symgraph.runtime.lifetime import die_with
from symgraph.runtime.monitor import Monitor, OutOfBudgetError
from symgraph.runtime.stand_ins import StandIns
from symgraph.runtime.system import claim_process, memory_in_use
from symgraph.stack import with_stack_enough

TaskFunction = Callable[[Monitor], None]
OUT_OF_MEMORY = "the machine ran out of memory"


class Forked(NamedTuple):
    """A forked worker's first event: the bytes of its resident memory that are its parent's."""

    inherited: int


class Done(NamedTuple):
    """The last event of a job. With no field set, the task ran to its end.

    `error` is to be raised to the caller, and `failure` tells why the worker gave up. A task that
    has `yielded` has used up its budget, and `kept` is what it leaves for its next turn.
    """

    error: SymgraphError | None = None
    failure: str | None = None
    yielded: bool = False
    kept: dict[Hashable, Any] | None = None


class Job(NamedTuple):
    """A task with the terms of one turn.

    `budget` is the work that it may do without a finding, in BDD nodes, and its steps can earn it
    an `extension`. If it is `observed`, it takes samples for a profile. `kept` is what its last
    turn left, and `won` has the keys that need no more work.
    """

    task: TaskFunction
    budget: float = math.inf
    extension: float = 0
    observed: bool = False
    kept: dict[Hashable, Any] | None = None
    won: Container[Key[Any]] = ()


def perform(job: Job, send: Callable[[Any], None], is_a_worker: bool = False) -> Done:
    """Runs the job until it ends or its budget is used up, and passes its events to `send`."""
    monitor = Monitor(send, job.budget, job.observed)
    monitor.kept, monitor.won, monitor.extension = job.kept or {}, job.won, job.extension
    # A worker may be killed in the middle of a long symbolic step. So it gets the chance to report
    # its costs at each BDD result, and not only between steps.
    token = ON_RESULT.set(monitor.pulse_within_step if is_a_worker else None)

    @with_stack_enough
    def run_task() -> None:
        try:
            job.task(monitor)
        finally:
            # Sends the final costs of the last BDD manager, and lets go of that manager.
            monitor.watch_manager(None)

    try:
        run_task()
    except OutOfBudgetError:
        return Done(yielded=True, kept=monitor.kept)
    finally:
        ON_RESULT.reset(token)
    return Done()


def serve() -> NoReturn:
    """Runs a spawned worker, whose job comes down its standard input."""
    claim_process()
    # Messages go to a private copy of standard output, and descriptor 1 is pointed at standard
    # error. So whatever the task prints cannot get among the messages.
    output = os.dup(1)
    os.dup2(2, 1)
    stand_ins = StandIns(())
    # Standard input, descriptor 0, also serves as the lifeline.
    run_worker(lambda: stand_ins.loads(receive(sys.stdin.buffer)), stand_ins, 0, output)


def run_worker(
    load_job: Callable[[], Job],
    stand_ins: StandIns,
    lifeline: int,
    output: int,
    is_forked: bool = False,
) -> NoReturn:
    """Performs a job in a child process, sends its events down the pipe `output`, and exits.

    The process dies when its parent closes the other end of the pipe `lifeline`.
    """

    one_at_a_time = threading.RLock()  # a task may have threads

    def send_event(event: object) -> None:
        with one_at_a_time:
            send(output, stand_ins.dumps(event))

    try:
        # Ctrl-C is left to the parent, which stops its workers itself.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        # After a fork, signals must not wake the parent program's event loop, such as asyncio's.
        signal.set_wakeup_fd(-1)
        os.write(output, GREETING)
        if is_forked:
            gc.freeze()  # a collection would copy the pages of all the parent's objects
            send_event(Forked(memory_in_use()))
        try:
            job = load_job()
            die_with(lifeline)
            done = perform(job, send_event, is_a_worker=True)
        except SymgraphError as error:
            done = Done(error=error)
        except MemoryError:
            done = Done(failure=OUT_OF_MEMORY)
        except Exception as error:
            done = Done(failure=f"internal error, please report it: {error!r}")
        send_event(done)
    finally:
        # Exits without clean-up: a forked child must not run its parent's exit handlers.
        os._exit(0)
