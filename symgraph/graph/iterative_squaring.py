"""When to square the edges: in a fixpoint that is deep, as that of a counter or a timer."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import repeat
from typing import Generic

from symgraph.graph.protocols import Graph, S, squares_of

PATIENCE = 200
_FEWEST_NODES = 1000
_NODES_FOR_A_STEP = 5
_MOST_NODES = 100_000
_WORTH_REPEATING = 5


def affordable_nodes(steps: int) -> int:
    """How large a square may be, in a fixpoint that has taken so many steps."""
    return min(_FEWEST_NODES + _NODES_FOR_A_STEP * steps, _MOST_NODES)


class IterativeSquaring(Generic[S]):
    """Squares the edges once a fixpoint has taken many steps, and ever more rarely if in vain."""

    def __init__(self, graph: Graph[S]) -> None:
        self._graph = graph
        self._steps, self._due = 0, PATIENCE
        self._powers: Iterator[Graph[S]] | None = None

    def after_a_step(self, vertices: S, step: Callable[[Graph[S], S], S]) -> S:
        """Takes that `step` once more, on a graph whose edges are paths, if there is one yet."""
        self._steps += 1
        if self._steps >= self._due:
            self._due, self._powers = 4 * self._due, self._longer_and_longer()
        if self._powers is None:
            return vertices
        power = next(self._powers, None)
        if power is None or (changed := step(power, vertices)) == vertices:
            self._powers = None
            return vertices
        return changed

    def _longer_and_longer(self) -> Iterator[Graph[S]]:
        limit = affordable_nodes(self._steps)
        squarings, longest = 0, self._graph
        for longest in squares_of(self._graph, self._graph.vertices, limit):
            squarings += 1
            yield longest
        if squarings >= _WORTH_REPEATING:
            yield from repeat(longest)
