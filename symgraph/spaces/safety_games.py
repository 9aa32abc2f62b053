"""Builds the safety game of a hardware model, whose controller must avoid the bad states."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from symgraph.bdd.relations.safety_game import SafetyGame
from symgraph.model.cone_of_influence import ConeOfInfluence
from symgraph.model.model import Model, Property
from symgraph.model.rewriting import restrict_to
from symgraph.model.variables import Variable
from symgraph.reductions.latch_correspondence import equal_latches, merge_latches
from symgraph.reductions.stored_inputs import stored_inputs
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.settings import Settings
from symgraph.spaces.state_space import new_encoding, partition_and_order


def build_safety_game(
    model: Model,
    controlled: Collection[Variable],
    settings: Settings,
    monitor: Monitor,
    should_merge: bool = True,
) -> tuple[SafetyGame, dict[int, int]]:
    """Returns the game on the cone of the bad states, and the latches that were merged for it.

    The cone is the variables on which being bad depends, directly or through other latches. With
    `should_merge`, latches that are equal in all reachable states are merged into one. That may
    change who wins from an unreachable state.
    """
    assert model.wiring
    never_bad = Property("bad", "").forbidding(model.circuit.any(model.wiring.bad))
    model = replace(model, justice=(), properties=(never_bad,))
    equivalences = equal_latches(model) if should_merge else {}
    if equivalences:
        model = merge_latches(model, equivalences)
    model = restrict_to(model, ConeOfInfluence(model).cone(model.properties[0].literals()))
    uses_relation = settings.per_image
    # Without a relation, a step replaces each latch by its next-state function. For a latch that
    # just stores an input that is a renaming, which is cheap if the two are neighbours in the
    # order.
    storing = {} if uses_relation else stored_inputs(model)
    # `latch & ~1` is the latch's literal without its negation.
    input_beside = {latch & ~1: stored for stored, latch in storing.items()}
    order = partition_and_order(model, settings).order
    encoding = new_encoding(
        model, order, settings, monitor, () if uses_relation else {*order}, input_beside
    )
    inputs = [
        variable.bits[0] for variable in controlled if variable.bits[0] in model.variable_of_leaf
    ]
    monitor.enter_phase("solving")
    game = SafetyGame(model, model.properties[0].violation, inputs, encoding, monitor)
    monitor.profile_relation(game.part_sizes)
    return game, equivalences
