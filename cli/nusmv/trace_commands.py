"""The commands that show, read and replay traces."""

from __future__ import annotations

import os
import re

import symgraph
from symgraph import internal

from .output import CommandError, complain, redirected, say
from .registry import Arguments, command
from .session import Session
from .trace_text import PLUGINS, XML_PLUGINS, print_trace

# A trace's number, maybe with its first and last state: 2, 2.3 or 2.3:5.
_SELECTION = re.compile(r"([0-9]{1,9})(?:\.(-?[0-9]{1,9})(?::(-?[0-9]{1,9})?)?)?")


def selection(session: Session, text: str) -> tuple[int, slice]:
    """Returns the trace and the states that a text names. A negative state counts from the end."""
    match = _SELECTION.fullmatch(text)
    if not (match and 1 <= int(match[1]) <= len(session.design.traces)):
        raise CommandError(f"There is no trace {text}; there are {len(session.design.traces)}.")
    first, last = int(match[2] or 1), int(match[3] or -1)
    return int(match[1]), slice(first - (first > 0), last if last > 0 else (last + 1 or None))


def _selected(session: Session, arguments: Arguments) -> list[tuple[int, slice]]:
    """Returns the traces that are named, with -a all, and by default the last."""
    count = len(session.design.traces)
    if arguments.words:
        return [selection(session, word) for word in arguments.words]
    if not count:
        complain("There are no traces currently available.")
    numbers = range(1, count + 1)
    return [(number, slice(None)) for number in (numbers if "a" in arguments else numbers[-1:])]


@command("show_traces", "[-v] [-t] [-p PLUGIN] [-o FILE] [-a | TRACE]")
def _show_traces(session: Session, arguments: Arguments) -> None:
    """Prints the last trace, or all. -v has the values that stay, and -t only counts the traces."""
    if "t" in arguments:
        count = len(session.design.traces)
        traces = "is 1 trace" if count == 1 else f"are {count} traces"
        complain(f"There {traces} currently available.")
        return
    plugin = arguments.number("p", session.settings["default_trace_plugin"])
    if plugin >= len(PLUGINS):
        raise CommandError(f"There is no plugin {plugin}; show_plugins lists them.")
    for number, states in _selected(session, arguments):
        if states not in (slice(None), slice(0, None)) and plugin > 1:
            raise CommandError("Only the plugins 0 and 1 can show a part of a trace.")
        if plugin not in XML_PLUGINS:
            say(f"    <!-- {'#' * 19} Trace number: {number} {'#' * 19} -->")
        if (path := arguments.get("o")) and "a" in arguments:
            path = os.path.join(os.path.dirname(path), f"{number}_{os.path.basename(path)}")
        with redirected(path):
            print_trace(session, number, plugin or int("v" in arguments), states)


@command("show_plugins", "[-a]")
def _show_plugins(session: Session, arguments: Arguments) -> None:
    """Lists the forms of a trace."""
    default = int(session.settings["default_trace_plugin"])
    say(*(f"{'[D]' * (n == default):3}  {n}\t {text}" for n, text in enumerate(PLUGINS)))


@command("read_trace", "(FILE | -i FILE)")
def _read_trace(session: Session, arguments: Arguments) -> None:
    """Reads a trace in XML."""
    if len(paths := [arguments["i"]] if "i" in arguments else arguments.words) != 1:
        raise CommandError("read_trace needs one file")
    design = session.design
    number = design.store(internal.read_xml_trace(internal.read_source(paths[0]), design.model))
    complain(f"Trace is stored at {number} index ")


@command("execute_traces", "[-e ENGINE] [-o FILE] [-a | TRACE]")
def _execute_traces(session: Session, arguments: Arguments) -> None:
    """Checks that the last trace, or each, is a path of the model."""
    with redirected(arguments.get("o")):
        for number, _ in _selected(session, arguments):
            stored = session.design.traces[number - 1].witness
            variables = {variable.name for variable in session.design.model.state_variables}
            states = [{n: v for n, v in row.items() if n in variables} for row in stored.states]
            if stored.loop_start is not None:
                states.append(states[stored.loop_start])
            path = symgraph.Witness(tuple(states), stored.inputs[: len(states) - 1])
            if not (replay := symgraph.replay(session.design.model, path)):
                say("Trace execution failed!")
                raise CommandError(f"Trace {number} is no path of the model: {replay.reason}")
            say(f"Trace {number} execution completed successfully.")
            say(f"{len(states) - 1} steps performed.")
