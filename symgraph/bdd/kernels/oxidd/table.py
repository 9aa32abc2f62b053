"""Functions that outlive OxiDD's managers, whose sizes are fixed.

To grow or to reorder, the table moves all live functions to a new manager, in which a variable's
number is its level. Nothing here depends on timing, so runs repeat exactly.

A function is live while Python refers to its `Function`, and a node is live if a live function uses
it. A manager stores dead nodes too, until a collection frees them. A census counts the live nodes
without freeing any. Both a move and a census go through a dump, which is a temporary file of BDDs.
To sift is to reorder the variables so that the BDDs shrink.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Hashable, Sequence
from typing import Any
from weakref import ref

from oxidd.bcdd import BCDDFunction, BCDDManager
from oxidd.util import DDMemoryError

from symgraph.bdd.kernels.oxidd.dddmp import Dump
from symgraph.bdd.kernels.oxidd.managers import new_manager
from symgraph.bdd.kernels.oxidd.sifting import sift

# These, and the factors in `Table`, trade memory against the time for collecting, counting and
# moving nodes. They are rough choices: no benchmark on record has tuned them.
#
# A small first manager starts quickly, and a large factor makes moves to a larger one rare.
_FIRST_CAPACITY = 1 << 18
_GROWTH = 4
_MOST_CACHE_ENTRIES = 1 << 22
# Up to this capacity the table also grows after so many collections, since each empties the cache.
_ROOMY = 1 << 22
_COLLECTIONS_TO_GROW = 4
# Automatic sifting starts at so many live nodes, and again when they have grown by this factor.
_FIRST_REORDERING = 4000
_GROWTH_TO_REORDER = 3


class Function:
    """A BDD whose `raw` function is replaced when the table moves to another manager.

    Equal BDDs share one `Function`, so comparing and hashing by identity is right. `size` is 0 and
    `support` is None until they are first asked for.
    """

    __slots__ = ("__weakref__", "raw", "size", "support", "table")

    def __init__(self, table: Table, raw: BCDDFunction) -> None:
        self.table = table
        self.raw = raw
        self.size = 0
        self.support: frozenset[str] | None = None

    def __and__(self, other: Function) -> Function:
        try:
            return self.table.wrap_result(self.raw & other.raw)
        except DDMemoryError:
            return self.table.retry_with_more_room(lambda: self.raw & other.raw)

    def __or__(self, other: Function) -> Function:
        try:
            return self.table.wrap_result(self.raw | other.raw)
        except DDMemoryError:
            return self.table.retry_with_more_room(lambda: self.raw | other.raw)

    def __invert__(self) -> Function:
        return self.table.wrap(~self.raw)

    def equiv(self, other: Function) -> Function:
        return self.table.compute(lambda: self.raw.equiv(other.raw))


class Table:
    """Knows all live functions, and decides when to collect garbage, grow and sift.

    `names` has the variables by level, and `levels` the reverse. `prepared` caches cubes and
    substitutions until the next collection. `max_growth` is set while sifting is automatic.
    """

    def __init__(self) -> None:
        self.names: list[str] = []
        self.levels: dict[str, int] = {}
        self.prepared: dict[Hashable, Any] = {}
        self.max_growth: float | None = None
        self.peak = 0
        self.reorderings = 0
        self.reordering_seconds = 0.0
        self._group_of: dict[str, str] = {}
        self._functions: dict[BCDDFunction, ref[Function]] = {}
        self._reorder_at = _FIRST_REORDERING
        self._use(*self._new_manager(_FIRST_CAPACITY), _FIRST_CAPACITY)

    def _new_manager(self, capacity: int) -> tuple[BCDDManager, Callable[[], object]]:
        return new_manager(self, capacity, min(capacity // 2, _MOST_CACHE_ENTRIES), len(self.names))

    def _use(self, manager: BCDDManager, release: Callable[[], object], capacity: int) -> None:
        """Makes a manager the current one."""
        self.manager = manager
        self._release = release
        self._capacity = capacity
        self._stored = manager.approx_num_inner_nodes  # counts the nodes, the dead ones too
        # If the manager's count of collections ever differs from `_our_collections`, then OxiDD has
        # collected on its own, which it does when it is nearly full.
        self._collections = manager.gc_count
        self._our_collections = self._collections()
        self._plan_collection(self._stored())

    def _plan_collection(self, live: int) -> None:
        """Sets at how many stored nodes the next collection, and the next census, are due."""
        self.peak = max(self.peak, live)
        self._collect_at = min(self._capacity // 2, max(3 * live, _ROOMY))
        self._plan_census(live)

    def _plan_census(self, live: int) -> None:
        """Sets when the live nodes are next counted. That is dear, so many must be made first."""
        room = max(self._reorder_at - live, 2 * live) if self.max_growth else 16 * live
        # Once more nodes than this are stored, `wrap_result` collects or takes a census.
        self._checkpoint = min(self._collect_at, self._stored() + room + 100)

    def declare(self, groups: Sequence[Sequence[str]]) -> None:
        """Adds those variables that are new at the bottom of the order."""
        declared = len(self.names)
        for group in groups:
            for name in group:
                if name not in self.levels:
                    self.levels[name] = len(self.names)
                    self._group_of[name] = group[0]
                    self.names.append(name)
        self.manager.add_vars(len(self.names) - declared)

    def wrap(self, raw: BCDDFunction) -> Function:
        """Returns the one `Function` that stands for a function of OxiDD's."""
        reference = self._functions.get(raw)
        if reference is None or (function := reference()) is None:
            function = Function(self, raw)
            self._functions[raw] = ref(function)
        return function

    def wrap_result(self, raw: BCDDFunction) -> Function:
        """Wraps the result of an operation that may have made nodes, and tidies up if that is due.

        To tidy up is to collect garbage or take a census, and perhaps to grow or sift. If the
        manager is nearly full, this raises `DDMemoryError` as if the operation had overflowed.
        """
        if self._stored() <= self._checkpoint and self._collections() == self._our_collections:
            # This repeats `wrap`, to spare nearly every operation a call.
            reference = self._functions.get(raw)
            if reference is None or (function := reference()) is None:
                function = Function(self, raw)
                self._functions[raw] = ref(function)
            return function
        # From 95% of the capacity on, a thread of OxiDD's collects garbage, and whether an
        # operation fits would depend on that thread's timing. So 90% already counts as an overflow.
        if self._stored() > 0.9 * self._capacity or self._collections() != self._our_collections:
            raise DDMemoryError
        function = self.wrap(raw)
        self._collect_or_count()
        return function

    def compute(self, operation: Callable[[], BCDDFunction]) -> Function:
        """Runs an operation, in a larger manager if it overflows this one."""
        try:
            return self.wrap_result(operation())
        except DDMemoryError:
            return self.retry_with_more_room(operation)

    def try_compute(self, operation: Callable[[], BCDDFunction]) -> Function | None:
        """Runs an operation, or if it overflows, clears away its nodes and returns None."""
        try:
            return self.wrap_result(operation())
        except DDMemoryError:
            self._move_to_new_manager(self._capacity)
            return None

    def retry_with_more_room(self, operation: Callable[[], BCDDFunction]) -> Function:
        """Repeats an operation that overflowed, in ever larger managers until it fits."""
        while True:
            self._move_to_new_manager(_GROWTH * self._capacity)
            try:
                return self.wrap_result(operation())
            except DDMemoryError:
                continue

    def _live_functions(self) -> list[Function]:
        return [function for reference in self._functions.values() if (function := reference())]

    def live_nodes(self) -> int:
        """Counts the nodes of all live functions, by dumping them."""
        with Dump(self.manager, [function.raw for function in self._live_functions()]) as dump:
            return dump.nodes

    def _collect_or_count(self) -> None:
        """Collects garbage or takes a census, whichever is due, and then sifts if that is due."""
        if self._stored() > self._collect_at:
            live = self._collect()
        else:
            self._forget_the_dead()
            live = self.live_nodes()
            self.peak = max(self.peak, live)
            self._plan_census(live)
        if self.max_growth and live >= self._reorder_at:
            self.reorder(self.max_growth)

    def _forget_the_dead(self) -> None:
        self._functions = {raw: weak for raw, weak in self._functions.items() if weak()}

    def _collect(self) -> int:
        """Collects garbage, grows if the manager is crowded, and returns the live nodes."""
        self._forget_the_dead()
        self.prepared.clear()
        self.manager.gc()
        self._our_collections = self._collections()
        live = self._stored()
        self._plan_collection(live)
        is_busy = self._capacity < _ROOMY and self._our_collections >= _COLLECTIONS_TO_GROW
        if is_busy or live > self._capacity // 6:
            self._move_to_new_manager(_GROWTH * self._capacity)
        return live

    def reorder_automatically(self, max_growth: float | None) -> None:
        """Lets a census start a pass of sifting, or with None stops that."""
        self.max_growth = max_growth
        if max_growth:
            self._checkpoint = min(self._checkpoint, self._stored() + self._reorder_at)

    def reorder(self, max_growth: float, is_brief: bool = False) -> None:
        """Sifts a copy of all live functions, and moves them to a manager with the new order."""
        began = time.monotonic()
        live = self._live_functions()
        with Dump(self.manager, [function.raw for function in live]) as dump:
            self.peak = max(self.peak, dump.nodes)
            groups = [self._group_of[name] for name in self.names]
            try:
                order, sifted = sift(dump, groups, max_growth, is_brief)
            except MemoryError:  # the work may still fit, though the room for sifting does not
                self._reorder_at = _GROWTH_TO_REORDER * dump.nodes
                return
        with sifted:
            self._reorder_at = max(_GROWTH_TO_REORDER * sifted.nodes, _FIRST_REORDERING)
            level_of = {old: new for new, old in enumerate(order)}
            # A variable of `sifted` is a position in `dump.support`, which gives its old level.
            levels = [level_of[dump.support[variable]] for variable in sifted.support]
            names = [self.names[old] for old in order]
            self._load_into_new_manager(live, sifted, levels, self._capacity, names)
        self.reorderings += 1
        self.reordering_seconds += time.monotonic() - began

    def _move_to_new_manager(self, capacity: int) -> None:
        """Moves all live functions, in the same order, to a manager of at least this capacity."""
        live = self._live_functions()
        with Dump(self.manager, [function.raw for function in live]) as dump:
            self._load_into_new_manager(live, dump, dump.support, capacity, self.names)

    def _load_into_new_manager(
        self, live: list[Function], dump: Dump, levels: list[int], capacity: int, names: list[str]
    ) -> None:
        """Replaces the manager by one with the variables `names`, and the `live` functions' dump.

        The variables of the dump's support go to these `levels`. The capacity is raised until the
        dump's nodes fill at most a quarter of it.
        """
        while dump.nodes > capacity // 4:
            capacity *= _GROWTH
        manager, release = self._new_manager(capacity)
        raws = dump.load(manager, levels)
        functions = dict(zip(raws, map(ref, live), strict=True))
        assert len(functions) == len(live), "two functions became one"
        self.manager.add_vars(0)  # waits for a collection by OxiDD's thread
        self._release()
        self.prepared.clear()
        for function, raw in zip(live, raws, strict=True):
            function.raw = raw
            function.size = 0
        self._functions = functions
        self.names = names
        self.levels.update(zip(names, range(len(names)), strict=True))
        self._use(manager, release, capacity)
