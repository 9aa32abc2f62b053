"""Turns a relation of winning moves into a function for each bit that a player picks."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from symgraph.bdd.kernels.interface import Node
from symgraph.bdd.manager import Manager
from symgraph.bdd.relations.early_quantification import product_on_the_fly


def functions_within(
    manager: Manager,
    moves: Sequence[Node],
    picked: Collection[str],
    care: Node,
    hidden: Collection[str] = (),
) -> Iterator[tuple[str, Node]]:
    """Yields each `picked` variable with a function, so that together they meet all `moves`.

    They do so wherever that is possible within `care`, for some values of the `hidden` variables.
    The variables are fixed one by one, from the bottom of the order up. Where only one value leaves
    a move, the function must give that value. Elsewhere it is free, and is chosen to be small.
    """
    undecided = manager.sorted_by_level(picked)
    while undecided:
        name = undecided.pop()
        can_move = product_on_the_fly(manager, moves, {*undecided, *hidden})
        if_true, if_false = (manager.let(can_move, {name: value}) for value in (True, False))
        forced = care & ~if_true.equiv(if_false)
        function = _separating_function(manager, forced & if_true, forced & if_false)
        moves = [manager.reorder_if_due(manager.let(move, {name: function})) for move in moves]
        yield name, function


def _separating_function(manager: Manager, on_set: Node, off_set: Node) -> Node:
    """Returns a small function, of few variables, that is true on `on_set` and false on `off_set`.

    Each variable in turn is quantified from both sets, if the sets stay disjoint without it.
    """
    for name in manager.sorted_by_level(manager.support(on_set) | manager.support(off_set)):
        wider_on, wider_off = [manager.exists(side, [name]) for side in (on_set, off_set)]
        if wider_on & wider_off == manager.false:
            on_set, off_set = wider_on, wider_off
    # Both `on_set` and the complement of `off_set` separate the sets. Each is simplified, since the
    # value outside the two sets does not matter.
    candidates = (manager.restrict(bound, on_set | off_set) for bound in (on_set, ~off_set))
    return min(candidates, key=manager.size)
