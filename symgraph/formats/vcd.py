"""Witnesses as value change dumps, for waveform viewers. One step is one unit of time."""

from __future__ import annotations

import io
from typing import Any

from symgraph.model.model import Model
from symgraph.model.variables import BooleanType, RangeType, Variable, WordType
from symgraph.model.witness import Witness

_TOP = "main"


def _declaration(variable: Variable) -> tuple[str, int | None]:
    match variable.type:
        case BooleanType():
            return "wire", 1
        case WordType(width, _):
            return "wire", width
        case RangeType(low, high):
            return "integer", max(32, max(-low, high).bit_length() + 1)
    return "string", None


def witness_to_vcd(model: Model, witness: Witness) -> str:
    """A lasso gets the signal `_loop_`, which is high over the states that repeat."""
    from vcd.writer import VCDWriter

    text = io.StringIO()
    with VCDWriter(text, timescale="1 ns", date="", version="symgraph") as writer:
        signals: dict[str, tuple[Any, int | None]] = {}
        for variable in model.variables:
            if variable.role == "input" or variable.name in witness.states[0]:
                *scope, name = "_".join(variable.name.split()).split(".")
                kind, size = _declaration(variable)
                signals[variable.name] = writer.register_var((_TOP, *scope), name, kind, size), size
        if witness.loop_start is not None:
            loop = writer.register_var(_TOP, "_loop_", "wire", 1, init=0)
        for time, state in enumerate(witness.states):
            inputs = witness.inputs[time] if time < len(witness.inputs) else {}
            values = state | inputs
            for name, (signal, size) in signals.items():
                value = values.get(name)
                if value is not None:
                    writer.change(signal, time, int(value) % (1 << size) if size else str(value))
                else:
                    writer.change(signal, time, "x")
            if time == witness.loop_start:
                writer.change(loop, time, 1)
        writer.flush(len(witness.states))
    return text.getvalue()
