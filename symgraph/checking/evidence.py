"""From a path of vertices to a witness that has been replayed on the whole model."""

from __future__ import annotations

from collections.abc import Sequence

from symgraph.algorithms.paths import Path
from symgraph.bdd.states import BddStates
from symgraph.checking.monitor import Monitor
from symgraph.checking.spaces import Space
from symgraph.evidence.replay import replay
from symgraph.evidence.simulation import MAX_UNROLLING, BitPath, completed, spelled_out
from symgraph.evidence.witness import Goal, Witness
from symgraph.graph.protocols import S
from symgraph.logic.aig import TRUE
from symgraph.model.influence import Influence
from symgraph.model.model import Model, Property
from symgraph.model.rewriting import restricted


class RefutedTraceError(Exception):
    """Simulation disagrees with the BDDs. This is a bug, and must never become a verdict."""


def bit_path(space: Space[S], path: Path[S], mark_literals: Sequence[int]) -> BitPath:
    states = [space.leaves(vertex) for vertex in path.vertices]
    successors = BitPath(states, [], path.loop_start).successors()
    conditions = {position: mark_literals[mark] for position, mark in path.marks.items()}
    inputs = [
        space.inputs_between(states[position], target, conditions.get(position, TRUE), {})
        for position, target in enumerate(successors)
    ]
    own = space.model.owners
    states = [{bit: value for bit, value in state.items() if bit in own} for state in states]
    return BitPath(states, inputs, path.loop_start)


def ending_in(space: Space[S] | BddStates, path: BitPath, bad: int) -> BitPath:
    """A circuit's path also has inputs in its last state: those that make it bad."""
    if not space.model.wiring:
        return path
    return path._replace(inputs=[*path.inputs, space.inputs_satisfying(path.states[-1], bad, {})])


def replayed_witness(
    model: Model, reduced: Model, path: BitPath, claim: Property | Goal, monitor: Monitor
) -> Witness:
    """The witness on `model` for a path of `reduced`."""
    shown, whole = model, completed(model, reduced.variables, path)
    if whole is None:
        bits = [bit for variable in reduced.state_variables for bit in variable.bits]
        shown = restricted(model, Influence(model).cone(bits + claim.literals()))
        whole = completed(shown, reduced.variables, path)
        monitor.warn(
            "partial trace",
            "a trace leaves out the variables that cannot affect its property, as they do not "
            f"repeat within {MAX_UNROLLING} steps",
        )
    if whole is None:
        raise RefutedTraceError("the loop does not close on the cone of influence")
    witness = spelled_out(whole, shown.variables)
    if not (check := replay(model, witness, claim)).valid:
        raise RefutedTraceError(check.reason)
    return witness
