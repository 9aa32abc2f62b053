"""Sets of the vertices of an explicit graph, as sparse bit sets.

With blocks of 4096 positions, the set of the positions 0, 2 and 4097 is {0: 0b101, 1: 0b10}. A
block without a member is never stored, so equal sets have equal dicts.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import Any

from symgraph.errors import UsageError
from symgraph.graph.named_vertices import NamedVertices

# These two are rough choices that no benchmark has tuned.
# Vertices to a block. Larger blocks take fewer turns of Python's loops on a large set, and more
# memory for a small one.
_BLOCK = 4096
# Up to so many members, shifting one bit at a time is faster than spelling out every digit.
_FEW = 16
_ONE = ord("1")


class ExplicitSet:
    """A set of vertices, held as one integer of bits for each block of positions that has a member.

    A vertex's position is its index in `nodes`, the graph's list of names. Operations on a block
    run at C speed. A small set is small however large the graph is, so a search can keep a layer
    for each of n distances.
    """

    __slots__ = ("_blocks", "_nodes")

    def __init__(self, nodes: NamedVertices, blocks: dict[int, int]) -> None:
        self._nodes = nodes
        self._blocks = blocks

    @staticmethod
    def at(nodes: NamedVertices, positions: Collection[int]) -> ExplicitSet:
        """Returns the set of the `nodes` at these positions."""
        if len(positions) <= _FEW:
            blocks: dict[int, int] = {}
            for position in positions:
                block, offset = divmod(position, _BLOCK)
                blocks[block] = blocks.get(block, 0) | 1 << offset
            return ExplicitSet(nodes, blocks)
        # Each block is spelled out in binary digits, which `int` reads at C speed.
        width = min(len(nodes), _BLOCK)
        digits: defaultdict[int, bytearray] = defaultdict(lambda: bytearray(b"0") * width)
        for position in positions:
            digits[position // _BLOCK][position % _BLOCK] = _ONE
        return ExplicitSet(nodes, {block: int(row[::-1], 2) for block, row in digits.items()})

    def __and__(self, other: ExplicitSet) -> ExplicitSet:
        fewer, more = self._blocks, self._blocks_of(other)
        if len(fewer) > len(more):
            fewer, more = more, fewer
        blocks = {}
        for block, bits in fewer.items():
            if common := bits & more.get(block, 0):
                blocks[block] = common
        return ExplicitSet(self._nodes, blocks)

    def __or__(self, other: ExplicitSet) -> ExplicitSet:
        fewer, more = self._blocks, self._blocks_of(other)
        if len(fewer) > len(more):
            fewer, more = more, fewer
        blocks = more.copy()
        for block, bits in fewer.items():
            blocks[block] = bits | more.get(block, 0)
        return ExplicitSet(self._nodes, blocks)

    def __sub__(self, other: ExplicitSet) -> ExplicitSet:
        if other is self:  # which is how algorithms ask for the empty set
            return ExplicitSet(self._nodes, {})
        removed, blocks = self._blocks_of(other), self._blocks.copy()
        fewer = removed if len(removed) < len(blocks) else self._blocks
        for block in fewer:
            if common := blocks.get(block, 0) & removed.get(block, 0):
                blocks[block] ^= common
                if not blocks[block]:
                    del blocks[block]
        return ExplicitSet(self._nodes, blocks)

    def __le__(self, other: ExplicitSet) -> bool:
        larger = self._blocks_of(other)
        return all(bits & larger.get(block, 0) == bits for block, bits in self._blocks.items())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ExplicitSet):
            return NotImplemented
        return self._nodes is other._nodes and self._blocks == other._blocks

    def __hash__(self) -> int:
        return hash(frozenset(self._blocks.items()))

    def __bool__(self) -> bool:
        return bool(self._blocks)

    def __iter__(self) -> Iterator[Any]:
        return (self._nodes[position] for position in self.positions())

    def __contains__(self, vertex: object) -> bool:
        """Looks the vertex up. A set of one vertex stands for that vertex."""
        if isinstance(vertex, ExplicitSet):
            return vertex <= self and vertex.count() == 1
        if (position := self._nodes.position_of(vertex)) is None:
            return False
        return bool(self._blocks.get(position // _BLOCK, 0) >> position % _BLOCK & 1)

    @property
    def named_vertices(self) -> NamedVertices:
        """All vertices of the set's graph."""
        return self._nodes

    def __repr__(self) -> str:
        return f"<set of {self.count()} nodes>"

    def count(self) -> int:
        """Returns the number of members."""
        return sum(map(int.bit_count, self._blocks.values()))

    def members_at(self, indexes: Iterable[int]) -> ExplicitSet:
        """Returns the members with these indexes, in some fixed order of the set."""
        positions = self.positions()
        return ExplicitSet.at(self._nodes, [positions[index] for index in indexes])

    def first(self) -> ExplicitSet:
        """Returns the set of the member with the lowest position."""
        if not self._blocks:
            raise UsageError("cannot pick from an empty set; test first whether it has a member")
        block = min(self._blocks)
        bits = self._blocks[block]
        # `bits & -bits` keeps only the lowest bit that is set.
        return ExplicitSet(self._nodes, {block: bits & -bits})

    def positions(self) -> list[int]:
        """Returns the positions of the members, in rising order."""
        positions: list[int] = []
        for block, bits in sorted(self._blocks.items()):
            start = block * _BLOCK
            if bits.bit_count() <= _FEW:
                while bits:
                    lowest = bits & -bits
                    positions.append(start + lowest.bit_length() - 1)
                    bits ^= lowest
                continue
            # The text is reversed, so that a digit's index is its bit's offset in the block.
            digits, offset = f"{bits:b}"[::-1], -1
            while (offset := digits.find("1", offset + 1)) >= 0:
                positions.append(start + offset)
        return positions

    def flags(self) -> str:
        """Returns a string that has `1` at the position of each member, and `0` elsewhere."""
        width = min(len(self._nodes), _BLOCK)
        blocks = range(len(self._nodes) // _BLOCK + 1)
        return "".join(f"{self._blocks.get(block, 0):0{width}b}"[::-1] for block in blocks)

    def require_same_graph(self, other: object) -> None:
        """Raises a `UsageError` unless `other` is a set of the same graph's vertices."""
        if not isinstance(other, ExplicitSet) or other._nodes is not self._nodes:
            raise UsageError("these sets are not of one graph; make sets with graph.states()")

    def _blocks_of(self, other: ExplicitSet) -> dict[int, int]:
        """Returns the blocks of another set, which must be of the same graph."""
        self.require_same_graph(other)
        return other._blocks
