"""Evaluates PRISM expressions: looks their names up, and builds their circuits."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction

from symgraph.errors import InputError
from symgraph.expressions.prism.operators import Operators, Typed
from symgraph.expressions.prism.parser import FUNCTIONS
from symgraph.logic import rationals
from symgraph.logic.aig import FALSE, TRUE
from symgraph.logic.integers import Integer
from symgraph.logic.rationals import Rational
from symgraph.model.names import variable_term
from symgraph.model.program import Code, Definition, Instruction
from symgraph.model.variables import Variable
from symgraph.source import suggestion

_ARTICLES = {"bool": "a condition", "int": "an integer", "double": "a number"}


class UndefinedConstantError(InputError):
    """An expression needs a constant that has no value."""


class Evaluator:
    """Gives expressions their meaning, among some `variables` and `definitions`.

    A definition is evaluated when it is first needed, so it may stand below its use.
    """

    def __init__(
        self,
        operators: Operators,
        definitions: Mapping[str, Definition],
        variables: Mapping[str, Variable],
    ) -> None:
        self.operators, self.definitions, self._variables = operators, definitions, variables
        self.known: dict[str, Typed] = {}
        self._renaming: Mapping[str, str] = {}
        self._original = self

    def renamed(self, renaming: Mapping[str, str]) -> Evaluator:
        """Returns the evaluator for a copy of a module, in whose formulas names are renamed too."""
        twin = Evaluator(self.operators, self.definitions, self._variables)
        twin._renaming, twin._original = renaming, self
        return twin

    def value(self, code: Code) -> Typed:
        return code.folded(self.apply)

    def apply(self, code: Code, instruction: Instruction, operands: list[Typed]) -> Typed:
        """Returns the result of one of the instructions of some code."""
        operator, argument = instruction.operator, instruction.argument
        if operator == "name":
            return self._named(code, instruction)
        if operator == "constant":
            return Typed(TRUE if argument else FALSE)
        if operator in ("integer", "real"):
            return Typed(Rational(argument), operator == "real")
        if self._renaming.get(operator) in FUNCTIONS:
            instruction = instruction._replace(operator=self._renaming[operator])
        return self.operators.apply(code.source, instruction, operands)

    def typed(self, code: Code, type_: str, role: str) -> Typed:
        """Returns a value that must have a type. An int passes for a double."""
        result = self.value(code)
        if result.type != type_ and (result.type, type_) != ("int", "double"):
            message = f"{role} must be {_ARTICLES[type_]}, but this is of type {result.type}"
            raise code.source.error(code.offset, message)
        return result._replace(is_real=type_ == "double")

    def condition(self, code: Code, role: str) -> tuple[int, int]:
        """Returns a condition's literal and its fault."""
        result = self.typed(code, "bool", role)
        assert isinstance(result.value, int)
        return result.value, result.fault

    def constant(self, code: Code, type_: str, role: str) -> Fraction:
        """Returns a value that no variable may affect. True is 1, and false 0."""
        result = self.typed(code, type_, role)
        if (value := _constant_in(result)) is None:
            raise code.source.error(code.offset, f"{role} must be constant")
        if self.operators.faults.literal(result.fault) == TRUE:
            raise InputError(
                *self.operators.faults.explain(self.operators.circuit, result.fault, {})
            )
        return value

    def _named(self, code: Code, instruction: Instruction) -> Typed:
        name = instruction.argument
        if name not in self.known:
            if self._is_evaluated_here(name):
                self.define(name)
            elif self._original is not self:
                renamed = instruction._replace(argument=self._renaming.get(name, name))
                self.known[name] = self._original._named(code, renamed)
            else:
                self.known[name] = self._variable(code, instruction)
        return self.known[name]

    def _is_evaluated_here(self, name: str) -> bool:
        """Tells whether a name has code, which a renaming affects only if it is a formula's."""
        kind, code = self.definitions.get(name) or (None, None)
        return code is not None and (self._original is self or kind == "formula")

    def _variable(self, code: Code, instruction: Instruction) -> Typed:
        name = instruction.argument
        if name in self.definitions:
            message = f"the constant {name} has no value; give it one with --const {name}=VALUE"
            raise UndefinedConstantError(message, code.source.location(instruction.offset))
        if not (variable := self._variables.get(name)):
            hint = suggestion(name, [*self._variables, *self.definitions, *self.known])
            quoted = f"the label {name}" if name.startswith('"') else f"'{name}'"
            raise code.source.error(instruction.offset, f"{quoted} is not defined{hint}")
        term = variable_term(self.operators.circuit, variable)
        if isinstance(term.value, Integer):
            return Typed(rationals.from_integer(term.value), wide=term.wide)
        return Typed(variable.bits[0])

    def define(self, name: str) -> Typed:
        """Evaluates a definition after those that it needs, by a search on a stack of its own."""
        path = {name: self._needs(name)}
        while name not in self.known:
            last = next(reversed(path))
            if (use := next(path[last], None)) is None:
                self.known[last] = self._defined(last)
                del path[last]
            elif use.argument in path:
                message = f"the definition of {use.argument} depends on itself"
                raise self._code_of(last).source.error(use.offset, message)
            else:
                path[use.argument] = self._needs(use.argument)
        return self.known[name]

    def _code_of(self, name: str) -> Code:
        code = self.definitions[name].code
        assert code
        return code

    def _needs(self, name: str) -> Iterator[Instruction]:
        """Yields the uses, in a definition, of those that are not evaluated yet."""
        for use in self._code_of(name).instructions:
            is_new = use.operator == "name" and use.argument not in self.known
            if is_new and self._is_evaluated_here(use.argument):
                yield use

    def _defined(self, name: str) -> Typed:
        kind, code = self.definitions[name].kind, self._code_of(name)
        if kind == "formula":
            return self.value(code)
        if kind == "label":
            return self.typed(code, "bool", "a label")
        result = self.typed(code, kind, f"the value of {name}")
        if _constant_in(result) is None:
            raise code.source.error(code.offset, f"the constant {name} cannot read a variable")
        return result


def _constant_in(result: Typed) -> Fraction | None:
    if isinstance(result.value, int):
        return Fraction(result.value) if result.value <= TRUE else None
    is_constant = isinstance(result.value, Rational) and result.value.is_constant
    return result.value.scale if is_constant and isinstance(result.value, Rational) else None


def names_in(code: Code) -> tuple[str, ...]:
    """Returns the names and labels that an expression mentions."""
    uses = (each.argument for each in code.instructions if each.operator == "name")
    return tuple(dict.fromkeys(uses))
