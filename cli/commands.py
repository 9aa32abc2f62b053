"""The verbs."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import click

import symgraph

from . import render
from .options import (
    algorithm_option,
    component_options,
    engine_options,
    model_options,
    output_option,
)
from .run import Run
from .status import NO, UNDECIDED, YES


def _print_version(context: click.Context, parameter: click.Parameter, wanted: bool) -> None:
    if wanted:
        backend = symgraph.info(symgraph.loads("MODULE main")).stats.backend
        click.echo(f"symgraph {symgraph.__version__} (back end: {backend})")
        context.exit()


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_print_version,
    help="Print the version and the back end.",
)
def symgraph_command() -> None:
    """A symbolic model checker.

    Exit status: 0 yes, 1 no, 2 bad input, 3 undecided.

    \b
    Example:
      symgraph check models/peterson.smv
    """


def _witness_json(witness: symgraph.Witness | None) -> dict[str, Any] | None:
    return symgraph.witness_to_json(witness) if witness else None


def _decimal(count: int | None) -> str | None:
    return None if count is None else str(count)


def _save_witness(
    path: str | None, model: symgraph.Model, witness: symgraph.Witness | None
) -> None:
    if path and witness:
        symgraph.save_witness(path, model, witness)
    elif path:
        click.echo(f"there is no trace, so {path} was not written", err=True)


@symgraph_command.command()
@click.option("--invar", multiple=True, metavar="EXPR", help="Check this invariant instead.")
@click.option("--ctl", multiple=True, metavar="FORMULA", help="Check this CTL formula instead.")
@click.option("--ltl", multiple=True, metavar="FORMULA", help="Check this LTL formula instead.")
@click.option(
    "--property",
    "properties",
    multiple=True,
    metavar="NAME",
    help="Check only the property with this name or number.",
)
@output_option("--witness", help="Write the first counterexample, as .json, .vcd or .wit.")
@output_option(
    "--certificate", help="Write a proof of a circuit's safe properties, as .aig or .aag."
)
@click.option(
    "--strategy",
    "strategies",
    multiple=True,
    type=click.Choice(symgraph.STRATEGIES),
    help="Race only these strategies (repeatable).",
)
@algorithm_option
@model_options
@engine_options
def check(witness: str | None, certificate: str | None, **options: Any) -> int:
    """Check a model's properties, or those given here.

    \b
    Examples:
      symgraph check models/peterson.smv
      symgraph check models/peterson.smv --ltl 'G F p0.pc = critical' --witness trace.vcd
    """
    run = Run({"properties": []}, options)
    run.refuse_overwriting(witness, certificate)
    model = run.load()
    report = run.analyse(symgraph.check, model, certify=bool(certificate))
    numbered = {id(declared): number for number, declared in enumerate(model.properties, 1)}
    numbers = [numbered.get(id(result.property)) for result in report]
    if not run.as_json:
        render.report(model, report, numbers)
    run.finish(report, {"properties": [_result_json(result) for result in report]})
    traced = [
        (result, number) for result, number in zip(report, numbers, strict=True) if result.witness
    ]
    _save_witness(witness, model, traced[0][0].witness if traced else None)
    if witness and len(traced) > 1:
        shown = render.title(traced[0][0].property, traced[0][1])
        click.echo(f"{witness} is for {shown}; --property chooses another", err=True)
    if certificate and any(result.certificate for result in report):
        symgraph.save_certificate(certificate, model, report)
    elif certificate:
        click.echo(f"no safety property was proved, so {certificate} was not written", err=True)
    verdicts = {result.verdict for result in report}
    if report.stopped and ("unknown" in verdicts or not verdicts):
        return UNDECIDED
    return NO if "fails" in verdicts else UNDECIDED if "unknown" in verdicts else YES


def _result_json(result: symgraph.Result) -> dict[str, Any]:
    asked = result.property
    return {
        "kind": asked.kind,
        "instance": asked.instance,
        "name": asked.name,
        "text": asked.text,
        "verdict": result.verdict,
        **({"value": result.value} if asked.kind == "compute" else {}),
        "vacuous": result.vacuous,
        "reason": result.reason,
        "witness": _witness_json(result.witness),
        "strategy": result.strategy,
    }


def _once(context: click.Context, parameter: click.Parameter, texts: tuple[str, ...]) -> str | None:
    if len(texts) > 1:
        raise click.BadParameter("give it once; join conditions with & or |")
    return texts[0] if texts else None


@symgraph_command.command()
@click.option("--reach", multiple=True, callback=_once, metavar="EXPR", help="Reach such a state.")
@click.option(
    "--safe", multiple=True, callback=_once, metavar="EXPR", help="Stay in such states for ever."
)
@click.option(
    "--buchi",
    multiple=True,
    metavar="EXPR",
    help="Visit such states infinitely often (repeatable).",
)
@click.option(
    "--cobuchi",
    multiple=True,
    callback=_once,
    metavar="EXPR",
    help="At last stay in such states for ever.",
)
@click.option(
    "--streett",
    multiple=True,
    nargs=2,
    metavar="REQUEST RESPONSE",
    help="If REQUEST recurs, so does RESPONSE (repeatable).",
)
@click.option("--all-states", is_flag=True, help="Count the unreachable winning states too.")
@output_option("--witness", help="Write the winning path, as .json or .vcd.")
@algorithm_option
@model_options
@engine_options
def solve(witness: str | None, **options: Any) -> int:
    """Find whether some path meets all the given objectives.

    \b
    Example:
      symgraph solve models/river.smv --reach 'across'
    """
    run = Run(dict.fromkeys(("initial_wins", "winning_states", "witness")), options)
    run.refuse_overwriting(witness)
    model = run.load()
    solution = run.analyse(symgraph.solve, model)
    wins = solution.initial_wins
    if not run.as_json:
        answer = {True: "yes", False: "no", None: None}[wins]
        render.facts(
            [("an initial state wins", answer), ("winning states", solution.winning_states)]
        )
        if solution.witness:
            render.witness(model, solution.witness, "Winning path")
    run.finish(
        solution,
        {
            "initial_wins": wins,
            "winning_states": _decimal(solution.winning_states),
            "witness": _witness_json(solution.witness),
        },
    )
    _save_witness(witness, model, solution.witness)
    return UNDECIDED if solution.stopped else YES if wins else NO


_SUMMARY = {
    "state_bits": "state bits",
    "input_bits": "input bits",
    "reachable_states": "reachable states",
    "depth": "depth",
    "deadlock_states": "deadlock states",
    "relation_parts": "BDDs in the relation",
    "relation_nodes": "nodes in the relation",
    "initial_nodes": "nodes in the initial set",
    "reachable_nodes": "nodes in the reachable set",
}


@symgraph_command.command()
@model_options
@engine_options
def info(**options: Any) -> int:
    """Count a model's states, deadlocks and BDD nodes.

    \b
    Example:
      symgraph info models/peterson.smv
    """
    run = Run(dict.fromkeys(_SUMMARY), options)
    run.refuse_overwriting()
    summary = run.analyse(symgraph.info, run.load())
    values = {key: getattr(summary, key) for key in _SUMMARY}
    if not run.as_json:
        render.facts((_SUMMARY[key], value) for key, value in values.items())
    run.finish(summary, {k: _decimal(v) if k.endswith("_states") else v for k, v in values.items()})
    return UNDECIDED if summary.stopped else YES


def _count_components(
    analysis: Callable[..., symgraph.Decomposition | symgraph.Attractors],
    labels: dict[str, str],
    options: dict[str, Any],
) -> int:
    dot, all_states = options.pop("dot"), options.pop("all_states")
    question = {key: options.pop(key, None) for key in ("listed", "algorithm")}
    run = Run({**dict.fromkeys(labels, "0"), "partial": True, "components": []}, options)
    run.refuse_overwriting(dot)
    model = run.load()
    if dot and (
        stopped := run.analyse(
            partial(symgraph.save_dot, dot), model, all_states=all_states
        ).stopped
    ):
        run.give_up(stopped)
    found = run.analyse(analysis, model, all_states=all_states, **question)
    counts = {key: getattr(found, key) for key in labels}
    if not run.as_json:
        bound = "at least " if found.stopped else ""
        render.facts((labels[key], f"{bound}{count:,}") for key, count in counts.items())
        render.components(found.components, found.count)
    listed = [
        {"size": str(c.size), "pattern": c.pattern, "values": c.values} for c in found.components
    ]
    decimals = {key: str(count) for key, count in counts.items()}
    run.finish(found, {**decimals, "partial": bool(found.stopped), "components": listed})
    return UNDECIDED if found.stopped else YES


@symgraph_command.command()
@click.option(
    "--algorithm",
    type=click.Choice(["forward-backward", "chain", "skeleton", "lockstep"]),
    help="How components are found (default: chain; forward-backward for a network).",
)
@component_options
@model_options
@engine_options
def scc(**options: Any) -> int:
    """Count the strongly connected components of the state graph.

    \b
    Example:
      symgraph scc models/repressilator.bnet --dot states.dot
    """
    labels = {
        "count": "components with a cycle",
        "states": "states in them",
        "singletons": "other states",
    }
    return _count_components(symgraph.scc, labels, options)


@symgraph_command.command()
@component_options
@model_options
@engine_options
def attractors(**options: Any) -> int:
    """Count the components that no step leaves.

    \b
    Example:
      symgraph attractors models/repressilator.bnet --fix tetR=0
    """
    labels = {"count": "attractors", "states": "states in them", "fixed_points": "fixed points"}
    return _count_components(symgraph.attractors, labels, options)


@symgraph_command.command()
@model_options
@click.argument("witness", type=click.Path(allow_dash=True, readable=False))
def replay(witness: str, **options: Any) -> int:
    """Check a stored witness against a model, by simulation.

    \b
    Example:
      symgraph check models/broken_lock.smv --witness trace.json
      symgraph replay models/broken_lock.smv trace.json
    """
    run = Run(dict.fromkeys(("valid", "reason")), options)
    model = run.load(validate=True)
    with run.limited():
        outcome = symgraph.replay(model, symgraph.load_witness(witness, model))
    if not run.as_json:
        click.echo(f"{'valid' if outcome.valid else 'invalid'}: {outcome.reason}")
    stats = symgraph.Stats("simulation", run.seconds)
    analysis = symgraph.Analysis(warnings=(), stats=stats, stopped=None, order=())
    run.finish(analysis, {"valid": outcome.valid, "reason": outcome.reason})
    return YES if outcome.valid else NO
