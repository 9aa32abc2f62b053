"""Defines a task, which is a piece of work on a model, and makes it a member of a race.

In a *race*, several searches (the *members*) work toward the same answer. They run in *turns*,
which are slices of time, in this process or in child processes (*workers*). A list of members is a
*portfolio*. A task returns nothing: it publishes each piece of its answer, under a *key*, through
its `Monitor`. A *verb* is a public analysis, such as `check` or `scc`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Protocol, TypeVar, TypeVarTuple

from symgraph.bdd.kernels import translate_memory_errors
from symgraph.model.explicit import AnyModel
from symgraph.model.model import Model
from symgraph.runtime.findings import Key
from symgraph.runtime.job import TaskFunction
from symgraph.runtime.member import Member
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.faults import rule_out_faults
from symgraph.spaces.settings import Settings

# The share of the time for the leader, the search strategy that is likeliest to win, where the
# other members have 1. It keeps a whole core of two for as long as they are four at most.
LEADERS_SHARE = 4
_FINISHED = Key[bool]("task finished")


class Question(Protocol):
    """The arguments of a verb, which say whether unreachable states count too."""

    @property
    def all_states(self) -> bool: ...


_Model = TypeVar("_Model", bound=AnyModel)
_Question = TypeVar("_Question", bound=Question)
_Arguments = TypeVarTuple("_Arguments")


class Task:
    """A call of `function(model, *arguments, settings, monitor)`, here or in a worker.

    The function gets a model that it may extend, in which no expression is undefined: in any
    reachable state, or with `all_states` in any state at all.
    """

    def __init__(
        self,
        function: Callable[[_Model, *_Arguments, Settings, Monitor], None],
        model: _Model,
        *arguments: *_Arguments,
        all_states: bool = False,
    ) -> None:
        self._function: Callable[..., None] = function
        self._model: AnyModel = model
        self._arguments = arguments
        self._all_states = all_states

    @staticmethod
    def answering(
        function: Callable[[_Model, _Question, Settings, Monitor], None],
        model: _Model,
        question: _Question,
    ) -> Task:
        """Returns a task whose one argument is `question`, which also gives its `all_states`."""
        return Task(function, model, question, all_states=question.all_states)

    def perform(self, settings: Settings, monitor: Monitor) -> None:
        """Rules out undefined expressions in a copy of the model, and calls the function on it."""
        with translate_memory_errors():
            model = self._model
            if isinstance(model, Model):
                model = model.extendable()
                # A hazard records where an expression may have no value, as in a division by zero.
                # If only a search can rule one out, `rule_out_faults` raises an error, on which
                # `run_analysis` runs that search and starts the race again.
                if model.faults.hazards:
                    monitor.enter_phase("looking for undefined expressions")
                rule_out_faults(model, settings, self._all_states)
            self._function(model, *self._arguments, settings, monitor)

    def as_portfolio(self, settings: Settings) -> list[Member]:
        """Returns a portfolio with this task as its only member, which runs to its end."""
        # The member has no keys, so the race lets it run until its function returns.
        return [Member("forward", (), lambda *_: partial(self.perform, settings))]

    def to_its_end(self, name: str, settings: Settings) -> Member:
        """Returns this task as a member that ends the race by finishing."""

        def start(keys: object, order: Sequence[int], is_helper: bool) -> TaskFunction:
            return partial(self._perform_to_the_end, replace(settings, learned_order=tuple(order)))

        return Member(name, [_FINISHED], start)

    def _perform_to_the_end(self, settings: Settings, monitor: Monitor) -> None:
        self.perform(settings, monitor)
        monitor.publish(_FINISHED, True)

    def as_member(
        self, name: str, keys: Sequence[Key[Any]], settings: Settings, share: float = 1
    ) -> Member:
        """Returns this task as one of several members of a race.

        `keys` are the findings that the task can reach, and `share` is its claim on the time.
        Whenever the task has to start again, all that it takes over is the variable order that it
        had reached.
        """

        def start(keys: object, order: Sequence[int], is_helper: bool) -> TaskFunction:
            return partial(self.perform, replace(settings, learned_order=tuple(order)))

        return Member(name, keys, start, share)
