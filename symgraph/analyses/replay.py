"""`replay`: checking a stored witness against a model."""

from __future__ import annotations

from symgraph.analyses.arguments import checked, goal_in
from symgraph.errors import InputError, require
from symgraph.evidence import replay as simulation
from symgraph.evidence.explicit_replay import replay_path
from symgraph.evidence.replay import Replay
from symgraph.evidence.witness import Goal, Witness
from symgraph.expressions.properties import Extension
from symgraph.model.explicit import ExplicitModel
from symgraph.model.explicit_circuit import as_circuit
from symgraph.model.model import BaseModel, Property


def replay(model: BaseModel, witness: Witness) -> Replay:
    """Checks by simulation that a witness is a path of the model, and shows what it claims."""
    model = checked(model)
    require(witness, Witness, "the witness")
    goal: Goal | None = None
    try:
        if isinstance(witness.claim, Property):
            extension = Extension(as_circuit(model))
            asked = extension.complete(witness.claim)
            return simulation.replay(extension.model, witness, asked)
        if witness.claim:
            model, goal = goal_in(model, witness.claim)
    except InputError as error:
        return Replay(False, f"the witness is about another model: {error.message}")
    if isinstance(model, ExplicitModel):
        return replay_path(model, witness, goal)
    return simulation.replay(model, witness, goal)
