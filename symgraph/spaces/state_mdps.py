"""Builds the MDP or the Markov chain of a program on its states, without vertices for choices."""

from __future__ import annotations

from symgraph.bdd.encoding import bdd_variable_of
from symgraph.bdd.relations.partitioned_relation import Part
from symgraph.bdd.relations.state_mdp import StateMdp
from symgraph.bdd.sets import BddSet
from symgraph.bdd.space import BddSpace
from symgraph.logic import bitvectors
from symgraph.model.variables import bits_of


def state_mdp(space: BddSpace, closed: BddSet) -> StateMdp:
    """Returns the MDP of a model that has its own roles, on states that no step leaves."""
    model = space.model
    assert model.roles
    # A reduction may have dropped inputs that affect nothing.
    chosen = [variable for variable in model.inputs if variable in model.roles.chosen]
    choices = frozenset(map(bdd_variable_of, set(bits_of(chosen)) - set(model.selector_bits)))
    chance = set(bits_of(model.inputs)).difference(bits_of(chosen))

    def is_sure(part: Part) -> bool:
        selector = (part.fixed[bdd_variable_of(bit)] for bit in model.selector_bits)
        updates = model.processes[bitvectors.number(selector)].updates
        return chance.isdisjoint(model.circuit.support(b for each in updates for b in each.value))

    sure, lotteries = [], [space.parts_showing(())]
    if chosen:
        sure = [*filter(is_sure, space.parts_showing(()))]
        lotteries = [[part] for part in space.parts_showing(choices) if not is_sure(part)]
    return StateMdp(closed, sure, lotteries, choices, space.watcher, space.graph.chains)
