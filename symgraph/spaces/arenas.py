"""Builds the arena of a game or an MDP: from a model's inputs and their roles, or from lists.

An arena is a graph in which the controller moves at some vertices, and an opponent or chance at the
others. The roles say which inputs the controller picks (`chosen`), and whether chance picks the
rest (`random`). One step of a model becomes a short path with an edge for each stage, which is a
group of inputs that one player picks. If the opponent picks u and then the controller picks c, the
path is s, (s, u), (s, u, c), t. The middle vertices are steps under way. Layer k has the vertices
that have passed k stages.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic

from symgraph.algorithms.fair_cycles import Fairness
from symgraph.bdd.layout import Position
from symgraph.bdd.relations.turn_based_arena import TurnBasedGraph
from symgraph.evidence.witness import Valuation
from symgraph.graph.arena import Arena
from symgraph.graph.protocols import S
from symgraph.model.component import Component
from symgraph.model.explicit import (
    VERTEX,
    AnyModel,
    DecisionProcess,
    ExplicitModel,
    ParityGame,
    positions_in,
)
from symgraph.model.model import Model, Roles
from symgraph.model.specification import literals_of
from symgraph.model.variables import RangeType, Variable, bits_of
from symgraph.reductions.definition_inlining import inline_definitions
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.adjacency import AdjacencyGraph, adjacency_graph, covered_vertices, list_graph
from symgraph.spaces.descriptions import describe_listed_states, describe_positions, describe_set
from symgraph.spaces.exploration import Exploration
from symgraph.spaces.settings import Settings
from symgraph.spaces.state_space import build_bdd_space


@dataclass(frozen=True)
class EncodedArena(Generic[S]):
    """An arena in which some vertices are `states`, and the others are steps under way.

    `covered` has the vertices that the analysis is about. `satisfying` gives the vertices that meet
    a condition of a `Goal`. `values` takes a set of one vertex, and gives the values of the state,
    or of the choice that led to the vertex. `describe` sums up the states of a set. `idle` gives
    the choices that lead only back to their state. `adjacency` is the arena's graph if that was
    made of adjacency lists, and otherwise None. A step of the model is a path of `edges_in_a_step`.
    """

    arena: Arena[S]
    states: S
    initial: S
    covered: S
    fairness: Fairness[S]
    satisfying: Callable[[int], S]
    values: Callable[[S], Valuation]
    describe: Callable[[S], Component]
    idle: Callable[[], S]
    adjacency: AdjacencyGraph[S] | None
    edges_in_a_step: int


def build_arena(
    model: AnyModel, roles: Roles, all_states: bool, settings: Settings, monitor: Monitor
) -> EncodedArena[Any]:
    """Returns the arena of a model, in which the controller picks the inputs that `roles` says."""
    if isinstance(model, ExplicitModel):
        return _explicit_arena(model, all_states, settings, monitor)
    return _turn_based_arena(model, roles, all_states, settings, monitor)


def _explicit_arena(
    model: ExplicitModel, all_states: bool, settings: Settings, monitor: Monitor
) -> EncodedArena[Any]:
    """Returns the arena of an explicit model, whose conditions are masks of vertices.

    Each choice of an MDP becomes a random vertex, listed after the states. In a plain graph the
    controller picks every edge.
    """
    state_count = len(model.vertices)
    nodes, successors = [*model.vertices], [*model.successors]
    state_of = [*range(state_count)]
    if isinstance(model, DecisionProcess):
        for state, choices in enumerate(model.choices):
            successors[state] = range(len(nodes), len(nodes) + len(choices))
            nodes += ((state, number) for number in choices)
            successors += choices.values()
            state_of += [state] * len(choices)
    graph = adjacency_graph(nodes, successors, settings.backend, monitor)
    states = graph.at(range(state_count))
    owners = model.owners if isinstance(model, ParityGame) else [0] * state_count

    def satisfying(mask: int) -> Any:
        # Bit k of the mask stands for state k. A choice meets a condition if its state does.
        members = set(positions_in(mask & ((1 << state_count) - 1)))
        return graph.at(vertex for vertex, state in enumerate(state_of) if state in members)

    def values(vertex: Any) -> Valuation:
        [position] = graph.positions(vertex)
        node: Any = nodes[position]
        return {VERTEX: node} if position < state_count else {"choice": node[1]}

    def idle() -> Any:
        choices = range(state_count, len(nodes))
        return graph.at(choice for choice in choices if successors[choice] == [state_of[choice]])

    return EncodedArena(
        arena=Arena(graph, graph.at(vertex for vertex, owner in enumerate(owners) if not owner)),
        states=states,
        initial=graph.at(model.initial),
        covered=covered_vertices(model, graph, all_states),
        fairness=Fairness(),
        satisfying=satisfying,
        values=values,
        describe=lambda component: describe_positions(model, graph.positions(component & states)),
        idle=idle,
        adjacency=graph,
        edges_in_a_step=2 if isinstance(model, DecisionProcess) else 1,
    )


def _stages(model: Model, roles: Roles) -> list[Sequence[Variable]]:
    """Returns the inputs in groups, in the order in which a step's players pick them."""
    others = [variable for variable in model.inputs if variable not in roles.chosen]
    if not roles.random:
        return [others, roles.chosen] if others or model.specification else [roles.chosen]
    # A random input can stay hidden in the last edge, unless a fairness condition reads it.
    fairness = [*model.justice, *(literal for pair in model.compassion for literal in pair)]
    read_by_fairness = {model.variable_of_leaf[bit] for bit in model.circuit.support(fairness)}
    observed = [variable for variable in others if variable in read_by_fairness]
    return [roles.chosen, observed] if observed else [roles.chosen]


def _turn_based_arena(
    model: Model, roles: Roles, all_states: bool, settings: Settings, monitor: Monitor
) -> EncodedArena[Any]:
    """Returns the arena of a model whose steps are cut into one stage for each player.

    Its conditions are literals that the model's circuit has, or is given later.
    """
    model, translate = inline_definitions(replace(model, properties=()))
    stages = _stages(model, roles)
    counter = Variable.declare(model.circuit, "<stage>", RangeType(0, len(stages)), "input")
    shown_inputs = [bit for stage in stages for bit in bits_of(stage)]
    space = build_bdd_space(model, settings, monitor, [counter], shown_inputs)
    exploration = Exploration(space, settings.algorithm, monitor)
    closed = space.all_states() if all_states else exploration.reachable
    if not all_states:
        monitor.enter_phase("looking for deadlocks")
        exploration.warn_of_deadlocks()
    offered = None
    if model.specification and not roles.random:
        assumed = literals_of(model.specification.opponent.steps)
        valid = (variable.valid(model.circuit) for variable in stages[0])
        offered = space.function(model.circuit.all([*assumed, *valid]))
    staged = TurnBasedGraph(space, closed, stages, counter, monitor, offered)
    listed = list_graph(staged, monitor) if settings.backend == "explicit" else None
    position = {node: index for index, node in enumerate(listed.nodes if listed else ())}

    def on_backend(vertices: Any) -> Any:
        """Returns a set of the staged graph as a set of the graph that the arena is on."""
        return listed.at(map(position.__getitem__, vertices)) if listed else vertices

    def satisfying(literal: int) -> Any:
        return on_backend(staged.satisfying(translate(literal)))

    def describe(component: Any) -> Component:
        if listed:
            return describe_listed_states(
                [dict(node.state) for node in component if not node.stages]
            )
        return describe_set(space, staged.states_in(component))

    graph = listed or staged
    # The controller moves in the layer just before the stage of its own inputs.
    turn = 0 if roles.random else len(stages) - 1
    arena = Arena[Any](graph, on_backend(staged.layer(turn)))
    if offered is not None:
        arena.conceded = on_backend(staged.layer(0)) - arena.pre(arena.vertices)
    return EncodedArena(
        arena=arena,
        states=on_backend(staged.layer(0)),
        initial=on_backend(staged.layer(0, space.initial.root)),
        covered=graph.vertices,
        fairness=Fairness(
            [*map(satisfying, model.justice)],
            (),
            [(satisfying(request), satisfying(response)) for request, response in model.compassion],
        ),
        satisfying=satisfying,
        values=_latest_values,
        describe=describe,
        idle=lambda: on_backend(staged.idle()),
        adjacency=listed,
        edges_in_a_step=len(stages) + 1,
    )


def _latest_values(vertex: Any) -> Valuation:
    """Returns the inputs that a single vertex's last stage picked, or else its state."""
    position: Position = next(iter(vertex))
    return dict(position.stages[-1] if position.stages else position.state)
