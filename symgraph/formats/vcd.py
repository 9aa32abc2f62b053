"""Witnesses as value change dumps, for waveform viewers. One step is one unit of time."""

from __future__ import annotations

import io
import re
from typing import Any, NamedTuple

from symgraph.errors import printable
from symgraph.evidence.witness import Valuation, Witness
from symgraph.model.model import Model
from symgraph.model.variables import BooleanType, RangeType, Variable, WordType

_TOP = "main"
# What a viewer would take for the start of a command.
_KEYWORD = re.compile(r"(?<![^.])\$|\$(?=end)")


def _declaration(variable: Variable) -> tuple[str, int | None]:
    match variable.type:
        case BooleanType():
            return "wire", 1
        case WordType(width, _):
            return "wire", width
        case RangeType(low, high):
            return "integer", max(32, max(-low, high).bit_length() + 1)
    return "string", None


class _Signal(NamedTuple):
    """A variable, or the bits of a bus, least significant first."""

    name: str
    kind: str
    size: int | None
    parts: list[str]

    def value_in(self, values: Valuation) -> int | str:
        if self.parts[0] not in values:
            return "x"
        if self.size is None:
            return printable(str(values[self.parts[0]])).replace("$end", "_end")
        return sum(int(values[part]) << k for k, part in enumerate(self.parts)) % (1 << self.size)


def _signals(model: Model, witness: Witness) -> list[_Signal]:
    shown = [v for v in model.variables if v.role == "input" or v.name in witness.states[0]]
    names_shown = {variable.name for variable in shown}
    grouped = {bus: names for bus, names in model.buses.items() if names_shown.issuperset(names)}
    in_a_bus = {name for names in grouped.values() for name in names}
    signals = [_Signal(bus, "wire", len(names), names) for bus, names in grouped.items()]
    return signals + [
        _Signal(v.name, *_declaration(v), [v.name]) for v in shown if v.name not in in_a_bus
    ]


def witness_to_vcd(model: Model, witness: Witness) -> str:
    """A lasso gets the signal `_loop_`, which is high over the states that repeat."""
    from vcd.writer import VCDWriter

    text = io.StringIO()
    with VCDWriter(text, timescale="1 ns", date="", version="symgraph") as writer:
        taken: set[str] = set()

        def register(path: str, kind: str, size: int | None) -> Any:
            path = _KEYWORD.sub("_", printable("_".join(path.split())))
            while path in taken:
                path += "_"
            taken.add(path)
            *scope, name = (part or "_" for part in path.split("."))
            return writer.register_var((_TOP, *scope), name, kind, size)

        signals = [(s, register(s.name, s.kind, s.size)) for s in _signals(model, witness)]
        loop = None if witness.loop_start is None else register("_loop_", "wire", 1)
        for time, state in enumerate(witness.states):
            values = state | (witness.inputs[time] if time < len(witness.inputs) else {})
            for signal, handle in signals:
                writer.change(handle, time, signal.value_in(values))
            if loop and witness.loop_start is not None:
                writer.change(loop, time, time >= witness.loop_start)
        writer.flush(len(witness.states))
    return text.getvalue()
