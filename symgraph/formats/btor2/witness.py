"""BTOR2's witness format: the properties, and then for each step its free states and its inputs."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from symgraph.evidence.simulation import Missing
from symgraph.evidence.witness import Valuation, Witness
from symgraph.formats.claims import claim_of, claims_in, one_or_several, simulated
from symgraph.logic.aig import Leaves
from symgraph.model.model import Model
from symgraph.model.variables import Variable
from symgraph.model.wiring import Signal, Words
from symgraph.source import Source

_FRAME = re.compile(r"([#@])([0-9]{1,9})")
_ASSIGNMENT = re.compile(r"([0-9]{1,9})\s+(?:\[([01]+|\*)\]\s+)?([01]+)(\s.*)?")


def looks_like_btor2_witness(text: str) -> bool:
    return bool(re.match(r"(?:\s++|;[^\n]*+)*+sat\b", text))


def witness_to_btor2(model: Model, words: Words, witness: Witness) -> str:
    lines = ["sat", claim_of(model, witness)]
    assert model.wiring
    bits = (bit for latch in model.wiring.latches for bit in latch.bits)
    given = {
        model.owners[b] for b, reset in zip(bits, model.wiring.resets, strict=True) if b != reset
    }
    for time, inputs in enumerate(witness.inputs):
        row = witness.states[time] | inputs
        free = [
            (position, state)
            for position, state in enumerate(words.states)
            if state.cells[0].role == "input"
            or (state.free if time else state.cells[0] not in given)
        ]
        lines += [f"#{time}", *_assignments(free, row, f"#{time}")] if free else []
        lines += [f"@{time}", *_assignments(enumerate(words.inputs), row, f"@{time}")]
    return "\n".join([*lines, ".\n"])


def _assignments(signals: Iterable[tuple[int, Signal]], row: Valuation, time: str) -> Iterator[str]:
    for position, (symbol, cells, _) in signals:
        for index, cell in enumerate(cells):
            if cells[1:] and time[0] == "@" and not row[cell.name]:
                continue
            subscript = f"[{index:0{len(cells).bit_length() - 1}b}] " if cells[1:] else ""
            value = f"{int(row[cell.name]) % cell.type.size:0{len(cell.bits)}b}"
            yield f"{position} {subscript}{value}" + f" {symbol}{time}" * bool(symbol)


def witness_from_btor2(source: Source, model: Model, words: Words) -> Witness:
    """What a frame leaves out is a state's initial value, or else 0."""
    lines = [
        (k, text) for k, line in enumerate(source.lines) if (text := line.partition(";")[0].strip())
    ]
    found: list[Witness] = []
    start = 0
    while start < len(lines) or not found:
        if start >= len(lines) or lines[start][1] != "sat":
            raise source.error_in_line(lines[start][0] if lines else 0, "expected the line 'sat'")
        end = next((k for k in range(start + 2, len(lines)) if lines[k][1] == "."), None)
        if end is None:
            raise source.error_in_line(
                lines[-1][0], "the witness is cut short: it does not end with '.'"
            )
        claims = claims_in(source, lines[start + 1][0], lines[start + 1][1], model)
        states, inputs = _frames(source, lines[start + 2 : end], words)
        # A free state's value is an input of the step before.
        for row, following in zip(inputs, states[1:], strict=False):
            for _, cells, free in words.states:
                for cell, chosen in zip(cells, free, strict=False):
                    row.update(
                        zip(chosen.bits, (following.get(b, 0) for b in cell.bits), strict=True)
                    )
        rows = [
            row | {b: v for b, v in own.items() if model.owners[b].role == "input"}
            for row, own in zip(inputs, states, strict=True)
        ]
        first = _start(model, states[0] if states else {})
        found += simulated(model, first, rows, claims, states)
        start = end + 1
    return one_or_several(found)


def _start(model: Model, given: Leaves) -> Leaves:
    """Initial values may read each other, so they are computed until they stay."""
    assert model.wiring
    bits = [bit for latch in model.wiring.latches for bit in latch.bits]
    stated = {bit: given[bit] for bit in bits if bit in given}
    state = Missing(model, ()).initial({}) | stated
    for _ in model.wiring.latches if model.initial_constraints else ():
        values = model.circuit.evaluate(model.wiring.resets, state)
        before, state = state, dict(zip(bits, values, strict=True)) | stated
        if state == before:
            break
    return state


def _frames(
    source: Source, lines: Sequence[tuple[int, str]], words: Words
) -> tuple[list[Leaves], list[Leaves]]:
    parts: dict[str, list[Leaves]] = {"#": [], "@": []}
    kind = ""
    for index, text in lines:
        if frame := _FRAME.fullmatch(text):
            kind, time = frame[1], len(parts["@"])
            if int(frame[2]) != time or (kind == "#" and len(parts["#"]) > time):
                raise source.error_in_line(index, f"expected the frame @{time}")
            parts["#"] += [{}] * (len(parts["#"]) == time)
            parts["@"] += [{}] * (kind == "@")
            continue
        signals = words.states if kind == "#" else words.inputs
        if not (kind and (found := _ASSIGNMENT.fullmatch(text))):
            raise source.error_in_line(
                index, "expected a frame such as @0, or a position and its bits"
            )
        if int(found[1]) >= len(signals):
            role = "state" if kind == "#" else "input"
            raise source.error_in_line(index, f"the circuit has no {role} {found[1]}")
        cells = _cells(signals[int(found[1])].cells, found[2])
        if not cells or len(found[3]) != len(cells[0].bits):
            raise source.error_in_line(index, "the index or the value has the wrong number of bits")
        for cell in cells:
            parts[kind][-1].update(zip(cell.bits, map(int, reversed(found[3])), strict=True))
    return parts["#"][: len(parts["@"])], parts["@"]


def _cells(cells: tuple[Variable, ...], index: str | None) -> tuple[Variable, ...]:
    if index is None or index == "*":
        return cells if bool(index) == bool(cells[1:]) else ()
    return (cells[int(index, 2)],) if 1 << len(index) == len(cells) else ()
