"""Deciding whether a run reaches an undefined expression, by the race that decides an invariant.

A *fault* is a condition under which an expression has no value, such as `y = 0` for `x / y`. A
*hazard* is a fault that no run may reach, together with the rule of the model (an assignment, a
constraint or a property) that evaluates the expression.

The question is turned into ordinary model checking. The *relaxed* model allows any value where a
hazard occurs, and has a single invariant, which says that no hazard has occurred. If the invariant
holds, no run reaches a hazard. If the invariant fails, its counterexample (the *witness*) is
evaluated to find the first fault, which is reported to the user.

The *moment* of a hazard says when its expression is evaluated: in an initial state ("init"), in
every state ("always"), or in every step ("next"). Its *subject* is what the rule defines, such as
the variable of an assignment.
"""

from __future__ import annotations

from collections.abc import Sequence

from symgraph import sat
from symgraph.driver.options import Options
from symgraph.driver.racing import Racing
from symgraph.engines.lineup import Lineup
from symgraph.evidence.witness import Witness
from symgraph.logic.aig import Leaves, primed
from symgraph.model.cone_of_influence import ConeOfInfluence
from symgraph.model.fault_errors import ReachedFaultError, describe_fault
from symgraph.model.fault_relaxation import with_faults_as_invariant
from symgraph.model.faults import Hazard
from symgraph.model.model import Model
from symgraph.model.variables import Variable


def search_for_reached_faults(
    model: Model, hazards: Sequence[Hazard], options: Options, depth: int | None = None
) -> str | None:
    """Raises `ReachedFaultError` if a run, of at most `depth` steps, reaches one of the hazards.

    Returns None if no such run reaches a hazard. If the search ends undecided, as at a time limit,
    it returns the reason as a text for the user. A `depth` of None means runs of any length.
    """
    relaxed = with_faults_as_invariant(model, hazards)
    # The invariant sees a fault in a step only in the state after that step, so look one further.
    search_depth = None if depth is None else depth + 1
    lineup = Lineup(relaxed, "auto" if sat.is_installed() else "bdd", depth=search_depth)
    outcome = Racing(relaxed, _for_the_search(options)).race(lineup.members, lineup.suits_oxidd)
    result = lineup.result(0, relaxed.properties[0], outcome)
    if result.witness:
        raise error_for(model, hazards, result.witness)
    # `result.depth` is the depth up to which the search has found no counterexample.
    if result.verdict == "holds" or (depth is not None and (result.depth or 0) > depth):
        return None
    return f"{outcome.stopped or result.reason} in the search for a run to an undefined expression"


def _for_the_search(options: Options) -> Options:
    """Returns just the limits, the progress and the BDD package of the caller's options."""
    backend = options.get("backend", "auto")
    return Options(
        backend="auto" if backend == "explicit" else backend,
        timeout=options.get("timeout"),
        memory=options.get("memory"),
        jobs=options.get("jobs"),
        interruptible=options.get("interruptible", False),
        progress=options.get("progress"),
    )


def error_for(model: Model, hazards: Sequence[Hazard], witness: Witness) -> ReachedFaultError:
    """Returns the error that reports the first fault on the witness's path.

    The error shows the run up to that fault, and only the variables that can influence the fault
    (its cone of influence). The rest of the path is left out, because it rests on a value that the
    relaxed model made up.
    """
    position, hazard, leaves = _first_fault(model, hazards, witness)
    cone = ConeOfInfluence(model).cone([model.faults.literal(hazard.fault)])
    shown = [variable for variable in model.variables if variable in cone]
    run = [
        {variable.name: row[variable.name] for variable in shown if variable.name in row}
        for row in witness.rows()[: position + 1]
    ]
    if model.faults.moment_of(model.circuit, hazard) != "next":
        # The fault is in the last state itself. So no step leaves that state and it has no inputs,
        # and the variable that is being assigned has no value there.
        for variable in shown:
            if variable.role == "input" or variable is hazard.subject:
                run[-1].pop(variable.name, None)
    return ReachedFaultError(*describe_fault(model, hazard.fault, leaves), run)


def _first_fault(
    model: Model, hazards: Sequence[Hazard], witness: Witness
) -> tuple[int, Hazard, Leaves]:
    """Returns the position of the first state with a fault, its hazard, and the values there.

    The values map each bit of the circuit's variables to 0 or 1 at that position.
    """
    circuit, rows = model.circuit, witness.rows()
    # All states of the path are evaluated at once. A column is an integer that holds the values of
    # one bit of a variable along the path: its bit k is the value in state k. Likewise, bit k of a
    # hazard's mask tells whether the fault's condition holds in state k.
    columns: dict[int, int] = {}
    for variable in model.variables:
        codes = [variable.type.encode(row.get(variable.name)) or 0 for row in rows]
        columns.update(variable.columns(codes))
    for variable in model.state_variables:
        # A bit's next value in state k is its value in state k + 1, hence the shift.
        columns.update({primed(bit): columns[bit] >> 1 for bit in variable.bits})
    all_states = (1 << len(rows)) - 1
    # The states in which each moment applies: the first, all, and all but the last (no step).
    states_that_count = {"init": 1, "always": all_states, "next": all_states >> 1}
    literal_of = {hazard: model.faults.literal(hazard.fault) for hazard in hazards}
    masks = circuit.evaluate(literal_of.values(), columns, all_states)

    # A time is (position, whether in the step from there). As False < True, a fault in a state
    # comes before a fault in the step from that state.
    first_time: dict[Hazard, tuple[int, bool]] = {}
    for hazard, mask in zip(literal_of, masks, strict=True):
        moment = model.faults.moment_of(circuit, hazard)
        if occurrences := mask & states_that_count[moment]:
            # x & -x keeps only the lowest set bit, which stands for the earliest state.
            lowest_bit = occurrences & -occurrences
            first_time[hazard] = lowest_bit.bit_length() - 1, moment == "next"
    earliest = min(first_time.values())
    position, is_in_a_step = earliest
    simultaneous = [hazard for hazard, time in first_time.items() if time == earliest]
    cause = _root_cause(model, simultaneous, is_in_a_step)
    return position, cause, {bit: column >> position & 1 for bit, column in columns.items()}


def _root_cause(model: Model, simultaneous: Sequence[Hazard], is_in_a_step: bool) -> Hazard:
    """Returns the hazard to blame, among several that occur at the same time.

    If `a := 1 / 0` leaves `a` without a value, then a fault in `b := 1 / a` at the same time is
    only a consequence. So the cause is a hazard whose condition reads no variable that a
    simultaneous hazard leaves undefined. If there is no such hazard, the first one is returned.
    """
    undefined_bits: set[int] = set()
    for hazard in simultaneous:
        if isinstance(hazard.subject, Variable):
            undefined_bits.update(hazard.subject.next_bits if is_in_a_step else hazard.subject.bits)
    for hazard in simultaneous:
        if undefined_bits.isdisjoint(model.circuit.support([model.faults.literal(hazard.fault)])):
            return hazard
    return simultaneous[0]
