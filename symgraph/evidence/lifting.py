"""From a path of a reduced model to a witness that has been replayed on the whole one."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from symgraph.evidence.replay import replay
from symgraph.evidence.simulation import MAX_UNROLLING, BitPath, completed, spelled_out
from symgraph.evidence.witness import Goal, Witness
from symgraph.model.cone_of_influence import Influence
from symgraph.model.model import Model, Property
from symgraph.model.rewriting import restricted


class RefutedTraceError(Exception):
    """Simulation disagrees with a search. This is a bug, and must never become a verdict."""


def replayed_witness(
    model: Model,
    reduced: Model,
    path: BitPath,
    claim: Property | Goal,
    warn: Callable[[str, str], None],
) -> Witness:
    """The witness on `model` for a path of `reduced`."""
    shown, whole = model, completed(model, reduced.variables, path)
    if whole is None:
        bits = [bit for variable in reduced.state_variables for bit in variable.bits]
        shown = restricted(model, Influence(model).cone(bits + claim.literals()))
        whole = completed(shown, reduced.variables, path)
        warn(
            "partial trace",
            "a trace leaves out the variables that cannot affect its property, as they do not "
            f"repeat within {MAX_UNROLLING} steps",
        )
    if whole is None:
        raise RefutedTraceError("the loop does not close on the cone of influence")
    witness = replace(spelled_out(whole, shown.variables), shortest=path.shortest)
    if not (check := replay(model, witness, claim)).valid:
        raise RefutedTraceError(check.reason)
    return witness
