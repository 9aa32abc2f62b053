"""Defines `measure`, which runs a caller's function of a graph as an analysis: under the limits."""

from __future__ import annotations

import contextlib
import gc
import os
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from copy import copy
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any, Generic, NamedTuple, TypeVar, Unpack, overload

from symgraph.bdd.kernels import translate_memory_errors
from symgraph.bdd.sets import BddSet
from symgraph.driver.analysis import Analysis, run_analysis
from symgraph.driver.arguments import require_model
from symgraph.driver.options import Options
from symgraph.errors import UsageError
from symgraph.explicit.sets import ExplicitSet
from symgraph.expressions.text import Texts
from symgraph.graph.protocols import StateSet
from symgraph.graph_api.detached import AttachedSet, DetachedSet, detach
from symgraph.graph_api.encode import state_graph_of
from symgraph.graph_api.encode_arena import require_roles, state_arena_of
from symgraph.model.explicit import AnyModel
from symgraph.model.model import BaseModel, Roles
from symgraph.runtime.findings import Key
from symgraph.runtime.monitor import Monitor
from symgraph.runtime.portable import Portable, Raised
from symgraph.runtime.printing import prints_sent_by
from symgraph.runtime.stats import Stats
from symgraph.spaces.settings import Settings
from symgraph.tasks import Task

# How often a worker tells its counts, which is how much of them a limit can lose.
_HEARTBEAT_SECONDS = 0.05
_Value = TypeVar("_Value", covariant=True)
_Returned = TypeVar("_Returned")


@dataclass(frozen=True)
class MeasuredStats(Stats):
    """The `Stats` of a `Measurement`. Those count all work, with building the graph.

    Args:
        live_nodes: The BDD nodes that were alive when the function ended, or was stopped.
        sets_held: The most sets that the function held at one of its steps.
        function_steps, function_seconds: The symbolic steps and the time of the function alone.

    Example:
        >>> import symgraph
        >>> run = measure(lambda graph: graph.pre(graph.vertices), symgraph.loads("a, !a"))
        >>> run.stats.function_steps
        1
    """

    live_nodes: int = 0
    sets_held: int = 0
    function_steps: int = 0
    function_seconds: float = 0


@dataclass(frozen=True, kw_only=True)
class Measurement(Analysis, Generic[_Value]):
    """The answer of `measure`.

    Args:
        value: What the function returned, or None if it was `stopped`. A set has become a
            `DetachedSet`, also within containers and dataclasses, and a generator a list.
        stats: What it cost, or had cost when it was stopped.

    Example:
        >>> import symgraph
        >>> measure(lambda graph: graph.vertices.count(), symgraph.loads("a, !a")).value
        2
    """

    value: _Value | None
    stats: MeasuredStats

    def rows(self) -> list[dict[str, object]]:
        """Returns one row, with the `value`, why the run was `stopped`, and each of its `stats`.

        Example:
            >>> import symgraph
            >>> measure(lambda graph: 7, symgraph.loads("a, !a")).rows()[0]["function_steps"]
            0
        """
        is_plain = self.value is None or isinstance(self.value, int | float | str)
        value = self.value if is_plain else repr(self.value)
        return [{"value": value, "stopped": self.stopped, **vars(self.stats)}]


class _Counts(NamedTuple):
    """What a function has cost so far. `pre` and `post` have the steps before it too."""

    pre: int = 0
    post: int = 0
    sets_held: int = 0
    function_steps: int = 0
    function_seconds: float = 0
    live_nodes: int | None = None


class _Question(NamedTuple):
    """The arguments of `measure`, and the process that has called it."""

    function: Portable
    roles: Roles | None
    all_states: bool
    caller: int


_COUNTS = Key[_Counts]("counts")
_VALUE = Key[Any]("value")
_RAISED = Key[Raised]("raised")


@overload
def measure(
    function: Callable[[Any], StateSet],
    model: BaseModel,
    *,
    all_states: bool = False,
    arena: bool = False,
    control: Texts | None = None,
    actions: Texts | None = None,
    **options: Unpack[Options],
) -> Measurement[DetachedSet]: ...


@overload
def measure(
    function: Callable[[Any], _Returned],
    model: BaseModel,
    *,
    all_states: bool = False,
    arena: bool = False,
    control: Texts | None = None,
    actions: Texts | None = None,
    **options: Unpack[Options],
) -> Measurement[_Returned]: ...


def measure(
    function: Callable[[Any], Any],
    model: BaseModel,
    *,
    all_states: bool = False,
    arena: bool = False,
    control: Texts | None = None,
    actions: Texts | None = None,
    **options: Unpack[Options],
) -> Measurement[Any]:
    """Runs a function on a model's graph under the limits, and counts what that costs.

    With a limit the function runs in another process, so it cannot change the caller's variables.
    What it prints is shown, and an exception of its own is raised here.

    Args:
        function: Any function of the `StateGraph` that `encode` would give.
        model: Any model.
        all_states: Whether the vertices are all states, and not only the reachable ones.
        arena: Whether the function is given the game or the MDP of `encode_arena` instead.
        control, actions: As in `encode_arena`. Either implies `arena`.
        **options: The limits and settings of `Options`.

    Returns:
        A `Measurement`. If a limit has stopped the function, it has the counts so far.

    Raises:
        UsageError: An argument is wrong, or the function or its value cannot be sent between
            processes.

    Example:
        >>> import symgraph
        >>> def sinks(graph):
        ...     return graph.vertices - graph.pre(graph.vertices)
        >>> model = symgraph.loads("MODULE main VAR n : 0..3; TRANS next(n) > n")
        >>> run = measure(sinks, model, timeout=60)
        >>> list(run.value), run.stats.function_steps
        ([{'n': 3}], 1)
    """
    if not callable(function):
        raise UsageError(f"measure takes a function first, not {type(function).__name__}")
    if options.get("algorithm"):
        raise UsageError("the function is the algorithm, so leave the option 'algorithm' out")
    model = require_model(model)
    wants_arena = arena or control is not None or actions is not None
    roles = require_roles(model, control, actions) if wants_arena else None
    question = _Question(Portable(function, "the function"), roles, all_states, os.getpid())
    task = Task.answering(_run, model, question)
    outcome, common = run_analysis(model, task.as_portfolio, {**options, "jobs": 1})
    if raised := outcome.findings.get(_RAISED):
        raise raised.again()
    counts, stats = outcome.findings.get(_COUNTS) or _Counts(), common["stats"]
    pulses = [attempt.pulse.live_nodes for attempt in outcome.attempts]
    stats = replace(
        stats,
        pre_steps=max(stats.pre_steps, counts.pre),
        post_steps=max(stats.post_steps, counts.post),
        strategy=None,
    )
    measured = MeasuredStats(
        **vars(stats),
        live_nodes=max(pulses, default=0) if counts.live_nodes is None else counts.live_nodes,
        sets_held=counts.sets_held,
        function_steps=counts.function_steps,
        function_seconds=counts.function_seconds,
    )
    value = outcome.findings.get(_VALUE)
    return Measurement(
        value=value.unpack() if isinstance(value, Portable) else value,
        stats=measured,
        warnings=common["warnings"],
        stopped=common["stopped"],
        order=common["order"],
    )


def _run(model: AnyModel, question: _Question, settings: Settings, monitor: Monitor) -> None:
    """Builds the graph, and publishes the function's counts, and its value or its exception."""
    function, roles, all_states, caller = question
    is_a_worker = os.getpid() != caller
    call = function.unpack()
    graph: Any
    if roles is None:
        graph = state_graph_of(model, settings, all_states, monitor)
    else:
        graph = state_arena_of(model, roles, settings, all_states, monitor)
    graph.warnings = model.warnings
    counter = _Counter(monitor, type(graph.vertices))
    if not is_a_worker:
        gc.collect()  # or the sets of earlier graphs might go while this one's are counted
    monitor.enter_phase("the function")
    counter.start()
    try:
        with _reporting(counter, monitor) if is_a_worker else contextlib.nullcontext():
            with translate_memory_errors():
                value = call(graph)
                value = list(value) if isinstance(value, Iterator) else value
            counts = counter.counts()
    except (MemoryError, KeyboardInterrupt):
        raise
    except BaseException as exception:
        monitor.publish(_RAISED, Raised.of(exception, is_a_worker))
        return
    finally:
        monitor.on_step = None
    monitor.publish(_COUNTS, counts._replace(live_nodes=monitor.costs()[0]))
    monitor.enter_phase("returning the value")
    value = _with_sets_detached(value)
    try:
        monitor.publish(_VALUE, value)
    except Exception:
        # Plain pickle knows no local class, but is tried first: it keeps a graph's own vertices.
        monitor.publish(_VALUE, Portable(value, "the function's value"))


class _Counter:
    """Counts the steps, the time and the sets of a function, from `start` on.

    Each instance refers to its class, so the references to the class of the sets count those, at
    no cost to the operations that make them.
    """

    def __init__(self, monitor: Monitor, kind: type[BddSet | ExplicitSet]) -> None:
        self._monitor, self._kind = monitor, kind

    def start(self) -> None:
        self._steps_before, self._began = self._monitor.steps, time.monotonic()
        self._sets_before = self._most_sets = sys.getrefcount(self._kind)
        self._monitor.on_step = self._count_sets

    def _count_sets(self) -> None:
        if (sets := sys.getrefcount(self._kind)) > self._most_sets:
            self._most_sets = sets

    def counts(self) -> _Counts:
        steps, seconds = self._monitor.steps_by_kind, time.monotonic() - self._began
        sets_held = self._most_sets - self._sets_before
        return _Counts(steps.pre, steps.post, sets_held, steps.total - self._steps_before, seconds)


@contextlib.contextmanager
def _reporting(counter: _Counter, monitor: Monitor) -> Iterator[None]:
    """Sends a worker's counts and prints as they come, since it may be killed at any time.

    A loop that takes no step would never call the monitor, so a thread does that.
    """
    has_ended = threading.Event()

    def beat() -> None:
        while not has_ended.wait(_HEARTBEAT_SECONDS):
            monitor.publish(_COUNTS, counter.counts(), final=False)

    heart = threading.Thread(target=beat, daemon=True)
    heart.start()
    try:
        with prints_sent_by(monitor):
            yield
    finally:
        has_ended.set()
        heart.join()


def _with_sets_detached(value: Any) -> Any:
    """Returns a function's value with plain data for its sets, whose graph is about to go."""
    if isinstance(value, AttachedSet):
        return detach(value)
    if not any(True for _ in _sets_in(value)):
        return value
    if type(value) is dict:
        return dict(map(_with_sets_detached, value.items()))
    if is_dataclass(value):
        twin = copy(value)
        for field in fields(value):
            object.__setattr__(twin, field.name, _with_sets_detached(getattr(value, field.name)))
        return twin
    members = map(_with_sets_detached, value)
    return value._make(members) if hasattr(value, "_make") else type(value)(members)


def _sets_in(value: Any) -> Iterator[AttachedSet]:
    """Yields the sets within the built-in containers, named tuples and dataclasses."""
    members: Iterable[Any] = ()
    if isinstance(value, AttachedSet):
        yield value
    elif type(value) is dict:
        members = value.items()
    elif type(value) in (list, tuple, set, frozenset) or hasattr(type(value), "_make"):
        members = value
    elif is_dataclass(value) and not isinstance(value, type):
        members = (getattr(value, field.name) for field in fields(value))
    for member in members:
        yield from _sets_in(member)
