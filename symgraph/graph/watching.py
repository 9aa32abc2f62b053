"""Who is told of a graph's steps, and what counts the edges that are touched."""

from __future__ import annotations

from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any


class Watcher:
    """This one takes no notice."""

    def step(self, direction: str, operand: Any) -> None:
        """A step, `pre` or `post`, on a set is about to be taken."""

    def reached(self, vertices: Any) -> None:
        """The next step is one of a search that has come so far."""


NOBODY = Watcher()


def watcher_of(graph: object) -> Watcher:
    return getattr(graph, "watcher", NOBODY)


@dataclass
class Work:
    edges: int = 0


# While a task runs, this is shown any table of nodes that has a new result, watched or not.
ON_RESULT: ContextVar[Callable[[Any], None] | None] = ContextVar("on_result", default=None)
