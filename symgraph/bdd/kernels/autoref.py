"""The kernel on `dd.autoref`, which is pure Python, and too slow to reorder."""

from __future__ import annotations

import sys
from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import Any

import dd.autoref
import dd.bdd

from symgraph.bdd.kernels.dd_common import DdKernel, keep_alive
from symgraph.bdd.kernels.interface import Kernel, Node, NodeCounts, model_counts


def create(bdd: Any = None) -> Kernel:
    """Returns a kernel on a new manager, or on the caller's `bdd`."""
    if bdd is None:
        bdd = keep_alive(dd.autoref.BDD())
        bdd._bdd.__class__ = _QuietTable
    return Autoref(bdd)


class _QuietTable(dd.bdd.BDD):  # type: ignore[misc]
    """dd's table of nodes, but for its complaint about a set that is still in use at exit."""

    def __del__(self) -> None:
        """Leaves the nodes to the garbage collector."""


class Autoref(DdKernel):
    """The `Kernel` of last resort. It imitates the operations that `dd.autoref` lacks."""

    name = "python"
    can_reorder = False
    reordering_cost = 1.0
    measures_slowly = False
    _peak = 0
    # Collecting sooner would save memory and cost time. No benchmark has tuned this rough choice.
    _collect_at = 100_000

    def declare(self, groups: Sequence[Sequence[str]]) -> None:
        self.bdd.declare(*(name for group in groups for name in group))
        # dd.autoref recurses once or twice a level.
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 1000 + 4 * len(self.bdd.vars)))

    def exists_one(self, u: Node, name: str) -> Any:
        return self.exists(u, [name])

    def quantifier(self, names: Collection[str]) -> Callable[[Node], Node]:
        return partial(self.exists, names=names)

    def and_exists(self, u: Node, v: Node, names: Collection[str]) -> Any:
        return self.exists(u & v, names)

    def restrict(self, u: Node, care: Node) -> Node:
        """Returns `u` itself, which is a valid result, as the package cannot simplify."""
        return u

    def count(self, u: Node, variables: int) -> int:
        return model_counts(self, u, variables)[u]

    def reorder(self, max_growth: float, is_brief: bool = False) -> None:
        """Leaves the order as it is."""

    def reorder_automatically(self, max_growth: float | None) -> None:
        """Leaves the order as it is."""

    def collect_garbage(self) -> None:
        """Frees the dead nodes if the table has doubled since the last time."""
        if (size := self.live_nodes()) > self._collect_at:
            self._peak = max(self._peak, size)
            self.bdd.collect_garbage()
            self._collect_at = max(self._collect_at, 2 * self.live_nodes())

    def statistics(self) -> NodeCounts:
        return NodeCounts(self.live_nodes(), max(self._peak, self.live_nodes()))
