"""The MDP on which PCTL is checked, and its products with the automata of path formulas."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from symgraph.algorithms.reachability import forward
from symgraph.bdd.relations.state_mdp import StateMdp
from symgraph.bdd.sets import BddSet
from symgraph.bdd.space import BddSpace
from symgraph.engines.interface import Query
from symgraph.model.formulas import Formula
from symgraph.model.variables import BooleanType, Variable
from symgraph.reductions.buchi_automaton import MOST_STATES, buchi_automaton
from symgraph.spaces.exploration import Exploration
from symgraph.spaces.state_mdps import state_mdp
from symgraph.spaces.state_space import build_bdd_space


class AutomatonTooLargeError(Exception):
    """A path formula has no automaton within the limit."""


class Product(NamedTuple):
    """A product `space` with its `mdp`. Once a state is `fulfilled`, any path from it will do."""

    model_space: BddSpace
    space: BddSpace
    mdp: StateMdp
    accepting: BddSet
    fulfilled: BddSet

    def in_the_model(self, states: BddSet) -> BddSet:
        return self.model_space.project_from_product(self.space, states)

    def starts_in(self, states: BddSet) -> BddSet:
        """Returns the model's states from which the product starts in one of these."""
        return self.in_the_model(states & self.space.initial)


class Products:
    """The `space` of a query's model, its `exploration`, and the `mdp` on its reachable states."""

    def __init__(self, query: Query) -> None:
        reduced, settings, monitor = query
        self.space = build_bdd_space(replace(reduced.model, properties=()), settings, monitor)
        self.exploration = Exploration(self.space, settings.algorithm, monitor)
        self.mdp = state_mdp(self.space, self.exploration.reachable)
        self.exploration.warn_of_deadlocks()
        self._bits: list[Variable] = []

    def product(
        self, formula: Formula, root: int, satisfying: Callable[[int], BddSet], starts: BddSet
    ) -> Product:
        """Returns the product for the path formula at `root`, as far as the `starts` reach.

        `satisfying` gives the states of each state formula in it.
        """
        space, circuit = self.space, self.space.model.circuit
        if not (automaton := buchi_automaton(formula, root)):
            raise AutomatonTooLargeError(
                f"the automaton of a path formula has over {MOST_STATES} states, or too many moves"
            )
        names = (f"<{number}>" for number in range(len(self._bits), automaton.bits_needed))
        self._bits += (added := [Variable.declare(circuit, name, BooleanType()) for name in names])
        space.declare(added)

        @cache
        def literal_of(reference: int) -> int:
            if (literal := formula.literal_of(reference)) is not None:
                return literal
            return space.diagram(satisfying(reference), self.mdp.vertices).literal(circuit)

        tester = automaton.tester(circuit, self._bits, literal_of)
        product = space.product(tester, starts)
        states = forward(product.graph, product.initial)
        fulfilled = circuit.any(self._bits[state].bits[0] for state in automaton.fulfilled)
        marked = (product.satisfying(each) & states for each in (*tester.justice, fulfilled))
        return Product(space, product, self.mdp.product(states, product.tester_part()), *marked)
