"""Builds the game of a model on its whole steps: in BDDs, or as lists for the explicit back end."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from symgraph.bdd.relations.clustering import Clustering
from symgraph.bdd.relations.step_game import StepGame
from symgraph.logic.aig import primed
from symgraph.model.acceptance import colours_of
from symgraph.model.game_steps import GameSteps
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.settings import Settings
from symgraph.spaces.state_space import new_encoding, variable_order


def build_step_game(
    steps: GameSteps, settings: Settings, monitor: Monitor, on_top: Sequence[int] = ()
) -> StepGame:
    """Encodes a game. The bits `on_top` are not the model's, and go above its own in the order."""
    monitor.enter_phase("encoding")
    stored = steps.stored_inputs()
    order = [*on_top, *_first_order(steps, stored, settings)]
    # An input that a bit merely stores serves as that bit's next copy.
    encoding = new_encoding(
        steps.model, order, settings, monitor, beside=stored, uncopied={*stored, *on_top}
    )
    game = StepGame(steps, encoding, monitor, Clustering(settings.most_cluster_nodes))
    monitor.profile_relation(game.part_sizes)
    return game


def _first_order(steps: GameSteps, stored: dict[int, int], settings: Settings) -> list[int]:
    """Returns the static order, for which a stored input counts as its bit's next value."""
    circuit = steps.model.circuit
    as_next = {leaf >> 1: primed(bit) for bit, leaf in stored.items()}
    conditions = [
        *steps.assumed,
        *circuit.conjuncts(steps.guarantees.values()),
        *steps.shared,
        steps.safe,
        *colours_of(steps.acceptance),
        *(circuit.iff(primed(bit), value) for bit, value in steps.functions.items()),
    ]
    rewritten = tuple(circuit.rewrite(literal, as_next) for literal in conditions)
    model = replace(steps.model, step_constraints=rewritten, properties=())
    return variable_order(model, rewritten, settings)
