"""The kernel on CUDD, through `dd.cudd`."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import Any

import dd.cudd

from symgraph.bdd.kernels.dd_common import DdKernel, keep_alive
from symgraph.bdd.kernels.interface import Kernel, Node, NodeCounts, model_counts
from symgraph.silence import silenced

# CUDD counts in floating point, which is exact up to so many variables.
_EXACT_IN_A_DOUBLE = 52
# A small cache makes a manager quick to start. It doubles, up to a bound on its memory, while so
# many per cent of look-ups hit. These are rough choices that no benchmark on record has tuned.
_FIRST_CACHE_ENTRIES = 1 << 14
_MOST_CACHE_ENTRIES = 1 << 23
_HIT_PERCENT_TO_GROW = 10


def create(bdd: Any = None) -> Kernel:
    """Returns a kernel on a new manager, or on the caller's `bdd`, which it leaves as it is."""
    if bdd is None:
        bdd = keep_alive(dd.cudd.BDD(_memory_estimate(), _FIRST_CACHE_ENTRIES))
        bdd.configure(
            reordering=False, max_cache_hard=_MOST_CACHE_ENTRIES, min_hit=_HIT_PERCENT_TO_GROW
        )
    return Cudd(bdd)


def _memory_estimate() -> int:
    """Returns the bytes that CUDD sizes its tables for: 512 MiB, or half a smaller machine's.

    It is no limit, but dd refuses an estimate that reaches the machine's memory.
    """
    machine_bytes = (
        os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") if os.name == "posix" else 0
    )
    return min(1 << 29, machine_bytes // 2) if machine_bytes > 0 else 1 << 29


class Cudd(DdKernel):
    """The `Kernel` on a manager of `dd.cudd`."""

    name = "cudd"
    can_reorder = True
    reordering_cost = 1.0
    measures_slowly = False
    and_exists = staticmethod(dd.cudd.and_exists)

    def declare(self, groups: Sequence[Sequence[str]]) -> None:
        self.bdd.declare(*(name for group in groups for name in group))
        self.bdd.group({group[0]: len(group) for group in groups if len(group) > 1})

    def exists_one(self, u: Node, name: str) -> Any:
        """Quantifies one variable, which serves as its own cube."""
        return self.bdd.apply("exists", self.var(name), u)

    def quantifier(self, names: Collection[str]) -> Callable[[Node], Node]:
        """Returns a function that quantifies `names` by dd's `apply`, which takes a ready cube."""
        return partial(self.bdd.apply, "exists", self.cube(dict.fromkeys(names, True)))

    def restrict(self, u: Node, care: Node) -> Any:
        return u if care == self.false else dd.cudd.restrict(u, care)

    def count(self, u: Node, variables: int) -> int:
        if 0 < variables <= _EXACT_IN_A_DOUBLE:
            return int(self.bdd.count(u, variables))
        return model_counts(self, u, variables)[u]

    def reorder(self, max_growth: float, is_brief: bool = False) -> None:
        self.bdd.configure(max_growth=max_growth)
        self.bdd.reorder()

    def reorder_automatically(self, max_growth: float | None) -> None:
        self.bdd.configure(reordering=bool(max_growth), max_growth=max_growth or 1)

    def collect_garbage(self) -> None:
        """Does nothing, as CUDD collects by itself."""

    def statistics(self) -> NodeCounts:
        with silenced(__name__):
            statistics = self.bdd.statistics()
        keys = ("n_nodes", "peak_live_nodes", "n_reorderings", "reordering_time")
        return NodeCounts(*(statistics[key] for key in keys))
