"""Checking properties, solving objectives, describing a model, and replaying witnesses."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Unpack

from symgraph.bdd.manager import has_cudd
from symgraph.checking.monitor import Monitor
from symgraph.checking.objectives import solve_objective
from symgraph.checking.options import Options, Settings, split_options
from symgraph.checking.properties import check_properties
from symgraph.checking.results import Report, Result, Solution, Summary
from symgraph.checking.summary import summarise
from symgraph.checking.supervisor import supervise
from symgraph.errors import UsageError
from symgraph.formats.expressions.properties import Extension
from symgraph.formats.order_file import order_lines, read_order
from symgraph.formats.source import Source, suggestion
from symgraph.model import replay as simulation
from symgraph.model.model import Kind, Model, Property
from symgraph.model.replay import Goal, Replay
from symgraph.model.witness import Objective, Witness

NO_CUDD = (
    "CUDD is missing, so the far slower dd.autoref is used; docs/install.md tells how to get it"
)

Texts = str | Iterable[str]


def _listed(texts: Texts) -> tuple[str, ...]:
    return (texts,) if isinstance(texts, str) else tuple(texts)


def check(
    model: Model,
    *,
    invar: Texts = (),
    ctl: Texts = (),
    ltl: Texts = (),
    properties: Texts = (),
    **options: Unpack[Options],
) -> Report:
    """Checks the model's properties, or else the given formulas and named `properties`.

    >>> import symgraph
    >>> model = symgraph.loads("MODULE main VAR n : 0..3; ASSIGN init(n) := 0; next(n) := 2;")
    >>> [result.verdict for result in check(model, invar="n < 2", ltl="F G n = 2")]
    ['fails', 'holds']
    """
    given: dict[Kind, Texts] = {"invariant": invar, "ctl": ctl, "ltl": ltl}
    headings = [Property(kind, text) for kind, texts in given.items() for text in _listed(texts)]
    chosen = _named(model, _listed(properties))
    if headings:
        extension = Extension(model)
        chosen += map(extension.complete, headings)
        model = extension.model
    model = replace(model, properties=tuple(chosen) or model.properties)
    findings, common = _run(model, partial(check_properties, model), options)
    results = []
    for index, asked in enumerate(model.properties):
        result = findings.get(index) or Result(asked, "unknown", reason=common["stopped"])
        witness = result.witness and replace(result.witness, claim=asked)
        results.append(replace(result, property=asked, witness=witness))
    if not results:
        common["warnings"] += ("the model has no property, so nothing was checked",)
    return Report(results=tuple(results), **common)


def _named(model: Model, names: Sequence[str]) -> list[Property]:
    """The properties with these names, or these numbers counted from 1, in the model's order."""
    labels = [
        {str(number), *((p.name, f"{p.instance}.{p.name}".lstrip(".")) if p.name else ())}
        for number, p in enumerate(model.properties, 1)
    ]
    known = set().union(*labels)
    for name in names:
        if name not in known:
            hint = suggestion(name, known) or f"; the model has {len(labels)}"
            raise UsageError(f"no property has the name or number '{name}'{hint}")
    return [p for p, label in zip(model.properties, labels, strict=True) if label & {*names}]


def solve(
    model: Model,
    *,
    reach: str | None = None,
    safe: str | None = None,
    buchi: Texts = (),
    cobuchi: str | None = None,
    streett: Iterable[tuple[str, str]] = (),
    all_states: bool = False,
    **options: Unpack[Options],
) -> Solution:
    """Finds the states from which some path meets all the given objectives.

    >>> import symgraph
    >>> model = symgraph.loads("MODULE main VAR n : 0..3; TRANS next(n) >= n")
    >>> solve(model, buchi="n = 1").winning_states
    2
    """
    objective = Objective(reach, safe, _listed(buchi), cobuchi, tuple(streett))
    if objective == Objective():
        raise UsageError("name an objective: reach, safe, buchi, cobuchi or streett")
    extension = Extension(model)
    goal, model = extension.goal(objective), extension.model
    findings, common = _run(model, partial(solve_objective, model, goal, all_states), options)
    witness = findings.get("witness")
    return Solution(
        initial_wins=findings.get("initial_wins"),
        winning_states=findings.get("winning_states"),
        witness=witness and replace(witness, claim=objective),
        **common,
    )


def info(model: Model, **options: Unpack[Options]) -> Summary:
    """Counts the reachable states and the deadlocks, and measures the depth and the BDDs."""
    findings, common = _run(model, partial(summarise, model), options)
    return Summary(
        state_bits=sum(len(variable.bits) for variable in model.state_variables),
        input_bits=sum(len(variable.bits) for variable in model.inputs),
        **{str(key): value for key, value in findings.items()},
        **common,
    )


def replay(model: Model, witness: Witness) -> Replay:
    """Checks by simulation that a witness is a path of the model, and shows what it claims."""
    extension = Extension(model)
    claim: Property | Goal | None = None
    if isinstance(witness.claim, Property):
        claim = extension.complete(witness.claim)
    elif witness.claim:
        claim = extension.goal(witness.claim)
    return simulation.replay(extension.model, witness, claim)


def _run(
    model: Model, task: Callable[[Settings, Monitor], None], options: Options
) -> tuple[dict[Hashable, Any], dict[str, Any]]:
    """The task's findings, and the fields that every `Analysis` has."""
    warnings = []
    order: tuple[int, ...] = ()
    if (path := options.get("order")) is not None:
        order, strangers = read_order(Source.read(path), model)
        if strangers:
            warnings.append(
                f"the order file lists {len(strangers)} name(s) that the model lacks, "
                f"such as '{strangers[0]}'"
            )
    limits, settings = split_options(options, order)
    backend = settings.backend
    if backend == "auto":
        backend = "cudd" if has_cudd() else "python"
        warnings += [NO_CUDD] * (backend == "python")
    outcome = supervise(partial(task, settings), limits)
    return outcome.findings, {
        "warnings": (*warnings, *outcome.warnings.values()),
        "stats": replace(outcome.stats, backend=backend),
        "stopped": outcome.stopped,
        "order": order_lines(model, outcome.order),
    }
