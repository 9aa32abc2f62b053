"""The file of results, which a rerun goes on with."""

from __future__ import annotations

import errno
import json
import os
import sys
from collections import Counter
from typing import Any, BinaryIO

import click

from ..embedding import gist
from ..outputs import SCHEMA

_SHOWN_TROUBLES = 10
_START = b'{"schema": '
_LOCKED_BYTE = 1 << 40
# Such a line tells of the cluster, and not of its file.
_FAULT = "the worker failed: "


class Journal:
    """Its lines answer one question: `verb` with `options`. Those of wanted files are counted."""

    def __init__(
        self, file: BinaryIO, verb: str, options: dict[str, Any], wanted: dict[str, str]
    ) -> None:
        """`wanted` has each file's name by its real path. Those that have a line go."""
        self.statuses: Counter[int] = Counter()
        self.seconds: Counter[int] = Counter()
        self.troubles: list[tuple[str, str]] = []
        self.outdated: list[str] = []
        self._file = file
        self._written = os.fstat(file.fileno()).st_mtime
        self._question = json.loads(json.dumps({"verb": verb, "options": options}))
        self._lock()
        self._resume(wanted)

    def _lock(self) -> None:
        try:
            if sys.platform == "win32":
                import msvcrt

                # Such a lock bars readers too, so it is on a byte far past the end.
                os.lseek(self._file.fileno(), _LOCKED_BYTE, os.SEEK_SET)
                msvcrt.locking(self._file.fileno(), msvcrt.LK_NBLCK, 1)
                os.lseek(self._file.fileno(), 0, os.SEEK_END)
            else:
                import fcntl

                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            if error.errno not in (errno.EAGAIN, errno.EACCES, 0):  # Wine sets no number
                raise
            raise click.UsageError(f"another batch is writing to {self._file.name}") from None

    def _resume(self, wanted: dict[str, str]) -> None:
        self._file.seek(0)
        end, is_closed = 0, True
        for number, text in enumerate(self._file, 1):
            try:
                line = json.loads(text) if text.strip() else None
                is_ours = line is None or (
                    isinstance(line["file"], str) and line["status"] in range(4)
                )
            except (ValueError, KeyError, TypeError):
                # A kill may have cut the last line short.
                if not text.endswith(b"\n") and _START.startswith(text[: len(_START)]):
                    break
                is_ours = False
            place = f"{self._file.name}:{number}"
            if not is_ours:
                raise click.UsageError(
                    f"{place}: this is no result of a batch, so nothing was added"
                )
            if (
                line
                and (asked := {k: line.get(k, v) for k, v in self._question.items()})
                != self._question
            ):
                raise click.UsageError(
                    f"{place}: this answers {json.dumps(asked)}; give another --out"
                )
            is_fault = line and str(line.get("error")).startswith(_FAULT)
            if (
                line
                and not is_fault
                and wanted.pop(os.path.realpath(line["file"]), None) is not None
            ):
                self._count(line)
                self.outdated += [line["file"]] * self._has_changed(line)
            end, is_closed = end + len(text), text.endswith(b"\n")
        if end < os.fstat(self._file.fileno()).st_size:
            self._file.truncate(end)
        self._file.write(b"" if is_closed else b"\n")

    def _has_changed(self, line: dict[str, Any]) -> bool:
        """Whether a file that the answer depends on is newer than all the results."""
        paths = [line["file"], *map(self._question["options"].get, ("order", "labels", "map"))]
        return any(os.path.getmtime(p) > self._written for p in paths if p and os.path.exists(p))

    def add(self, file: str, answer: dict[str, Any] | BaseException) -> None:
        """A fault of the workers leaves no line, so that a rerun tries the file again."""
        if isinstance(answer, BaseException):
            if len(self.troubles) < _SHOWN_TROUBLES:
                self.troubles.append((file, f"{_FAULT}{answer}".partition("\n")[0]))
            return
        line = {"schema": SCHEMA, "file": file, **self._question, **answer}
        self._file.write(json.dumps(line).encode() + b"\n")
        self._file.flush()
        self._count(line)

    def _count(self, line: dict[str, Any]) -> None:
        self.statuses[line["status"]] += 1
        self.seconds[line["status"]] += line.get("stats", {}).get("seconds", 0)
        if line["status"] > 1 and len(self.troubles) < _SHOWN_TROUBLES:
            self.troubles.append(
                (line["file"], (line.get("error") or gist(line)).partition("\n")[0])
            )
