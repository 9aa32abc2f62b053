"""Writes files atomically, so that an error never leaves half of one."""

from __future__ import annotations

import contextlib
import os

from symgraph.errors import InputError, Location
from symgraph.formats.file_io.reading import FilePath, name_of


def write_file(path: FilePath, data: bytes) -> None:
    """Writes the data, gzipped if the name ends in `.gz`, or raises an `InputError`."""
    if name_of(path).lower().endswith(".gz"):
        import gzip

        data = gzip.compress(data, mtime=0)
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            # A device or a pipe, such as /dev/stdout, cannot be replaced.
            with open(path, "wb") as file:
                file.write(data)
        else:
            _replace_atomically(os.path.realpath(path), data)
    except OSError as error:
        raise InputError(f"cannot write it: {error.strerror}", Location(os.fspath(path))) from None


def _replace_atomically(target: str, data: bytes) -> None:
    """Writes a draft beside the target, and renames it. An existing file keeps its permissions."""
    draft = f"{target}.{os.getpid()}.part"
    try:
        with open(draft, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())  # a full disk may show only now
        with contextlib.suppress(FileNotFoundError):
            os.chmod(draft, os.stat(target).st_mode)
        os.replace(draft, target)
    finally:
        with contextlib.suppress(OSError):
            os.remove(draft)
