"""Writes witnesses as value change dumps (VCD), for waveform viewers.

A witness is a path of a model, and a lasso is a witness that ends in a loop. A bus is a group of
Boolean variables named `x[0]`, `x[1]` and so on, which is shown as one number `x`. A signal is a
DEFINE or a named wire.
"""

from __future__ import annotations

import io
import re
from typing import Any, NamedTuple

from symgraph.errors import printable
from symgraph.evidence.trace_values import TraceValues
from symgraph.evidence.witness import Valuation, Witness
from symgraph.logic.integers import Integer
from symgraph.model.model import Model
from symgraph.model.names import Term
from symgraph.model.signals import Signals
from symgraph.model.values import Word
from symgraph.model.variables import BooleanType, RangeType, Type, WordType

_TOP_SCOPE = "main"
# A `$` that a viewer would take for a command: one that starts a name or a scope, and `$end`.
_COMMAND_START = re.compile(r"(?<![^.])\$|\$(?=end)")


def _type_of(signal: Term) -> Type | None:
    """Returns a type that has a signal's values, or None if it is an enumeration."""
    match signal.value:
        case int():
            return BooleanType()
        case Word(bits, signed):
            return WordType(len(bits), signed)
        case Integer() as number:
            return RangeType(number.low, number.high)
    return None


def _vcd_type(type_: Type | None) -> tuple[str, int | None]:
    """Returns the VCD type for a type, and its width. An enumeration is a string of no width."""
    match type_:
        case BooleanType():
            return "wire", 1
        case WordType(width, _):
            return "wire", width
        case RangeType(low, high):
            return "integer", max(32, max(-low, high).bit_length() + 1)
    return "string", None


class _Waveform(NamedTuple):
    """One waveform. Its `sources` are a variable, a signal, or a bus's bits, the lowest first."""

    name: str
    kind: str
    size: int | None
    sources: list[str]

    def value_in(self, values: Valuation) -> int | str:
        """Returns the waveform's value in one step, in two's complement, or `x` if it has none."""
        names = self.sources
        if names[0] not in values:
            return "x"
        if self.size is None:
            return printable(str(values[names[0]])).replace("$end", "_end")
        number = sum(int(values[name]) << position for position, name in enumerate(names))
        return number % (1 << self.size)


def _waveforms(model: Model, witness: Witness, signals: dict[str, Term]) -> list[_Waveform]:
    """Returns the waveforms of a witness: its complete buses, its other variables, the signals."""
    shown = {
        variable.name: _vcd_type(variable.type)
        for variable in model.variables
        if variable.role == "input" or variable.name in witness.states[0]
    }
    buses = {bus: names for bus, names in model.buses.items() if shown.keys() >= set(names)}
    in_a_bus = {name for names in buses.values() for name in names}
    shown |= {name: _vcd_type(_type_of(signal)) for name, signal in signals.items()}
    return [
        *(_Waveform(bus, "wire", len(names), names) for bus, names in buses.items()),
        *(_Waveform(name, *shown[name], [name]) for name in shown if name not in in_a_bus),
    ]


def witness_to_vcd(model: Model, witness: Witness, with_clock: bool = False) -> str:
    """Returns the VCD text of a witness, with one unit of time for each step.

    A lasso gets the waveform `_loop_`, which is high over the states that repeat. `with_clock`, a
    step takes two units, and `_clock_` is high in the first.
    """
    from vcd.writer import VCDWriter

    text = io.StringIO()
    with VCDWriter(text, timescale="1 ns", date="", version="symgraph") as writer:
        taken: set[str] = set()

        def register(path: str, kind: str, size: int | None) -> Any:
            """Declares a signal under a name that is legal and unique. Dots separate scopes."""
            path = _COMMAND_START.sub("_", printable("_".join(path.split())))
            while path in taken:
                path += "_"
            taken.add(path)
            *scope, name = (piece or "_" for piece in path.split("."))
            return writer.register_var((_TOP_SCOPE, *scope), name, kind, size)

        signals = Signals(model).all
        waveforms = _waveforms(model, witness, signals)
        handles = [register(each.name, each.kind, each.size) for each in waveforms]
        loop = None if witness.loop_start is None else register("_loop_", "wire", 1)
        clock = register("_clock_", "wire", 1) if with_clock else None
        period = 2 if with_clock else 1
        signal_rows = TraceValues(model, witness).signal_rows(signals)
        for step, (row, signal_row) in enumerate(zip(witness.rows(), signal_rows, strict=True)):
            time, values = step * period, row | signal_row
            for waveform, handle in zip(waveforms, handles, strict=True):
                writer.change(handle, time, waveform.value_in(values))
            if loop and witness.loop_start is not None:
                writer.change(loop, time, step >= witness.loop_start)
            if clock:
                writer.change(clock, time, 1)
                writer.change(clock, time + 1, 0)
        writer.flush(len(witness.states) * period)
    return text.getvalue()
