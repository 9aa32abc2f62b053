"""A model with fewer variables, or other literals. It shares the circuit of its original."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import replace

from symgraph.model.model import Assignment, Model, Process
from symgraph.model.variables import Variable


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
