"""The command: its banner, and the run that its flags ask for."""

from __future__ import annotations

import contextlib
import os
import sys

import symgraph
from symgraph import internal

from ..process import prepare
from . import bounded, model_commands, property_commands, state_commands, verdicts
from .flags import help_lines, parse_flags
from .output import CommandError, complain, report, say
from .registry import Arguments, natural
from .session import Session

# NuSMV's exit statuses. A false property is no failure.
_FAILED, _HELPED, _BAD_FLAG = 1, 2, 255
_SKIPPING = dict(zip(internal.KINDS, ("-is", "-ic", "-ils", "-ips", "-ii"), strict=True))
_SETTINGS = {"-bmc_length": "bmc_length", "-pre": "pp_list", "-o": "output_order_file"}
_SETTINGS |= {"-ofm": "output_flatten_model_file", "-obm": "output_boolean_model_file"}


def run() -> int:
    """Runs the command, and returns its exit status."""
    prepare()
    with contextlib.suppress(OSError):  # a stream is closed, so nothing can be said
        return _run(Session())
    return _FAILED


def _run(session: Session) -> int:
    try:
        flags, session.settings["input_file"] = parse_flags(sys.argv[1:])
        for flag in _SETTINGS.keys() & flags.keys():
            session.settings.set(_SETTINGS[flag], flags[flag])
    except CommandError as error:
        report(error)
        return _BAD_FLAG
    if "-h" in flags:
        complain(*help_lines())
        return _HELPED
    session.settings["counter_examples"] = str(int("-dcx" not in flags))
    own_banner = f"*** This is symgraph {symgraph.__version__}, with the interface of NuSMV 2.7\n"
    if (banner := os.environ.get("SYMGRAPH_NUSMV_BANNER", own_banner)) and "-quiet" not in flags:
        say(banner)
    if flags.keys() & {"-int", "-source"}:
        return _run_shell(session, flags.get("-source"))
    try:
        _run_batch(session, flags)
    except Exception as error:
        report(error)
        complain("", "Aborting batch mode")
        return _FAILED
    return 0


def _run_shell(session: Session, script: str | None) -> int:
    from . import shell

    try:
        if script:
            with shell.surviving_failure(session):
                shell.run_script(session, script)
        shell.interact(session)
    except shell.Quit as leaving:
        return int(leaving.args[0])
    return 0


def _run_batch(session: Session, flags: dict[str, str]) -> None:
    if "-i" in flags:
        model_commands.require_file(flags["-i"])
    entries = [
        entry for entry in session.design.entries if _SKIPPING[entry.claim.kind] not in flags
    ]
    if "-n" in flags:
        entries = [property_commands.numbered(session, natural(flags["-n"], "-n"))]
    if "-ofm" in flags:
        model_commands.write_flat_model(session, Arguments())
    if "-obm" in flags:
        model_commands.write_boolean_model(session, Arguments())
    if "-lp" in flags:
        property_commands.show_property(session, Arguments())
    elif "-bmc" in flags:
        bound = int(session.settings["bmc_length"])
        for entry in verdicts.in_order(session, entries):
            if entry.claim.kind == "invariant":
                bounded.check_invariant(session, entry, bound)
            elif entry.claim.kind in ("ltl", "psl"):
                bounded.check_ltl(session, entry, bound)
            else:
                complain(f"WARNING: -bmc does not check {entry.claim.text}")
    else:
        # A check finds undefined values by itself.
        if "-ctt" in flags or not entries:
            model_commands.build(session, Arguments())
        if "-ctt" in flags:
            state_commands.check_fsm(session, Arguments())
        verdicts.check(session, entries)
        if "-r" in flags:
            state_commands.print_size(session)
    if "-o" in flags:
        model_commands.write_order(session, Arguments())
