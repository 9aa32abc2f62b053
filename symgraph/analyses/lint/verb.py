"""The function `lint`: turn each suspicion into a question, race for the answers, and report.

A dead branch is an invariant that holds, and a vacuous property has a mutant that holds. All of
those go through one race of `check`'s search strategies, which share the reachable states between
them and build no traces. One more member of that race looks for deadlocks and unfair states.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Unpack

from symgraph.analyses.check.claims import PropertyNames, choose_claims
from symgraph.analyses.check.verb import choose_engine
from symgraph.analyses.lint import dead_ends
from symgraph.analyses.lint.branches import branches_of, judge_branches
from symgraph.analyses.lint.report import LintFinding, LintReport
from symgraph.analyses.lint.vacuity import judge_mutation, mutation_of
from symgraph.driver.analysis import run_analysis
from symgraph.driver.arguments import require_model
from symgraph.driver.options import Options, options_after
from symgraph.engines.lineup import Lineup
from symgraph.evidence.witness import Valuation
from symgraph.explaining.shown import Shown
from symgraph.expressions.text import Texts
from symgraph.logic.aig import TRUE
from symgraph.model.explicit_to_symbolic import as_symbolic_model
from symgraph.model.fault_errors import ReachedFaultError
from symgraph.model.model import BaseModel, Kind, Model, Property
from symgraph.runtime.member import Member
from symgraph.runtime.stats import add_costs
from symgraph.spaces.settings import Settings
from symgraph.tasks import Task

# The searches' warnings on these topics would repeat a finding, or be about a mutant.
_COVERED_TOPICS = (
    "deadlock",
    "fair path",
    "unknown fair path",
    "unfair start",
    "trivial",
    "constraints",
)
_UNCHECKED = {
    dead_ends.NO_START: "vacuous: whether there is an initial state",
    dead_ends.DEADLOCK: "deadlock: whether one is reachable",
    dead_ends.UNFAIR: "unfair: whether every reachable state has a fair path",
}
# No other member can find deadlocks, so that search gets a share like the leader's.
_SHARE_OF_DEAD_ENDS = 2


def lint(
    model: BaseModel,
    *,
    invar: Texts = (),
    ctl: Texts = (),
    ltl: Texts = (),
    psl: Texts = (),
    properties: PropertyNames = (),
    show: Texts = (),
    **options: Unpack[Options],
) -> LintReport:
    """Finds deadlocks, undefined values, dead branches, unfair states and vacuous properties.

    Args:
        model: Any model. One with an undefined value must be loaded with `validate=False`.
        invar, ctl, ltl, psl, properties: The properties to look at, as in `check`. By default they
            are the model's own.
        show: The DEFINEs or wires for the `signals` of each run, as in `check`.
        **options: The limits and settings of `Options`.

    Returns:
        A `LintReport`. At a limit it has the findings so far, and names what is `unchecked`.

    Raises:
        InputError: A formula cannot be read.
        UsageError: An argument is wrong.

    Example:
        >>> import symgraph
        >>> model = symgraph.loads("MODULE main VAR a : boolean; b : boolean; INVAR !a")
        >>> [finding.kind for finding in lint(model, ltl="G (a -> F b)").findings]
        ['vacuous']

    Cost:
        That of `check`, for one formula for each atomic condition of the properties.
    """
    began = time.monotonic()
    original = as_symbolic_model(require_model(model))
    formulas: dict[Kind, Texts] = {"invariant": invar, "ctl": ctl, "ltl": ltl, "psl": psl}
    model, claims = choose_claims(original, formulas, properties)
    shown = Shown(original, show)
    engine, warnings = choose_engine(None, (), options)
    model = replace(model, warnings=(*model.warnings, *warnings))

    def remaining() -> Options:
        return options_after(options, time.monotonic() - began)

    try:
        report = _search(model, list(claims), TRUE, engine, remaining)
    except ReachedFaultError as error:
        from symgraph.analyses.lint.undefined import find_undefined

        undefined = find_undefined(model, error, engine, remaining())
        report = _search(undefined.relaxed, list(claims), undefined.is_faultless, engine, remaining)
        unchecked = [] if undefined.is_complete else ["undefined: whether there are more"]
        report = replace(
            report,
            findings=(*undefined.findings, *report.findings),
            unchecked=(*unchecked, *report.unchecked),
            stopped=undefined.common["stopped"] or report.stopped,
            stats=add_costs(report.stats, undefined.common["stats"]),
        )
    findings = (_as_the_user_sees(finding, original, shown) for finding in report.findings)
    return replace(
        report,
        findings=tuple(
            sorted(findings, key=lambda finding: (finding.file or "", finding.line or 0))
        ),
        stats=replace(report.stats, seconds=time.monotonic() - began),
    )


def _search(
    model: Model, claims: list[Property], counts: int, engine: str, remaining: Callable[[], Options]
) -> LintReport:
    """Looks for all but undefined values. Only states that meet `counts` can be dead ends."""
    model = model.extendable()
    mutations = [
        mutation_of(model, claim)
        for claim in claims
        if claim.kind != "compute" and not claim.unsupported
    ]
    model = replace(model, properties=tuple(mutation.stated for mutation in mutations))
    extended, branches = branches_of(model)
    questions = dict.fromkeys(each for branch in branches for each in branch.invariants)
    questions |= dict.fromkeys(each for mutation in mutations for each in mutation.claims())
    extended = replace(extended, properties=tuple(questions))
    lineup, keys = Lineup(extended, engine, traces=False), dead_ends.keys_for(model)

    def portfolio(settings: Settings) -> list[Member]:
        members = lineup.members(settings) if questions or not keys else []
        if keys:
            task = Task(dead_ends.find_dead_ends, model, counts)
            members.insert(1, task.as_member("dead-ends", keys, settings, _SHARE_OF_DEAD_ENDS))
        return members

    outcome, common = run_analysis(extended, portfolio, remaining(), lineup.suits_oxidd)
    results = {claim: lineup.result(index, claim, outcome) for index, claim in enumerate(questions)}
    findings, unchecked = judge_branches(
        branches, {claim: results[claim].verdict for claim in results}
    )
    for key in keys:
        findings += outcome.findings.get(key) or ()
        if key not in outcome.winners:
            unchecked.append(_UNCHECKED[key])
    for mutation in mutations:
        finding, undecided = judge_mutation(mutation, results)
        findings += filter(None, [finding])
        unchecked += filter(None, [undecided])
    # Every task rules out undefined values first, so any answer shows that there is none.
    if outcome.stopped and model.faults.hazards and not outcome.winners:
        unchecked.insert(0, "undefined: whether a run reaches an expression without a value")
    covered = [outcome.warnings.get(topic) for topic in _COVERED_TOPICS]
    common["warnings"] = tuple(text for text in common["warnings"] if text not in covered)
    for claim in claims:
        if claim.unsupported:
            common["warnings"] += (f"a property was not looked at: {claim.unsupported}",)
    return LintReport(findings=tuple(findings), unchecked=tuple(unchecked), **common)


def _as_the_user_sees(finding: LintFinding, model: Model, shown: Shown) -> LintFinding:
    """Takes the variables that the search added out of a finding's run, and adds the signals."""
    if not finding.witness:
        return finding
    names = {variable.name for variable in model.variables}
    states: tuple[Valuation, ...] = tuple(
        {name: state[name] for name in state if name in names} for state in finding.witness.states
    )
    return replace(finding, witness=shown.with_signals(replace(finding.witness, states=states)))
