"""Scores the runs of one suite: ratios of time and memory, lost cases and differing answers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from statistics import geometric_mean
from typing import NamedTuple

from .peers import OURS

# Below this, a ratio would only compare start-up times.
SLOW_SECONDS = 1
# The bytes allowed beyond twice a peer's peak. It defines the score, and no benchmark has tuned it.
_MEMORY_ALLOWANCE = 100_000_000


class Run(NamedTuple):
    """One tool's run on one model. If it gave no `answer`, `seconds` are its limit."""

    suite: str
    model: str
    tool: str
    answer: str | None
    seconds: float
    memory: int


def by_model(runs: Sequence[Run]) -> dict[str, dict[str, Run]]:
    """Returns the runs, indexed by model and then by tool."""
    table: dict[str, dict[str, Run]] = {}
    for run in runs:
        table.setdefault(run.model, {})[run.tool] = run
    return table


def best_peer(runs: dict[str, Run]) -> Run | None:
    """Returns the fastest peer's run on one model, preferring those that gave an answer."""
    peers = (run for tool, run in runs.items() if tool not in OURS)
    return min(peers, key=lambda run: (run.answer is None, run.seconds), default=None)


def _paired_with_best_peer(runs: Sequence[Run], tool: str) -> Iterator[tuple[Run, Run]]:
    """Yields the tool's run and the best peer's, for each model that has both."""
    for by_tool in by_model(runs).values():
        if (peer := best_peer(by_tool)) and tool in by_tool:
            yield by_tool[tool], peer


def speed_ratio(runs: Sequence[Run], tool: str) -> tuple[float, int] | None:
    """Returns the geometric mean of the best peer's time over the tool's, and how many cases count.

    A case counts if either side is slow and either finishes. Without any, the result is None.
    """
    ratios = [
        peer.seconds / ours.seconds
        for ours, peer in _paired_with_best_peer(runs, tool)
        if max(ours.seconds, peer.seconds) >= SLOW_SECONDS
        and (ours.answer, peer.answer) != (None, None)
    ]
    return (geometric_mean(ratios), len(ratios)) if ratios else None


def memory_ratio(runs: Sequence[Run], tool: str) -> float | None:
    """Returns the geometric mean of the tool's peak memory over twice the peer's plus 100 MB.

    A case counts if both finish. Without any, the result is None.
    """
    ratios = [
        ours.memory / (2 * peer.memory + _MEMORY_ALLOWANCE)
        for ours, peer in _paired_with_best_peer(runs, tool)
        if None not in (ours.answer, peer.answer)
    ]
    return geometric_mean(ratios) if ratios else None


def solved_times(runs: Sequence[Run]) -> dict[str, list[float]]:
    """Returns the sorted times of finished runs, for each tool and the best of several peers."""
    times: dict[str, list[float]] = {run.tool: [] for run in runs}
    if len(times.keys() - OURS.keys()) > 1:
        best_runs = map(best_peer, by_model(runs).values())
        runs = [*runs, *(best._replace(tool="best peer") for best in best_runs if best)]
        times["best peer"] = []
    for run in sorted(runs, key=lambda run: run.seconds):
        if run.answer is not None:
            times[run.tool].append(run.seconds)
    return times


def disagreements(runs: Sequence[Run]) -> Iterator[str]:
    """Yields a line for each model on which two tools gave different answers."""
    for model, by_tool in by_model(runs).items():
        answers = {tool: run.answer for tool, run in by_tool.items() if run.answer is not None}
        if len(set(answers.values())) > 1:
            yield f"{model}: " + "; ".join(f"{tool} says {said}" for tool, said in answers.items())


def losses(runs: Sequence[Run]) -> Iterator[str]:
    """Yields a line for each model that a peer solves alone, or twice as fast and 1 s sooner."""
    for model, by_tool in by_model(runs).items():
        peers = [
            run for tool, run in by_tool.items() if tool not in OURS and run.answer is not None
        ]
        ours = by_tool.get("symgraph")
        best = min(peers, key=lambda run: run.seconds, default=None)
        if ours is None or best is None:
            continue
        if ours.answer is None or ours.seconds > max(2 * best.seconds, best.seconds + 1):
            taken = "unfinished" if ours.answer is None else f"{ours.seconds:.1f} s"
            yield f"{model} ({taken}; {best.tool} {best.seconds:.1f} s)"
