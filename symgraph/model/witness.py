"""Traces in a model's own names and values, and what they are evidence of."""

from __future__ import annotations

from dataclasses import dataclass

from symgraph.model.model import Property
from symgraph.model.variables import Constant

Valuation = dict[str, Constant]


@dataclass(frozen=True)
class Objective:
    """What one path must do, all at once. Each condition is an expression over states."""

    reach: str | None = None
    safe: str | None = None
    buchi: tuple[str, ...] = ()
    cobuchi: str | None = None
    streett: tuple[tuple[str, str], ...] = ()

    @property
    def needs_infinite_path(self) -> bool:
        return self != Objective(reach=self.reach)


@dataclass(frozen=True)
class Witness:
    """A path from an initial state. `inputs[i]` are those of the step that leaves `states[i]`.

    In a circuit's finite path the last state has inputs too, as its outputs depend on them.
    With a `loop_start`, the last state steps back to the state at that index, for ever.
    `claim` is the property that the path violates, or the objective that it meets.
    """

    states: tuple[Valuation, ...]
    inputs: tuple[Valuation, ...]
    loop_start: int | None = None
    claim: Property | Objective | None = None

    def __str__(self) -> str:
        loop = "" if self.loop_start is None else f", looping back to state {self.loop_start}"
        return f"a path of {len(self.states)} state(s){loop}"
