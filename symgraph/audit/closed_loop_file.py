"""Finds a game's variables, by name, in a closed loop that was read as an ordinary model.

The player whose strategy is built in has no inputs there: an *output*, which is a DEFINE or a
circuit's output, has the name and the value of each. All further state variables are its *memory*.
"""

from __future__ import annotations

from symgraph.audit.prover import RefutedError
from symgraph.errors import printable
from symgraph.expressions.quoting import without_quotes
from symgraph.logic import integers
from symgraph.logic.aig import FALSE, TRUE, Circuit
from symgraph.logic.bitvectors import Bits
from symgraph.logic.integers import Integer
from symgraph.model.hardware import INITIAL_CONDITION
from symgraph.model.model import Model
from symgraph.model.values import Symbolic, Word, as_symbolic
from symgraph.model.variables import BooleanType, EnumerationType, RangeType, Variable, WordType


class ClosedLoopFile:
    """Looks names up in a closed loop's `model`, to whose circuit it adds gates."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._variables = {without_quotes(variable.name): variable for variable in model.variables}
        self._terms = {without_quotes(name): term for name, term in model.names.terms.items()}
        # A circuit's signals, by the letter of their section and their whole symbol.
        self._signals: dict[tuple[str, str], int] = {}
        if wiring := model.wiring:
            leaves = {"i": wiring.inputs, "l": wiring.latches}
            for position, symbol in wiring.symbols.items():
                letter, index = position[0], int(position[1:])
                literals = {"o": wiring.outputs, "c": wiring.constraints}.get(letter)
                if letter in leaves or literals:
                    literal = literals[index] if literals else leaves[letter][index].bits[0]
                    self._signals.setdefault((letter, symbol), literal)

    def _circuit_bits(self, letter: str, variable: Variable, suffix: str = "") -> Bits | None:
        keys = [(letter, printable(name) + suffix) for name in variable.bit_names]
        return (
            tuple(map(self._signals.__getitem__, keys)) if self._signals.keys() >= {*keys} else None
        )

    def bits_of(self, variable: Variable) -> Bits | None:
        """Returns the bits of the variable that has this one's name, role and type, if any has."""
        if self.model.wiring:
            return self._circuit_bits("i" if variable.role == "input" else "l", variable)
        twin = self._variables.get(without_quotes(variable.name))
        if (
            twin
            and twin.type == variable.type
            and (twin.role == "input") == (variable.role == "input")
        ):
            return twin.bits
        return None

    def next_value_inputs(self, variable: Variable) -> Bits | None:
        """Returns the inputs by which a circuit leaves a variable's next value to the opponent."""
        return self._circuit_bits("i", variable, "'") if self.model.wiring else None

    def initial_condition(self) -> int:
        """Returns what a circuit's initial states must meet beside its resets."""
        return self._signals.get(("c", INITIAL_CONDITION), TRUE)

    def output_for(self, variable: Variable) -> tuple[Bits, int]:
        """Returns the code that an input is given, and the condition that it is of its type."""
        found: tuple[Bits, int] | None = None
        if self.model.wiring and (bits := self._circuit_bits("o", variable)) is not None:
            found = bits, TRUE
        elif not self.model.wiring and (term := self._terms.get(without_quotes(variable.name))):
            found = _code_of(self.model.circuit, variable, term.value)
        if found is None:
            raise RefutedError(f"it has neither an input nor an output for '{variable.name}'")
        return found


def _code_of(circuit: Circuit, variable: Variable, value: object) -> tuple[Bits, int] | None:
    """Returns a value's code in a variable's type and where it has one, or None if nowhere."""
    width = len(variable.bits)
    match variable.type, value:
        case BooleanType(), int(literal):
            return (literal,), TRUE
        case WordType(_, signed), Word(bits, is_signed) if (len(bits), is_signed) == (
            width,
            signed,
        ):
            return bits, TRUE
        case RangeType(low, high), Integer() as number:
            is_in_range = integers.within(circuit, number, low, high)
            return integers.to_bits(circuit, number, width, low), is_in_range
        case EnumerationType(members), (Integer() | Symbolic()) as scalar:
            mixed = as_symbolic(scalar)
            is_symbol = circuit.any(mixed.symbols.values())

            def is_member(member: int | str) -> int:
                if isinstance(member, str) or not mixed.number:
                    return mixed.symbols.get(str(member), FALSE)
                is_equal = integers.equal(circuit, mixed.number, integers.constant(member))
                return circuit.and_(is_symbol ^ 1, is_equal)

            cases = [*map(is_member, members)]
            code = (
                circuit.any(case for number, case in enumerate(cases) if number >> place & 1)
                for place in range(width)
            )
            return tuple(code), circuit.any(cases)
    return None
