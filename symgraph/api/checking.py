"""Checking properties."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Unpack

from symgraph.api.arguments import Texts, checked, listed
from symgraph.api.running import run_analysis
from symgraph.checking.options import Options
from symgraph.checking.results import Report, Result
from symgraph.checking.runners import racers
from symgraph.errors import UsageError
from symgraph.expressions.properties import Extension
from symgraph.model.explicit_circuit import as_circuit
from symgraph.model.model import BaseModel, Kind, Model, Property
from symgraph.source import suggestion


def check(
    model: BaseModel,
    *,
    invar: Texts = (),
    ctl: Texts = (),
    ltl: Texts = (),
    properties: str | int | Iterable[str | int | Property] = (),
    strategies: Texts = (),
    certify: bool = False,
    **options: Unpack[Options],
) -> Report:
    """Checks the model's properties, or else the given formulas and named `properties`.

    `strategies` are those to race. With `certify`, a circuit's safety property that holds gets a
    certificate.

    >>> import symgraph
    >>> model = symgraph.loads("MODULE main VAR n : 0..3; ASSIGN init(n) := 0; next(n) := 2;")
    >>> [result.verdict for result in check(model, invar="n < 2", ltl="F G n = 2")]
    ['fails', 'holds']
    """
    model = as_circuit(checked(model))
    given: dict[Kind, Texts] = {"invariant": invar, "ctl": ctl, "ltl": ltl}
    headings = [Property(kind, text) for kind, texts in given.items() for text in listed(texts)]
    chosen = _named(model, properties)
    if headings:
        extension = Extension(model)
        chosen += map(extension.complete, headings)
        model = extension.model
    model = replace(model, properties=tuple(chosen) or model.properties)
    if certify and not model.wiring:
        raise UsageError("a certificate is an AIGER circuit, so the model must be one too")
    if certify and model.wiring and len(model.wiring.latches) < len(model.state_variables):
        raise UsageError("no certificate can be written for a circuit whose resets read inputs")
    outcome, common = run_analysis(
        model, partial(racers, model, listed(strategies), certify), options
    )
    results = []
    for index, asked in enumerate(model.properties):
        reason = "PSL is not supported" if asked.kind == "psl" else outcome.stopped
        result = outcome.findings.get(index) or Result(asked, "unknown", reason=reason)
        winner = outcome.winners[index].strategy if index in outcome.winners else None
        witness = result.witness and replace(result.witness, claim=asked)
        results.append(replace(result, property=asked, witness=witness, strategy=winner))
    if model.compassion and {"ctl", "compute"} & {p.kind for p in model.properties}:
        common["warnings"] += ("as in NuSMV, CTL and COMPUTE ignore COMPASSION; LTL obeys it",)
    if not results:
        common["warnings"] += ("the model has no property, so nothing was checked",)
    return Report(results=tuple(results), **common)


def _named(model: Model, wanted: str | int | Iterable[str | int | Property]) -> list[Property]:
    """The wanted properties, in the model's order. Numbers count from 1."""
    numbers: dict[object, int] = {p: number for number, p in enumerate(model.properties, 1)}
    names = [
        str(numbers.get(w, w)) for w in ([wanted] if isinstance(wanted, str | int) else wanted)
    ]
    labels = [
        {str(number), *((p.name, f"{p.instance}.{p.name}".lstrip(".")) if p.name else ())}
        | ({p.text, p.kind[0] + p.text[1:]} if p.kind in ("bad", "justice") else set())
        for number, p in enumerate(model.properties, 1)
    ]
    known = set().union(*labels)
    for name in names:
        if name not in known:
            hint = suggestion(name, known) or f"; the model has {len(labels)}"
            raise UsageError(f"no property has the name or number '{name}'{hint}")
    return [p for p, label in zip(model.properties, labels, strict=True) if label & {*names}]
