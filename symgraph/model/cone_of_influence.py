"""Which variables can affect which."""

from __future__ import annotations

from collections.abc import Iterable

from symgraph.model.model import Model
from symgraph.model.variables import Variable


class Influence:
    """Finds cones of influence.

    A cone always has what the constraints and the fairness conditions read. What lies outside
    is then set by assignments alone, so it can neither block a step nor make a path unfair.
    """

    def __init__(self, model: Model) -> None:
        self._model = model
        self._sources: dict[Variable, list[int]] = {v: [] for v in model.variables}
        for assignment in model.assignments():
            self._sources[assignment.variable] += assignment.literals()
        selector = model.selector.bits if model.selector else ()
        self._base_nodes: set[int] = set()
        self._base = self._grow([*model.conditions(), *selector], self._base_nodes, set())

    def cone(self, literals: Iterable[int]) -> frozenset[Variable]:
        return frozenset(self._grow(literals, set(self._base_nodes), set(self._base)))

    def _grow(self, literals: Iterable[int], nodes: set[int], cone: set[Variable]) -> set[Variable]:
        circuit, owners = self._model.circuit, self._model.owners
        while found := circuit.cone(literals, nodes):
            nodes.update(found)
            entering = {owners[2 * node] for node in found if 2 * node in owners} - cone
            cone |= entering
            literals = [literal for variable in entering for literal in self._sources[variable]]
        return cone
