"""Merging latches that are constant, equal or opposite in every reachable state."""

from __future__ import annotations

from symgraph.logic.aig import FALSE, TRUE, primed
from symgraph.model.model import Model, latch_functions
from symgraph.model.rewriting import restricted, rewritten

# The gates that the search for equal latches may visit. A shift register takes a round a stage.
_MERGE_WORK = 2_000_000


def equal_latches(model: Model) -> dict[int, int]:
    """Latches that always equal a constant, or another latch's literal, with that literal.

    Assumes that all latches keep their initial values, and splits the classes until the equalities
    are inductive by the structure of the circuit alone (van Eijk 1998).
    """
    functions = latch_functions(model)
    start = {
        variable.bits[0]: value[0]
        for variable, value, relation in model.initial_values
        if variable.bits and variable.bits[0] in functions and relation is None and value[0] <= TRUE
    }
    scratch = model.circuit.copy()
    gates = len(scratch.cone(functions[bit] for bit in start))
    # Within a class, each bit xor its initial value is the same.
    leader = dict.fromkeys(start, FALSE)
    for _ in range(_MERGE_WORK // (gates + len(start) + 1)):
        equal = {bit: leader[bit] ^ start[bit] for bit in start if leader[bit] >> 1 != bit >> 1}
        memo = {bit >> 1: literal for bit, literal in equal.items()}
        classes, refined = {(FALSE, FALSE): FALSE}, {}
        for bit, initial in start.items():
            following = scratch.rewrite(functions[bit], memo) ^ initial
            refined[bit] = classes.setdefault((leader[bit], following), bit ^ initial)
        if refined == leader:
            return equal
        leader = refined
    return {}


def merged(model: Model, equal: dict[int, int]) -> Model:
    """The model with each latch of `equal` replaced by its literal."""
    circuit = model.circuit
    memo = {bit >> 1: literal for bit, literal in equal.items()}
    memo |= {primed(bit) >> 1: circuit.shift(literal) for bit, literal in equal.items()}
    kept = set(model.variables).difference(model.owners[bit] for bit in equal)
    return rewritten(restricted(model, kept), lambda literal: circuit.rewrite(literal, memo))
