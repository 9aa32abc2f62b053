"""Functions that outlive OxiDD's managers, whose sizes are fixed.

To grow or to reorder, the table moves all live functions to a new manager, in which a variable's
number is its level. Nothing here depends on timing, so runs repeat exactly.
"""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Hashable, Sequence
from itertools import repeat
from typing import Any
from weakref import ref

from oxidd.bcdd import BCDDFunction, BCDDManager
from oxidd.util import DDMemoryError

from symgraph.bdd.kernels.oxidd.dddmp import Dump
from symgraph.bdd.kernels.oxidd.managers import new_manager
from symgraph.bdd.kernels.oxidd.sifting import sifted

_FIRST_CAPACITY = 1 << 18
_GROWTH = 4
_MOST_CACHE_ENTRIES = 1 << 22
# Up to this capacity the table also grows to collect less often, since that empties the cache.
_ROOMY = 1 << 22
_COLLECTIONS_TO_GROW = 4
_FIRST_REORDERING, _GROWTH_TO_REORDER = 4000, 3


class Function:
    """There is one for each live function, so `==` and `hash` are those of any object."""

    __slots__ = ("__weakref__", "raw", "size", "support", "table")

    def __init__(self, table: Table, raw: BCDDFunction) -> None:
        self.table = table
        self.raw = raw
        self.size = 0
        self.support: frozenset[str] | None = None

    def __and__(self, other: Function) -> Function:
        try:
            return self.table.result(self.raw & other.raw)
        except DDMemoryError:
            return self.table.retry(lambda: self.raw & other.raw)

    def __or__(self, other: Function) -> Function:
        try:
            return self.table.result(self.raw | other.raw)
        except DDMemoryError:
            return self.table.retry(lambda: self.raw | other.raw)

    def __invert__(self) -> Function:
        return self.table.function(~self.raw)

    def equiv(self, other: Function) -> Function:
        return self.table.compute(lambda: self.raw.equiv(other.raw))


class Table:
    """`names` go by level. `prepared` has cubes and substitutions, until the next collection."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self.levels: dict[str, int] = {}
        self.prepared: dict[Hashable, Any] = {}
        self.max_growth: float | None = None
        self.peak = 0
        self.reorderings, self.reordering_seconds = 0, 0.0
        self._group_of: dict[str, str] = {}
        self._functions: dict[BCDDFunction, ref[Function]] = {}
        self._reorder_at = _FIRST_REORDERING
        self._use(*self._new_manager(_FIRST_CAPACITY), _FIRST_CAPACITY)

    def _new_manager(self, capacity: int) -> tuple[BCDDManager, Callable[[], object]]:
        return new_manager(self, capacity, min(capacity // 2, _MOST_CACHE_ENTRIES), len(self.names))

    def _use(self, manager: BCDDManager, release: Callable[[], object], capacity: int) -> None:
        self.manager, self._release, self._capacity = manager, release, capacity
        self._stored, self._collections = manager.approx_num_inner_nodes, manager.gc_count
        self._own_collections = self._collections()
        self._plan(self._stored())

    def _plan(self, live: int) -> None:
        self.peak = max(self.peak, live)
        self._collect_at = min(self._capacity // 2, max(3 * live, _ROOMY))
        self._plan_census(live)

    def _plan_census(self, live: int) -> None:
        """Counting the live nodes is dear, so many more must have been made since."""
        room = max(self._reorder_at - live, 2 * live) if self.max_growth else 16 * live
        self._checkpoint = min(self._collect_at, self._stored() + room + 100)

    def declare(self, groups: Sequence[Sequence[str]]) -> None:
        known = len(self.names)
        for group in groups:
            for name in group:
                if name not in self.levels:
                    self.levels[name], self._group_of[name] = len(self.names), group[0]
                    self.names.append(name)
        self.manager.add_vars(len(self.names) - known)

    def function(self, raw: BCDDFunction) -> Function:
        known = self._functions.get(raw)
        if known is None or (function := known()) is None:
            function = Function(self, raw)
            self._functions[raw] = ref(function)
        return function

    def result(self, raw: BCDDFunction) -> Function:
        """`function`, after an operation that may have made nodes."""
        if self._stored() <= self._checkpoint and self._collections() == self._own_collections:
            known = self._functions.get(raw)
            if known is None or (function := known()) is None:
                function = Function(self, raw)
                self._functions[raw] = ref(function)
            return function
        # From 95% on a thread of OxiDD's collects, and may or may not be in time.
        if self._stored() > 0.9 * self._capacity or self._collections() != self._own_collections:
            raise DDMemoryError
        function = self.function(raw)
        self._tidy()
        return function

    def compute(self, operation: Callable[[], BCDDFunction]) -> Function:
        try:
            return self.result(operation())
        except DDMemoryError:
            return self.retry(operation)

    def attempt(self, operation: Callable[[], BCDDFunction]) -> Function | None:
        """None if it overflows."""
        try:
            return self.result(operation())
        except DDMemoryError:
            self._move(self._capacity)
            return None

    def retry(self, operation: Callable[[], BCDDFunction]) -> Function:
        """The operation overflowed, so it is done again in a larger manager."""
        while True:
            self._move(_GROWTH * self._capacity)
            try:
                return self.result(operation())
            except DDMemoryError:
                continue

    def _live(self) -> list[Function]:
        return [function for known in self._functions.values() if (function := known())]

    def live_nodes(self) -> int:
        with Dump(self.manager, [function.raw for function in self._live()]) as dump:
            return dump.nodes

    def _tidy(self) -> None:
        if self._stored() > self._collect_at:
            live = self._collect()
        else:
            self._forget_the_dead()
            self.peak = max(self.peak, live := self.live_nodes())
            self._plan_census(live)
        if self.max_growth and live >= self._reorder_at:
            self.reorder(self.max_growth)

    def _forget_the_dead(self) -> None:
        self._functions = {raw: known for raw, known in self._functions.items() if known()}

    def _collect(self) -> int:
        self._forget_the_dead()
        self.prepared.clear()
        self.manager.gc()
        self._own_collections = self._collections()
        self._plan(live := self._stored())
        is_busy = self._capacity < _ROOMY and self._own_collections >= _COLLECTIONS_TO_GROW
        if is_busy or live > self._capacity // 6:
            self._move(_GROWTH * self._capacity)
        return live

    def reorder_automatically(self, max_growth: float | None) -> None:
        self.max_growth = max_growth
        if max_growth:
            self._checkpoint = min(self._checkpoint, self._stored() + self._reorder_at)

    def reorder(self, max_growth: float) -> None:
        began, live = time.monotonic(), self._live()
        with Dump(self.manager, [function.raw for function in live]) as dump:
            self.peak = max(self.peak, dump.nodes)
            groups = [self._group_of[name] for name in self.names]
            try:
                order, better = sifted(dump, groups, max_growth)
            except MemoryError:  # the work may still fit, though the room for sifting does not
                self._reorder_at = _GROWTH_TO_REORDER * dump.nodes
                return
        with better:
            self._reorder_at = max(_GROWTH_TO_REORDER * better.nodes, _FIRST_REORDERING)
            level_of = {old: new for new, old in enumerate(order)}
            kept = [level_of[dump.support[variable]] for variable in better.support]
            self._load(live, better, kept, self._capacity, [self.names[old] for old in order])
        self.reorderings += 1
        self.reordering_seconds += time.monotonic() - began

    def _move(self, capacity: int) -> None:
        live = self._live()
        with Dump(self.manager, [function.raw for function in live]) as dump:
            self._load(live, dump, dump.support, capacity, self.names)

    def _load(
        self, live: list[Function], dump: Dump, levels: list[int], capacity: int, names: list[str]
    ) -> None:
        while dump.nodes > capacity // 4:
            capacity *= _GROWTH
        manager, release = self._new_manager(capacity)
        raws = dump.load(manager, levels)
        functions = dict(zip(raws, map(ref, live), strict=True))
        assert len(functions) == len(live), "two functions became one"
        self.manager.add_vars(0)  # waits for a collection by OxiDD's thread
        self._release()
        self.prepared.clear()
        deque(map(setattr, live, repeat("raw"), raws), 0)
        deque(map(setattr, live, repeat("size"), repeat(0)), 0)
        self._functions, self.names = functions, names
        self.levels.update(zip(names, range(len(names)), strict=True))
        self._use(manager, release, capacity)
