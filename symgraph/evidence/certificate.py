"""Inductive invariants and rankings as plain data, which can leave the process that found them.

A *ranking* proves a liveness property by showing that some justice condition *starves*: on every
infinite path, some condition holds only finitely often.

The engines work on a reduced model, so a certificate also records what the reductions assumed.
`equalities` maps each merged latch to the literal that it always equals. A *dead end* is a cube of
states (a list of literals that all hold) which no step leaves, and in which the property cannot
fail.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

from symgraph.logic.aig import FALSE, Circuit


class Invariant(Protocol):
    """A set of states, in whatever form its engine has it."""

    def literal(self, circuit: Circuit, leaves: Mapping[int, int] = {}, /) -> int:
        """Builds the set in `circuit`, on its own leaves or on their images in `leaves`."""


class LayerRanking(NamedTuple):
    """A ranking for liveness: a state's rank is a round of a fixpoint, then a condition's index.

    No step raises the rank, and one that keeps it does not meet that condition. Both numbers are
    binary, least significant digit first, and a digit is the set of the states in which it is 1.
    """

    round_digits: Sequence[Invariant]
    index_digits: Sequence[Invariant]


class Stabiliser(NamedTuple):
    """A condition on states that is constant on the end of every fair path.

    Stabilisers come in a list, and each speaks of the steps that are *steady* for those before it.
    Without `starved`, no such step makes the `literal` rise, and a steady one does not let it fall.
    With `starved`, no such step changes the literal, or meets the fairness condition of that index
    while it is true. A steady step then has it false.
    """

    literal: int
    starved: int | None = None


def is_steady(
    circuit: Circuit, stabilisers: Sequence[Stabiliser], functions: Mapping[int, int]
) -> int:
    """Builds the condition that a step by the latches' `functions` is steady for them all."""
    next_values = {latch >> 1: function for latch, function in functions.items()}
    return circuit.all(
        circuit.implies(
            literal, circuit.rewrite(literal, next_values) if starved is None else FALSE
        )
        for literal, starved in stabilisers
    )


class RoundRanking(NamedTuple):
    """A ranking from k-liveness, as further bits that the invariant reads.

    A round ends when every condition has been met. If there are several, `seen` tells which were
    met in this round. `counters` are for one round, two and so on. No round ends after the last.
    `stabilisers` has the fields of each `Stabiliser`. A step that is not steady clears those bits.
    """

    seen: Sequence[int]
    counters: Sequence[int]
    stabilisers: Sequence[tuple[Invariant, int | None]] = ()


class Certificate(NamedTuple):
    """An inductive invariant, and for a liveness property a ranking too.

    A state is in the invariant if it meets all `equalities`, and lies either in every set of
    `states` or in one of the `dead_ends`. The `ranking` shows that some condition starves. In dead
    end k, the starving condition is the one with index `starved[k]`. `tester_bits` has the state
    bits of an LTL property's tableau.
    """

    states: tuple[Invariant, ...]
    equalities: dict[int, int]
    dead_ends: list[list[int]]
    ranking: LayerRanking | RoundRanking | None = None
    starved: Sequence[int] = ()
    tester_bits: Sequence[int] = ()

    def __repr__(self) -> str:
        return "<ranked invariant>" if self.ranking else "<inductive invariant>"

    def in_dead_ends(self, circuit: Circuit, leaves: Mapping[int, int]) -> list[int]:
        """Builds a literal for each dead end, on its own leaves or on their images in `leaves`."""
        return [circuit.all(_image(literal, leaves) for literal in cube) for cube in self.dead_ends]

    def literal(self, circuit: Circuit, leaves: Mapping[int, int] = {}) -> int:
        """Builds the invariant in `circuit`, on its own leaves or on their images in `leaves`."""
        inside = circuit.all(states.literal(circuit, leaves) for states in self.states)
        anywhere = circuit.any([inside, *self.in_dead_ends(circuit, leaves)])
        pairs = ((_image(a, leaves), _image(b, leaves)) for a, b in self.equalities.items())
        return circuit.all([anywhere, *(circuit.iff(a, b) for a, b in pairs)])


def _image(literal: int, leaves: Mapping[int, int]) -> int:
    """Returns a leaf's literal with the leaf replaced as `leaves` says, if it does."""
    return leaves.get(literal & ~1, literal & ~1) ^ (literal & 1)
