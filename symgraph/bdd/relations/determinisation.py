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


def chained_functions(
    manager: Manager, moves: Node, picked: Collection[str]
) -> Iterator[tuple[str, Node]]:
    """Yields each `picked` variable with a function, which may read those yielded before it.

    Together they meet `moves` wherever any values do. As nothing is substituted, this is far
    cheaper than `functions_within` on one large relation.
    """
    names = manager.sorted_by_level(picked)[::-1]
    # For each variable, the values of it and of the earlier ones that the later can complete.
    feasible = [moves]
    for name in names[:0:-1]:
        feasible.append(manager.exists(feasible[-1], [name]))
    for name in names:
        can_move = feasible.pop()
        if_true, if_false = (manager.let(can_move, {name: value}) for value in (True, False))
        function = _separating_function(manager, if_true & ~if_false, if_false & ~if_true)
        yield name, manager.reorder_if_due(function)


def _separating_function(manager: Manager, on_set: Node, off_set: Node) -> Node:
    """Returns a small function, of few variables, that is true on `on_set` and false on `off_set`.

    Each variable in turn is quantified from both sets, if the sets stay disjoint without it.
    """
    pending = [manager.sorted_by_level(manager.support(on_set) | manager.support(off_set))]
    # Most variables can go, so a whole run of them is tried at once, and halved if that fails.
    while pending:
        names = pending.pop()
        wider_on = manager.exists(on_set, names)
        if wider_on & off_set == manager.false:
            on_set, off_set = wider_on, manager.exists(off_set, names)
        elif names[1:]:
            pending += names[len(names) // 2 :], names[: len(names) // 2]
    # Both `on_set` and the complement of `off_set` separate the sets. Each is simplified, since the
    # value outside the two sets does not matter.
    candidates = (manager.restrict(bound, on_set | off_set) for bound in (on_set, ~off_set))
    return min(candidates, key=manager.size)
