"""Tells the workers of a race which keys are won, so that they leave those alone.

A *key* names one piece of the answer, and the first search to find that piece *wins* it.
"""

from __future__ import annotations

import mmap
from collections.abc import Iterable
from typing import Any

from symgraph.runtime.findings import Key


class Scoreboard:
    """A byte for each key, in memory that a parent shares with the workers that it forks.

    A worker that is spawned, and not forked, gets an empty board. It then goes on with a won key
    until the parent notices, and starts it again on the keys that are left.
    """

    def __init__(self, keys: Iterable[Key[Any]] = ()) -> None:
        self._positions = {key: position for position, key in enumerate(dict.fromkeys(keys))}
        self._marks = mmap.mmap(-1, len(self._positions) or 1)

    def __reduce__(self) -> tuple[type[Scoreboard], tuple[()]]:
        return Scoreboard, ()

    def add(self, key: Key[Any]) -> None:
        if key in self._positions:
            self._marks[self._positions[key]] = 1

    def __contains__(self, key: object) -> bool:
        return key in self._positions and bool(self._marks[self._positions[key]])
