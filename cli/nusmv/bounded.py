"""Bounded model checking, with NuSMV's line for each bound."""

from __future__ import annotations

from dataclasses import replace

import symgraph
from symgraph import internal

from .output import CommandError, say
from .session import Entry, Session, require_finished
from .verdicts import announce

# A bounded command must end, so a proof gets only this long. No benchmark has tuned it.
_SECONDS_FOR_A_PROOF = 10


def _search(model: internal.Model, bound: int) -> symgraph.Result:
    report = symgraph.check(model, depth=bound, strategies="bmc", interruptible=True)
    require_finished(report)
    return report[0]


def _try_to_decide(model: internal.Model) -> symgraph.Result:
    return symgraph.check(model, timeout=_SECONDS_FOR_A_PROOF)[0]


def _proof(model: internal.Model) -> symgraph.Result | None:
    """Returns that an LTL property holds, if no bound can have a counterexample."""
    # A finite counterexample may end in a deadlock, which is no part of an infinite path.
    prefixes = [internal.with_bad_prefixes(model, model.properties[0])] if model.may_block else []
    results = [_try_to_decide(each) for each in (model, *prefixes)]
    return results[0] if all(result.verdict == "holds" for result in results) else None


def _shortest_counterexample(
    model: internal.Model, bound: int, may_loop: bool
) -> tuple[symgraph.Result | None, int]:
    """Returns a failure of an LTL property within the bound, and the first bound that shows it."""
    found = None
    if model.faults.hazards:
        # Said of the plain model, an error's run has none of the monitor's variables.
        require_finished(symgraph.check(replace(model, properties=()), depth=bound, engine="sat"))
    # Only a loop can be fair.
    if not (model.justice or model.compassion):
        result = _search(internal.with_bad_prefixes(model, model.properties[0]), bound)
        if result.witness:
            found, bound = result, len(result.witness.states) - 2
    # A tableau may need one more turn of the loop for each past operator (Benedetti and Cimatti
    # 2003), which does not count towards the bound.
    steps = bound * (1 if found else 1 + internal.past_depth(model.properties[0]))
    if may_loop and bound > 0 and (result := _search(model, steps)).verdict == "fails":
        return result, min(len(result.witness.states), bound) if result.witness else bound
    return found, bound + 1


def check_ltl(
    session: Session,
    entry: Entry,
    bound: int,
    loopback: str = "*",
    variant: str = "bmc",
    tries_to_prove: bool = False,
) -> None:
    """Looks for a counterexample of at most `bound` steps: a finite one, or unless `X` a lasso.

    The `variant` is the end of the command's name, and decides the lines for the bounds.
    """
    claim = entry.claim
    if loopback not in ("*", "X"):
        raise CommandError(f"symgraph takes the loopbacks * and X, and not {loopback}")
    if claim.unsupported or claim.in_its_logic().kind != "ltl":
        raise CommandError(f"Cannot check {claim.text} by BMC: {claim.unsupported or 'it is CTL'}")
    model = session.design.model_for([entry])
    result, clean_bounds = _shortest_counterexample(model, bound, may_loop=loopback == "*")
    remark = " and no loop" if loopback == "X" else ""
    told = range(bound if variant == "bmc_onepb" else 0, clean_bounds)
    say(*(f"-- no counterexample found with bound {k}{remark}" for k in told))
    if variant == "sbmc_inc":
        say(f"-- terminating with bound {min(clean_bounds, bound)}.")
    if result or (tries_to_prove and (result := _proof(model))):
        announce(session, entry, result, by="BMC")


def check_invariant(session: Session, entry: Entry, bound: int, tells_bounds: bool = False) -> None:
    """Looks for a counterexample within the bound, and then for any verdict for a short while."""
    model = session.design.model_for([entry])
    if (result := _search(model, bound)).verdict == "unknown":
        result = _try_to_decide(model)
    if tells_bounds and result.verdict != "holds":
        clean = min(len(result.witness.states) - 1 if result.witness else bound + 1, bound + 1)
        say(*(f"-- no proof or counterexample found with bound {k}" for k in range(clean)))
    if result.verdict == "unknown":
        text = session.design.program.text_of(entry.claim)
        say(f"-- cannot prove the invariant {text} is true or false : the induction fails")
    else:
        announce(session, entry, result, by="BMC")
