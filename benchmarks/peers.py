"""The tools that are compared: how each is run on a kind of model, and what it answered."""

from __future__ import annotations

import json
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from .processes import SYMGRAPH

ABC = shutil.which("berkeley-abc") or shutil.which("abc")
OURS = {"symgraph": (), "symgraph --jobs 1": ("--jobs", "1")}
VERBS = {
    "smv": "check",
    "circuits": "check",
    "liveness": "check",
    "networks": "attractors",
    "traps": "traps",
    "basins": "attractors --basins",
    "safety-games": "solve",
    "gr1": "solve",
    "ehoa": "solve --game",
}
_SUITES = {
    ".smv": "smv",
    ".btor2": "circuits",
    ".bnet": "networks",
    ".aeon": "networks",
    ".slugsin": "gr1",
    ".structuredslugs": "gr1",
    ".ehoa": "ehoa",
}
_ABC_SCRIPTS = {
    "pdr": "pdr",
    "&reachy": "scleanup; &get; &reachy",
    "reach": "scleanup; reach -B 100000000 -F 10000000",
    "bmc3": "bmc3",
}
_NETWORK_PEERS = str(Path(__file__).with_name("network_peers.py"))
_EXPORT_INVARIANTS = str(Path(__file__).with_name("export_invariants.py"))


class Entry(NamedTuple):
    """One way to run a tool on one model. `answer` reads its output, and is None if it gave up.

    A run that ends with none of the `statuses` has no answer.
    """

    tool: str
    command: list[str]
    answer: Callable[[str], str | None]
    statuses: tuple[int, ...] = (0,)


def suite_of(model: Path) -> str | None:
    """Returns the suite that a file belongs to, or None if it is no model."""
    if model.suffix not in (".aag", ".aig"):
        return _SUITES.get(model.suffix)
    data = model.read_bytes()
    if re.search(rb"i[0-9]+ controllable_", data):
        return "safety-games"
    header = data.partition(b"\n")[0].split()  # aig M I L O A B C J F
    has_justice = len(header) > 8 and int(header[8]) > 0
    return "liveness" if has_justice else "circuits"


def symgraph_answer(output: str) -> str | None:
    """Returns the answer in symgraph's JSON, worded as the peers' are, or None if it stopped."""
    report = json.loads(output or "null")
    if not report or report["stopped"]:
        return None
    if "properties" not in report:
        keys = "committed_states", "count", "initial_wins", "reachable_states"
        return str(next(report[key] for key in keys if key in report))
    answers = (
        result["verdict"] if result.get("value") is None else str(result["value"])
        for result in report["properties"]
    )
    return " ".join(sorted(answers))


def nusmv_answer(output: str) -> str:
    """Returns the verdicts and values in NuSMV's output, sorted, as it reorders properties.

    NuSMV may omit the blank before `is`.
    """
    words = re.findall(
        r"^-- (?:specification|invariant|the result of) .*?is (\S+)\s*$", output, re.M | re.S
    )
    return " ".join(sorted({"true": "holds", "false": "fails"}.get(word, word) for word in words))


def _abc_answer(output: str) -> str | None:
    """Returns the sorted verdicts in ABC's output, or None if one is missing."""
    if tally := re.search(r"Proved = (\d+)\. +Disproved = (\d+)\. +Undecided = (\d+)", output):
        proved, disproved, undecided = map(int, tally.groups())
        return None if undecided else " ".join(["fails"] * disproved + ["holds"] * proved)
    if "was asserted" in output:
        return "fails"
    return "holds" if re.search(r"(?<!not )\bproved", output) else None


def _realizability(output: str) -> str | None:
    """Returns the verdict of slugs or ltlsynt, as symgraph's `initial_wins` has it."""
    verdict = re.search(r"(?:^|is )(un)?realizable", output, re.I | re.M)
    return str(not verdict[1]) if verdict else None


def _slugs_entries(model: Path, translated: Path) -> Iterator[Entry]:
    """Yields slugs on the model. A structured one is `translated` here, so that is not timed."""
    if model.suffix == ".structuredslugs":
        if not shutil.which("structuredslugs"):
            return
        translated.write_bytes(subprocess.check_output(["structuredslugs", str(model)]))
        model = translated
    # slugs prints its verdict on standard error.
    yield Entry("slugs", ["sh", "-c", 'exec slugs "$0" 2>&1', str(model)], _realizability)


def _aeon_python() -> str:
    return os.environ.get("AEON_PYTHON", sys.executable)


@cache
def _is_installed(package: str) -> bool:
    """Tells whether the Python that runs the network peers can import the package."""
    probe = [_aeon_python(), "-c", f"import {package}"]
    return subprocess.run(probe, capture_output=True, check=False).returncode == 0


def _nusmv_entries(path: Path, *settings: list[str]) -> Iterator[Entry]:
    """Yields an entry for each list of flags, if NuSMV is installed."""
    if not shutil.which("NuSMV"):
        return
    for flags in settings:
        yield Entry(" ".join(["NuSMV", *flags]), ["NuSMV", "-dcx", *flags, str(path)], nusmv_answer)


def _pdr_on_export(model: Path, circuit: Path) -> Iterator[Entry]:
    """Yields ABC's `pdr` on the model's `circuit`, if the model has only invariants.

    The circuit is written here, so that is not timed.
    """
    if not ABC:
        return
    export = [sys.executable, _EXPORT_INVARIANTS, str(model), str(circuit)]
    subprocess.run(export, capture_output=True, check=False)
    if circuit.exists():
        bad_states = int(circuit.read_bytes().partition(b"\n")[0].split()[6])  # aig M I L O A B
        pdr = "pdr" if bad_states == 1 else "pdr -a"
        yield Entry("ABC pdr", [ABC, "-c", f"read_aiger {circuit}; {pdr}"], _abc_answer)


def ours(
    tool: str, model: Path, suite: str, flags: Sequence[str], python: str = sys.executable
) -> Entry:
    """Returns the entry that runs symgraph on the model, with the suite's verb and the `flags`."""
    command = [python, *SYMGRAPH[1:], *VERBS[suite].split(), str(model), "--json", *flags]
    return Entry(tool, command, symgraph_answer, statuses=(0, 1, 3))


def entries(model: Path, suite: str, scratch: Path) -> Iterator[Entry]:
    """Yields symgraph's entries for the model, and those of each peer that is installed."""
    for tool, flags in OURS.items():
        yield ours(tool, model, suite, flags)
    if suite == "smv":
        yield from _pdr_on_export(model, scratch / "exported.aig")
        yield from _nusmv_entries(model, ["-dynamic", "-coi"], [])
    elif suite == "liveness" and shutil.which("aigtosmv"):
        translated = scratch / "translated.smv"
        translated.write_bytes(subprocess.check_output(["aigtosmv", "-s", str(model)]))
        yield from _nusmv_entries(translated, ["-dynamic"])
    elif suite == "circuits" and ABC and model.suffix == ".aig":
        copy = shutil.copy(model, scratch / "circuit.aig")
        # Only this way round does ABC keep constraints, and latches without a reset.
        is_aiger_1_9 = len(model.read_bytes().partition(b"\n")[0].split()) > 6
        reading = f"&r {copy}; &put; fold" if is_aiger_1_9 else f"read_aiger {copy}"
        for name, script in _ABC_SCRIPTS.items():
            yield Entry(f"ABC {name}", [ABC, "-c", f"{reading}; {script}"], _abc_answer)
    elif suite == "gr1" and shutil.which("slugs"):
        yield from _slugs_entries(model, scratch / "translated.slugsin")
    elif suite == "ehoa" and shutil.which("ltlsynt"):
        command = ["ltlsynt", f"--from-pgame={model}", "--realizability"]
        yield Entry("ltlsynt", command, _realizability, statuses=(0, 1))
    elif suite in ("networks", "traps", "basins"):
        peers = [("AEON", "biodivine_aeon", "attractors" if suite == "networks" else suite)]
        if suite == "networks":
            peers.append(("biobalm", "biobalm", "biobalm"))
        for tool, package, question in peers:
            if _is_installed(package):
                command = [_aeon_python(), _NETWORK_PEERS, question, str(model)]
                yield Entry(tool, command, lambda out: out.strip() or None)
