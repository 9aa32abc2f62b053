"""Whether a run reaches a fault, as an invariant of a model in which no fault hides itself.

A *fault* is an expression's having no value, as `6 / x` has none where x is 0. A *hazard* is a
fault that no run may reach, with the rule (an assignment or a constraint) that the fault leaves
undefined. A rule's *moment* says when the rule applies: in an initial state ("init"), in every
state ("always"), or in every step ("next").

Where an expression is undefined, its gates still compute some junk. The junk could make a
constraint false, and so remove the very state or step in which the fault occurs. The *relaxed*
model therefore takes an undefined constraint as true, and lets an undefined assignment give any
value of the variable's type.

An assignment must also name one allowed value. On a fault, that value is the one with code 0 (all
bits false), because every type has a code 0, whereas the junk may be a code outside the type. If
the model has no constraint that could reject code 0, an assignment of a single value gives only
code 0 on a fault, and so stays a function.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from symgraph.logic.aig import FALSE, TRUE
from symgraph.model.faults import Faults, Hazard, Moment
from symgraph.model.model import Assignment, Model, Property
from symgraph.model.variables import BooleanType, Variable

_FIRST_STATE = "<first state>"


def relaxed(model: Model, hazards: Iterable[Hazard], needs_every_value: bool = False) -> Model:
    """Returns the model that allows anything where a hazard occurs. Its circuit gains gates.

    Unless the caller `needs_every_value`, an assignment may allow just code 0.
    """
    circuit = model.circuit
    # The literal that holds where a rule is undefined, by the moment, process and subject of the
    # rule. The default, 0, is FALSE.
    undefined: dict[tuple[Moment | None, int | None, Variable | int | None], int] = defaultdict(int)
    for hazard in hazards:
        rule = hazard.moment, hazard.process, hazard.subject
        undefined[rule] = circuit.or_(undefined[rule], model.faults.literal(hazard.fault))
    # A constraint might reject code 0, and so hide the fault. Without constraints code 0 is enough,
    # and a function is quicker to search than a relation.
    needs_every_value |= model.may_block or bool(model.initial_constraints)

    def relax(original: Assignment, moment: Moment, process: int | None = None) -> Assignment:
        variable, value, relation = original
        fault = undefined.get((moment, process, variable), FALSE)
        if fault == FALSE:
            return original
        # On a fault every bit is false. That is code 0, which is a value of every type.
        value = tuple(circuit.and_(fault ^ 1, bit) for bit in value)
        if relation is None and not needs_every_value:
            return Assignment(variable, value)
        bits, any_value = variable.bits, variable.valid(circuit)
        if moment == "next":
            bits, any_value = variable.next_bits, circuit.shift(any_value)
        as_written = circuit.all(original.conjuncts(circuit, bits))
        return Assignment(variable, value, circuit.ite(fault, any_value, as_written))

    def relax_constraints(rules: Iterable[int], moment: Moment) -> tuple[int, ...]:
        return tuple(circuit.or_(rule, undefined[moment, None, rule]) for rule in rules)

    return replace(
        model,
        initial_values=tuple(relax(rule, "init") for rule in model.initial_values),
        definitions=tuple(relax(rule, "always") for rule in model.definitions),
        processes=tuple(
            process._replace(updates=tuple(relax(rule, "next", code) for rule in process.updates))
            for code, process in enumerate(model.processes)
        ),
        initial_constraints=relax_constraints(model.initial_constraints, "init"),
        state_constraints=relax_constraints(model.state_constraints, "always"),
        step_constraints=relax_constraints(model.step_constraints, "next"),
    )


def hazard_guards(model: Model) -> dict[Moment | None, int]:
    """Returns a literal, the guard, for each moment that has a hazard marked `is_guarded`.

    A moment's guard says that each rule of that moment holds, or is undefined through a guarded
    hazard. For example, with `INIT x > 0` and `INIT y = 6 / x`, the guard of "init" is false where
    x is 0. Such values are in no initial state, so the division by zero does no harm.
    """
    guarded = [hazard for hazard in model.faults.hazards if hazard.is_guarded]
    moments = {hazard.moment for hazard in guarded if hazard.moment}
    if not moments:
        return {}
    # With any value allowed on a fault, an undefined assignment does not make the guard false.
    lenient = relaxed(model, guarded, needs_every_value=True)
    conjuncts = {"init": lenient.initial_conjuncts, "always": lenient.state_conjuncts}
    return {moment: model.circuit.all(conjuncts[moment]()) for moment in moments}


def with_faults_as_invariant(model: Model, hazards: Sequence[Hazard]) -> Model:
    """Returns the relaxed model with one invariant, which fails if a run reaches a hazard.

    A new variable marks the first state, and another the state after a step that has a fault.
    """
    model = relaxed(model.extendable(), hazards)
    circuit = model.circuit
    # The literal for some fault occurring, by moment and process. The process is None for a rule
    # that is not an update. The default, 0, is FALSE.
    occurs: dict[tuple[Moment, int | None], int] = defaultdict(int)
    for hazard in hazards:
        when = model.faults.moment_of(circuit, hazard), hazard.process
        occurs[when] = circuit.or_(occurs[when], model.faults.literal(hazard.fault))

    bad = occurs["always", None]
    if occurs["init", None]:
        model, is_first = with_first_state_flag(model)
        bad = circuit.or_(bad, circuit.and_(is_first, occurs["init", None]))
    in_steps = [
        circuit.or_(occurs["next", None], occurs["next", process])
        for process in range(len(model.processes))
    ]
    if any(in_steps):
        model, after_fault = _with_flag(model, "<after a fault>", FALSE, in_steps)
        bad = circuit.or_(bad, after_fault)
    invariant = Property("invariant", "every expression has a value").forbidding(bad)
    return replace(
        model, properties=(invariant,), justice=(), compassion=(), faults=Faults(), warnings=()
    )


def with_first_faults_marked(
    model: Model, hazards: Sequence[Hazard]
) -> tuple[Model, int, dict[Hazard, int]]:
    """Returns the relaxed model, with a new variable that tells whether a fault has occurred.

    With it come the literal that the run has had no fault up to and including this state, and a
    hazard for each root cause, with the literal that it occurs as a first fault of the run.
    """
    circuit, faults = model.circuit, model.faults
    marked, is_first = with_first_state_flag(relaxed(model, hazards, needs_every_value=True))

    def occurs(hazard: Hazard) -> int:
        when = is_first if hazard.moment == "init" else TRUE
        return circuit.and_(when, faults.literal(hazard.fault))

    on_steps = [hazard for hazard in hazards if faults.moment_of(circuit, hazard) == "next"]
    in_step = circuit.any(map(occurs, on_steps))
    in_state = circuit.any(occurs(hazard) for hazard in hazards if hazard not in on_steps)
    flag = Variable.declare(circuit, "<after a fault>", BooleanType())
    is_faultless = circuit.or_(flag.bits[0], in_state) ^ 1
    update = circuit.implies(is_faultless, in_step)
    marked = _with_variable(marked, flag, FALSE, [update] * len(model.processes))
    # Where a fault leaves a variable undefined, another that reads the variable is a consequence.
    undefined: dict[int, int] = defaultdict(int)
    for hazard in hazards:
        if isinstance(subject := hazard.subject, Variable):
            for bit in subject.next_bits if hazard in on_steps else subject.bits:
                undefined[bit] = circuit.or_(undefined[bit], occurs(hazard))
    first_faults = {}
    for hazard in hazards:
        is_due = is_faultless if hazard in on_steps else flag.bits[0] ^ 1
        for fault in faults.by_root_cause(circuit, hazard.fault):
            part = hazard._replace(fault=fault)
            inherited = circuit.any(undefined[bit] for bit in circuit.support([occurs(part)]))
            first_faults[part] = circuit.all([is_due, occurs(part), inherited ^ 1])
    return replace(marked, faults=faults.without_hazards()), is_faultless, first_faults


def with_first_state_flag(model: Model) -> tuple[Model, int]:
    """Returns the model with a Boolean that is true only in the first state, and its bit."""
    for variable in model.variables:
        if variable.name == _FIRST_STATE:
            return model, variable.bits[0]
    return _with_flag(model, _FIRST_STATE, TRUE, [FALSE] * len(model.processes))


def _with_flag(model: Model, name: str, initial: int, updates: Sequence[int]) -> tuple[Model, int]:
    """Returns the model with a new Boolean that has an update for each process, and its bit."""
    flag = Variable.declare(model.circuit, name, BooleanType())
    return _with_variable(model, flag, initial, updates), flag.bits[0]


def _with_variable(model: Model, flag: Variable, initial: int, updates: Sequence[int]) -> Model:
    processes = tuple(
        process._replace(updates=(*process.updates, Assignment(flag, (update,))))
        for process, update in zip(model.processes, updates, strict=True)
    )
    return replace(
        model,
        variables=(*model.variables, flag),
        initial_values=(*model.initial_values, Assignment(flag, (initial,))),
        processes=processes,
    )
