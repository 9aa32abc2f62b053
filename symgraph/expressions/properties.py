"""Compiles properties and conditions, from a model's file or from text that is given later.

A heading is a `Property` that has its kind, text and name, but no compiled formulas yet. To compile
an expression is to build its gates in the model's circuit; a condition then is a literal, the int
that stands for such a gate. A fault is a condition under which an expression has no value, as in a
division by zero. To forbid a fault is to record that no run of the model may reach the fault, which
is checked later.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol

from symgraph.errors import InputError, Location
from symgraph.expressions.evaluator import Evaluator
from symgraph.expressions.lexer import Tokens
from symgraph.expressions.notes import Notes
from symgraph.expressions.parser import ParsedExpression, parse_text
from symgraph.expressions.term_builder import TermBuilder, literal_of
from symgraph.expressions.written import WrittenBuilder
from symgraph.logic.aig import INPUT, NEXT
from symgraph.model.formulas import CTL_OPERATORS
from symgraph.model.model import Model, Property
from symgraph.model.names import Scope, Term
from symgraph.source import Source


def compile_property(
    evaluator: Evaluator, heading: Property, expressions: Sequence[ParsedExpression], scope: Scope
) -> Property:
    """Returns the property `heading`, with the expressions compiled as its formulas."""
    logic = {"invariant": "", "cover": "", "ltl": "ltl"}.get(heading.kind, "ctl")
    role = {"": "an invariant", "ltl": "LTL formulas", "ctl": "a CTL or state formula"}[logic]
    if heading.kind == "cover":
        role = "a cover"
    may_read = 0 if logic == "ctl" else NEXT | INPUT
    builder = evaluator.builder
    formulas, written = [], []
    for expression in expressions:
        terms: list[Term] = []
        whole = evaluator.boolean(expression, scope, role, may_read, logic, Notes(terms=terms))
        builder.guards.forbid_faults(whole)
        root = builder.formula_of(whole)
        formulas.append(builder.formulas.extract(root))
        if expression.tokens:
            tree = WrittenBuilder(expression.tokens.stream_of(expression.positions))
            for instruction, term in zip(expression.code, terms, strict=True):
                tree.add(instruction, term)
            names = evaluator.names_in(expression, scope)
            written.append(tree.finish(builder.formulas.renumbering(root), names))
    # An invariant that reads `next` or an input is checked on steps rather than on states.
    on_steps = not logic and bool(whole.reads & (NEXT | INPUT))
    return replace(heading, formulas=tuple(formulas), written=tuple(written), on_steps=on_steps)


def psl_property(evaluator: Evaluator, heading: Property, tokens: Tokens, scope: Scope) -> Property:
    """Returns the property `heading` with its PSL compiled.

    The PSL package is imported here, so that a model without PSL does not pay for loading it.
    """
    from symgraph.expressions.psl.compiler import compile_psl

    return compile_psl(evaluator, heading, tokens, scope)


def as_never(condition: Property) -> Property:
    """Returns a compiled condition as the invariant which says that it never holds."""
    never = condition.forbidding(condition.violation ^ 1)
    return replace(never, logic="invariant", written=(condition.written[0].negated(),))


class Language(Protocol):
    """The syntax of the text that is given for a model. Compiling adds to the model's circuit."""

    def condition(self, source: Source, on_steps: bool = False) -> tuple[int, int]:
        """Returns the literal and the fault of a condition on states, or if allowed on steps."""

    def compile_property(self, heading: Property, source: Source) -> Property:
        """Returns the property `heading` with the formula in a text."""

    def names_in(self, source: Source) -> tuple[str, ...]:
        """Returns the full names that an expression mentions."""

    def is_ctl(self, source: Source) -> bool:
        """Tells whether a text has an operator of CTL."""

    def with_order_hints(self, model: Model) -> Model:
        """Returns the model with what the text so far suggests for the order of BDD variables."""


def has_ctl_operator(source: Source) -> bool:
    """Tells whether an expression of SMV has an operator of CTL."""
    return any(operator in CTL_OPERATORS for operator, *_ in parse_text(source).code)


class _SmvLanguage:
    """The `Language` of every model but a PRISM program."""

    def __init__(self, model: Model) -> None:
        self._evaluator = Evaluator(TermBuilder(model.circuit, model.faults), model.names)

    def condition(self, source: Source, on_steps: bool = False) -> tuple[int, int]:
        role, may_read = ("a condition", NEXT | INPUT) if on_steps else ("a set of states", 0)
        term = self._evaluator.boolean(parse_text(source), Scope(""), role, may_read)
        return literal_of(term), term.fault

    def compile_property(self, heading: Property, source: Source) -> Property:
        scope = Scope(heading.instance)
        if heading.kind == "pctl":
            raise source.error(0, "PCTL is for models in the PRISM language")
        if heading.kind == "psl":
            return psl_property(self._evaluator, heading, Tokens(source), scope)
        return compile_property(self._evaluator, heading, [parse_text(source)], scope)

    def names_in(self, source: Source) -> tuple[str, ...]:
        expression = parse_text(source)
        self._evaluator.value(expression, Scope(""))
        return self._evaluator.names_in(expression, Scope(""))

    def is_ctl(self, source: Source) -> bool:
        return has_ctl_operator(source)

    def with_order_hints(self, model: Model) -> Model:
        builder = self._evaluator.builder
        aligned, indexed = (*model.aligned, *builder.aligned), (*model.indexed, *builder.indexed)
        return replace(model, aligned=aligned, indexed=indexed)


def language_of(model: Model) -> Language:
    """Returns the model's language, which adds to its circuit and its faults."""
    if not model.program:
        return _SmvLanguage(model)
    from symgraph.expressions.prism.language import PrismLanguage

    return PrismLanguage(model)


class ModelExtension:
    """A copy of a model, to which conditions and properties can be added as text.

    The text is in the model's `language`, and may use its names. Its gates go into the copy's
    circuit, so the original model does not change.
    """

    def __init__(self, model: Model) -> None:
        self._model = replace(model.extendable(), faults=model.faults.copy())
        self.language = language_of(self._model)

    @property
    def model(self) -> Model:
        """The copy, with all that has been compiled so far."""
        return self.language.with_order_hints(self._model)

    def compile_condition(self, text: str, label: str, on_steps: bool = False) -> int:
        """Compiles a condition on states, and returns its literal. Errors call the text `label`."""
        literal, fault = self.language.condition(Source(f"<{label}>", text), on_steps)
        self._model.faults.forbid(fault)
        return literal

    def compile_step_condition(self, text: str, label: str) -> int:
        """Compiles a condition that may read the inputs and the next state too."""
        return self.compile_condition(text, label, on_steps=True)

    def names_in(self, text: str) -> tuple[str, ...]:
        """Returns the full names that an expression mentions."""
        return self.language.names_in(Source("<expression>", text))

    def with_initial_condition(self, text: str) -> Model:
        """Returns the model with one more condition on its initial states."""
        literal, fault = self.language.condition(Source("<init>", text))
        self._model.faults.forbid(fault, "init", literal)
        return replace(self.model, initial_constraints=(*self._model.initial_constraints, literal))

    def compile_property(self, heading: Property, label: str = "") -> Property:
        """Returns the property that has the kind, text and instance of `heading`, compiled.

        A `bad` or `justice` property has no formula as its text, and is looked up in the model.
        Errors call the text `label`, or by default by its kind.
        """
        model = self._model
        if heading.kind in ("bad", "justice"):
            for declared in model.properties:
                if (declared.kind, declared.text) == (heading.kind, heading.text):
                    return declared
            message = f"the model has no {heading.kind} property {heading.text}"
            raise InputError(message, Location(model.name))
        source = Source(f"<{label or heading.kind}>", heading.text)
        compiled = self.language.compile_property(heading, source)
        if heading.kind == "cover":
            # The run that a cover asks for is a counterexample to its negation.
            compiled = as_never(compiled)
        if (
            model.constraints_bind_last_state
            and compiled.kind in ("invariant", "cover")
            and not model.circuit.reads(compiled.violation) & NEXT
        ):
            # In this model the constraints hold in the last state of a path too. So a violation
            # counts only under inputs that meet the constraints, as a `bad` property does.
            violation = model.circuit.all([compiled.violation, *model.step_constraints])
            return replace(compiled.forbidding(violation), on_steps=False)
        return compiled
