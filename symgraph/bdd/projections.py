"""Making a set forget some of its variables."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from symgraph.bdd.sets import BddSet


def projected(states: BddSet, forgotten: Collection[str]) -> BddSet:
    return BddSet(states.universe, states.universe.manager.exists(states.root, forgotten))


def seen_by(states: BddSet, names: Iterable[str], conditions: Iterable[BddSet] = ()) -> BddSet:
    """The states, projected onto some variables and those that some conditions read."""
    read = set(names).union(*(condition.support for condition in conditions))
    return projected(states, sorted(states.support - read))


def simplified(states: BddSet, care: BddSet) -> BddSet:
    """A smaller set that agrees with `states` in `care`."""
    return BddSet(states.universe, states.universe.manager.restrict(states.root, care.root))


def packed(states: BddSet, names: Iterable[str]) -> BddSet:
    """A set with as many states for each value of the other variables, and often fewer nodes.

    Of two states that differ in one of `names`, a lone one moves to where that is false.
    """
    manager, node = states.universe.manager, states.root
    for name in reversed(manager.by_level(names)):
        low, high = (manager.let(node, {name: value}) for value in (False, True))
        node = min(node, manager.ite(manager.var(name), low & high, low | high), key=manager.size)
        manager.noted(node)
    return BddSet(states.universe, node)


def noted(states: BddSet) -> BddSet:
    """Lets the manager reorder for a set that set operations alone have made."""
    states.universe.manager.noted(states.root)
    return states
