"""A run that the user steers from standard input, one step at a time, and may take back."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping, Sequence

import symgraph
from symgraph import internal

from .terminal import say
from .traces import assignments_text

_UNDO, _QUIT = "u", "q"
_WORDS = {"undo": _UNDO, "quit": _QUIT}


def steer(
    simulate: Callable[..., symgraph.Simulation],
    start: symgraph.Witness | None,
    at: int | None,
    steps: int,
) -> symgraph.Simulation:
    """Calls `simulate` with the user's choices, and again from the state before on each undo."""
    given = 1 if start is None else len(start.states) if at is None else at + 1
    while True:
        chooser = _Chooser()
        run = simulate(start=start, at=at, steps=steps, choose=chooser.choose)
        if not run.witness:
            return run
        length = len(run.witness.states)
        if chooser.command is None and length - given < steps:
            # The run cannot go on, which is just when one wants to go back.
            say(f"In {_values_text(run.witness.states[-1])}, no step is left.", err=True)
            chooser.command = _read_command(f"{_UNDO} to undo, or Enter to stop:", ("",))
        if chooser.command != _UNDO:
            return run
        start, at = (run.witness, length - 2) if length > 1 else (None, None)
        kept = max(length - 1, 1)
        steps, given = steps - (kept - given), kept


class _Chooser:
    """Asks the user for each successor. `command` is the one by which the user ended the run."""

    def __init__(self) -> None:
        self.command: str | None = None

    def choose(
        self, state: Mapping[str, object] | None, offered: Sequence[symgraph.Successor]
    ) -> symgraph.Successor | None:
        """Lists the successors on standard error, and reads the user's choice; None is to stop."""
        choices = sorted(offered, key=lambda successor: _values_text(successor.state))
        say("Initial states:" if state is None else f"In {_values_text(state)}:", err=True)
        for number, (inputs, following) in enumerate(choices, 1):
            changes = {
                name: value
                for name, value in following.items()
                if state is None or state[name] != value
            }
            under = f"  [{_values_text(inputs)}]" if inputs else ""
            say(f"{number:4}  {_values_text(changes) or '(no change)'}{under}", err=True)
        undo = "" if state is None else f"{_UNDO} to undo, "
        prompt = f"Choose 1 to {len(choices)}, Enter for any, {undo}or {_QUIT} to stop:"
        answer = _read_command(
            prompt, ("", *map(str, range(1, len(choices) + 1))), state is not None
        )
        if answer in (_UNDO, _QUIT):
            self.command = answer
            return None
        return choices[int(answer) - 1] if answer else offered[0]


def _read_command(prompt: str, answers: Sequence[str], can_undo: bool = True) -> str:
    """Asks until the user gives a command or one of the answers. The end of input is to quit."""
    while True:
        say(prompt, err=True)
        line = sys.stdin.readline()
        answer = line.strip().lower() if line else _QUIT
        answer = _WORDS.get(answer, answer)
        if answer in (*answers, _QUIT) or (answer == _UNDO and can_undo):
            return answer


def _values_text(values: Mapping[str, object]) -> str:
    """Lists the values, with the process selector under a plainer name."""
    return assignments_text(
        {"process" if name == internal.SELECTOR else name: values[name] for name in values}
    )
