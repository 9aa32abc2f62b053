"""`symgraph-sby`, which SymbiYosys runs in the place of its solvers `suprove` and `aigbmc`.

SymbiYosys reads both streams as one. The first line that is `0`, `1` or `2` is the verdict for all
properties, and the lines after it are the witness. It takes `2` from `aigbmc` for a pass.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import click

import symgraph
from symgraph import internal

from .options import limit_options
from .process import prepare, status_and_message
from .status import UNDECIDED
from .terminal import say

_HOLDS, _UNKNOWN = "0", "2"
_LIVENESS = "+simple_liveness"


def _remark(text: str) -> None:
    """Prints a text so that none of its lines can be taken for a verdict or a depth."""
    for line in text.split("\n"):
        say(f"symgraph: {line}", err=True)


def _witness_text(model: symgraph.Model, witness: symgraph.Witness) -> str:
    """Returns the verdict `1` and the witness, which names a property that it violates."""
    assert isinstance(model, internal.Model)
    claimed = (replace(witness, claim=claim) for claim in model.properties)
    return internal.witness_to_wit(model, next(w for w in claimed if symgraph.replay(model, w)))


@click.command(context_settings={"help_option_names": ["-h", "--help"]})
@click.argument("words", nargs=-1, metavar=f"[{_LIVENESS} | STEPS] FILE")
@limit_options
def _solve(words: tuple[str, ...], **limits: Any) -> int:
    """Checks an AIGER file for SymbiYosys: its bad states, its liveness, or only so many STEPS.

    \b
    Example:
      SUPROVE=symgraph-sby AIGBMC=symgraph-sby sby -f design.sby
    """
    mode = words[0] if len(words) == 2 else ""
    if not 1 <= len(words) <= 2 or not (mode in ("", _LIVENESS) or mode.isdecimal()):
        raise click.UsageError(f"expected [{_LIVENESS} | STEPS] FILE, not '{' '.join(words)}'")
    depth = int(mode) if mode.isdecimal() else None
    model = symgraph.load(words[-1], "aiger")
    kind = "justice" if mode == _LIVENESS else "bad"
    claims = [claim for claim in model.properties if claim.kind == kind]
    if not claims:
        _remark(f"the circuit has no {kind} property, so nothing was checked")
        say(_HOLDS)
        return 0
    if kind == "bad":
        report = symgraph.check(internal.with_any_bad_state(model), depth=depth, **limits)
    else:
        report = symgraph.check(model, properties=claims, **limits)
    for warning in report.warnings:
        _remark(warning)
    if witness := next((result.witness for result in report if result.witness), None):
        for line in _witness_text(model, witness).splitlines():
            say(line)
    elif report.holds:
        say(_HOLDS)
    elif depth is not None and report[0].depth == depth:
        say(_UNKNOWN)
    else:
        _remark(next(str(result.reason) for result in report if result.verdict != "holds"))
        if depth is not None:
            return UNDECIDED
        say(_UNKNOWN)
    return 0


def run() -> int:
    """Runs the command, and returns its exit status, which is 0 if it has given a verdict."""
    try:
        prepare()
        return int(_solve.main(prog_name="symgraph-sby", standalone_mode=False))
    except Exception as error:
        status, message = status_and_message(error)
        _remark(message)
        return status
