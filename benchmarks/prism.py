"""Compares symgraph with Storm on PRISM programs: python -m benchmarks.prism CASES

Each line of CASES is a JSON object with a `file`, relative to that of the cases, and the `args` of
`info`, `mec` or `check`, such as ["check", "--const", "K=2", "--pctl", "P>=1 [ F done ]"].
`stormpy` must be in this Python or in `$STORM_PYTHON`. The status is 1 if any answers differ.
"""

from __future__ import annotations

import argparse
import json
import os
import re
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from . import scores
from .compare import report, run_entries
from .peers import Entry, symgraph_answer
from .processes import SYMGRAPH


def _storm_answer(output: str) -> str | None:
    found = re.search(r"^answer: (.*)", output, re.M)
    return found[1] if found else None


def storm_entry(engine: str, model: Path, arguments: Sequence[str]) -> Entry:
    """Returns the entry that asks Storm's `sparse` or `dd` engine what these arguments ask us."""
    python = os.environ.get("STORM_PYTHON", sys.executable)
    script = str(Path(__file__).with_name("storm_peer.py"))
    command = [python, script, engine, str(model), *arguments]
    return Entry(f"Storm {engine}", command, _storm_answer)


def _entries(model: Path, arguments: Sequence[str]) -> Iterator[Entry]:
    command = [*SYMGRAPH, *arguments, str(model), "--json"]
    yield Entry("symgraph", command, symgraph_answer, statuses=(0, 1, 3))
    yield storm_entry("sparse", model, arguments)
    # Storm finds end components only explicitly.
    if arguments[0] != "mec":
        yield storm_entry("dd", model, arguments)


def main() -> int:
    """Runs the cases, and prints the report. Returns the exit status."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path)
    parser.add_argument("--limit", type=float, default=20, help="seconds a run (default 20)")
    parser.add_argument("--quick", action="store_true", help="run Storm's engines side by side")
    options = parser.parse_args()
    runs = []
    for case in map(json.loads, options.cases.read_text().splitlines()):
        name = " ".join([case["file"], *case["args"]])
        entries = list(_entries(options.cases.parent / case["file"], case["args"]))
        for run in run_entries("prism", name, options.limit, entries, options.quick):
            runs.append(run)
            print(f"{name}: {run.tool} {run.seconds:.2f} s", file=sys.stderr)
    print("\n".join(report({"prism": runs})))
    return any(scores.disagreements(runs))


if __name__ == "__main__":
    sys.exit(main())
