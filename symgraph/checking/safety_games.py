"""The tasks behind `solve` for a circuit whose controller must avoid its bad states."""

from __future__ import annotations

import contextlib
from collections.abc import Collection
from dataclasses import replace
from functools import partial

from symgraph.algorithms.reachability import forward
from symgraph.bdd.circuit_game import CircuitGame
from symgraph.bdd.sets import BddSet
from symgraph.checking.monitor import Monitor, OutOfBudgetError
from symgraph.checking.objectives import Request
from symgraph.checking.options import Settings
from symgraph.checking.race import Runner
from symgraph.checking.runners import LEADERS_TURN, runner_of
from symgraph.checking.spaces import build_bdd_space, new_encoding, variable_order
from symgraph.checking.strategies import GAME_STRATEGIES
from symgraph.evidence.strategy import Controller
from symgraph.logic.aig import FALSE
from symgraph.logic.diagram import Diagram
from symgraph.model.influence import Influence
from symgraph.model.model import Model, Property
from symgraph.model.partition import moves
from symgraph.model.rewriting import restricted
from symgraph.model.variables import Variable
from symgraph.reductions.latch_correspondence import equal_latches, merged
from symgraph.reductions.stored_inputs import stored_inputs

_NODES_FOR_A_COUNT = 1_000_000


def _game(
    model: Model,
    controlled: Collection[Variable],
    merge: bool,
    settings: Settings,
    monitor: Monitor,
) -> CircuitGame:
    """Latches that are equal when reachable `merge`, which changes the other states."""
    assert model.wiring
    circuit = model.circuit.copy()
    bad = Property("bad", "").forbidding(circuit.any(model.wiring.bad))
    model = replace(model, circuit=circuit, justice=(), properties=(bad,))
    if merge and (equal := equal_latches(model)):
        model = merged(model, equal)
    model = restricted(model, Influence(model).cone(model.properties[0].literals()))
    by_relation = settings.strategy.per_image
    # Composing with a latch that stores an input is a renaming, if the two stay together.
    stored = {} if by_relation else {p & ~1: i for i, p in stored_inputs(model).items()}
    bits = variable_order(model, moves(model), settings)
    encoding = new_encoding(model, bits, settings, monitor, by_relation, stored)
    chosen = [variable.bits[0] for variable in controlled if variable.bits[0] in model.owners]
    monitor.enter("solving")
    game = CircuitGame(model, model.properties[0].violation, chosen, encoding, monitor)
    monitor.show(game.part_sizes)
    return game


def _winning(game: CircuitGame, needed: BddSet) -> BddSet:
    """The winning region, or a larger set as soon as that has none of the `needed` states."""
    region = game.vertices
    while region & needed and (kept := game.staying(region)) != region:
        region = kept
    return region


def solve_safety_game(
    model: Model,
    controlled: Collection[Variable],
    request: Request,
    settings: Settings,
    monitor: Monitor,
) -> None:
    """Publishes `initial_wins`, and a `strategy` or None if one is requested."""
    game = _game(model, controlled, True, settings, monitor)
    winning = _winning(game, game.initial)
    if (wins := bool(winning & game.initial)) and not game.initial <= winning:
        monitor.warn("initial", "some initial states lose, so no controller is safe from all")
    monitor.publish("initial_wins", wins)
    if request.synthesize:
        monitor.enter("building the controller")
        unused = {variable.bits[0]: Diagram([], FALSE) for variable in controlled}
        monitor.publish("strategy", Controller(unused | game.controller(winning)) if wins else None)


def count_winning_states(
    model: Model,
    controlled: Collection[Variable],
    request: Request,
    settings: Settings,
    monitor: Monitor,
) -> None:
    """Publishes `winning_states`, if that is cheap or insisted on."""
    if not (request.count or request.all_states):
        monitor.afford(_NODES_FOR_A_COUNT)
    with contextlib.suppress(OutOfBudgetError):
        game = _game(model, controlled, not request.all_states, settings, monitor)
        winning = _winning(game, game.vertices)
        if request.all_states:
            dropped = len(model.state_variables) - len(game.variables)
            monitor.publish("winning_states", winning.count() << dropped)
            return
        whole = replace(model, circuit=game.model.circuit, justice=(), properties=())
        literal = game.diagram(winning).literal(whole.circuit)
        space = build_bdd_space(whole, settings, monitor)
        monitor.enter("finding the reachable states")
        reachable = forward(space.graph, space.initial)
        monitor.publish("winning_states", (reachable & space.satisfying(literal)).count())


def game_racers(
    model: Model, controlled: Collection[Variable], request: Request, settings: Settings
) -> list[Runner]:
    keys = ["initial_wins", *["strategy"] * request.synthesize]
    task = partial(solve_safety_game, model, controlled, request)
    runners = [runner_of(name, keys, task, settings, s) for name, s in GAME_STRATEGIES.items()]
    runners[0].turn *= LEADERS_TURN
    return runners
