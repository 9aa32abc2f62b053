"""Certificates: a circuit with the same inputs and latches, whose bad states are inductive."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from symgraph.logic.aig import FALSE
from symgraph.model.model import Model


def circuit_with(model: Model, bad: Sequence[tuple[int, str | None]], binary: bool) -> bytes:
    """The model's AIGER file with other bad states, each with its name, and no liveness."""
    circuit, wiring = model.circuit, model.wiring
    assert wiring
    inputs, latches = (
        [bit for v in own for bit in v.bits] for own in (wiring.inputs, wiring.latches)
    )
    leaves = [bit >> 1 for bit in (*inputs, *latches)]
    listed = [*(literal for literal, _ in bad), *wiring.constraints]
    cone = circuit.cone([*wiring.functions, *wiring.resets, *listed])
    gates = [node for node in cone if circuit.left[node]]
    numbers = {node: 2 * number for number, node in enumerate([0, *leaves, *gates])}

    def written(literal: int) -> int:
        return numbers[literal >> 1] | literal & 1

    outputs = len(bad) if wiring.bad_are_outputs else 0
    counts = [len(numbers) - 1, len(inputs), len(latches), outputs, len(gates)]
    if wiring.constraints or not wiring.bad_are_outputs:
        counts += len(bad) - outputs, len(wiring.constraints)
    rows = [] if binary else [[bit] for bit in inputs]
    for latch, function, reset in zip(latches, wiring.functions, wiring.resets, strict=True):
        rows.append([*[latch] * (not binary), function, *[reset] * (reset != FALSE)])
    rows += ([literal] for literal in listed)
    lines = [f"{'aig' if binary else 'aag'} {' '.join(map(str, counts))}"]
    lines += (" ".join(str(written(literal)) for literal in row) for row in rows)
    data = bytearray("".join(f"{line}\n" for line in lines).encode())
    for node in gates:
        low, high = sorted((written(circuit.left[node]), written(circuit.right[node])))
        if binary:
            data.extend((*_varint(numbers[node] - high), *_varint(high - low)))
        else:
            data += f"{numbers[node]} {high} {low}\n".encode()
    symbols = {position: name for position, name in wiring.symbols.items() if position[0] in "ilc"}
    letter = "o" if outputs else "b"
    symbols |= {f"{letter}{index}": name for index, (_, name) in enumerate(bad) if name}
    return bytes(data) + "".join(f"{key} {name}\n" for key, name in symbols.items()).encode()


def _varint(number: int) -> Iterator[int]:
    while number > 0x7F:
        yield number & 0x7F | 0x80
        number >>= 7
    yield number
