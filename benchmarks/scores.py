"""From the runs of one suite to its figures."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from statistics import geometric_mean
from typing import NamedTuple

from .peers import OURS

# Below this, a ratio would only compare start-up times.
SLOW_SECONDS = 1
_MEMORY_ALLOWANCE = 100_000_000


class Run(NamedTuple):
    """Without an `answer` it did not finish, and `seconds` are its limit."""

    suite: str
    model: str
    tool: str
    answer: str | None
    seconds: float
    memory: int


def by_model(runs: Sequence[Run]) -> dict[str, dict[str, Run]]:
    table: dict[str, dict[str, Run]] = {}
    for run in runs:
        table.setdefault(run.model, {})[run.tool] = run
    return table


def best_peer(runs: dict[str, Run]) -> Run | None:
    peers = (run for tool, run in runs.items() if tool not in OURS)
    return min(peers, key=lambda run: (run.answer is None, run.seconds), default=None)


def _against_the_peer(runs: Sequence[Run], tool: str) -> Iterator[tuple[Run, Run]]:
    for own in by_model(runs).values():
        if (peer := best_peer(own)) and tool in own:
            yield own[tool], peer


def speed_ratio(runs: Sequence[Run], tool: str) -> tuple[float, int] | None:
    """The peer's time over the tool's, where the peer is slow and one finishes; and how often."""
    ratios = [
        peer.seconds / own.seconds
        for own, peer in _against_the_peer(runs, tool)
        if peer.seconds >= SLOW_SECONDS and (own.answer, peer.answer) != (None, None)
    ]
    return (geometric_mean(ratios), len(ratios)) if ratios else None


def memory_ratio(runs: Sequence[Run], tool: str) -> float | None:
    """The tool's peak over twice the peer's plus 100 MB, where both finish."""
    ratios = [
        own.memory / (2 * peer.memory + _MEMORY_ALLOWANCE)
        for own, peer in _against_the_peer(runs, tool)
        if None not in (own.answer, peer.answer)
    ]
    return geometric_mean(ratios) if ratios else None


def solved_times(runs: Sequence[Run]) -> dict[str, list[float]]:
    """For each tool, and for the best of several peers, the times of what it finished."""
    times: dict[str, list[float]] = {run.tool: [] for run in runs}
    if len(times.keys() - OURS.keys()) > 1:
        bests = (
            best._replace(tool="best peer")
            for best in map(best_peer, by_model(runs).values())
            if best
        )
        runs, times["best peer"] = [*runs, *bests], []
    for run in sorted(runs, key=lambda run: run.seconds):
        times[run.tool] += [run.seconds] * (run.answer is not None)
    return times


def disagreements(runs: Sequence[Run]) -> Iterator[str]:
    for model, own in by_model(runs).items():
        answers = {tool: run.answer for tool, run in own.items() if run.answer is not None}
        if len(set(answers.values())) > 1:
            yield f"{model}: " + "; ".join(f"{tool} says {said}" for tool, said in answers.items())


def losses(runs: Sequence[Run]) -> Iterator[str]:
    """Where another tool is at least twice as fast and a second ahead."""
    for model, own in by_model(runs).items():
        others = [run for tool, run in own.items() if tool not in OURS and run.answer is not None]
        ours, best = own.get("symgraph"), min(others, key=lambda run: run.seconds, default=None)
        if (
            ours
            and best
            and (ours.answer is None or ours.seconds > max(2 * best.seconds, best.seconds + 1))
        ):
            taken = "unfinished" if ours.answer is None else f"{ours.seconds:.1f} s"
            yield f"{model} ({taken}; {best.tool} {best.seconds:.1f} s)"
