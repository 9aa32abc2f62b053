"""Sifting of groups (Rudell 1993), by OxiDD's one means to reorder: setting an order.

Each such call empties the cache, so the diagrams go to a scratch manager that has next to none.
Each also passes over all levels, so a group that gains nothing moves in growing strides.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from itertools import chain, groupby

from symgraph.bdd.kernels.oxidd.dddmp import Dump, level_widths
from symgraph.bdd.kernels.oxidd.managers import new_manager

_LEAST_CAPACITY, _ROOM = 1 << 23, 128
# A group turns back after so many others without a gain.
_PATIENCE = 40
_IDLE_STEPS_A_STRIDE = 2


def sifted(dump: Dump, groups: Sequence[Hashable], max_growth: float) -> tuple[list[int], Dump]:
    """The old levels in a better order, and the functions in it. `groups` names each level's.

    The variables of the new dump are positions in the support of the old one.
    """
    position = {level: index for index, level in enumerate(dump.support)}
    members = [list(levels) for _, levels in groupby(range(len(groups)), groups.__getitem__)]
    # A group without nodes stays under the one above it.
    carried: dict[int, list[int]] = {-1: []}
    blocks: list[list[int]] = []
    for levels in members:
        if block := [position[level] for level in levels if level in position]:
            blocks.append(block)
        carried.setdefault(blocks[-1][0] if blocks else -1, []).extend(levels)
    sifter = _Sifter(dump, blocks, max_growth)
    sifter.run()
    order = [*carried[-1], *(level for block in sifter.blocks for level in carried[block[0]])]
    return order, Dump(sifter.manager, sifter.functions)


class _Sifter:
    def __init__(self, dump: Dump, blocks: list[list[int]], max_growth: float) -> None:
        self.blocks = blocks
        self._max_growth = max_growth
        self._capacity = max(_LEAST_CAPACITY, _ROOM * dump.nodes)
        self._variables = len(dump.support)
        self.manager, _ = new_manager(self, self._capacity, 1, self._variables)
        self.functions = dump.load(self.manager, range(self._variables))
        self._size = self.manager.approx_num_inner_nodes

    def run(self) -> None:
        widths = level_widths(self.manager, self.functions)
        for block in sorted(self.blocks, key=lambda block: -sum(widths[v] for v in block)):
            self._sift(self.blocks.index(block))

    def _move(self, source: int, target: int) -> None:
        blocks = self.blocks
        blocks.insert(target, blocks.pop(source))
        low, high = sorted((source, target))
        self.manager.set_var_order(chain.from_iterable(blocks[low : high + 1]))

    def _reach(self, place: int, stride: int) -> int:
        """How far down it is safe to go, since an overflow here would abort the process.

        Exchanging n variables multiplies the nodes by less than 2^n. Any place above one that
        was reached is safe: moving a variable up at most doubles them (Bollig et al. 1996).
        """
        room = (self._capacity // (self._size() + 1)).bit_length() - 1 - len(self.blocks[place])
        for block in self.blocks[place + 1 : place + 1 + stride]:
            if (room := room - len(block)) < 0:
                break
            place += 1
        return place

    def _sift(self, start: int) -> None:
        self.manager.gc()  # an exchange leaves some dead nodes
        place = best = start
        least = self._size()
        for is_down in (True, False) if 2 * start >= len(self.blocks) else (False, True):
            if place != start:
                self._move(place, start)
                self.manager.gc()
            place = gained = start
            while (idle := abs(place - gained)) < _PATIENCE:
                stride = 1 + idle // _IDLE_STEPS_A_STRIDE
                target = self._reach(place, stride) if is_down else max(place - stride, 0)
                if target == place:
                    break
                self._move(place, target)
                place, size = target, self._size()
                if size < least:
                    best, gained, least = place, place, size
                elif size > self._max_growth * least:
                    break
        self._move(place, best)
