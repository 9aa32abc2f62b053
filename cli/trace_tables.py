"""A witness as a table of what changes at each step.

The table has a row for each state if that fits. Otherwise it is turned round, with a row for each
name, and cut into blocks of as many states as fit.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import symgraph
from symgraph import internal

from .terminal import printable

# A longer trace is shown by its two ends, so that the verdict stays within scrolling distance.
_LONGEST, _AT_EACH_END = 200, 5
_GAP = 2
# The texts of the values that changed, by their names.
_Changes = dict[str, str]


class _Step(NamedTuple):
    """A state's label, what changed in it and in the inputs after it, and the states left out."""

    label: str
    state: _Changes
    inputs: _Changes
    skipped_before: int


def indexes_to_show(witness: symgraph.Witness) -> list[int]:
    """Chooses all states of a short trace, and of a long one its ends and the start of its loop."""
    length = len(witness.states)
    if length <= _LONGEST:
        return list(range(length))
    loop_start = [] if witness.loop_start is None else [witness.loop_start]
    return sorted({*range(_AT_EACH_END), *loop_start, *range(length - _AT_EACH_END, length)})


def table_lines(witness: symgraph.Witness, width: int, also: Sequence[int] = ()) -> Iterator[str]:
    """Yields the table of all that the witness has. Of a long one, the states `also` are shown."""
    steps = _steps(witness, also)
    columns = _columns(steps)
    yield from (
        _by_states(steps, columns) if _width_of(columns) <= width else _by_names(steps, width)
    )
    if witness.loop_start is not None:
        yield f"Then back to state {witness.loop_start}, and so on for ever."


def fits(witness: symgraph.Witness, width: int) -> bool:
    """Tells whether the table with a row for each state is at most so wide."""
    return _width_of(_columns(_steps(witness, ()))) <= width


def _steps(witness: symgraph.Witness, also: Sequence[int]) -> list[_Step]:
    """Finds what changed in the states that are shown. After a gap, all values count as changed."""
    indexes = sorted({*indexes_to_show(witness), *also})
    states = {index: dict(witness.states[index]) for index in indexes}
    for index in indexes if witness.signals else ():
        states[index] |= witness.signals[index]
    inputs = {index: witness.inputs[index] for index in indexes if index < len(witness.inputs)}
    names = dict.fromkeys(name for state in states.values() for name in state)
    steps = []
    for previous, index in zip([-1, *indexes], indexes, strict=False):
        state = _changes(states.get(index - 1, {}), states[index])
        # A signal may have no value, as one that reads an input has none in the last state.
        lost = (name for name in states.get(index - 1, names) if name not in states[index])
        state |= {printable(name): "-" for name in lost}
        step_inputs = _changes(inputs.get(index - 1, {}), inputs.get(index, {}))
        if internal.SELECTOR in inputs.get(index, ()):
            step_inputs.pop(internal.SELECTOR, None)
            step_inputs["process"] = printable(str(inputs[index][internal.SELECTOR]))
        label = f"-> {index}" if index == witness.loop_start else str(index)
        steps.append(_Step(label, state, step_inputs, index - previous - 1))
    return steps


def _changes(before: Mapping[str, object], now: Mapping[str, object]) -> _Changes:
    return {
        printable(name): printable(internal.smv_text(value))
        for name, value in now.items()
        if before.get(name) != value
    }


def _cells(rows: Sequence[_Changes]) -> list[list[str]]:
    """Returns, for each name that changes in some of the rows, the name and then its cells."""
    names = dict.fromkeys(name for row in rows for name in row)
    return [[name, *(row.get(name, "") for row in rows)] for name in names]


def _columns(steps: Sequence[_Step]) -> list[list[str]]:
    """Builds a column, with its heading first, for the labels and for each name."""
    columns = [["state", *(step.label for step in steps)], *_cells([step.state for step in steps])]
    if inputs := _cells([step.inputs for step in steps]):
        columns += ["| next:", *["|"] * len(steps)], *inputs
    return columns


def _width_of(columns: Sequence[Sequence[str]]) -> int:
    return sum(max(map(len, column)) + _GAP for column in columns)


def _gap_line(step: _Step) -> str:
    return f"... {step.skipped_before} more states; --witness FILE saves them all ..."


def _by_states(steps: Sequence[_Step], columns: list[list[str]]) -> Iterator[str]:
    """Yields the heading, and a row for each state."""
    widths = [max(map(len, column)) for column in columns]
    for step, (label, *cells) in zip([None, *steps], zip(*columns, strict=True), strict=True):
        if step and step.skipped_before:
            yield _gap_line(step)
        yield "  ".join([label.rjust(widths[0]), *map(str.ljust, cells, widths[1:])]).rstrip()


def _by_names(steps: Sequence[_Step], width: int) -> Iterator[str]:
    """Yields blocks with a column for each state, and a row for each name that changes in those."""
    margin = (
        max(len(name) for step in steps for name in ("state", *step.state, *step.inputs)) + _GAP
    )
    blocks: list[list[_Step]] = []
    room = 0
    for step in steps:
        needed = max(map(len, [step.label, *step.state.values(), *step.inputs.values()])) + _GAP
        if needed > room or step.skipped_before or not blocks:
            blocks.append([])
            room = width - margin
        blocks[-1].append(step)
        room -= needed
    for block in blocks:
        if block is not blocks[0]:
            yield from [_gap_line(block[0])] if block[0].skipped_before else [""]
        rows = [["state", *(step.label for step in block)], *_cells([step.state for step in block])]
        if inputs := _cells([step.inputs for step in block]):
            rows += (
                ["next:", *[""] * len(block)],
                *([f"  {name}", *cells] for name, *cells in inputs),
            )
        widths = [margin, *(max(map(len, column)) for column in list(zip(*rows, strict=True))[1:])]
        yield from ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
