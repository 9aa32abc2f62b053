"""What the operating system tells of cores and memory."""

from __future__ import annotations

import contextlib
import os
import sys


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return cores or 1


def peak_memory() -> int:
    """This process's, in bytes. Linux's `getrusage` would also count the one that started it."""
    with contextlib.suppress(OSError), open("/proc/self/status") as status:
        return 1024 * sum(int(line.split()[1]) for line in status if line.startswith("VmHWM:"))
    if sys.platform == "win32":
        return 0
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit


def resident_memory(pid: int) -> int:
    """In bytes, or 0 if the process is gone."""
    with contextlib.suppress(OSError), open(f"/proc/{pid}/statm") as statm:
        return int(statm.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    if sys.platform == "linux":
        return 0
    import subprocess

    try:
        return 1024 * int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(pid)]))
    except (OSError, ValueError, subprocess.CalledProcessError):
        return 0
