"""Each expression that a run reaches without a value, and a model on which the rest can go on.

A *fault* is an expression's having no value, and a *hazard* is a fault that no run may reach. What
follows a fault means nothing, so only the first faults of a run count.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from symgraph.analyses.lint.report import LintFinding, finding_at
from symgraph.driver.analysis import run_analysis
from symgraph.driver.fault_search import error_for
from symgraph.driver.options import Options
from symgraph.driver.racing import AnalysisFields
from symgraph.engines.lineup import Lineup
from symgraph.errors import Location
from symgraph.evidence.witness import Witness
from symgraph.model.fault_errors import ReachedFaultError
from symgraph.model.fault_relaxation import with_first_faults_marked
from symgraph.model.faults import Hazard
from symgraph.model.model import Model, Property
from symgraph.model.variables import Variable
from symgraph.spaces.faults import suspected_hazards


class Undefined(NamedTuple):
    """The findings, whether they are all, and the fields of the search for them.

    In the `relaxed` model an undefined expression may have any value. The literal `is_faultless`
    holds there until a run meets a fault.
    """

    findings: list[LintFinding]
    is_complete: bool
    common: AnalysisFields
    relaxed: Model
    is_faultless: int


def find_undefined(
    model: Model, first: ReachedFaultError, engine: str, options: Options
) -> Undefined:
    """Finds a run to each expression without a value, given that a search has met the `first`."""
    model = replace(model.extendable(), faults=model.faults.copy())
    suspects = suspected_hazards(model)
    relaxed, is_faultless, occurrences = with_first_faults_marked(model, suspects)
    invariants = []
    for hazard, occurs in occurrences.items():
        on_steps = model.faults.moment_of(model.circuit, hazard) == "next"
        invariants.append(Property("invariant", "a fault", on_steps=on_steps).forbidding(occurs))
    searched = replace(relaxed, properties=tuple(invariants), justice=(), compassion=())
    lineup = Lineup(searched, engine)
    outcome, common = run_analysis(searched, lineup.members, options, lineup.suits_oxidd)
    results = [lineup.result(index, claim, outcome) for index, claim in enumerate(invariants)]
    found: dict[Location, LintFinding] = {}
    for hazard, result in zip(occurrences, results, strict=True):
        if result.witness:
            error = error_for(model, [hazard], result.witness)
            run = _run_up_to(model, hazard, result.witness, len(error.run))
            found.setdefault(
                error.location, finding_at(error.location, "undefined", error.message, run)
            )
    found.setdefault(first.location, finding_at(first.location, "undefined", first.message))
    is_complete = all(result.witness or result.verdict == "holds" for result in results)
    common["warnings"] = ()  # they are about the relaxed model
    return Undefined(list(found.values()), is_complete, common, relaxed, is_faultless)


def _run_up_to(model: Model, hazard: Hazard, witness: Witness, length: int) -> Witness:
    """Returns the states up to a fault, with the inputs of the step if that has the fault."""
    *earlier, last = witness.states[:length]
    if model.faults.moment_of(model.circuit, hazard) == "next":
        return Witness((*earlier, last), witness.inputs[:length])
    if isinstance(hazard.subject, Variable):
        last = {name: value for name, value in last.items() if name != hazard.subject.name}
    return Witness((*earlier, last), witness.inputs[: length - 1])
