"""Smaller models with the same answers. All share the circuit of the model they come from."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace

from symgraph.model.model import Assignment, Model, Process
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


def restricted(model: Model, kept: Collection[Variable]) -> Model:
    """The model without the variables outside `kept`, on which none inside depends."""

    def only(assignments: tuple[Assignment, ...]) -> tuple[Assignment, ...]:
        return tuple(assignment for assignment in assignments if assignment.variable in kept)

    return replace(
        model,
        variables=tuple(variable for variable in model.variables if variable in kept),
        processes=tuple(p._replace(updates=only(p.updates)) for p in model.processes),
        initial_values=only(model.initial_values),
        definitions=only(model.definitions),
        aligned=tuple((a, b) for a, b in model.aligned if a in kept and b in kept),
    )


def without_defined(model: Model) -> tuple[Model, Callable[[int], int]]:
    """Replaces each variable that is a function of the others by that function.

    Also returns the translation of literals. States correspond one to one.
    """
    circuit = model.circuit
    replacements: dict[int, int] = {}
    defined = set()
    for variable, value, relation in model.definitions:
        if relation is None:
            defined.add(variable)
            for bit, following, literal in zip(
                variable.bits, variable.next_bits, value, strict=True
            ):
                replacements[bit >> 1] = circuit.rewrite(literal, replacements)
                replacements[following >> 1] = circuit.shift(replacements[bit >> 1])
    if not defined:
        return model, lambda literal: literal

    def translate(literal: int) -> int:
        return circuit.rewrite(literal, replacements)

    smaller = restricted(model, set(model.variables) - defined)
    return replace(rewritten(smaller, translate), aligned=model.aligned), translate


def rewritten(model: Model, translate: Callable[[int], int]) -> Model:
    """The model with each of its literals translated."""

    def each(literals: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(map(translate, literals))

    def assignments(originals: tuple[Assignment, ...]) -> tuple[Assignment, ...]:
        return tuple(
            Assignment(variable, each(value), None if relation is None else translate(relation))
            for variable, value, relation in originals
        )

    return replace(
        model,
        processes=tuple(
            Process(name, assignments(updates), translate(guard))
            for name, updates, guard in model.processes
        ),
        initial_values=assignments(model.initial_values),
        definitions=assignments(model.definitions),
        initial_constraints=each(model.initial_constraints),
        state_constraints=each(model.state_constraints),
        step_constraints=each(model.step_constraints),
        justice=each(model.justice),
        compassion=tuple((translate(p), translate(q)) for p, q in model.compassion),
        properties=tuple(
            replace(p, formulas=tuple(formula.with_atoms(translate) for formula in p.formulas))
            for p in model.properties
        ),
    )
