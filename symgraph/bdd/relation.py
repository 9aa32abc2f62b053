"""Partitioned edge relations, and their relational products."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from symgraph.bdd.manager import Manager, Node

CLUSTER_NODES = 2000
UNION_NODES = 1000

Schedule = list[tuple[Node, set[str]]]


@dataclass(frozen=True)
class Part:
    """The edges that satisfy all `clusters`, under some values of the `inputs`.

    `changed` maps each variable that may change to its next copy; all others keep their
    values, which costs no node. The `fixed` inputs are already substituted.
    """

    manager: Manager
    clusters: Sequence[Node]
    changed: Mapping[str, str]
    inputs: frozenset[str]
    fixed: Mapping[str, bool] = field(default_factory=dict)

    def post(self, sources: Node) -> Node:
        return self.manager.let(self._product(sources, self._forward), self._unprime)

    def pre(self, targets: Node) -> Node:
        return self._product(self.manager.let(targets, self._prime), self._backward)

    def _product(self, node: Node, schedule: Schedule) -> Node:
        for cluster, finished in schedule:
            node = self.manager.and_exists(node, cluster, finished)
        return node

    @cached_property
    def _prime(self) -> dict[str, Node]:
        return {name: self.manager.bdd.var(copy) for name, copy in self.changed.items()}

    @cached_property
    def _unprime(self) -> dict[str, Node]:
        return {copy: self.manager.bdd.var(name) for name, copy in self.changed.items()}

    @cached_property
    def _forward(self) -> Schedule:
        return _schedule(self.clusters or [self.manager.true], self.changed.keys(), self.inputs)

    @cached_property
    def _backward(self) -> Schedule:
        copies = set(self.changed.values())
        return _schedule(self.clusters or [self.manager.true], copies, self.inputs)

    def specialised(self, conjuncts: Iterable[Node], current_of: Mapping[str, str]) -> list[Node]:
        """The conjuncts with the fixed inputs put in, and each unchanged variable for its copy."""
        manager, found = self.manager, []
        for node in conjuncts:
            support = node.support
            node = manager.let(node, {n: self.fixed[n] for n in support if n in self.fixed})
            held = [n for n in support if n in current_of and current_of[n] not in self.changed]
            node = manager.let(node, {copy: current_of[copy] for copy in held})
            if node != manager.true:
                found.append(node)
        return found

    def simplified(self, sources: Node) -> Part:
        """A part with the same edges out of `sources`."""
        return replace(self, clusters=[self.manager.simplified(c, sources) for c in self.clusters])


def _schedule(
    clusters: Sequence[Node], present: Collection[str], inputs: frozenset[str]
) -> Schedule:
    """An order of the clusters, each with the variables that occur in no later one.

    Greedy: next comes the cluster that finishes most variables and brings in fewest. `present`
    are the variables of the operand that have to go.
    """
    supports = {index: cluster.support for index, cluster in enumerate(clusters)}
    doomed = inputs.union(present)
    uses = Counter(name for support in supports.values() for name in support if name in doomed)
    active = set(present)
    schedule: Schedule = []

    def merit(index: int) -> float:
        support = supports[index]
        return sum(1 / uses[name] ** 2 for name in support & doomed) - len(support - active) / 4

    while supports:
        best = max(supports, key=merit)
        support = supports.pop(best)
        active |= support
        uses.subtract(support & doomed)
        finished = {name for name in active & doomed if not uses[name]}
        active -= finished
        schedule.append((clusters[best], finished))
    return schedule


def clustered(
    manager: Manager,
    conjuncts: Sequence[Node],
    hidden: Collection[str] = (),
    limit: float = CLUSTER_NODES,
) -> list[Node]:
    """Joins neighbours while they stay small. A `hidden` variable goes once one cluster has it."""
    if manager.false in conjuncts:
        return [manager.false]
    supports = [{name for name in node.support if name in hidden} for node in conjuncts]
    uses = Counter(name for support in supports for name in support)
    clusters: list[Node] = []
    inside: Counter[str] = Counter()
    for node, support in zip(conjuncts, supports, strict=True):
        if clusters and len(clusters[-1]) + len(node) <= limit:
            local = {name for name in support if inside[name] + 1 == uses[name]}
            joined = manager.and_exists(clusters[-1], node, local)
            if len(joined) <= limit:
                clusters[-1] = joined
                inside.update(support)
                continue
        clusters.append(manager.exists(node, [name for name in support if uses[name] == 1]))
        inside = Counter(support)
    return clusters


def united(parts: Sequence[Part], limit: float = UNION_NODES) -> list[Part]:
    """Fewer parts with the same edges, from the top of the order down, which chains best."""
    found: list[Part] = []
    for part in sorted(parts, key=lambda p: sorted(map(p.manager.bdd.level_of_var, p.changed))):
        if found and len(found[-1].clusters) <= 1 and len(part.clusters) <= 1:
            joined = _union(found[-1], part)
            if len(joined.clusters[0]) <= limit:
                found[-1] = joined
                continue
        found.append(part)
    return found


def _union(first: Part, second: Part) -> Part:
    manager, changed = first.manager, {**first.changed, **second.changed}
    var = manager.bdd.var
    edges = manager.false
    for part in first, second:
        frames = [var(n).equiv(var(copy)) for n, copy in changed.items() if n not in part.changed]
        edges |= manager.conjunction([*frames, *part.clusters])
    return Part(manager, [edges], changed, first.inputs | second.inputs)
