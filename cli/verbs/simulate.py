"""The verb `simulate`: its options, its output and its exit status."""

from __future__ import annotations

import sys
from functools import partial
from typing import Any

import click

import symgraph
from symgraph import internal

from ..files import TRACES, refuse_idle_clock, save_witness
from ..options import clock_option, conjunction, model_options, output_option, show_option
from ..outputs import witness_json
from ..run import Run
from ..status import YES
from ..stepping import steer
from ..terminal import say
from ..traces import TracePrinter


@click.command()
@click.option(
    "--steps",
    type=click.IntRange(min=0),
    metavar="N",
    help="Take at most N steps (default: 20, or with --interactive any number).",
)
@click.option("--seed", type=int, default=0, metavar="N", help="The same seed gives the same run.")
@click.option(
    "--constraint",
    multiple=True,
    callback=conjunction,
    metavar="EXPR",
    help="Visit only states in which EXPR is true (repeatable).",
)
@click.option("--interactive", is_flag=True, help="Choose each state among up to 20, or undo.")
@click.option(
    "--start",
    type=click.Path(readable=False),
    metavar="WITNESS",
    help="Go on from this stored trace.",
)
@click.option(
    "--at",
    type=click.IntRange(min=0),
    metavar="N",
    help="Go on from its state N (default: its last).",
)
@show_option
@output_option("--witness", *TRACES, help="Write the run, as .json or .vcd.")
@clock_option
@model_options
def simulate(
    steps: int | None,
    seed: int,
    constraint: str | None,
    interactive: bool,
    start: str | None,
    at: int | None,
    show: tuple[str, ...],
    witness: str | None,
    vcd_clock: bool,
    **options: Any,
) -> int:
    """Run a model, at random or step by step.

    \b
    Example:
      symgraph simulate models/peterson.smv --steps 10 --seed 1
    """
    if interactive and options["file"] == "-":
        raise click.UsageError(
            "--interactive reads the choices from standard input, so name a file"
        )
    refuse_idle_clock(vcd_clock, internal.extension_of(witness or ""))
    run = Run(dict.fromkeys(("witness", "deadlock")), options)
    run.refuse_overwriting(witness)
    model = run.load()
    if steps is None:
        steps = sys.maxsize if interactive else 20
    with run.limited():
        stored = symgraph.load_witness(start, model) if start else None
        make_run = partial(symgraph.simulate, model, seed=seed, constraint=constraint, show=show)
        if interactive:
            simulation = steer(make_run, stored, at, steps)
        else:
            simulation = make_run(start=stored, at=at, steps=steps)
    if simulation.witness and not run.as_json:
        TracePrinter(model, show).print(simulation.witness, "Run")
        if simulation.deadlock:
            say(f"State {len(simulation.witness.states) - 1} is a deadlock: it has no successor.")
    answer = {"witness": witness_json(simulation.witness), "deadlock": simulation.deadlock}
    run.finish_without_analysis("simulation", answer, simulation.warnings)
    save_witness(witness, model, simulation.witness, vcd_clock)
    return YES
