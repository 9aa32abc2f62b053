"""From an engine's answer to a result on the original model: lifting, replay and certificates.

A verdict goes out before its trace, its certificate or its vacuity is worked out, so that it
survives a limit that strikes during that work.

An engine works on a reduced model. Lifting turns its trace into a trace of the original model, and
replay checks that trace by simulation. A certificate is a proof that can be checked separately: an
inductive invariant, and for a justice property also a ranking of the states. A property holds
vacuously if it holds only for want of an initial state, a run or a fair path.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from symgraph.engines.interface import (
    Answer,
    Fails,
    Holds,
    Live,
    Safe,
    Undecided,
    justice_conditions,
)
from symgraph.engines.portfolio import SearchStrategy
from symgraph.engines.results import Result, result_keys
from symgraph.engines.short_lassos import ShortLassos
from symgraph.engines.vacuity.rules import Vacuity, may_lack_a_run
from symgraph.evidence.certificate import Certificate, Invariant
from symgraph.evidence.lifting import Lifting, RefutedTraceError
from symgraph.evidence.path_semantics import Timeline
from symgraph.evidence.simulation import BitPath
from symgraph.evidence.witness import Witness
from symgraph.logic.transfer import Fragment
from symgraph.model.model import Model, Property
from symgraph.reductions.pipeline import Reduced
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.settings import Settings


class Update(NamedTuple):
    """What is known of a property so far. Unless it is final, a fuller result follows."""

    property_index: int
    result: Result
    is_final: bool = True


class Confirmation:
    """Turns the answers of one search strategy into results for the original `model`."""

    def __init__(
        self, model: Model, strategy: SearchStrategy, settings: Settings, monitor: Monitor
    ) -> None:
        self._model, self._properties = model, model.properties
        self._strategy = strategy
        self._certifies, self._traces = settings.certify, settings.traces
        self._monitor = monitor
        self._vacuity = Vacuity(model, settings, monitor, strategy.uses_sat)
        self._witnesses = ShortLassos(model, Lifting(model, monitor.warn), settings.allows_sat)

    def confirm(self, answer: Answer) -> Iterator[Update]:
        """Yields ever fuller results for the answer's property."""
        if isinstance(answer, Fails):
            return self._confirm_counterexample(answer)
        if isinstance(answer, Safe):
            return self._confirm_safety(answer)
        if isinstance(answer, Undecided):
            index = answer.property_index
            result = Result(self._properties[index], "unknown", reason=answer.reason)
            return iter([Update(index, result)])
        return self._confirm_temporal(answer)

    def _confirm_counterexample(self, answer: Fails) -> Iterator[Update]:
        """Yields the verdict, and then each trace once it has been lifted and replayed."""
        reduced, index, trace_builders = answer
        claim = self._properties[index]
        # This strategy cannot give the lasso that the property needs, so another must report it.
        if not self._strategy.can_refute(claim):
            return
        if not self._traces:
            yield Update(index, Result(claim, "fails"))
            return
        untraced = Result(claim, "fails", reason="the run was stopped before it had a trace")
        yield Update(index, untraced, is_final=False)
        self._monitor.enter_phase("building a trace")
        try:
            for build_trace in trace_builders:
                path, witness = self._witnesses.witness(reduced, index, build_trace)
                is_best = build_trace is trace_builders[-1]
                yield Update(index, self._explained(claim, witness, path), is_final=is_best)
        except (RefutedTraceError, AssertionError) as error:
            reason = f"internal error, please report it: the trace does not replay: {error}"
            yield Update(index, Result(claim, "unknown", reason=reason))

    def _explained(self, claim: Property, witness: Witness, path: BitPath) -> Result:
        """Returns the result for the witness of a `path`, with why that violates the property."""
        from symgraph.explaining.counterexamples import explain

        if not (claim.written or claim.kind in ("bad", "justice")):
            # This is PCTL, or a property of our own making.
            return Result(claim, "fails", reason=path.remark, witness=witness)
        # The witness may go round the path's loop several times.
        lifted = Timeline(len(witness.states), witness.loop_start)
        repeated = Timeline(len(path.states), path.loop_start).repeated
        labels = {reference: repeated(states, lifted) for reference, states in path.labels.items()}
        explanation = explain(self._model, claim, witness, labels)
        reason = explanation.other_paths
        return Result(claim, "fails", reason=reason, witness=witness, explanation=explanation)

    def _confirm_safety(self, answer: Safe) -> Iterator[Update]:
        """Yields the verdict, then its certificate if one is wanted, and last its vacuity."""
        index = answer.property_index
        claim = self._properties[index]
        result = Result(claim, "holds", vacuous=None if may_lack_a_run(answer) else False)
        if self._certifies and claim.kind in ("invariant", "bad"):
            yield Update(index, result, is_final=False)
            certificate = _certificate(answer.reduced, answer.build_invariant())
            result = replace(result, certificate=certificate)
        if answer.reduced.whole.step_constraints:
            yield Update(index, result, is_final=False)
        vacuous, reason = self._vacuity.of_safety(answer)
        yield Update(index, replace(result, vacuous=vacuous, reason=reason))

    def _confirm_temporal(self, answer: Holds | Live) -> Iterator[Update]:
        """Yields the verdict with its vacuity, and then a ranking if there is one and is wanted."""
        index = answer.property_index
        vacuous, reason = self._vacuity.of_temporal(answer)
        result = Result(self._properties[index], "holds", vacuous=vacuous, reason=reason)
        if isinstance(answer, Holds):
            result = replace(result, value=answer.value)
        elif self._certifies:
            yield Update(index, result, is_final=False)
            self._monitor.enter_phase("ranking the states", result_keys([index]))
            result = replace(result, certificate=_ranked_certificate(answer))
        yield Update(index, result)


def _certificate(reduced: Reduced, invariant: Invariant) -> Certificate:
    """Returns an invariant of a reduced model, with the facts that its reductions rest on."""
    lemma = Fragment.of(reduced.model.circuit, reduced.lemma)
    return Certificate((invariant, lemma), reduced.equalities, reduced.dead_ends)


def _ranked_certificate(answer: Live) -> Certificate:
    """Returns the certificate of a justice property: an invariant with a ranking.

    A dead end is a set of states that a reduction has cut off, since a justice condition stays
    false there. The certificate's `starved` has the number of that condition for each dead end.
    """
    reduced, model = answer.reduced, answer.reduced.whole
    claim = model.properties[reduced.indexes.index(answer.property_index)]
    conditions = [model.circuit.conjuncts([goal]) for goal in justice_conditions(model, claim)]
    # A condition is false in a dead end if one of its conjuncts is the negation (`^ 1`) of the dead
    # end's first literal.
    starved = [
        next(number for number, conjuncts in enumerate(conditions) if dead_end[0] ^ 1 in conjuncts)
        for dead_end in reduced.dead_ends
    ]
    invariant, ranking = answer.build_ranking()
    return _certificate(reduced, invariant)._replace(ranking=ranking, starved=starved)
