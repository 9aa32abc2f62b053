"""Checks properties, and prints the verdicts in NuSMV's order and words."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

import symgraph
from symgraph import internal

from .output import CommandError, complain, say
from .session import Entry, Session
from .trace_text import print_trace

_DESCRIPTIONS = {"ctl": "CTL", "ltl": "LTL", "psl": "PSL", "invariant": "AG alpha"}


def in_order(session: Session, entries: Sequence[Entry]) -> list[Entry]:
    """Sorts by kind, and within one kind by the size of the cone of influence."""
    ordered, program = [], session.design.program
    for kind in internal.KINDS:
        of_kind = [entry for entry in entries if entry.claim.kind == kind]
        if len(of_kind) > 1 and session.settings.is_on("use_coi_size_sorting"):
            of_kind.sort(key=lambda entry: program.cone_size(entry.claim))
        ordered += of_kind
    return ordered


def check(session: Session, entries: Sequence[Entry]) -> None:
    """Checks those of the properties that have no verdict yet. Raises if one remains so."""
    design, undecided = session.design, []
    unchecked = in_order(session, [entry for entry in entries if entry.status == "Unchecked"])
    for _, sharing_a_model in groupby(unchecked, key=lambda entry: entry.model):
        group = list(sharing_a_model)
        traces = session.settings.is_on("counter_examples")
        report = symgraph.check(design.model_for(group), traces=traces, interruptible=True)
        design.order = report.order or design.order
        _warn(report)
        for entry, result in zip(group, report, strict=True):
            if result.verdict == "unknown":
                text = design.program.text_of(entry.claim)
                undecided.append(f"Cannot decide {text.strip()}: {result.reason}")
            else:
                announce(session, entry, result)
        if report.stopped:
            break
    if undecided:
        raise CommandError("\n".join(undecided))


def _warn(report: symgraph.Report) -> None:
    for reason in {result.reason or "" for result in report if result.vacuous}:
        subject = "The initial states" if "no initial state" in reason else "Fair states"
        complain(
            "",
            "********   WARNING   ********",
            f"{subject} set of the finite state machine is empty.",
            "So the properties hold vacuously; 'symgraph lint' can tell why.",
            "******** END WARNING ********",
        )
    for warning in report.warnings:
        complain(f"WARNING: {warning}")


def announce(session: Session, entry: Entry, result: symgraph.Result, by: str = "") -> None:
    """Prints a verdict with its counterexample, and notes both. `by` names the method."""
    claim, design = entry.claim, session.design
    text = design.program.text_of(claim)
    if claim.kind == "compute":
        text += " " * bool(claim.instance)
        entry.status = str(result.value)
        say(f"-- the result of {text}is {result.value}")
        return
    entry.status = str(result.verdict == "holds")
    subject = "invariant" if claim.kind == "invariant" else "specification"
    gap = "" if not by else " " if claim.kind == "invariant" else "  "
    say(f"-- {subject} {text}{gap} is {entry.status.lower()}")
    if result.witness and session.settings.is_on("counter_examples"):
        description = f"{by or _DESCRIPTIONS[claim.kind]} Counterexample"
        witness = internal.up_to_the_violation(design.model_for([entry]), result.witness)
        entry.trace = design.store(internal.Trace(witness, description, "Counterexample"))
        say("-- as demonstrated by the following execution sequence")
        print_trace(session, entry.trace)
