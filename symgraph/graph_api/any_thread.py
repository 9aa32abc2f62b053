"""Graphs that are safe to step on in any thread, however small its stack.

A BDD package recurses on the number of variables, and the library's caller chooses the thread.

With many variables an operation could overflow that thread's stack. A BDD manager's `call(function,
*arguments)` runs the function with enough stack. With few variables `call` is just `operator.call`,
and the graph needs no wrapper.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from symgraph.bdd.sets import BddSet
from symgraph.graph.capabilities import loopless_of
from symgraph.graph.protocols import Graph, S
from symgraph.graph.views import View


class _OnStackEnough(View[S]):
    """A view that takes each step through a BDD manager's `call`, which has stack enough."""

    def __init__(self, graph: Graph[S], call: Callable[..., S]) -> None:
        super().__init__(graph)
        self._call = call

    def pre(self, targets: S) -> S:
        return self._call(self._graph.pre, targets)

    def post(self, sources: S) -> S:
        return self._call(self._graph.post, sources)

    @property
    def loopless(self) -> Graph[S]:
        call: Callable[..., Any] = self._call
        return _OnStackEnough(call(loopless_of, self._graph), call)

    def _view_of_part(self, part: Graph[S]) -> Graph[S]:
        return _OnStackEnough(part, self._call)


def stack_safe_caller(vertices: object) -> Callable[..., Any]:
    """Returns a `call(function, *arguments)` with stack enough for operations on such sets."""
    return vertices.universe.manager.call if isinstance(vertices, BddSet) else operator.call


def for_any_thread(graph: Graph[S]) -> Graph[S]:
    """Returns the same graph, whose steps do not overflow a thread with a small stack."""
    call = stack_safe_caller(graph.vertices)
    return graph if call is operator.call else _OnStackEnough(graph, call)
