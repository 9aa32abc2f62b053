"""Conditions under which an expression has no value, such as a `case` that falls through.

Such a condition is a *fault*. A *hazard* is a fault that no run may reach. The two differ because
an enclosing expression may avoid a fault: in `x = 0 ? 1 : 6 / x`, the division has a fault where x
is 0, but the whole expression has none.

A file's reader only records faults and hazards. The *quick test* then asks whether any values of
the variables, reachable or not, cause a hazard. Only if some do must a search decide whether a run
reaches them.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

from symgraph.errors import Location
from symgraph.logic.aig import FALSE, NEXT, TRUE, Circuit
from symgraph.logic.integers import Integer
from symgraph.model.values import Symbolic, concrete
from symgraph.model.variables import Variable

NO_FAULT = 0
# When an expression is evaluated: in an initial state, in every state, or in every step.
Moment = Literal["init", "always", "next"]


class Hazard(NamedTuple):
    """A fault that no run may reach, and the rule of the model that it would leave undefined.

    `fault` is an index into `Faults`. The `subject` is the variable of an assignment, or the
    literal of a constraint. An expression that is only read, such as a property, has no subject and
    no `moment`. `process` is the index of the process if the rule is an update.

    If the hazard `is_guarded`, the quick test ignores values that break another rule of the same
    moment. So `INIT x > 0` excuses the division in `INIT y = 6 / x`.
    """

    fault: int
    moment: Moment | None = None
    subject: Variable | int | None = None
    process: int | None = None
    is_guarded: bool = False


class _Fault(NamedTuple):
    """An entry of `Faults`, which occurs where `literal` holds.

    A root cause has a `location` and a `message`, in which the value of the `culprit` replaces
    `{}`. Any other entry occurs because one of the faults in `causes` does. With `one_step_later`,
    the cause occurs in the next state.
    """

    literal: int
    causes: tuple[int, ...] = ()
    one_step_later: bool = False
    location: Location | None = None
    message: str = ""
    culprit: Integer | Symbolic | None = None


class Faults:
    """A table of faults, known by their indexes.

    The `hazards` have yet to be ruled out. Of the `unreached` ones, a search has shown that no run
    reaches them.
    """

    def __init__(self) -> None:
        # Index 0 is `NO_FAULT`, so an index is false just if there is no fault.
        self._table = [_Fault(FALSE)]
        self.hazards: list[Hazard] = []
        self.unreached: list[Hazard] = []

    def copy(self) -> Faults:
        twin = Faults()
        twin._table = self._table.copy()
        twin.hazards = self.hazards.copy()
        twin.unreached = self.unreached.copy()
        return twin

    def without_hazards(self, unreached: Iterable[Hazard] = ()) -> Faults:
        """Returns a copy with no hazard left. Those `unreached` were ruled out only by a search."""
        twin = self.copy()
        twin.hazards.clear()
        twin.unreached += unreached
        return twin

    def literal(self, fault: int) -> int:
        """Returns the literal that holds where the fault occurs."""
        return self._table[fault].literal

    def _add(self, fault: _Fault) -> int:
        """Enters the fault and returns its index, or `NO_FAULT` if it can never occur."""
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
        """Returns a new fault that occurs where `literal` holds.

        When it is reported, the value of the `culprit` replaces `{}` in the message.
        """
        return self._add(_Fault(literal, location=location, message=message, culprit=culprit))

    def any(self, circuit: Circuit, faults: Iterable[int], guard: int = TRUE) -> int:
        """Returns the fault that occurs where `guard` holds and one of `faults` occurs."""
        causes = tuple(fault for fault in faults if fault)
        if len(causes) == 1 and guard == TRUE:
            return causes[0]
        some_cause = circuit.any(map(self.literal, causes))
        return self._add(_Fault(circuit.and_(guard, some_cause), causes))

    def shifted(self, circuit: Circuit, fault: int) -> int:
        """Returns the fault that occurs in a step if `fault` occurs in the state that it enters."""
        return self._add(_Fault(circuit.shift(self.literal(fault)), (fault,), one_step_later=True))

    def by_root_cause(self, circuit: Circuit, fault: int) -> list[int]:
        """Splits a fault into new ones, each of which occurs where one root cause is to blame."""
        # When each cause counts, by its index and by whether it occurs in the next state. A cause
        # has a lower index than what it causes, so the highest entry is always complete.
        counts = {(fault, False): TRUE}
        split = []
        while counts:
            index, is_later = highest = max(counts)
            entry = self._table[index]
            literal = circuit.shift(entry.literal) if is_later else entry.literal
            occurs = circuit.and_(counts.pop(highest), literal)
            if entry.location:
                split.append(self._add(_Fault(occurs, (index,), one_step_later=is_later)))
            for cause in entry.causes:
                key = cause, is_later or entry.one_step_later
                counts[key] = circuit.or_(counts.get(key, FALSE), occurs)
        return [fault for fault in split if fault]

    def forbid(
        self,
        fault: int,
        moment: Moment | None = None,
        subject: Variable | int | None = None,
        process: int | None = None,
        is_guarded: bool = False,
    ) -> None:
        """Records a `Hazard`, unless the expression has no fault."""
        if fault:
            self.hazards.append(Hazard(fault, moment, subject, process, is_guarded))

    def moment_of(self, circuit: Circuit, hazard: Hazard) -> Moment:
        """Returns when the hazard's expression is evaluated.

        One that is only read is evaluated in every step if it needs a step, and else in every
        state.
        """
        if hazard.moment:
            return hazard.moment
        return "next" if circuit.is_about_steps(self.literal(hazard.fault)) else "always"

    def explain(
        self, circuit: Circuit, fault: int, leaves: Mapping[int, int]
    ) -> tuple[str, Location]:
        """Returns the message and place of the root cause of a fault that occurs under `leaves`."""
        entry = self._table[fault]
        while entry.location is None:
            if entry.one_step_later:
                # Move to the next state: `bit - 2` undoes `primed`.
                leaves = {bit - 2: leaves[bit] for bit in leaves if circuit.reads(bit) == NEXT}
            occurs = circuit.evaluate(map(self.literal, entry.causes), leaves)
            entry = self._table[entry.causes[occurs.index(1)]]
        if entry.culprit is None:
            return entry.message, entry.location
        value = concrete(circuit, entry.culprit, leaves)
        return entry.message.replace("{}", str(value), 1), entry.location
