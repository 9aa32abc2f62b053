"""Next-state functions for a system whose steps are given as a relation.

A TRANS such as `pc = 0 & next(x) = x + 1 | pc = 1 & next(x) = x` comes to the SAT searches with an
input for the next value of x, and a condition on steps that checks the guess. That hides much: IC3
cannot drop a bit of x from a cube, BMC propagates no constant, and random inputs never make a step.
This module solves the condition for such inputs, the *unknowns*, as far as its structure allows.

The paths stay the same. Where the condition does not settle an unknown, the input still gives its
value, and where several disjuncts may apply, new inputs choose among them.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from symgraph.logic.aig import FALSE, TRUE, Circuit
from symgraph.sat.transition_system import Trace, TransitionSystem

# Conditions that nest deeper are left as they are, which bounds the recursion.
_DEEPEST = 100
# Deeply nested cases can multiply the gates, and are then left as they are too. On the corpus the
# growth is at most 1.5, except for one circuit at 9, on which BMC took four times as long.
_MOST_GROWTH, _GATES_ALWAYS_ALLOWED = 2, 500


class FunctionalForm:
    """A `system` with the paths of the original, and with fewer guesses in each step.

    `definitions` has the function that stands for each input that was solved for. The bad states
    are left as they are, since no step need follow them. Goals for liveness are rewritten.
    """

    def __init__(self, original: TransitionSystem, is_liveness: bool) -> None:
        self.system = original
        self.definitions: dict[int, int] = {}
        circuit, functions = original.circuit, original.functions
        stored = {literal & ~1 for literal in functions.values() if not circuit.is_gate(literal)}
        if original.step == TRUE or not (unknowns := stored - functions.keys() - {FALSE}):
            return
        unknowns.difference_update(circuit.support(original.constraints))
        values, rest = _Solving(circuit, original.step, unknowns).solution(original.step)
        definitions = {
            unknown: circuit.ite(applies, value, unknown)
            for unknown, (applies, value) in values.items()
        }
        if not definitions:
            return
        memo = {unknown >> 1: function for unknown, function in definitions.items()}
        solved = replace(original, step=rest).rewritten(lambda each: circuit.rewrite(each, memo))
        before, after = (len(circuit.cone(system.literals())) for system in (original, solved))
        if after <= _MOST_GROWTH * before + _GATES_ALWAYS_ALLOWED:
            self.definitions = definitions
            self.system = solved if is_liveness else replace(solved, goals=original.goals)

    def original_trace(self, trace: Trace) -> Trace:
        """Returns the trace with the inputs that take the original system along the same states."""
        if not self.definitions:
            return trace
        steps = trace.inputs if trace.loop_start is not None else trace.inputs[:-1]
        states = self.system.states_along(trace.start, steps)
        # All steps are evaluated at once, with a bit for each.
        columns: dict[int, int] = {}
        for time, (state, inputs) in enumerate(zip(states, steps, strict=False)):
            for leaf, value in (inputs | state).items():
                columns[leaf] = columns.get(leaf, 0) | value << time
        circuit, all_times = self.system.circuit, (1 << len(steps)) - 1
        evaluated = circuit.evaluate(self.definitions.values(), columns, all_times)
        solved = dict(zip(self.definitions, evaluated, strict=True))
        rows = [
            inputs | {unknown: column >> time & 1 for unknown, column in solved.items()}
            for time, inputs in enumerate(steps)
        ]
        return replace(trace, inputs=rows + trace.inputs[len(rows) :])


class _Solution(NamedTuple):
    """A condition, restated: `rest` holds, and each unknown has its value where that applies.

    `values` maps an unknown to two literals that read no unknown: when it applies, and the value.
    """

    values: dict[int, tuple[int, int]]
    rest: int


class _Solving:
    """Solves the parts of one condition for the unknowns, each part once."""

    def __init__(self, circuit: Circuit, condition: int, unknowns: set[int]) -> None:
        self._circuit, self._unknowns = circuit, unknowns
        self._solutions: dict[int, _Solution] = {}
        # The nodes of the condition that read an unknown.
        self._open = {unknown >> 1 for unknown in unknowns}
        self._visited: set[int] = set()
        self._mark([condition])

    def _mark(self, literals: Iterable[int]) -> None:
        left, right = self._circuit.left, self._circuit.right
        nodes = self._circuit.cone(literals, self._visited)
        self._visited.update(nodes)
        for node in nodes:
            if left[node] >> 1 in self._open or right[node] >> 1 in self._open:
                self._open.add(node)

    def solution(self, literal: int, depth: int = 0) -> _Solution:
        """Returns the solution of a part of the condition."""
        if literal >> 1 not in self._open or depth > _DEEPEST:
            return _Solution({}, literal)
        if literal not in self._solutions:
            solution = self._solve(literal, depth + 1)
            self._solutions[literal] = solution if solution.values else _Solution({}, literal)
        return self._solutions[literal]

    def _solve(self, literal: int, depth: int) -> _Solution:
        circuit, sign = self._circuit, literal & 1
        if not circuit.is_gate(literal):
            return _Solution({literal & ~1: (TRUE, sign ^ 1)}, TRUE)
        if multiplexer := circuit.as_multiplexer(literal >> 1):
            condition, then, otherwise = multiplexer
            if then == otherwise ^ 1:  # an equation
                for side, other in (condition, then ^ sign), (then ^ sign, condition):
                    if side & ~1 in self._unknowns and other >> 1 not in self._open:
                        return _Solution({side & ~1: (TRUE, other ^ side & 1)}, TRUE)
            if condition >> 1 in self._open:
                return _Solution({}, literal)
            cases = [self.solution(case ^ sign, depth) for case in (then, otherwise)]
            return self._one_of([condition, condition ^ 1], cases)
        parts = circuit.conjuncts([literal & ~1])
        solutions = [self.solution(part ^ sign, depth) for part in parts]
        if not any(solution.values for solution in solutions):
            return _Solution({}, literal)
        if not sign:
            return self._all_of(solutions)
        solutions.sort(key=lambda solution: bool(solution.values))
        return self._one_of(self._selectors(solutions), solutions)

    def _all_of(self, solutions: Sequence[_Solution]) -> _Solution:
        """Conjoins solutions. Where two give an unknown a value, the values must agree."""
        circuit = self._circuit
        values: dict[int, tuple[int, int]] = {}
        rest = [solution.rest for solution in solutions]
        for solution in solutions:
            for unknown, (second, other) in solution.values.items():
                if unknown not in values:
                    values[unknown] = second, other
                    continue
                first, value = values[unknown]
                rest.append(circuit.implies(circuit.and_(first, second), circuit.iff(value, other)))
                values[unknown] = circuit.or_(first, second), circuit.ite(first, value, other)
        return _Solution(values, circuit.all(rest))

    def _selectors(self, solutions: Sequence[_Solution]) -> list[int]:
        """Returns for each disjunct when it is the one to hold. Just one of these is ever true."""
        circuit = self._circuit
        self._mark(solution.rest for solution in solutions)
        needs = [circuit.conjuncts([solution.rest]) for solution in solutions]
        guards = [{each for each in need if each >> 1 not in self._open} for need in needs]
        selectors, none_so_far = [], TRUE
        for index, solution in enumerate(solutions[:-1]):
            wanted = circuit.all(sorted(guards[index]))
            denied = {literal ^ 1 for literal in guards[index]}
            # Taking a disjunct whenever its guard holds loses no step if that guard is all that
            # it asks for, or if it rules out the disjuncts that follow.
            asks_no_more = not solution.values and solution.rest >> 1 not in self._open
            if not asks_no_more and any(map(denied.isdisjoint, guards[index + 1 :])):
                wanted = circuit.and_(wanted, circuit.new_input())
            selectors.append(circuit.and_(none_so_far, wanted))
            none_so_far = circuit.and_(none_so_far, wanted ^ 1)
        return [*selectors, none_so_far]

    def _one_of(self, selectors: Sequence[int], solutions: Sequence[_Solution]) -> _Solution:
        """Returns the solution that is each of the `solutions` where its selector is true."""
        circuit = self._circuit
        # For each unknown, the selectors by the value that they give it and when that applies.
        cases: dict[int, dict[tuple[int, int], list[int]]] = {}
        for selector, solution in zip(selectors, solutions, strict=True):
            for unknown, case in solution.values.items():
                cases.setdefault(unknown, {}).setdefault(case, []).append(selector)
        unions: dict[tuple[int, ...], int] = {}

        def union(some: list[int]) -> int:
            if (key := tuple(some)) not in unions:
                unions[key] = TRUE if len(some) == len(selectors) else circuit.any(some)
            return unions[key]

        values = {}
        for unknown, by_case in cases.items():
            # The commonest value, often the old one, is the default, and needs no selector.
            ((_, value), _), *rarer = sorted(by_case.items(), key=lambda item: -len(item[1]))
            for (_, other), some in rarer:
                value = circuit.ite(union(some), other, value)
            by_condition: dict[int, list[int]] = {}
            for (applies, _), some in by_case.items():
                by_condition.setdefault(applies, []).extend(some)
            applies = circuit.any(
                circuit.and_(when, union(sorted(some))) for when, some in by_condition.items()
            )
            values[unknown] = applies, value
        rests = (solution.rest for solution in solutions)
        return _Solution(values, circuit.all(map(circuit.implies, selectors, rests)))
