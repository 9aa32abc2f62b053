"""Starting a process so that it dies with its parent, even paused or inside a BDD call.

Such a call holds the interpreter's lock, so it takes the system or another process to end it.
"""

from __future__ import annotations

import contextlib
import os
import signal
import sys
from collections.abc import Callable, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from subprocess import Popen

# Linux can send a signal of our choice when a pipe closes.
HAS_LIFELINE = sys.platform == "linux"


def spawn_python(arguments: Sequence[str], **options: Any) -> Popen[Any]:
    """This interpreter, with no window and no launcher between us and it."""
    import subprocess

    executable = sys.executable
    if sys.platform == "win32":
        executable = getattr(sys, "_base_executable", executable)
        launcher = {"__PYVENV_LAUNCHER__": sys.executable} if executable != sys.executable else {}
        options |= {"env": os.environ | launcher, "creationflags": subprocess.CREATE_NO_WINDOW}
    process = subprocess.Popen([executable, *arguments], **options)
    if sys.platform == "win32":
        _join_job(process.pid)
    return process


def die_with(lifeline: int) -> None:
    """The child's part, on Linux. Only its parent may hold the pipe's other end."""
    if sys.platform == "linux" and HAS_LIFELINE:
        import fcntl

        fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC | os.O_NONBLOCK)
        with contextlib.suppress(BlockingIOError):
            os.read(lifeline, 1)
            os._exit(0)  # the parent was already gone


def guard(pid: int) -> Callable[[], object]:
    """The parent's part, on other Unix systems: a shell that waits. The result dismisses it."""
    if HAS_LIFELINE or sys.platform == "win32":
        return lambda: None
    import subprocess

    command = ["/bin/sh", "-c", 'read line; kill -9 "$0"', str(pid)]
    quiet = subprocess.DEVNULL
    shell = subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, start_new_session=True
    )

    def dismiss() -> None:
        with shell:
            shell.kill()

    return dismiss


if sys.platform == "win32":
    import ctypes

    _EXTENDED_LIMITS, _KILL_ON_CLOSE, _MAY_ASSIGN = 9, 0x2000, 0x101
    _system = ctypes.WinDLL("kernel32")
    _system.CreateJobObjectW.restype = _system.OpenProcess.restype = ctypes.c_void_p

    @cache
    def _job() -> ctypes.c_void_p:
        """Windows kills its members when its handle closes, which is when we end."""
        job = ctypes.c_void_p(_system.CreateJobObjectW(None, None))
        # JOBOBJECT_EXTENDED_LIMIT_INFORMATION, whose flags follow two 64-bit times.
        limits = (ctypes.c_uint32 * (36 if sys.maxsize > 2**32 else 28))()
        limits[4] = _KILL_ON_CLOSE
        _system.SetInformationJobObject(job, _EXTENDED_LIMITS, limits, ctypes.sizeof(limits))
        return job

    def _join_job(pid: int) -> None:
        process = ctypes.c_void_p(_system.OpenProcess(_MAY_ASSIGN, False, pid))
        _system.AssignProcessToJobObject(_job(), process)
        _system.CloseHandle(process)
