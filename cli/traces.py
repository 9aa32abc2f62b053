"""A witness as a table of what changes at each step."""

from __future__ import annotations

import shutil
from collections.abc import Iterator, Mapping, Sequence

import symgraph

from .terminal import printable

SELECTOR = "_process_selector_"
_LONGEST, _AT_EACH_END = 200, 5
_Row = dict[str, str]
_Buses = Mapping[str, Sequence[str]]


def spelled(value: object) -> str:
    return str(value).upper() if isinstance(value, bool) else str(value)


def _with_buses(row: Mapping[str, object], buses: _Buses) -> dict[str, object]:
    """Each whole bus as one number, in the place of its first bit."""
    whole = {names[0]: (bus, names) for bus, names in buses.items() if all(n in row for n in names)}
    inside = {name for _, names in whole.values() for name in names}
    shown: dict[str, object] = {}
    for name, value in row.items():
        if name in whole:
            bus, names = whole[name]
            shown[bus] = sum(bool(row[bit]) << position for position, bit in enumerate(names))
        elif name not in inside:
            shown[name] = value
    return shown


def _shown(witness: symgraph.Witness) -> list[int]:
    """Of a long trace its two ends, and the start of its loop."""
    length = len(witness.states)
    half = length if length <= _LONGEST else _AT_EACH_END
    loop = [] if witness.loop_start is None else [witness.loop_start]
    return sorted({*range(min(half, length)), *loop, *range(max(length - half, 0), length)})


def _changes(rows: Sequence[Mapping[str, object]], shown: list[int], buses: _Buses) -> list[_Row]:
    """After a gap, all values count as changed."""
    whole = {k: _with_buses(rows[k], buses) for k in shown if k < len(rows)}
    return [
        {
            printable(name): printable(spelled(value))
            for name, value in whole.get(k, {}).items()
            if whole.get(k - 1, {}).get(name) != value
        }
        for k in shown
    ]


def trace_lines(witness: symgraph.Witness, buses: _Buses) -> Iterator[str]:
    """One row a state, with the inputs that lead on from it; a value is shown when it changes."""
    shown = _shown(witness)
    states, inputs = (_changes(rows, shown, buses) for rows in (witness.states, witness.inputs))
    for k, row in zip(shown, inputs, strict=True):
        if k < len(witness.inputs) and SELECTOR in witness.inputs[k]:
            row.pop(SELECTOR, None)
            row["process"] = str(witness.inputs[k][SELECTOR])
    width = shutil.get_terminal_size((100, 24)).columns - 3
    labels = [f"{'-> ' * (k == witness.loop_start)}{k}" for k in shown]
    columns = _columns(labels, states, inputs)
    wide = sum(max(map(len, column)) + 2 for column in columns) > width
    heading, *blocks = _listing(labels, states, inputs, width) if wide else _table(columns)
    yield from heading
    for previous, k, block in zip([-1, *shown], shown, blocks, strict=False):
        if k > previous + 1:
            yield f"... {k - previous - 1} more states; --witness FILE saves them all ..."
        yield from block
    if witness.loop_start is not None:
        yield f"Then back to state {witness.loop_start}, and so on for ever."


def _columns(labels: list[str], states: list[_Row], inputs: list[_Row]) -> list[list[str]]:
    columns = [["state", *labels]]
    columns += ([name, *(row.get(name, "") for row in states)] for name in states[0])
    if inputs[0]:
        columns.append(["| next:", *["|"] * len(labels)])
        columns += ([name, *(row.get(name, "") for row in inputs)] for name in inputs[0])
    return columns


def _table(columns: list[list[str]]) -> list[list[str]]:
    widths = [max(map(len, column)) for column in columns]
    return [
        ["  ".join([label.rjust(widths[0]), *map(str.ljust, cells, widths[1:])])]
        for label, *cells in zip(*columns, strict=True)
    ]


def _listing(
    labels: list[str], states: list[_Row], inputs: list[_Row], width: int
) -> list[list[str]]:
    """For a table too wide for the terminal: the changes of each step, as wrapped text."""
    margin = max(len("state"), *map(len, labels))
    blocks = [[f"{'state':>{margin}}  changes"]]
    for label, state, given in zip(labels, states, inputs, strict=True):
        lines = _wrapped(state, width - margin - 2) or ["(no change)"]
        lines += (f"next: {line}" for line in _wrapped(given, width - margin - 8))
        blocks.append([f"{'' if k else label:>{margin}}  {line}" for k, line in enumerate(lines)])
    return blocks


def _wrapped(row: _Row, width: int) -> list[str]:
    lines: list[str] = []
    for item in (f"{name} = {value}" for name, value in row.items()):
        if lines and len(lines[-1]) + len(item) + 2 <= width:
            lines[-1] += f", {item}"
        else:
            lines.append(item)
    return lines
