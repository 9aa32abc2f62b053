"""Letting a latch that only stores an input take that input's place."""

from __future__ import annotations

from dataclasses import replace

from symgraph.logic.aig import INPUT, primed
from symgraph.model.model import Model, Process, latch_functions
from symgraph.model.rewriting import restricted, rewritten
from symgraph.model.variables import BooleanType


def stored_inputs(model: Model) -> dict[int, int]:
    """Each input that a latch merely stores, with the latch's literal for it."""
    stored: dict[int, int] = {}
    for bit, function in latch_functions(model).items():
        source = model.owners.get(function & ~1)
        if source and model.circuit.reads(function) == INPUT and source.type == BooleanType():
            stored.setdefault(function & ~1, bit ^ (function & 1))
    return stored


def with_free_latches(model: Model) -> tuple[Model, dict[int, int]]:
    """Frees each latch that merely stores an input, and reads its next value for that input.

    Also returns the latch's literal for each such input. Safety properties still read the input.
    """
    circuit, stored = model.circuit, stored_inputs(model)
    if not stored:
        return model, {}
    freed = {model.owners[literal & ~1] for literal in stored.values()}
    name, updates, _ = model.processes[0]
    process = Process(name, tuple(update for update in updates if update.variable not in freed))
    memo = {bit >> 1: primed(literal) for bit, literal in stored.items()}
    new = rewritten(replace(model, processes=(process,)), lambda p: circuit.rewrite(p, memo))
    properties = tuple(
        old if old.is_about_states else translated
        for old, translated in zip(model.properties, new.properties, strict=True)
    )
    still_read = circuit.support(literal for p in properties for literal in p.literals())
    gone = {model.owners[bit] for bit in stored.keys() - still_read}
    return restricted(replace(new, properties=properties), set(new.variables) - gone), stored
