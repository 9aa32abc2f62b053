"""Counting a model's strongly connected components and attractors, and drawing its state graph."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Unpack

from symgraph.algorithms import scc as algorithms
from symgraph.api.running import run_analysis
from symgraph.checking.components import TALLY, Question, Tally, count_components
from symgraph.checking.options import Options, Settings
from symgraph.checking.race import Runner
from symgraph.checking.results import Attractors, Decomposition
from symgraph.checking.strategies import STRATEGIES
from symgraph.checking.worker import Task
from symgraph.errors import UsageError, require
from symgraph.model.model import Model


def scc(
    model: Model, *, listed: int = 5, all_states: bool = False, **options: Unpack[Options]
) -> Decomposition:
    """Counts the strongly connected components, and describes the first `listed` with a cycle.

    >>> import symgraph
    >>> scc(symgraph.loads("a, !b & go\\nb, a")).count
    1
    """
    require(model, Model, "the model")
    # Saturation makes forward-backward the fastest on networks. Elsewhere Chain is as fast.
    default = "forward-backward" if model.is_asynchronous_network else algorithms.DEFAULT
    algorithm = options.pop("algorithm", None) or default
    algorithms.algorithm_named(algorithm)
    tally, common = _tally(model, Question(algorithm, listed, all_states), options)
    return Decomposition(
        count=tally.larger, states=tally.larger_states, singletons=tally.singles, **common
    )


def attractors(
    model: Model, *, listed: int = 5, all_states: bool = False, **options: Unpack[Options]
) -> Attractors:
    """Counts the components that no step leaves, and describes the first `listed`.

    >>> import symgraph
    >>> found = attractors(symgraph.loads("a, !b & go\\nb, a"))
    >>> [component.pattern for component in found.components]
    ['000', '**1']
    """
    if options.pop("algorithm", None):
        raise UsageError("attractors has no choice of algorithm")
    tally, common = _tally(model, Question(None, listed, all_states), options)
    count, states = tally.larger + tally.singles, tally.larger_states + tally.singles
    return Attractors(count=count, states=states, fixed_points=tally.singles, **common)


def _tally(model: Model, question: Question, options: Options) -> tuple[Tally, dict[str, Any]]:
    require(model, Model, "the model")
    if question.listed < 0:
        raise UsageError("the number of components to list must not be negative")
    outcome, common = run_analysis(model, partial(_runners, model, question), options)
    partials: list[Tally] = [Tally(), *outcome.findings.values()]
    tally = outcome.findings.get(TALLY) or max(partials, key=lambda t: t.larger + t.singles)
    return tally, common | {"components": tally.examples}


def _runners(model: Model, question: Question, settings: Settings) -> list[Runner]:
    def runner(name: str, question: Question, strategy: str, turn: float = 1) -> Runner:
        def task(keys: Sequence[Hashable], order: Sequence[int], follows: bool) -> Task:
            own = replace(settings, strategy=STRATEGIES[strategy], learned_order=tuple(order))
            return partial(count_components, model, question, own)

        return Runner(name, [TALLY], task, turn)

    if question.algorithm or not model.is_asynchronous_network or settings.backend == "explicit":
        return [runner(question.algorithm or "forward", question, "forward")]
    return [
        runner("by-parts", question, "forward", turn=4),
        runner("transition-guided", question._replace(search="transition-guided"), "forward", 4),
        runner("at-once", question._replace(search="at-once"), "forward"),
        runner("by-parts-declared", question, "forward-declared", turn=4),
    ]
