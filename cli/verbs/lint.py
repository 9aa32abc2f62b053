"""The verb `lint`: its options, its output and its exit status."""

from __future__ import annotations

from typing import Any

import click

import symgraph

from .. import render
from ..options import (
    engine_options,
    formula_options,
    junit_option,
    model_options,
    show_option,
    traces_option,
)
from ..outputs import witness_json
from ..run import Run
from ..status import NO, UNDECIDED, YES
from ..traces import TracePrinter


@click.command()
@formula_options
@show_option
@traces_option
@junit_option
@model_options
@engine_options
def lint(no_traces: bool, **options: Any) -> int:
    """Find mistakes in a model and its properties.

    Those are deadlocks, undefined values, branches that are never taken, fairness that leaves no
    path, and properties that hold vacuously.

    \b
    Example:
      symgraph lint models/peterson.smv
    """
    run = Run({"findings": [], "unchecked": ["everything: the model was not read"]}, options)
    run.refuse_overwriting()
    model = run.load()
    report = run.analyse(symgraph.lint, model)
    if not run.as_json:
        render.print_findings(
            None if no_traces else TracePrinter(model, options["show"]), report, model.name
        )
    findings = [
        row | {"witness": witness_json(None if no_traces else finding.witness)}
        for row, finding in zip(report.rows(), report.findings, strict=True)
    ]
    run.finish(report, {"findings": findings, "unchecked": report.unchecked})
    if report.unchecked or report.stopped:
        return UNDECIDED
    return NO if report.findings else YES
