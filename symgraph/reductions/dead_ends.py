"""Leaving out the steps into states from which no property can fail."""

from __future__ import annotations

from dataclasses import replace

from symgraph.logic.aig import TRUE
from symgraph.model.model import Assignment, Model, Process, latch_functions


def without_dead_ends(model: Model, needs: list[list[int]]) -> tuple[Model, list[list[int]]]:
    """Turns "valid" latches, into which a translator folds constraints, back into constraints.

    Each question asked of the model can only be met while all of one list of `needs` is true. If
    each has a latch literal that stays false once false, steps that make it false are useless.
    Also returns the states that those steps enter, as conjunctions that no step leaves.
    """
    circuit, functions = model.circuit, latch_functions(model)
    needed = set.intersection(*(set(circuit.conjuncts(literals)) for literals in needs))
    # Such as the latch that tells the first step from the others.
    settled = {bit: function for bit, function in functions.items() if function <= TRUE}
    dead_ends, constraints, forced = [], [], {}
    for literal in sorted(needed):
        bit, sign = literal & ~1, literal & 1
        if bit not in functions or bit in settled:
            continue
        memo = {b >> 1: value for b, value in settled.items()} | {bit >> 1: sign}
        if circuit.rewrite(functions[bit], memo) == sign:
            dead_ends.append([literal ^ 1, *(b ^ value ^ 1 for b, value in settled.items())])
            constraints.append(functions[bit] ^ sign)
            forced[model.owners[bit]] = Assignment(model.owners[bit], (sign ^ 1,))
    if not forced:
        return model, []
    name, updates, _ = model.processes[0]
    process = Process(name, tuple(forced.get(update.variable, update) for update in updates))
    constraints += model.step_constraints
    return replace(model, processes=(process,), step_constraints=tuple(constraints)), dead_ends
