"""In which order to conjoin BDDs, so that variables can be quantified early."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence

from symgraph.bdd.kernels.interface import Node
from symgraph.bdd.manager import Manager

Schedule = list[tuple[Node, set[str]]]


def fixed_schedule(
    manager: Manager, clusters: Sequence[Node], present: Collection[str], inputs: frozenset[str]
) -> Schedule:
    """An order of the clusters, each with the variables that occur in no later one.

    Greedy: next comes the cluster that finishes most variables and brings in fewest. `present`
    are the variables of the operand that have to go.
    """
    clusters = clusters or [manager.true]
    supports = dict(enumerate(map(manager.support, clusters)))
    doomed = inputs.union(present)
    uses = Counter(name for support in supports.values() for name in support if name in doomed)
    active = set(present)
    schedule: Schedule = []

    def merit(index: int) -> int:
        """In integers, as a sum of floats would depend on the order of a set."""
        support = supports[index]
        return sum(4096 // uses[name] ** 2 for name in support & doomed) - 1024 * len(
            support - active
        )

    while supports:
        best = max(supports, key=merit)
        support = supports.pop(best)
        active |= support
        uses.subtract(support & doomed)
        finished = {name for name in active & doomed if not uses[name]}
        active -= finished
        schedule.append((clusters[best], finished))
    return schedule


def product_on_the_fly(
    manager: Manager, conjuncts: Iterable[Node], doomed: Collection[str]
) -> Node:
    """The conjunction with the `doomed` variables quantified, scheduled by the sizes that arise.

    Always joins the two smallest conjuncts of the variable whose conjuncts are smallest in all.
    """
    pool: dict[int, tuple[Node, int, set[str]]] = {}
    holders: dict[str, set[int]] = {}
    costs: Counter[str] = Counter()

    def put(key: int, node: Node) -> None:
        pool[key] = (
            node,
            manager.size(node),
            {name for name in manager.support(node) if name in doomed},
        )
        for name in pool[key][2]:
            holders.setdefault(name, set()).add(key)
            costs[name] += pool[key][1]

    def take(key: int) -> tuple[Node, set[str]]:
        node, size, names = pool.pop(key)
        for name in names:
            holders[name].remove(key)
            costs[name] -= size
            if not holders[name]:
                del holders[name], costs[name]
        return node, names

    for key, conjunct in enumerate(conjuncts):
        put(key, conjunct)
    while costs:
        _, cheapest = min(zip(costs.values(), costs, strict=True))
        first, *others = sorted(holders[cheapest], key=lambda key: (pool[key][1], key))
        u, names = take(first)
        v, more = take(others[0]) if others else (manager.true, set())
        joined = manager.and_exists(u, v, (names | more) - holders.keys())
        if joined == manager.false:
            return joined
        put(first, joined)
    return manager.conjunction(node for node, _, _ in pool.values())
