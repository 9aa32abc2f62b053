"""Traces in a model's own names and values, and what they are evidence of."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from itertools import chain, repeat, zip_longest
from typing import TYPE_CHECKING, NamedTuple

from symgraph.logic.aig import TRUE
from symgraph.model.model import Property
from symgraph.model.variables import Constant
from symgraph.notebook import table_html

Valuation = dict[str, Constant]


@dataclass(frozen=True)
class Objective:
    """What one path must do, all at once. Each condition is an expression over states.

    Args:
        reach: A condition that must hold at some time.
        safe: A condition that must always hold.
        buchi: Conditions that must each hold again and again.
        cobuchi: A condition that must hold from some time on.
        streett: Pairs of a request and a response. If the request recurs, so must the response.

    Example:
        >>> Objective(reach="done", safe="!error").buchi
        ()
    """

    reach: str | None = None
    safe: str | None = None
    buchi: tuple[str, ...] = ()
    cobuchi: str | None = None
    streett: tuple[tuple[str, str], ...] = ()

    @property
    def needs_infinite_path(self) -> bool:
        """Whether the objective asks for more than to reach a state.

        Example:
            >>> Objective(reach="done").needs_infinite_path
            False
        """
        return self != Objective(reach=self.reach)

    def conditions(self) -> list[str]:
        """Returns all its expressions.

        Example:
            >>> Objective(safe="!error", streett=(("sent", "received"),)).conditions()
            ['!error', 'sent', 'received']
        """
        pairs = (text for pair in self.streett for text in pair)
        return [*filter(None, [self.reach, self.safe, *self.buchi, self.cobuchi, *pairs])]


@dataclass(frozen=True)
class Witness:
    """A path from an initial state, finite or a lasso, in the model's own names and values.

    Args:
        states: For each state, the value of each state variable.
        inputs: `inputs[i]` are those of the step that leaves `states[i]`. In a hardware model's
            finite path the last state has inputs too, as its outputs depend on them.
        loop_start: The index of the state to which the last one steps back, for ever; or None.
        claim: The property that the path violates, or the objective that it meets.
        shortest: True if it is known that no shorter path does.
        signals: For each state, the DEFINEs or named wires that are shown and have a value there.
            They follow from the rest, so they are neither compared nor read from a file.
        signals_are_chosen: Whether the caller has named the signals, so that `rows` has them too.

    Example:
        >>> print(Witness(({"x": 0}, {"x": 1}), (), loop_start=1))
        a path of 2 state(s), looping back to state 1
    """

    states: tuple[Valuation, ...]
    inputs: tuple[Valuation, ...]
    loop_start: int | None = None
    claim: Property | Objective | None = None
    shortest: bool = field(default=False, compare=False)
    signals: tuple[Valuation, ...] = field(default_factory=tuple, compare=False, repr=False)
    signals_are_chosen: bool = field(default=False, compare=False, repr=False)

    if not TYPE_CHECKING:  # or any misspelt attribute would pass

        def __getattr__(self, name: str) -> object:
            """Computes the rows on first use, for a result of `lazy_witness`."""
            if name not in ("states", "inputs", "signals") or "_whole" not in vars(self):
                raise AttributeError(f"'{type(self).__name__}' object has no attribute '{name}'")
            whole = self._whole()
            vars(self).update(states=whole.states, inputs=whole.inputs, signals=whole.signals)
            return vars(self)[name]

    def __getstate__(self) -> dict[str, object]:
        """Returns all the rows for a copy, and nothing of the model that they were made from."""
        return {member.name: getattr(self, member.name) for member in fields(self)}

    def __str__(self) -> str:
        loop = "" if self.loop_start is None else f", looping back to state {self.loop_start}"
        return f"a path of {len(self.states)} state(s){loop}"

    def rows(self) -> list[Valuation]:
        """Returns a dictionary for each state, with its values and the inputs that lead on from it.

        Example:
            >>> Witness(({"x": 0}, {"x": 1}), ({"go": True},)).rows()
            [{'x': 0, 'go': True}, {'x': 1}]
        """
        pairs = zip(self.states, chain(self.inputs, repeat(Valuation())), strict=False)
        rows = [state | inputs for state, inputs in pairs]
        for row, signals in zip(
            rows, self.signals if self.signals_are_chosen else (), strict=False
        ):
            row |= signals
        return rows

    def _repr_html_(self) -> str:
        against = f"Against {self.claim.text}: " if isinstance(self.claim, Property) else ""
        if isinstance(self.claim, Property) and self.claim.kind == "cover":
            against = f"To {self.claim.text}: "
        pairs = zip_longest(self.rows(), self.signals, fillvalue=Valuation())
        return table_html([row | signals for row, signals in pairs], f"{against}{self}")


def lazy_witness(part: Witness, whole: Callable[[], Witness]) -> Witness:
    """Returns a witness like `part`, that gets its rows from `whole` when they are first read."""
    # Without the constructor, the rows stay unset, and so reach `__getattr__`.
    witness = object.__new__(Witness)
    vars(witness).update(loop_start=part.loop_start, claim=part.claim, shortest=part.shortest)
    vars(witness).update(_part=part, _whole=whole)
    return witness


def cheap_part(witness: Witness) -> Witness:
    """Returns the part from which a `lazy_witness` is made, and any other witness itself."""
    part: Witness = vars(witness).get("_part", witness)
    return part


@dataclass(frozen=True)
class Witnesses(Witness):
    """The first claim of a file that makes several. It is valid only if the `others` are too."""

    others: tuple[Witness, ...] = ()


class Goal(NamedTuple):
    """An `Objective` whose conditions are literals, or on an explicit model masks of positions.

    A mask is an integer whose bit k stands for the vertex with index k. `infinite` is false if the
    objective only asks to reach a state, so that a finite path can meet it.
    """

    reach: int = TRUE
    safe: int = TRUE
    buchi: tuple[int, ...] = ()
    cobuchi: int = TRUE
    streett: tuple[tuple[int, int], ...] = ()
    infinite: bool = True
    assumed: tuple[int, ...] = ()  # what the opponent of a game must meet infinitely often

    @staticmethod
    def of(objective: Objective, compiled: Callable[[str, str], int], always: int = TRUE) -> Goal:
        """Returns the goal for an objective. A condition that is left out becomes `always`.

        `compiled` takes the text of a condition and, for errors, the name of its option.
        """

        def optional(text: str | None, label: str) -> int:
            return always if text is None else compiled(text, label)

        return Goal(
            optional(objective.reach, "reach"),
            optional(objective.safe, "safe"),
            tuple(compiled(text, "buchi") for text in objective.buchi),
            optional(objective.cobuchi, "cobuchi"),
            tuple(
                (compiled(request, "streett"), compiled(response, "streett"))
                for request, response in objective.streett
            ),
            objective.needs_infinite_path,
        )

    def literals(self) -> list[int]:
        """Returns the conditions: reach, safe, co-Büchi, the Büchi ones and the Streett pairs."""
        pairs = (literal for pair in self.streett for literal in pair)
        return [self.reach, self.safe, self.cobuchi, *self.buchi, *pairs]
