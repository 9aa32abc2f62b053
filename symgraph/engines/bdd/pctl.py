"""Qualitative PCTL: labels the reachable states of an MDP with the state formulas, innermost first.

A path formula with one operator takes a fixpoint on the MDP itself. Any other takes the product
with an automaton, in which the formula becomes "accept for ever again". A *reference* is twice the
index of a formula's node, plus 1 if negated.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, partial

from symgraph.algorithms.game_attractor import can_stay_in
from symgraph.algorithms.objectives import buchi
from symgraph.algorithms.qualitative_probabilities import (
    almost_surely_recurring,
    almost_surely_until,
    possibly_until,
    until_within,
)
from symgraph.algorithms.reachability import backward, with_infinite_path
from symgraph.bdd.sets import BddSet
from symgraph.engines.bdd.pctl_evidence import evidence_against
from symgraph.engines.bdd.pctl_product import AutomatonTooLargeError, Products
from symgraph.engines.interface import Answer, Fails, Holds, Query, Undecided
from symgraph.engines.results import RESULT, result_keys
from symgraph.errors import UsageError
from symgraph.model.formulas import Formula
from symgraph.model.model import Property
from symgraph.model.pctl import ALMOST_SURELY, SOME_PATH, SOMEWHERE, state_formulas

_BETWEEN = "strictly between 0 and 1, and symgraph computes no such number"
_DEPENDS = f"it depends on a probability that lies {_BETWEEN}"


def decide(query: Query) -> Iterator[Answer]:
    """Yields an answer for each of the PCTL properties among those of the query."""
    claims = {index: claim for index, claim in query.properties().items() if claim.kind == "pctl"}
    if query.settings.backend == "explicit":
        raise UsageError("PCTL needs BDDs, which the explicit back end has not; choose another")
    products = Products(query)
    for index, claim in claims.items():
        if RESULT.of(index) not in query.monitor.won:
            query.monitor.enter_phase(f"checking {claim.text}", result_keys([index]))
            try:
                yield _answer(query, index, claim, products)
            except AutomatonTooLargeError as error:
                yield Undecided(query.reduced, index, str(error))


def _answer(query: Query, index: int, claim: Property, products: Products) -> Answer:
    initial = products.space.initial
    holds = partial(Holds, query.reduced, index, bool(initial), partial(bool, initial))
    labelled = cache(partial(Labelling, products))
    first, second, *between, has_states = claim.formulas
    if initial - labelled(has_states).satisfying(has_states.root):
        return Undecided(query.reduced, index, "no reachable state is in the set of its filter")
    if initial <= (surely := labelled(first).satisfying(first.root)):
        return holds(1 if claim.is_query and initial else None)
    possibly = labelled(second).satisfying(second.root)
    if not claim.is_query:
        if violating := initial - possibly:
            build = partial(evidence_against, products, second, labelled(second).satisfying)
            return Fails(query.reduced, index, [partial(build, violating)])
        return Undecided(query.reduced, index, _DEPENDS)
    if initial <= possibly:
        return holds(0)
    if initial <= surely | possibly:
        return Undecided(
            query.reduced, index, "it is 0 in some initial states, and 1 in the others"
        )
    if not initial & labelled(between[0]).satisfying(between[0].root):
        return Undecided(query.reduced, index, _DEPENDS)
    where = "" if initial.count() == 1 else " in some initial state"
    return Undecided(query.reduced, index, f"the probability{where} lies {_BETWEEN}")


class Labelling:
    """The reachable states that meet each state formula within a formula."""

    def __init__(self, products: Products, formula: Formula) -> None:
        self._products, self._formula, self._mdp = products, formula, products.mdp
        self._sets: dict[int, BddSet] = {}
        for index in sorted(state_formulas(formula)):
            self._sets[index] = self._evaluated(index)

    def satisfying(self, reference: int) -> BddSet:
        states = self._sets[reference >> 1]
        return self._mdp.vertices - states if reference & 1 else states

    def _evaluated(self, index: int) -> BddSet:
        node, states = self._formula.nodes[index], self._mdp.vertices
        if node.operator == "atom":
            return self._products.space.satisfying(node.literal) & states
        if node.operator == "&":
            return self.satisfying(node.operands[0]) & self.satisfying(node.operands[1])
        [operand] = node.operands
        if node.operator == SOMEWHERE:
            return states if self.satisfying(operand) else states - states
        if operand >> 1 in self._sets:
            return self.satisfying(operand)
        path = self._formula.nodes[operand >> 1]
        if path.operator != "&" and all(each >> 1 in self._sets for each in path.operands):
            return self._of_one_operator(node.operator, operand)
        # Only the initial states matter for the whole formula, and they make a smaller product.
        starts = self._products.space.initial if index == self._formula.root >> 1 else states
        product = self._products.product(self._formula, operand, self.satisfying, starts)
        if node.operator == SOME_PATH:
            return product.starts_in(buchi(product.mdp, product.accepting))
        winning = almost_surely_recurring(product.mdp, product.accepting)
        is_sure = node.operator == ALMOST_SURELY
        return product.starts_in(winning if is_sure else backward(product.mdp, winning))

    def _of_one_operator(self, quantifier: str, reference: int) -> BddSet:
        mdp, states, is_sure = self._mdp, self._mdp.vertices, quantifier == ALMOST_SURELY
        node, is_negated = self._formula.nodes[reference >> 1], reference & 1
        step = mdp.cpre if is_sure else mdp.pre
        if node.operator == "X":
            return step(self.satisfying(node.operands[0] ^ is_negated))
        path, goal = map(self.satisfying, node.operands)
        if node.operator == "BU" and is_negated:
            return states - until_within(
                lambda reached: states - step(states - reached), path, goal, node.bounds[1]
            )
        if node.operator == "BU":
            return until_within(step, path, goal, node.bounds[1])
        if not is_negated:
            return (almost_surely_until if is_sure else possibly_until)(mdp, path, goal)
        # An until fails if it is broken, or if it is put off for ever.
        waiting, broken = path - goal, states - path - goal
        if is_sure:
            return broken | can_stay_in(mdp, waiting, exits=broken)
        # Only the states that cannot break it are left to the dearer fixpoint.
        breaking = possibly_until(mdp, waiting, broken)
        stay = with_infinite_path if quantifier == SOME_PATH else can_stay_in
        return breaking | possibly_until(mdp, waiting - breaking, stay(mdp, waiting - breaking))
