"""Relations between words, such as `x < y`, as signals that IC3 may use in its lemmas.

A program's invariant often compares two of its variables. On the bits alone, `x <= y` takes a
number of clauses that is exponential in the width. With the comparison as a signal of its own, it
takes one (Dureja, Gurfinkel, Ivrii and Vizel 2021). A word is the bits of one state variable, least
significant first. A signed comparison needs no signal, as it follows from the unsigned one and the
two sign bits.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import combinations, islice

from symgraph.logic import bitvectors
from symgraph.logic.bitvectors import Bits
from symgraph.sat.transition_system import TransitionSystem

# A narrower word is compared in few clauses anyway.
_LEAST_WIDTH = 6
# Each pair of words adds its comparators to every query. More finds more invariants, more slowly.
_MOST_PAIRS = 40


def _comparable_pairs(words: Iterable[Bits]) -> list[tuple[Bits, Bits]]:
    """Returns the first pairs of words that are equally wide, and wide enough to gain by it."""
    by_width: dict[int, list[Bits]] = {}
    for word in words:
        if len(word) >= _LEAST_WIDTH:
            by_width.setdefault(len(word), []).append(word)
    widest_first = (by_width[width] for width in sorted(by_width, reverse=True))
    pairs = (pair for alike in widest_first for pair in combinations(alike, 2))
    return [*islice(pairs, _MOST_PAIRS)]


def with_word_relations(system: TransitionSystem, words: Sequence[Bits]) -> TransitionSystem:
    """Returns the system with `x < y` and `y < x` as signals, for pairs of its words."""
    circuit, functions = system.circuit, system.functions
    present = (word for word in words if all(bit in functions for bit in word))
    relations: list[int] = []
    for x, y in _comparable_pairs(present):
        relations += bitvectors.less(circuit, x, y), bitvectors.less(circuit, y, x)
    next_state = {latch >> 1: function for latch, function in functions.items()}
    gates = [relation & ~1 for relation in relations]
    return replace(system, signals={gate: circuit.rewrite(gate, next_state) for gate in gates})
