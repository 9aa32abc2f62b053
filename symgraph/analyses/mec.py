"""Defines `mec`, which finds the maximal end components of an MDP.

An *end component* is a strongly connected set of states, with choices that never lead out of the
set, whatever chance does. The search runs on an *arena*: a graph with a vertex for each state, and
further vertices for the choices on the way from one state to the next. Only the states are counted.
The task publishes a `Tally`, which has the counts so far and descriptions of the first few
components.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any, NamedTuple, Unpack, cast

from symgraph.algorithms import fair_cycles
from symgraph.algorithms.game_attractor import can_stay_in
from symgraph.algorithms.maximal_end_components import ALGORITHMS, DEFAULT
from symgraph.algorithms.scc import Batch
from symgraph.bdd.relations.state_mdp import StateMdp
from symgraph.bdd.sets import BddSet
from symgraph.components.tally import TALLY, Tally
from symgraph.driver.arguments import number_to_list, require_model, roles_in
from symgraph.driver.components import Components, count_components
from symgraph.driver.options import (
    ON_ADJACENCY,
    Choice,
    Options,
    take_algorithm,
    uses_explicit_backend,
)
from symgraph.driver.two_ways import portfolio_of, races_two_ways
from symgraph.explicit.graph import ExplicitGraph
from symgraph.explicit.maximal_end_components import good_end_component_positions
from symgraph.expressions.text import Texts
from symgraph.graph.protocols import Graph, S, each_vertex, empty_set, size_of
from symgraph.model.component import Component
from symgraph.model.explicit import AnyModel
from symgraph.model.model import BaseModel, Model, Roles
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.arenas import build_arena
from symgraph.spaces.descriptions import describe_set
from symgraph.spaces.exploration import Exploration
from symgraph.spaces.settings import Settings
from symgraph.spaces.state_mdps import state_mdp
from symgraph.spaces.state_space import build_bdd_space
from symgraph.tasks import Task

_NONE_YET = Tally()
# A look for colours costs two steps for each state bit, as a few small components do. This is a
# rough choice that no benchmark has tuned.
_BATCHES_BEFORE_A_LOOK = 8
_FOR_PROGRAMS = "interleave"
CHOICES = {
    "algorithm": Choice(
        (*ALGORITHMS, *ON_ADJACENCY),
        f"{DEFAULT}; {_FOR_PROGRAMS} for PRISM; classical on the explicit back end",
    )
}


@dataclass(frozen=True, kw_only=True)
class EndComponents(Components):
    """The answer of `mec`. If the analysis was `stopped`, the counts are lower bounds.

    Args:
        count: The number of maximal end components.
        states: The number of states in them.
        components: Descriptions of the first few.

    Example:
        >>> import symgraph
        >>> mec(symgraph.loads("mdp\\n0 0 1 1\\n1 0 0 1")).states
        2
    """


def mec(
    model: BaseModel,
    *,
    actions: Texts | None = None,
    listed: int | None = 5,
    all_states: bool = False,
    **options: Unpack[Options],
) -> EndComponents:
    """Counts the maximal end components: the sets in which some choices keep a run for ever.

    Args:
        model: An MDP, or any model whose open choices are to be taken as random.
        actions: The inputs that are chosen, unless the file says that. All else is random.
        listed: How many components to describe, or None for all.
        all_states: Whether unreachable states count too.
        **options: The limits and settings of `Options`.

    Returns:
        An `EndComponents`.

    Raises:
        UsageError: An action is no input of the model, or the algorithm is unknown.

    Example:
        >>> import symgraph
        >>> mdp = symgraph.loads("mdp\\n0 0 0 1\\n0 1 1 0.5\\n0 1 2 0.5\\n1 0 0 1\\n2 0 2 1")
        >>> mec(mdp).count
        2

    Cost:
        O(n²) symbolic steps for n vertices.
    """
    model, listed = require_model(model), number_to_list(listed)
    roles = roles_in(model, None, actions) or Roles(random=True)
    is_a_program = isinstance(model, Model) and roles is model.roles
    default = _FOR_PROGRAMS if is_a_program else DEFAULT
    if uses_explicit_backend(model, options):
        default = "classical"
    # All the algorithms without repeats, and with the default first.
    names = [*dict.fromkeys([default, *CHOICES["algorithm"].names])]
    is_named, in_two_ways = bool(options.get("algorithm")), races_two_ways(model, options)
    algorithm = take_algorithm(names, options, "algorithm")
    question = _Question(roles, algorithm, is_named, listed, all_states)
    task = Task.answering(_count_end_components, model, question)
    if isinstance(model, Model) and is_a_program and not is_named and algorithm in ALGORITHMS:
        task = Task.answering(_count_on_states, model, question)
    tally, _, common = count_components(
        model, portfolio_of(task, in_two_ways), options, in_two_ways
    )
    if actions is None and isinstance(model, Model) and model.inputs and not model.roles:
        common["warnings"] += (
            "no actions are named, so every input is random; name the chosen ones as 'actions'",
        )
    count, states = tally.nontrivial + tally.singletons, tally.nontrivial_states + tally.singletons
    return EndComponents(count=count, states=states, **common)


class _Question(NamedTuple):
    """The arguments of `mec`, as its task takes them."""

    roles: Roles
    algorithm: str
    is_named: bool
    listed: int
    all_states: bool


def _count_on_states(
    model: Model, question: _Question, settings: Settings, monitor: Monitor
) -> None:
    """Does what `_count_end_components` does for a program, which needs no arena."""
    space = build_bdd_space(model, settings, monitor)
    exploration = Exploration(space, fair_cycles.DEFAULT, monitor)
    states = space.all_states() if question.all_states else exploration.reachable
    if not question.all_states:
        exploration.warn_of_deadlocks()
    monitor.enter_phase("searching for end components")
    mdp, lone_states = state_mdp(space, states).without_idling()
    batches, describe = _in_bulk(mdp, question.algorithm), partial(describe_set, space)
    _publish(mdp, batches, states, lone_states, describe, question.listed, monitor)


def _in_bulk(mdp: StateMdp, algorithm: str) -> Iterator[Batch[BddSet]]:
    """Yields the components. Whenever they come in many batches, it looks for more colours."""
    region, patience = mdp.vertices, _BATCHES_BEFORE_A_LOOK
    while True:
        batches = ALGORITHMS[algorithm](mdp, region)
        for _ in range(patience):
            if (batch := next(batches, None)) is None:
                return
            yield batch
            region -= batch.vertices
        while (fewer := mdp.without_one_way_changes(region := can_stay_in(mdp, region))) is not mdp:
            mdp = fewer
        patience *= 4


def _publish(
    graph: Graph[S],
    batches: Iterable[Batch[S]],
    states: S,
    lone_states: S,
    describe: Callable[[S], Component],
    listed: int,
    monitor: Monitor,
    tally: Tally = _NONE_YET,
) -> None:
    """Counts the components in the batches, and then each of the `lone_states` that is in none."""
    for batch in batches:
        shown = islice(batch.components(graph), listed - len(tally.examples))
        size = size_of(batch.vertices & states)
        tally = tally.adding(size_of(batch.pivots), size, map(describe, shown))
        lone_states -= batch.vertices
        monitor.publish(TALLY.of("so far"), tally, final=False)
    shown = islice(each_vertex(graph, lone_states), listed - len(tally.examples))
    described = (*tally.examples, *map(describe, shown))
    monitor.publish(TALLY, tally._replace(singletons=size_of(lone_states), examples=described))


def _count_end_components(
    model: AnyModel, question: _Question, settings: Settings, monitor: Monitor
) -> None:
    """Publishes a growing `Tally` of the maximal end components.

    A choice that only leads back to its own state cannot join two states, so the search leaves such
    choices out. A state with such a choice is an end component by itself, unless the search finds
    it in a larger one. Those states are counted all at once at the end, as `lone_states`. A
    symbolic algorithm that is named gets the whole arena, so that its steps are the library's.
    """
    roles, algorithm, is_named, listed, all_states = question
    if isinstance(model, Model):
        # End components do not depend on the model's fairness constraints.
        model = replace(model, justice=(), compassion=())
    encoded = build_arena(model, roles, all_states, settings, monitor)
    arena, tally = encoded.arena, Tally()
    # `idle` gives the choices that lead only back to their own state. `covered` has the vertices
    # that the question is about: the reachable ones, or all.
    region, lone_states = encoded.covered, empty_set(arena)
    if not is_named or algorithm in ON_ADJACENCY:
        self_loops = encoded.idle() & region
        region, lone_states = region - self_loops, arena.pre(self_loops)
    monitor.enter_phase("searching for end components")
    batches: Iterable[Batch[Any]] = ()
    if algorithm in ON_ADJACENCY:
        graph = cast(ExplicitGraph, encoded.adjacency)
        random = graph.vertices - arena.controlled
        components = [*good_end_component_positions(graph, algorithm, random, region, ())]
        states = graph.at(set().union(*components)) & encoded.states
        examples = (encoded.describe(graph.at(component)) for component in components[:listed])
        tally = tally.adding(len(components), states.count(), examples)
        lone_states -= states
    else:
        batches = ALGORITHMS[algorithm](arena, region)
    _publish(arena, batches, encoded.states, lone_states, encoded.describe, listed, monitor, tally)
