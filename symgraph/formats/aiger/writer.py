"""Writing AIGER files."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from symgraph.errors import printable
from symgraph.logic.aig import FALSE
from symgraph.model.hardware import Hardware

# The table of the gates that only other tables need, where they are to stay out of the circuit.
GATES = "GATES"


def hardware_to_aiger(hardware: Hardware, binary: bool) -> bytes:
    circuit, tables = hardware.circuit, dict(hardware.tables)
    listed = [*hardware.bad, *hardware.constraints]
    live = [*(literal for own in hardware.justice for literal in own), *hardware.fairness]
    roots = [*hardware.functions.values(), *hardware.resets.values(), *listed, *live]
    in_tables = [literal for rows in tables.values() for row in rows for literal in row]
    cone = circuit.cone(roots if GATES in tables else roots + in_tables)
    gates, aside = (
        [n for n in own if circuit.left[n]] for own in (cone, circuit.cone(in_tables, {*cone}))
    )
    leaves = [leaf >> 1 for leaf in hardware.leaves]
    numbers = {node: 2 * number for number, node in enumerate([0, *leaves, *gates, *aside])}
    if GATES in tables:
        tables[GATES] = [(2 * node, circuit.left[node], circuit.right[node]) for node in aside]

    def written(literal: int) -> int:
        return numbers[literal >> 1] | literal & 1

    def lines(rows: Iterable[Iterable[int]]) -> list[str]:
        return [" ".join(str(written(literal)) for literal in row) for row in rows]

    outputs = len(hardware.bad) if hardware.bad_are_outputs else 0
    counts = [len(leaves) + len(gates), len(hardware.inputs), len(hardware.functions), outputs]
    counts += len(gates), len(hardware.bad) - outputs, len(hardware.constraints)
    counts += len(hardware.justice), len(hardware.fairness)
    kept = 9 if any(counts[7:]) else 7 if any(counts[5:]) else 5
    head = [f"{'aig' if binary else 'aag'} {' '.join(map(str, counts[:kept]))}"]
    head += lines([leaf] for leaf in hardware.inputs if not binary)
    head += lines(
        [*[latch] * (not binary), function, *{hardware.resets[latch]} - {FALSE}]
        for latch, function in hardware.functions.items()
    )
    head += lines([literal] for literal in listed)
    head += (str(len(own)) for own in hardware.justice)
    data = bytearray(_text([*head, *lines([literal] for literal in live)]))
    for node in gates:
        low, high = sorted((written(circuit.left[node]), written(circuit.right[node])))
        if binary:
            data.extend((*_varint(numbers[node] - high), *_varint(high - low)))
        else:
            data += f"{numbers[node]} {high} {low}\n".encode()
    comments = hardware.comments[:]
    for keyword, rows in tables.items():
        comments += f"{keyword} {len(rows)}", *lines(rows)
    symbols = [f"{position} {printable(name)}" for position, name in hardware.symbols.items()]
    return bytes(data) + _text([*symbols, *["c"] * bool(comments), *comments])


def _text(lines: Iterable[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()


def _varint(number: int) -> Iterator[int]:
    while number > 0x7F:
        yield number & 0x7F | 0x80
        number >>= 7
    yield number
