"""Adjacency lists behind the graph protocol."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import Any

from symgraph.errors import UsageError
from symgraph.explicit.adjacency import rings_around, spread
from symgraph.graph.watching import NOBODY, Watcher, Work

_FEW = 16
_ONE = ord("1")


class NodeSet:
    """A set of nodes, held as the bits of one integer so that set operations run at C speed."""

    __slots__ = ("_mask", "_nodes")

    def __init__(self, nodes: Sequence[Hashable], mask: int) -> None:
        self._nodes = nodes
        self._mask = mask

    def __and__(self, other: NodeSet) -> NodeSet:
        return NodeSet(self._nodes, self._mask & self._mask_of(other))

    def __or__(self, other: NodeSet) -> NodeSet:
        return NodeSet(self._nodes, self._mask | self._mask_of(other))

    def __sub__(self, other: NodeSet) -> NodeSet:
        return NodeSet(self._nodes, self._mask & ~self._mask_of(other))

    def __le__(self, other: NodeSet) -> bool:
        return self._mask & self._mask_of(other) == self._mask

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, NodeSet) and self._nodes is other._nodes and self._mask == other._mask
        )

    def __hash__(self) -> int:
        return hash(self._mask)

    def __bool__(self) -> bool:
        return self._mask != 0

    def __iter__(self) -> Iterator[Any]:
        return (self._nodes[position] for position in _positions(self._mask))

    def __repr__(self) -> str:
        return f"<set of {self.count()} nodes>"

    def count(self) -> int:
        return self._mask.bit_count()

    def members_at(self, indexes: Iterable[int]) -> NodeSet:
        """The members with these indexes, in some fixed order of the set."""
        positions = _positions(self._mask)
        return NodeSet(
            self._nodes, _mask({positions[index] for index in indexes}, len(self._nodes))
        )

    def _mask_of(self, other: object) -> int:
        if not isinstance(other, NodeSet) or other._nodes is not self._nodes:
            raise UsageError("these sets are not of one graph; make sets with graph.states()")
        return other._mask


class ExplicitGraph:
    """`successors` has, for each of the `nodes`, the positions of its successors, each once.

    Graphs on the very same `nodes` share their sets. `watcher` is told of each step.
    """

    def __init__(
        self,
        nodes: Sequence[Hashable],
        successors: Sequence[Sequence[int]],
        watcher: Watcher = NOBODY,
        work: Work | None = None,
        is_undirected: bool = False,
    ) -> None:
        self.nodes = nodes
        self.successors = successors
        self.is_undirected = is_undirected
        self.work = work or Work()
        self.vertices = NodeSet(nodes, (1 << len(nodes)) - 1)
        self.watcher = watcher

    @cached_property
    def predecessors(self) -> Sequence[Sequence[int]]:
        if self.is_undirected:
            return self.successors
        found: list[list[int]] = [[] for _ in self.nodes]
        for source, successors in enumerate(self.successors):
            for target in successors:
                found[target].append(source)
        return found

    def positions(self, vertices: NodeSet) -> list[int]:
        return _positions(self.vertices._mask_of(vertices))

    def at(self, positions: Iterable[int]) -> NodeSet:
        """The set of the nodes at these positions."""
        listed = positions if isinstance(positions, set | list) else list(positions)
        return NodeSet(self.nodes, _mask(listed, len(self.nodes)))

    def pre(self, targets: NodeSet) -> NodeSet:
        self.watcher.step("pre", targets)
        return self._neighbours(targets, self.predecessors)

    def post(self, sources: NodeSet) -> NodeSet:
        self.watcher.step("post", sources)
        return self._neighbours(sources, self.successors)

    def pick(self, candidates: NodeSet) -> NodeSet:
        mask = self.vertices._mask_of(candidates)
        if not mask:
            raise UsageError("cannot pick from an empty set")
        return NodeSet(self.nodes, mask & -mask)

    def _neighbours(self, nodes: NodeSet, adjacency: Sequence[Sequence[int]]) -> NodeSet:
        rows = [adjacency[position] for position in self.positions(nodes)]
        self.work.edges += sum(map(len, rows))
        return self.at(set().union(*rows))

    def rings(self, sources: Iterable[int], backward: bool) -> Iterator[tuple[int, set[int]]]:
        """Breadth-first layers with their distances, as positions. Each counts as a step."""
        adjacency = self.predecessors if backward else self.successors
        for ring in enumerate(rings_around(adjacency, sources, self.work)):
            self.watcher.step("pre" if backward else "post", ring[1])
            yield ring

    def attraction(
        self, controlled: NodeSet, by_controller: bool, targets: NodeSet, region: NodeSet
    ) -> Iterator[NodeSet]:
        """See `graph.arena.attraction`. The opponent attracts a vertex without a successor."""
        movers = set(self.positions(region & controlled if by_controller else region - controlled))
        is_target = f"{targets._mask:0{len(self.nodes)}b}"[::-1]
        needs, first = {}, []
        for vertex in self.positions(region):
            out = self.successors[vertex]
            self.work.edges += len(out)
            need = (1 if vertex in movers else len(out)) if out else int(by_controller)
            if (need := need - [is_target[target] for target in out].count("1")) > 0:
                needs[vertex] = need
            else:
                first.append(vertex)
        for layer in chain([first], spread(self.predecessors, first, needs, self.work)):
            self.watcher.step("pre", layer)
            if layer:
                yield self.at(layer)


def _mask(positions: Collection[int], size: int) -> int:
    if len(positions) <= _FEW:
        return sum(1 << position for position in set(positions))
    digits = bytearray(b"0") * size
    for position in positions:
        digits[position] = _ONE
    digits.reverse()
    return int(digits, 2)


def _positions(mask: int) -> list[int]:
    found = []
    if mask.bit_count() <= _FEW:
        while mask:
            found.append(mask.bit_length() - 1)
            mask ^= 1 << found[-1]
        return found[::-1]
    digits = f"{mask:b}"[::-1]
    position = -1
    while (position := digits.find("1", position + 1)) >= 0:
        found.append(position)
    return found
