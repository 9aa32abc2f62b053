"""Conditions under which an expression has no value, such as a `case` that falls through.

Whether one can occur is a satisfiability question, which a reader leaves to the BDD back end.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from symgraph.errors import Location
from symgraph.logic.aig import FALSE, NEXT, TRUE, Circuit
from symgraph.logic.integers import Integer
from symgraph.model.values import Symbolic, concrete

NO_FAULT = 0


class _Fault(NamedTuple):
    """Occurs where `literal` holds: by itself if it has a location, else through its `causes`."""

    literal: int
    causes: tuple[int, ...] = ()
    one_step_later: bool = False
    location: Location | None = None
    message: str = ""
    culprit: Integer | Symbolic | None = None


class Faults:
    """A table of faults, known by their indexes.

    `forbidden` maps each fault that must not occur to the condition under which it must not.
    """

    def __init__(self) -> None:
        self._table = [_Fault(FALSE)]
        self.forbidden: dict[int, int] = {}

    def copy(self) -> Faults:
        twin = Faults()
        twin._table, twin.forbidden = self._table[:], self.forbidden.copy()
        return twin

    def literal(self, fault: int) -> int:
        return self._table[fault].literal

    def _add(self, fault: _Fault) -> int:
        if fault.literal == FALSE:
            return NO_FAULT
        self._table.append(fault)
        return len(self._table) - 1

    def new(
        self,
        literal: int,
        location: Location,
        message: str,
        culprit: Integer | Symbolic | None = None,
    ) -> int:
        """A fault at a place. The culprit's value replaces `{}` in the message."""
        return self._add(_Fault(literal, location=location, message=message, culprit=culprit))

    def any(self, circuit: Circuit, faults: Iterable[int], guard: int = TRUE) -> int:
        """One of `faults` occurs where `guard` holds."""
        causes = tuple(fault for fault in faults if fault)
        if len(causes) == 1 and guard == TRUE:
            return causes[0]
        return self._add(
            _Fault(circuit.and_(guard, circuit.any(map(self.literal, causes))), causes)
        )

    def shifted(self, circuit: Circuit, fault: int) -> int:
        return self._add(_Fault(circuit.shift(self.literal(fault)), (fault,), one_step_later=True))

    def forbid(self, fault: int) -> None:
        if fault:
            self.forbidden[fault] = TRUE

    def forbid_in_conjunction(self, circuit: Circuit, conjuncts: Sequence[tuple[int, int]]) -> None:
        """Forbids the fault of each (literal, fault), except where a sound conjunct is false."""
        if faults := [fault for _, fault in conjuncts if fault]:
            open_ = circuit.all(circuit.or_(c, self.literal(fault)) for c, fault in conjuncts)
            for fault in faults:
                self.forbidden[fault] = circuit.or_(self.forbidden.get(fault, FALSE), open_)

    def explain(
        self, circuit: Circuit, fault: int, leaves: Mapping[int, int]
    ) -> tuple[str, Location]:
        """The message and the place of the root cause of a fault that occurs under `leaves`."""
        entry = self._table[fault]
        while entry.location is None:
            if entry.one_step_later:
                leaves = {bit - 2: v for bit, v in leaves.items() if circuit.reads(bit) == NEXT}
            occurs = circuit.evaluate(map(self.literal, entry.causes), leaves)
            entry = self._table[entry.causes[occurs.index(1)]]
        if entry.culprit is None:
            return entry.message, entry.location
        value = concrete(circuit, entry.culprit, leaves)
        return entry.message.replace("{}", str(value), 1), entry.location
