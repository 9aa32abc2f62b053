"""CUDD, through `dd.cudd`."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import Any

import dd.cudd

from symgraph.bdd.kernels.dd_common import DdKernel, kept_alive
from symgraph.bdd.kernels.interface import Kernel, Node, NodeCounts, model_counts
from symgraph.silence import silenced

_EXACT_IN_A_DOUBLE = 52


def create(bdd: Any = None) -> Kernel:
    if bdd is None:
        bdd = kept_alive(dd.cudd.BDD(_memory_estimate(), 1 << 14))
        bdd.configure(reordering=False, max_cache_hard=1 << 23, min_hit=10)
    return Cudd(bdd)


def _memory_estimate() -> int:
    """It only sizes CUDD's tables, but dd refuses one that reaches the machine's memory."""
    machine = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") if os.name == "posix" else 0
    return min(1 << 29, machine // 2) if machine > 0 else 1 << 29


class Cudd(DdKernel):
    name = "cudd"
    can_reorder = True
    reordering_cost = 1.0
    measures_slowly = False
    and_exists = staticmethod(dd.cudd.and_exists)

    def declare(self, groups: Sequence[Sequence[str]]) -> None:
        self.bdd.declare(*(name for group in groups for name in group))
        self.bdd.group({group[0]: len(group) for group in groups if len(group) > 1})

    def exists_one(self, u: Node, name: str) -> Any:
        """A variable is its own cube."""
        return self.bdd.apply("exists", self.var(name), u)

    def quantifier(self, names: Collection[str]) -> Callable[[Node], Node]:
        """Only `apply` takes a cube that is already built."""
        return partial(self.bdd.apply, "exists", self.cube(dict.fromkeys(names, True)))

    def restrict(self, u: Node, care: Node) -> Any:
        return u if care == self.false else dd.cudd.restrict(u, care)

    def count(self, u: Node, variables: int) -> int:
        if 0 < variables <= _EXACT_IN_A_DOUBLE:
            return int(self.bdd.count(u, variables))
        return model_counts(self, u, variables)[u]

    def reorder(self, max_growth: float) -> None:
        self.bdd.configure(max_growth=max_growth)
        self.bdd.reorder()

    def reorder_automatically(self, max_growth: float | None) -> None:
        self.bdd.configure(reordering=bool(max_growth), max_growth=max_growth or 1)

    def collect_garbage(self) -> None:
        """CUDD does so by itself."""

    def statistics(self) -> NodeCounts:
        with silenced(__name__):
            found = self.bdd.statistics()
        keys = ("n_nodes", "peak_live_nodes", "n_reorderings", "reordering_time")
        return NodeCounts(*(found[key] for key in keys))
