"""The counter of k-liveness (Claessen and Sörensson 2012): a bound on fair rounds as safety.

The goals are the literals that a fair path makes true infinitely often. A round ends once every
goal has been met since the last round ended. If no path ends more than k rounds, no path is fair.
A trace with more than k rounds is searched for a lasso, which would be a fair path.

In the end a fair path takes only *steady* steps, which meet all stabilising constraints. So any
other step starts the count afresh. Unlike in the paper, the constraints need no latches: they
compare a signal with its value under the next-state functions.

This module only builds the counter. `engines/sat/k_liveness.py` runs IC3 on it, and raises k.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from symgraph.evidence.certificate import RoundRanking, Stabiliser, is_steady
from symgraph.logic.transfer import Fragment
from symgraph.sat.transition_system import Trace, TransitionSystem


class RoundCounter:
    """A `system` whose bad states end a round of the original's goals, after k earlier ones.

    At first k is 0. The count is unary: latch i of the counter is true once i + 1 rounds ended.
    """

    def __init__(self, original: TransitionSystem, stabilisers: Sequence[Stabiliser] = ()) -> None:
        system, circuit = original.copy(), original.circuit
        self._is_steady = is_steady(circuit, stabilisers, original.functions)
        # With several goals, each gets a latch `seen`, which remembers that the goal was met
        # earlier in this round. This maps that latch to the literal for "seen, or met now".
        is_met = {}
        if len(original.goals) > 1:
            for goal in original.goals:
                seen = system.add_latch()
                is_met[seen] = circuit.or_(seen, goal)
        all_met = circuit.all(is_met.values() if is_met else original.goals)
        self._ends_round = circuit.and_(all_met, self._is_steady)
        for seen, met in is_met.items():
            # The latch is cleared when a round ends.
            system.functions[seen] = circuit.all([met, all_met ^ 1, self._is_steady])
        self._uncounted_latches = list(system.functions)
        self._stabilisers, self._seen = stabilisers, list(is_met)
        self._counters: list[int] = []
        self.system = replace(system, goals=(circuit.and_(self._ends_round, system.step),))

    def allow_another_round(self) -> int:
        """Raises k by adding a latch to the system, and returns the new bad states."""
        system, circuit = self.system, self.system.circuit
        counter = system.add_latch()
        ends_kth_round = circuit.all([*self._counters[-1:], self._ends_round])
        system.functions[counter] = circuit.or_(
            circuit.and_(counter, self._is_steady), ends_kth_round
        )
        self._counters.append(counter)
        return circuit.and_(counter, system.bad)

    def ranking(self) -> RoundRanking:
        """Returns what a certificate needs to build the same counter."""
        circuit = self.system.circuit
        signals = [(Fragment.of(circuit, literal), goal) for literal, goal in self._stabilisers]
        return RoundRanking(self._seen, self._counters, signals)

    def lasso(self, trace: Trace) -> Trace | None:
        """Returns a fair lasso, if the trace happens to repeat a state after a whole round."""
        # For each state, without its counters: the time of its first visit, and the rounds that had
        # ended by then. A later visit with more rounds closes a loop that meets every goal.
        first_visits: dict[bytes, tuple[int, int]] = {}
        for time, state in enumerate(self.system.states_along(trace.start, trace.inputs[:-1])):
            rounds = sum(state[counter] for counter in self._counters)
            values = bytes(map(state.__getitem__, self._uncounted_latches))
            first_time, rounds_by_then = first_visits.setdefault(values, (time, rounds))
            if rounds_by_then < rounds:
                return Trace(trace.start, trace.inputs[:time], first_time)
        return None
