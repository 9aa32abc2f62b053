"""The commands about the state space: its size, its states and its deadlocks."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

import symgraph
from symgraph import internal

from .output import RULE, redirected, say
from .registry import Arguments, command
from .session import Session, require_finished


def value_lines(session: Session, values: Mapping[str, Any], indent: str = "") -> Iterator[str]:
    """Yields a line for each variable that has a value here, the frozen ones last."""
    for variable in sorted(session.design.model.variables, key=lambda each: each.role == "frozen"):
        if variable.name in values and variable.bits:
            text = internal.value_text(variable.type, values[variable.name])
            yield f"{indent}{variable.name} = {text}"


def _count_text(count: int) -> str:
    """Returns a count as C's `%g` would, with its logarithm. It may be beyond a double."""
    text = f"{count:g}" if count.bit_length() < 1024 else f"{Decimal(count):.6g}"
    return f"{text} (2^{math.log2(count) if count else -math.inf:g})"


def _size(session: Session) -> tuple[int, int]:
    """Returns the number of reachable states, and NuSMV's diameter, which counts states."""
    design = session.design
    if design.summary is None:
        summary = symgraph.info(design.model, interruptible=True)
        require_finished(summary)
        design.summary, design.order = summary, summary.order
    reachable, depth = design.summary.reachable_states, design.summary.depth
    assert reachable is not None and depth is not None
    return reachable, depth + 1 if reachable else 0


def print_size(session: Session) -> None:
    reachable, diameter = _size(session)
    every = math.prod(each.type.size for each in session.design.model.state_variables)
    say(f"system diameter: {diameter}")
    say(f"reachable states: {_count_text(reachable)} out of {_count_text(every)}")


@command("print_reachable_states", "[-v] [-o FILE]")
def _print_reachable_states(session: Session, arguments: Arguments) -> None:
    """Counts the reachable states. -v lists them."""
    _size(session)
    with redirected(arguments.get("o")):
        say(RULE)
        print_size(session)
        if "v" in arguments:
            for number, state in enumerate(symgraph.encode(session.design.model).vertices, 1):
                say(f"  ------- State {number:4} ------", *value_lines(session, state, "  "))
            say("  -------------------------")
        say(RULE)


@command("compute_reachable")
def _compute_reachable(session: Session, arguments: Arguments) -> None:
    """Finds the reachable states, and prints the diameter."""
    _, diameter = _size(session)
    say("The computation of reachable states has been completed.")
    say(f"The diameter of the FSM is {diameter}.")


@command("check_fsm", "[-o FILE]")
def check_fsm(session: Session, arguments: Arguments) -> None:
    """Tells whether every state has a successor, and if not, whether every reachable one has."""
    lines = list(_totality(session))
    with redirected(arguments.get("o")):
        say("", "#" * 58, *lines, "#" * 58)


def _totality(session: Session) -> Iterator[str]:
    total = "The transition relation is total: No deadlock state exists"
    model = session.design.model
    if not model.may_block:
        yield total
        return
    # An undefined value in a state that no run reaches is no error here.
    graph = symgraph.encode(internal.without_hazards(model), all_states=True)
    if not (stuck := graph.vertices - graph.pre(graph.vertices)):
        yield total
        return
    yield "The transition relation is not total. A state without\nsuccessors is:"
    yield from value_lines(session, next(iter(stuck)))
    if deadlocks := stuck & symgraph.forward(graph, graph.initial):
        yield "The transition relation is not deadlock-free.\nA deadlock state is:"
        yield from value_lines(session, next(iter(deadlocks)))
    else:
        yield "However, all the states without successors are"
        yield "non-reachable, so the machine is deadlock-free."
