"""The function `check`, and which strategies race for which properties."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Unpack

from symgraph.algorithms import fair_cycles
from symgraph.analyses.analysis import LEADERS_TURN, alone, bound, run_analysis
from symgraph.analyses.arguments import Texts, checked, texts_of
from symgraph.analyses.check.report import Report, Result
from symgraph.analyses.check.task import check_properties
from symgraph.analyses.options import Choice, Options
from symgraph.engines.portfolio import STRATEGIES, Strategy, likeliest_first
from symgraph.errors import UsageError, require_choice
from symgraph.expressions.properties import Extension
from symgraph.model.explicit_circuit import as_circuit
from symgraph.model.model import BaseModel, Kind, Model, Property
from symgraph.runtime.race import Member
from symgraph.runtime.worker import Task
from symgraph.source import suggestion
from symgraph.spaces.settings import Settings

CHOICES = {"algorithm": Choice((*fair_cycles.SOLVERS,), fair_cycles.DEFAULT)}
_GATES_A_TURN = 100_000


def check(
    model: BaseModel,
    *,
    invar: Texts = (),
    ctl: Texts = (),
    ltl: Texts = (),
    psl: Texts = (),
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
    given: dict[Kind, Texts] = {"invariant": invar, "ctl": ctl, "ltl": ltl, "psl": psl}
    headings = [Property(kind, text) for kind, texts in given.items() for text in texts_of(texts)]
    chosen = _named(model, properties)
    if headings:
        extension = Extension(model)
        chosen += map(extension.complete, headings)
        model = extension.model
    stated = tuple(chosen) or model.properties
    model = replace(model, properties=tuple(asked.in_its_logic() for asked in stated))
    if certify and not model.wiring:
        raise UsageError("a certificate is an AIGER circuit, so the model must be one too")
    if certify and model.wiring and len(model.wiring.latches) < len(model.state_variables):
        raise UsageError("no certificate can be written for a circuit whose resets read inputs")
    outcome, common = run_analysis(
        model, partial(_portfolio, model, texts_of(strategies), certify), options
    )
    results = []
    for index, asked in enumerate(stated):
        reason = asked.unsupported or outcome.stopped
        result = outcome.findings.get(index) or Result(asked, "unknown", reason=reason)
        winner = outcome.winners[index].strategy if index in outcome.winners else None
        witness = result.witness and replace(result.witness, claim=asked)
        results.append(replace(result, property=asked, witness=witness, strategy=winner))
    if model.compassion and {"ctl", "compute"} & {p.kind for p in model.properties}:
        common["warnings"] += ("as in NuSMV, CTL and COMPUTE ignore COMPASSION; LTL obeys it",)
    if model.wiring and model.wiring.bad_are_outputs and any(p.kind == "bad" for p in stated):
        common["warnings"] += (
            "the circuit has no bad state and no justice property, so each output was taken as a "
            "bad state, which must never be true",
        )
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


def _portfolio(
    model: Model, names: Sequence[str], certify: bool, settings: Settings
) -> list[Member]:
    """A member for each of the named strategies, or of the usual ones, that has work to do."""
    # These two ask for one particular representation, which only the forward engine has.
    plain = settings.backend == "explicit" or settings.monolithic
    members, covered = [], set[int]()
    for name in dict.fromkeys(names or (["forward"] if plain else likeliest_first(model))):
        require_choice(name, STRATEGIES, "strategy")
        strategy = STRATEGIES[name]
        if plain and strategy.engine != "forward":
            raise UsageError(f"the strategy '{name}' has no explicit or monolithic form")
        if keys := [k for k, p in enumerate(model.properties) if strategy.can_prove(model, p)]:
            own = strategy.tuned(replace(settings, certify=certify))
            members.append(Member(name, keys, partial(_task, model, strategy, own)))
            covered.update(key for key in keys if strategy.can_refute(model.properties[key]))
    for key, asked in enumerate(model.properties):
        if key not in covered and not asked.unsupported:
            raise UsageError(
                f"only a forward strategy can decide the {asked.kind} property {asked.text}"
            )
    if not members:
        return alone(partial(check_properties, model, [], STRATEGIES["forward"]), settings)
    # A turn must outlast the passes over the circuit with which it starts.
    for member in members:
        member.turn += len(model.circuit.left) / _GATES_A_TURN
    members[0].turn *= LEADERS_TURN
    return members


def _task(
    model: Model,
    strategy: Strategy,
    settings: Settings,
    keys: Sequence[Any],
    order: Sequence[int],
    follows: bool,
) -> Task:
    settings = replace(settings, learned_order=tuple(order), last_first=follows)
    return bound(partial(check_properties, model, keys, strategy), settings)
