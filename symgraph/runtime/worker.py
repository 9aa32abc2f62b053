"""A task in a process of its own, which can be killed in the middle of a CUDD call."""

from __future__ import annotations

import contextlib
import math
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any, NamedTuple, NoReturn

from symgraph.errors import SymgraphError
from symgraph.runtime.monitor import Monitor, OutOfBudgetError

Task = Callable[[Monitor], None]
_LENGTH_BYTES = 8
_CUDDS_EXIT = "status 1, with which CUDD tells that it ran out of memory"
_BOOTSTRAP = (
    "import sys; sys.path[:] = sys.argv[1:]; import symgraph.runtime.worker as w; w.serve()"
)


class Done(NamedTuple):
    """A worker's last event: an error for the caller, why it gave up, or that it yielded."""

    error: SymgraphError | None = None
    failure: str | None = None
    yielded: bool = False
    kept: dict[Hashable, Any] | None = None


class Job(NamedTuple):
    """A task, the work that it may do without a finding, whether to sample it, and what it kept."""

    task: Task
    budget: float = math.inf
    observed: bool = False
    kept: dict[Hashable, Any] | None = None


def perform(job: Job, send: Callable[[Any], None]) -> Done:
    monitor = Monitor(send, job.budget, job.observed)
    monitor.kept = job.kept or {}
    try:
        job.task(monitor)
    except OutOfBudgetError:
        return Done(yielded=True, kept=monitor.kept)
    finally:
        monitor.watch(None)
    return Done()


# Elsewhere, a stopped process would not notice that its parent has died.
CAN_PAUSE = sys.platform == "linux"


def can_fork() -> bool:
    # A lock that another thread holds would stay locked for ever in the child.
    return sys.platform == "linux" and threading.active_count() == 1


class Worker:
    """The parent's end. The worker dies when `_lifeline` closes, as it does when we die."""

    _lifelines: set[int] = set()  # noqa: RUF012

    def __init__(self, job: Job) -> None:
        self._received = bytearray()
        self._spawned: Any = None
        self.output, their_output = os.pipe()
        their_lifeline, self._lifeline = os.pipe()
        Worker._lifelines.add(self._lifeline)
        if can_fork():
            self.pid = os.fork()
            if not self.pid:
                for descriptor in self.output, *Worker._lifelines:
                    os.close(descriptor)
                _work(job, their_lifeline, their_output)
        else:
            import subprocess

            command = [sys.executable, "-c", _BOOTSTRAP, *sys.path]
            self._spawned = subprocess.Popen(command, stdin=their_lifeline, stdout=their_output)
            self.pid = self._spawned.pid
        os.close(their_lifeline)
        os.close(their_output)
        os.set_blocking(self.output, False)
        if self._spawned:
            with contextlib.suppress(BrokenPipeError):
                _write(self._lifeline, job)

    def events(self) -> Iterator[Any]:
        """The events that have arrived. A worker that dies ends them with a `Done` too."""
        with contextlib.suppress(BlockingIOError):
            while chunk := os.read(self.output, 1 << 16):
                self._received += chunk
                while len(self._received) >= (end := _frame_end(self._received)):
                    event = pickle.loads(self._received[_LENGTH_BYTES:end])
                    del self._received[:end]
                    yield event
                    if isinstance(event, Done):
                        return
            ending = self.stop()
            cause = _CUDDS_EXIT if ending == "status 1" else ending
            yield Done(failure=f"the worker process died ({cause})")

    def pause(self) -> None:
        os.kill(self.pid, signal.SIGSTOP)

    def resume(self) -> None:
        os.kill(self.pid, signal.SIGCONT)

    def stop(self) -> str:
        """Kills the worker if it still runs, and tells how it ended."""
        if self.output < 0:
            return "already stopped"
        if self._spawned:
            self._spawned.kill()
            status = self._spawned.wait()
        else:
            os.kill(self.pid, signal.SIGKILL)
            status = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
        Worker._lifelines.remove(self._lifeline)
        os.close(self._lifeline)
        os.close(self.output)
        self.output = -1
        return f"signal {-status}" if status < 0 else f"status {status}"


def wait_for(workers: Sequence[Worker], seconds: float) -> None:
    """Returns when one of the workers has sent something, or after `seconds`."""
    if sys.platform == "win32":
        time.sleep(min(seconds, 0.01))
        return
    import select

    poller = select.poll()
    for worker in workers:
        poller.register(worker.output, select.POLLIN)
    poller.poll(1000 * seconds)


def _frame_end(received: bytearray) -> int:
    return _LENGTH_BYTES + int.from_bytes(received[:_LENGTH_BYTES], "little")


def _write(descriptor: int, message: object) -> None:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    with open(descriptor, "wb", closefd=False) as pipe:
        pipe.write(len(data).to_bytes(_LENGTH_BYTES, "little") + data)


def serve() -> NoReturn:
    """The start of a spawned worker, whose task comes down its lifeline."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    output = os.dup(1)
    os.dup2(2, 1)
    size = int.from_bytes(sys.stdin.buffer.read(_LENGTH_BYTES), "little")
    data = sys.stdin.buffer.read(size)
    if not size or len(data) < size:
        os._exit(0)
    _work(pickle.loads(data), 0, output)


def _work(job: Job, lifeline: int, output: int) -> NoReturn:
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        _die_with(lifeline)
        try:
            done = perform(job, lambda event: _write(output, event))
        except SymgraphError as error:
            done = Done(error=error)
        except MemoryError:
            done = Done(failure="the machine ran out of memory")
        except Exception as error:
            done = Done(failure=f"internal error, please report it: {error!r}")
        _write(output, done)
    finally:
        os._exit(0)


def _die_with(lifeline: int) -> None:
    if sys.platform != "linux":

        def watch() -> None:
            os.read(lifeline, 1)
            os._exit(0)

        threading.Thread(target=watch, daemon=True).start()
        return
    import fcntl

    # CUDD holds the interpreter's lock, so no thread would notice. SIGKILL ends even a paused one.
    fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
    fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC | os.O_NONBLOCK)
    with contextlib.suppress(BlockingIOError):
        os.read(lifeline, 1)
        os._exit(0)  # the parent was already gone
