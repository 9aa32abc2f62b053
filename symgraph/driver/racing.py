"""Racing a portfolio under the caller's options, and summing up how that went.

A *portfolio* is a function that makes, from the settings, a list of searches for the same answer.
In a *race* those searches take turns or run side by side, and the first to find a piece of the
answer supplies that piece. With several jobs, the first search runs alone on a small model for a
moment, the *head start*, so that it is decided before more processes are started. CUDD and OxiDD
are two BDD packages, which the code also calls *kernels*.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TypedDict

from symgraph.bdd.kernels import best_kernel, kernel_factory
from symgraph.driver.options import (
    Options,
    engine_for,
    split_options,
    uses_explicit_backend,
)
from symgraph.errors import UsageError
from symgraph.formats.variable_order import order_lines, read_order, unknown_names_warning
from symgraph.model.explicit import AnyModel, ExplicitModel
from symgraph.model.model import Model
from symgraph.runtime.member import Member
from symgraph.runtime.outcome import Outcome
from symgraph.runtime.race import race
from symgraph.runtime.stats import Stats
from symgraph.runtime.worker import can_fork
from symgraph.spaces.settings import Settings

# A model with more gates gets no head start, as it would seldom finish in it.
_FEW_GATES = 1000


class AnalysisFields(TypedDict):
    """The fields of an `Analysis`, as keyword arguments for the result of a verb."""

    warnings: tuple[str, ...]
    stats: Stats
    stopped: str | None
    order: tuple[str, ...]


class Racing:
    """The caller's options, checked and ready for one or more races that share their limits."""

    def __init__(self, model: AnyModel, options: Options) -> None:
        if uses_explicit_backend(model, options):
            options["backend"] = "explicit"
        order, order_warnings = _given_order(model, options)
        self._limits, self.settings = split_options(options, order)
        self._model = model
        self._warnings = [*model.warnings, *order_warnings]
        self._backend = self.settings.backend
        if self._backend == "auto":
            self._backend, kernel_warnings = best_kernel()
            self._warnings += kernel_warnings
        # The engine is "auto" only if no option is about BDDs, so CUDD was not the user's choice.
        self._may_leave_cudd = self._backend == "cudd" and engine_for(None, options) == "auto"
        # An outcome that never gets a finding. Its clock starts here, and so times all the races
        # together. It also serves as the result if no race comes to an end.
        self.empty_outcome = Outcome(self._limits)

    def race(self, portfolio: Callable[[Settings], list[Member]], suits_oxidd: bool) -> Outcome:
        """Races the portfolio for the time that is left.

        If the caller says that the work `suits_oxidd`, any head start runs on CUDD and all later
        work on OxiDD. That takes several jobs, an installed OxiDD, and options that say nothing
        about BDDs. The head start stays on CUDD so that OxiDD's threads stay out of the caller's
        process, and so that a short run does not pay for importing a second package.
        """

        def on_oxidd() -> list[Member]:
            settings = replace(self.settings, backend="oxidd")
            # Without OxiDD there are no replacements, and the race goes on with CUDD.
            return portfolio(settings) if kernel_factory("oxidd") else []

        limits = self._limits.after(self.empty_outcome.seconds)
        # The user's own objects, such as a graph's vertices, which workers must not copy.
        model = self._model
        foreign = model.foreign if isinstance(model, ExplicitModel) else ()
        relay = on_oxidd if suits_oxidd and self._may_leave_cudd else None
        # A worker that must be spawned takes longer to start than the head start lasts.
        is_large = isinstance(model, Model) and len(model.circuit.left) > _FEW_GATES
        head_start = not (is_large and can_fork())
        return race(portfolio(self.settings), limits, foreign, relay, head_start)

    def fields(self, outcome: Outcome) -> AnalysisFields:
        """Returns the fields that every `Analysis` has."""
        model = self._model
        stats = outcome.stats("oxidd" if outcome.is_relayed else self._backend)
        return AnalysisFields(
            warnings=(*self._warnings, *outcome.warnings.values()),
            stats=replace(stats, seconds=self.empty_outcome.seconds),
            stopped=outcome.stopped,
            order=() if isinstance(model, ExplicitModel) else order_lines(model, outcome.order),
        )


def _given_order(model: AnyModel, options: Options) -> tuple[tuple[int, ...], list[str]]:
    """Returns the bits in the caller's variable order, and a warning if it has unknown names."""
    source = options.get("order")
    if isinstance(model, ExplicitModel):
        if source:
            raise UsageError(
                "an explicit file has no variables, so it takes no order; leave the order out"
            )
    elif source is not None:
        order, unknown_names = read_order(source, model)
        return order, [unknown_names_warning(unknown_names)] if unknown_names else []
    return (), []
