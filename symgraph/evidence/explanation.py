"""Why a trace violates its property, as data and in words."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, overload


class Cause(NamedTuple):
    """The value of one of a property's atomic conditions, in one state of a trace.

    Args:
        state: The index of the state.
        text: The condition, as the property has it.
        value: Whether it is true there.

    Example:
        >>> Cause(4, "request", True).state
        4
    """

    state: int
    text: str
    value: bool


@dataclass(frozen=True)
class Explanation(Sequence[Cause]):
    """The few conditions that are enough to make a property fail, as a sequence of `Cause`.

    Its `str` tells the same in words.

    Args:
        causes: The conditions, in the order of their states.
        lines: The words. The first line names the part of the property that fails, and where.
        other_paths: What else a CTL formula's failure rests on, which one path cannot show.

    Example:
        >>> import symgraph
        >>> model = symgraph.loads("MODULE main VAR n : 0..3; ASSIGN init(n) := 0; next(n) := 2;")
        >>> list(symgraph.check(model, ltl="G n < 3 & G n != 2")[0].explanation)
        [Cause(state=1, text='n != 2', value=False)]
    """

    causes: tuple[Cause, ...]
    lines: tuple[str, ...]
    other_paths: str | None = None

    @overload
    def __getitem__(self, index: int) -> Cause: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[Cause]: ...

    def __getitem__(self, index: int | slice) -> Cause | Sequence[Cause]:
        return self.causes[index]

    def __len__(self) -> int:
        return len(self.causes)

    def __str__(self) -> str:
        return "\n".join(self.lines)
