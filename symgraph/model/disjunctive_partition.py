"""A model's steps as a disjunctive partition, each part of which leaves some bits alone."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from symgraph.logic import bitvectors
from symgraph.logic.aig import TRUE, Circuit, primed
from symgraph.model.model import Model

# A disjunction is split when its average disjunct holds at least this share of the bits.
_HELD_SHARE = 0.5
_FEW_PIECES = 3


class Disjunct(NamedTuple):
    """The steps that meet all `conjuncts`, keep the `held` bits, and have the `fixed` inputs."""

    conjuncts: list[int]
    held: frozenset[int]
    fixed: dict[int, int]


class _Alternative(NamedTuple):
    """The steps that meet all of one of the `disjuncts`, and all `common`, and keep `held` bits."""

    disjuncts: list[list[int]]
    common: list[int]
    held: frozenset[int]


class Partition:
    """One disjunct for each process, and for each kind of disjunct of an interleaving TRANS.

    They do not enforce `state_conjuncts` on the state that they enter.
    """

    def __init__(self, model: Model) -> None:
        self._circuit, frames = model.circuit, _frames(model)
        self._alternatives = _alternatives(model.circuit, model.step_constraints, frames)
        self.disjuncts = _disjuncts(model, self._alternatives, frames)

    def conjuncts(self) -> list[int]:
        return [literal for disjunct in self.disjuncts for literal in disjunct.conjuncts]

    def constraint_pieces(self) -> list[int]:
        """The literals from which the disjuncts put the step constraints together."""
        own = [
            literal for each in self._alternatives for rest in each.disjuncts for literal in rest
        ]
        return _split(self._circuit, [*own, *self._alternatives[0].common])


def _disjuncts(model: Model, kinds: list[_Alternative], frames: dict[int, int]) -> list[Disjunct]:
    circuit = model.circuit
    inputs_typed = [v.valid(circuit) for v in model.inputs if v is not model.selector]
    free = [v for v in model.state_variables if v not in model.governed]
    free_typed = [(v.bits, c) for v in free if (c := circuit.shift(v.valid(circuit))) != TRUE]
    alternatives = [
        ([circuit.any(map(circuit.all, disjuncts)), *common], held)
        for disjuncts, common, held in kinds
    ]
    selector = model.selector.bits if model.selector else ()
    found = []
    for code, process in enumerate(model.processes):
        fixed = dict(zip(selector, bitvectors.constant(code, len(selector)), strict=True))
        updates, kept = _without_frames(model.update_conjuncts(process), frames)
        updates += circuit.conjuncts([process.guard])
        kept |= {bit for variable in model.held_by(process) for bit in variable.bits}
        for constraints, held in alternatives:
            typed = [literal for own_bits, literal in free_typed if not held.issuperset(own_bits)]
            found.append(
                Disjunct(
                    [
                        *updates,
                        *_split(circuit, constraints),
                        *model.cut_points,
                        *inputs_typed,
                        *typed,
                    ],
                    kept | held,
                    fixed,
                )
            )
    return found


def _frames(model: Model) -> dict[int, int]:
    """Each state bit, by the literal which says that it stays."""
    bits = (bit for variable in model.state_variables for bit in variable.bits)
    return {model.circuit.iff(bit, primed(bit)): bit for bit in bits}


def _split(circuit: Circuit, constraints: Sequence[int]) -> list[int]:
    """The conjuncts, where one such as `c ? a & b & ... : d` becomes `c -> a`, `c -> b` ..."""
    found: list[int] = []
    for literal in circuit.conjuncts(constraints):
        node, sign = literal >> 1, literal & 1
        cases = []
        if choice := circuit.as_choice(node):
            cases = [(choice[0], choice[1] ^ sign), (choice[0] ^ 1, choice[2] ^ sign)]
        elif circuit.left[node]:
            guard, body = sorted((circuit.left[node], circuit.right[node]), key=circuit.is_gate)
            cases = [(guard, body ^ 1)]
        pieces = [(guard, piece) for guard, body in cases for piece in circuit.conjuncts([body])]
        if len(pieces) > _FEW_PIECES and not circuit.is_gate(cases[0][0]):
            found += (circuit.implies(guard, piece) for guard, piece in pieces)
        else:
            found.append(literal)
    return found


def _without_frames(
    conjuncts: Sequence[int], frames: dict[int, int]
) -> tuple[list[int], frozenset[int]]:
    held = frozenset(frames[literal] for literal in conjuncts if literal in frames)
    return [literal for literal in conjuncts if literal not in frames], held


def _alternatives(
    circuit: Circuit, constraints: Sequence[int], frames: dict[int, int]
) -> list[_Alternative]:
    """The constraints as a disjunction."""
    common, always_held = _without_frames(circuit.conjuncts(constraints), frames)
    for conjunct in common:
        disjuncts = [
            literal ^ 1 for literal in circuit.conjuncts([conjunct ^ 1], keep_choices=False)
        ]
        if len(disjuncts) < 2:
            continue
        pieces = [_without_frames(circuit.conjuncts([disjunct]), frames) for disjunct in disjuncts]
        if sum(len(held) for _, held in pieces) < _HELD_SHARE * len(frames) * len(pieces):
            continue
        by_held: dict[frozenset[int], list[list[int]]] = {}
        for rest, held in pieces:
            by_held.setdefault(held, []).append(rest)
        others = [literal for literal in common if literal != conjunct]
        return [_Alternative(rests, others, held | always_held) for held, rests in by_held.items()]
    return [_Alternative([[]], common, always_held)]
