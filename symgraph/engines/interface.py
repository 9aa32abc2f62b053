"""What an engine is: a generator that takes a `Query`, and yields an `Answer` for each property.

An answer's evidence is a function, which is called only after the verdict has gone out, and before
the engine goes on. Evidence is in the bits of the answer's `reduced` model, which the engine may
have reduced further than the query's. `property_index` counts in the original model.

A `claim` is a property. A justice property holds if no path makes all of its conditions true
infinitely often. A COMPUTE is SMV's question for the least or most steps between two sets of
states. `has_initial_state` and `has_fair_path` serve to tell whether a property holds only
vacuously, because the model has no run to violate it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from symgraph.evidence.certificate import Invariant, LayerRanking, RoundRanking
from symgraph.evidence.simulation import BitPath
from symgraph.logic.aig import TRUE
from symgraph.model.linear_ctl import is_linear
from symgraph.model.model import Model, Property
from symgraph.reductions.pipeline import Reduced
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.settings import Settings

RankedInvariant = tuple[Invariant, LayerRanking | RoundRanking]


class Query(NamedTuple):
    """The request to decide the properties of a `reduced` model."""

    reduced: Reduced
    settings: Settings
    monitor: Monitor

    def properties(self) -> dict[int, Property]:
        """Returns the properties by their indexes, in the order in which to take them."""
        properties = self.reduced.properties
        return dict(reversed(properties.items())) if self.settings.last_first else properties


class Safe(NamedTuple):
    """No bad state is reachable, as an inductive invariant shows."""

    reduced: Reduced
    property_index: int
    has_initial_state: bool
    build_invariant: Callable[[], Invariant]


class Holds(NamedTuple):
    """A temporal property holds, or a COMPUTE or a query for a probability has this `value`.

    `has_fair_path` searches the model for one, and returns None if it gives up.
    """

    reduced: Reduced
    property_index: int
    has_initial_state: bool
    has_fair_path: Callable[[], bool | None]
    value: int | str | None = None


class Live(NamedTuple):
    """A justice property holds, as a ranking of the states for its `justice_conditions` shows."""

    reduced: Reduced
    property_index: int
    has_initial_state: bool
    has_fair_path: Callable[[], bool | None]
    build_ranking: Callable[[], RankedInvariant]


class Fails(NamedTuple):
    """The property fails.

    Each of the `trace_builders` returns a counterexample. They are called in order, and a later
    trace, such as a shortened one, replaces the trace before.
    """

    reduced: Reduced
    property_index: int
    trace_builders: Sequence[Callable[[], BitPath]]


class Undecided(NamedTuple):
    """No search can decide the property, for this `reason`."""

    reduced: Reduced
    property_index: int
    reason: str


Answer = Safe | Holds | Live | Fails | Undecided
Engine = Callable[[Query], Iterator[Answer]]


def justice_conditions(model: Model, claim: Property) -> list[int]:
    """Returns the literals that all recur on a counterexample to a justice property."""
    return [*claim.literals(), *model.justice] or [TRUE]


def bad_state_literal(model: Model, claim: Property) -> int | None:
    """Returns the literal of the bad states, if the property says only that none occurs."""
    return claim.violation if claim.is_about_states else violation_of_always(model, claim)


def violation_of_always(model: Model, claim: Property) -> int | None:
    """Returns the negation of p, if the property is `AG p` or `G p` for a condition on states."""
    if claim.kind not in ("ctl", "ltl") or (body := claim.formulas[0].body_of_always()) is None:
        return None
    # `body ^ 1` is the negation of p. It has no literal if p has temporal operators.
    violation = claim.formulas[0].literal_of(body ^ 1)
    return None if violation is None or model.circuit.is_about_steps(violation) else violation


def is_always_without_fairness(model: Model, claim: Property) -> bool:
    """Tells whether the property only forbids bad states, and no fairness condition applies."""
    obeys_compassion = model.compassion and claim.kind == "ltl"
    if not claim.is_about_states and (model.justice or obeys_compassion):
        return False
    return bad_state_literal(model, claim) is not None


def is_safety(model: Model, claim: Property) -> bool:
    """Tells whether the property fails exactly if a bad state is reachable.

    A state that violates p refutes `AG p` or `G p` only if an infinite, fair path goes on from it.
    So those count as safety only in a model that cannot deadlock and has no fairness conditions
    that apply to the property.
    """
    return is_always_without_fairness(model, claim) and (
        claim.is_about_states or not model.may_block
    )


def is_linear_time(model: Model, claim: Property) -> bool:
    """Tells whether one path or lasso would refute the property, so that SAT can decide it."""
    if claim.kind == "ctl" and not model.compassion and is_linear(claim.formulas[0]):
        return True
    return claim.kind in ("ltl", "justice") or claim.on_steps or is_safety(model, claim)


def needs_a_lasso(model: Model, claim: Property) -> bool:
    """Tells whether the counterexample to a linear-time property must be an infinite path."""
    return claim.kind in ("ltl", "justice") or (claim.kind == "ctl" and not is_safety(model, claim))
