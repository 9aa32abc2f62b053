"""Sifting of groups (Rudell 1993), by OxiDD's one means to reorder: setting an order.

Sifting moves each group of variables through the order, and leaves the group where the BDDs are
smallest. A block is those variables of a group that the BDDs depend on, a place is an index in the
list of blocks, and a stride is the number of places in one move. A dump is a temporary file of
BDDs.

Setting an order empties the manager's cache, so the BDDs are copied to a scratch manager with a
tiny cache. Setting an order also passes over all levels, so a block that gains nothing moves in
growing strides.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Hashable, Sequence
from itertools import chain, groupby

from symgraph.bdd.kernels.oxidd.dddmp import Dump, level_widths
from symgraph.bdd.kernels.oxidd.managers import new_manager

# Where a comment names no benchmark, none has tuned the value.
#
# The scratch manager has room for so many nodes, and for so many times those that are sifted. More
# room allows longer moves downward, and takes more address space.
_LEAST_CAPACITY = 1 << 23
_ROOM = 128
# A group turns back after passing so many others without a gain, and its stride grows by one with
# every so many. Going further, or in shorter strides, finds better places in more time.
_PATIENCE = 40
_IDLE_STEPS_A_STRIDE = 2
# A brief pass ends once an eighth of the blocks in a row, and at least six, have together saved
# less than this share of the nodes. On 20 SMV models and circuits, whole runs were then 1.3 times
# as fast. On 8 Boolean networks, which take many more steps in each order, they were 1.25 times as
# slow.
_LEAST_GAIN = 0.03


def sift(
    dump: Dump, groups: Sequence[Hashable], max_growth: float, is_brief: bool
) -> tuple[list[int], Dump]:
    """Runs a pass of sifting, and returns the old levels in their new order, and a new dump.

    `groups` names the group of each level. The variables of the new dump are positions in the
    support of the old one.
    """
    position = {level: index for index, level in enumerate(dump.support)}
    group_levels = [list(levels) for _, levels in groupby(range(len(groups)), groups.__getitem__)]
    # A group without nodes stays under the block above it. The key -1 stands for the very top.
    levels_moving_with: dict[int, list[int]] = {-1: []}
    blocks: list[list[int]] = []
    for levels in group_levels:
        if block := [position[level] for level in levels if level in position]:
            blocks.append(block)
        levels_moving_with.setdefault(blocks[-1][0] if blocks else -1, []).extend(levels)
    sifter = _Sifter(dump, blocks, max_growth)
    sifter.run(is_brief)
    leaders = [-1, *(block[0] for block in sifter.blocks)]
    order = [level for leader in leaders for level in levels_moving_with[leader]]
    return order, Dump(sifter.manager, sifter.functions)


class _Sifter:
    """Sifts `blocks` of adjacent variables, in a scratch manager that has a copy of the BDDs."""

    def __init__(self, dump: Dump, blocks: list[list[int]], max_growth: float) -> None:
        self.blocks = blocks
        self._max_growth = max_growth
        self._capacity = max(_LEAST_CAPACITY, _ROOM * dump.nodes)
        self._variables = len(dump.support)
        self.manager, _ = new_manager(self, self._capacity, 1, self._variables)
        self.functions = dump.load(self.manager, range(self._variables))
        self._size = self.manager.approx_num_inner_nodes

    def run(self, is_brief: bool) -> None:
        """Sifts the blocks, starting with the one that has the most nodes."""
        sizes: deque[int] = deque(maxlen=1 + max(6, len(self.blocks) // 8))
        widths = level_widths(self.manager, self.functions)
        for block in sorted(self.blocks, key=lambda block: -sum(map(widths.__getitem__, block))):
            self._sift_block(self.blocks.index(block))
            sizes.append(self._size())
            if is_brief and len(sizes) == sizes.maxlen and sizes[-1] > (1 - _LEAST_GAIN) * sizes[0]:
                return

    def _move(self, source: int, target: int) -> None:
        """Moves the block at one place to another, and reorders the manager to match."""
        blocks = self.blocks
        blocks.insert(target, blocks.pop(source))
        low, high = sorted((source, target))
        self.manager.set_var_order(chain.from_iterable(blocks[low : high + 1]))

    def _safe_descent(self, place: int, stride: int) -> int:
        """Returns the lowest place, at most `stride` down, to which a block can safely move.

        An overflow while reordering would abort the process. Exchanging n variables multiplies the
        nodes by less than 2^n. Moving back up needs no such test: any place above a place that was
        reached is safe, as moving a variable up at most doubles the nodes (Bollig et al. 1996).
        """
        # `room` is how often the nodes can double within the capacity, less one for each variable
        # that takes part in the move.
        room = (self._capacity // (self._size() + 1)).bit_length() - 1 - len(self.blocks[place])
        for block in self.blocks[place + 1 : place + 1 + stride]:
            room -= len(block)
            if room < 0:
                break
            place += 1
        return place

    def _sift_block(self, start: int) -> None:
        """Tries a block towards the nearer end, then the other, and leaves it at the best place."""
        self.manager.gc()  # an exchange leaves some dead nodes
        place = best_place = start
        best_size = self._size()
        bottom_is_nearer = 2 * start >= len(self.blocks)
        for is_down in bottom_is_nearer, not bottom_is_nearer:
            if place != start:
                self._move(place, start)
                self.manager.gc()
            place = last_gain = start
            while (idle := abs(place - last_gain)) < _PATIENCE:
                stride = 1 + idle // _IDLE_STEPS_A_STRIDE
                target = self._safe_descent(place, stride) if is_down else max(place - stride, 0)
                if target == place:
                    break
                self._move(place, target)
                place = target
                size = self._size()
                if size < best_size:
                    best_place = last_gain = place
                    best_size = size
                elif size > self._max_growth * best_size:
                    break
        self._move(place, best_place)
