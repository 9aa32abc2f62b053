"""The verb `check`: its options, its output and its exit status."""

from __future__ import annotations

import os
import re
from itertools import count
from typing import Any

import click

import symgraph
from symgraph import internal

from .. import render
from ..files import (
    CIRCUIT_TRACES,
    CIRCUITS,
    TRACES,
    refuse_idle_clock,
    refuse_other_formats,
    save_witness,
    writing,
)
from ..options import (
    algorithm_option,
    clock_option,
    engine_option,
    engine_options,
    formula_options,
    junit_option,
    model_options,
    output_option,
    show_option,
    traces_option,
)
from ..outputs import explanation_json, witness_json
from ..run import Run
from ..status import NO, UNDECIDED, YES
from ..terminal import say
from ..traces import TracePrinter

# A property's name becomes part of a file's name, on any system.
_UNSAFE_IN_A_NAME = re.compile(r"[^A-Za-z0-9_.-]+")
_LONGEST_NAME = 80


@click.command()
@formula_options
@click.option(
    "--pctl", multiple=True, metavar="FORMULA", help="Take this property of a PRISM model."
)
@click.option(
    "--pctl-file",
    type=click.Path(readable=False),
    metavar="FILE",
    help="Take the properties in this file of PRISM's.",
)
@click.option(
    "--cover", multiple=True, metavar="EXPR", help="Find a run to such a state, as a success."
)
@click.option("--covers", is_flag=True, help="Take a circuit's bad states as such covers.")
@show_option
@traces_option
@output_option("--witness", help="Write the first counterexample, as .json, .vcd or .wit.")
@click.option(
    "--witness-dir",
    type=click.Path(file_okay=False, writable=True),
    metavar="DIR",
    help="Write each trace to a file in this folder.",
)
@click.option(
    "--witness-format",
    type=click.Choice(["json", "vcd", "wit"]),
    help="The format of those files (default: json).",
)
@clock_option
@junit_option
@output_option(
    "--certificate", *CIRCUITS, help="Write a proof of the properties that hold, as .aig or .aag."
)
@click.option(
    "--strategy",
    "strategies",
    multiple=True,
    type=click.Choice(symgraph.STRATEGIES),
    help="Run only this search strategy (repeatable).",
)
@engine_option
@click.option(
    "--depth",
    type=click.IntRange(min=0),
    metavar="N",
    help="Look only for counterexamples of at most N steps.",
)
@algorithm_option(symgraph.check, "How fair cycles are found")
@model_options
@engine_options
def check(
    witness: str | None,
    witness_dir: str | None,
    witness_format: str | None,
    vcd_clock: bool,
    no_traces: bool,
    certificate: str | None,
    **options: Any,
) -> int:
    """Check a model's properties, or those given here.

    \b
    Examples:
      symgraph check models/peterson.smv
      symgraph check models/peterson.smv --ltl 'G F p0.pc = critical' --witness trace.vcd
    """
    if witness_format and not witness_dir:
        raise click.UsageError("--witness-format is for the files of --witness-dir")
    extension = f".{witness_format or 'json'}"
    refuse_idle_clock(vcd_clock, internal.extension_of(witness or ""), extension)
    run = Run({"properties": []}, options)
    run.refuse_overwriting(witness, certificate)
    model = run.load()
    _refuse_other_trace_formats(model, "--witness", witness, options)
    _refuse_other_trace_formats(model, "--witness-format", f"trace{extension}", options)
    builds_traces = bool(witness or witness_dir) or not no_traces
    report = run.analyse(symgraph.check, model, certify=bool(certificate), traces=builds_traces)
    numbers = _numbers_in_the_file(model, report)
    if not run.as_json:
        traces = None if no_traces else TracePrinter(model, options["show"])
        render.print_report(traces, report, numbers)
    # Whole traces can be far larger than the model, so they are not made in vain.
    answers = [_result_json(result, no_traces) for result in report] if run.needs_answer else []
    run.finish(report, {"properties": answers})
    if witness:
        _save_first_trace(witness, model, report, numbers, vcd_clock)
    if witness_dir:
        _save_traces(witness_dir, extension, model, report, numbers, vcd_clock)
    if certificate:
        with writing(certificate):
            _save_certificate(certificate, model, report, numbers)
    verdicts = {result.verdict for result in report}
    if report.stopped and ("unknown" in verdicts or not verdicts):
        return UNDECIDED
    if "fails" in verdicts:
        return NO
    return UNDECIDED if "unknown" in verdicts else YES


def _numbers_in_the_file(model: symgraph.Model, report: symgraph.Report) -> list[int | None]:
    """Returns the number of each result's property among the model's, or None for any other."""
    # A bad state that is taken as a cover is a copy of its property, with the same formulas.
    numbered = {
        id(each.formulas or each): number for number, each in enumerate(model.properties, 1)
    }
    return [numbered.get(id(each.property.formulas or each.property)) for each in report]


def _refuse_other_trace_formats(
    model: symgraph.Model, option: str, path: str | None, options: dict[str, Any]
) -> None:
    """Refuses a circuit's witness format unless the trace can be about a property of its file."""
    has_formulas = any(options[logic] for logic in ("invar", "ctl", "ltl", "psl", "cover"))
    if not internal.is_circuit(model):
        refuse_other_formats(option, path, TRACES, "a trace of a model that is no circuit")
    elif has_formulas and not (options["properties"] or options["covers"]):
        subject = "a trace against a formula, which the circuit's file does not have,"
        refuse_other_formats(option, path, TRACES, subject)
    else:
        refuse_other_formats(option, path, CIRCUIT_TRACES, "a trace")


def _save_first_trace(
    path: str,
    model: symgraph.Model,
    report: symgraph.Report,
    numbers: list[int | None],
    clock: bool,
) -> None:
    """Writes the first counterexample, or else a cover's run. Among several, says whose it is."""
    traced = [index for index, result in enumerate(report) if result.witness]
    traced.sort(key=lambda index: report[index].verdict != "fails")
    save_witness(path, model, report[traced[0]].witness if traced else None, clock)
    if len(traced) > 1:
        title = render.property_title(report[traced[0]].property, numbers[traced[0]])
        say(f"{path} is for {title}; --property chooses another", err=True)


def _save_traces(
    folder: str,
    extension: str,
    model: symgraph.Model,
    report: symgraph.Report,
    numbers: list[int | None],
    clock: bool,
) -> None:
    """Writes each trace to a file such as `3-exclusion.json`. Other formulas are numbered on."""
    further = count(len(model.properties) + 1)
    with writing(folder):
        os.makedirs(folder, exist_ok=True)
        for result, number in zip(report, numbers, strict=True):
            claim = result.property
            title = ".".join(filter(None, [claim.instance, claim.name])) or claim.kind
            name = f"{number or next(further)}-{_UNSAFE_IN_A_NAME.sub('_', title)[:_LONGEST_NAME]}"
            if result.witness:
                save_witness(os.path.join(folder, name + extension), model, result.witness, clock)


def _save_certificate(
    path: str, model: symgraph.Model, report: symgraph.Report, numbers: list[int | None]
) -> None:
    """Writes the proof, and names the properties that hold but are not in it."""
    if not any(result.certificate for result in report):
        say(
            f"no invariant, justice or LTL property was proved, so {path} was not written", err=True
        )
        return
    symgraph.save_certificate(path, model, report)
    for result, number in zip(report, numbers, strict=True):
        if result.verdict == "holds" and not result.certificate:
            say(f"{path} leaves out {render.property_title(result.property, number)}", err=True)


def _result_json(result: symgraph.Result, no_traces: bool) -> dict[str, Any]:
    claim = result.property
    return {
        "kind": claim.kind,
        "instance": claim.instance,
        "name": claim.name,
        "text": claim.text,
        "verdict": result.verdict,
        **({"value": result.value} if claim.kind in ("compute", "pctl") else {}),
        "vacuous": result.vacuous,
        "reason": result.reason,
        "witness": witness_json(None if no_traces else result.witness),
        **explanation_json(None if no_traces else result.explanation),
        "strategy": result.strategy,
        "depth": result.depth,
    }
