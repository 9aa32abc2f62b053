"""Winning strategies as plain data, which can leave the process that found them.

A winning strategy tells the controller what to choose in a game or a Markov decision process (MDP).
A strategy's *memory* is a number that it carries from step to step, starting at 0. A *situation* is
a memory, a state and the opponent's inputs.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from symgraph.evidence.certificate import Certificate
from symgraph.evidence.closed_loop import ClosedLoop
from symgraph.evidence.witness import Objective, Valuation
from symgraph.logic.diagram import Diagram


class Decision(NamedTuple):
    """A row of a table: with this `memory`, `state` and opponent's `inputs`, make the `choice`."""

    memory: int
    state: Valuation
    inputs: Valuation
    choice: Valuation
    next_memory: int


@dataclass(frozen=True)
class StrategyTable:
    """A winning strategy with a row for each situation that can arise from memory 0.

    In an MDP, the controller picks at random among the rows for a situation.
    """

    objective: Objective
    decisions: tuple[Decision, ...] = field(repr=False)
    random: bool | None = field(default=None, repr=False)  # whether it is for an MDP, if it says
    # The same game's controller as a circuit, if that was asked for too.
    closed_loop: ClosedLoop | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True)
class ParitySolution:
    """The winner of each vertex, and the successor to move to if the winner owns the vertex."""

    winners: Mapping[int, int] = field(repr=False)
    moves: Mapping[int, int] = field(repr=False)
    table: StrategyTable | None = field(default=None, repr=False)  # if it is for another objective


@dataclass(frozen=True)
class Controller:
    """A winning strategy for a safety game on a hardware model, with its `winning` region.

    `functions` gives each controllable input as a function of the latches and the opponent's
    inputs.
    """

    functions: Mapping[int, Diagram] = field(repr=False)
    winning: Certificate = field(repr=False)


WinningStrategy = StrategyTable | ParitySolution | Controller | ClosedLoop
