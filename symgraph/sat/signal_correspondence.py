"""Signal correspondence (van Eijk 1998): signals that are equal in every reachable state.

Random simulation suggests classes of equal signals, and induction splits them until it proves all
that are left. Unlike in the paper, the induction uses SAT on a speculatively reduced circuit, and
not BDDs.

A signal is a latch or a gate. The earliest signal of a class is its leader, and the constant false
leads the signals that seem constant. Speculative reduction builds the circuit as if the classes
were right, with each signal replaced by its leader. A miter is the XOR of a signal and its leader,
so a class is right if none of its miters can be true. A pattern is one of the runs that are
simulated together: a signal's value is an integer with a bit for each pattern.

A circuit's literal is twice its node, plus one if it is negated. So `literal >> 1` is the node,
`literal & ~1` is the positive literal, and `literal ^ 1` is the negation.

This module finds the equalities. `engines/sat/signal_correspondence.py` uses them to shrink a model
for the BDD engine.
"""

from __future__ import annotations

import random
from collections.abc import Iterator

from symgraph.logic.aig import FALSE, TRUE, Circuit, Leaves
from symgraph.sat.budget import Budget
from symgraph.sat.cnf_mapping import CnfMapping
from symgraph.sat.solver import Solver, Spend
from symgraph.sat.time_frame import TimeFrame
from symgraph.sat.transition_system import TransitionSystem

# All of these are rough choices that no benchmark has tuned.
# The work allowed in all, about half a second. More merges larger circuits, and delays the search.
_MOST_WORK = 1_500_000
# The shares of that for a try with gates, which merges more, and then for a cheaper one without.
_SHARE_WITH_GATES, _SHARE_WITHOUT = 0.7, 0.3
# More patterns at once, and more steps from the initial states or after a counterexample, split
# more classes without SAT, and make each simulation slower.
_PATTERNS = 256
_FIRST_STEPS, _LATER_STEPS = 24, 3
# With more patterns for each counterexample, it splits more classes, but fewer fit in a simulation.
_PATTERNS_A_COUNTEREXAMPLE = 4
# A query is given up after so many propagations. More proves harder equalities, for more time.
_MOST_PROPAGATIONS = 200_000
# The work that is booked for copying a node. More ends the try sooner on a large circuit.
_WORK_OF_A_COPY = 4

_ALL_PATTERNS = (1 << _PATTERNS) - 1
# For the literal of a leaf, an integer whose bit k is its value in pattern k.
_Patterns = dict[int, int]


def equal_signals(system: TransitionSystem, spend: Spend) -> dict[int, int]:
    """Returns a map from the literals of some latches and gates to the literals of their leaders.

    A signal equals its leader in every reachable state for any inputs, even inputs that break the
    constraints, so the equalities may simplify the constraints too. If the proof takes too much
    work, it is tried on the latches alone. If that takes too much as well, the map is empty.
    """
    for with_gates, share in (True, _SHARE_WITH_GATES), (False, _SHARE_WITHOUT):
        # When the budget runs out, the block is left quietly, and the loop goes on.
        with Budget(spend, share * _MOST_WORK) as budget:
            return _Classes(system, budget, with_gates).prove()
    return {}


def substitution(circuit: Circuit, roots: list[int], leaders: dict[int, int]) -> dict[int, int]:
    """Returns the literal of each node below the `roots`, with signals replaced by `leaders`.

    The result serves as a memo for `Circuit.rewrite`.
    """
    memo, left, right = {0: FALSE}, circuit.left, circuit.right
    for node in circuit.cone([*roots, *leaders.values()]):
        if (leader := leaders.get(2 * node)) is not None:
            memo[node] = memo[leader >> 1] ^ (leader & 1)
        elif left[node]:
            a, b = left[node], right[node]
            memo[node] = circuit.and_(memo[a >> 1] ^ (a & 1), memo[b >> 1] ^ (b & 1))
        else:
            memo[node] = 2 * node
    return memo


def with_signals_merged(system: TransitionSystem, leaders: dict[int, int]) -> TransitionSystem:
    """Returns the system in which each latch and gate that has a leader is replaced by that."""
    memo = substitution(system.circuit, system.literals(), leaders)
    smaller = system.with_latches([latch for latch in system.functions if latch not in leaders])
    return smaller.rewritten(lambda literal: memo[literal >> 1] ^ (literal & 1))


class _Classes:
    """Classes of nodes that may be equal or opposite. The earliest node of a class leads it."""

    def __init__(self, system: TransitionSystem, spend: Spend, with_gates: bool) -> None:
        self._system, self._spend = system, spend
        self._random = random.Random(0)
        left, right = system.circuit.left, system.circuit.right
        self._cone = system.circuit.cone([FALSE, *system.literals(), *system.functions])
        self._gates = [(2 * node, left[node], right[node]) for node in self._cone if left[node]]
        self._leaves = [2 * node for node in self._cone if node and not left[node]]
        latches = system.resets.keys() - {system.at_start}
        self._unclassified = [
            node for node in self._cone if 2 * node in latches or (with_gates and left[node])
        ]
        # For each node that does not lead its class, the literal of the leader that it equals.
        self._leaders: dict[int, int] = {}

    def prove(self) -> dict[int, int]:
        """Splits the classes until they are inductive, and returns each literal's leader."""
        resets = self._system.resets
        initial = {latch: _ALL_PATTERNS if value else 0 for latch, value in resets.items()}
        self._simulate(initial, {}, _FIRST_STEPS)
        for is_base_case in True, False:
            while self._leaders and self._refine(is_base_case):
                pass
        return {2 * node: leader for node, leader in self._leaders.items()}

    def _simulate(
        self, leaves: _Patterns, second_inputs: _Patterns, steps: int, skips_first: bool = False
    ) -> None:
        """Splits the classes by the states of runs that start with these values of the `leaves`.

        `second_inputs` are the inputs in the second state. All values that are not given are
        random. A pattern is valid, and may split classes, only while its earlier steps have met the
        constraints. With `skips_first`, the first state splits nothing.
        """
        system, random_bits = self._system, self._random.getrandbits
        # Indexed by literal: each node starts as 0 in all patterns, and its negation as 1.
        values = [0, _ALL_PATTERNS] * (self._cone[-1] + 1)
        valid_patterns = _ALL_PATTERNS
        for step in range(steps):
            for leaf in self._leaves:
                values[leaf] = value = leaves[leaf] if leaf in leaves else random_bits(_PATTERNS)
                values[leaf + 1] = value ^ _ALL_PATTERNS
            for gate, left, right in self._gates:
                values[gate] = value = values[left] & values[right]
                values[gate + 1] = value ^ _ALL_PATTERNS
            self._spend(len(self._gates) / 2)
            if step > 0 or not skips_first:
                self._split(values, valid_patterns)
            # `system.step` is the constraint that a transition must meet.
            for constraint in *system.constraints, system.step:
                valid_patterns &= values[constraint]
            if not valid_patterns:
                return
            leaves = {latch: values[function] for latch, function in system.functions.items()}
            if step == 0:
                leaves |= second_inputs

    def _split(self, values: list[int], valid_patterns: int) -> None:
        """Moves the nodes that differ from their leader in a valid pattern to new classes."""
        if self._unclassified:
            # At first each node is taken for the constant that it is in pattern 0.
            self._leaders = {node: values[2 * node] & 1 for node in self._unclassified}
            self._unclassified = []
        refined = {}
        new_leaders: dict[tuple[int, int], int] = {}
        for node, leader in self._leaders.items():
            # `in_phase` is the node's literal that should equal the leader's positive literal, and
            # its signature is its values in the valid patterns.
            sign = leader & 1
            in_phase = 2 * node ^ sign
            signature = values[in_phase] & valid_patterns
            if signature == values[leader & ~1] & valid_patterns:
                refined[node] = leader
                continue
            # Nodes that leave the same class with the same signature form a new class, which the
            # first of them leads.
            new_leader = new_leaders.setdefault((leader >> 1, signature), in_phase)
            if new_leader != in_phase:
                refined[node] = new_leader ^ sign
        self._leaders = refined

    def _reduce_speculatively(
        self, scratch: Circuit, leaves: dict[int, int]
    ) -> tuple[list[int], dict[int, int]]:
        """Copies one state into `scratch`, on these `leaves`, with leaders in place of nodes.

        Returns the copy of each literal, and for each replaced node a miter: a literal that is true
        if the node differs from its leader.
        """
        circuit, leaders, and_ = self._system.circuit, self._leaders, scratch.and_
        left, right = circuit.left, circuit.right
        copies = [FALSE, TRUE] * (self._cone[-1] + 1)
        miters = {}
        for node in self._cone:
            if left[node]:
                copy = and_(copies[left[node]], copies[right[node]])
            else:
                copy = leaves.get(2 * node, FALSE)
            if node in leaders and copy != copies[leaders[node]]:
                miters[node] = scratch.xor(copy, copies[leaders[node]])
                copy = copies[leaders[node]]
            copies[2 * node], copies[2 * node + 1] = copy, copy ^ 1
        self._spend(len(self._cone) * _WORK_OF_A_COPY)
        return copies, miters

    def _refine(self, is_base_case: bool) -> bool:
        """Checks the classes in the initial states, or else over one step. Tells if any changed."""
        system, scratch = self._system, Circuit()
        first_leaves = {leaf: scratch.new_input() for leaf in self._leaves}
        if is_base_case:
            first_leaves |= system.resets
        copies, miters = self._reduce_speculatively(scratch, first_leaves)
        hypothesis: list[int] = []
        second_inputs: dict[int, int] = {}
        if not is_base_case:
            # The inductive step assumes that the first state takes a legal step and that no miter
            # is true in it, and asks about the miters of the second state.
            hypothesis += (copies[literal] for literal in (*system.constraints, system.step))
            hypothesis += (miter ^ 1 for miter in miters.values())
            inputs = (leaf for leaf in self._leaves if leaf not in system.functions)
            second_inputs = {leaf: scratch.new_input() for leaf in inputs}
            successor = {latch: copies[function] for latch, function in system.functions.items()}
            _, miters = self._reduce_speculatively(scratch, second_inputs | successor)
        members_before = len(self._leaders)
        counterexamples = list(self._counterexamples(scratch, hypothesis, miters))
        if not counterexamples:
            # A node whose query was too hard has left its class, which is a change too.
            return len(self._leaders) < members_before
        self._simulate(
            self._patterns(first_leaves, counterexamples),
            self._patterns(second_inputs, counterexamples),
            _LATER_STEPS if is_base_case else _LATER_STEPS + 1,
            skips_first=not is_base_case,
        )
        return True

    def _counterexamples(
        self, scratch: Circuit, hypothesis: list[int], miters: dict[int, int]
    ) -> Iterator[Leaves]:
        """Yields inputs of `scratch` that meet the `hypothesis` and make a miter true.

        Each class gets at most one counterexample, except the class of the constants, which may get
        several. A node whose query is too hard is removed from its class.
        """
        solver = Solver(self._spend)
        mapping = CnfMapping(scratch, [*hypothesis, *miters.values()])
        encoded = TimeFrame(TransitionSystem(scratch, {}, {}), mapping, solver)
        for literal in scratch.conjuncts(hypothesis):
            solver.add([encoded[literal]])
        # How many more counterexamples fit into one simulation.
        room = _PATTERNS // _PATTERNS_A_COUNTEREXAMPLE
        refuted_leaders: set[int] = set()
        for node, miter in miters.items():
            if not room:
                return
            leader = self._leaders[node] & ~1
            if leader != FALSE and leader in refuted_leaders:
                continue
            can_differ = solver.attempt([encoded[miter]], _MOST_PROPAGATIONS)
            if can_differ is None:
                del self._leaders[node]
            elif can_differ:
                room -= 1
                refuted_leaders.add(leader)
                yield encoded.values_in(solver.model(), encoded.inputs)
            else:
                solver.add([-encoded[miter]])

    def _patterns(self, copies: dict[int, int], counterexamples: list[Leaves]) -> _Patterns:
        """Returns patterns that repeat each counterexample, with random values for what it omits.

        The counterexamples are about the `copies` of the leaves, and the patterns about the leaves.
        """
        # Each counterexample gets a block of `share` neighbouring patterns, given as a bit mask.
        # The last block also takes the patterns that are left over.
        share = _PATTERNS // len(counterexamples)
        masks = [(1 << share) - 1 << k * share for k in range(len(counterexamples))]
        shared_out = share * len(counterexamples)
        masks[-1] |= _ALL_PATTERNS >> shared_out << shared_out
        patterns = {}
        for leaf, copy in copies.items():
            if copy in (FALSE, TRUE):
                column = _ALL_PATTERNS if copy == TRUE else 0
            else:
                column = self._random.getrandbits(_PATTERNS)
            for mask, values in zip(masks, counterexamples, strict=True):
                if copy in values:
                    column = column | mask if values[copy] else column & ~mask
            patterns[leaf] = column
        return patterns
