"""A networkx graph behind the graph protocol."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from symgraph.errors import UsageError

if TYPE_CHECKING:
    import networkx

_FEW = 16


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

    def _mask_of(self, other: object) -> int:
        if not isinstance(other, NodeSet) or other._nodes is not self._nodes:
            raise UsageError("these sets are not of one graph; make sets with graph.states()")
        return other._mask


class ExplicitGraph:
    """A snapshot of a networkx graph. An undirected edge goes both ways."""

    def __init__(self, graph: networkx.Graph[Any], like: ExplicitGraph | None = None) -> None:
        """With `like`, a graph on the same nodes, the two graphs share their sets."""
        self._nodes: Sequence[Hashable] = like._nodes if like else list(graph)
        self._position = {node: position for position, node in enumerate(self._nodes)}
        self._successors = [[self._position[n] for n in graph.adj[node]] for node in self._nodes]
        self._predecessors: list[list[int]] = [[] for _ in self._nodes]
        for source, successors in enumerate(self._successors):
            for target in successors:
                self._predecessors[target].append(source)
        self.vertices = NodeSet(self._nodes, (1 << len(self._nodes)) - 1)

    def states(self, nodes: Iterable[Hashable]) -> NodeSet:
        """The set of these nodes."""
        try:
            return self._set_of({self._position[node] for node in nodes})
        except KeyError as missing:
            raise UsageError(f"the graph has no node {missing}") from None

    def pre(self, targets: NodeSet) -> NodeSet:
        return self._neighbours(targets, self._predecessors)

    def post(self, sources: NodeSet) -> NodeSet:
        return self._neighbours(sources, self._successors)

    def pick(self, candidates: NodeSet) -> NodeSet:
        mask = self.vertices._mask_of(candidates)
        if not mask:
            raise UsageError("cannot pick from an empty set")
        return NodeSet(self._nodes, mask & -mask)

    def _neighbours(self, nodes: NodeSet, adjacency: list[list[int]]) -> NodeSet:
        found: set[int] = set()
        for position in _positions(self.vertices._mask_of(nodes)):
            found.update(adjacency[position])
        return self._set_of(found)

    def _set_of(self, positions: set[int]) -> NodeSet:
        if len(positions) <= _FEW:
            return NodeSet(self._nodes, sum(1 << position for position in positions))
        digits = bytearray(b"0") * len(self._nodes)
        for position in positions:
            digits[~position] = ord("1")
        return NodeSet(self._nodes, int(digits, 2))


def _positions(mask: int) -> Iterator[int]:
    digits = f"{mask:b}"[::-1]
    position = -1
    while (position := digits.find("1", position + 1)) >= 0:
        yield position
