"""The verb `batch`: its options, its output and its exit status."""

from __future__ import annotations

import json
import os
import time
from collections.abc import Iterable, Iterator
from glob import glob
from typing import Any

import click
from click.core import ParameterSource

import symgraph
from symgraph import internal

from ..batch.dispatch import locally, on_a_cluster
from ..batch.journal import Journal, identity_of
from ..commands import function_in
from ..embedding import Wrapper
from ..files import refuse_overwriting, refuse_replacing
from ..options import output_file
from ..outputs import SCHEMA, print_warnings
from ..progress import progress_bar
from ..status import UNDECIDED, YES
from ..tables import print_table
from ..terminal import say

_OUTCOMES = ("yes, or done", "no", "bad input", "undecided")
# The options of a verb that make sense for one file only.
_FOR_ONE_FILE = (
    "file",
    "jobs",
    "stats",
    "witness",
    "witness_dir",
    "witness_format",
    "vcd_clock",
    "certificate",
    "counter_strategy",
    "dot",
    "save_order",
    "csv",
    "html",
)
# These may change when a batch is resumed.
_LIMITS = ("timeout", "memory")


def _models(paths: Iterable[str]) -> Iterator[str]:
    """Yields each file that is named, and in a folder each that has a format's extension."""
    endings = tuple(
        end + packed for ends in symgraph.FORMATS.values() for end in ends for packed in ("", ".gz")
    )
    if os.name == "nt":  # whose shells leave wildcards to the program
        paths = [match for pattern in paths for match in _expand_wildcards(pattern)]
    for path in paths:
        if not os.path.isdir(path):
            yield path
        for folder, below, names in os.walk(path):
            below[:] = sorted(name for name in below if not name.startswith("."))
            shown = (name for name in sorted(names) if not name.startswith("."))
            yield from (
                os.path.join(folder, name) for name in shown if name.lower().endswith(endings)
            )


def _expand_wildcards(pattern: str) -> list[str]:
    """Returns the matching paths, or the pattern itself if it is a file's name or matches none."""
    return [pattern] if os.path.exists(pattern) else glob(pattern) or [pattern]


def _batch(
    verb: str,
    files: tuple[str, ...],
    out: str,
    jobs: int | None,
    scheduler: str | None,
    junit: str | None,
    **values: Any,
) -> int:
    """Run an analysis on many files.

    VERB is any analysis, or a function of yours as FILE.py:FUNCTION.
    Each file gets one line of JSON. Limits are for each file. If --out has results already,
    the batch goes on from them, and runs again what has changed.
    The exit status is the highest of any file.

    \b
    Examples:
      symgraph batch check models --out results.jsonl --timeout 60
      symgraph batch attractors networks --out results.jsonl --scheduler tcp://127.0.0.1:8786
    """
    began, as_json = time.monotonic(), values.pop("as_json")
    if "-" in files:
        raise click.UsageError("a batch reads files, and not standard input")
    if function := function_in(verb):
        # A missing file would fail every row alike.
        internal.Files().read(function[0])
        refuse_replacing(function[0], "the function's file", [out, junit])
    wanted: dict[str, str] = {}
    for file in _models(files):
        refuse_overwriting(file, out, junit)
        wanted.setdefault(identity_of(file), file)
    if not (total := len(wanted)):
        raise click.UsageError("no file in those folders has the extension of a format")
    context = click.get_current_context()
    # Stored results count only if they were made with these same options.
    stated_options = {
        name: value
        for name, value in sorted(values.items())
        if context.get_parameter_source(name) is ParameterSource.COMMANDLINE and name not in _LIMITS
    }
    with open(out, "a+b") as results:
        files_by_identity = dict(wanted)
        journal = Journal(results, verb, stated_options, wanted)
        # Opening the journal has taken the files with a result out of `wanted`.
        left = wanted.values()
        resumed = total - len(left)
        answers = (
            on_a_cluster(verb, values, left, scheduler)
            if scheduler and left
            else locally(verb, values, left, jobs)
        )
        try:
            with progress_bar(total, resumed) as advance:
                for file, answer in answers:
                    journal.add(file, answer)
                    advance()
        except KeyboardInterrupt:
            say("interrupted; run the batch again to resume", err=True)
        if junit:
            from ..junit import save_junit

            save_junit(junit, journal.latest_answers(files_by_identity))
    _summarise(journal, total, resumed, time.monotonic() - began, as_json)
    return max(journal.statuses, default=YES) if journal.statuses.total() == total else UNDECIDED


def _summarise(journal: Journal, total: int, resumed: int, seconds: float, as_json: bool) -> None:
    """Prints how many files ended with which status, and the first causes of trouble."""
    warnings = []
    if journal.unverified:
        warnings.append(
            f"{len(journal.unverified)} result(s) of an earlier release were kept, such as that of "
            f"{journal.unverified[0]}. They have no digests, so their files may have changed "
            "unnoticed; delete their lines to have them again"
        )
    if journal.outdated:
        warnings.append(
            f"{len(journal.outdated)} result(s) are older than their input, such as that of "
            f"{journal.outdated[0]}; delete their lines to have them again"
        )
    print_warnings(warnings, None)
    if as_json:
        statuses = {str(status): journal.statuses[status] for status in range(len(_OUTCOMES))}
        summary = {"schema": SCHEMA, "files": total, "resumed": resumed, "statuses": statuses}
        say(json.dumps(summary | {"warnings": warnings, "stats": {"seconds": round(seconds, 4)}}))
        return
    rows = [
        (f"{status}: {_OUTCOMES[status]}", count, journal.seconds[status])
        for status, count in sorted(journal.statuses.items())
    ]
    print_table(["status", "files", "seconds"], rows)
    earlier = f", {resumed:,} of them from before" if resumed else ""
    say(f"{journal.statuses.total():,} of {total:,} files in {seconds:.1f} s{earlier}")
    for file, cause in journal.troubles:
        say(cause if cause.startswith(file) else f"{file}: {cause}", err=True)


batch = Wrapper(
    "batch",
    _batch,
    [
        click.Argument(
            ["files"], nargs=-1, required=True, metavar="FILE...", type=click.Path(readable=False)
        ),
        click.Option(
            ["--out"],
            required=True,
            **output_file(".jsonl", ".json"),
            help="Add the results to this file.",
        ),
        click.Option(
            ["--jobs"],
            type=click.IntRange(min=1),
            metavar="N",
            help="Work on N files at once (default: the number of cores).",
        ),
        click.Option(["--scheduler"], metavar="ADDRESS", help="Run on this Dask cluster."),
        click.Option(["--junit"], **output_file(".xml"), help="Write all answers as JUnit XML."),
    ],
    example="--out results.jsonl",
    left_out=_FOR_ONE_FILE,
)
