"""What all analyses share: reading their options, running them, and reporting their costs."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from symgraph.bdd.kernels import best_kernel
from symgraph.checking.options import Options, Settings, split_options
from symgraph.checking.outcome import Outcome
from symgraph.checking.race import Runner, race
from symgraph.errors import UsageError
from symgraph.formats.order_file import order_lines, read_order
from symgraph.model.explicit import AnyModel, ExplicitModel


def run_analysis(
    model: AnyModel, runners: Callable[[Settings], list[Runner]], options: Options
) -> tuple[Outcome, dict[str, Any]]:
    """What the runners found, and the fields that every `Analysis` has."""
    warnings: list[str] = []
    order: tuple[int, ...] = ()
    if isinstance(model, ExplicitModel):
        if options.get("order"):
            raise UsageError("an explicit file has no variables, so it takes no order")
        warnings += model.warnings
        if options.get("backend") in (None, "auto"):
            options["backend"] = "explicit"
    elif (path := options.get("order")) is not None:
        order, strangers = read_order(path, model)
        if strangers:
            warnings.append(
                f"the order file lists {len(strangers)} name(s) that the model lacks, "
                f"such as '{strangers[0]}'"
            )
    limits, settings = split_options(options, order)
    backend = settings.backend
    if backend == "auto":
        backend, slowness = best_kernel()
        warnings += slowness
    outcome = race(runners(settings), limits)
    return outcome, {
        "warnings": (*warnings, *outcome.warnings.values()),
        "stats": outcome.stats(backend),
        "stopped": outcome.stopped,
        "order": () if isinstance(model, ExplicitModel) else order_lines(model, outcome.order),
    }
