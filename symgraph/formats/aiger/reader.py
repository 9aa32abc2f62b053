"""Builds a model from an AIGER netlist, and names its signals for use in expressions.

Two numberings of literals meet here: the file's, and those of the model's circuit, which is built
anew. In both, `literal >> 1` is the node and `literal ^ 1` is the negation.

A position, such as `l3` for the fourth latch, names a signal by its place in the file. A symbol is
a name from the file's symbol table. Expressions may use either. A latch's reset is the literal that
gives its first value, and a latch that is its own reset is uninitialised.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Mapping

from symgraph.formats.aiger.parser import Netlist, Parser
from symgraph.logic.aig import FALSE, INPUT, STATE, TRUE, Circuit
from symgraph.model.formulas import Formula
from symgraph.model.model import Assignment, Kind, Model, Process, Property
from symgraph.model.names import Names, Term
from symgraph.model.values import Word
from symgraph.model.variables import BooleanType, Role, Variable, bit_of_bus, buses
from symgraph.model.wiring import Wiring

# The name of a latch that is true only in the first state. It is added if a reset reads an input.
FIRST_STEP = "<first step>"
# A name such as `l3`, which a signal has by its position in the file.
_POSITIONAL = re.compile(r"[ilobcjf][0-9]+")


def read_aiger(name: str, data: bytes) -> Model:
    """Reads the content of an ASCII or binary AIGER file. `name` is what errors call the file."""
    return model_of_netlist(name, Parser(name, data).parse())


def model_of_netlist(
    name: str, netlist: Netlist, wires: Mapping[str, int] = {}, partial_words: Collection[str] = ()
) -> Model:
    """Builds the model of a netlist.

    `wires` has further names for the file's literals. Bits named `x[0]`, `x[1]` and so on also form
    a word `x`, unless that is among the `partial_words`.
    """
    return _Builder(netlist).model(name, wires, partial_words)


class _Builder:
    """Builds the circuit, the variables and the names of one netlist's model."""

    def __init__(self, netlist: Netlist) -> None:
        self._netlist = netlist
        self._circuit = Circuit()
        # The circuit's literal for each variable of the file.
        self._literal_of = {0: FALSE}
        self._names = Names(is_untyped=True)
        # By position, the name of each variable that is called by another position, or by its own
        # with underscores in front, because of a clash of names.
        self._aliases: dict[str, str] = {}
        variables = self._declare_variables()
        self._inputs = variables[: len(netlist.inputs)]
        self._latches = variables[len(netlist.inputs) :]
        # This is `_translated` written out, as there may be millions of gates.
        built, and_ = self._literal_of, self._circuit.and_
        for variable, (left, right) in netlist.gates.items():
            built[variable] = and_(built[left >> 1] ^ (left & 1), built[right >> 1] ^ (right & 1))

    def _translated(self, literals: Iterable[int]) -> tuple[int, ...]:
        """Returns the circuit's literals for literals of the file."""
        return tuple(self._literal_of[literal >> 1] ^ (literal & 1) for literal in literals)

    def _give_names(self, names: Iterable[str], literal: int) -> list[str]:
        """Registers each of the names that no signal has yet for `literal`, and returns those."""
        terms = self._names.terms
        free = [name for name in names if name and name not in terms]
        terms.update(dict.fromkeys(free, Term(literal, self._circuit.reads(literal))))
        return free

    def _symbols_at(self, position: str) -> list[str]:
        """Returns the names that the symbol table has for a position such as `l3`.

        Yosys lists all of a signal's names in one symbol, so each word counts, as does the whole.
        """
        symbol = self._netlist.symbols.get(position, "")
        return [*symbol.split(), symbol]

    def _declare_variables(self) -> tuple[Variable, ...]:
        """Creates and names a Boolean variable for each input, and then for each latch.

        All symbols are registered before any position is. So if the symbol table calls latch 0
        `l1`, the name `l1` means latch 0 and not latch 1.
        """
        bits: dict[str, int] = {}
        for position, literal in self._netlist.leaves.items():
            bit = self._circuit.new_input() if position[0] == "i" else self._circuit.new_state_bit()
            self._literal_of[literal >> 1] = bits[position] = bit
        symbols = {
            position: self._give_names(self._symbols_at(position), bit)
            for position, bit in bits.items()
        }
        variables = []
        for position, bit in bits.items():
            name = self._choose_name(position, symbols[position], bits)
            role: Role = "input" if position[0] == "i" else "state"
            variables.append(Variable(name, BooleanType(), role, (bit,)))
        return tuple(variables)

    def _choose_name(self, position: str, symbols: list[str], bits: Mapping[str, int]) -> str:
        """Registers the position of an input or a latch as a name, and returns its name in traces.

        `symbols` are the names that the signal has already been given, and `bits` has every input
        and latch by position. The result is the first of these that exists: a symbol that does not
        look like a position; a symbol that is the position of an input or a latch, or any symbol if
        the signal's own position is taken; the signal's position, with underscores in front if it
        is taken.
        """
        got_position = bool(self._give_names([position], bits[position]))
        for symbol in symbols:
            if not _POSITIONAL.fullmatch(symbol):
                return symbol
        name = position
        if displacing := [symbol for symbol in symbols if symbol in bits or not got_position]:
            name = displacing[0]
        elif not got_position:
            while not self._give_names([name], bits[position]):
                name = f"_{name}"
        if name != position:
            self._aliases[position] = name
        return name

    def model(self, name: str, wires: Mapping[str, int], partial_words: Collection[str]) -> Model:
        """Names the remaining signals, and returns the finished model."""
        netlist, circuit = self._netlist, self._circuit
        outputs = self._name_section("o", netlist.outputs)
        bad = self._name_section("b", netlist.bad)
        constraints = self._name_section("c", netlist.constraints)
        fairness = self._name_section("f", netlist.fairness)
        self._name_wires(wires)
        self._name_buses(partial_words)
        wiring = Wiring(
            self._inputs,
            self._latches,
            self._translated(latch.next for latch in netlist.latches),
            self._translated(latch.reset for latch in netlist.latches),
            constraints,
            outputs if netlist.bad_are_outputs else bad,
            netlist.bad_are_outputs,
            netlist.symbols,
            self._aliases,
            outputs=outputs,
        )
        updates, initial_values, equations = [], [], []  # `latch = reset`, for computed resets
        for latch, function, reset in zip(
            self._latches, wiring.functions, wiring.resets, strict=True
        ):
            updates.append(Assignment(latch, (function,)))
            if reset in (FALSE, TRUE):
                initial_values.append(Assignment(latch, (reset,)))
            else:
                equations.append(circuit.iff(latch.bits[0], reset))
        variables = [*self._inputs, *self._latches]
        if on_inputs := [equation for equation in equations if circuit.reads(equation) & INPUT]:
            # A reset that reads an input relates the first state to the inputs of the first step.
            # An initial constraint cannot read inputs, so the equations become a step constraint,
            # which an extra latch switches on in the first step only.
            is_first = Variable.declare(circuit, FIRST_STEP, BooleanType())
            variables.append(is_first)
            initial_values.append(Assignment(is_first, (TRUE,)))
            updates.append(Assignment(is_first, (FALSE,)))
            constraints += (circuit.implies(is_first.bits[0], circuit.all(on_inputs)),)
        return Model(
            name=name,
            circuit=circuit,
            variables=tuple(variables),
            processes=(Process("main", tuple(updates)),),
            initial_values=tuple(initial_values),
            # The equations that read only latches, and any that can never hold. That of an
            # uninitialised latch, `latch = latch`, is the constant true and drops out.
            initial_constraints=tuple(
                equation
                for equation in equations
                if circuit.reads(equation) == STATE or equation == FALSE
            ),
            step_constraints=constraints,
            justice=fairness,
            properties=tuple(self._properties(wiring.bad, circuit.all(constraints))),
            names=self._names,
            constraints_bind_last_state=True,
            wiring=wiring,
        )

    def _name_section(self, letter: str, file_literals: list[int]) -> tuple[int, ...]:
        """Names a section's signals by symbol and by position, and returns their literals."""
        literals = self._translated(file_literals)
        for index, literal in enumerate(literals):
            position = f"{letter}{index}"
            self._give_names([*self._symbols_at(position), position], literal)
        return literals

    def _name_wires(self, wires: Mapping[str, int]) -> None:
        """Registers the wires of a Yosys map, and the name `r` for the negation of each `!r`."""
        for wire, literal in wires.items():
            if literal >> 1 in self._literal_of:
                self._give_names([wire], *self._translated([literal]))
        # Yosys calls a latch `!r[2]` if it holds that bit inverted, and `r` needs the bit itself.
        for symbol, term in list(self._names.terms.items()):
            if symbol.startswith("!") and isinstance(term.value, int):
                self._give_names([symbol[1:]], term.value ^ 1)

    def _name_buses(self, partial_words: Collection[str]) -> None:
        """Names the unsigned word `x` that bits named `x[0]`, `x[1]` and so on form."""
        terms = self._names.terms
        for bus, members in buses(list(terms)).items():
            bits = tuple(value for name in members if isinstance(value := terms[name].value, int))
            reads = STATE | INPUT if any(terms[name].reads & INPUT for name in members) else STATE
            if bus not in partial_words and (lowest := bit_of_bus(members[0])):
                terms.setdefault(bus, Term(Word(bits, False), reads, first_index=lowest[1]))

    def _properties(self, bad: tuple[int, ...], constraints_hold: int) -> Iterator[Property]:
        """Yields the bad-state properties, and then the justice properties.

        A bad state counts only while the constraints hold.
        """

        def named(kind: Kind, position: str, literals: Iterable[int]) -> Property:
            formulas = tuple(map(Formula.atom, literals))
            return Property(kind, position, self._netlist.symbols.get(position), formulas=formulas)

        letter = "o" if self._netlist.bad_are_outputs else "b"
        for index, literal in enumerate(bad):
            is_safe = self._circuit.and_(literal, constraints_hold) ^ 1
            yield named("bad", f"{letter}{index}", [is_safe])
        for index, literals in enumerate(self._netlist.justice):
            yield named("justice", f"j{index}", self._translated(literals))
