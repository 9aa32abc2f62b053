"""Prints a trace: chooses what its table shows, and says what that leaves out."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property, partial
from itertools import chain
from typing import Any

import symgraph
from symgraph import internal

from .tables import terminal_width
from .terminal import say
from .trace_tables import fits, indexes_to_show, table_lines

# A table that is too wide keeps so many names, which then have a row each and fit on a screen.
_MOST_NAMES = 30
# A note names so many of those that are left out.
_EXAMPLES = 3
# Of a long trace, so many of the states that the explanation names are shown beside its ends.
_MOST_BLAMED = 10
_INDENT = "  "


def assignments_text(values: Mapping[str, object]) -> str:
    """Returns the values as `a = 1, b = TRUE`."""
    return ", ".join(f"{name} = {internal.smv_text(value)}" for name, value in values.items())


class TracePrinter:
    """Prints the traces of one model, with the names that the `patterns` of `--show` choose."""

    def __init__(self, model: symgraph.Model, patterns: Sequence[str]) -> None:
        self._model = model
        # Only patterns, or a table that is too wide, need this.
        self._shown = cache(partial(internal.shown_in, model, patterns))
        self._chosen: Collection[str] = self._shown().chosen if patterns else ()

    @cached_property
    def _bus_of(self) -> dict[str, str]:
        return {bit: bus for bus, bits in self._model.buses.items() for bit in bits}

    def print(
        self,
        witness: symgraph.Witness,
        heading: str,
        explanation: symgraph.Explanation | None = None,
    ) -> None:
        """Prints a trace as a table, with its explanation under it."""
        width = terminal_width() - len(_INDENT) - 1
        blamed = _first_states(explanation or ())
        part = internal.cheap_part(witness)
        trace = self._with_buses(part, {*indexes_to_show(part), *blamed})
        notes: list[str] = []
        if not self._chosen and (chance := internal.chance_in(self._model)):
            # The next state shows what chance has picked.
            inputs = (
                {name: row[name] for name in row if name not in chance} for row in trace.inputs
            )
            trace = replace(trace, inputs=tuple(inputs))
        if self._chosen:
            trace = _with_only(trace, self._chosen)
        elif not fits(trace, width):
            trace, notes = self._narrowed(trace)
        if part is not witness:
            notes.append("This has only what can affect the property; --witness FILE saves all.")
        lines = [
            f"{heading}:",
            *table_lines(self._with_display_names(trace), width, blamed),
            *notes,
        ]
        if explanation is not None:
            lines += "", *explanation.lines
        say()
        for line in lines:
            say(f"{_INDENT}{line}".rstrip())
        say()

    def _with_buses(self, witness: symgraph.Witness, indexes: Collection[int]) -> symgraph.Witness:
        """Returns the states and inputs at these indexes, with each bus as one number."""

        def joined(rows: Sequence[Mapping[str, Any]]) -> tuple[dict[str, Any], ...]:
            return tuple(
                self._joined(rows[index]) if index in indexes else {} for index in range(len(rows))
            )

        return replace(witness, states=joined(witness.states), inputs=joined(witness.inputs))

    def _joined(self, row: Mapping[str, Any]) -> dict[str, Any]:
        """Replaces the bits of each complete bus by one number. A bit that is chosen stays too."""
        buses = self._model.buses
        complete = {
            bus
            for bus in {self._bus_of.get(name) for name in row}
            if bus and all(bit in row for bit in buses[bus])
        }
        values: dict[str, Any] = {}
        for name, value in row.items():
            bus = self._bus_of.get(name, "")
            if bus in complete and bus not in values:
                values[bus] = sum(row[bit] << position for position, bit in enumerate(buses[bus]))
            if bus not in complete or (name in self._chosen and bus not in self._chosen):
                values[name] = value
        return values

    def _narrowed(self, trace: symgraph.Witness) -> tuple[symgraph.Witness, list[str]]:
        """Keeps the names that matter most to the trace's claim, and notes the others.

        Those are the ones that the claim reads, and then those that change, the nearest first.
        """
        values: dict[str, set[object]] = {}
        for row in chain(trace.states, trace.signals, trace.inputs):
            for name, value in row.items():
                values.setdefault(name, set()).add(value)
        if len(values) <= _MOST_NAMES:
            return trace, []
        groups = self._shown().by_relevance(trace.claim)
        read = chain(next(groups, ()), next(groups, ()), [internal.SELECTOR])
        others = chain(chain.from_iterable(groups), values)
        changing = (
            name for name in others if len(values.get(self._shown_as(name, values), ())) > 1
        )
        kept: set[str] = set()
        # A trace of one state has no change, and its values are then all that there is to see.
        for name in chain(read, others if len(trace.states) == 1 else changing):
            if len(kept) == _MOST_NAMES:
                break
            if self._shown_as(name, values) in values:
                kept.add(self._shown_as(name, values))
        left_out = [name for name in values if name not in kept]
        constant = sum(len(values[name]) == 1 for name in left_out)
        examples = sorted(left_out, key=lambda name: len(values[name]) == 1)[:_EXAMPLES]
        unchanging = f"{constant:,} of them never change. " if constant else ""
        notes = [
            f"Left out: {len(left_out):,} of {len(values):,} names, such as {', '.join(examples)}.",
            f"{unchanging}--show PATTERN chooses, and --show '*' shows all.",
        ]
        return _with_only(trace, kept), notes

    def _shown_as(self, name: str, shown: Collection[str]) -> str:
        """Returns the name under which a table has a variable: that of its bus, or its own."""
        return name if name in shown else self._bus_of.get(name, name)

    def _with_display_names(self, witness: symgraph.Witness) -> symgraph.Witness:
        """Renames a network's variables so that their display names stand beside their ids."""
        titles = {each.name: each.title for each in self._model.species if each.label != each.name}
        if not titles:
            return witness
        states = (
            {titles.get(name, name): value for name, value in state.items()}
            for state in witness.states
        )
        return replace(witness, states=tuple(states))


def _first_states(causes: Iterable[symgraph.Cause]) -> list[int]:
    """Returns the first state in which each of the first few conditions has its value."""
    first: dict[tuple[str, bool], int] = {}
    for state, text, value in causes:
        first.setdefault((text, value), state)
    return sorted(set(first.values()))[:_MOST_BLAMED]


def _with_only(witness: symgraph.Witness, names: Collection[str]) -> symgraph.Witness:
    """Returns the witness with only these variables and signals."""
    states, inputs, signals = (
        tuple({name: value for name, value in row.items() if name in names} for row in rows)
        for rows in (witness.states, witness.inputs, witness.signals)
    )
    return replace(witness, states=states, inputs=inputs, signals=signals)
