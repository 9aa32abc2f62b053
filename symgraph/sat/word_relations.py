"""Relations between words, such as `x < y`, as signals that IC3 may use in its lemmas.

A program's invariant often compares two of its variables. On the bits alone, `x <= y` takes a
number of clauses that is exponential in the width. With the comparison as a signal of its own, it
takes one (Dureja, Gurfinkel, Ivrii and Vizel 2021). A word is the bits of one state variable, least
significant first. A signed comparison needs no signal, as it follows from the unsigned one and the
two sign bits.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from symgraph.logic import bitvectors
from symgraph.logic.bitvectors import Bits
from symgraph.model.words import comparable_pairs
from symgraph.sat.transition_system import TransitionSystem


def with_word_relations(system: TransitionSystem, words: Sequence[Bits]) -> TransitionSystem:
    """Returns the system with `x < y` and `y < x` as signals, for pairs of its words."""
    circuit, functions = system.circuit, system.functions
    present = (word for word in words if all(bit in functions for bit in word))
    relations: list[int] = []
    for x, y in comparable_pairs(present):
        relations += bitvectors.less(circuit, x, y), bitvectors.less(circuit, y, x)
    next_state = {latch >> 1: function for latch, function in functions.items()}
    gates = [relation & ~1 for relation in relations]
    return replace(system, signals={gate: circuit.rewrite(gate, next_state) for gate in gates})
