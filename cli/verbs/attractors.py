"""The verb `attractors`: its options, its output and its exit status."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

import click
from click.core import ParameterSource

import symgraph
from symgraph import internal

from .. import networks
from ..components import ComponentRun
from ..files import writing
from ..options import component_options, engine_options, model_options, output_option
from ..outputs import count_json
from ..terminal import say

_LABELS = {"count": "attractors", "states": "states in them", "fixed_points": "fixed points"}
_LISTED_IN_FILES = 200


@click.command()
@click.option(
    "--basins/--no-basins",
    default=None,
    help="Find which states can reach which attractors (default: only with --html).",
)
@click.option(
    "--phenotype",
    multiple=True,
    metavar="NAMES",
    help="Group a network's attractors by these variables, with the inputs that give each group.",
)
@click.option(
    "--screen",
    is_flag=True,
    help="Tell which phenotypes each knock-out and over-expression brings or removes.",
)
@click.option("--pairs", is_flag=True, help="As --screen, and for each pair of variables too.")
@click.option(
    "--perturb", multiple=True, metavar="NAMES", help="As --screen, for these variables alone."
)
@click.option("--knock-outs", is_flag=True, help="As --screen, without over-expressions.")
@output_option(
    "--csv", ".csv", help=f"Write a table of the attractors (default --list: {_LISTED_IN_FILES})."
)
@output_option(
    "--html", ".html", ".htm", help="Write a page with a heat map of them, and their basins."
)
@component_options
@model_options
@engine_options
def attractors(
    basins: bool | None,
    phenotype: tuple[str, ...],
    screen: bool,
    pairs: bool,
    csv: str | None,
    html: str | None,
    **options: Any,
) -> int:
    """Count the attractors: the components that no step leaves.

    \b
    Examples:
      symgraph attractors models/repressilator.bnet --fix tetR=0
      symgraph attractors models/cell_fate.sbml --phenotype Death,Growth --screen
    """
    most_shown = options["listed"]
    list_source = click.get_current_context().get_parameter_source("listed")
    if (csv or html) and list_source is not ParameterSource.COMMANDLINE:
        options["listed"] = _LISTED_IN_FILES
    if basins is None:
        basins = bool(html)
    has_screen = screen or pairs or options["perturb"] or options["knock_outs"]
    wanted = {
        "committed_states": basins,
        "phenotypes": phenotype or has_screen,
        "covered_states": basins,
        "perturbations": has_screen,
    }
    keys = [key for key in wanted if wanted[key]]
    run = ComponentRun(_LABELS, options, dict.fromkeys(keys), csv, html)
    answer = run.analyse(
        symgraph.attractors, basins=basins, phenotype=phenotype, screen=2 if pairs else int(screen)
    )
    if not run.as_json:
        _print_answer(run, answer, most_shown)
    optional = _optional_json(answer)
    status = run.finish(answer, {key: optional[key] for key in keys})
    for path, format in (csv, "csv"), (html, "html"):
        if path:
            with writing(path):
                symgraph.save_attractors(path, run.model, answer, format)
                if (listed := len(answer.components)) < answer.count:
                    say(f"{path} has the first {listed:,}; --list N gives more", err=True)
    return status


def _print_answer(run: ComponentRun, answer: symgraph.Attractors, most_shown: int) -> None:
    """Prints the attractors, with their basins and phenotypes if those were found."""
    facts = []
    if covered := answer.covered_states:
        committed = networks.with_percentage(answer.committed_states or 0, covered)
        facts.append(("committed states", committed))
    run.show(answer, "Attractor", "oscillating", facts, most_shown, covered)
    if answer.phenotypes is not None:
        networks.print_tables(internal.phenotype_and_screen_tables(answer, run.model.species))


def _optional_json(answer: symgraph.Attractors) -> dict[str, object]:
    """Returns the values of the JSON keys that appear only if they are asked for."""
    phenotypes = [asdict(each) | {"count": str(each.count)} for each in answer.phenotypes or ()]
    perturbations = [asdict(each) for each in answer.perturbations or ()]
    return {
        "committed_states": count_json(answer.committed_states),
        "covered_states": count_json(answer.covered_states),
        "phenotypes": None if answer.phenotypes is None else phenotypes,
        "perturbations": None if answer.perturbations is None else perturbations,
    }
