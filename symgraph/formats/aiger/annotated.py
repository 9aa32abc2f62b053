"""Reading an AIGER file with the tables in its comments, as certificates and controllers have."""

from __future__ import annotations

import re
from collections.abc import Iterator

from symgraph.errors import InputError, Location
from symgraph.formats.aiger.parser import Netlist, Parser
from symgraph.formats.aiger.writer import GATES
from symgraph.logic.aig import FALSE, Circuit
from symgraph.model.hardware import Hardware

# Each table with its number of columns. MAPPING's second has the numbers of another file.
_TABLES = {GATES: 3, "MAPPING": 2, "INTERVENTION": 2, "CONTROLS": 1, "INVARIANT": 1}
_IN_A_SYMBOL = {
    "MAPPING": re.compile(r"=\s*([0-9]{1,18})"),
    "INTERVENTION": re.compile(r"<\s*([0-9]{1,18})"),
}


def read_annotated(name: str, data: bytes) -> Hardware:
    netlist, hardware = Parser(name, data).netlist, Hardware(Circuit())
    built = {0: FALSE} | {literal >> 1: hardware.new_input() for literal in netlist.inputs}
    built |= {latch >> 1: hardware.new_latch() for latch, _, _ in netlist.latches}

    def own(literal: int) -> int:
        if literal >> 1 not in built:
            raise InputError(
                f"a comment has the literal {literal}, which is not defined", Location(name)
            )
        return built[literal >> 1] ^ (literal & 1)

    tables = dict(_tables(name, netlist))
    aside = ((gate >> 1, operands) for gate, *operands in tables.pop(GATES, ()))
    for variable, (a, b) in (*netlist.gates.items(), *aside):
        built.setdefault(variable, hardware.circuit.and_(own(a), own(b)))
    for latch, function, reset in netlist.latches:
        hardware.functions[own(latch)], hardware.resets[own(latch)] = own(function), own(reset)
    hardware.bad = [*map(own, netlist.bad if netlist.bad or netlist.justice else netlist.outputs)]
    hardware.constraints = [*map(own, netlist.constraints)]
    hardware.justice = [[*map(own, literals)] for literals in netlist.justice]
    hardware.fairness = [*map(own, netlist.fairness)]
    hardware.comments, hardware.symbols = netlist.comments, netlist.symbols
    for keyword, rows in tables.items():
        hardware.tables[keyword] = [
            (own(row[0]), row[1]) if keyword == "MAPPING" else tuple(map(own, row)) for row in rows
        ]
    return hardware


def _tables(name: str, netlist: Netlist) -> Iterator[tuple[str, list[list[int]]]]:
    """A later one replaces an earlier."""
    leaves = {f"i{k}": literal for k, literal in enumerate(netlist.inputs)}
    leaves |= {f"l{k}": latch[0] for k, latch in enumerate(netlist.latches)}
    for keyword, pattern in _IN_A_SYMBOL.items():
        found = ((own, pattern.match(netlist.symbols.get(at, ""))) for at, own in leaves.items())
        if pairs := [[literal, int(match[1])] for literal, match in found if match]:
            yield keyword, pairs
    for index, line in enumerate(netlist.comments, 1):
        keyword, _, count = line.strip().partition(" ")
        if keyword in _TABLES and re.fullmatch("[0-9]{1,9}", count):
            rows = [own.split() for own in netlist.comments[index : index + int(count)]]
            if len(rows) < int(count) or not all(
                len(row) == _TABLES[keyword] and all(w.isdecimal() and len(w) < 19 for w in row)
                for row in rows
            ):
                raise InputError(f"the comment '{line}' lacks its rows of literals", Location(name))
            yield keyword, [list(map(int, row)) for row in rows]
