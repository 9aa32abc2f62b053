"""Winning strategies as files. docs/guides/games.md describes the formats."""

from __future__ import annotations

import json
from dataclasses import asdict, replace

from symgraph.evidence.strategy import Controller, Table
from symgraph.formats.aiger.writer import circuit_with
from symgraph.formats.witness_json import SCHEMA, valuation_to_json
from symgraph.model.model import Model


def table_to_json(table: Table) -> str:
    rows = [
        {
            key: valuation_to_json(v) if isinstance(v, dict) else v
            for key, v in row._asdict().items()
        }
        for row in table.decisions
    ]
    head = json.dumps({"schema": SCHEMA, "objective": asdict(table.objective)})[:-1]
    return f'{head}, "decisions": [\n' + ",\n".join(map(json.dumps, rows)) + "\n]}\n"


def controlled_circuit(model: Model, controller: Controller, binary: bool) -> bytes:
    """The game's circuit with gates in the place of its controllable inputs."""
    circuit, wiring = model.circuit.copy(), model.wiring
    assert wiring
    gates = {bit >> 1: diagram.literal(circuit) for bit, diagram in controller.functions.items()}

    def closed(literals: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(circuit.rewrite(literal, gates) for literal in literals)

    kept = [k for k, v in enumerate(wiring.inputs) if v.bits[0] not in controller.functions]
    symbols = {position: name for position, name in wiring.symbols.items() if position[0] != "i"}
    named = {f"i{new}": wiring.symbols.get(f"i{old}") for new, old in enumerate(kept)}
    wiring = wiring._replace(
        inputs=tuple(wiring.inputs[k] for k in kept),
        functions=closed(wiring.functions),
        constraints=closed(wiring.constraints),
        symbols={position: name for position, name in named.items() if name} | symbols,
    )
    letter = "o" if wiring.bad_are_outputs else "b"
    bad = [(literal, symbols.get(f"{letter}{k}")) for k, literal in enumerate(closed(wiring.bad))]
    return circuit_with(replace(model, circuit=circuit, wiring=wiring), bad, binary)
