"""What each player of a game has promised, for a model whose file says whose each rule is."""

from __future__ import annotations

from typing import NamedTuple

from symgraph.logic.aig import FALSE
from symgraph.model.acceptance import Acceptance, all_recur
from symgraph.model.variables import Variable


class Promise(NamedTuple):
    """One condition of a specification, as a `literal` of the model's circuit, with its line."""

    literal: int
    line: int = 0
    text: str = ""


class Promises(NamedTuple):
    """One player's part of a specification.

    The player picks the first values of the state `variables`, and in each step its `inputs`. It
    must keep to the `initial` and the `steps` conditions, and meet each `liveness` one for ever
    again. A player that cannot move loses.
    """

    variables: tuple[Variable, ...] = ()
    inputs: tuple[Variable, ...] = ()
    initial: tuple[Promise, ...] = ()
    steps: tuple[Promise, ...] = ()
    liveness: tuple[Promise, ...] = ()


class Specification(NamedTuple):
    """The opponent's promises, which are the assumptions, and the controller's, its guarantees.

    The model's own constraints have the initial and step conditions of both, so that its runs are
    the plays in which nobody breaks one.
    """

    opponent: Promises
    controller: Promises
    # For an automaton: its acceptance condition, and where it has two transitions for one letter.
    acceptance: Acceptance = all_recur(())
    is_ambiguous: int = FALSE


def literals_of(promises: tuple[Promise, ...]) -> list[int]:
    return [promise.literal for promise in promises]
