"""The function `attractors`, its answer and its task."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Unpack

from symgraph.algorithms.attractors import bottom_batches
from symgraph.analyses.analysis import member_of
from symgraph.analyses.arguments import checked
from symgraph.analyses.attractors.decomposition import Product
from symgraph.analyses.attractors.searches import SEARCHES, by_basins
from symgraph.analyses.components import (
    TALLY,
    Components,
    Tally,
    publish_growing,
    tally_of,
    tally_of_batches,
    tally_of_lists,
)
from symgraph.analyses.options import Options
from symgraph.bdd.asynchronous import AsynchronousGraph
from symgraph.errors import UsageError
from symgraph.model.explicit import AnyModel, ExplicitModel
from symgraph.model.model import BaseModel
from symgraph.runtime.monitor import Monitor
from symgraph.runtime.race import Member
from symgraph.spaces.loopless import is_network, loopless_graph
from symgraph.spaces.settings import Settings

# Each search with its turn. The last is there for what it has found when a limit ends the run.
_NETWORK_RACE = {"candidates": 4, "basins": 2, "at-once": 0.5}


@dataclass(frozen=True, kw_only=True)
class Attractors(Components):
    """The answer of `attractors`. The `fixed_points` are among the `count`."""

    fixed_points: int


def attractors(
    model: BaseModel, *, listed: int = 5, all_states: bool = False, **options: Unpack[Options]
) -> Attractors:
    """Counts the components that no step leaves, and describes the first `listed`.

    >>> import symgraph
    >>> found = attractors(symgraph.loads("a, !b & go\\nb, a"))
    >>> [component.pattern for component in found.components]
    ['000', '**1']
    """
    if options.pop("algorithm", None):
        raise UsageError("attractors has no choice of algorithm")
    model = checked(model)
    portfolio = partial(_portfolio, model, listed, all_states)
    tally, _, common = tally_of(model, listed, portfolio, options, is_network(model))
    count, states = tally.larger + tally.singles, tally.larger_states + tally.singles
    return Attractors(count=count, states=states, fixed_points=tally.singles, **common)


def _portfolio(model: AnyModel, listed: int, all_states: bool, settings: Settings) -> list[Member]:
    task = partial(_count, model, listed, all_states)
    if not is_network(model) or settings.backend == "explicit":
        return [member_of("forward", [TALLY], partial(task, "at-once"), settings)]
    return [
        member_of(search, [TALLY], partial(task, search), settings, turn)
        for search, turn in _NETWORK_RACE.items()
    ]


def _count(
    model: AnyModel,
    listed: int,
    all_states: bool,
    search: str,
    settings: Settings,
    monitor: Monitor,
) -> None:
    graph, describe, network, sccs = loopless = loopless_graph(model, all_states, settings, monitor)
    if isinstance(model, ExplicitModel) and settings.backend == "explicit":
        bottom = (c for c in sccs if {*c}.issuperset(t for v in c for t in model.successors[v]))
        monitor.publish(TALLY, tally_of_lists(model, bottom, listed, True))
        return
    monitor.enter("searching for components")
    if network and search in SEARCHES:
        product = Product(network, graph.vertices, SEARCHES[search], monitor)
        monitor.enter("counting the attractors")
        states, count, fixed = (own.count() for own in product.census)
        examples = tuple(map(describe, product.examples(listed)))
        monitor.publish(TALLY, Tally(count - fixed, states - fixed, fixed, examples))
        return
    batches = (
        by_basins(graph.settled())
        if isinstance(graph, AsynchronousGraph)
        else bottom_batches(graph)
    )
    publish_growing(tally_of_batches(batches, loopless, listed, True), search, monitor)
