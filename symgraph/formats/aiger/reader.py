"""From an AIGER file to a model."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from symgraph.formats.aiger.parser import Netlist, Parser
from symgraph.logic.aig import FALSE, INPUT, STATE, TRUE, Circuit
from symgraph.model.formulas import Formula
from symgraph.model.model import Assignment, Kind, Model, Process, Property, Wiring
from symgraph.model.names import Names, Term
from symgraph.model.values import Word
from symgraph.model.variables import BooleanType, Role, Variable, buses

FIRST_STEP = "<first step>"
_POSITIONAL = re.compile(r"[ilobcjf][0-9]+")


def read_aiger(name: str, data: bytes) -> Model:
    return _Builder(Parser(name, data).netlist).model(name)


class _Builder:
    def __init__(self, netlist: Netlist) -> None:
        self._netlist = netlist
        self._circuit = Circuit()
        self._literals = {0: FALSE}
        self._names = Names()
        self._inputs = self._declare("i", netlist.inputs, "input")
        self._latches = self._declare("l", [latch[0] for latch in netlist.latches], "state")
        literals, and_ = self._literals, self._circuit.and_
        for variable, (a, b) in netlist.gates.items():
            literals[variable] = and_(literals[a >> 1] ^ (a & 1), literals[b >> 1] ^ (b & 1))

    def _translated(self, literals: Iterable[int]) -> tuple[int, ...]:
        return tuple(self._literals[literal >> 1] ^ (literal & 1) for literal in literals)

    def _name(self, position: str, literal: int) -> str:
        """Names a signal by its position, such as `l3`, and by its symbols. Returns the best."""
        terms, symbol = self._names.terms, self._netlist.symbols.get(position, "")
        # Yosys lists all of a signal's names in one symbol.
        aliases = [alias for alias in (*symbol.split(), symbol) if alias and alias not in terms]
        term = Term(literal, self._circuit.reads(literal))
        terms.update(dict.fromkeys(aliases, term))
        terms.setdefault(position, term)
        return next((a for a in aliases if not _POSITIONAL.fullmatch(a)), position)

    def _declare(self, kind: str, literals: list[int], role: Role) -> tuple[Variable, ...]:
        variables = []
        for index, literal in enumerate(literals):
            bit = self._circuit.new_input() if role == "input" else self._circuit.new_state_bit()
            self._literals[literal >> 1] = bit
            variables.append(
                Variable(self._name(f"{kind}{index}", bit), BooleanType(), role, (bit,))
            )
        return tuple(variables)

    def model(self, name: str) -> Model:
        netlist, circuit = self._netlist, self._circuit
        sections = {
            "o": netlist.outputs,
            "b": netlist.bad,
            "c": netlist.constraints,
            "f": netlist.fairness,
        }
        signals = {kind: self._translated(literals) for kind, literals in sections.items()}
        for kind, literals in signals.items():
            for index, literal in enumerate(literals):
                self._name(f"{kind}{index}", literal)
        self._name_buses()
        functions = self._translated(latch[1] for latch in netlist.latches)
        resets = self._translated(latch[2] for latch in netlist.latches)
        updates = [Assignment(v, (f,)) for v, f in zip(self._latches, functions, strict=True)]
        starts = list(zip(self._latches, resets, strict=True))
        initial_values = [Assignment(latch, (reset,)) for latch, reset in starts if reset <= TRUE]
        computed = [circuit.iff(latch.bits[0], reset) for latch, reset in starts if reset > TRUE]
        variables, constraints = [*self._inputs, *self._latches], signals["c"]
        if by_inputs := [c for c in computed if circuit.reads(c) & INPUT]:
            # Such a reset ties the first state to the first inputs, which takes a bit to say.
            first = Variable.declare(circuit, FIRST_STEP, BooleanType())
            variables.append(first)
            initial_values.append(Assignment(first, (TRUE,)))
            updates.append(Assignment(first, (FALSE,)))
            constraints += (circuit.implies(first.bits[0], circuit.all(by_inputs)),)
        kind = "b" if netlist.bad or netlist.justice else "o"
        return Model(
            name=name,
            circuit=circuit,
            variables=tuple(variables),
            processes=(Process("main", tuple(updates)),),
            initial_values=tuple(initial_values),
            initial_constraints=tuple(
                c for c in computed if circuit.reads(c) == STATE or c == FALSE
            ),
            step_constraints=constraints,
            justice=signals["f"],
            properties=tuple(self._properties(kind, signals[kind], circuit.all(constraints))),
            names=self._names,
            wiring=Wiring(
                self._inputs,
                self._latches,
                functions,
                resets,
                signals["c"],
                signals[kind],
                kind == "o",
                netlist.symbols,
            ),
        )

    def _name_buses(self) -> None:
        terms = self._names.terms
        for bus, members in buses(list(terms)).items():
            bits = tuple(value for name in members if isinstance(value := terms[name].value, int))
            reads = STATE | INPUT * any(terms[name].reads & INPUT for name in members)
            terms.setdefault(bus, Term(Word(bits, False), reads))

    def _properties(
        self, letter: str, bad: tuple[int, ...], constrained: int
    ) -> Iterator[Property]:
        def make(kind: Kind, position: str, literals: Iterable[int]) -> Property:
            formulas = tuple(map(Formula.atom, literals))
            return Property(kind, position, self._netlist.symbols.get(position), formulas=formulas)

        for index, literal in enumerate(bad):
            yield make("bad", f"{letter}{index}", [self._circuit.and_(literal, constrained) ^ 1])
        for index, literals in enumerate(self._netlist.justice):
            yield make("justice", f"j{index}", self._translated(literals))
