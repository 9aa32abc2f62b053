"""The task behind `check`: deciding some properties by one strategy."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from symgraph.checking.backward import search_backward
from symgraph.checking.faults import refuse_faults
from symgraph.checking.forward import search_forward
from symgraph.checking.localisation import search_localised
from symgraph.checking.monitor import Monitor
from symgraph.checking.options import Settings
from symgraph.checking.reduction import for_relations, reduced_models
from symgraph.checking.verdicts import Verdicts
from symgraph.model.model import Model

_SEARCHES = {
    "forward": search_forward,
    "backward": search_backward,
    "localisation": search_localised,
}


def check_properties(
    model: Model, indexes: Sequence[int], settings: Settings, monitor: Monitor
) -> None:
    """Publishes a `Result` under each of the indexes."""
    model = replace(model, circuit=model.circuit.copy())
    monitor.enter("looking for undefined expressions")
    refuse_faults(model, settings.backend)
    monitor.enter("reducing the model")
    search = settings.strategy.search
    groups = list(reduced_models(model, indexes, settings))
    for reduced in groups[:: -1 if settings.last_first else 1]:
        monitor.enter("encoding", reduced.indexes)
        if search == "forward":
            reduced = for_relations(reduced, settings)
        _SEARCHES[search](Verdicts(model, reduced, settings, monitor))
