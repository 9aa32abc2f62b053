"""symgraph beside NuSMV, ABC, AEON and biobalm: their answers, times and memory.

python -m benchmarks.compare [MODEL_OR_FOLDER ...] [--limit SECONDS] [--out FOLDER] [--resume]

Each run is a whole process, alone on the machine. The status is 1 if any answers differ.
"""

from __future__ import annotations

import argparse
import json
import sys
import tempfile
from collections.abc import Iterator, Sequence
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
    for path in paths:
        if not path.exists():
            sys.exit(f"{path} does not exist")
        for model in sorted(path.rglob("*")) if path.is_dir() else [path]:
            if suite := suite_of(model):
                yield suite, model


def run_of(suite: str, model: Path, limit: float, entry: Entry) -> Run:
    timing = timed(entry.command, limit)
    ended = timing.status in ((0, 1, 3) if entry.is_ours else (0,))
    answer = entry.answer(timing.output) if ended else None
    seconds = limit if answer is None else timing.seconds
    return Run(suite, str(model), entry.tool, answer, seconds, timing.memory)


def measure(
    suite: str, model: Path, limit: float, skipped: set[str], quick: bool = False
) -> Iterator[Run]:
    with tempfile.TemporaryDirectory() as scratch:
        wanted = [own for own in entries(model, suite, Path(scratch)) if own.tool not in skipped]
        alone = [own for own in wanted if not quick or own.tool == "symgraph"]
        yield from (run_of(suite, model, limit, entry) for entry in alone)
        peers = [own for own in wanted if quick and own.tool not in OURS]
        with ThreadPoolExecutor(2) as pool:
            for start in range(0, len(peers), 2):
                runs = list(
                    pool.map(partial(run_of, suite, model, limit), peers[start : start + 2])
                )
                limit = min(run.seconds for run in runs)
                yield from runs


def report(suites: dict[str, list[Run]]) -> Iterator[str]:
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
        if found := [f"- {line}" for runs in suites.values() for line in find(runs)]:
            yield "\n".join([f"\n{heading}:\n", *found])


def plot(suites: dict[str, list[Run]], path: Path) -> None:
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


def main(arguments: Sequence[str]) -> int:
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
    options = parser.parse_args(arguments)
    models = list(models_in(options.models or list(write_families(options.out / "models"))))
    models = [(options.ask or own if own == "networks" else own, model) for own, model in models]
    if not models:
        sys.exit("there is no .smv, .aag, .aig, .bnet or .aeon file to run")
    options.out.mkdir(parents=True, exist_ok=True)
    suites: dict[str, list[Run]] = {}
    with open(options.out / "runs.jsonl", "a+" if options.resume else "w+") as journal:
        journal.seek(0)
        earlier = scores.by_model([Run(**json.loads(line)) for line in journal])
        for number, (suite, model) in enumerate(models, 1):
            known = earlier.get(str(model), {})
            suites.setdefault(suite, []).extend(known.values())
            for run in measure(suite, model, options.limit, set(known), options.quick):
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
