"""The verb `compare`: its options, its output and its exit status."""

from __future__ import annotations

import json
import math

import click

import symgraph
from symgraph import internal

from ..files import refuse_overwriting, refuse_replacing, writing
from ..options import output_option
from ..outputs import SCHEMA, print_warnings
from ..status import NO, YES
from ..tables import print_table
from ..terminal import say

_IMAGES = ".svg", ".pdf", ".png"


@click.command()
@click.argument("results", nargs=-1, required=True, type=click.Path(readable=False))
@click.option(
    "--by",
    default="seconds",
    metavar="FIGURE",
    help="The number to compare, such as steps or peak_nodes (default: seconds).",
)
@output_option("--csv", ".csv", help="Write the table as CSV.")
@output_option("--latex", ".tex", help="Write the table for LaTeX.")
@output_option("--plot", *_IMAGES, help="Draw a cactus plot.")
@output_option("--scatter", *_IMAGES, help="Plot the later batches against the first.")
@output_option("--html", ".html", ".htm", help="Write a page with the table and both plots.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def compare(results: tuple[str, ...], by: str, as_json: bool, **outputs: str | None) -> int:
    """Join the results of batches into a table and plots.

    The table has a row for each model, and a column for each file of results. The exit status
    is 1 if some answers disagree.

    \b
    Example:
      symgraph batch scc models/bus.smv models/river.smv --algorithm chain --out chain.jsonl
      symgraph batch scc models/bus.smv models/river.smv --algorithm skeleton --out skeleton.jsonl
      symgraph compare chain.jsonl skeleton.jsonl --by steps --plot cactus.svg
    """
    for file in results:
        refuse_replacing(file, "the results", [*outputs.values()])
    refuse_overwriting(results[0], *outputs.values())
    comparison = symgraph.compare(results, by)
    if as_json:
        say(json.dumps(_comparison_json(comparison)))
    else:
        rows = [
            *((model, *cells) for model, cells in comparison.table.items()),
            *comparison.totals(),
        ]
        print_table([by, *comparison.labels], ([*map(internal.cell_text, row)] for row in rows))
        for disagreement in comparison.disagreements:
            say(f" on {disagreement}", label="disagreement", colour="red")
    print_warnings(comparison.warnings, None)
    for option, path in outputs.items():
        if path:
            with writing(path):
                symgraph.save_comparison(path, comparison, "cactus" if option == "plot" else option)
    return NO if comparison.disagreements else YES


def _comparison_json(comparison: symgraph.Comparison) -> dict[str, object]:
    means = {label: None if mean == math.inf else mean for label, mean in comparison.means.items()}
    return {
        "schema": SCHEMA,
        "by": comparison.by,
        "labels": comparison.labels,
        "table": comparison.table,
        "solved": comparison.solved,
        "common": comparison.common,
        "means": means,
        "disagreements": [each._asdict() for each in comparison.disagreements],
        "warnings": comparison.warnings,
    }
