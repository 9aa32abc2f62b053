"""Fair cycles as safety problems. Here a system's goals are the literals that must all recur."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from symgraph.evidence.certificate import Rounds
from symgraph.logic.aig import FALSE, TRUE
from symgraph.sat.system import System, Trace


def _own_copy(system: System) -> System:
    return replace(system, functions=dict(system.functions), resets=dict(system.resets))


def _new_latch(system: System) -> int:
    bit = system.circuit.new_state_bit()
    system.resets[bit] = FALSE
    return bit


def with_compassion(system: System, pairs: Iterable[tuple[int, int]]) -> System:
    """A path either has the response for ever, or guesses the time of its last request."""
    system, circuit = _own_copy(system), system.circuit
    for request, response in pairs:
        is_over = circuit.new_state_bit()
        system.functions[is_over] = circuit.or_(is_over, circuit.new_input())
        system = replace(
            system,
            step=circuit.and_(system.step, circuit.implies(is_over, request ^ 1)),
            goals=(*system.goals, circuit.or_(is_over, response)),
        )
    return system


class LoopClosing:
    """Liveness to safety (Biere, Artho and Schuppan 2002): a bad state repeats a saved one."""

    def __init__(self, original: System) -> None:
        system, circuit = _own_copy(original), original.circuit
        self._save, saved = circuit.new_input(), _new_latch(system)
        system.functions[saved] = in_loop = circuit.or_(saved, self._save)
        closed = [saved]
        for bit in (bit for bit in original.functions if bit != original.first):
            copy = circuit.new_state_bit()
            # The copy is a guess, which saving checks. That takes fewer clauses than storing.
            system.functions[copy] = copy
            closed.append(circuit.iff(bit, copy))
        saves = circuit.and_(self._save, saved ^ 1)
        step = circuit.and_(system.step, circuit.implies(saves, circuit.all(closed[1:])))
        for goal in original.goals:
            seen = _new_latch(system)
            system.functions[seen] = circuit.and_(in_loop, circuit.or_(seen, goal))
            closed.append(seen)
        self.system = replace(system, step=step, goals=(circuit.all(closed),))

    def lasso(self, trace: Trace) -> Trace:
        start = next(k for k, inputs in enumerate(trace.inputs) if inputs.get(self._save))
        return Trace(trace.start, trace.inputs[:-1], start)


class Counting:
    """k-liveness (Claessen and Sörensson 2012): a bad state ends one more round of all goals."""

    def __init__(self, original: System) -> None:
        system, circuit = _own_copy(original), original.circuit
        met = {}
        for goal in original.goals if len(original.goals) > 1 else ():
            seen = _new_latch(system)
            met[seen] = circuit.or_(seen, goal)
        self._round = circuit.all(met.values() if met else original.goals)
        system.functions.update({s: circuit.and_(own, self._round ^ 1) for s, own in met.items()})
        self._latches, self._counters, self._seen = list(system.functions), [TRUE], list(met)
        self.system = replace(system, goals=(self._round,))

    @property
    def rounds(self) -> Rounds:
        return Rounds(self._seen, self._counters[1:])

    def one_more(self) -> int:
        """Adds a latch to the system, and returns the new bad states."""
        circuit, counter = self.system.circuit, _new_latch(self.system)
        ended = circuit.and_(self._counters[-1], self._round)
        self.system.functions[counter] = circuit.or_(counter, ended)
        self._counters.append(counter)
        return circuit.and_(counter, self._round)

    def lasso(self, trace: Trace) -> Trace | None:
        """If the path happens to repeat a state after a round."""
        first: dict[bytes, tuple[int, int]] = {}
        for time, state in enumerate(self.system.states_along(trace.start, trace.inputs[:-1])):
            rounds = sum(state[counter] for counter in self._counters[1:])
            start, before = first.setdefault(
                bytes(map(state.__getitem__, self._latches)), (time, rounds)
            )
            if before < rounds:
                return Trace(trace.start, trace.inputs[:time], start)
        return None
