"""A network's attractors and trap spaces, by the names of its variables."""

from __future__ import annotations

import shutil
from collections.abc import Iterable, Mapping, Sequence

import symgraph

from .terminal import printable, say

_MARGIN = 15


def _wrapped(label: str, items: Iterable[str], separator: str = ",") -> None:
    """Lines break only between items, as a display name may have spaces."""
    lines, width = list[str](), shutil.get_terminal_size((100, 24)).columns - _MARGIN - 2
    for item in map(printable, items):
        if lines and len(lines[-1]) + len(item) + 2 <= width:
            lines[-1] += f"{separator} {item}"
        else:
            lines[-1:] = [*(line + separator for line in lines[-1:]), item]
    for number, line in enumerate(lines):
        say(f"  {'' if number else label:{_MARGIN - 3}} {line}")


def _levels(own: symgraph.Component, species: Sequence[symgraph.Species], changing: str) -> None:
    groups: dict[str, list[str]] = {k: [] for k in ("inputs", "unknowns", "on", "off", changing)}
    for one in species:
        value, (low, high) = own.values[one.name], own.ranges.get(one.name, (0, one.highest))
        if value is None:
            groups[changing].append(one.title + f" = {low} to {high}" * (one.highest > 1))
        elif one.role != "variable":
            groups[f"{one.role}s"].append(f"{one.title} = {int(value)}")
        else:
            level = f" = {value}" * bool(value and one.highest > 1)
            groups["on" if value else "off"].append(one.title + level)
    for label, items in groups.items():
        _wrapped(label, items)


def _cycle(own: symgraph.Component, species: Sequence[symgraph.Species]) -> None:
    """Of each state, those of the oscillating variables that are on."""
    for number, state in enumerate(own.states, 1):
        on = [
            one.title + f" = {state[one.name]}" * (one.highest > 1)
            for one in species
            if own.values[one.name] is None and state[one.name]
        ]
        _wrapped(f"state {number}", [f"on: {on[0]}", *on[1:]] if on else ["all of those off"])


def by_name(
    found: Sequence[symgraph.Component],
    species: Sequence[symgraph.Species],
    noun: str,
    changing: str,
    covered: int | None = None,
) -> None:
    """`changing` is the word for a variable with several values."""
    shared = [
        one
        for one in species
        if len(found) > 1
        and len({(own.values[one.name], own.ranges.get(one.name)) for own in found}) == 1
    ]
    if shared:
        say()
        say(f"In all {len(found)} shown:")
        _levels(found[0], shared, changing)
    said = set(shared)
    differing = [one for one in species if one not in said]
    for number, own in enumerate(found, 1):
        say()
        say(f"{noun} {number}: " + (f"{own.size:,} states" if own.size > 1 else "a fixed point"))
        _levels(own, differing, changing)
        _cycle(own, species)
        for label, size in ("weak basin", own.weak_basin), ("strong basin", own.strong_basin):
            if covered and size is not None:
                _wrapped(label, [share(size, covered)])


def share(size: int, covered: int) -> str:
    return f"{size:,} ({100 * size / covered:.3g}% of all states)" if covered else "0"


def tables(titled: Mapping[str, Sequence[Sequence[object]]]) -> None:
    """Each row's first cell is a heading, and the others stand below it."""
    for title, (heads, *rows) in titled.items():
        say()
        say(f"{title}:" + " nothing to tell" * (not rows))
        for first, *cells in rows:
            say(str(first))
            for head, cell in zip(heads[1:], cells, strict=True):
                if isinstance(cell, list):
                    for number, line in enumerate(cell):
                        _wrapped("" if number else str(head), [line])
                else:
                    _wrapped(str(head), str(cell).split(" | "), " |")
