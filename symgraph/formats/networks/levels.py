"""What the formats with levels share: species, and targets that are given case by case."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations

from symgraph import limits
from symgraph.formats.networks.unknowns import is_possible
from symgraph.formats.xml_tree import Element
from symgraph.logic import bitvectors
from symgraph.logic.aig import Circuit
from symgraph.logic.bitvectors import Bits
from symgraph.model.networks import new_species, thresholds_of
from symgraph.model.variables import Variable


class Roster:
    """The species of a file by their ids, with their display names, and what to warn of."""

    def __init__(self, elements: Iterable[Element]) -> None:
        self.circuit = Circuit()
        self.elements: dict[str, Element] = {}
        self.labels: dict[str, str] = {}
        self.variables: dict[str, Variable] = {}
        self.warnings: list[str] = []
        self.owners: dict[int, Variable] = {}
        for element in elements:
            name = element.required("id")
            if (first := self.elements.setdefault(name, element)) is not element:
                raise element.error(f"the id '{name}' is taken, on line {first.line}")
            if (label := " ".join(element.attributes.get("name", "").split())) not in ("", name):
                self.labels[name] = label

    def declare(self, name: str, highest: int) -> None:
        if highest > limits.LEVELS:
            raise self.elements[name].error(f"a level may be at most {limits.LEVELS}")
        variable = self.variables[name] = new_species(self.circuit, name, highest)
        self.owners.update(dict.fromkeys(variable.bits, variable))

    def named(self, element: Element, attribute: str) -> Variable:
        if (name := element.required(attribute)) not in self.variables:
            raise element.error(f"there is no species '{name}'")
        return self.variables[name]

    def level(self, element: Element, attribute: str, variable: Variable) -> int:
        if (level := element.number(attribute)) >= variable.type.size:
            highest = variable.type.size - 1
            raise element.error(f"'{variable.name}' has the levels 0 to {highest}, but not {level}")
        return level

    def _read_by(self, literals: Iterable[int]) -> list[Variable]:
        leaves = self.circuit.support(literals)
        return list(dict.fromkeys(self.owners[leaf] for leaf in leaves if leaf in self.owners))

    def target(self, variable: Variable, cases: Sequence[tuple[int, int]], default: int) -> Bits:
        """Each case is a condition and a level. The first that holds counts."""
        circuit, highest = self.circuit, variable.type.size - 1
        by_level: dict[int, int] = {}
        for condition, level in cases:
            by_level[level] = circuit.or_(by_level.get(level, 0), condition)
        both = circuit.any(circuit.and_(*pair) for pair in combinations(by_level.values(), 2))
        valid = circuit.all(own.valid(circuit) for own in self._read_by([both]))
        if both and is_possible(circuit, circuit.and_(both, valid)):
            self.warnings.append(
                f"'{variable.name}' has two targets in some states; the first one counts"
            )
        levels = [thresholds_of(level, highest) for level in (*(k for _, k in cases), default)]
        return bitvectors.select_first(circuit, [condition for condition, _ in cases], levels)
