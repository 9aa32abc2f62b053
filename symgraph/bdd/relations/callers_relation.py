"""Checks a transition relation in a caller's own `dd` manager, and makes a graph of it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from symgraph.bdd.graph import BddGraph
from symgraph.bdd.kernels.dd_common import adopt_manager, parse_expression, require_function
from symgraph.bdd.kernels.interface import Node
from symgraph.bdd.layout import Field, Layout
from symgraph.bdd.manager import Manager
from symgraph.bdd.relations.partitioned_relation import Part
from symgraph.bdd.sets import BddSet, Universe
from symgraph.errors import UsageError
from symgraph.graph.watching import Watcher
from symgraph.model.variables import BooleanType

Pairs = Mapping[str, str] | Iterable[tuple[str, str]]


class CallersRelation:
    """A relation as `disjuncts`, each a list of conjuncts, in a `kernel` on the caller's manager.

    `next_of` maps each state variable to the variable for its value after a step. All other
    variables of the relation are inputs.
    """

    def __init__(self, bdd: Any, relation: Any, pairs: Pairs) -> None:
        self._bdd = bdd
        self.next_of = _next_copies(pairs)
        self.kernel = adopt_manager(bdd, [*self.next_of, *self.next_of.values()])
        disjuncts = [relation]
        if _is_list(relation) and relation and all(map(_is_list, relation)):
            disjuncts = relation
        self.disjuncts = [self._conjuncts(disjunct, "the relation") for disjunct in disjuncts]

    def _conjuncts(self, functions: Any, role: str) -> list[Node]:
        listed = functions if _is_list(functions) else [functions]
        return [require_function(self._bdd, function, role) for function in listed]

    def conjuncts_of_set(self, description: Any) -> list[Node]:
        """Reads a set from a function, a list of conjuncts, or an expression in dd's syntax."""
        if isinstance(description, str):
            description = parse_expression(self._bdd, description)
        conjuncts = self._conjuncts(description, "a set")
        for conjunct in conjuncts:
            if foreign := self.kernel.support(conjunct) - self.next_of.keys():
                raise UsageError(f"a set may only depend on state variables, not {min(foreign)!r}")
        return conjuncts

    def graph(self, watcher: Watcher) -> BddGraph:
        """Returns the relation's graph on all assignments, in the caller's manager."""
        manager, next_of = Manager(self.kernel), self.next_of
        manager.require_stack_for(len(self._bdd.vars))
        parts = []
        for conjuncts in self.disjuncts:
            read = frozenset[str]().union(*map(manager.support, conjuncts))
            inputs = read.difference(next_of, next_of.values())
            if len(conjuncts) == 1:
                conjuncts, inputs = [manager.exists(conjuncts[0], inputs)], frozenset()
            parts.append(Part(manager, conjuncts, next_of, inputs))
        fields = [Field(name, BooleanType(), [name], [copy]) for name, copy in next_of.items()]
        universe = Universe(manager, list(next_of), Layout(fields))
        return BddGraph(BddSet(universe, manager.true), parts, (), watcher)


def _is_list(argument: object) -> bool:
    return isinstance(argument, Sequence) and not isinstance(argument, str)


def _next_copies(pairs: Pairs) -> dict[str, str]:
    """Returns the next copy of each variable, or raises a `UsageError`."""
    given = pairs.items() if isinstance(pairs, Mapping) else pairs
    listed = list(given) if isinstance(given, Iterable) else [given]
    if not all(_is_list(pair) and [*map(type, pair)] == [str, str] for pair in listed):
        raise UsageError("the variables, each with its next copy, must be a Mapping of names")
    if len({name for pair in listed for name in pair}) < 2 * len(listed):
        raise UsageError("each variable needs a next copy of its own, but a name is given twice")
    return dict(listed)
