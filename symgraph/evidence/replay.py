"""Checking a witness against a model by plain simulation. No BDD is involved.

A witness is a finite path, or a lasso whose last state steps back to `loop_start`. Its *claim* is a
property that the path violates, or a goal that the path meets. The replay checks that the path
obeys every rule of the model, and then checks the claim.

A *position* is an index into the path. A set of positions is an integer whose bit k stands for
position k, so the set 1 is just the first state. The circuit is evaluated on such integers, which
simulates all positions in one pass.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from symgraph.evidence.columns import Rows
from symgraph.evidence.explanation import Explanation
from symgraph.evidence.path_semantics import Timeline, ctl_refutation, ltl_holds
from symgraph.evidence.witness import Goal, Valuation, Witness
from symgraph.logic import bitvectors
from symgraph.logic.aig import primed
from symgraph.model.cone_of_influence import ConeOfInfluence
from symgraph.model.formulas import Formula
from symgraph.model.model import Assignment, Model, Property
from symgraph.model.pctl import QUANTIFIERS
from symgraph.model.rewriting import restrict_to
from symgraph.model.variables import Variable, bits_of, smv_text


@dataclass(frozen=True)
class Replay:
    """The outcome of replaying a witness. It is true just if the witness is valid.

    Args:
        valid: Whether the witness is a path of the model that shows what it claims.
        reason: What it shows, or the first thing that is wrong with it.
        witness: If it is valid, the witness with its `signals`.
        explanation: If it is valid and violates a property, why it does.

    Example:
        >>> import symgraph
        >>> model = symgraph.loads("MODULE main VAR x : boolean; ASSIGN init(x) := FALSE;")
        >>> symgraph.replay(model, symgraph.Witness(({"x": True},), ()))
        Replay(valid=False, reason='state 0 is not initial: it breaks init(x)')
    """

    valid: bool
    reason: str
    witness: Witness | None = field(default=None, repr=False, compare=False)
    explanation: Explanation | None = field(default=None, repr=False, compare=False)

    def __bool__(self) -> bool:
        return self.valid


class InvalidWitnessError(Exception):
    """A witness is not valid, for the reason in the message."""


def replay(model: Model, witness: Witness, claim: Property | Goal | None) -> Replay:
    """Checks that the witness is a path of the model that violates a property or meets a goal."""
    return replay_in_place(model.extendable(), witness, claim)


def replay_in_place(model: Model, witness: Witness, claim: Property | Goal | None) -> Replay:
    """Does what `replay` does, but adds gates to the model's circuit to spare a copy of it."""
    try:
        check_shape(witness)
        covered = _covered_model(model, witness, claim)
        run = _Run(covered, witness)
        run.check_path()
        reason = run.check_claim(claim)
    except InvalidWitnessError as invalid:
        return Replay(False, str(invalid))
    if omitted := len(model.state_variables) - len(covered.state_variables):
        reason += f"; it leaves out {omitted} variable(s) that cannot affect this"
    return Replay(True, reason)


def check_shape(witness: Witness) -> None:
    """Raises `InvalidWitnessError` unless the witness's states, inputs and loop fit together."""
    states, loop_start = len(witness.states), witness.loop_start
    if not states:
        raise InvalidWitnessError("the witness has no state")
    if loop_start is not None and not 0 <= loop_start < states:
        raise InvalidWitnessError(f"the loop starts at state {loop_start}, which does not exist")
    steps = states - 1 if loop_start is None else states
    # Inputs in the last state of a path are those of a circuit's bad state.
    if witness.inputs and len(witness.inputs) not in (steps, states):
        raise InvalidWitnessError(
            f"there are {steps} step(s), but inputs for {len(witness.inputs)}"
        )


def _covered_model(model: Model, witness: Witness, claim: Property | Goal | None) -> Model:
    """Returns the model, or a cone of influence in it if the witness leaves variables out."""
    first = witness.states[0]
    given = [variable for variable in model.state_variables if variable.name in first]
    if len(given) == len(model.state_variables) or claim is None:
        return model
    input_names = {name for inputs in witness.inputs for name in inputs}
    given_inputs = [variable for variable in model.inputs if variable.name in input_names]
    cone = ConeOfInfluence(model).cone(claim.literals() + bits_of(given))
    return restrict_to(model, cone.union(given, given_inputs))


class _Run:
    """A witness on a model, simulated at all positions at once: bit k of a value is position k.

    Each check raises `InvalidWitnessError` if it fails.
    """

    def __init__(self, model: Model, witness: Witness) -> None:
        self._model = model
        self._circuit = model.circuit
        self._timeline = timeline = Timeline(len(witness.states), witness.loop_start)
        self._steps = timeline.before(timeline.everywhere)  # the positions that a step leaves
        states = dict(_checked_columns(model.state_variables, witness.states, "state"))
        # A bit's next value is true at the positions whose successor has the bit true.
        self._leaves = states | {primed(bit): timeline.before(states[bit]) for bit in states}
        inputs: Sequence[Valuation] = witness.inputs or [{}] * self._steps.bit_count()
        self._leaves.update(_checked_columns(model.inputs, inputs, "the inputs of step"))
        last_has_inputs = len(inputs) == timeline.length or not model.inputs
        # The positions whose inputs are known. The last state of a finite path may have none.
        self._with_inputs = timeline.everywhere if last_has_inputs else self._steps

    def _where(self, literals: Sequence[int]) -> list[int]:
        """Returns the positions at which each literal holds."""
        return self._circuit.evaluate(literals, self._leaves, self._timeline.everywhere)

    def _require(self, positions: int, rules: Sequence[tuple[int, str]]) -> None:
        """Checks that each rule's literal holds at the positions, or complains of the first breach.

        A rule is a literal and a complaint, in which the position replaces `{}`.
        """
        truths = self._where([literal for literal, _ in rules])
        breaches = []
        for holds, (_, complaint) in zip(truths, rules, strict=True):
            if missed := positions & ~holds:
                # In two's complement, `x & -x` keeps only the lowest set bit: the first breach.
                lowest_bit = missed & -missed
                breaches.append((lowest_bit.bit_length() - 1, complaint))
        if breaches:
            position, complaint = min(breaches, key=lambda breach: breach[0])
            raise InvalidWitnessError(complaint.replace("{}", str(position), 1))

    def check_path(self) -> None:
        """Checks that the witness starts in an initial state, and takes only the model's steps."""
        model = self._model
        broken = "state {} is not initial: it breaks"
        initial = [
            (rule, f"{broken} init({name})") for rule, name in self._rules(model.initial_values)
        ]
        initial += ((rule, f"{broken} INIT") for rule in model.initial_constraints)
        self._require(1, initial)
        broken = "state {} breaks"
        always = [
            (rule, f"{broken} the assignment of {name}")
            for rule, name in self._rules(model.definitions)
        ]
        always += ((rule, f"{broken} INVAR") for rule in model.state_constraints)
        self._require(self._timeline.everywhere, always)
        self._require(self._steps, list(self._step_rules()))
        if model.constraints_bind_last_state:
            broken = "the inputs of state {} break a constraint"
            self._require(self._with_inputs, [(rule, broken) for rule in model.step_constraints])

    def _rules(self, assignments: Sequence[Assignment]) -> Iterator[tuple[int, str]]:
        """Yields the literals that these assignments require of a state, with the assigned name."""
        for assignment in assignments:
            for literal in assignment.conjuncts(self._circuit, assignment.variable.bits):
                yield literal, assignment.variable.name

    def _step_rules(self) -> Iterator[tuple[int, str]]:
        """Yields each literal that must hold in every step, with the complaint if it does not."""
        model, circuit = self._model, self._circuit
        step = "the step from state {}"
        for code, process in enumerate(model.processes):
            running = model.running(code)
            enabled = circuit.implies(running, process.guard)
            yield enabled, f"{step} cannot be that of {process.name}"
            for update in process.updates:
                name, bits = update.variable.name, update.variable.next_bits
                obeyed = circuit.all(update.conjuncts(circuit, bits))
                yield circuit.implies(running, obeyed), f"{step} breaks next({name})"
            for held in model.held_by(process):
                same = bitvectors.equal(circuit, held.bits, held.next_bits)
                yield circuit.implies(running, same), f"{step} may not change {held.name}"
        if not model.constraints_bind_last_state:
            yield from ((literal, f"{step} breaks TRANS") for literal in model.step_constraints)

    def check_claim(self, claim: Property | Goal | None) -> str:
        """Checks that the path violates the property or meets the goal, and says what it shows."""
        if isinstance(claim, Goal):
            return self._check_goal(claim)
        if claim is None:
            if self._timeline.loop:
                self._require_fair_loop(compassion=False)
            return "the witness is a path of the model; it names no property"
        if claim.kind == "ctl":
            return self._check_ctl(claim)
        if claim.kind == "pctl":
            return self._check_pctl(claim)
        if claim.kind == "ltl":
            self._require_fair_loop()
            if ltl_holds(claim.formulas[0], self._timeline, self._atoms(claim)):
                raise InvalidWitnessError("the formula holds on this path")
            return "the witness is a fair path of the model on which the formula is false"
        if claim.kind == "justice":
            self._require_fair_loop()
            self._require_recurring(claim.literals(), "justice literal")
            return "the witness is a fair path of the model on which every justice literal recurs"
        [violated] = self._where([claim.violation])
        violated &= self._positions_to_judge(claim)
        if claim.kind == "cover" and not violated:
            raise InvalidWitnessError("this path never reaches the cover")
        if claim.kind == "cover":
            return "the witness is a path of the model that reaches the cover"
        if not violated:
            raise InvalidWitnessError("the property holds all along this path")
        return "the witness is a path of the model that violates the property"

    def _positions_to_judge(self, claim: Property) -> int:
        """Returns the positions at which all that a safety property reads is known."""
        if claim.on_steps:
            return self._steps
        if self._circuit.is_about_steps(claim.violation):
            return self._with_inputs
        return self._timeline.everywhere

    def _atoms(self, claim: Property) -> dict[int, int]:
        """Returns the positions at which each atom of the property holds, by its literal."""
        return dict(zip(claim.literals(), self._where(claim.literals()), strict=True))

    def _require_fair_loop(self, compassion: bool = True) -> None:
        """Checks that there is a loop, which meets the model's justice and if asked compassion."""
        if not self._timeline.loop:
            raise InvalidWitnessError(
                "only an infinite path can show this, and the witness has no loop"
            )
        self._require_recurring(self._model.justice, "the loop is unfair: fairness condition")
        if compassion:
            self._require_responses(self._model.compassion, "the loop is unfair: COMPASSION")

    def _require_recurring(self, literals: Sequence[int], label: str) -> None:
        """Checks that each literal holds somewhere in the loop."""
        for number, holds in enumerate(self._where(literals), 1):
            if not holds & self._timeline.loop:
                raise InvalidWitnessError(f"{label} {number} never holds in the loop")

    def _require_responses(self, pairs: Sequence[tuple[int, int]], label: str) -> None:
        """Checks that the loop has the response of each pair whose request it has."""
        for number, pair in enumerate(pairs, 1):
            request, response = (holds & self._timeline.loop for holds in self._where(pair))
            if request and not response:
                raise InvalidWitnessError(
                    f"{label} {number} has a request in the loop, but no response"
                )

    def _check_ctl(self, claim: Property) -> str:
        """Checks that the path violates a CTL formula as far as one path can, and says how far."""
        support = ctl_refutation(claim.formulas[0], self._timeline, self._atoms(claim))
        # A path that ends where other paths take over leaves their fairness to them too.
        is_partial = support.follows & ~support.proves & 1
        if self._timeline.loop or (self._model.justice and not is_partial):
            self._require_fair_loop(compassion=False)
        # Bit 0 is the first state. `follows` means that the path shows all that one path can of the
        # violation, and `proves` that no other path matters.
        if not support.follows & 1:
            raise InvalidWitnessError("this path does not violate the formula")
        reason = "the witness is a path of the model that violates the formula"
        if not support.proves & 1:
            reason += ", as far as one path can show: the rest depends on other paths"
        elif not self._timeline.loop and self._model.may_block:
            reason += ", provided that it can go on for ever"
        return reason

    def _check_pctl(self, claim: Property) -> str:
        """Checks the path against the path formula, if that is all of a property, and is LTL."""
        formula = claim.formulas[1]
        *inner, outer = formula.nodes
        is_ltl = all(node.operator in ("atom", "&", "X", "U") for node in inner)
        if not (is_ltl and formula.root & 1 and outer.operator in QUANTIFIERS):
            return "the witness is a path of the model; the failure rests on other paths too"
        # A finite path claims that every way to go on will do, and so also staying put.
        length, loop_start = self._timeline.length, self._timeline.loop_start
        lasso = Timeline(length, length - 1 if loop_start is None else loop_start)
        if not ltl_holds(Formula(tuple(inner), outer.operands[0]), lasso, self._atoms(claim)):
            raise InvalidWitnessError("this path does not go against the property")
        return "the witness is a path against the property; its probability rests on other paths"

    def _check_goal(self, goal: Goal) -> str:
        """Checks that the path meets every condition of the goal, and says so."""
        if not self._where([goal.reach])[0]:
            raise InvalidWitnessError("the path never reaches its target")
        if goal.infinite:
            self._require_fair_loop()
            self._require(self._timeline.everywhere, [(goal.safe, "state {} is not safe")])
            self._require(
                self._timeline.loop, [(goal.cobuchi, "state {} is outside the co-Büchi set")]
            )
            self._require_recurring(goal.buchi, "Büchi condition")
            self._require_responses(goal.streett, "Streett pair")
        return "the witness is a path of the model that meets the objective"


def _checked_columns(
    variables: Sequence[Variable], rows: Sequence[Valuation], label: str
) -> Iterator[tuple[int, int]]:
    """Yields each bit of the variables with its values down the rows, as one integer.

    Raises `InvalidWitnessError` unless each row gives just these variables a value of their types.
    """
    if isinstance(rows, Rows) and rows.variables == variables:
        for variable in variables:
            size = variable.type.size
            # Only a type that leaves some codes unused can have a code outside the type.
            if size < 1 << len(variable.bits) and max(rows.codes(variable), default=0) >= size:
                raise InvalidWitnessError(f"{variable.name} has a value outside its type")
        yield from rows.columns.by_leaf.items()
        return
    names = {variable.name for variable in variables}
    for position, row in enumerate(rows):
        if unknown := row.keys() - names:
            name = min(unknown)
            raise InvalidWitnessError(
                f"{label} {position}: the model has no such variable '{name}'"
            )
    for variable in variables:
        codes = []
        for position, row in enumerate(rows):
            if variable.name not in row:
                raise InvalidWitnessError(f"{label} {position}: {variable.name} has no value")
            if (code := variable.type.encode(row[variable.name])) is None:
                value = smv_text(row[variable.name])
                raise InvalidWitnessError(f"{label} {position}: {variable.name} cannot be {value}")
            codes.append(code)
        yield from variable.columns(codes)
