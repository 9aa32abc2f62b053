"""The obligations of a witness circuit, as the hardware model checking competition has them.

The witness simulates the model, its safety is inductive, and its liveness signals order its states.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter

from symgraph.audit.prover import Prover, RefutedError
from symgraph.logic.aig import TRUE, Circuit
from symgraph.logic.fragment import Transfer
from symgraph.model.hardware import Hardware


class _Moment:
    """A circuit in one state. A leaf that is not given is free."""

    def __init__(self, hardware: Hardware, circuit: Circuit, leaves: Mapping[int, int]) -> None:
        self.hardware, self._circuit = hardware, circuit
        self.of = Transfer(hardware.circuit, circuit, leaves)
        self.constrained = circuit.all(map(self.of, hardware.constraints))

    @property
    def safe(self) -> list[int]:
        return [self.of(bad) ^ 1 for bad in self.hardware.bad]

    def reset(self, latches: Iterable[int]) -> list[int]:
        return [
            self._circuit.iff(self.of(own), self.of(self.hardware.resets[own])) for own in latches
        ]

    def leads_to(self, other: _Moment, latches: Iterable[int]) -> list[int]:
        functions = self.hardware.functions
        return [self._circuit.iff(other.of(own), self.of(functions[own])) for own in latches]

    def next(self) -> _Moment:
        following = {latch: self.of(own) for latch, own in self.hardware.functions.items()}
        return _Moment(self.hardware, self._circuit, following)


class Audit:
    """Raises `RefutedError` unless the witness is inductive, and simulates the model."""

    def __init__(self, model: Hardware, witness: Hardware) -> None:
        self._model, self._witness, self._circuit = model, witness, Circuit()
        self._prover, self._shared = Prover(self._circuit), _shared_leaves(model, witness)
        _require_ordered_resets(witness, witness.resets.keys() - self._shared.values())
        self._now = _Moment(witness, self._circuit, {})
        self._then, self._in_model = self._now.next(), self._beside(self._now)
        self._require_simulation()
        now, then, require = self._now, self._then, self._prover.require
        start = [*now.reset(witness.functions), now.constrained]
        require(start, now.safe, "its invariant does not hold at the start")
        step = [now.constrained, then.constrained, *now.safe]
        require(step, then.safe, "its invariant is not inductive")

    def _beside(self, moment: _Moment) -> _Moment:
        leaves = {leaf: moment.of(own) for leaf, own in self._shared.items()}
        return _Moment(self._model, self._circuit, leaves)

    def _require_simulation(self) -> None:
        now, in_model, require = self._now, self._in_model, self._prover.require
        theirs = [leaf for leaf in self._shared if leaf in self._model.functions]
        ours = [own for own in self._shared.values() if own in self._witness.functions]
        start = [*in_model.reset(theirs), in_model.constrained]
        require(
            start, [*now.reset(ours), now.constrained], "it lacks an initial state of the model"
        )
        later = _Moment(self._witness, self._circuit, {})
        model_later = self._beside(later)
        step = [*in_model.leads_to(model_later, theirs), in_model.constrained]
        step += model_later.constrained, now.constrained
        require(
            step, [*now.leads_to(later, ours), later.constrained], "it lacks a step of the model"
        )

    def shows_safe(self, bad: int) -> bool:
        given = [self._in_model.constrained, self._now.constrained, *self._now.safe]
        return self._prover.proves(given, [self._in_model.of(bad) ^ 1])

    def require_liveness(self) -> None:
        """On a cycle, some signal of each property is always true, and so its condition false."""
        model, witness, circuit, require = (
            self._model,
            self._witness,
            self._circuit,
            self._prover.require,
        )
        shapes = ([len(own.fairness), *map(len, own.justice)] for own in (model, witness))
        if next(shapes) != next(shapes):
            raise RefutedError("its justice properties do not match the model's")
        s, t = self._now, self._then
        u, other = t.next(), _Moment(witness, circuit, {})
        s_ok, t_ok, u_ok, other_ok = (
            circuit.all([m.constrained, *m.safe]) for m in (s, t, u, other)
        )
        (st, s_to_t), (tu, t_to_u) = self._signals(s, t), self._signals(t, u)
        conditions = [self._in_model.of(own) for own in _conditions(model)]
        given = [s_ok, t_ok, self._in_model.constrained, self._beside(t).constrained]
        require([s_ok, t_ok], [self._signals(t, s)[1]], "a step raises its rank")
        starving = (
            circuit.implies(signal, own ^ 1) for signal, own in zip(st, conditions, strict=True)
        )
        require(
            given, starving, "a step keeps its rank, and meets the condition that was to starve"
        )
        given = [s_ok, t_ok, other_ok, self._signals(s, other)[1]]
        require(given, [self._signals(t, other)[1]], "its order is not closed under steps")
        given = [s_ok, t_ok, u_ok, s_to_t, t_to_u]
        require(given, map(circuit.implies, st, tu), "the starving condition changes within a rank")

    def _signals(self, first: _Moment, second: _Moment) -> tuple[list[int], int]:
        """The negated conditions for a pair of states, and that each property has a true one."""
        witness, circuit = self._witness, self._circuit
        default = [(latch, own) for latch, own in witness.functions.items() if own > TRUE]
        pairs = witness.tables.get("INTERVENTION", default)
        of = Transfer(witness.circuit, circuit, {leaf: first.of(leaf) for leaf in witness.leaves})
        of.bind({place: second.of(source) for source, place in pairs if place > TRUE})
        each = (circuit.all(map(of, [*witness.fairness, *own])) ^ 1 for own in witness.justice)
        return [of(own) ^ 1 for own in _conditions(witness)], circuit.all(each)


def _conditions(hardware: Hardware) -> Iterator[int]:
    yield from hardware.fairness
    for own in hardware.justice:
        yield from own


def _shared_leaves(model: Hardware, witness: Hardware) -> dict[int, int]:
    """The witness's literal for some leaves of the model: by its table, or else by position."""
    if (rows := witness.tables.get("MAPPING")) is None:
        kinds = (model.inputs, witness.inputs), (model.functions, witness.functions)
        return {a: b for theirs, ours in kinds for a, b in zip(theirs, ours, strict=False)}
    leaves: Sequence[int] = model.leaves
    if any(number & 1 or not 0 < number <= 2 * len(leaves) for _, number in rows):
        raise RefutedError("it is for another model, with more inputs or latches")
    shared = {leaves[number // 2 - 1]: own for own, number in rows}
    # A constant or a gate in the place of a leaf could hide some of the model's states.
    if len({*shared.values()} & {*witness.leaves}) < len(rows):
        raise RefutedError("only a mapping of inputs and latches, one to one, is checked")
    return shared


def _require_ordered_resets(witness: Hardware, added: Iterable[int]) -> None:
    """Added latches whose resets read each other in a circle might leave no initial state."""
    computed = {k: own for k in added if (own := witness.resets[k]) != k and own > TRUE}
    try:
        TopologicalSorter({k: witness.circuit.support([v]) for k, v in computed.items()}).prepare()
    except CycleError:
        raise RefutedError("its resets read each other in a circle") from None
