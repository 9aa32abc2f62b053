"""The commands that make a run step by step."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, starmap
from random import Random

import symgraph
from symgraph import internal

from .output import CommandError, complain, say
from .registry import Arguments, command, natural
from .session import Session
from .state_commands import value_lines
from .trace_commands import selection
from .trace_text import print_trace


def _rng(session: Session, arguments: Arguments) -> Random:
    """Without -r, a script gives the same run each time."""
    return session.rng if "r" in arguments else Random(0)


def _offer(session: Session, offered: Sequence[symgraph.Successor]) -> Iterator[str]:
    yield "\n***************  AVAILABLE STATES  *************"
    for number, (inputs, state) in enumerate(offered):
        yield "\n  ================= State ================="
        label = f"{number}) -------------------------"
        if inputs:
            yield from value_lines(session, state, "  ")
            yield f"\n    This state is reachable through:\n    {label}"
            yield from value_lines(session, inputs, "    ")
        else:
            yield f"  {label}"
            yield from value_lines(session, state, "  ")


def _ask(session: Session, successors: Iterable[symgraph.Successor]) -> symgraph.Successor | None:
    """Lets the user choose among the first few successors."""
    if not (offered := list(islice(successors, int(session.settings["shown_states"]) or 1))):
        return None
    say(*_offer(session, offered))
    if len(offered) == 1:
        say("\nThere's only one available state. Press Return to Proceed.", end="")
    while True:
        if len(offered) > 1:
            say(f"\nChoose a state from the above (0-{len(offered) - 1}): ", end="")
        if not (line := sys.stdin.readline()):
            raise CommandError("No state was chosen.")
        if (answer := "0" if len(offered) == 1 else line.strip()) in map(str, range(len(offered))):
            say(f"\nChosen state is: {answer}")
            return offered[int(answer)]


def _go_on_from(session: Session, path: symgraph.Witness) -> int:
    """Stores a path as the trace that simulation extends, and returns its number."""
    design = session.design
    design.current = design.store(internal.Trace(path))
    return design.current


def _path_to(session: Session, label: str) -> symgraph.Witness:
    """Returns a stored trace up to the state with this label."""
    number, selected = selection(session, label)
    witness = session.design.traces[number - 1].witness
    loop = () if witness.loop_start is None else (witness.states[witness.loop_start],)
    states = (*witness.states, *loop)
    if "." not in label or not (indexes := range(len(states))[selected]):
        raise CommandError(f"There is no state {label}; name one as TRACE.STATE.")
    return symgraph.Witness(states[: indexes[0] + 1], witness.inputs[: indexes[0]])


@command("pick_state bmc_pick_state", "[-v] [-r | -i [-a]] [-c CONSTRAINT | -s STATE]")
def _pick_state(session: Session, arguments: Arguments) -> None:
    """Starts a trace in an initial state: a random one with -r, or one that you choose with -i."""
    if "s" in arguments:
        path = _path_to(session, arguments["s"])
    else:
        walker = internal.walker_for(
            session.design.model, arguments.get("c"), _rng(session, arguments)
        )
        starts = starmap(symgraph.Successor, walker.successors(None))
        start = _ask(session, starts) if "i" in arguments else next(starts, None)
        if start is None:
            raise CommandError("The set of initial states is EMPTY. No state can be chosen.")
        path = symgraph.Witness((start.state,), ())
    number = _go_on_from(session, path)
    if "v" in arguments:
        print_trace(session, number, 1)


def _last_values(path: symgraph.Witness) -> dict[str, object]:
    """Returns the last state, with the inputs that led to it."""
    return {**(path.inputs[-1] if path.inputs else {}), **path.states[-1]}


def _current(session: Session) -> tuple[int, symgraph.Witness]:
    if (number := session.design.current) is None:
        raise CommandError('No current state set. Use the "pick_state" command.')
    return number, session.design.traces[number - 1].witness


@command(
    "simulate bmc_simulate bmc_inc_simulate",
    "[-p | -v] [-r | -i [-a]] [-c CONSTRAINT | -t CONSTRAINT] [-k STEPS | STEPS]",
)
def _simulate(session: Session, arguments: Arguments) -> None:
    """Goes on from the current state. -c is about each next state, and -t about each step."""
    design, (number, witness) = session.design, _current(session)
    steps = arguments.words[0] if arguments.words else session.settings["default_simulation_steps"]
    walker = internal.constrained_walker(
        design.model, _rng(session, arguments), arguments.get("c"), arguments.get("t")
    )
    states, inputs = list(witness.states), list(witness.inputs)
    say(f"********  Simulation Starting From State {number}.{len(states)}   ********")
    for step in range(natural(arguments.get("k", steps), "The number of steps")):
        successors = starmap(symgraph.Successor, walker.successors(states[-1]))
        if not (
            chosen := _ask(session, successors) if "i" in arguments else next(successors, None)
        ):
            complain("No future state exists.", f"Simulation stopped at step {step + 1}.")
            break
        states.append(chosen.state)
        inputs.append(chosen.inputs)
    design.traces[number - 1] = internal.Trace(symgraph.Witness(tuple(states), tuple(inputs)))
    if arguments.keys() & {"p", "v"}:
        print_trace(session, number, 1 if "v" in arguments else None)


@command("goto_state", "STATE")
def _goto_state(session: Session, arguments: Arguments) -> None:
    """Copies a trace up to a state such as 1.4, from which simulation goes on."""
    path = _path_to(session, " ".join(arguments.words))
    label = f"{_go_on_from(session, path)}.{len(path.states)}"
    say("The current state for new trace is:", f"-> State {label} <-")
    say(*value_lines(session, _last_values(path), "    "))


@command("print_current_state", "[-v]")
def _print_current_state(session: Session, arguments: Arguments) -> None:
    """Names the state in which simulation goes on. -v prints it."""
    number, witness = _current(session)
    say(f"Current state is {number}.{len(witness.states)}")
    if "v" in arguments:
        say(*value_lines(session, _last_values(witness)))
