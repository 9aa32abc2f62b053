"""Localisation (Kurshan 1994): a model in which the hidden state variables are free inputs."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import replace

from symgraph.logic.aig import NEXT
from symgraph.model.cone_of_influence import Influence
from symgraph.model.model import Model
from symgraph.model.rewriting import restricted, rewritten
from symgraph.model.variables import Variable


class Localiser:
    """`stand_ins` has the input that replaces each state variable when it is hidden."""

    def __init__(self, model: Model) -> None:
        self._model = model
        circuit = model.circuit
        self.stand_ins = {
            v: Variable.declare(circuit, v.name, v.type, "input") for v in model.state_variables
        }
        # An input has no initial and no next value, so whatever reads one keeps it visible.
        self._ties: dict[Variable, set[Variable]] = {v: set() for v in model.state_variables}
        for assignment in *model.initial_values, *model.definitions:
            self._ties[assignment.variable] |= self.read_by(assignment.literals())
        for process in model.processes:
            for update in process.updates:
                self._ties[update.variable] |= self._read_next(update.literals())
        self._always = self.read_by([*model.initial_constraints, *model.state_constraints])
        self._always |= self._read_next(model.step_constraints)

    def read_by(self, literals: Iterable[int]) -> set[Variable]:
        owners = map(self._model.owners.__getitem__, self._model.circuit.support(literals))
        return {variable for variable in owners if variable.role != "input"}

    def _read_next(self, literals: Iterable[int]) -> set[Variable]:
        circuit = self._model.circuit
        leaves = circuit.support(literal for literal in literals if circuit.reads(literal) & NEXT)
        return {self._model.owners[leaf] for leaf in leaves if circuit.reads(leaf) == NEXT}

    def closed(self, variables: Iterable[Variable]) -> set[Variable]:
        """The variables, with all that must be visible beside them."""
        visible: set[Variable] = set()
        entering = self._always.union(variables)
        while entering:
            visible |= entering
            entering = set().union(*(self._ties[variable] for variable in entering)) - visible
        return visible

    def abstraction(self, model: Model, visible: Collection[Variable]) -> Model:
        """`model` is ours, with any of its properties. `visible` must be closed."""
        circuit = model.circuit
        hidden = {v: stand_in for v, stand_in in self.stand_ins.items() if v not in visible}
        memo = {
            bit >> 1: free
            for variable, stand_in in hidden.items()
            for bit, free in zip(variable.bits, stand_in.bits, strict=True)
        }
        seen = restricted(model, set(model.variables).difference(hidden))
        seen = rewritten(seen, lambda literal: circuit.rewrite(literal, memo))
        seen = replace(
            seen,
            variables=tuple(hidden.get(v, v) for v in model.variables),
            aligned=tuple((hidden.get(a, a), hidden.get(b, b)) for a, b in model.aligned),
        )
        literals = [literal for p in seen.properties for literal in p.literals()]
        return restricted(seen, Influence(seen).cone(literals))
