"""What the operating system tells of cores and memory."""

from __future__ import annotations

import contextlib
import os
import sys
from functools import cache
from typing import Any


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return cores or 1


@cache
def process_library() -> Any:
    """psutil, if it is installed. It takes longer to import than a small check takes to run."""
    try:
        import psutil
    except ImportError:
        return None
    return psutil


def peak_memory() -> int:
    """This process's, in bytes, which psutil knows only on Windows."""
    if sys.platform == "win32":
        return process_library().Process().memory_info().peak_wset if process_library() else 0
    if sys.platform == "linux":
        # There `getrusage` would also count the process that started this one.
        with contextlib.suppress(OSError), open("/proc/self/status", "rb") as status:
            return 1024 * sum(int(line.split()[1]) for line in status if line.startswith(b"VmHWM"))
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit


def resident_memory(pid: int) -> int | None:
    """In bytes, if it can be told."""
    if psutil := process_library():
        with contextlib.suppress(psutil.Error, OSError):
            return int(psutil.Process(pid).memory_info().rss)
    elif sys.platform == "linux":  # on a processor for which psutil has no wheel
        with contextlib.suppress(OSError), open(f"/proc/{pid}/statm", "rb") as sizes:
            return int(sizes.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    return None
