"""The function `check`: choose the properties and the engine, race, and report."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Unpack

from symgraph import sat
from symgraph.algorithms import fair_cycles
from symgraph.analyses.check.claims import PropertyNames, choose_claims
from symgraph.analyses.check.report import Report
from symgraph.driver.analysis import run_analysis
from symgraph.driver.arguments import require_model
from symgraph.driver.options import Choice, Options, engine_for
from symgraph.engines.lineup import Lineup
from symgraph.engines.portfolio import STRATEGIES
from symgraph.engines.results import Result
from symgraph.errors import UsageError
from symgraph.explaining.shown import Shown
from symgraph.expressions.text import Texts, texts_of
from symgraph.formats.file_io.reading import FilePath
from symgraph.model.explicit_to_symbolic import as_symbolic_model
from symgraph.model.model import BaseModel, Kind, Model

CHOICES = {"algorithm": Choice((*fair_cycles.SOLVERS,), fair_cycles.DEFAULT)}


def check(
    model: BaseModel,
    *,
    invar: Texts = (),
    ctl: Texts = (),
    ltl: Texts = (),
    psl: Texts = (),
    properties: PropertyNames = (),
    strategies: Texts = (),
    certify: bool = False,
    engine: str | None = None,
    depth: int | None = None,
    cover: Texts = (),
    covers: bool = False,
    show: Texts = (),
    traces: bool = True,
    pctl: Texts = (),
    pctl_file: FilePath | None = None,
    **options: Unpack[Options],
) -> Report:
    """Checks the model's properties, or else the given formulas and named `properties`.

    Args:
        model: The model, from `load`, `loads` or `System.build`.
        invar: An invariant to check, or several.
        ctl: A CTL formula, or several.
        ltl: An LTL formula, or several.
        psl: A PSL formula, or several.
        properties: Some of the model's own properties: as they are, by name, or by number from 1.
        strategies: The search strategies to race, from `STRATEGIES`, in place of the usual ones.
        certify: Whether each invariant, justice or LTL property that holds gets a certificate.
        engine: `bdd`, `sat`, or `auto` for both. The default is `auto`, unless an option is about
            BDDs.
        depth: Look only for counterexamples of at most so many steps, and prove nothing.
        cover: A condition that some run should reach, or several. It holds if one does.
        covers: Whether a circuit's bad states are such covers.
        show: The DEFINEs or wires for each witness's `signals`, as names that may have `*`. By
            default they are those that its property reads.
        traces: Whether to build counterexamples. Without them a failure may be known sooner.
        pctl: A property of a PRISM model, in PRISM's syntax, or several.
        pctl_file: A file of such properties, among which `properties` may choose.
        **options: The `Options` of every analysis, such as `timeout`, `memory` and `jobs`.

    Returns:
        A `Report` with a `Result` for each property. Its `holds` tells whether all of them hold.
        A property that a limit left open has the verdict `unknown`.

    Raises:
        InputError: A formula cannot be read, or a run reaches an expression that has no value.
        UsageError: An argument is wrong, or the chosen strategies cannot decide a property.

    Example:
        >>> import symgraph
        >>> model = symgraph.loads("MODULE main VAR n : 0..3; ASSIGN init(n) := 0; next(n) := 2;")
        >>> [result.verdict for result in check(model, invar="n < 2", ltl="F G n = 2")]
        ['fails', 'holds']

    Cost:
        On BDDs, an invariant takes a number of symbolic steps that is linear in the depth of the
        reachable states. Time and memory can be exponential in the number of state bits.
    """
    original = as_symbolic_model(require_model(model))
    formulas: dict[Kind, Texts] = {"invariant": invar, "ctl": ctl, "ltl": ltl, "psl": psl}
    formulas |= {"pctl": pctl, "cover": cover}
    model, claims = choose_claims(original, formulas, properties, covers, pctl_file)
    shown = Shown(original, show)
    if depth is not None and not (type(depth) is int and depth >= 0):
        raise UsageError(f"depth must be a number of steps from 0 up, not {depth!r}")
    strategy_names = texts_of(strategies)
    engine, engine_warnings = choose_engine(engine, strategy_names, options)
    model = replace(model, warnings=(*model.warnings, *engine_warnings))

    lineup = Lineup(model, engine, strategy_names, depth, certify, traces)
    outcome, common = run_analysis(model, lineup.members, options, lineup.suits_oxidd, depth)

    results = []
    for index, claim in enumerate(claims):
        result = lineup.result(index, claim, outcome)
        if result.witness:
            result = replace(result, witness=shown.with_signals(result.witness))
        is_cover = claim.kind == "cover" or (covers and claim.kind == "bad")
        results.append(_as_cover(result) if is_cover else result)
    common["warnings"] += tuple(_warnings_on_meaning(model, covers))
    report = Report(results=tuple(results), **common)
    if certify:
        from symgraph.analyses.check.ltl_certificates import with_ltl_certificates

        return with_ltl_certificates(original, report, engine, options)
    return report


def _as_cover(result: Result) -> Result:
    """Turns the result for "no run reaches it" into that for a cover, which asks for such a run."""
    cover = replace(result.property, kind="cover")
    if result.verdict == "unknown":
        return replace(result, property=cover)
    if result.verdict == "fails":
        return replace(result, property=cover, verdict="holds", explanation=None)
    reason = result.reason if result.vacuous else "no run reaches it"
    return Result(cover, "fails", reason=reason, strategy=result.strategy)


def choose_engine(
    stated: str | None, strategy_names: Sequence[str], options: Options
) -> tuple[str, list[str]]:
    """Returns the engine to use, and warnings of searches that it or the installation leaves out.

    Raises `UsageError` if one of the named strategies cannot run at all.
    """
    named = [(name, STRATEGIES[name]) for name in strategy_names if name in STRATEGIES]
    warnings = []
    for name, strategy in named:
        if (stated == "bdd" and strategy.uses_sat) or (stated == "sat" and strategy.needs_bdds):
            needed = "SAT" if stated == "bdd" else "BDDs"
            raise UsageError(
                f"the engine '{stated}' does not have the strategy '{name}', which needs {needed}; "
                "leave the engine out"
            )
        if stated == "sat" and strategy.bdds == "optional":
            warnings.append(f"the engine 'sat' has no BDDs, so '{name}' ran as plain IC3")
    engine = engine_for(stated, options)
    if sat.is_installed():
        return engine, warnings
    if engine == "sat" or any(strategy.uses_sat for _, strategy in named):
        raise UsageError(
            f"{sat.MISSING}, so there is no SAT search; install it, or use the engine 'bdd'"
        )
    if engine == "auto":
        warnings.append(f"{sat.MISSING}, so only BDDs search")
    return "bdd", warnings


def _warnings_on_meaning(model: Model, covers: bool) -> Iterator[str]:
    """Yields a warning wherever the verdicts may mean something else than the user expects."""
    kinds = {claim.kind for claim in model.properties}
    if model.compassion and kinds & {"ctl", "compute"}:
        yield "as in NuSMV, CTL and COMPUTE ignore COMPASSION; LTL obeys it"
    if model.wiring and model.wiring.bad_are_outputs and "bad" in kinds and not covers:
        yield (
            "the circuit has no bad state and no justice property, so each output was taken as a "
            "bad state, which must never be true"
        )
    if not kinds:
        yield "the model has no property, so nothing was checked"
