"""The task of one search strategy: reduce the model, search, confirm, and publish.

A search strategy is an engine with its settings. The properties are split into groups, each with a
reduced model of its own, and the engine runs on one group after another. To confirm an answer is to
turn it into a result on the original model. To publish a result is to send it, through the
`monitor`, to the race between the strategies.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from symgraph.engines.confirmation import Confirmation, Update
from symgraph.engines.interface import Query
from symgraph.engines.portfolio import SearchStrategy
from symgraph.engines.results import RESULT, result_keys
from symgraph.model.model import Model
from symgraph.reductions.pipeline import Reduced, reduced_models
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.settings import Settings


def publish_results(
    model: Model,
    indexes: Sequence[int],
    strategy: SearchStrategy,
    settings: Settings,
    monitor: Monitor,
) -> None:
    """Decides the model's properties with these indexes, and publishes a `Result` for each."""
    for index, result, is_final in decide_properties(model, indexes, strategy, settings, monitor):
        monitor.publish(RESULT.of(index), result, is_final)


def decide_properties(
    model: Model,
    indexes: Sequence[int],
    strategy: SearchStrategy,
    settings: Settings,
    monitor: Monitor,
) -> Iterator[Update]:
    """Yields results for the properties with these indexes: each verdict, and then its evidence."""
    monitor.enter_phase("reducing the model")
    if strategy.reduces_by_itself:
        groups = [Reduced.not_at_all(model, indexes)]
    else:
        groups = list(reduced_models(model, indexes, settings.reductions))
    if settings.last_first:
        groups.reverse()
    confirmation = Confirmation(model, strategy, settings, monitor)
    for reduced in groups:
        keys = result_keys(reduced.indexes)
        if all(key in monitor.won for key in keys):
            continue
        monitor.enter_phase("encoding", keys)
        engine = strategy.load_engine()
        for answer in engine(Query(reduced, settings, monitor)):
            yield from confirmation.confirm(answer)
            del answer  # its evidence would keep BDDs alive during the next search
