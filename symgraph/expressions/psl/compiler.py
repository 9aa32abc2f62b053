"""Compiles PSL to a formula: of CTL if it has path quantifiers, else of LTL with automata.

`operators` has the meaning of PSL's own operators. This module runs the code, unrolls `forall`,
evaluates counts, and keeps track of faults. A sequence, or SERE, is a regular expression whose
letters are the points of a path.

A term is a compiled expression: its value as a circuit, the flags `reads` for what it mentions
(STATE, NEXT, INPUT), and its fault. A fault is a condition under which an expression has no value,
as `a / b` has none if `b = 0`. A fault is passed around as an index into the table `Faults`, and 0
means no fault. Each operand has two faults: `fault` counts at the point where the operand starts,
and `fault_elsewhere` counts at any point that its temporal operators look at. To forbid a fault is
to record that no run of the model may reach the fault, which is checked later.

Postfix code is a parsed expression as a list of instructions, each operator after its operands:
`a & !b` is `a`, `b`, `!`, `&`.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from symgraph import input_limits
from symgraph.errors import ArgumentError, InputError
from symgraph.expressions.evaluator import Evaluator, require_reads_only
from symgraph.expressions.guards import FormulaTerm, fault_elsewhere
from symgraph.expressions.lexer import Tokens
from symgraph.expressions.operators import constant_of
from symgraph.expressions.parser import Instruction, ParsedExpression
from symgraph.expressions.psl import parser
from symgraph.expressions.psl.operators import PSL_OPERATORS, Count, Operand, PslOperators
from symgraph.expressions.psl.parser import Range, Replicator, UnsupportedError, parse_psl
from symgraph.expressions.psl.sere_automata import Sere
from symgraph.expressions.term_builder import describe
from symgraph.expressions.written import WrittenBuilder
from symgraph.logic import integers
from symgraph.logic.aig import FALSE, INPUT, NEXT, TRUE
from symgraph.model.formulas import CONNECTIVES, CTL_OPERATORS, LTL_OPERATORS
from symgraph.model.model import Kind, Property
from symgraph.model.names import Scope, Temporal, Term
from symgraph.model.values import Symbolic
from symgraph.model.variables import smv_text

_ON_FORMULAS = CONNECTIVES | CTL_OPERATORS | LTL_OPERATORS
_INDEX = re.compile(r"\[([^\]]+)\]")
# The operators whose left operand is not evaluated at a point where the right operand holds.
_ENDED_BY_THE_RIGHT = ("until", "until!", "before", "before!", "W")


class _Sequence(NamedTuple):
    """The automaton of a sequence, with the fault of its first letter and that of the others."""

    sere: Sere
    fault: int
    fault_elsewhere: int


_Operand = Term | _Sequence


def compile_psl(evaluator: Evaluator, heading: Property, tokens: Tokens, scope: Scope) -> Property:
    """Returns `heading` with the formula and the logic of the PSL text in `tokens`.

    A heading is a `Property` that has its kind, text and name, but no compiled formulas yet. If the
    text has a construct that cannot be checked, the result names that construct in `unsupported`
    instead.
    """
    try:
        expression = parse_psl(tokens, lambda word: evaluator.is_declared(word, scope))
        operators = {operator for operator, _, _, _ in expression.code}
        logic: Kind = "ctl" if operators & CTL_OPERATORS else "ltl"
        linear_operators = operators & (PSL_OPERATORS | LTL_OPERATORS)
        if logic == "ctl" and linear_operators:
            raise UnsupportedError(f"'{min(linear_operators)}' together with path quantifiers")
        written = WrittenBuilder(tokens)
        compiler = _Compiler(evaluator, scope, logic)
        root = compiler.compile(expression, written)
    except UnsupportedError as construct:
        return replace(heading, unsupported=f"in PSL, {construct} is not supported")
    formulas, names = evaluator.builder.formulas, evaluator.full_names(compiler.names, scope)
    return replace(
        heading,
        formulas=(formulas.extract(root),),
        written=(written.finish(formulas.renumbering(root), names),),
        logic=logic,
    )


def _value_text(term: Term) -> str | None:
    """Returns the text of a value of `forall`, or None if it is no plain constant."""
    match term.value:
        case int() as literal if literal <= TRUE:
            return smv_text(literal == TRUE)
        case integers.Integer() as number if number.low == number.high:
            return str(number.low)
        case Symbolic(symbols) if list(symbols.values()) == [TRUE]:
            return next(iter(symbols))
    return None


def _fault_elsewhere(operand: _Operand) -> int:
    return fault_elsewhere(operand) if isinstance(operand, Term) else operand.fault_elsewhere


@dataclass
class _Loop:
    """A `forall` or `forany` that is being unrolled.

    `start` is the position of the `bind` instruction, after which the body starts. In the current
    pass `name` stands for `value`, and `values` has the values that are still to come. `so_far` is
    the conjunction or disjunction of the earlier passes, and None during the first pass.
    """

    name: str
    values: Iterator[Term]
    value: Term
    start: int
    so_far: Term | None = None


class _Compiler:
    """Runs the postfix code of one PSL property. SMV's operators go to the evaluator.

    A formula is an int that refers to a node of the `FormulaBuilder`. A plain condition is an int
    too, a literal of the circuit. For both, `^ 1` gives the negation.
    """

    def __init__(self, evaluator: Evaluator, scope: Scope, logic: str) -> None:
        self._evaluator = evaluator
        self._scope = scope
        self._logic = logic
        self._guards = evaluator.builder.guards
        self._operators = PslOperators(evaluator.builder.circuit, evaluator.builder.formulas)
        # The model's names that the property mentions, with the values of `forall` put in.
        self.names: list[str] = []
        self._loops: list[_Loop] = []
        self._unrolled_operators = 0

    def compile(self, expression: ParsedExpression, written: WrittenBuilder) -> int:
        """Returns the formula of a whole property, and records that it must have a value."""
        whole = self._as_term(self._run(expression, written))
        may_read = 0 if self._logic == "ctl" else NEXT | INPUT
        require_reads_only(whole, expression, "PSL with path quantifiers", may_read)
        try:
            root = self._as_formula(whole)
        except ArgumentError as error:
            raise expression.error(str(error)) from None
        self._guards.forbid_faults(whole)
        return root

    def _run(self, expression: ParsedExpression, written: WrittenBuilder | None = None) -> _Operand:
        """Evaluates postfix code. The body of a `forall` runs once for each of its values."""
        stack: list[_Operand] = []
        position = 0
        while position < len(expression.code):
            operator, arity, argument, offset = instruction = expression.code[position]
            operands = [stack.pop() for _ in range(arity)][::-1]
            try:
                if self._loops:
                    self._count_unrolled_operator()
                if operator == "bind":
                    values = self._replicated_values(argument)
                    self._loops.append(_Loop(argument.name, values, next(values), position))
                elif operator in ("forall", "forany"):
                    loop = self._loops.pop()
                    joined = self._as_term(operands[0])
                    if loop.so_far:
                        connective = ("&" if operator == "forall" else "|", 2, None, offset)
                        joined = self._apply_smv(connective, [loop.so_far, joined], expression)
                        self._note(connective, joined, written)
                    if next_value := next(loop.values, None):
                        self._loops.append(replace(loop, value=next_value, so_far=joined))
                        position = loop.start  # jump back, to run the body with this value
                    else:
                        stack.append(joined)
                elif operator in PSL_OPERATORS:
                    count = self._count(operator, argument)
                    stack.append(self._apply_psl(operator, operands, count))
                    self._note((operator, arity, count, offset), stack[-1], written)
                else:
                    terms = [*map(self._as_term, operands)]
                    stack.append(self._apply_smv(instruction, terms, expression))
                    self._note(instruction, stack[-1], written)
            except ArgumentError as error:
                raise expression.source.error(offset, str(error)) from None
            position += 1
        return stack[0]

    def _note(
        self, instruction: Instruction, result: _Operand, written: WrittenBuilder | None
    ) -> None:
        """Adds an instruction to the written formula, unless it only computes a count."""
        if written:
            texts = {loop.name: _value_text(loop.value) for loop in self._loops}
            bindings = {name: text for name, text in texts.items() if text}
            written.add(instruction, result if isinstance(result, Term) else None, bindings)

    def _count(self, operator: str, written: Range | None) -> Count | None:
        """Evaluates an operator's count, if it has one. Occurrences are counted from 1."""
        counts_occurrences = operator == "[->" or operator in parser.NEXT_EVENTS
        return self._bounds(written, least=int(counts_occurrences)) if written else None

    def _count_unrolled_operator(self) -> None:
        self._unrolled_operators += 1
        if self._unrolled_operators > input_limits.MEMBERS:
            raise ArgumentError(
                f"'forall' may make at most {input_limits.MEMBERS} operators; give it fewer values"
            )

    def _apply_smv(
        self, instruction: Instruction, operands: list[Term], whole: ParsedExpression
    ) -> Term:
        """Returns the term of an instruction that is plain SMV. `whole` is its expression."""
        operator, _, argument, offset = instruction
        if operator not in _ON_FORMULAS and any(type(term.value) is Temporal for term in operands):
            raise UnsupportedError(f"a temporal formula under '{operator}'")
        if operands:
            return self._evaluator.apply(instruction, operands, whole.source, self._logic)
        if operator == "name":
            return self._resolve(argument, offset, whole)
        return self._evaluator.value(whole._replace(code=[instruction]), self._scope)

    def _resolve(self, name: str, offset: int, whole: ParsedExpression) -> Term:
        """Returns the term of a name, which may be bound by a `forall`, or have such an index.

        With `i` bound to 2, the name `i` is the constant 2, and the name `busy[i]` is `busy[2]`.
        """
        bound = {loop.name: loop.value for loop in self._loops}
        if name in bound:
            return bound[name]

        def with_value(index: re.Match[str]) -> str:
            if index[1] not in bound:
                return index[0]
            return f"[{constant_of(bound[index[1]].value, 'an index')}]"

        name = _INDEX.sub(with_value, name)
        self.names.append(name)
        try:
            return self._evaluator.value(
                whole._replace(code=[("name", 0, name, offset)]), self._scope
            )
        except InputError:
            binders = {binder.name for operator, _, binder, _ in whole.code if operator == "bind"}
            if escaped := binders.intersection([name, *_INDEX.findall(name)]):
                raise ArgumentError(
                    f"'{min(escaped)}' is outside its 'forall'; put the whole body in brackets"
                ) from None
            raise

    def _replicated_values(self, replicator: Replicator) -> Iterator[Term]:
        """Returns the values of a `forall`. Its ranges are evaluated before its name is bound."""
        if not replicator.values:  # `forall name in boolean`
            return map(Term, (FALSE, TRUE))
        groups: list[Iterable[Term]] = []
        for written in replicator.values:
            if written.low is written.high:  # a single value, which need not be an integer
                groups.append([self._unguarded_term(written.low)])
                continue
            low, high = self._bounds(written, least=None)
            if high is None:
                raise ArgumentError("'forall' needs finitely many values, so it cannot take 'inf'")
            groups.append(Term(integers.constant(number)) for number in range(low, high + 1))
        return (value for group in groups for value in group)

    def _bounds(self, written: Range, least: int | None) -> Count:
        """Returns the two ends of a range. The upper end is None for `inf`.

        A count must start at `least` or above, and stay within the input limit. With `least=None`
        the range holds the values of a `forall`, and neither limit applies.
        """
        low = constant_of(self._unguarded_term(written.low).value, "a bound")
        high = None
        if written.high is not None:
            high = constant_of(self._unguarded_term(written.high).value, "a bound")
            if high < low:
                raise ArgumentError(f"the range {low}:{high} is empty, as it ends below its start")
        if least is not None and not least <= low <= (high or low) <= input_limits.LTL_BOUND:
            raise ArgumentError(f"a count here must be from {least} to {input_limits.LTL_BOUND}")
        return low, high

    def _unguarded_term(self, expression: ParsedExpression) -> Term:
        """Returns the term of a count or of a value of `forall`, and forbids its faults.

        The value is used while compiling, so no surrounding condition can excuse a fault in it.
        """
        term = self._as_term(self._run(expression))
        self._guards.forbid_faults(term)
        return term

    def _as_term(self, operand: _Operand) -> Term:
        """Returns an operand as a term. A sequence becomes its weak formula."""
        if isinstance(operand, Term):
            return operand
        formula = Temporal(self._as_formula(operand))
        return FormulaTerm(formula, fault=operand.fault, fault_elsewhere=operand.fault_elsewhere)

    def _as_operand(self, operand: _Operand) -> Operand:
        """Returns an operand without its faults, and refuses one that is not Boolean."""
        if isinstance(operand, _Sequence):
            return operand.sere
        if not isinstance(operand.value, int | Temporal):
            raise ArgumentError(f"a PSL formula must be boolean, but this is {describe(operand)}")
        return self._evaluator.builder.formula_of(operand)

    def _as_formula(self, operand: _Operand) -> int:
        return self._operators.as_formula(self._as_operand(operand))

    def _apply_psl(self, operator: str, operands: list[_Operand], count: Count | None) -> _Operand:
        """Returns the sequence or the formula that one of PSL's own operators gives."""
        fault, elsewhere = self._faults(operator, operands[0], operands[-1])
        result = self._operators.apply(operator, [*map(self._as_operand, operands)], count)
        if isinstance(result, Sere):
            return _Sequence(result, fault, elsewhere)
        return FormulaTerm(Temporal(result), fault=fault, fault_elsewhere=elsewhere)

    def _faults(self, operator: str, first: _Operand, last: _Operand) -> tuple[int, int]:
        """Returns the `fault` and the `fault_elsewhere` of an operator's result.

        An operand's own fault goes to `here` if the operand is evaluated only at the point where
        the result starts, as `a` is in `{a; b}`. Otherwise that fault goes to `elsewhere`.
        """
        guards = self._guards
        here: list[int] = []
        elsewhere = [_fault_elsewhere(first), _fault_elsewhere(last)]
        if operator in ("{}", "{}!", "{|", "{&", "{&&"):
            here += first.fault, last.fault
        elif operator in ("{;", "|=>"):
            here.append(first.fault)
            elsewhere.append(last.fault)
        elif operator in ("{:", "|->"):
            here.append(first.fault)
            if last.fault:
                sere = self._operators.as_sere(self._as_operand(first))
                # `last` starts on the letter that ends `first`, so the fault of `last` counts only
                # under the guard of a move into a final state.
                finals = set(sere.finals)
                for faults, moves in (here, sere.first), (elsewhere, sere.later):
                    endings = (guard for _, guard, target in moves if target in finals)
                    can_end = self._evaluator.builder.circuit.any(endings)
                    faults.append(guards.fault_unless(can_end ^ 1, last.fault))
        elif operator in parser.NEXT_EVENTS:
            # The body is evaluated only at points where the event, `first`, holds.
            event = self._operators.as_literal(self._as_operand(first))
            elsewhere += first.fault, guards.fault_unless(event ^ 1, last.fault)
        elif operator in _ENDED_BY_THE_RIGHT and first.fault:
            self._as_formula(last)  # refuses what is not Boolean
            has_ended = guards.known_to_be(self._as_term(last), True)
            elsewhere += guards.fault_unless(has_ended, first.fault), last.fault
        else:
            elsewhere += first.fault, last.fault
        return guards.any_fault(*here), guards.any_fault(*elsewhere)
