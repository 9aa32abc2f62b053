"""Gives a game's objective its meaning: what the caller has stated, with what the file states."""

from __future__ import annotations

from collections.abc import Sequence

from symgraph.driver.arguments import roles_in
from symgraph.errors import UsageError
from symgraph.evidence.closed_loop import Terms
from symgraph.evidence.witness import Goal, Objective
from symgraph.expressions.properties import ModelExtension
from symgraph.expressions.text import Texts
from symgraph.model.acceptance import Acceptance, all_recur, joined
from symgraph.model.explicit import AnyModel
from symgraph.model.games import Aim, ModelGame
from symgraph.model.model import Model, Roles
from symgraph.model.specification import literals_of
from symgraph.model.variables import Variable

NO_OBJECTIVE = "name an objective: reach, safe, buchi, cobuchi or streett"


def players_in(model: AnyModel, control: Texts | None, actions: Texts | None) -> Roles | None:
    """Returns who chooses which inputs, as a specification says, or else as the caller does."""
    if not (isinstance(model, Model) and model.specification):
        return roles_in(model, control, actions)
    if control is not None or actions is not None:
        raise UsageError(
            f"{model.name} says itself who picks what, so 'control' and 'actions' do not apply; "
            "leave them out"
        )
    return Roles(model.specification.controller.inputs)


def compile_game(model: Model, chosen: Sequence[Variable], terms: Terms) -> ModelGame:
    """Returns the game in which the controller picks the `chosen` inputs, on a copy of the model.

    A specification's liveness always counts. Any other model's fairness is for the controller to
    bring about, unless the opponent is to be fair. A circuit without an objective has its own.
    """
    extension = ModelExtension(model)
    goal = Goal.of(terms.objective, extension.compile_step_condition)
    assumed = [extension.compile_step_condition(text, "assume") for text in terms.assume]
    model = extension.model
    if terms.objective == Objective() and not model.specification:
        if terms.assume or terms.fair_opponent or not (model.wiring and model.wiring.bad):
            raise UsageError(NO_OBJECTIVE)
        # A bad state counts only under inputs that meet the constraints.
        is_bad = model.circuit.all([model.circuit.any(model.wiring.bad), *model.step_constraints])
        never_bad = Aim(safe=is_bad ^ 1)
        return ModelGame(model, chosen, never_bad, wins_dead_ends=True)
    recurring, pairs = [*goal.buchi], [*goal.streett]
    liveness: list[Acceptance] = [[("Fin", goal.cobuchi ^ 1)]] if terms.objective.cobuchi else []
    listed: list[int] = []
    infinite = goal.infinite or terms.objective.reach is None
    if model.specification:
        opponent, controller, acceptance, _ = model.specification
        assumed += literals_of(opponent.liveness)
        listed = literals_of(controller.liveness)
        liveness.append(acceptance)
        infinite = True
    elif terms.fair_opponent:
        if model.compassion:
            raise UsageError(
                "an assumption is a condition that recurs, so 'fair_opponent' takes JUSTICE and "
                "FAIRNESS, but not COMPASSION"
            )
        assumed += model.justice
    elif infinite:
        recurring += model.justice
        pairs += model.compassion
    liveness += ([("Fin", request), ("Inf", response), ("|", 2)] for request, response in pairs)
    unlisted = joined("&", [all_recur(recurring), *liveness])
    goals = joined("&", [all_recur(listed), unlisted])
    aim = Aim(goal.safe, tuple(assumed), goal.reach, goals, infinite)
    return ModelGame(model, chosen, aim, unlisted_liveness=unlisted)
