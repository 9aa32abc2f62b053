"""Winning strategies as files. docs/guides/games.md describes the formats."""

from __future__ import annotations

import json
from dataclasses import asdict
from typing import Any

from symgraph.evidence.strategy import Controller, Decision, Table
from symgraph.formats.aiger.writer import GATES
from symgraph.formats.witness_json import (
    SCHEMA,
    field_of,
    objective_in,
    read_json,
    valuation_from_json,
    valuation_to_json,
)
from symgraph.logic.fragment import Transfer
from symgraph.model.hardware import Hardware
from symgraph.model.model import Model
from symgraph.reductions.to_hardware import Conversion
from symgraph.source import Source


def table_to_json(table: Table) -> str:
    rows = [
        {
            key: valuation_to_json(v) if isinstance(v, dict) else v
            for key, v in row._asdict().items()
        }
        for row in table.decisions
    ]
    head = {"schema": SCHEMA, "objective": asdict(table.objective), "random": table.random}
    return (
        f'{json.dumps(head)[:-1]}, "decisions": [\n' + ",\n".join(map(json.dumps, rows)) + "\n]}\n"
    )


def table_from_json(source: Source) -> Table:
    return read_json(source, _table, "a strategy")


def _table(data: dict[str, Any]) -> Table:
    if "decisions" not in data and "states" in data:
        raise ValueError("it is a trace, which 'replay' checks")
    decisions = tuple(
        Decision(
            field_of(row, "memory", int),
            valuation_from_json(row.get("state")),
            valuation_from_json(row.get("inputs")),
            valuation_from_json(row.get("choice")),
            field_of(row, "next_memory", int),
        )
        for row in field_of(data, "decisions", list)
    )
    random = data.get("random")
    return Table(
        objective_in(field_of(data, "objective", dict)),
        decisions,
        None if random is None else bool(random),
    )


def safety_game(model: Model) -> Conversion:
    return Conversion(model, [asked for asked in model.properties if asked.kind == "bad"])


def controlled_circuit(model: Model, controller: Controller) -> Hardware:
    """The game's circuit with gates in the place of its controllable inputs.

    The comments have its proof, so that the circuit itself is no larger for it.
    """
    conversion = safety_game(model)
    game, circuit = conversion.hardware, conversion.hardware.circuit
    leaves = {bit: conversion.translated(bit) for v in model.variables for bit in v.bits}
    gates = {leaves[bit]: own.literal(circuit, leaves) for bit, own in controller.functions.items()}
    closed = Transfer(circuit, circuit, {leaf: gates.get(leaf, leaf) for leaf in game.leaves})
    kept = [k for k, leaf in enumerate(game.inputs) if leaf not in gates]
    named = {
        f"i{new}": game.symbols[f"i{old}"]
        for new, old in enumerate(kept)
        if f"i{old}" in game.symbols
    }
    return Hardware(
        circuit,
        [game.inputs[k] for k in kept],
        {latch: closed(own) for latch, own in game.functions.items()},
        game.resets,
        [*map(closed, game.constraints)],
        [*map(closed, game.bad)],
        bad_are_outputs=game.bad_are_outputs,
        symbols=named | {key: name for key, name in game.symbols.items() if key[0] not in "if"},
        tables={
            GATES: [],
            "CONTROLS": [(gates[leaf],) for leaf in game.inputs if leaf in gates],
            "INVARIANT": [(controller.winning.literal(circuit, leaves),)],
        },
    )
