"""Cones of influence: the variables that can affect a literal, over any number of steps.

The cone has the variables that the literal reads, the variables that their assignments read, and so
on. With `next(a) := b`, `next(b) := !b` and `next(c) := a`, the cone of `a` is {a, b}.

This module finds the variables for the cone-of-influence reduction, and `rewriting.restrict_to`
then drops all the others. A property has the same verdict on its cone as on the whole model, so the
engines search the smaller model. Simulation later fills the dropped variables into a trace.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from symgraph.model.model import Model
from symgraph.model.variables import Variable


class ConeOfInfluence:
    """Finds cones of influence in one model.

    Every cone includes the variables that the constraints, the processes' guards and the fairness
    conditions read, and the input that selects a process. A variable outside the cone is then
    restricted only by its own assignments, so dropping it cannot unblock a step or make a path
    fair.
    """

    def __init__(self, model: Model) -> None:
        self._model = model
        # The literals that each variable's assignments read.
        self._sources: dict[Variable, list[int]] = {variable: [] for variable in model.variables}
        for assignment in model.assignments():
            self._sources[assignment.variable] += assignment.literals()
        # What is in every cone is found once.
        self._base_nodes: set[int] = set()
        self._base = self._grow(
            [*model.conditions(), *model.selector_bits], self._base_nodes, set()
        )

    def cone(self, literals: Iterable[int]) -> frozenset[Variable]:
        """Returns the variables that can affect the literals, a constraint or fairness."""
        return frozenset(self._grow(literals, set(self._base_nodes), set(self._base)))

    def rings(self, literals: Iterable[int]) -> Iterator[list[Variable]]:
        """Yields the variables that the literals read, then those that these read, and so on.

        What only constraints and fairness bring into the cone comes last.
        """
        cone: set[Variable] = set()
        for ring in self._rings(literals, set(), cone):
            yield sorted(ring, key=lambda variable: variable.bits)
        yield sorted(self._base - cone, key=lambda variable: variable.bits)

    def _grow(self, literals: Iterable[int], seen: set[int], cone: set[Variable]) -> set[Variable]:
        """Adds what affects the literals to `cone`, and its nodes to `seen`. Returns the cone."""
        for _ in self._rings(literals, seen, cone):
            pass
        return cone

    def _rings(
        self, literals: Iterable[int], seen: set[int], cone: set[Variable]
    ) -> Iterator[set[Variable]]:
        """Grows `cone` and `seen` by one step at a time, and yields the variables that enter."""
        circuit, owners = self._model.circuit, self._model.variable_of_leaf
        # Each round walks down the gates to the leaves, and goes on from the assignments of the
        # variables that own those leaves. `2 * node` is a node's literal.
        while frontier := circuit.cone(literals, seen):
            seen.update(frontier)
            entering = {owners[2 * node] for node in frontier if 2 * node in owners} - cone
            cone |= entering
            yield entering
            literals = [literal for variable in entering for literal in self._sources[variable]]
