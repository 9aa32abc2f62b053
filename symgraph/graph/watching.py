"""Who is told of a graph's steps, and what counts the edges that are touched."""

from __future__ import annotations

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
