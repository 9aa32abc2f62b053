"""The verb `traps`, which counts a logical network's trap spaces."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Unpack

from symgraph.bdd.ordering.static_order import Heuristic
from symgraph.driver.analysis import run_analysis
from symgraph.driver.arguments import number_to_list, require_network
from symgraph.driver.components import Listing
from symgraph.driver.options import Options
from symgraph.errors import UsageError
from symgraph.model.component import Component
from symgraph.model.model import BaseModel, Model
from symgraph.networks.trap_spaces import find_trap_spaces
from symgraph.runtime.findings import Key
from symgraph.runtime.member import Member
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.settings import Settings
from symgraph.tasks import Task

# The number of trap spaces, and the descriptions of the first few.
_TRAPS = Key[tuple[int, tuple[Component, ...]]]("traps")
# The heuristics for the BDD variable order. The same search runs once with each, and the first run
# to finish gives the answer.
_ORDERS: tuple[Heuristic, ...] = ("wavefront", "depth-first")


@dataclass(frozen=True, kw_only=True)
class TrapSpaces(Listing):
    """The trap spaces that `traps` has counted.

    Args:
        count: Their number, or 0 if the analysis was `stopped`.
        components: Descriptions of the first few.

    Example:
        >>> import symgraph
        >>> answer = symgraph.traps(symgraph.loads("a, !b & go\\nb, a"))
        >>> answer.count, answer.components[1].values
        (2, {'a': None, 'b': None, 'go': True})
    """


def traps(
    model: BaseModel, *, maximal: bool = False, listed: int | None = 5, **options: Unpack[Options]
) -> TrapSpaces:
    """Counts a network's minimal or maximal trap spaces.

    A trap space confines each variable to a range of levels, such that no step leaves it.

    Args:
        model: A logical network.
        maximal: Whether to count the largest trap spaces below the whole space, rather than the
            smallest.
        listed: How many to describe, or None for all.
        options: The limits and the back end; see `Options`.

    Returns:
        The count and the descriptions.

    Raises:
        UsageError: If the model is no network, or an `algorithm` is given.

    Example:
        >>> import symgraph
        >>> [space.pattern for space in traps(symgraph.loads("a, !b & go\\nb, a")).components]
        ['000', '**1']

    Cost:
        It takes no symbolic step, but its BDDs can be exponential in the number of variables.
    """
    model = require_network(model, "trap spaces", options)
    listed = number_to_list(listed)
    if options.pop("algorithm", None):
        raise UsageError("traps has no choice of algorithm, so leave that option out")
    task = Task(_publish_trap_spaces, model, maximal, listed, all_states=True)

    def portfolio(settings: Settings) -> list[Member]:
        return [
            task.as_member(order, [_TRAPS], replace(settings, heuristic=order)) for order in _ORDERS
        ]

    outcome, fields = run_analysis(model, portfolio, options, suits_oxidd=True)
    count, spaces = outcome.findings.get(_TRAPS) or (0, ())
    return TrapSpaces(count=count, components=spaces, **fields)


def _publish_trap_spaces(
    model: Model, maximal: bool, listed: int, settings: Settings, monitor: Monitor
) -> None:
    monitor.publish(_TRAPS, find_trap_spaces(model, maximal, listed, settings, monitor))
