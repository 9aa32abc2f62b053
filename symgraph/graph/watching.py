"""How work on a graph is reported: symbolic steps to a watcher, and edges read to a counter."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any


class Watcher:
    """An object that is told of a graph's steps. This base class ignores them."""

    def step(self, direction: str, operand: Any) -> None:
        """Is called before a step on the set `operand`. The `direction` is "pre" or "post"."""

    def reached(self, vertices: Any) -> None:
        """Is called before a step of a search, with all that the search has reached so far."""

    def allowance(self) -> AbstractContextManager[Callable[[], bool]]:
        """Opens a block of optional work. It gives a function that tells when that should end."""
        return nullcontext(lambda: True)


NOBODY = Watcher()


@dataclass
class Work:
    """The number of edges that algorithms on adjacency lists have read: their measure of cost."""

    edges: int = 0


# While a task runs, each BDD manager calls this with itself when it has computed a result. So the
# task also hears of BDD work that is not a step of a watched graph.
ON_RESULT: ContextVar[Callable[[Any], None] | None] = ContextVar("on_result", default=None)
