"""Inlining the variables that are defined as functions of others."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from symgraph.model.model import Model
from symgraph.model.rewriting import restricted, rewritten


def without_defined(model: Model) -> tuple[Model, Callable[[int], int]]:
    """Replaces each variable that is a function of the others by that function.

    Also returns the translation of literals. States correspond one to one.
    """
    circuit = model.circuit
    replacements: dict[int, int] = {}
    defined = set()
    for variable, value, relation in model.definitions:
        if relation is None:
            defined.add(variable)
            for bit, following, literal in zip(
                variable.bits, variable.next_bits, value, strict=True
            ):
                replacements[bit >> 1] = circuit.rewrite(literal, replacements)
                replacements[following >> 1] = circuit.shift(replacements[bit >> 1])
    if not defined:
        return model, lambda literal: literal

    def translate(literal: int) -> int:
        return circuit.rewrite(literal, replacements)

    smaller = restricted(model, set(model.variables) - defined)
    return replace(rewritten(smaller, translate), aligned=model.aligned), translate
