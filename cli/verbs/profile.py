"""The verb `profile`: its options, its output and its exit status."""

from __future__ import annotations

import json
import os
import shlex
from collections.abc import Iterable, Sequence
from typing import Any

import click
from click.core import ParameterSource

import symgraph

from ..commands import function_in, verb_named
from ..embedding import Capture, Wrapper, invoke, summarise_answer
from ..files import refuse_overwriting, refuse_replacing, writing
from ..options import output_file
from ..outputs import print_warnings
from ..status import UNDECIDED
from ..tables import print_table
from ..terminal import say

_FIRST = "as given"
_SHOWN_ROWS, _LONGEST_ANSWER = 8, 2000
_OF_A_FUNCTION = ("live_nodes", "sets_held", "function_steps", "function_seconds")
_FILES_OF_VERBS = ("witness", "certificate", "dot", "save_order", "junit")


def _options_in(flags: str, verb: str, file: str) -> dict[str, Any]:
    """Parses the flags of one `--compare` as the verb would, and returns those that are given."""
    try:
        words = shlex.split(flags.replace("\\", "\\\\") if os.name == "nt" else flags)
    except ValueError as error:
        raise click.UsageError(f"--compare {flags!r}: {error}") from None
    context = verb_named(verb).make_context(f"symgraph {verb}", [*words, "--", file])
    source = context.get_parameter_source
    given = (name for name in context.params if source(name) is ParameterSource.COMMANDLINE)
    return {name: context.params[name] for name in given}


def _profile(
    verb: str, compare: tuple[str, ...], csv: str | None, html: str | None, **values: Any
) -> int:
    """Run an analysis, and count its BDD nodes, steps and time.

    VERB is any analysis, with its usual options, or a function of yours as FILE.py:FUNCTION.

    \b
    Examples:
      symgraph profile check models/peterson.smv --html profile.html
      symgraph profile info models/elevator.smv --compare --monolithic --compare --no-reorder
    """
    file = values["file"]
    outputs = csv, html, *map(values.get, _FILES_OF_VERBS)
    refuse_overwriting(file, *outputs)
    if function := function_in(verb):
        refuse_replacing(function[0], "the function's file", outputs)
    if compare and file == "-":
        raise click.UsageError("--compare reads the model more than once, so it must be a file")
    variants = {_FIRST: values} | {
        flags: values | _options_in(flags, verb, file) for flags in compare
    }
    profiles, captures, statuses = {}, {}, []
    for label, variant in variants.items():
        profiles[label] = symgraph.Profile()
        captures[label] = Capture(profiles[label])
        statuses.append(invoke(verb, variant, captures[label]))
        if captures[label].report["stopped"] == "interrupted":
            break
    runs = [_run_json(label, profiles[label], capture) for label, capture in captures.items()]
    if values["as_json"]:
        detailed = [run | {"steps": _steps_json(profiles[run["run"]])} for run in runs]
        say(json.dumps(captures[_FIRST].report | {"profile": detailed}))
    else:
        _summarise(runs, list(profiles.values()))
    reports = [capture.report for capture in captures.values()]
    if len({summarise_answer(report) for report in reports if not report["stopped"]}) > 1:
        print_warnings(["the runs give different answers"], None)
    print_warnings(
        dict.fromkeys(text for report in reports for text in report["warnings"]),
        reports[0]["stopped"],
    )
    for path, format in (csv, "csv"), (html, "html"):
        if path:
            with writing(path):
                symgraph.save_profiles(path, profiles, format, title=f"symgraph {verb} {file}")
    return statuses[0] if len(statuses) == len(variants) else UNDECIDED


def _steps_json(profile: symgraph.Profile) -> list[dict[str, Any]]:
    """Lists the steps of the attempt that won."""
    keys = "step", "kind", "seconds", "phase", "frontier_nodes", "reached_nodes"
    return [{key: getattr(sample, key) for key in keys} for sample in profile.decisive.steps]


def _run_json(label: str, profile: symgraph.Profile, capture: Capture) -> dict[str, Any]:
    """Returns one run's answer, totals, relation and phases."""
    stats = capture.report["stats"]
    # A function that was stopped may have taken steps since the profile's last sample.
    of_a_function = ("pre_steps", "post_steps", *_OF_A_FUNCTION) if "sets_held" in stats else ()
    return {
        "run": label,
        "backend": stats["backend"],
        "answer": summarise_answer(capture.report),
        "stopped": capture.report["stopped"],
        **profile.totals,
        **{key: stats[key] for key in of_a_function},
        "parts": [{"name": name, "nodes": nodes} for name, nodes in profile.decisive.parts],
        "phases": {"reading": capture.reading_seconds, **profile.decisive.phases},
        "phase_steps": profile.decisive.phase_steps,
    }


def _summarise(runs: list[dict[str, Any]], profiles: list[symgraph.Profile]) -> None:
    """Prints the runs' totals side by side, and for a single run where its nodes and time went."""

    def cell(run: dict[str, Any], key: str) -> object:
        if run.get(key) is None:
            return "-"
        return f"{run[key] / 2**20:,.0f} MiB" if key == "peak_memory" else run[key]

    keys = [*profiles[0].totals, *(key for key in _OF_A_FUNCTION if key in runs[0])]
    if len({run["backend"] for run in runs}) > 1:
        keys.insert(0, "backend")
    rows = [[key.replace("_", " "), *(cell(run, key) for run in runs)] for key in keys]
    print_table(["", *(run["run"] for run in runs)], rows)
    for run in runs:
        prefix = f"{run['run']}: " if len(runs) > 1 else ""
        say()
        say(f"{prefix}{run['stopped'] or run['answer'][:_LONGEST_ANSWER]}")
    if len(runs) == 1:
        _print_largest(("part of the relation", "nodes"), profiles[0].decisive.parts)
        _print_largest(("phase", "seconds"), runs[0]["phases"].items())
        steps = runs[0]["phase_steps"].items()
        _print_largest(("phase", "steps"), (row for row in steps if row[1]))


def _print_largest(headings: Sequence[str], amounts: Iterable[tuple[str, float]]) -> None:
    """Prints the largest amounts, and the others as one sum."""
    ranked = sorted(amounts, key=lambda row: -row[1])
    rows, others = ranked[:_SHOWN_ROWS], ranked[_SHOWN_ROWS:]
    if others:
        rows.append((f"{len(others)} others", sum(amount for _, amount in others)))
    if rows:
        say()
        print_table(headings, rows)


profile = Wrapper(
    "profile",
    _profile,
    [
        click.Option(
            ["--compare"],
            multiple=True,
            metavar="FLAGS",
            help="Run again with these flags too, such as '--order x.ord' (repeatable).",
        ),
        click.Option(["--csv"], **output_file(".csv"), help="Write every sample as a table."),
        click.Option(["--html"], **output_file(".html", ".htm"), help="Write a page with charts."),
    ],
    example="--html profile.html",
)
