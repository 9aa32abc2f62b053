"""A game's model with one player's strategy built in, as plain data that can leave a process."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from symgraph.evidence.witness import Objective
from symgraph.logic.bitvectors import Bits
from symgraph.logic.integers import Integer
from symgraph.model.games import Aim
from symgraph.model.model import Model
from symgraph.model.values import Word
from symgraph.model.variables import Variable


class Terms(NamedTuple):
    """What a caller has stated of a game's objective, beside whatever its file states.

    With `fair_opponent`, the model's fairness conditions are assumptions too.
    """

    objective: Objective = Objective()
    assume: tuple[str, ...] = ()
    fair_opponent: bool = False


@dataclass(frozen=True)
class ClosedLoop:
    """A controller, or if it `is_counter_strategy` the opponent's strategy, within its game.

    Attributes:
        model: The game's model, without the player's inputs and with its memory.
        outputs: The bits of each of those inputs, as gates of the model's circuit.
        signals: The game's own named values, such as its DEFINEs.
        aim: The controller's objective, in the same circuit, with its guarantees as part of `safe`.
        reached: The literal which says that the aim's `reach` has held.
    """

    terms: Terms
    is_counter_strategy: bool
    model: Model = field(repr=False)
    outputs: Mapping[Variable, Bits] = field(repr=False)
    signals: Mapping[str, int | Integer | Word] = field(repr=False)
    aim: Aim = field(repr=False)
    reached: int = field(repr=False)
