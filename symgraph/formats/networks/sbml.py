"""SBML with the qual package."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Iterator, Sequence

from symgraph.formats.networks.levels import Roster
from symgraph.formats.networks.mathml import Mathematics
from symgraph.formats.networks.unknowns import Regulation, Unknowns
from symgraph.formats.xml_tree import Element, has_root, parse_xml
from symgraph.logic import integers
from symgraph.logic.bitvectors import Bits
from symgraph.logic.integers import Integer
from symgraph.model.networks import Network
from symgraph.model.species import Rules
from symgraph.model.variables import Variable
from symgraph.source import Source

_SKIPPED = ("notes", "annotation", "annotation-xml", "listOfLayouts")
_SIGNS = {"positive": 1, "negative": -1}
_INPUTS, _OUTPUTS = ("listOfInputs", "input"), ("listOfOutputs", "output")
_TERMS, _DEFAULT = (("listOfFunctionTerms", tag) for tag in ("functionTerm", "defaultTerm"))
_SPECIES = "qualitativeSpecies"


def looks_like_sbml(source: Source) -> bool:
    return has_root(source, "sbml")


def read_sbml(source: Source) -> Network:
    root = parse_xml(source, _SKIPPED)
    if root.tag != "sbml":
        raise root.error(f"an SBML file starts with <sbml>, not <{root.tag}>")
    roster = Roster(root.each("model", "listOfQualitativeSpecies", _SPECIES))
    if not roster.elements:
        raise root.error(
            "this is SBML without the qual package, so it has no logical rules; "
            "CaSQ infers them from a CellDesigner map"
        )
    transitions = list(root.each("model", "listOfTransitions", "transition"))
    highest = dict.fromkeys(roster.elements, 1)
    for name, level in _levels_mentioned(roster, transitions):
        highest[name] = max(highest.get(name, 1), level)
    for name, element in roster.elements.items():
        is_stated = "maxLevel" in element.attributes
        roster.declare(name, element.number("maxLevel") if is_stated else highest[name])
    reader = _Transitions(roster, root)
    for transition in transitions:
        reader.read(transition)
    unknowns = reader.unknowns
    return Network(
        source.name,
        roster.circuit,
        (*roster.variables.values(), *unknowns.variables),
        Rules(reader.targets, roster.labels, frozenset(v.name for v in unknowns.variables)),
        stated={
            name: roster.level(element, "initialLevel", roster.variables[name])
            for name, element in roster.elements.items()
            if "initialLevel" in element.attributes
        },
        admissible=tuple(unknowns.admissible),
        warnings=tuple(roster.warnings),
    )


def _levels_mentioned(roster: Roster, transitions: Sequence[Element]) -> Iterator[tuple[str, int]]:
    """A species need not state its highest level."""
    for name, element in roster.elements.items():
        if "initialLevel" in element.attributes:
            yield name, element.number("initialLevel")
    for transition in transitions:
        for own in transition.each(*_INPUTS):
            if "thresholdLevel" in own.attributes:
                yield own.required(_SPECIES), own.number("thresholdLevel")
        terms = [*transition.each(*_TERMS), *transition.each(*_DEFAULT)]
        for output in transition.each(*_OUTPUTS):
            yield from ((output.required(_SPECIES), term.number("resultLevel")) for term in terms)
        while terms:
            terms += (parts := terms.pop().children)
            is_test = len(parts) == 3 and parts[0].tag in ("eq", "geq") and parts[1].tag == "ci"
            if is_test and (text := parts[2].text.strip()) in ("2", "3", "4", "5", "6", "7"):
                yield parts[1].text.strip(), int(text)


class _Transitions:
    def __init__(self, roster: Roster, root: Element) -> None:
        self._roster = roster
        self.unknowns = Unknowns(roster.circuit)
        self.targets: dict[Variable, Bits] = {}
        self._lines: dict[Variable, int] = {}
        self._names = {
            own.attributes.get("id", ""): integers.constant(int(value))
            for own in root.each("model", "listOfParameters", "parameter")
            if (value := own.attributes.get("value", "").removesuffix(".0")).isdecimal()
            and len(value) < 10
        }
        for name, variable in roster.variables.items():
            self._names[name] = Integer(variable.bits, 0, 0, variable.type.size - 1)

    def read(self, transition: Element) -> None:
        roster = self._roster
        inputs, outputs = list(transition.each(*_INPUTS)), list(transition.each(*_OUTPUTS))
        constants = {}
        for ends, effect, level in (
            (inputs, "none", "thresholdLevel"),
            (outputs, "assignmentLevel", "outputLevel"),
        ):
            for end in ends:
                roster.named(end, _SPECIES)
                if (stated := end.attributes.get("transitionEffect", effect)) != effect:
                    raise end.error(f"the effect '{stated}' is a Petri net's, which is not read")
                if "id" in end.attributes and level in end.attributes:
                    constants[end.attributes["id"]] = integers.constant(end.number(level))
        mathematics = Mathematics(roster.circuit, ChainMap(self._names, constants), self.unknowns)
        cases = []
        for term in transition.each(*_TERMS):
            if (math := next(term.each("math"), None)) and math.children:
                cases.append((mathematics.condition(math), term))
            else:
                roster.warnings.append(f"the term on line {term.line} has no condition to meet")
        default = next(transition.each(*_DEFAULT), None)
        if cases and not default:
            raise transition.error("this transition has function terms, but no default term")
        for output in outputs:
            variable = roster.named(output, _SPECIES)
            if variable in self._lines:
                line = self._lines[variable]
                raise output.error(f"'{variable.name}' has a transition already, on line {line}")
            self._lines[variable] = transition.line
            if (default or inputs) and not roster.elements[variable.name].flag("constant"):
                self.targets[variable] = self._target(variable, transition, cases, default)

    def _target(
        self,
        variable: Variable,
        transition: Element,
        cases: Sequence[tuple[int, Element]],
        default: Element | None,
    ) -> Bits:
        roster = self._roster
        regulations: dict[Variable, Regulation] = {}
        for own in transition.each(*_INPUTS):
            source, sign = (
                roster.named(own, _SPECIES),
                _SIGNS.get(own.attributes.get("sign", ""), 0),
            )
            # A species may regulate at several thresholds, each with its own sign.
            is_dual = source in regulations and regulations[source].sign != sign
            regulations[source] = Regulation(
                source, sign * (not is_dual), own.flag("essential", True)
            )
        if default:
            levels = [(own, roster.level(term, "resultLevel", variable)) for own, term in cases]
            target = roster.target(variable, levels, roster.level(default, "resultLevel", variable))
        else:
            target = self.unknowns.target(variable, list(regulations), transition.error)
        self.unknowns.restrict(
            variable, target, roster.owners, [*regulations.values()], transition.error
        )
        return target
