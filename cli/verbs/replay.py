"""The verb `replay`: its options, its output and its exit status."""

from __future__ import annotations

from typing import Any

import click

import symgraph

from ..options import model_options, show_option
from ..outputs import explanation_json, witness_json
from ..run import Run
from ..status import NO, YES
from ..terminal import say
from ..traces import TracePrinter


@click.command()
@show_option
@model_options
@click.argument("witness", type=click.Path(allow_dash=True, readable=False))
def replay(witness: str, show: tuple[str, ...], **options: Any) -> int:
    """Check a stored witness against a model, by simulation.

    With --show, it also prints the trace.

    \b
    Example:
      symgraph check models/broken_lock.smv --witness trace.json
      symgraph replay models/broken_lock.smv trace.json
    """
    run = Run(dict.fromkeys(("valid", "reason", "witness", "explanation", "diagnosis")), options)
    model = run.load()
    run.prepare(symgraph.validate, model)
    with run.limited():
        outcome = symgraph.replay(model, symgraph.load_witness(witness, model), show=show)
    if not run.as_json:
        say(f"{'valid' if outcome.valid else 'invalid'}: {outcome.reason}")
        if show and outcome.witness:
            TracePrinter(model, show).print(outcome.witness, "Witness", outcome.explanation)
    answer: dict[str, Any] = {"valid": outcome.valid, "reason": outcome.reason}
    if run.needs_answer:
        answer |= {
            "witness": witness_json(outcome.witness),
            **explanation_json(outcome.explanation),
        }
    run.finish_without_analysis("simulation", answer)
    return YES if outcome.valid else NO
