"""The file of results, which a rerun goes on with."""

from __future__ import annotations

import errno
import json
import os
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import lru_cache, partial
from typing import Any, BinaryIO, NamedTuple

import click

from symgraph import internal

from ..embedding import summarise_answer
from ..outputs import SCHEMA
from .client import has_died
from .digests import digest_of

_SHOWN_TROUBLES = 10
_START = b'{"schema": '
_LOCKED_BYTE = 1 << 40
# Such a line tells of the cluster, and not of its file.
_CLUSTER_FAILURE = "the worker failed: "
# So many digests are remembered, so that a file that many models include is read once.
_KEPT_DIGESTS = 1024


def identity_of(path: str) -> str:
    """Returns one text for all spellings of a path.

    A link to a file is not that file: its own name tells the format, the labels and the includes.
    """
    folder, name = os.path.split(path)
    return os.path.normcase(os.path.join(os.path.realpath(folder), name))


class _Result(NamedTuple):
    """What the summary needs of a line. A `trouble` is why the status is 2 or 3."""

    file: str
    status: int
    seconds: float
    trouble: str | None

    @staticmethod
    def of(line: dict[str, Any]) -> _Result:
        trouble = None
        if line["status"] > 1:
            trouble = (line.get("error") or summarise_answer(line)).partition("\n")[0]
        seconds = line.get("stats", {}).get("seconds", 0)
        return _Result(line["file"], line["status"], seconds, trouble)


class Journal:
    """A batch's file of results, and their totals. Of a file's lines, the last counts.

    `unverified` are the files whose lines were kept though they have no digests, and `outdated`
    those of them that are newer than all the results.
    """

    def __init__(
        self, file: BinaryIO, verb: str, options: dict[str, Any], wanted: dict[str, str]
    ) -> None:
        """Locks and reads the file, whose lines must be about this `verb` with these `options`.

        `wanted` has each file's name by its `identity_of`. Those with a line that still holds are
        taken out of it.
        """
        self.statuses: Counter[int] = Counter()
        self.seconds: dict[int, float] = defaultdict(float)
        self.troubles: list[tuple[str, str]] = []
        self.unverified: list[str] = []
        self.outdated: list[str] = []
        self._answered: set[str] = set()
        self._file = file
        self._written = os.fstat(file.fileno()).st_mtime
        self._question = json.loads(json.dumps({"verb": verb, "options": options}))
        self._digest_of = lru_cache(_KEPT_DIGESTS)(partial(digest_of, files=internal.Files()))
        self._lock()
        self._resume(wanted)

    def _lock(self) -> None:
        """Takes the file for this batch alone, or refuses to start."""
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
        """Counts the stored results that still hold, and takes their files out of `wanted`."""
        kept: dict[str, tuple[_Result, bool]] = {}
        for line in self._lines():
            if (identity := identity_of(line["file"])) in wanted:
                kept.pop(identity, None)
                if self._still_holds(line):
                    kept[identity] = _Result.of(line), "digests" in line
        for identity, (result, has_digests) in kept.items():
            del wanted[identity]
            self._count(result)
            if not has_digests:
                self.unverified.append(result.file)
                if self._is_newer_than_the_results(result.file):
                    self.outdated.append(result.file)

    def _still_holds(self, line: dict[str, Any]) -> bool:
        """Whether the line tells of its file, and all that was read for it is as it was."""
        if has_died(line) or str(line.get("error")).startswith(_CLUSTER_FAILURE):
            return False
        if "digests" not in line:
            return True
        digests = line["digests"]
        if not digests or not isinstance(digests, dict):  # stopped before anything was read
            return False
        return all(self._digest_of(path) == digest for path, digest in digests.items())

    def _lines(self) -> Iterator[dict[str, Any]]:
        """Yields the stored lines, and then leaves the file ready for the next."""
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
            if line:
                question = {key: line.get(key, ours) for key, ours in self._question.items()}
                if question != self._question:
                    message = f"{place}: this answers {json.dumps(question)}; give another --out"
                    raise click.UsageError(message)
                yield line
            end, is_closed = end + len(text), text.endswith(b"\n")
        if end < os.fstat(self._file.fileno()).st_size:
            self._file.truncate(end)
        self._file.write(b"" if is_closed else b"\n")

    def _is_newer_than_the_results(self, file: str) -> bool:
        """Whether the model or a file that an option names has changed since the last result."""
        paths = [file, *map(self._question["options"].get, ("order", "labels", "map"))]
        return any(os.path.getmtime(p) > self._written for p in paths if p and os.path.exists(p))

    def add(self, file: str, answer: dict[str, Any] | BaseException) -> None:
        """Stores a file's answer. A cluster's failure leaves no line, so a rerun tries again."""
        if isinstance(answer, BaseException):
            if len(self.troubles) < _SHOWN_TROUBLES:
                self.troubles.append((file, f"{_CLUSTER_FAILURE}{answer}".partition("\n")[0]))
            return
        line = {"schema": SCHEMA, "file": file, **self._question, **answer}
        self._file.write(json.dumps(line).encode() + b"\n")
        self._file.flush()
        self._count(_Result.of(line))

    def latest_answers(self, files: dict[str, str]) -> Iterator[tuple[str, dict[str, Any]]]:
        """Yields each of the files, which are given by `identity_of`, with its last line."""
        answers: dict[str, dict[str, Any]] = {}
        for line in self._lines():
            if (identity := identity_of(line["file"])) in files:
                answers[identity] = line
        for identity, file in files.items():
            is_answered = identity in self._answered
            yield (
                file,
                answers[identity] if is_answered else {"error": "the batch did not get to it"},
            )

    def _count(self, result: _Result) -> None:
        self._answered.add(identity_of(result.file))
        self.statuses[result.status] += 1
        self.seconds[result.status] += result.seconds
        if result.trouble is not None and len(self.troubles) < _SHOWN_TROUBLES:
            self.troubles.append((result.file, result.trouble))
