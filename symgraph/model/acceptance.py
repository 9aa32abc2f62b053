"""Emerson-Lei conditions: Boolean combinations of "this recurs" and "this does not".

A *colour* is a condition on a play's steps, as a literal, or on an explicit model a mask of
vertices. `Inf` asks that a colour recurs for ever, and `Fin` that it does not. A condition is kept
in postfix order, as an `Automaton` has it: ("&", n) and ("|", n) join the last n results.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from typing import NamedTuple, TypeVar

from symgraph.errors import UsageError

Acceptance = Sequence[tuple[str, int]]
_Value = TypeVar("_Value")
_OPPOSITE = {"&": "|", "|": "&", "Inf": "Fin", "Fin": "Inf"}
# A normal form of more cubes would give a game that no fixpoint finishes. Twelve Streett pairs fit.
_MOST_CUBES = 4096


class Cube(NamedTuple):
    """One way to meet a condition: all the `recurring` colours recur, and no `transient` one."""

    recurring: frozenset[int] = frozenset()
    transient: frozenset[int] = frozenset()


def joined(kind: str, conditions: Iterable[Acceptance]) -> Acceptance:
    """Returns the conjunction ("&") or the disjunction ("|") of any number of conditions."""
    listed = list(conditions)
    return [*(item for condition in listed for item in condition), (kind, len(listed))]


def all_recur(colours: Iterable[int]) -> Acceptance:
    return joined("&", ([("Inf", colour)] for colour in colours))


def negated(condition: Acceptance) -> Acceptance:
    return [(_OPPOSITE[kind], argument) for kind, argument in condition]


def recoloured(condition: Acceptance, change: Callable[[int], int]) -> Acceptance:
    return [(kind, value if kind in "&|" else change(value)) for kind, value in condition]


def colours_of(condition: Acceptance) -> list[int]:
    return list(dict.fromkeys(value for kind, value in condition if kind not in "&|"))


def folded(
    condition: Acceptance,
    atom: Callable[[str, int], _Value],
    junction: Callable[[str, list[_Value]], _Value],
) -> _Value:
    """Evaluates a condition from its atoms up, without recursion."""
    stack: list[_Value] = []
    for kind, value in condition:
        if kind in "&|":
            operands = [stack.pop() for _ in range(value)][::-1]
            stack.append(junction(kind, operands))
        else:
            stack.append(atom(kind, value))
    return stack[0]


def cubes_of(condition: Acceptance) -> list[Cube]:
    """Returns the disjunctive normal form, or raises a `UsageError` if that is too large."""

    def atom(kind: str, colour: int) -> list[Cube]:
        colours = frozenset([colour])
        return [Cube(recurring=colours) if kind == "Inf" else Cube(transient=colours)]

    def junction(kind: str, operands: list[list[Cube]]) -> list[Cube]:
        if kind == "&":
            return reduce(_product, operands, [Cube()])
        return list(dict.fromkeys(cube for cubes in operands for cube in cubes))

    return folded(condition, atom, junction)


def _product(first: list[Cube], second: list[Cube]) -> list[Cube]:
    if len(first) * len(second) > _MOST_CUBES:
        raise UsageError(f"this game's objective has over {_MOST_CUBES} cases, which is too many")
    cubes = (
        Cube(one.recurring | other.recurring, one.transient | other.transient)
        for one in first
        for other in second
    )
    return list(dict.fromkeys(cube for cube in cubes if not cube.recurring & cube.transient))
