"""The verb `scc`, which counts a model's strongly connected components.

The *tally* is the counts of components, with descriptions of the first few. The searches run on the
*loopless* graph: the model's graph without its self-loops, which has the same components.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, Unpack

from symgraph.algorithms import scc as algorithms
from symgraph.components.loopless import loopless_graph
from symgraph.components.tally import TALLY, Tally, running_tallies, tally_of_lists
from symgraph.driver.arguments import number_to_list, require_model
from symgraph.driver.components import Components, count_components
from symgraph.driver.options import Choice, Options, take_algorithm, uses_explicit_backend
from symgraph.graph.views import without_shortcuts
from symgraph.model.explicit import AnyModel, ExplicitModel
from symgraph.model.model import BaseModel, Model
from symgraph.networks.state_space import is_asynchronous_network, network_graph
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.settings import Settings
from symgraph.tasks import Task

TARJAN = "tarjan"
CHOICES = {
    "algorithm": Choice(
        (*algorithms.ALGORITHMS, TARJAN),
        f"{algorithms.DEFAULT}; forward-backward for a network, and {TARJAN} for an explicit file",
    )
}


@dataclass(frozen=True, kw_only=True)
class Decomposition(Components):
    """The strongly connected components that `scc` has counted.

    If the analysis was `stopped`, the counts are lower bounds.

    Args:
        count: The number of components with more than one state.
        states: The number of states in those.
        components: Descriptions of the first few of those.
        singletons: The number of components of one state, with a self-loop or without.

    Example:
        >>> import symgraph
        >>> answer = symgraph.scc(symgraph.loads("a, !b & go\\nb, a"))
        >>> answer.count, answer.states, answer.singletons
        (1, 4, 4)
    """

    singletons: int


def scc(
    model: BaseModel,
    *,
    listed: int | None = 5,
    all_states: bool = False,
    **options: Unpack[Options],
) -> Decomposition:
    """Counts the strongly connected components of a model's graph.

    Args:
        model: Any model.
        listed: How many components of several states to describe, or None for all.
        all_states: Whether to cover all states, rather than the reachable ones.
        options: The limits, back end and `algorithm`; see `Options`.

    Returns:
        The counts and the descriptions.

    Raises:
        UsageError: If the algorithm is unknown, or does not suit the model.

    Example:
        >>> import symgraph
        >>> scc(symgraph.loads("a, !b & go\\nb, a")).count
        1

    Cost:
        For n states, Chain takes O(n) symbolic steps, and forward-backward O(n^2) at worst.
        Tarjan's algorithm takes time linear in the number of vertices and edges.
    """
    model, listed = require_model(model), number_to_list(listed)
    is_named = bool(options.get("algorithm"))
    algorithm = take_algorithm(_algorithms_for(model, options), options, "algorithm", [TARJAN])
    task = Task.answering(_count_sccs, model, _Question(algorithm, is_named, listed, all_states))
    tally, _, fields = count_components(
        model, lambda settings: [task.as_member(algorithm, [TALLY], settings)], options
    )
    return Decomposition(
        count=tally.nontrivial,
        states=tally.nontrivial_states,
        singletons=tally.singletons,
        **fields,
    )


def _algorithms_for(model: AnyModel, options: Options) -> list[str]:
    """Returns the names of the algorithms that can take the model, with its default first."""
    names = [algorithms.DEFAULT, *algorithms.ALGORITHMS]
    if isinstance(model, ExplicitModel):
        names.insert(0 if uses_explicit_backend(model, options) else len(names), TARJAN)
    elif is_asynchronous_network(model):
        # Saturation makes forward-backward the fastest on networks. Elsewhere Chain is as fast.
        names.insert(0, "forward-backward")
    # Drop repeated names, keeping the first place of each.
    return list(dict.fromkeys(names))


class _Question(NamedTuple):
    """The arguments of `scc`. An algorithm that `is_named` runs just as on a graph of `encode`."""

    algorithm: str
    is_named: bool
    listed: int
    all_states: bool


def _count_sccs(model: AnyModel, question: _Question, settings: Settings, monitor: Monitor) -> None:
    """Publishes the tally after each batch of components, so that a limit leaves a lower bound."""
    algorithm, is_named, listed, all_states = question
    if isinstance(model, Model) and model.network and not is_named:
        loopless = network_graph(model, all_states, settings, monitor, sift=True)
    else:
        loopless = loopless_graph(model, all_states, settings, monitor)
    if isinstance(model, ExplicitModel) and algorithm == TARJAN:
        monitor.publish(TALLY, tally_of_lists(model, loopless.sccs, listed, list_singletons=False))
        return
    monitor.enter_phase("searching for components")
    graph, tally = without_shortcuts(loopless.graph) if is_named else loopless.graph, Tally()
    batches = algorithms.algorithm_named(algorithm)(graph)
    for tally in running_tallies(graph, batches, loopless.describe, listed, list_singletons=False):
        monitor.publish(TALLY.of(algorithm), tally, final=False)
    monitor.publish(TALLY, tally)
