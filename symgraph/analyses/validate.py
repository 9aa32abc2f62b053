"""`validate`: refusing undefined expressions, under limits."""

from __future__ import annotations

from functools import partial
from typing import Unpack

from symgraph.analyses.analysis import Analysis, alone, run_analysis
from symgraph.analyses.arguments import checked
from symgraph.analyses.options import Options
from symgraph.model.explicit import AnyModel, ExplicitModel
from symgraph.model.model import BaseModel
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.faults import refuse_faults
from symgraph.spaces.settings import Settings


def validate(model: BaseModel, **options: Unpack[Options]) -> Analysis:
    """What `load` skips with `validate=False`, under limits. A bad model raises `InputError`."""
    model = checked(model)
    if isinstance(model, ExplicitModel) or not model.faults.forbidden:
        # There is nothing to look for, and so no need of a worker.
        options = {**options, "timeout": None, "memory": None, "interruptible": False}
    return Analysis(**run_analysis(model, partial(alone, partial(_validate, model)), options)[1])


def _validate(model: AnyModel, settings: Settings, monitor: Monitor) -> None:
    if not isinstance(model, ExplicitModel):
        refuse_faults(model, settings.backend)
