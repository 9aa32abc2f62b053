"""Giving a part of a search only so much work."""

from __future__ import annotations

from types import TracebackType
from typing import Self

from symgraph.sat.solver import Spend


class _SpentError(Exception):
    pass


class Budget:
    """A `Spend` that counts. As a context, it is left when the `limit` is passed."""

    def __init__(self, spend: Spend, limit: float = float("inf")) -> None:
        self._spend, self.limit = spend, limit
        self.spent = 0.0

    def __call__(self, work: float) -> None:
        self._spend(work)
        self.spent += work + 50
        if self.spent > self.limit:
            raise _SpentError(self)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, _: TracebackType | None) -> bool:
        return isinstance(error, _SpentError) and error.args[0] is self
