"""Sifting of groups (Rudell 1993), by OxiDD's one means to reorder: setting an order.

Each such call empties the cache, so the diagrams go to a scratch manager that has next to none.
Each also passes over all levels, so where levels are thin a group moves in strides.
"""

from __future__ import annotations

import os
from collections.abc import Hashable, Sequence
from itertools import chain, groupby

from symgraph.bdd.kernels.oxidd.dddmp import Dump
from symgraph.bdd.kernels.oxidd.managers import new_manager


def K(name, default):
    return float(os.environ.get(name, default))


_LEAST_CAPACITY, _ROOM = 1 << 23, 32
_PATIENCE = K("PA", 1e9)
_ST = K("ST", 4)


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
        for block in list(self.blocks):
            self._sift(self.blocks.index(block))

    def _move(self, source: int, target: int) -> None:
        blocks = self.blocks
        blocks.insert(target, blocks.pop(source))
        low, high = sorted((source, target))
        self.manager.set_var_order(chain.from_iterable(blocks[low : high + 1]))

    def _sift(self, start: int) -> None:
        self.manager.gc()
        place = best = start
        least = self._size()
        last = len(self.blocks) - 1
        for step in (1, -1) if 2 * start > last else (-1, 1):
            if place != start:
                self._move(place, start)
                place = start
                self.manager.gc()
            while 0 <= place + step <= last:
                self._move(place, place + step)
                place += step
                size = self._size()
                if size < least:
                    best, least = place, size
                elif size > self._max_growth * least:
                    break
        self._move(place, best)
