"""A model's signals: the named values that are no variables.

In SMV and in a built model they are the DEFINEs, with a signal for each element of an array. In a
circuit they are the named wires and outputs. A set, such as `{1, 2}`, has no one value in a state,
and so is no signal.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import cached_property

from symgraph.logic.aig import TRUE
from symgraph.logic.integers import Integer
from symgraph.model.faults import NO_FAULT
from symgraph.model.model import Model
from symgraph.model.names import Array, Term
from symgraph.model.source_map import whole_of
from symgraph.model.values import Scalar, Symbolic, Word
from symgraph.model.variables import bit_of_bus

# The names in a circuit that its designer did not give: a position such as `o3`, one that Yosys
# made up or inverted, and a symbol that lists several names.
_MADE_UP = re.compile(r"[ilobcjf][0-9]+$|[$!]|.*\s")
_INDEX = re.compile(r"-?[0-9]+")


class Signals:
    """Finds the signals of one model, each as a term with a single value."""

    def __init__(self, model: Model) -> None:
        self._model, self._terms = model, model.names.terms

    def named(self, names: Iterable[str]) -> dict[str, Term]:
        """Returns the values that any names of the model stand for, an array as its elements."""
        values: dict[str, Term] = {}
        for name in names:
            if (whole := whole_of(name, self._terms)) not in self._terms:
                continue  # such as a constant of a PRISM program
            term = self._terms[whole]
            for index in map(int, _INDEX.findall(name, len(whole))):
                assert isinstance(term.value, Array)
                element = term.value.elements[index - term.value.low]
                term = Term(element.value, element.reads, term.fault or element.fault)
            values.update(_elements(name, term))
        return values

    @cached_property
    def all(self) -> dict[str, Term]:
        """The signals by their names. A circuit's bus counts as one word."""
        if not self._model.wiring:
            return self.named(self._model.source_map.defines)
        return {
            name: term
            for name, term in self._terms.items()
            if not (name in self._variables or _MADE_UP.match(name))
            and isinstance(term.value, Scalar)
            and not self._is_part_of_a_word(name)
        }

    @cached_property
    def _variables(self) -> set[str]:
        return {variable.name for variable in self._model.variables}.union(self._model.buses)

    def _is_part_of_a_word(self, name: str) -> bool:
        word = self._terms.get(bit[0]) if (bit := bit_of_bus(name)) else None
        bits = word.value.bits if word and isinstance(word.value, Word) else ()
        return self._terms[name].value in bits

    def read_by(self, names: Iterable[str], literals: Iterable[int]) -> dict[str, Term]:
        """Returns the signals that a property reads, directly or through others.

        `names` are those in its text, and `literals` those of a property without text. A circuit
        does not record which wire reads which, so there a wire counts if one of its gates is in the
        property's logic.
        """
        model = self._model
        if not model.wiring:
            read, defines = model.source_map.read_through(names), self._defines
            return self.named(name for name in read if whole_of(name, defines) in defines)
        mentioned = self.named(names)
        wires = {name: term for name, term in mentioned.items() if name not in self._variables}
        if self._wires_at:
            roots = [*literals, *(bit for term in mentioned.values() for bit in literals_in(term))]
            for node in reversed(model.circuit.cone(roots)):
                wires |= {name: self.all[name] for name in self._wires_at.get(node, ())}
        return wires

    def outputs(self) -> dict[str, Term]:
        """Returns a circuit's named outputs, or else the DEFINEs that no other one reads.

        A name that starts with `_` is taken for an internal one.
        """
        model = self._model
        if model.wiring:
            bits = set(model.wiring.outputs)
            found = {
                name: term for name, term in self.all.items() if bits.issuperset(literals_in(term))
            }
        else:
            read = {name for names in model.source_map.reads.values() for name in names}
            found = self.named(name for name in model.source_map.defines if name not in read)
        return {name: term for name, term in found.items() if not name.startswith("_")}

    @cached_property
    def _defines(self) -> set[str]:
        return set(self._model.source_map.defines)

    @cached_property
    def _wires_at(self) -> dict[int, list[str]]:
        """The wires that each node is a bit of, without further names for the same bits."""
        wires_at: dict[int, list[str]] = {}
        seen = {variable.bits for variable in self._model.variables} if self.all else set()
        seen.update(tuple(literals_in(self._terms[bus])) for bus in self._model.buses)
        for name, term in self.all.items():
            if (bits := tuple(literals_in(term))) not in seen:
                seen.add(bits)
                for node in {bit >> 1 for bit in bits if bit > TRUE}:
                    wires_at.setdefault(node, []).append(name)
        return wires_at


def _elements(name: str, term: Term, fault: int = NO_FAULT) -> Iterator[tuple[str, Term]]:
    """Yields the single values in a term, with their names. `fault` is that of the whole array."""
    if isinstance(term.value, Array):
        for index, element in enumerate(term.value.elements, term.value.low):
            yield from _elements(f"{name}[{index}]", element, fault or term.fault)
    elif isinstance(term.value, Scalar):
        yield name, Term(term.value, term.reads, fault or term.fault)


def literals_in(term: Term) -> list[int]:
    """Returns the literals that spell a single value. Any other term has none."""
    match term.value:
        case int() as literal:
            return [literal]
        case Word(bits) | Integer(bits):
            return list(bits)
        case Symbolic(symbols, number):
            return [*symbols.values(), *(number.bits if number else ())]
    return []
