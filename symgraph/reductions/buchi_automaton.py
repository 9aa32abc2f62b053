"""Translates a path formula to a Büchi automaton, and that to a tester which suits MDPs.

The automaton is the usual tableau: a state is a set of *obligations*, the subformulas that the rest
of the path must meet. Its guesses are about the future, which no scheduler knows. So the tester
tracks the set of all states that it may be in, and the subset of those whose runs have passed an
accepting move. The scheduler may at any time keep only that subset, which counts as accepting. This
is the slim automaton of Hahn et al. (2020): in the product, the best probability of accepting for
ever again is that of the formula.

A *reference* is twice the index of a formula's node, plus 1 if negated.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator, Sequence
from typing import NamedTuple

from symgraph.logic.aig import FALSE, Circuit, primed
from symgraph.model.formulas import Formula
from symgraph.model.pctl import state_formulas
from symgraph.model.tester import Tester
from symgraph.model.variables import Variable

# Each state takes two bits of the product, so a larger automaton would seldom finish. Both are
# rough choices that no benchmark has tuned.
MOST_STATES = 500
_MOST_EXPANSIONS = 200_000

# A reference, and for a bounded until the steps that are left.
_Obligation = tuple[int, int]


class Move(NamedTuple):
    """A transition, in a state of the model in which all the state formulas of `guard` hold."""

    source: int
    guard: tuple[int, ...]
    target: int
    is_accepting: bool


class BuchiAutomaton(NamedTuple):
    """An automaton that starts in state 0. In the states that are `fulfilled`, any path will do."""

    size: int
    moves: Sequence[Move]
    fulfilled: Sequence[int]

    @property
    def bits_needed(self) -> int:
        return 2 * self.size + 1

    def tester(
        self, circuit: Circuit, variables: Sequence[Variable], literal_of: Callable[[int], int]
    ) -> Tester:
        """Returns the tester on the first `variables`. Its next values are the scheduler's choice.

        Variable k says that the automaton may be in state k, and the one justice condition that the
        last step has accepted.
        """
        variables = variables[: self.bits_needed]
        *bits, accepted = (variable.bits[0] for variable in variables)
        active, passed = bits[: self.size], bits[self.size :]
        is_active, has_passed = [FALSE] * self.size, [FALSE] * self.size
        for source, guard, target, is_accepting in self.moves:
            holds = circuit.all(map(literal_of, guard))
            is_taken = circuit.and_(active[source], holds)
            is_active[target] = circuit.or_(is_active[target], is_taken)
            passes = is_taken if is_accepting else circuit.and_(passed[source], holds)
            has_passed[target] = circuit.or_(has_passed[target], passes)
        accepts = primed(accepted)
        steps = [circuit.implies(accepts, circuit.any(has_passed))]
        for state in range(self.size):
            kept = circuit.ite(accepts, has_passed[state], is_active[state])
            steps.append(circuit.iff(primed(active[state]), kept))
            steps.append(
                circuit.iff(primed(passed[state]), circuit.and_(accepts ^ 1, has_passed[state]))
            )
        initial = [active[0], *(bit ^ 1 for bit in (*bits[1:], accepted))]
        return Tester(variables=[*variables], initial=initial, steps=steps, justice=[accepted])


def buchi_automaton(formula: Formula, root: int) -> BuchiAutomaton | None:
    """Returns the automaton for the path formula at a reference, or None if it is too large.

    A counter waits for each until in turn not to be put off, and a move accepts if it gets through.
    """
    tableau = _Tableau(formula)
    untils = tableau.untils_under(root)
    states = [(frozenset([tableau.fresh(root)]), 0)]
    number_of, moves = {states[0]: 0}, []
    for source, (obligations, awaited) in enumerate(states):
        for guard, later, put_off in tableau.expansions(obligations):
            stuck = (k for k in range(awaited, len(untils)) if untils[k] in put_off)
            count = next(stuck, None)
            if (state := (later, count or 0)) not in number_of:
                number_of[state] = len(states)
                states.append(state)
            moves.append(Move(source, guard, number_of[state], count is None))
        if len(states) > MOST_STATES or tableau.is_exhausted:
            return None
    fulfilled = [number for number, (obligations, _) in enumerate(states) if not obligations]
    return BuchiAutomaton(len(states), [*dict.fromkeys(moves)], fulfilled)


class _Tableau:
    def __init__(self, formula: Formula) -> None:
        self._formula, self._nodes = formula, formula.nodes
        self._of_states: Container[int] = state_formulas(formula)
        self._work = 0

    @property
    def is_exhausted(self) -> bool:
        return self._work > _MOST_EXPANSIONS

    def fresh(self, reference: int) -> _Obligation:
        return reference, self._nodes[reference >> 1].bounds[1]

    def untils_under(self, root: int) -> list[int]:
        """Returns the unbounded untils that a path may be obliged to fulfil."""
        needed = {root}
        for reference in reversed(range((root | 1) + 1)):
            if reference in needed and reference >> 1 not in self._of_states:
                needed.update(
                    each ^ (reference & 1) for each in self._nodes[reference >> 1].operands
                )
        return sorted(r for r in needed if not r & 1 and self._nodes[r >> 1].operator == "U")

    def expansions(
        self, obligations: frozenset[_Obligation]
    ) -> Iterator[tuple[tuple[int, ...], frozenset[_Obligation], set[int]]]:
        """Yields each way to go on: what must hold now, what later, and the untils put off."""
        none = frozenset[_Obligation]()
        pending = [(tuple(sorted(obligations)), none, none, none)]
        while pending and not self.is_exhausted:
            self._work += 1
            todo, done, later, put_off = pending.pop()
            if not todo:
                guard = sorted(r for r, _ in done if r >> 1 in self._of_states)
                yield tuple(guard), self._strongest(later), {reference for reference, _ in put_off}
            elif todo[0] in done:
                pending.append((todo[1:], done, later, put_off))
            elif (todo[0][0] ^ 1, todo[0][1]) not in done:
                for now, then in self._ways(*todo[0]):
                    waits = {todo[0]}.intersection(then)
                    rest = (*map(self.fresh, now), *todo[1:])
                    pending.append((rest, done | {todo[0]}, later.union(then), put_off | waits))

    def _ways(self, reference: int, left: int) -> list[tuple[list[int], list[_Obligation]]]:
        """Returns the alternatives for one obligation: references for now, and what is left."""
        if reference >> 1 in self._of_states:
            return [] if self._formula.literal_of(reference) == FALSE else [([], [])]
        node, sign = self._nodes[reference >> 1], reference & 1
        a, b = node.operands[0] ^ sign, node.operands[-1] ^ sign
        if node.operator == "X":
            return [([], [self.fresh(a)])]
        if node.operator == "&":
            return [([a], []), ([b], [])] if sign else [([a, b], [])]
        if node.operator == "BU" and not left:
            return [([b], [])]
        again = [(reference, max(left - 1, 0))]
        return [([a, b], []), ([b], again)] if sign else [([b], []), ([a], again)]

    def _strongest(self, obligations: frozenset[_Obligation]) -> frozenset[_Obligation]:
        """Keeps of each bounded until the nearest deadline, and of a negated one the farthest."""
        ranked = sorted(obligations, key=lambda each: each[1] if each[0] & 1 else -each[1])
        return frozenset(dict(ranked).items())
