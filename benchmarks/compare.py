"""Compares symgraph with its peers, such as NuSMV: their answers, times and memory.

python -m benchmarks.compare [MODEL_OR_FOLDER ...] [--limit SECONDS] [--out FOLDER] [--resume]

Each run is a whole process, alone on the machine. The status is 1 if any answers differ.
"""

from __future__ import annotations

import argparse
import json
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from . import scores
from .families import write_families
from .peers import OURS, Entry, entries, suite_of
from .plots import figure_of, save
from .processes import timed
from .scores import Run


def models_in(paths: Sequence[Path]) -> Iterator[tuple[str, Path]]:
    """Yields the suite and path of each model among these files and under these folders."""
    for path in paths:
        if not path.exists():
            sys.exit(f"{path} does not exist; name a model's file, or a folder of models")
        for model in sorted(path.rglob("*")) if path.is_dir() else [path]:
            if suite := suite_of(model):
                yield suite, model


def run_entry(
    suite: str,
    model: Path | str,
    limit: float,
    entry: Entry,
    rivals: list[Callable[[], None]] | None = None,
) -> Run:
    """Runs one tool on one model. A run without an answer is charged the whole `limit`.

    Runs that share a list of `rivals` are ended as soon as one of them has an answer.
    """
    timing = timed(entry.command, limit, rivals)
    answer = entry.answer(timing.output) if timing.status in entry.statuses else None
    if answer is not None:
        for kill in list(rivals or ()):
            kill()
    seconds = limit if answer is None else timing.seconds
    return Run(suite, str(model), entry.tool, answer, seconds, timing.memory)


def run_entries(
    suite: str, model: Path | str, limit: float, wanted: Sequence[Entry], quick: bool
) -> Iterator[Run]:
    """Yields a run on the model for each entry.

    If `quick`, peers run two at a time, and each gets only the time of the best peer so far.
    """
    alone = [entry for entry in wanted if not quick or entry.tool == "symgraph"]
    yield from (run_entry(suite, model, limit, entry) for entry in alone)
    peers = [entry for entry in wanted if quick and entry.tool not in OURS]
    with ThreadPoolExecutor(2) as pool:
        for start in range(0, len(peers), 2):
            run_in_pair = partial(run_entry, suite, model, limit, rivals=[])
            runs = list(pool.map(run_in_pair, peers[start : start + 2]))
            limit = min(run.seconds for run in runs)
            yield from runs


def measure(
    suite: str, model: Path, limit: float, skipped: set[str], quick: bool = False
) -> Iterator[Run]:
    """Yields a run on the model for each tool that is not `skipped`."""
    with tempfile.TemporaryDirectory() as scratch:
        wanted = [
            entry for entry in entries(model, suite, Path(scratch)) if entry.tool not in skipped
        ]
        yield from run_entries(suite, model, limit, wanted, quick)


def report(suites: dict[str, list[Run]]) -> Iterator[str]:
    """Yields the Markdown report: a table of scores, then the lost cases and differing answers."""
    yield "| Suite | Tool | Solved | Speed | On cases | Peak MiB | Memory |\n" + "|---" * 7 + "|"
    for suite, runs in suites.items():
        for tool, times in scores.solved_times(runs).items():
            speed = scores.speed_ratio(runs, tool) if tool in OURS else None
            memory = scores.memory_ratio(runs, tool) if tool in OURS else None
            peak = max(
                (run.memory >> 20 for run in runs if run.tool == tool and run.answer), default=""
            )
            cells = [suite, tool, f"{len(times)} of {len(scores.by_model(runs))}"]
            cells += (f"{speed[0]:.1f}×", str(speed[1])) if speed else ("", "")
            yield f"| {' | '.join(cells)} | {peak} | {f'{memory:.2f}' if memory else ''} |"
    for heading, find in ("Lost", scores.losses), ("ANSWERS DIFFER", scores.disagreements):
        if bullets := [f"- {line}" for runs in suites.values() for line in find(runs)]:
            yield "\n".join([f"\n{heading}:\n", *bullets])


def plot(suites: dict[str, list[Run]], path: Path) -> None:
    """Saves a cactus plot for each suite: each tool's times, in ascending order."""
    figure, panels = figure_of((len(suites) + 1) // 2, min(len(suites), 2))
    for panel, (suite, runs) in zip(panels, suites.items(), strict=False):
        for tool, times in scores.solved_times(runs).items():
            style = {"linewidth": 2.5} if tool in OURS else {"linestyle": "--"}
            panel.semilogy(range(1, len(times) + 1), times, marker=".", label=tool, **style)
        panel.set(title=suite, xlabel="models solved", ylabel="seconds for each")
        panel.xaxis.get_major_locator().set_params(integer=True)
        panel.legend(fontsize="small")
    for panel in panels[len(suites) :]:
        panel.remove()
    save(figure, str(path))


def _parse_options(arguments: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("models", nargs="*", type=Path, help="by default, generated families")
    parser.add_argument("--limit", type=float, default=20, help="seconds a run (default 20)")
    parser.add_argument("--out", type=Path, default=Path("build/bench"), help="for all results")
    parser.add_argument("--resume", action="store_true", help="keep the runs that are in --out")
    parser.add_argument(
        "--quick",
        action="store_true",
        help="leave out --jobs 1, run a peer's engines two at a time,\n"
        "and give each only the time of the best so far",
    )
    parser.add_argument("--ask", choices=("traps", "basins"), help="of networks, for attractors")
    return parser.parse_args(arguments)


def main(arguments: Sequence[str]) -> int:
    """Runs the tools, and writes the runs, the report and the plot. Returns the exit status."""
    options = _parse_options(arguments)
    models = list(models_in(options.models or list(write_families(options.out / "models"))))
    if options.ask:
        models = [(options.ask if suite == "networks" else suite, model) for suite, model in models]
    if not models:
        sys.exit("there is no model to run; name one, or its folder")
    options.out.mkdir(parents=True, exist_ok=True)
    suites: dict[str, list[Run]] = {}
    with open(options.out / "runs.jsonl", "a+" if options.resume else "w+") as journal:
        journal.seek(0)
        earlier = scores.by_model([Run(**json.loads(line)) for line in journal])
        for number, (suite, model) in enumerate(models, 1):
            earlier_runs = earlier.get(str(model), {})
            suites.setdefault(suite, []).extend(earlier_runs.values())
            for run in measure(suite, model, options.limit, set(earlier_runs), options.quick):
                suites[suite].append(run)
                print(json.dumps(run._asdict()), file=journal, flush=True)
                print(
                    f"[{number}/{len(models)}] {model.name}: {run.tool} {run.seconds:.2f} s",
                    file=sys.stderr,
                )
    text = "\n".join(report(suites))
    (options.out / "report.md").write_text(text + "\n")
    print(text)
    plot(suites, options.out / "cactus.png")
    return any(line for runs in suites.values() for line in scores.disagreements(runs))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
