"""Reads the file that `symgraph batch` writes, in which each line is a model's result in JSON."""

from __future__ import annotations

import json
import math
import posixpath
import re
from typing import Any, NamedTuple

from symgraph.formats.file_io.reading import FilePath, read_source

Number = int | float
_START = '{"schema": '
# A count as the JSON has it, in a string. Python refuses to convert many more digits.
_COUNT = re.compile(r"[0-9]{1,4000}")
_NOT_FIGURES = ("schema", "status", "file")


class BatchResult(NamedTuple):
    """The `line` for one model, whose `file` is spelled in the same way on every system."""

    file: str
    line: dict[str, Any]

    @property
    def is_solved(self) -> bool:
        return self.line["status"] in (0, 1) and not self.line.get("stopped")

    @property
    def failure(self) -> str:
        """Why there is no answer, in a word."""
        cause = str(self.line.get("stopped") or self.line.get("error") or "")
        if self.line["status"] == 2:
            return "error"
        return "timeout" if "time limit" in cause else "memory" if "memory" in cause else "unknown"

    @property
    def digest(self) -> str | None:
        """The digest of the model's file. The first release recorded none."""
        digests = self.line.get("digests")
        return digests.get(self.line["file"]) if isinstance(digests, dict) else None

    def figures(self) -> dict[str, Number]:
        """Returns the numbers in the answer and in its `stats`, and the sum of the `steps`."""
        stats = self.line.get("stats")
        figures: dict[str, Number] = {}
        for key, value in (self.line | (stats if isinstance(stats, dict) else {})).items():
            if isinstance(value, str) and _COUNT.fullmatch(value):
                value = int(value)
            is_number = type(value) is int or (type(value) is float and math.isfinite(value))
            if is_number and key not in _NOT_FIGURES:
                figures[key] = value
        if "pre_steps" in figures and "post_steps" in figures:
            figures["steps"] = figures["pre_steps"] + figures["post_steps"]
        return figures


def read_batch(path: FilePath) -> tuple[dict[str, BatchResult], list[str]]:
    """Returns the last result for each model by its file, and any warnings."""
    source = read_source(path)
    results: dict[str, BatchResult] = {}
    warnings = []
    for index, text in enumerate(source.lines):
        if not text.strip():
            continue
        try:
            line = json.loads(text)
        except (ValueError, RecursionError) as error:
            # A batch that was killed, or still runs, may have cut its last line short.
            if (
                index == len(source.lines) - 1
                and results
                and _START.startswith(text[: len(_START)])
            ):
                warnings.append(
                    f"{source.name}:{index + 1}: the last line is cut short, and left out"
                )
                continue
            message = (
                f"this is no result of a batch, as it is not JSON: {getattr(error, 'msg', error)}"
            )
            raise source.error_in_line(index, message, getattr(error, "pos", 0)) from None
        if not (isinstance(line, dict) and isinstance(line.get("file"), str)):
            raise source.error_in_line(index, "this is no result of a batch: it names no 'file'")
        if line.get("status") not in range(4):
            raise source.error_in_line(index, "this is no result of a batch: it has no 'status'")
        if line.get("schema", 1) != 1:
            raise source.error_in_line(index, f"the schema {line['schema']} needs a later symgraph")
        file = posixpath.normpath(line["file"].replace("\\", "/"))
        results[file] = BatchResult(file, line)
    if not results:
        warnings.append(f"{source.name} has no results")
    return results, warnings
