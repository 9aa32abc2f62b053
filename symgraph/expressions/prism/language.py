"""Compiles what is given later for a PRISM program: conditions, properties and property files."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from symgraph.errors import InputError
from symgraph.expressions.prism.classic_logics import MODAL, NOT_A_CONDITION, compile_classic
from symgraph.expressions.prism.definitions import give_constants, take_definition
from symgraph.expressions.prism.evaluator import Evaluator, names_in
from symgraph.expressions.prism.operators import Operators, Typed
from symgraph.expressions.prism.parser import TEMPORAL, parse_property
from symgraph.expressions.prism.pctl import PctlCompiler
from symgraph.expressions.prism.tokens import Tokens, is_label
from symgraph.model.model import Model, Property
from symgraph.model.program import Code
from symgraph.source import Source


class PrismLanguage:
    """Adds gates and faults to a `model` that was read from a program."""

    def __init__(self, model: Model) -> None:
        assert model.program
        self._program = model.program
        self._definitions = {**model.program.definitions}
        variables = {variable.name: variable for variable in model.state_variables}
        self._declared = {*variables, *self._definitions}
        self._operators = Operators(model.circuit, model.faults)
        self._evaluator = Evaluator(self._operators, self._definitions, variables)
        self._evaluator.known['"deadlock"'] = Typed(model.program.is_deadlock)
        self._evaluator.known['"init"'] = Typed(model.circuit.all(model.initial_conjuncts()))
        self._pctl = PctlCompiler(self._evaluator, model.program.kind)
        self._preamble = ""

    def with_order_hints(self, model: Model) -> Model:
        return replace(model, aligned=(*model.aligned, *self._operators.aligned))

    def defines(self, name: str) -> bool:
        return name in self._definitions

    def _parse(self, source: Source) -> Code:
        tokens = Tokens(source)
        code = parse_property(tokens, self._declared)
        tokens.accept(";")
        if tokens.peek():
            raise tokens.expected("an operator")
        return code

    def condition(self, source: Source, on_steps: bool = False) -> tuple[int, int]:
        code = self._parse(source)
        for operator, _, _, offset, _ in code.instructions:
            if operator in (*TEMPORAL, *MODAL):
                raise source.error(offset, NOT_A_CONDITION)
        return self._evaluator.condition(code, "this")

    def is_ctl(self, source: Source) -> bool:
        return any(each.operator in ("A", "E") for each in self._parse(source).instructions)

    def names_in(self, source: Source) -> tuple[str, ...]:
        return names_in(self._parse(source))

    def compile_property(self, heading: Property, source: Source) -> Property:
        if heading.preamble and not self._preamble:
            self.properties_in(Source("<definitions>", heading.preamble))
        heading = replace(heading, preamble=self._preamble)
        if heading.kind == "pctl":
            return self._pctl.compile(heading, self._parse(source))
        if heading.kind in ("psl", "compute"):
            raise source.error(0, "a PRISM model takes invariants, CTL, LTL and PCTL, and no PSL")
        logic = heading.kind if heading.kind in ("ctl", "ltl") else ""
        return compile_classic(self._evaluator, heading, self._parse(source), logic)

    def properties_in(self, source: Source) -> list[Property]:
        """Compiles a property file, whose constants and labels later text may use too."""
        statements = list(self._statements(source))
        give_constants(self._definitions, self._program.spare_constants)
        used = {name for *_, code in statements if code for name in names_in(code)}
        self._preamble = "\n".join(
            f"{name}: {text};" if code else text
            for name, text, code in statements
            if not code or name in used
        )
        written = [(name, text, code) for name, text, code in statements if code]
        properties = {}
        for place in _used_ones_first([(name, code) for name, _, code in written]):
            name, text, code = written[place]
            heading = Property("pctl", text, name.strip('"') or None, preamble=self._preamble)
            heading = replace(heading, location=source.location(code.offset))
            properties[place] = self._unless_faulty(heading, code)
        return [properties[place] for place in range(len(written))]

    def _unless_faulty(self, heading: Property, code: Code) -> Property:
        """Compiles a property of a file. A mistake in it must not stop the others."""
        try:
            return self._pctl.compile(heading, code)
        except InputError as error:
            place = error.location
            return replace(heading, unsupported=f"{place.file}:{place.line}: {error.message}")

    def _statements(self, source: Source) -> Iterator[tuple[str, str, Code | None]]:
        """Yields the quoted name, text and code of each property, and a definition's text alone."""
        tokens = Tokens(source)
        variables = self._declared - self._definitions.keys()
        while tokens.peek():
            start, name, code = tokens.offset, "", None
            if not take_definition(tokens, self._definitions, variables, may_use_labels=True):
                if is_label(tokens.peek()) and tokens.peek(1) == ":":
                    name = tokens.take()
                    tokens.take()
                start, code = tokens.offset, parse_property(tokens, self._declared)
            yield name, _on_one_line(source.text[start : tokens.end]), code
            while tokens.accept(";"):
                continue


def _used_ones_first(properties: list[tuple[str, Code]]) -> list[int]:
    """Returns the places of named properties, each after those that it uses by name."""
    places = {name: place for place, (name, _) in enumerate(properties)}
    uses = {
        place: [places[name] for name in names_in(code) if name in places]
        for place, (_, code) in enumerate(properties)
    }
    try:
        return list(TopologicalSorter(uses).static_order())
    except CycleError:
        # The first property of the cycle then finds a name undefined, and says so.
        return list(uses)


def _on_one_line(text: str) -> str:
    """Returns a statement's text without comments, and with single blanks."""
    return " ".join(word for line in text.split("\n") for word in line.partition("//")[0].split())
