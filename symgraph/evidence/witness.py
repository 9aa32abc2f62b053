"""Traces in a model's own names and values, and what they are evidence of."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from symgraph.display import table_html
from symgraph.logic.aig import TRUE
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
    `claim` is the property that the path violates, or the objective that it meets. `shortest` is
    true if it is known that no shorter path does.
    """

    states: tuple[Valuation, ...]
    inputs: tuple[Valuation, ...]
    loop_start: int | None = None
    claim: Property | Objective | None = None
    shortest: bool = field(default=False, compare=False)

    def __str__(self) -> str:
        loop = "" if self.loop_start is None else f", looping back to state {self.loop_start}"
        return f"a path of {len(self.states)} state(s){loop}"

    def rows(self) -> list[Valuation]:
        """One for each state, with the inputs that lead on from it."""
        pairs = zip(self.states, (*self.inputs, Valuation()), strict=False)
        return [state | inputs for state, inputs in pairs]

    def _repr_html_(self) -> str:
        against = f"Against {self.claim.text}: " if isinstance(self.claim, Property) else ""
        return table_html(self.rows(), f"{against}{self}")


@dataclass(frozen=True)
class Witnesses(Witness):
    """The first claim of a file that makes several. It is valid only if the `others` are too."""

    others: tuple[Witness, ...] = ()


class Goal(NamedTuple):
    """An objective as literals, or on an explicit model as masks of positions."""

    reach: int = TRUE
    safe: int = TRUE
    buchi: tuple[int, ...] = ()
    cobuchi: int = TRUE
    streett: tuple[tuple[int, int], ...] = ()
    infinite: bool = True

    @staticmethod
    def of(objective: Objective, compiled: Callable[[str, str], int], always: int = TRUE) -> Goal:
        """`compiled` takes a condition and the name of its option."""

        def optional(text: str | None, label: str) -> int:
            return always if text is None else compiled(text, label)

        return Goal(
            optional(objective.reach, "reach"),
            optional(objective.safe, "safe"),
            tuple(compiled(text, "buchi") for text in objective.buchi),
            optional(objective.cobuchi, "cobuchi"),
            tuple((compiled(p, "streett"), compiled(q, "streett")) for p, q in objective.streett),
            objective.needs_infinite_path,
        )

    def literals(self) -> list[int]:
        pairs = (literal for pair in self.streett for literal in pair)
        return [self.reach, self.safe, self.cobuchi, *self.buchi, *pairs]
