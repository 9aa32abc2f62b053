"""A property as a question about bad states or fair cycles, and the way back for its evidence.

The SAT searches know nothing of models and properties. A `Problem` gives them latches with
next-state functions, and turns the trace or the lemmas that they find into a path or an invariant
of the model. A lemma is a set of latches' literals that are never all true in a reachable state.
Signals (latches and gates) that are always equal may be merged: each is replaced by an earlier
signal, its leader.
"""

from __future__ import annotations

from collections.abc import Generator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from symgraph.engines.interface import justice_conditions
from symgraph.engines.sat.checkpoint import Checkpoint
from symgraph.evidence.certificate import Invariant, RoundRanking
from symgraph.evidence.simulation import BitPath
from symgraph.logic.aig import FALSE, TRUE
from symgraph.logic.transfer import Fragment
from symgraph.model.linear_ctl import as_ltl
from symgraph.model.model import Model, Property
from symgraph.model.next_state_functions import state_conditions
from symgraph.model.tester import Tester
from symgraph.reductions.ltl_tableau import Testers
from symgraph.sat.bmc import Bmc
from symgraph.sat.budget import Budget
from symgraph.sat.cnf_mapping import CnfMapping
from symgraph.sat.functional_form import FunctionalForm
from symgraph.sat.ic3_frames import Cube
from symgraph.sat.liveness_to_safety import LivenessToSafety, compassion_as_justice
from symgraph.sat.signal_correspondence import equal_signals, with_signals_merged
from symgraph.sat.solver import Spend
from symgraph.sat.transition_system import (
    Trace,
    TransitionSystem,
    system_of,
    with_shared_conjuncts_as_constraints,
)


class Proof(NamedTuple):
    """A search's claim that a property holds, with what it has of an inductive invariant.

    `lemmas` are those of IC3's invariant. `states` are the reachable states of an abstraction,
    found with BDDs. k-induction gives neither. k-liveness gives `lemmas`, and in `rounds` the
    latches with which it counts how often all fairness conditions were met.
    """

    lemmas: Sequence[Cube] | None = None
    states: Invariant | None = None
    rounds: RoundRanking | None = None


# A search yields now and then a depth: a number of steps that every counterexample exceeds.
Search = Generator[int, None, Trace | Proof]
NO_DEPTH = -1


class Problem:
    """One property as a transition system, with the progress of the search on it.

    For safety, the `original` system's one goal is the bad states. For liveness, a counterexample
    meets each of the goals infinitely often. `simplified` is that system after reductions. No
    counterexample has at most `depth` steps, and `spend` adds up the work on this problem.

    `model` is for the searches that use BDDs too. It is the model with "no bad state is reachable"
    as its one property, or None for a problem about bad steps or liveness.
    """

    def __init__(self, original: TransitionSystem, is_liveness: bool, spend: Spend) -> None:
        self.original = original
        constrained = original if is_liveness else with_shared_conjuncts_as_constraints(original)
        self._functional = FunctionalForm(constrained, is_liveness)
        self.simplified = self._functional.system
        if not is_liveness:
            self.simplified = self.simplified.on_its_cone()
        self.is_liveness = is_liveness
        self.spend = Budget(spend)
        self.checkpoint = Checkpoint()
        self.depth = NO_DEPTH
        self.model: Model | None = None
        self._leaders: dict[int, int] = {}

    @cached_property
    def _as_safety(self) -> LivenessToSafety:
        return LivenessToSafety(self.simplified)

    @property
    def system(self) -> TransitionSystem:
        """The system to search for bad states. For liveness, those close a fair loop."""
        return self._as_safety.system if self.is_liveness else self.simplified

    @cached_property
    def mapping(self) -> CnfMapping:
        """The clauses for the gates of `system`, which all of its solvers share."""
        return CnfMapping(self.system.circuit, self.system.literals())

    @property
    def has_the_originals_inputs(self) -> bool:
        """Whether each input of `simplified` means what it does in the original."""
        return not self._functional.definitions

    def merge_equal_signals(self) -> None:
        """Simplifies the system by signal correspondence, as far as that is affordable."""
        if leaders := equal_signals(self.simplified, self.spend):
            self._leaders = leaders
            merged = with_signals_merged(self.simplified, leaders)
            self.simplified = merged if self.is_liveness else merged.on_its_cone()
            # Makes the cached properties compute their values again.
            for outdated in "_as_safety", "mapping":
                vars(self).pop(outdated, None)

    def unmerged(self) -> Problem:
        """Returns the problem as it was at the start. Its work is booked with this one's."""
        return Problem(self.original, self.is_liveness, self.spend)

    def path(self, trace: Trace, with_last_step: bool = False) -> BitPath:
        """Returns a search's trace as a path of the original system, or for liveness as a lasso."""
        if self.is_liveness and trace.loop_start is None:
            trace = self._as_safety.lasso(trace)
        steps = len(trace.inputs) if self.is_liveness or with_last_step else trace.steps
        return self._functional.original_trace(trace).path(self.original, steps)

    def invariant(self, lemmas: Sequence[Cube]) -> Fragment:
        """Returns the lemmas and the equalities of merged signals as an invariant of the model."""
        circuit, at_start = self.original.circuit, self.original.at_start
        conjuncts = [circuit.all(sorted(lemma)) ^ 1 for lemma in lemmas]
        conjuncts += (circuit.iff(signal, leader) for signal, leader in self._leaders.items())
        invariant = circuit.all(conjuncts)
        if at_start:
            # `at_start` is a latch that is true only in the first state. The model lacks that
            # latch, so the result is the disjunction of the invariant's two cofactors. The cofactor
            # for true also takes the constraints, which hold the initial conditions.
            constraints = self.original.constraints
            on_states = (literal for literal in constraints if not circuit.is_about_steps(literal))
            constrained = circuit.all([invariant, *on_states])
            later = circuit.rewrite(invariant, {at_start >> 1: FALSE})
            invariant = circuit.or_(later, circuit.rewrite(constrained, {at_start >> 1: TRUE}))
        return Fragment.of(circuit, invariant)


def bad_state_problem(model: Model, bad: int, spend: Spend) -> Problem:
    """Returns the problem of whether the model reaches a state in which `bad` is true."""
    problem = Problem(system_of(model, [bad]), is_liveness=False, spend=spend)
    problem.model = replace(model, properties=(Property("bad", "").forbidding(bad),))
    return problem


def has_initial_state(model: Model, spend: Spend) -> bool:
    """Tells whether some state meets the model's initial conditions."""
    # With every state bad, a trace of no steps exists exactly if an initial state does.
    problem = bad_state_problem(model, TRUE, spend)
    return Bmc(problem.system, problem.mapping, spend).deepen() is not None


def bad_step_problem(model: Model, bad: int, spend: Spend) -> Problem:
    """Returns the problem of whether the model can take a step on which `bad` is true."""
    circuit = model.circuit
    # A state is bad if it can take such a step, into a state that meets the model's conditions on
    # states. `shift` makes those conditions speak of the next state.
    system = system_of(model, [bad, *map(circuit.shift, state_conditions(model))])
    has_bad_step = circuit.all([*system.goals, system.step])
    return Problem(replace(system, goals=(has_bad_step,)), is_liveness=False, spend=spend)


def lasso_problem(model: Model, claim: Property, spend: Spend) -> Problem:
    """Returns the problem of finding a fair lasso that violates a linear-time property."""
    if claim.kind == "justice":
        tester = Tester(justice=justice_conditions(model, claim))
    elif claim.kind == "ctl":
        tester = Testers(model).violating(as_ltl(claim.formulas[0], model.circuit))
    else:
        tester = Testers(model).violating(claim.formulas[0])
    return liveness_problem(model, tester, spend)


def liveness_problem(model: Model, tester: Tester, spend: Spend) -> Problem:
    """Returns the problem of whether the model's product with the tester has a fair path."""
    # `system_of` translates a flat list of literals, so the compassion pairs are flattened here,
    # and put together again afterwards.
    paired = [literal for pair in tester.compassion for literal in pair]
    system = system_of(model, [*paired, *tester.justice], tester)
    compassion, justice = system.goals[: len(paired)], system.goals[len(paired) :]
    pairs = zip(compassion[::2], compassion[1::2], strict=True)
    system = compassion_as_justice(replace(system, goals=justice), pairs)
    return Problem(system, is_liveness=True, spend=spend)
