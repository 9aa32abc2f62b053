"""Describing and validating a model, and replaying witnesses."""

from __future__ import annotations

from functools import partial
from typing import Unpack

from symgraph.api.arguments import checked, goal_in
from symgraph.api.running import run_analysis
from symgraph.checking.answers import Summary
from symgraph.checking.faults import refuse_faults
from symgraph.checking.monitor import Monitor
from symgraph.checking.options import Options, Settings
from symgraph.checking.results import Analysis
from symgraph.checking.runners import alone
from symgraph.checking.summary import summarise, summarise_explicit
from symgraph.errors import InputError, require
from symgraph.evidence import replay as simulation
from symgraph.evidence.explicit_replay import replay_path
from symgraph.evidence.replay import Replay
from symgraph.evidence.witness import Goal, Witness
from symgraph.expressions.properties import Extension
from symgraph.model.explicit import AnyModel, ExplicitModel
from symgraph.model.explicit_circuit import as_circuit
from symgraph.model.model import BaseModel, Property


def info(model: BaseModel, **options: Unpack[Options]) -> Summary:
    """Counts the reachable states and the deadlocks, and measures the depth and the BDDs."""
    model = checked(model)
    if isinstance(model, ExplicitModel):
        task = partial(summarise_explicit, model)
        state_bits, input_bits = max(len(model.vertices) - 1, 0).bit_length(), 0
    else:
        task = partial(summarise, model)
        state_bits = sum(len(variable.bits) for variable in model.state_variables)
        input_bits = sum(len(variable.bits) for variable in model.inputs)
    outcome, common = run_analysis(model, partial(alone, task), options)
    findings = {str(key): value for key, value in outcome.findings.items()}
    return Summary(state_bits=state_bits, input_bits=input_bits, **findings, **common)


def validate(model: BaseModel, **options: Unpack[Options]) -> Analysis:
    """What `load` skips with `validate=False`, under limits. A bad model raises `InputError`."""
    model = checked(model)
    return Analysis(**run_analysis(model, partial(alone, partial(_validate, model)), options)[1])


def _validate(model: AnyModel, settings: Settings, monitor: Monitor) -> None:
    if not isinstance(model, ExplicitModel):
        refuse_faults(model, settings.backend)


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
