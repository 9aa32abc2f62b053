"""The verb `certify`: its options, its output and its exit status."""

from __future__ import annotations

from typing import Any

import click

import symgraph
from symgraph import internal

from .. import render
from ..files import CIRCUITS, refuse_replacing, writing
from ..objectives import OBJECTIVE_KEYS, objective_options
from ..options import model_options, names_or_none, output_option
from ..run import Run
from ..status import NO, UNDECIDED, YES
from ..terminal import say


@click.command()
@model_options
@click.argument("certificate", type=click.Path(allow_dash=True, readable=False))
@click.option(
    "--control",
    multiple=True,
    callback=names_or_none,
    metavar="VARS",
    help="The inputs that a game's strategy may choose.",
)
@objective_options
@click.option("--every-initial", is_flag=True, help="Insist that it wins from every initial state.")
@output_option("--save-model", help="Write the circuit that it proves, for another checker.")
def certify(
    certificate: str, control: tuple[str, ...] | None, save_model: str | None, **options: Any
) -> int:
    """Check a certificate or a game's strategy.

    It is valid (status 0), invalid (1), or of a kind that is unsupported (3). A strategy is checked
    for the objective that is given here as for solve, or else for the one that it names.

    \b
    Example:
      symgraph check models/peterson.smv --certificate proof.aig
      symgraph certify models/peterson.smv proof.aig
    """
    demands = {key: options.pop(key) for key in (*OBJECTIVE_KEYS, "every_initial")}
    run = Run({"valid": None, "verdict": None, "reason": None, "properties": []}, options)
    run.refuse_overwriting(save_model)
    refuse_replacing(certificate, "the certificate", [save_model])
    if save_model and internal.extension_of(save_model) not in (*CIRCUITS, ".smv"):
        raise click.BadParameter(
            "a model is saved as .smv, .aig or .aag", param_hint="'--save-model'"
        )
    model = run.load()
    with run.limited():
        outcome = symgraph.certify(model, certificate, control=control, **demands)
    if not run.as_json:
        say(f"{outcome.verdict}: {outcome.reason}")
        for claim in outcome.properties:
            say(f"  {render.property_title(claim, None)}")
    keys = "kind", "instance", "name", "text"
    proved = [{key: getattr(claim, key) for key in keys} for claim in outcome.properties]
    answer = {"valid": outcome.valid, "verdict": outcome.verdict, "reason": outcome.reason}
    run.finish_without_analysis("sat", {**answer, "properties": proved})
    if save_model and outcome.properties:
        with writing(save_model):
            symgraph.save_model(save_model, model, properties=outcome.properties)
    elif save_model:
        say(f"no property was proved, so {save_model} was not written", err=True)
    return {"valid": YES, "invalid": NO, "unsupported": UNDECIDED}[outcome.verdict]
