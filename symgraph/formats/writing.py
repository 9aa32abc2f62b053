"""Writing files so that a failure never leaves half of one."""

from __future__ import annotations

import contextlib
import os

from symgraph.errors import InputError, Location
from symgraph.formats.reading import FilePath


def write_file(path: FilePath, data: bytes) -> None:
    """Gzips the data if the name ends in `.gz`."""
    if os.fspath(path).lower().endswith(".gz"):
        import gzip

        data = gzip.compress(data, mtime=0)
    target = os.path.realpath(path)
    # A device or a pipe, such as /dev/stdout, cannot be replaced.
    in_place = os.path.exists(path) and not os.path.isfile(path)
    draft = os.fspath(path) if in_place else f"{target}.{os.getpid()}.part"
    try:
        with open(draft, "wb") as file:
            file.write(data)
            if not in_place:
                file.flush()
                os.fsync(file.fileno())  # a full disk may show only now
        if not in_place:
            with contextlib.suppress(FileNotFoundError):
                os.chmod(draft, os.stat(target).st_mode)
            os.replace(draft, target)
    except OSError as error:
        raise InputError(f"cannot write it: {error.strerror}", Location(os.fspath(path))) from None
    finally:
        if not in_place:
            with contextlib.suppress(OSError):
                os.remove(draft)
