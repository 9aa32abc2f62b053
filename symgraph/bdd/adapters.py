"""BDD graphs from a caller's own relation, or from a list of edges."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from symgraph.bdd.graph import BddGraph
from symgraph.bdd.manager import Manager, Node
from symgraph.bdd.relation import Part
from symgraph.bdd.sets import BddSet, Universe
from symgraph.errors import UsageError


def relation_graph(bdd: Any, relation: Node, next_of: Mapping[str, str]) -> BddGraph:
    """The graph of a relation on all assignments. Its other variables are inputs."""
    if type(bdd).__module__ not in ("dd.cudd", "dd.autoref"):
        raise UsageError("the manager must be a dd.cudd.BDD or a dd.autoref.BDD")
    named = [*next_of, *next_of.values()]
    if undeclared := [name for name in named if name not in bdd.vars]:
        raise UsageError(f"the manager has no variable {undeclared[0]!r}")
    if len(set(named)) < len(named):
        raise UsageError("each variable needs a next copy of its own")
    manager = Manager(bdd)
    _require_function(manager, relation, "the relation")
    edges = manager.exists(relation, relation.support.difference(named))
    universe = Universe(manager, list(next_of))
    return BddGraph(
        BddSet(universe, manager.true), [Part(manager, [edges], dict(next_of), frozenset())]
    )


def _require_function(manager: Manager, node: Node, role: str) -> None:
    if not isinstance(node, type(manager.true)) or node.bdd is not manager.bdd:
        raise UsageError(f"{role} must be a function of the given manager")


def set_from(universe: Universe, description: Node | str) -> BddSet:
    """The set of a function, or of an expression in dd's syntax."""
    node: Node = description
    if isinstance(description, str):
        try:
            node = universe.manager.bdd.add_expr(description)
        except (ValueError, RuntimeError, KeyError, AttributeError) as error:
            raise UsageError(f"dd cannot read {description!r}: {error}") from None
    _require_function(universe.manager, node, "a set")
    if strangers := node.support.difference(universe.names):
        raise UsageError(f"a set may only depend on state variables, not {min(strangers)!r}")
    return BddSet(universe, node)


class NumberedGraph(BddGraph):
    """An explicit graph in BDDs: each node is its position in a list, in binary."""

    def __init__(
        self, nodes: Sequence[Hashable], edges: Iterable[tuple[Hashable, Hashable]], backend: str
    ) -> None:
        self._position = {node: position for position, node in enumerate(nodes)}
        self._width = width = max(len(nodes) - 1, 1).bit_length()
        names = [f"x{index}" for index in reversed(range(width))]
        next_of = {name: f"{name}'" for name in names}
        manager = Manager.create(backend, reorder=False)
        manager.declare(list(next_of.items()))

        def decode(values: dict[str, bool]) -> Hashable:
            return nodes[sum(values[f"x{index}"] << index for index in range(width))]

        # Reading binary digits in base 4 spreads them out, to interleave the two ends.
        spread = {node: int(f"{position:b}", 4) for node, position in self._position.items()}
        pairs = {spread[source] << 1 | spread[target] for source, target in edges}
        relation = _numbers(manager, [n for pair in next_of.items() for n in pair], pairs)
        vertices = _numbers(manager, names, range(len(nodes)))
        part = Part(manager, [relation], next_of, frozenset())
        super().__init__(BddSet(Universe(manager, names, decode), vertices), [part])

    def states(self, nodes: Iterable[Hashable]) -> BddSet:
        try:
            positions = [self._position[node] for node in nodes]
        except KeyError as missing:
            raise UsageError(f"the graph has no node {missing}") from None
        return BddSet(self._universe, _numbers(self._manager, self._universe.names, positions))


def _numbers(manager: Manager, names: Sequence[str], numbers: Iterable[int]) -> Node:
    """The set of these numbers, over variables from the most significant bit down."""
    level = dict.fromkeys(numbers, manager.true)
    for name in reversed(names):
        bit, false = manager.bdd.var(name), manager.false
        level = {
            prefix: manager.bdd.ite(
                bit, level.get(2 * prefix + 1, false), level.get(2 * prefix, false)
            )
            for prefix in {number >> 1 for number in level}
        }
    return level.get(0, manager.false)
