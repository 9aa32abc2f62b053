"""Encodes knock-outs and over-expressions as colours, so that one search covers many of them.

A *fixing* holds one variable at a level. A *selector* is an added input whose value picks a fixing:
k picks the k-th, and 0 picks none. A *colour* is one valuation of the variables that never change,
such as the network's inputs. A symbolic search handles all colours at once, and so all values of
the selectors.

The *markers* are the variables whose values are watched, and *upstream* of them is whatever
regulates them, directly or indirectly. Conditions are literals of the model's circuit, which `^ 1`
negates.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from symgraph.logic import bitvectors
from symgraph.logic.aig import FALSE, Circuit
from symgraph.model.knock_outs import leaves_no_start, quantified_out, variables_in
from symgraph.model.model import Model
from symgraph.model.networks import Update, thresholds_of, with_update
from symgraph.model.variables import EnumerationType, Variable
from symgraph.networks.influence_graph import Regulators, upstream_of


class Fixing(NamedTuple):
    """A variable that is held at a level: 0 to knock it out, or its highest to over-express it."""

    variable: Variable
    level: int


class Scope(NamedTuple):
    """What a screen tries: so many fixings `at_once`, of the `variables` if any are named."""

    at_once: int
    variables: Sequence[str]
    only_knock_outs: bool

    @property
    def fixings_of_a_variable(self) -> int:
        return 1 if self.only_knock_outs else 2


def fixings_for(
    model: Model, regulators: Regulators, markers: Sequence[str], scope: Scope
) -> list[Fixing]:
    """Returns the knock-out and then the over-expression of each variable upstream of a marker."""
    assert model.network
    already_fixed = {assignment.variable.name for assignment in model.initial_values}
    names = upstream_of(regulators, markers) - already_fixed - model.network.unknowns
    if scope.variables:
        names &= set(scope.variables)
    return [
        Fixing(variable, level)
        for variable in model.state_variables
        if variable.name in names and variable.bits
        for level in (0, variable.type.size - 1)[: scope.fixings_of_a_variable]
    ]


def with_selectors(
    model: Model,
    regulators: Regulators,
    markers: Sequence[str],
    fixings: Sequence[Fixing],
    first_of_pair: range | None,
) -> tuple[Model, list[Variable]]:
    """Returns the network in which selectors pick among the fixings, and those selectors.

    There is one selector; or two, for the pairs whose earlier fixing has its index in
    `first_of_pair`. The variables that affect neither a marker nor a condition are left out.
    """
    assert model.network
    rules, model = model.network, model.extendable()
    circuit = model.circuit
    selectors, constraints = _declare_selectors(circuit, fixings, first_of_pair)
    is_picked = {
        fixing: circuit.any(selector.has_code(circuit, code) for selector in selectors)
        for code, fixing in enumerate(fixings, 1)
    }
    constrained = variables_in(model, [*model.initial_constraints, *model.state_constraints])
    cone = upstream_of(regulators, {*markers, *(variable.name for variable in constrained)})
    variables = [variable for variable in model.state_variables if variable.name in cone]
    targets = {
        variable: target for variable, target in rules.targets.items() if variable.name in cone
    }
    initial = _overridden_start(model, is_picked, len(selectors))
    for (variable, level), picked in is_picked.items():
        has_level_if_picked = circuit.implies(picked, variable.has_code(circuit, level))
        if variable not in targets:
            constraints.append(has_level_if_picked)
            continue
        forced = thresholds_of(level, variable.type.size - 1)
        targets[variable] = bitvectors.select(circuit, picked, forced, targets[variable])
        # Start the variable at its fixed level. Without initial conditions there is no need: the
        # states with another level are then initial too, but add no attractor.
        if model.initial_constraints:
            initial.append(has_level_if_picked)
    coloured = replace(
        model,
        variables=(*selectors, *variables),
        initial_values=tuple(
            assignment for assignment in model.initial_values if assignment.variable.name in cone
        ),
        initial_constraints=tuple(initial),
        state_constraints=(*model.state_constraints, *constraints),
        network=rules._replace(targets=targets),
    )
    update: Update = "asynchronous" if model.selector else "synchronous"
    return with_update(coloured, update), selectors


def _declare_selectors(
    circuit: Circuit, fixings: Sequence[Fixing], first_of_pair: range | None
) -> tuple[list[Variable], list[int]]:
    """Returns one selector, or two for pairs, and the constraints on what they may pick."""
    fixing_count = len(fixings)
    codes = EnumerationType(tuple(range(max(fixing_count, 1) + 1)))
    names = ["(0)"] if first_of_pair is None else ["(0)", "(1)"]
    selectors = [Variable.declare(circuit, name, codes, "frozen") for name in names]
    in_range = bitvectors.below_constant(circuit, selectors[-1].bits, fixing_count + 1)
    if first_of_pair is None:
        return selectors, [in_range]
    first, second = selectors
    last_code_of = {fixing.variable: code for code, fixing in enumerate(fixings, 1)}

    def pairs_starting_with(index: int) -> int:
        # A variable's fixings stand in a row, and the second selector picks a later variable's.
        next_variables_code = last_code_of[fixings[index].variable] + 1
        picks_first = first.has_code(circuit, index + 1)
        is_too_early = bitvectors.below_constant(circuit, second.bits, next_variables_code)
        return circuit.and_(picks_first, is_too_early ^ 1)

    return selectors, [in_range, circuit.any(map(pairs_starting_with, first_of_pair))]


def _overridden_start(model: Model, is_picked: Mapping[Fixing, int], at_once: int) -> list[int]:
    """Returns the initial conditions, each overridden by whichever fixings the selectors pick.

    A fixing takes precedence over the initial conditions. A condition on the fixed variable alone
    is dropped. If the conditions that tie it to other variables then leave no initial state, the
    fixed variables are quantified out of those conditions. `with_start_overridden` does the same
    for one choice of fixings; this does it for all choices of up to `at_once` fixings.
    """
    circuit = model.circuit
    is_fixed: dict[Variable, int] = {}
    for (variable, _), picked in is_picked.items():
        is_fixed[variable] = circuit.or_(is_fixed.get(variable, FALSE), picked)
    conditions = circuit.conjuncts(model.initial_constraints)
    read_by = {condition: variables_in(model, [condition]) for condition in conditions}
    # A condition on one variable alone is dropped where that variable is fixed.
    relaxed = {
        condition: circuit.or_(condition, is_fixed.get(read[0], FALSE))
        for condition, read in read_by.items()
        if len(read) == 1
    }
    # Only the fixing of a variable that shares a condition with another can leave no start.
    coupled = {variable for read in read_by.values() if len(read) > 1 for variable in read}
    joint = [condition for condition, read in read_by.items() if coupled.intersection(read)]
    separate = [
        relaxed.get(condition, condition) for condition in read_by if condition not in joint
    ]
    start = circuit.all([relaxed.get(condition, condition) for condition in joint])
    candidates = [fixing for fixing in is_picked if fixing.variable in coupled]
    for size in range(1, at_once + 1):
        for choice in combinations(candidates, size):
            levels = dict(choice)
            if len(levels) == size and leaves_no_start(model, joint, levels):
                # The selectors pick the chosen fixings and no other candidate: xor with True
                # negates the literal of each fixing that is not chosen.
                is_choice = [is_picked[fixing] ^ (fixing not in choice) for fixing in candidates]
                on_the_others = quantified_out(model, joint, levels)
                start = circuit.or_(start, circuit.all([*is_choice, *on_the_others]))
    return [*separate, start]
