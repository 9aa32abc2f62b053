"""Writes circuits as AIGER files, ASCII or binary.

`literal >> 1` is a literal's node, and `literal & 1` tells whether it is negated. The file numbers
the nodes anew: the constant, the inputs, the latches, and then the gates. A table is a list of rows
of literals that belongs to a proof. It is written into the comments, below a line `KEYWORD COUNT`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain

from symgraph.errors import printable
from symgraph.logic.aig import FALSE
from symgraph.model.hardware import Hardware

# The keyword of the table of extra gates. If a circuit has this table, the gates that only its
# tables read are written as rows of it, and do not count among the AIGER file's gates.
GATES = "GATES"


def hardware_to_aiger(hardware: Hardware, binary: bool) -> bytes:
    """Returns the content of an AIGER file, without the gates that nothing reads."""
    circuit, tables = hardware.circuit, dict(hardware.tables)
    safety = [*hardware.outputs, *hardware.bad, *hardware.constraints]
    liveness = [*chain(*hardware.justice), *hardware.fairness]
    roots = [*hardware.functions.values(), *hardware.resets.values(), *safety, *liveness]
    in_tables = [literal for rows in tables.values() for row in rows for literal in row]
    cone = circuit.cone(roots if GATES in tables else roots + in_tables)
    # The cone is every node that the roots depend on. Only a gate has a nonzero `left` operand.
    gates = [node for node in cone if circuit.left[node]]
    table_gates = [node for node in circuit.cone(in_tables, {*cone}) if circuit.left[node]]
    if GATES in tables:
        tables[GATES] = [
            (2 * node, circuit.left[node], circuit.right[node]) for node in table_gates
        ]
    nodes = [0, *(leaf >> 1 for leaf in hardware.leaves), *gates, *table_gates]
    literal_of_node = {node: 2 * variable for variable, node in enumerate(nodes)}

    def in_file(literal: int) -> int:
        return literal_of_node[literal >> 1] | literal & 1

    def line(*literals: int) -> str:
        return " ".join(str(in_file(literal)) for literal in literals)

    lines = [_header(hardware, len(gates), binary)]
    # A binary file leaves out the literals of its inputs and latches.
    if not binary:
        lines += map(line, hardware.inputs)
    for latch, function in hardware.functions.items():
        fields = [function] if binary else [latch, function]
        if hardware.resets[latch] != FALSE:
            fields.append(hardware.resets[latch])
        lines.append(line(*fields))
    justice_sizes = [str(len(literals)) for literals in hardware.justice]
    data = bytearray(_encode([*lines, *map(line, safety), *justice_sizes, *map(line, liveness)]))
    for node in gates:
        low, high = sorted((in_file(circuit.left[node]), in_file(circuit.right[node])))
        if binary:
            # A binary gate is two differences: from its own literal down to the higher operand, and
            # from that operand down to the lower.
            data.extend((*_varint(literal_of_node[node] - high), *_varint(high - low)))
        else:
            data += f"{literal_of_node[node]} {high} {low}\n".encode()
    comments = list(hardware.comments)
    for keyword, rows in tables.items():
        comments += f"{keyword} {len(rows)}", *(line(*row) for row in rows)
    symbols = [f"{position} {printable(name)}" for position, name in hardware.symbols.items()]
    return bytes(data) + _encode([*symbols, "c", *comments] if comments else symbols)


def _header(hardware: Hardware, gate_count: int, binary: bool) -> str:
    """Returns the line `aag M I L O A`, with `B C` and `J F` only if they are needed."""
    inputs, latches = len(hardware.inputs), len(hardware.functions)
    outputs = len(hardware.bad) if hardware.bad_are_outputs else len(hardware.outputs)
    counts = [inputs + latches + gate_count, inputs, latches, outputs, gate_count]
    safety = [len(hardware.outputs) + len(hardware.bad) - outputs, len(hardware.constraints)]
    liveness = [len(hardware.justice), len(hardware.fairness)]
    if any(safety + liveness):
        counts += safety
    if any(liveness):
        counts += liveness
    return " ".join(["aig" if binary else "aag", *map(str, counts)])


def renumber_symbols(symbols: Mapping[str, str], letter: str, indexes: list[int]) -> dict[str, str]:
    """Returns the symbols of one section, once only its signals at these indexes remain."""
    moves = ((f"{letter}{old}", f"{letter}{new}") for new, old in enumerate(indexes))
    return {new: symbols[old] for old, new in moves if old in symbols}


def _encode(lines: Iterable[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()


def _varint(number: int) -> Iterator[int]:
    """Yields a number's bytes, seven bits each from the lowest. The top bit says more follow."""
    while number > 0x7F:
        yield number & 0x7F | 0x80
        number >>= 7
    yield number
