"""A hardware model as its file lays it out, for the formats that go by position."""

from __future__ import annotations

from typing import NamedTuple

from symgraph.logic.bitvectors import Bits
from symgraph.model.variables import Variable


class Signal(NamedTuple):
    """A state or an input of a BTOR2 file, which a witness calls `label`.

    `cells` has one variable for a word, several for an array, and none if the model leaves the
    signal out. A state without a next value takes that of the inputs `free`.
    """

    label: str
    cells: tuple[Variable, ...]
    free: tuple[Variable, ...] = ()


class Words(NamedTuple):
    """The states and inputs of a BTOR2 file, in its order."""

    states: tuple[Signal, ...]
    inputs: tuple[Signal, ...]


class Wiring(NamedTuple):
    """The inputs, latches, constraints and bad states of a hardware model, in its file's order.

    This is only a layout: `Model.constraints_bind_last_state` says what the constraints mean.

    `functions` and `resets` go bit by bit. A bit that resets to itself is uninitialised. `symbols`
    go by position, such as `l3`. Stored files may call some variables by their positions, which
    `aliases` maps to their names.
    """

    inputs: tuple[Variable, ...]
    latches: tuple[Variable, ...]
    functions: Bits
    resets: Bits
    constraints: Bits
    bad: Bits
    bad_are_outputs: bool = False
    symbols: dict[str, str] = {}  # noqa: RUF012
    aliases: dict[str, str] = {}  # noqa: RUF012
    words: Words | None = None
    outputs: Bits = ()
