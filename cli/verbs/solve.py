"""The verb `solve`: its options, its output and its exit status."""

from __future__ import annotations

from typing import Any, Literal

import click

import symgraph
from symgraph import internal

from .. import render
from ..files import (
    CIRCUITS,
    CLOSED_LOOPS,
    PARITY_SOLUTIONS,
    TRACES,
    refuse_idle_clock,
    refuse_other_formats,
    save_witness,
    warn_unless_json,
    writing,
)
from ..objectives import objective_options
from ..options import (
    actions_option,
    algorithm_option,
    clock_option,
    engine_option,
    engine_options,
    junit_option,
    model_options,
    names_or_none,
    output_option,
    show_option,
    traces_option,
)
from ..outputs import count_json, explanation_json, witness_json
from ..run import Run
from ..status import NO, UNDECIDED, YES
from ..terminal import say
from ..traces import TracePrinter


@click.command()
@objective_options
@click.option("--every-path", is_flag=True, help="Ask that all paths from all initial states win.")
@click.option("--every-initial", is_flag=True, help="Ask that every initial state wins.")
@click.option("--winning", is_flag=True, help="Give the winning states as an expression.")
@click.option("--all-states", is_flag=True, help="Count the unreachable winning states too.")
@click.option(
    "--control",
    multiple=True,
    callback=names_or_none,
    metavar="VARS",
    help="Play a game in which the controller picks these inputs.",
)
@actions_option
@output_option("--witness", help="Write the winning path, run or strategy.")
@output_option("--counter-strategy", *CLOSED_LOOPS, help="Write how the opponent wins a lost game.")
@show_option
@traces_option
@clock_option
@junit_option
@output_option("--certificate", help="Write a strategy, or a proof about the paths, for certify.")
@click.option(
    "--count", is_flag=True, help="Count a circuit game's winning states, however long that takes."
)
@engine_option
@algorithm_option(symgraph.solve, "The solver")
@model_options
@engine_options
def solve(
    witness: str | None,
    certificate: str | None,
    counter_strategy: str | None,
    no_traces: bool,
    vcd_clock: bool,
    **options: Any,
) -> int:
    """Find the states that win an objective.

    The objective is all the options below together, or else the file's own. A state wins if some
    path meets it, or with --every-path if all do; in a game, if the controller can force it; in an
    MDP, if it can with probability 1.

    \b
    Examples:
      symgraph solve models/river.smv --reach 'across'
      symgraph solve models/peterson.smv --every-path --buchi 'p0.pc = critical'
      symgraph solve models/cat_and_mouse.smv --control flee --safe '!caught'
      symgraph solve models/tug_of_war.pg --witness solution.txt
      symgraph solve models/door.structuredslugs --witness controller.smv
    """
    refuse_idle_clock(vcd_clock, internal.extension_of(witness or ""))
    if internal.extension_of(counter_strategy or "") == ".json":
        message = f"a counter-strategy is no table; use {' or '.join(CLOSED_LOOPS)}"
        raise click.BadParameter(message, param_hint="'--counter-strategy'")
    keys = ["question", "initial_wins", "winning_states", "winning_vertices", "witness", "word"]
    keys += [
        "explanation",
        "losing_state",
        "core",
        *(["winning_formula"] if options["winning"] else []),
    ]
    run = Run(dict.fromkeys([*keys, "diagnosis"]), options)
    run.refuse_overwriting(witness, certificate, counter_strategy)
    model = run.load()
    synthesize = _evidence_for(model, witness, certificate, options)
    solution = run.analyse(
        symgraph.solve,
        model,
        synthesize=synthesize,
        counter_strategy=bool(counter_strategy),
        certify=bool(certificate),
        traces=bool(witness) or not no_traces,
    )
    if not run.as_json:
        traces = None if no_traces else TracePrinter(model, options["show"])
        guarantees = {} if options["game"] else internal.guarantees_in(model)
        every = options["every_initial"], options["every_path"]
        render.print_solution(traces, solution, *every, None if every[1] else guarantees)
    answer = {key: getattr(solution, key) for key in keys}
    answer["winning_states"] = count_json(solution.winning_states)
    answer["witness"] = witness_json(None if no_traces else solution.witness)
    if solution.losing_state:
        answer["losing_state"] = internal.valuation_to_json(solution.losing_state)
    run.finish(solution, answer | explanation_json(None if no_traces else solution.explanation))
    if witness and solution.strategy:
        with writing(witness):
            symgraph.save_strategy(witness, model, solution.strategy)
    else:
        save_witness(witness, model, solution.witness, vcd_clock)
    is_refuted = solution.refutation and solution.refutation.certificate
    if certificate and (solution.strategy or is_refuted):
        with writing(certificate):
            symgraph.save_certificate(certificate, model, solution)
    elif certificate:
        say(f"there is no strategy and no refutation, so {certificate} was not written", err=True)
    if counter_strategy and solution.counter_strategy:
        with writing(counter_strategy):
            symgraph.save_strategy(counter_strategy, model, solution.counter_strategy)
    elif counter_strategy:
        say(f"there is no counter-strategy, so {counter_strategy} was not written", err=True)
    if solution.stopped:
        return UNDECIDED
    return YES if solution.initial_wins else NO


def _evidence_for(
    model: symgraph.Model, witness: str | None, certificate: str | None, options: dict[str, Any]
) -> bool | Literal["table", "circuit"]:
    """Returns which strategy the files need, and refuses a name that promises another format."""
    if not (witness or certificate):
        return False
    kind = internal.kind_of_question(model, options)
    is_on_inputs = kind == "game" and options["control"] is not None
    for option, path in ("--witness", witness), ("--certificate", certificate):
        subject = f"the strategy of this {kind.removeprefix('GR(1) ')}"
        offered: tuple[str, ...] = (".json",)
        if kind == "path" and option == "--witness":
            subject, offered = "a path that meets an objective", TRACES
        elif kind == "path":
            subject, offered = "a proof about paths", CIRCUITS
        elif kind in ("safety game", "GR(1) game"):
            offered = CLOSED_LOOPS
        elif kind == "parity game":
            offered = PARITY_SOLUTIONS
        elif is_on_inputs:
            offered += CLOSED_LOOPS
        elif kind == "game" and option == "--witness":
            # On a parity game's arena, it is a table only if the controller needs memory.
            offered += PARITY_SOLUTIONS
        refuse_other_formats(option, path, offered, subject)
        if kind == "GR(1) game" and internal.extension_of(path or "") == ".json":
            message = f"{subject} is no table; use {' or '.join(offered)}"
            raise click.BadParameter(message, param_hint=f"'{option}'")
        warn_unless_json(path, offered)
    if not is_on_inputs:
        return bool(witness)
    are_loops = {
        internal.extension_of(path) in CLOSED_LOOPS for path in (witness, certificate) if path
    }
    return len(are_loops) > 1 or ("circuit" if True in are_loops else "table")
