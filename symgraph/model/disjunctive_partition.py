"""A model's steps as a disjunctive partition, each part of which leaves some bits alone.

The transition relation is written as a union of parts, called disjuncts. That suits a model in
which one process moves at a time, or whose TRANS is a disjunction such as `(next(x) = !x & next(y)
= y) | (next(y) = !y & next(x) = x)`.

A *frame condition* is a conjunct `next(y) = y`. A part leaves such a conjunct out, and lists the
bit y as *held*, so that an image need not rename or quantify y. Throughout, `frames` maps the
literal of each frame condition to its bit.

A literal is twice the index of a circuit's node, plus 1 if negated. So `literal >> 1` is the node,
`literal ^ 1` the negation, and `literal & ~1` the positive form.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from symgraph.logic import bitvectors
from symgraph.logic.aig import TRUE, Circuit, primed
from symgraph.model.model import Model
from symgraph.model.variables import bits_of

# A disjunction is split when its average disjunct holds at least this share of the bits. Splitting
# costs an image for each part, and pays only if those are cheap. No benchmark has tuned it.
_HELD_SHARE = 0.5
# A guarded conjunction of at most this many pieces stays whole. Splitting gives smaller conjuncts
# to cluster, but repeats the guard in each. It is a rough choice that no benchmark has tuned.
_FEW_PIECES = 3


class Disjunct(NamedTuple):
    """The steps that meet all `conjuncts`, keep the `held` bits, and have the `fixed` inputs.

    `fixed` has the value, 0 or 1, of each bit of the input that selects the process.
    """

    conjuncts: list[int]
    held: frozenset[int]
    fixed: dict[int, int]


class _Alternative(NamedTuple):
    """One case of the step constraints: the disjuncts of a TRANS that hold the same bits.

    A step belongs to the alternative if it meets every literal of some list in `disjuncts`, meets
    every literal in `common`, and leaves the `held` bits unchanged.
    """

    disjuncts: list[list[int]]
    common: list[int]
    held: frozenset[int]


class DisjunctivePartition:
    """A model's steps as `disjuncts`: one for each process and each alternative of its TRANS.

    They do not enforce the model's `state_conjuncts` on the state that they enter.
    """

    def __init__(self, model: Model) -> None:
        self._circuit = model.circuit
        # Each state bit, by its frame condition.
        frames = {
            model.circuit.iff(bit, primed(bit)): bit for bit in bits_of(model.state_variables)
        }
        self._alternatives = _alternatives(model.circuit, model.step_constraints, frames)
        self.disjuncts = _disjuncts(model, self._alternatives, frames)

    def conjuncts(self) -> list[int]:
        """Returns the conjuncts of all the disjuncts, in one list."""
        return [literal for disjunct in self.disjuncts for literal in disjunct.conjuncts]

    def constraint_pieces(self) -> list[int]:
        """Returns the literals from which the disjuncts put the step constraints together."""
        disjuncts = (disjunct for option in self._alternatives for disjunct in option.disjuncts)
        literals = [literal for disjunct in disjuncts for literal in disjunct]
        return split_conjuncts(self._circuit, [*literals, *self._alternatives[0].common])


def _disjuncts(
    model: Model, alternatives: list[_Alternative], frames: dict[int, int]
) -> list[Disjunct]:
    """Returns a disjunct for each pair of a process and an alternative of the step constraints."""
    circuit, selector = model.circuit, model.selector_bits
    # Inputs, and state variables that nothing assigns, must still get values of their types.
    inputs = [variable for variable in model.inputs if variable is not model.selector]
    valid_inputs = [variable.valid(circuit) for variable in inputs]
    free = [variable for variable in model.state_variables if variable not in model.governed]
    valid_next = [(variable.bits, circuit.shift(variable.valid(circuit))) for variable in free]
    valid_next = [(bits, valid) for bits, valid in valid_next if valid != TRUE]
    constraints_and_held = [
        ([circuit.any(map(circuit.all, disjuncts)), *common], held)
        for disjuncts, common, held in alternatives
    ]
    parts = []
    for code, process in enumerate(model.processes):
        fixed = dict(zip(selector, bitvectors.constant(code, len(selector)), strict=True))
        updates, held_by_process = _without_frames(model.update_conjuncts(process), frames)
        updates += circuit.conjuncts([process.guard])
        held_by_process |= set(bits_of(model.held_by(process)))
        for constraints, held in constraints_and_held:
            conjuncts = [*updates, *split_conjuncts(circuit, constraints), *model.cut_points]
            conjuncts += valid_inputs
            conjuncts += (valid for bits, valid in valid_next if not held.issuperset(bits))
            parts.append(Disjunct(conjuncts, held_by_process | held, fixed))
    return parts


def split_conjuncts(circuit: Circuit, constraints: Sequence[int]) -> list[int]:
    """Returns the conjuncts, with each `c ? a & b & ... : d` split into `c -> a`, `c -> b` ..."""
    conjuncts: list[int] = []
    for literal in circuit.conjuncts(constraints):
        node, sign = literal >> 1, literal & 1
        cases = []
        if choice := circuit.as_multiplexer(node):
            condition, then, otherwise = choice
            cases = [(condition, then ^ sign), (condition ^ 1, otherwise ^ sign)]
        elif circuit.is_gate(literal):  # a negated AND, which is an implication
            # `!(guard & body)` is `guard -> !body`. A leaf sorts first, and so becomes the guard.
            guard, body = sorted((circuit.left[node], circuit.right[node]), key=circuit.is_gate)
            cases = [(guard, body ^ 1)]
        pieces = [(guard, piece) for guard, body in cases for piece in circuit.conjuncts([body])]
        if len(pieces) > _FEW_PIECES and not circuit.is_gate(cases[0][0]):
            conjuncts += (circuit.implies(guard, piece) for guard, piece in pieces)
        else:
            conjuncts.append(literal)
    return conjuncts


def _without_frames(
    conjuncts: Sequence[int], frames: dict[int, int]
) -> tuple[list[int], frozenset[int]]:
    """Returns the conjuncts that are no frame conditions, and the bits that the others hold."""
    held = frozenset(frames[literal] for literal in conjuncts if literal in frames)
    return [literal for literal in conjuncts if literal not in frames], held


def _alternatives(
    circuit: Circuit, constraints: Sequence[int], frames: dict[int, int]
) -> list[_Alternative]:
    """Splits the constraints at the first disjunction whose disjuncts hold many bits.

    That is the shape of an interleaving. Disjuncts that hold the same bits share an alternative.
    """
    common, always_held = _without_frames(circuit.conjuncts(constraints), frames)
    for conjunct in common:
        # By De Morgan's law, the conjuncts of the negation are the negated disjuncts.
        negated = circuit.conjuncts([conjunct ^ 1], keep_choices=False)
        if len(negated) < 2:
            continue
        disjuncts = [_without_frames(circuit.conjuncts([other ^ 1]), frames) for other in negated]
        if sum(len(held) for _, held in disjuncts) < _HELD_SHARE * len(frames) * len(disjuncts):
            continue
        by_held: dict[frozenset[int], list[list[int]]] = {}
        for disjunct, held in disjuncts:
            by_held.setdefault(held, []).append(disjunct)
        others = [literal for literal in common if literal != conjunct]
        return [_Alternative(alike, others, held | always_held) for held, alike in by_held.items()]
    # No disjunction is worth splitting. The single empty disjunct is true.
    return [_Alternative([[]], common, always_held)]
