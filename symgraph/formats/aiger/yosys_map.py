"""Yosys's `-map` and `-ywmap` files: the design's names, and undoing `-zinit`."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from symgraph.errors import InputError, Location
from symgraph.formats.aiger.parser import Netlist, Parser
from symgraph.formats.aiger.reader import model_of
from symgraph.logic.aig import FALSE, TRUE
from symgraph.model.model import Model
from symgraph.model.wiring import Original
from symgraph.source import Source

_LINE = re.compile(r"([a-z]+)\s+([0-9]{1,18})(?:\s+(-?[0-9]{1,18})\s+(\S.*))?")
_LETTERS = {"input": "i", "init": "i", "output": "o", "latch": "l", "invlatch": "l", "assert": "b"}
_IGNORED = ("wire", "ninitff")
_SECTIONS = {"inputs": "input", "seqs": "input", "inits": "init"}


class _Entry(NamedTuple):
    kind: str
    position: int
    offset: int
    name: str
    line: int = 0


class _Start(NamedTuple):
    """The latch that an input gives its first value, the gate that chooses, and its condition."""

    latch: int
    gate: int
    has_started: int


def read_mapped_aiger(name: str, data: bytes, map: Source) -> Model:
    raw = Parser(name, data).netlist
    if not map.text.strip() and (raw.inputs or raw.latches):
        raise map.error_in_line(0, "the map is empty")
    entries = list(_witness_map(map, raw) if map.text.lstrip()[:1] == "{" else _plain_map(map))
    counts = {"i": len(raw.inputs), "o": len(raw.outputs), "l": len(raw.latches), "b": len(raw.bad)}
    for kind, position, _, _, line in entries:
        if position >= counts[_LETTERS[kind]]:
            raise map.error_in_line(line, f"{name} has no {kind} {position}: this is another's map")
    starts = _starts(map, raw, entries)
    inverted = {e.position for e in entries if e.kind == "invlatch"}
    inverted |= {k for k in range(len(raw.latches)) if raw.symbols.get(f"l{k}", "")[:1] == "!"}
    design = _undone(raw, starts, inverted)
    design.symbols = _symbols(raw, entries, starts)
    inputs = [k for k in range(len(raw.inputs)) if k not in starts]
    latches = _needed_latches(design, starts)
    return _linked(
        model_of(name, _kept(design, inputs, latches)),
        model_of(name, raw),
        inputs,
        latches,
        starts,
        inverted,
    )


def _plain_map(source: Source) -> Iterator[_Entry]:
    for index, text in enumerate(map(str.strip, source.lines)):
        found = _LINE.fullmatch(text)
        if found and found[1] in _LETTERS and found[4]:
            yield _Entry(found[1], int(found[2]), int(found[3]), found[4], index)
        elif text and not (found and found[1] in _IGNORED):
            raise source.error_in_line(
                index, "expected a line of Yosys's map, such as 'input 0 0 clk'"
            )


def _witness_map(source: Source, netlist: Netlist) -> list[_Entry]:
    def name(path: Any) -> str:
        return ".".join(part.removeprefix("\\") for part in path).replace(".[", "[")

    try:
        data = json.loads(source.text)
        fits = (data["input_count"], data["latch_count"]) == (
            len(netlist.inputs),
            len(netlist.latches),
        )
        entries = [
            _Entry(kind, abs(int(item["input"])), int(item["offset"]), name(item["path"]))
            for section, kind in _SECTIONS.items()
            for item in data.get(section, ())
        ]
        entries += (
            _Entry("assert", k, 0, name(path)) for k, path in enumerate(data.get("asserts", ()))
        )
    except json.JSONDecodeError as error:
        raise source.error(error.pos, f"this is not JSON: {error.msg}") from None
    except (KeyError, TypeError, ValueError, AttributeError, RecursionError, OverflowError):
        raise InputError("this is not a map from Yosys's -ywmap", Location(source.name)) from None
    if not fits:
        raise InputError("its counts are those of another circuit", Location(source.name))
    return entries


def _starts(source: Source, netlist: Netlist, entries: list[_Entry]) -> dict[int, _Start]:
    """By the position of each input from `-zinit`. Nothing else may read it or its latch."""
    readers: dict[int, list[tuple[int, int, int]]] = {}
    for gate, (a, b) in netlist.gates.items():
        readers.setdefault(a >> 1, []).append((gate, a, b))
        readers.setdefault(b >> 1, []).append((gate, b, a))
    for literal in _roots(netlist):
        readers.setdefault(literal >> 1, []).append((0, literal, FALSE))
    latches = {latch[0]: k for k, latch in enumerate(netlist.latches)}

    def start_of(literal: int) -> _Start | None:
        match readers.get(literal >> 1):
            case [(first, own, not_started)] if first and own == literal:
                pass
            case _:
                return None
        clock = latches.get(not_started ^ 1)
        match readers.get(first):
            case [(choice, own, other)] if own & other & 1 and other >> 1 in netlist.gates:
                pass
            case _:
                return None
        for latch in set(netlist.gates[other >> 1]) - {not_started ^ 1}:
            is_alone = (
                latch in latches and len(readers[latch >> 1]) == len(readers[other >> 1]) == 1
            )
            if is_alone and clock is not None and not_started ^ 1 in netlist.gates[other >> 1]:
                return (
                    _Start(latches[latch], choice, clock)
                    if netlist.latches[clock][1:] == (TRUE, FALSE)
                    else None
                )
        return None

    starts = {}
    for entry in (entry for entry in entries if entry.kind == "init"):
        if not (start := start_of(netlist.inputs[entry.position])):
            message = (
                f"input {entry.position} gives no latch its first value: this is another's map"
            )
            raise source.error_in_line(entry.line, message)
        starts[entry.position] = start
    return starts


def _roots(netlist: Netlist) -> list[int]:
    own = [literal for bit, *rest in netlist.latches for literal in rest if literal != bit]
    listed = netlist.outputs, netlist.bad, netlist.constraints, netlist.fairness, *netlist.justice
    return own + [literal for literals in listed for literal in literals]


def _undone(netlist: Netlist, starts: dict[int, _Start], inverted: set[int]) -> Netlist:
    """The `inverted` latches hold the registers' own values again, and the `starts` begin free."""
    flipped = {netlist.latches[k][0] >> 1 for k in inverted}

    def own(literal: int) -> int:
        return literal ^ (literal >> 1 in flipped)

    def each(literals: list[int]) -> list[int]:
        return [*map(own, literals)]

    gone = {netlist.inputs[position] >> 1 for position in starts}
    gates = {
        gate: (FALSE, FALSE) if gone & {a >> 1, b >> 1} else (own(a), own(b))
        for gate, (a, b) in netlist.gates.items()
    }
    latches = [
        (bit, own(following) ^ (k in inverted), own(reset) ^ (k in inverted))
        for k, (bit, following, reset) in enumerate(netlist.latches)
    ]
    for latch, gate, _ in starts.values():
        bit, following, _ = latches[latch]
        latches[latch] = bit, following, bit
        gates[max(gates[gate]) >> 1] = gates[min(gates[gate]) >> 1] = FALSE, FALSE
        gates[gate] = own(bit) ^ 1, TRUE
    return replace(
        netlist,
        latches=latches,
        gates=gates,
        outputs=each(netlist.outputs),
        bad=each(netlist.bad),
        constraints=each(netlist.constraints),
        justice=[*map(each, netlist.justice)],
        fairness=each(netlist.fairness),
    )


def _symbols(netlist: Netlist, entries: list[_Entry], starts: dict[int, _Start]) -> dict[str, str]:
    widths = Counter(name for name, _ in {(entry.name, entry.offset) for entry in entries})
    names: dict[str, dict[str, None]] = {}
    for kind, position, offset, name, _ in sorted(entries, key=lambda entry: "$" in entry.name):
        place = f"l{starts[position].latch}" if kind == "init" else f"{_LETTERS[kind]}{position}"
        names.setdefault(place, {})[f"{name}[{offset}]" if offset or widths[name] > 1 else name] = (
            None
        )
    symbols = {
        at: " ".join(n.removeprefix("!") for n in own.split())
        for at, own in netlist.symbols.items()
    }
    return symbols | {place: " ".join(own) for place, own in names.items()}


def _needed_latches(design: Netlist, starts: dict[int, _Start]) -> list[int]:
    """Without the latch that marks the first step, unless it is still read, or a lasso needs it."""
    read = {literal >> 1 for pair in (_roots(design), *design.gates.values()) for literal in pair}
    spare = set() if design.justice else {start.has_started for start in starts.values()}
    return [k for k, latch in enumerate(design.latches) if k not in spare or latch[0] >> 1 in read]


def _kept(design: Netlist, inputs: list[int], latches: list[int]) -> Netlist:
    symbols = {place: name for place, name in design.symbols.items() if place[0] not in "il"}
    for letter, positions in ("i", inputs), ("l", latches):
        named = ((new, design.symbols.get(f"{letter}{old}")) for new, old in enumerate(positions))
        symbols |= {f"{letter}{new}": name for new, name in named if name}
    return replace(
        design,
        inputs=[design.inputs[k] for k in inputs],
        latches=[design.latches[k] for k in latches],
        symbols=symbols,
    )


def _linked(
    design: Model,
    raw: Model,
    inputs: list[int],
    latches: list[int],
    starts: dict[int, _Start],
    inverted: set[int],
) -> Model:
    assert design.wiring and raw.wiring
    raw_inputs, raw_latches = ([v.bits[0] for v in own] for own in raw.wiring[:2])
    bits = {k: v.bits[0] for k, v in zip(latches, design.wiring.latches, strict=True)}
    values = {v.bits[0]: raw_inputs[k] for k, v in zip(inputs, design.wiring.inputs, strict=True)}
    origins = {own: bit for bit, own in values.items()}
    for k, bit in bits.items():
        values[bit], origins[raw_latches[k]] = (
            raw_latches[k] ^ (k in inverted),
            bit ^ (k in inverted),
        )
    for position, (latch, _, has_started) in starts.items():
        bit, given = bits[latch], raw_inputs[position] ^ (latch in inverted)
        values[bit] = raw.circuit.ite(raw_latches[has_started], values[bit], given)
        origins[raw_inputs[position]] = origins[raw_latches[latch]]
        origins[raw_latches[latch]] = int(raw.wiring.resets[latch] == TRUE)
    return replace(design, wiring=design.wiring._replace(original=Original(raw, values, origins)))
