"""Conjunctive partitioning: joins a relation's conjuncts into clusters of bounded size.

A relation is the conjunction of many small BDDs, its conjuncts. The whole conjunction is often too
large to build, and one product for each conjunct makes an image slow. A cluster is the middle way:
the conjunction of some consecutive conjuncts.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from symgraph.bdd.kernels.interface import Node
from symgraph.bdd.manager import Manager

# Larger clusters make an image take fewer products, but each is dearer and quantifies later. All
# these values are rough choices: no benchmark on record has tuned them.
_CLUSTER_NODES = 2000
# A schedule that is made anew for each image needs small clusters to have any choice.
_PER_IMAGE_CLUSTER_NODES = 100
# Two BDDs are alike if they share so much of the larger support. They gain nothing from staying
# apart, so they may be joined up to a multiple of the limit, if that hardly adds to their nodes.
_SHARE_IF_ALIKE = 0.5
_ROOM_IF_ALIKE = 10
_GROWTH_IF_ALIKE = 1.25


class Clustering(NamedTuple):
    """How a relation is cut into BDDs, and whether quantification is scheduled for each image.

    `most_nodes` is the user's bound on a BDD that joins others. None leaves that to the heuristics.
    If the relation `chains`, a search may apply its parts one after another.
    """

    most_nodes: float | None = None
    per_image: bool = False
    chains: bool = True


DEFAULT_CLUSTERING = Clustering()


def cluster_conjuncts(
    manager: Manager,
    conjuncts: Sequence[Node],
    hidden: Collection[str] = (),
    clustering: Clustering = DEFAULT_CLUSTERING,
) -> list[Node]:
    """Joins each conjunct to the cluster before it, as long as that stays small enough.

    A `hidden` variable is quantified as soon as one cluster has all the conjuncts that read it.
    """
    if manager.false in conjuncts:
        return [manager.false]
    usual_limit = _PER_IMAGE_CLUSTER_NODES if clustering.per_image else _CLUSTER_NODES
    limit = clustering.most_nodes or usual_limit
    supports = [*map(manager.small_support, conjuncts)]
    # For each hidden variable, this counts the conjuncts that read it.
    readers = Counter(name for support in supports for name in support if name in hidden)
    clusters: list[Node] = []
    # For each variable, this counts the conjuncts in the last cluster that read it.
    readers_in_last: Counter[str] = Counter()
    for conjunct, support in zip(conjuncts, supports, strict=True):
        shared = len(support & readers_in_last.keys())
        are_alike = shared >= _SHARE_IF_ALIKE * max(len(support), len(readers_in_last))
        are_alike &= not clustering.most_nodes
        room = _ROOM_IF_ALIKE * limit if are_alike else limit
        nodes_apart = manager.size(clusters[-1]) + manager.size(conjunct) if clusters else 0
        if clusters and nodes_apart <= room:
            # With this conjunct, the last cluster has every reader of these hidden variables.
            local = {name for name in support if readers_in_last[name] + 1 == readers[name]}
            joined = manager.and_exists(clusters[-1], conjunct, local)
            most_nodes = max(limit, _GROWTH_IF_ALIKE * nodes_apart) if are_alike else limit
            if manager.size(joined) <= most_nodes:
                clusters[-1] = joined
                readers_in_last.update(support)
                continue
        clusters.append(manager.exists(conjunct, [name for name in support if readers[name] == 1]))
        readers_in_last = Counter(support)
    return clusters
