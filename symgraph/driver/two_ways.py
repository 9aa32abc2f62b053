"""Runs an analysis of an MDP's program in two ways at once, since neither suits every program.

Whole steps in the order of declaration suit protocols with clocks. Chaining in the wavefront order
suits many independent processes. On the benchmarks each is several times as fast as the other.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from symgraph.driver.options import Options, engine_for
from symgraph.model.explicit import AnyModel
from symgraph.model.model import Model
from symgraph.runtime.member import Member
from symgraph.spaces.settings import Settings
from symgraph.tasks import Task


def races_two_ways(model: AnyModel, options: Options) -> bool:
    """Tells whether the model is such a program, and no option says how to use BDDs."""
    return isinstance(model, Model) and bool(model.roles) and engine_for(None, options) == "auto"


def portfolio_of(task: Task, in_two_ways: bool) -> Callable[[Settings], list[Member]]:
    """Returns what makes the task's members. Of two, the first to finish ends the race."""
    return partial(_both_ways, task) if in_two_ways else task.as_portfolio


def _both_ways(task: Task, settings: Settings) -> list[Member]:
    settings = replace(settings, sifts_late=True)
    whole_steps = replace(settings, heuristic="declared", chains=False)
    return [task.to_its_end("breadth-first", whole_steps), task.to_its_end("forward", settings)]
