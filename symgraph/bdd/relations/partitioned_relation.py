"""Partitioned transition relations: a union of parts, each a conjunction of clusters.

A cluster is one BDD over state bits, inputs and next copies, which hold the values of the state
bits after a step. For two processes that take turns, the relation may be `(A1 & A2) | B`: two
parts, the first of two clusters. An image conjoins the clusters one by one, and quantifies each
variable once no later cluster reads it, which is called early quantification.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from symgraph.bdd.kernels.interface import Node
from symgraph.bdd.manager import Manager
from symgraph.bdd.relations.clustering import DEFAULT_CLUSTERING, Clustering, cluster_conjuncts
from symgraph.bdd.relations.early_quantification import ScheduledProduct, product_on_the_fly

# Joining parts saves a product in each image, but adds nodes for the variables that only one of
# them changes. This limit is a rough choice that no benchmark on record has tuned.
UNION_NODES = 1000


@dataclass(frozen=True)
class Part:
    """One disjunct of a relation: the edges that satisfy all `clusters` under some `inputs`.

    `changed` maps each variable that may change to its next copy; all others keep their values,
    which costs no node. The `fixed` inputs are already substituted.
    """

    manager: Manager
    clusters: Sequence[Node]
    changed: Mapping[str, str]
    inputs: frozenset[str]
    fixed: dict[str, bool] = field(default_factory=dict)
    clustering: Clustering = DEFAULT_CLUSTERING

    def post(self, sources: Node) -> Node:
        """Returns the image of `sources`: the targets of the edges that leave them."""
        if self.clustering.per_image:
            conjuncts = [self.manager.restrict(cluster, sources) for cluster in self.clusters]
            quantified = self.inputs.union(self.changed)
            image = product_on_the_fly(self.manager, [sources, *conjuncts], quantified)
        else:
            image = self._image(sources)
        return self.manager.let(image, self._unprime)

    def pre(self, targets: Node) -> Node:
        """Returns the preimage of `targets`: the sources of the edges that enter them."""
        return self.sources_meeting(self.manager.let(targets, self._prime))

    def sources_meeting(self, condition: Node) -> Node:
        """Returns the sources of the edges that meet a condition on next copies and inputs."""
        if self.clustering.per_image:
            quantified = self.inputs.union(self.changed.values())
            return product_on_the_fly(self.manager, [condition, *self.clusters], quantified)
        return self._preimage(condition)

    @cached_property
    def state_variables(self) -> set[str]:
        """The variables that the part reads or changes, with their next copies."""
        read = {name for cluster in self.clusters for name in self.manager.support(cluster)}
        return read.union(self.changed, self.changed.values()) - self.inputs

    @cached_property
    def _prime(self) -> dict[str, Node]:
        return {name: self.manager.var(copy) for name, copy in self.changed.items()}

    @cached_property
    def _unprime(self) -> dict[str, Node]:
        return {copy: self.manager.var(name) for name, copy in self.changed.items()}

    @cached_property
    def _image(self) -> ScheduledProduct:
        return ScheduledProduct(self.manager, self.clusters, self.changed.keys(), self.inputs)

    @cached_property
    def _preimage(self) -> ScheduledProduct:
        quantified = self.inputs.union(self.changed.values())
        return ScheduledProduct(self.manager, self.clusters, quantified, self.inputs)

    def specialise(self, conjuncts: Iterable[Node], current_of: Mapping[str, str]) -> list[Node]:
        """Rewrites conjuncts for this part, and drops those that become true.

        Each fixed input becomes its value, and the next copy of each unchanged variable becomes the
        variable itself.
        """
        manager = self.manager
        remaining = []
        for conjunct in conjuncts:
            support = manager.small_support(conjunct)
            values = {name: self.fixed[name] for name in support if name in self.fixed}
            conjunct = manager.let(conjunct, values)
            copies = {copy: current_of[copy] for copy in support if copy in current_of}
            held = {copy: name for copy, name in copies.items() if name not in self.changed}
            conjunct = manager.let(conjunct, held)
            if conjunct != manager.true:
                remaining.append(conjunct)
        return remaining

    def without_loops(self) -> Part:
        """Returns the part without the edges that change nothing."""
        unchanged = self.manager.conjunction(frame_conditions(self.manager, self.changed))
        clustering = self.clustering._replace(per_image=False)
        clusters = cluster_conjuncts(self.manager, [*self.clusters, ~unchanged], (), clustering)
        return replace(self, clusters=clusters)

    def simplified(self, sources: Node) -> Part:
        """Returns a part with the same edges out of `sources`, and often fewer nodes."""
        clusters = [self.manager.restrict(cluster, sources) for cluster in self.clusters]
        return replace(self, clusters=clusters)


def join_small_parts(parts: Sequence[Part]) -> list[Part]:
    """Returns fewer parts with the same edges, by joining neighbours in a sorted list.

    Two parts are joined if each has at most one cluster, and their union is small enough.
    The parts are sorted by the levels of the variables that they change, from the top down. That
    order suits chaining, in which a search applies each part to the result of the one before.
    """

    def changed_levels(part: Part) -> list[int]:
        return sorted(map(part.manager.kernel.level_of, part.changed))

    fewer: list[Part] = []
    for part in sorted(parts, key=changed_levels):
        if fewer and len(fewer[-1].clusters) <= 1 and len(part.clusters) <= 1:
            joined = union(fewer[-1], part)
            if part.manager.size(joined.clusters[0]) <= (part.clustering.most_nodes or UNION_NODES):
                fewer[-1] = joined
                continue
        fewer.append(part)
    return fewer


def union(first: Part, second: Part) -> Part:
    """Returns a part of one cluster that has the edges of both."""
    manager = first.manager
    changed = {**first.changed, **second.changed}
    edges = manager.false
    for part in first, second:
        # The union may change more variables than this part, so the part must say that it keeps
        # them.
        held = {name: copy for name, copy in changed.items() if name not in part.changed}
        frames = frame_conditions(manager, held)
        edges |= manager.conjunction([*frames, *part.clusters])
    clustering = first.clustering._replace(per_image=False)
    return Part(manager, [edges], changed, first.inputs | second.inputs, clustering=clustering)


def frame_conditions(manager: Manager, next_of: Mapping[str, str]) -> list[Node]:
    """Returns for each variable the BDD which says that it equals its copy."""
    return [manager.var(name).equiv(manager.var(copy)) for name, copy in next_of.items()]
