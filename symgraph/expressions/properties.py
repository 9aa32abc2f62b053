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

from symgraph.errors import InputError, Location
from symgraph.expressions.evaluator import Evaluator
from symgraph.expressions.lexer import Tokens
from symgraph.expressions.notes import Notes
from symgraph.expressions.parser import ParsedExpression, parse_text
from symgraph.expressions.term_builder import TermBuilder, literal_of
from symgraph.expressions.written import WrittenBuilder
from symgraph.logic.aig import INPUT, NEXT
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


class ModelExtension:
    """A copy of a model, to which conditions and properties can be added as text.

    The text may use the model's names. Its gates go into the copy's circuit, so the original model
    does not change.
    """

    def __init__(self, model: Model) -> None:
        self._model = replace(model.extendable(), faults=model.faults.copy())
        self._evaluator = Evaluator(
            TermBuilder(self._model.circuit, self._model.faults), model.names
        )

    @property
    def model(self) -> Model:
        """The copy, with all that has been compiled so far."""
        model, builder = self._model, self._evaluator.builder
        # These two are hints for the order of the BDD variables, to which new text can add.
        aligned = (*model.aligned, *builder.aligned)
        indexed = (*model.indexed, *builder.indexed)
        return replace(model, aligned=aligned, indexed=indexed)

    def compile_condition(self, text: str, label: str) -> int:
        """Compiles a condition on states, and returns its literal. Errors call the text `label`."""
        expression = parse_text(Source(f"<{label}>", text))
        return self._evaluator.condition_literal(expression, Scope(""), "a set of states")

    def compile_step_condition(self, text: str, label: str) -> int:
        """Compiles a condition that may read the inputs and the next state too."""
        expression = parse_text(Source(f"<{label}>", text))
        return self._evaluator.condition_literal(expression, Scope(""), "a condition", NEXT | INPUT)

    def names_in(self, text: str) -> tuple[str, ...]:
        """Returns the full names that an expression mentions."""
        expression = parse_text(Source("<expression>", text))
        self._evaluator.value(expression, Scope(""))
        return self._evaluator.names_in(expression, Scope(""))

    def with_initial_condition(self, text: str) -> Model:
        """Returns the model with one more condition on its initial states."""
        expression = parse_text(Source("<init>", text))
        term = self._evaluator.boolean(expression, Scope(""), "a set of states")
        self._model.faults.forbid(term.fault, "init", literal_of(term))
        constraints = (*self._model.initial_constraints, literal_of(term))
        return replace(self.model, initial_constraints=constraints)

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
        scope = Scope(heading.instance)
        if heading.kind == "psl":
            return psl_property(self._evaluator, heading, Tokens(source), scope)
        compiled = compile_property(self._evaluator, heading, [parse_text(source)], scope)
        if heading.kind == "cover":
            # The run that a cover asks for is a counterexample to its negation.
            written = (compiled.written[0].negated(),)
            never = compiled.forbidding(compiled.violation ^ 1)
            compiled = replace(never, logic="invariant", written=written)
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
