"""BDD graphs from a caller's own relation, or from a list of edges."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from symgraph.bdd.graph import BddGraph
from symgraph.bdd.manager import Manager, Node
from symgraph.bdd.relation import Part
from symgraph.bdd.sets import BddSet, Universe
from symgraph.errors import UsageError, require
from symgraph.graph.watching import Watcher
from symgraph.logic.bitvectors import decision_tree, interleaved


def relation_graph(bdd: Any, relation: Node, next_of: Mapping[str, str]) -> BddGraph:
    """The graph of a relation on all assignments. Its other variables are inputs."""
    if type(bdd).__module__ not in ("dd.cudd", "dd.autoref"):
        raise UsageError("the manager must be a dd.cudd.BDD or a dd.autoref.BDD")
    require(next_of, Mapping, "the variables, each with its next copy,")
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
        except AttributeError:
            raise UsageError(f"dd cannot read {description!r}: it ends too soon") from None
        except (ValueError, RuntimeError, KeyError) as error:
            raise UsageError(f"dd cannot read {description!r}: {error}") from None
    _require_function(universe.manager, node, "a set")
    if strangers := node.support.difference(universe.names):
        raise UsageError(f"a set may only depend on state variables, not {min(strangers)!r}")
    return BddSet(universe, node)


class NumberedGraph(BddGraph):
    """An explicit graph in BDDs: each node is its position in a list, in binary."""

    def __init__(
        self,
        manager: Manager,
        nodes: Sequence[Hashable],
        successors: Sequence[Sequence[int]],
        watcher: Watcher,
        is_undirected: bool,
    ) -> None:
        self.is_undirected = is_undirected
        self.nodes = nodes
        self.successors = successors
        width = max(len(nodes) - 1, 1).bit_length()
        names = [f"x{index}" for index in reversed(range(width))]
        next_of = {name: f"{name}'" for name in names}
        manager.declare(list(next_of.items()))
        pairs = (interleaved(s, t) for s, targets in enumerate(successors) for t in targets)
        relation = _numbers(manager, [n for pair in next_of.items() for n in pair], pairs)
        universe = Universe(manager, names, lambda values: nodes[_position(values)])
        vertices = BddSet(universe, _numbers(manager, names, range(len(nodes))))
        super().__init__(vertices, [Part(manager, [relation], next_of, frozenset())], (), watcher)

    def at(self, positions: Iterable[int]) -> BddSet:
        """The set of the nodes at these positions."""
        return BddSet(self._universe, _numbers(self._manager, self._universe.names, positions))

    def positions(self, vertices: BddSet) -> list[int]:
        return sorted(map(_position, self._universe.members(vertices.node)))


def _position(values: dict[str, bool]) -> int:
    return sum(value << int(name[1:]) for name, value in values.items())


def _numbers(manager: Manager, names: Sequence[str], numbers: Iterable[int]) -> Node:
    """The set of these numbers, over variables from the most significant bit down."""
    bits = [manager.bdd.var(name) for name in reversed(names)]
    return decision_tree(bits, numbers, manager.bdd.ite, manager.false, manager.true)
