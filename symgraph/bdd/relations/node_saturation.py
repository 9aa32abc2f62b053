"""Saturation by nodes (Ciardo, Lüttgen and Siminiceanu 2001), on BDDs (van Dijk et al. 2019).

The relation is a union of parts, and a part's *span* is the levels from the first to the last
variable that it reads or changes. A part leaves all variables above its span alone, so it can be
applied to each sub-BDD there by itself. Saturation closes the lowest sub-BDDs first, and remembers
each, so no step passes over the whole set. Targets may be confined to a set, which gives E[a U b]
(Zhao and Ciardo 2009).

The recursion runs in Python, so it beats chaining only where the parts are many and narrow.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence

from symgraph.bdd.kernels.interface import Node
from symgraph.bdd.manager import Manager
from symgraph.bdd.relations.partitioned_relation import Part

# Saturation is used from so many parts on, if their mean span is at most this share of the levels.
# On 13 interleaved models it was three times as fast as chaining at 2%, won or lost by a factor of
# two between 12% and 20%, and was up to seven times as slow beyond that.
_FEWEST_PARTS = 8
_WIDEST_SPAN = 0.25

# A set of sources, the set that targets must stay in, and the first of the groups to apply.
_Call = tuple[Node, Node, int]


def narrow_groups(parts: Sequence[Part]) -> dict[int, list[Part]] | None:
    """Groups the parts by their top level, from the top down, or returns None if they are wide."""
    if len(parts) < _FEWEST_PARTS:
        return None
    level_of = parts[0].manager.kernel.level_of
    groups: dict[int, list[Part]] = {}
    spans = []
    for part in parts:
        if part.changed:
            levels = list(map(level_of, part.state_variables))
            spans.append(range(min(levels), max(levels) + 1))
            groups.setdefault(min(levels), []).append(part)
    extent = max((span.stop for span in spans), default=0) - min(groups, default=0)
    is_narrow = sum(map(len, spans)) <= _WIDEST_SPAN * extent * len(spans)
    return dict(sorted(groups.items())) if is_narrow else None


class Saturation:
    """Closes sets under the `groups` of parts. `step` gives one part's image or preimage."""

    def __init__(
        self, manager: Manager, groups: dict[int, list[Part]], step: Callable[[Part, Node], Node]
    ) -> None:
        self._manager, self._step = manager, step
        self._tops, self._groups = list(groups), list(groups.values())

    def closure(self, sources: Node, within: Node) -> Node:
        """Returns `sources` with all that they reach by steps into `within`."""
        # The recursion is as deep as the order is long, so each call is a generator on this stack.
        first: _Call = sources, within, 0
        stack = [(first, self._saturate(*first))]
        results: dict[_Call, Node] = {}
        result = None
        with self._manager.order_held():
            while stack:
                call, body = stack[-1]
                try:
                    inner = next(body) if result is None else body.send(result)
                except StopIteration as returned:
                    stack.pop()
                    result = results[call] = results[returned.value, *call[1:]] = returned.value
                else:
                    if (result := results.get(inner)) is None:
                        stack.append((inner, self._saturate(*inner)))
        return results[first]

    def _saturate(self, node: Node, within: Node, group: int) -> Generator[_Call, Node, Node]:
        """Closes a set under the groups from this one down. It yields its recursive calls."""
        manager, kernel = self._manager, self._manager.kernel
        if group == len(self._groups) or node in (manager.false, manager.true, within):
            return node
        highest = min(node, within, key=kernel.level)
        if (level := kernel.level(highest)) < self._tops[group]:
            nodes, withins = (
                kernel.cofactors(each) if kernel.level(each) == level else (each, each)
                for each in (node, within)
            )
            low = yield nodes[0], withins[0], group
            high = yield nodes[1], withins[1], group
            return manager.ite(manager.var(kernel.top(highest) or ""), high, low)
        while True:
            closed = node = yield node, within, group + 1
            for part in self._groups[group]:
                while (grown := node | self._step(part, node) & within) != node:
                    node = grown
            if node == closed:
                return node
