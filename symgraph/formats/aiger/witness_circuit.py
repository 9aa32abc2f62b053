"""Builds witness circuits: certificates in AIGER that Certifaiger can check.

A witness circuit (Yu, Biere and Heljanko 2021) simulates the model, and has a stronger property
that is inductive. For liveness it also has a ranking function (Froleyks et al. 2026).

Safety is proved by an inductive invariant: the states outside the invariant become bad too.
Liveness is proved by a rank, a number for each state that no step raises. An infinite run thus ends
up at one rank. At each rank some fairness condition *starves*, which means that no step that keeps
the rank meets the condition. So no run is fair.

A `view` is one property as literals of the converted circuit: `view.here` says that the latches
hold a state of the model, `view.step` that the model takes a step, and `view.bad` is None for a
liveness property. A tester is an automaton that runs beside the model, such as an LTL tableau.
`leaves` maps each bit that a certificate reads to its literal in the circuit. `literal ^ 1` is the
negation of a literal.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from symgraph.evidence.certificate import (
    Certificate,
    LayerRanking,
    RoundRanking,
    Stabiliser,
    is_steady,
)
from symgraph.logic import bitvectors
from symgraph.logic.aig import FALSE, TRUE, Circuit
from symgraph.model.hardware import Hardware
from symgraph.model.model import Model, Property
from symgraph.reductions.to_hardware import ConvertedProperty, HardwareConversion


class _Rank(NamedTuple):
    """A ranking function, as literals of the witness circuit.

    No step raises the number in `bits`, most significant first. A step that keeps it cannot meet a
    fairness condition whose literal in `starved` is true. Those literals depend on `bits` alone.
    """

    bits: list[int]
    starved: list[int]


def leaves_in_hardware(model: Model, conversion: HardwareConversion) -> dict[int, int]:
    """Maps each bit of the model's variables to its literal in the converted circuit."""
    bits = (bit for variable in model.variables for bit in variable.bits)
    return {bit: conversion.translated(bit) for bit in bits}


def witness_circuit(model: Model, proved: Sequence[tuple[Property, Certificate]]) -> Hardware:
    """Returns the model's circuit, with each proved property strengthened by its certificate."""
    conversion = HardwareConversion(model, [claim for claim, _ in proved])
    hardware, circuit = conversion.hardware, conversion.hardware.circuit
    input_count, latch_count = len(hardware.inputs), len(hardware.functions)
    bad_at_first_step = _mark_first_step(model, conversion)
    model_leaves = leaves_in_hardware(model, conversion)
    bad_for_safety, bad_for_liveness, ranks = [], [], []
    for view, (_, certificate) in zip(conversion.views, proved, strict=True):
        leaves = model_leaves | dict(zip(certificate.tester_bits, view.tester_bits, strict=True))
        if view.bad is None:
            rank, invariant = _rank_and_invariant(hardware, view, certificate, leaves)
            ranks.append(rank)
            bad_for_liveness.append(circuit.all([view.here, view.step, invariant ^ 1]))
        else:
            # The search that found the invariant may have assumed conditions that hold both in
            # every step and in every bad state. So the invariant is required only of a state that
            # takes a step or is bad.
            is_relevant = circuit.and_(view.here, circuit.or_(view.step, view.bad))
            is_outside = circuit.and_(is_relevant, certificate.literal(circuit, leaves) ^ 1)
            bad_for_safety.append(circuit.or_(view.bad, is_outside))
    hardware.bad = bad_for_safety + bad_for_liveness + bad_at_first_step
    _compare_ranks(hardware, ranks)
    # MAPPING pairs our inputs and latches with the model's. Without it and INTERVENTION,
    # Certifaiger would look for their rows in any symbol with = or <.
    first_latch = len(hardware.inputs)
    shared = [*range(input_count), *range(first_latch, first_latch + latch_count)]
    hardware.comments.append(f"MAPPING {len(shared)}")
    # AIGER numbers the inputs and then the latches from 1, so the one at index k has the literal 2k
    # + 2. The inputs and latches that the proof added have no row.
    hardware.comments += (f"{2 * ours + 2} {2 * theirs + 2}" for theirs, ours in enumerate(shared))
    hardware.tables.setdefault("INTERVENTION", [])
    return hardware


def _mark_first_step(model: Model, conversion: HardwareConversion) -> list[int]:
    """Adds a latch that is true only in the first step, if the model has one that its file lacks.

    The AIGER reader adds such a latch when a reset reads an input. The model then has a constraint
    that, in the first step, each latch with such a reset equals its reset, and the model's
    invariants rely on that. The result has the bad state that stands for the constraint here: it is
    the first step, and some latch differs from its reset. For any other model the result is empty.
    """
    if not model.wiring:
        return []
    hardware, circuit = conversion.hardware, conversion.hardware.circuit
    in_file = {variable.name for variable in model.wiring.latches}
    bad = []
    for variable in model.state_variables:
        if variable.name not in in_file:
            is_reset = circuit.all(circuit.iff(*pair) for pair in hardware.resets.items())
            is_first = hardware.new_latch(reset=TRUE)
            hardware.functions[is_first] = FALSE
            conversion.translated.bind({variable.bits[0]: is_first})
            bad.append(circuit.and_(is_first, is_reset ^ 1))
    return bad


def _rank_and_invariant(
    hardware: Hardware, view: ConvertedProperty, certificate: Certificate, leaves: dict[int, int]
) -> tuple[_Rank, int]:
    """Builds the rank of a liveness certificate, and the invariant within which it is valid.

    The certificate lists dead ends, which are sets of states that each have a condition that
    starves. A step of the model from a dead end stays in that dead end or goes to an earlier one.
    The rank's top bits, `alive`, fall from 1 to 0 as a run leaves the model's states or enters a
    dead end. The lower bits are the rank that the search found, and are 0 unless all the top bits
    are 1. The result's `starved` has one extra entry at the end, which is true outside the model's
    states.
    """
    circuit, ranking = hardware.circuit, certificate.ranking
    dead_ends = certificate.in_dead_ends(circuit, leaves)
    if isinstance(ranking, RoundRanking):
        in_dead_end = circuit.any(dead_ends)
        inner, is_bounded = _rank_by_rounds(hardware, view.conditions, ranking, leaves, in_dead_end)
    else:
        assert ranking
        inner = _rank_by_layers(hardware, len(view.conditions), ranking, leaves)
        is_bounded = TRUE
    # alive[k] says that the state is one of the model, and in none of the first k dead ends.
    alive = list(accumulate([view.here, *(dead_end ^ 1 for dead_end in dead_ends)], circuit.and_))
    starved = [circuit.and_(alive[-1], literal) for literal in inner.starved]
    for (before, after), condition in zip(pairwise(alive), certificate.starved, strict=True):
        starved[condition] = circuit.or_(starved[condition], circuit.and_(before, after ^ 1))
    bits = [*alive, *(circuit.and_(alive[-1], bit) for bit in inner.bits)]
    is_inside = certificate.literal(circuit, leaves)
    invariant = circuit.and_(is_inside, circuit.implies(alive[-1], is_bounded))
    return _Rank(bits, [*starved, view.here ^ 1]), invariant


def _rank_by_layers(
    hardware: Hardware, count: int, layers: LayerRanking, leaves: Mapping[int, int]
) -> _Rank:
    """Builds the rank from a BDD fixpoint, for `count` fairness conditions.

    The fixpoint removes states round by round, each because some condition starves there. The
    rank's high bits are the round in which the state was removed, and its low bits are the index of
    that condition.
    """
    circuit = hardware.circuit
    rounds = tuple(digit.literal(circuit, leaves) for digit in layers.round_digits)
    index = tuple(digit.literal(circuit, leaves) for digit in layers.index_digits)
    starved = [FALSE] * count
    for number in range(min(count, 1 << len(index))):
        starved[number] = bitvectors.equal(circuit, index, bitvectors.constant(number, len(index)))
    return _Rank([*reversed(rounds), *reversed(index)], starved)


def _rank_by_rounds(
    hardware: Hardware,
    conditions: Sequence[int],
    rounds: RoundRanking,
    leaves: dict[int, int],
    in_dead_end: int,
) -> tuple[_Rank, int]:
    """Builds the rank from k-liveness, and the literal that says that its counter has room.

    k-liveness proves that a run completes only boundedly many rounds, where a round ends when every
    condition has been met. New latches remember which conditions were `seen` in this round, and
    count the rounds in unary. This function adds those latches to `hardware` and to `leaves`.
    """
    circuit = hardware.circuit
    seen = [hardware.new_latch() for _ in rounds.seen]
    counters = [hardware.new_latch() for _ in rounds.counters]
    leaves.update(zip([*rounds.seen, *rounds.counters], [*seen, *counters], strict=True))
    stabilisers = [
        Stabiliser(signal.literal(circuit, leaves), starved)
        for signal, starved in rounds.stabilisers
    ]
    # The search knew no step into a dead end, so such a step must not end a round.
    steady = is_steady(circuit, [Stabiliser(in_dead_end ^ 1), *stabilisers], hardware.functions)
    # A single condition needs no latch to remember it.
    met = list(map(circuit.or_, seen, conditions)) if seen else conditions
    round_ends = circuit.all([*met, steady])
    for latch, is_met in zip(seen, met, strict=False):
        hardware.functions[latch] = circuit.all([is_met, round_ends ^ 1, steady])
    at_least = [TRUE, *counters]  # at_least[k] says that k rounds have ended
    for previous, latch in pairwise(at_least):
        ends_this_round = circuit.and_(previous, round_ends)
        hardware.functions[latch] = circuit.or_(circuit.and_(latch, steady), ends_this_round)
    overflows = circuit.or_(circuit.and_(at_least[-1], round_ends), circuit.all(seen or [FALSE]))
    # The latches are negated, so that the rank falls when a round ends or a condition is first
    # seen. While the rank stays, each condition that is not yet seen starves.
    bits = [latch ^ 1 for latch in (*counters, *seen)]
    rank = _Rank(bits, [latch ^ 1 for latch in seen] or [TRUE])
    return _below_stabilisers(circuit, stabilisers, rank), overflows ^ 1


def _below_stabilisers(circuit: Circuit, stabilisers: Sequence[Stabiliser], inner: _Rank) -> _Rank:
    """Puts a bit for each stabiliser on top of a rank that is valid only on steady steps.

    Where a stabiliser starves a condition, that settles the matter, and all lower bits are 0.
    """
    bits, starved = [], [FALSE] * len(inner.starved)
    unsettled = TRUE
    for literal, condition in stabilisers:
        bits.append(circuit.and_(unsettled, literal))
        if condition is not None:
            starved[condition] = circuit.or_(starved[condition], bits[-1])
            unsettled = circuit.and_(unsettled, literal ^ 1)
    bits += (circuit.and_(unsettled, bit) for bit in inner.bits)
    for condition, literal in enumerate(inner.starved):
        starved[condition] = circuit.or_(starved[condition], circuit.and_(unsettled, literal))
    return _Rank(bits, starved)


def _compare_ranks(hardware: Hardware, ranks: Sequence[_Rank]) -> None:
    """Replaces the justice and fairness conditions by comparisons of two states' ranks.

    A new condition is false if the rank is below the other state's, or is equal and the condition
    starves. New inputs stand for the other rank, and INTERVENTION tells the checker to fill them.
    """
    circuit = hardware.circuit
    # All the ranks are joined into one number, without constant or repeated bits. It is reversed
    # because `bitvectors` takes the least significant bit first.
    bits = tuple(dict.fromkeys(bit for rank in ranks for bit in rank.bits if bit > TRUE))[::-1]
    other_bits = tuple(hardware.new_input() for _ in bits)
    hardware.tables["INTERVENTION"] = list(zip(bits, other_bits, strict=True))
    is_below = bitvectors.less(circuit, bits, other_bits)
    is_equal = bitvectors.equal(circuit, bits, other_bits)

    def condition(starved: int) -> int:
        return circuit.or_(is_below, circuit.and_(is_equal, starved)) ^ 1

    starved_fairness = [FALSE] * len(hardware.fairness)
    for index, (literals, rank) in enumerate(zip(hardware.justice, ranks, strict=True)):
        # The rank of a hardware model's justice property has the fairness conditions at its end.
        if for_fairness := rank.starved[len(literals) :]:
            starved_fairness = list(map(circuit.or_, starved_fairness, for_fairness))
        hardware.justice[index] = list(map(condition, rank.starved[: len(literals)]))
    hardware.fairness = list(map(condition, starved_fairness))
