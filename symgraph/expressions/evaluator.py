"""The evaluator, which runs postfix code over a model's names and gives terms.

Postfix code is a parsed expression as a list of instructions, each operator after its operands:
`a & !b` is `a`, `b`, `!`, `&`. A term is a compiled expression: its value as a circuit, the flags
`reads` for what it mentions (STATE, NEXT, INPUT), and its fault. A fault is a condition under which
an expression has no value, as `a / b` has none if `b = 0`. A fault is passed around as an index
into the table `Faults`, and 0 means no fault.

A scope is the module instance in which a name is written, and a full name has the path of that
instance in front: `x` in the instance `a.b` is `a.b.x`.

A name is evaluated when it is first needed, so definitions may come in any order. An evaluation is
a generator. When it meets a name that has no term yet, it yields a `Request`. `Evaluator.finish`
then evaluates that name, stores the term, and resumes the generator.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Generator, Iterable
from functools import partial
from typing import NamedTuple

from symgraph.errors import ArgumentError, InputError
from symgraph.expressions.arrays import ARRAY_COMPARISONS, ARRAY_FUNCTIONS
from symgraph.expressions.notes import SELECTING, Notes
from symgraph.expressions.parser import Instruction, ParsedExpression
from symgraph.expressions.plain_integers import with_integers_converted
from symgraph.expressions.term_builder import TermBuilder, describe, literal_of
from symgraph.expressions.values import OperandError
from symgraph.expressions.wording import Wording
from symgraph.logic import integers
from symgraph.logic.aig import INPUT, NEXT
from symgraph.model.formulas import CTL_OPERATORS, LTL_OPERATORS
from symgraph.model.names import Array, Names, Scope, Temporal, Term
from symgraph.model.source_map import SourceMap
from symgraph.source import Source, suggestion

# A piece of a name: `a.b[2]` has `a`, `.b` and `[2]`.
SEGMENT = re.compile(r'\[-?[0-9]+\]|\.?(?:"[^"]*"|[^.\[]+)')
# The logic that each temporal operator belongs to.
LOGICS = {**dict.fromkeys(CTL_OPERATORS, "ctl"), **dict.fromkeys(LTL_OPERATORS, "ltl")}


class Request(NamedTuple):
    """A name that must be defined before an evaluation can go on, and where it was used."""

    name: str
    source: Source
    offset: int

    def error(self, message: str) -> InputError:
        return self.source.error(self.offset, message)


# Evaluations are generators, so a chain of definitions of any length needs no recursion.
Evaluation = Generator[Request, None, Term]


class Evaluator:
    """Turns parsed expressions into terms.

    `pending` has the names that are declared but not yet evaluated, each with a function that
    starts its evaluation. `source_map` gets the branches of each `case` that is evaluated.
    """

    def __init__(self, builder: TermBuilder, names: Names, wording: Wording | None = None) -> None:
        self.wording = wording or Wording()
        self.builder = builder
        self.names = names
        self.pending: dict[str, Callable[[], Evaluation]] = {}
        # A cache: for each scope, the term of each name as it is written there.
        self._resolved: dict[Scope, dict[str, Term]] = {}
        # Likewise, the full name of each name that is no symbolic constant.
        self._full_names: dict[Scope, dict[str, str]] = {}
        self.source_map = SourceMap()

    def knows(self, name: str) -> bool:
        """Tells whether a full name is declared, be it evaluated or not."""
        return name in self.names.terms or name in self.pending

    def finish(self, evaluation: Evaluation) -> Term:
        """Runs an evaluation to its end, and before that those of the names that it requests."""
        # A stack of evaluations, keyed by the name that each defines, with "" for the caller's.
        # Each evaluation waits for the one after it.
        active = {"": evaluation}
        while True:
            name = next(reversed(active))
            try:
                request = next(active[name])
            except StopIteration as done:
                result: Term = done.value
                if not name:
                    return result
                self.names.terms[name] = result
                del active[name], self.pending[name]
                continue
            if request.name in active:
                chain = [*active, request.name]
                cycle = " -> ".join(chain[chain.index(request.name) :])
                raise request.error(f"circular definition: {cycle}; no name may depend on itself")
            active[request.name] = self.pending[request.name]()

    def term_named(self, request: Request) -> Evaluation:
        """Evaluates a full name, by requesting it unless it has its term already."""
        if request.name not in self.names.terms:
            yield request
        return self.names.terms[request.name]

    def full_names(self, written: Iterable[str], scope: Scope) -> tuple[str, ...]:
        """Returns the full names, once each, for names that have been evaluated in the scope."""
        known = self._full_names.get(scope, {})
        return tuple({known[name]: None for name in written if name in known})

    def names_in(self, expression: ParsedExpression, scope: Scope) -> tuple[str, ...]:
        """Returns the full names that an expression mentions. It must have been evaluated."""
        written = {name: None for operator, _, name, _ in expression.code if operator == "name"}
        return self.full_names(written, scope)

    def value(
        self,
        expression: ParsedExpression,
        scope: Scope,
        logic: str = "",
        notes: Notes | None = None,
    ) -> Term:
        """Returns the term of an expression. `logic`, `ctl` or `ltl`, admits temporal operators."""
        return self._as_value(self.finish(self.run(expression, scope, logic, notes)))

    def boolean(
        self,
        expression: ParsedExpression,
        scope: Scope,
        role: str,
        may_read: int = 0,
        logic: str = "",
        notes: Notes | None = None,
    ) -> Term:
        """Returns the term of a Boolean expression, which errors call `role`.

        `may_read` has the flags NEXT and INPUT, if it may read the next state or the inputs.
        """
        term = self.value(expression, scope, logic, notes)
        if not isinstance(term.value, int | Temporal):
            hint = self.wording.boolean_hint if describe(term) == "integer" else ""
            raise expression.error(f"{role} must be boolean, but this is {describe(term)}{hint}")
        require_reads_only(term, expression, role, may_read)
        return term

    def condition_literal(
        self, expression: ParsedExpression, scope: Scope, role: str, may_read: int = 0
    ) -> int:
        """Returns the literal of a condition, and records that it must always have a value."""
        term = self.boolean(expression, scope, role, may_read)
        self.builder.faults.forbid(term.fault)
        return literal_of(term)

    def run(
        self,
        expression: ParsedExpression,
        scope: Scope,
        logic: str = "",
        notes: Notes | None = None,
    ) -> Evaluation:
        """Evaluates postfix code on a stack, and yields each name that must be defined first."""
        resolved = self._resolved.setdefault(scope, {})
        circuit = self.builder.circuit
        notes = notes or Notes()
        terms = notes.terms
        stack: list[Term] = []
        for instruction in expression.code:
            operator, arity, argument, offset = instruction
            if operator == "name":
                term = resolved.get(argument)
                if term is None:
                    request = Request(argument, expression.source, offset)
                    term = resolved[argument] = yield from self._resolve(request, scope)
            elif operator == "term":  # compiled already, as the expressions of a `System` are
                term = argument
            elif not arity:
                term = Term(integers.constant(argument) if operator == "integer" else argument)
            else:
                operands = stack[-arity:]
                del stack[-arity:]
                left, right = operands[0], operands[-1]
                # A value of type int is a Boolean, as a literal of the circuit.
                # A fast path, since most of a generated file is conjunctions of plain literals.
                if (
                    operator == "&"
                    and type(left.value) is int
                    and type(right.value) is int
                    and not (left.fault or right.fault)
                ):
                    term = Term(circuit.and_(left.value, right.value), left.reads | right.reads)
                else:
                    term = self.apply(instruction, operands, expression.source, logic)
                    if operator in SELECTING:
                        notes.add_selection(instruction, operands, expression.source)
            stack.append(term)
            if terms is not None:
                terms.append(term)
        if notes.selections:
            self.source_map.cases.append(notes.cases())
        return stack[0]

    def apply(
        self, instruction: Instruction, operands: list[Term], source: Source, logic: str
    ) -> Term:
        """Applies an instruction's operator to terms. An error points at the operator."""
        operator, _, bounds, offset = instruction
        if LOGICS.get(operator, logic) != logic:
            wanted = LOGICS[operator].upper()
            raise source.error(offset, f"'{operator}' belongs in {wanted} formulas only")
        operands = [
            self._as_value(term) if type(term.value) is Scope else term for term in operands
        ]
        place = partial(source.location, offset)
        try:
            if operator in ARRAY_FUNCTIONS:
                return ARRAY_FUNCTIONS[operator](self.builder, operands, place)
            if type(operands[0].value) is Array and operator in ARRAY_COMPARISONS:
                return ARRAY_COMPARISONS[operator](self.builder, operands, place)
            if self.names.is_untyped:
                operands = with_integers_converted(operator, operands)
            return self.builder.apply(operator, operands, bounds, place)
        except ArgumentError as error:
            raise source.error(offset, str(error)) from None
        except OperandError as error:
            raise source.error(offset, self.wording.mismatch(operator, str(error))) from None

    def _as_value(self, term: Term) -> Term:
        """Returns the term as an operand: the instance of a process becomes its symbolic constant.

        In `_process_selector_ = p`, the name `p` means the selector's value for the process `p`.
        Any other term is returned unchanged.
        """
        if isinstance(term.value, Scope):
            return self.names.constants.get(term.value.path, term)
        return term

    def _resolve(self, request: Request, scope: Scope) -> Evaluation:
        """Evaluates a name as it is written in a scope, with its fields and literal indexes.

        The full name `path` grows by one segment at a time. A parameter that stands for an instance
        redirects it: if `left` is bound to the instance `cell1`, then `left.ack` is `cell1.ack`.
        """
        written, full_names = request.name, self._full_names.setdefault(scope, {})
        is_quoted_self = request.name == '"self"'
        if '"' in request.name:
            request = request._replace(name=self._as_declared(request.name, scope))
        if self.knows(scope.member(request.name)):
            head, segments = request.name, []
        else:
            head, *segments = SEGMENT.findall(request.name)
        path = scope.path if head == "self" and not is_quoted_self else scope.member(head)
        while segments:
            # A name with dots may be declared as it is, or be reached through a parameter.
            if self.knows(path) and not self.knows(path + segments[0]):
                term = yield from self.term_named(request._replace(name=path))
                if not isinstance(term.value, Scope):
                    # This is no instance, so the remaining segments must be indexes.
                    full_names[written] = path + "".join(segments)
                    return self._element(term, segments, request)
                path = term.value.path
            path = (path + segments.pop(0)).removeprefix(".")
        if not path:  # `self` in the module `main`
            return Term(Scope(""))
        constant = self.names.constants.get(request.name)
        if not self.knows(path):
            if constant is None:
                hint = self._name_hint(request.name, path, scope)
                raise request.error(f"'{request.name}' is not defined{hint}")
            return constant
        term = yield from self.term_named(request._replace(name=path))
        if constant is not None and not isinstance(term.value, Scope):
            raise request.error(
                f"'{request.name}' is both a symbolic constant and a declared name; rename one"
            )
        full_names[written] = path
        return term

    def _as_declared(self, name: str, scope: Scope) -> str:
        """Returns a quoted name without its quotes, if only that form is declared.

        In an SMV file the quotes are part of a name. Elsewhere they only escape it.
        """
        bare = name.replace('"', "")
        return bare if self.is_declared(bare, scope) and not self.is_declared(name, scope) else name

    def is_declared(self, name: str, scope: Scope) -> bool:
        """Tells whether a name is a member of the scope or a symbolic constant."""
        return self.knows(scope.member(name)) or name in self.names.constants

    def _element(self, array: Term, segments: list[str], request: Request) -> Term:
        """Returns the element of an array that `segments` such as `[1]` and `[2]` select."""
        for segment in segments:
            if segment[0] != "[":
                message = f"in '{request.name}', what precedes '{segment}' is not a module instance"
                raise request.error(message)
            operands = [array, Term(integers.constant(int(segment[1:-1])))]
            array = self.apply(("index", 2, None, request.offset), operands, request.source, "")
        return array

    def _name_hint(self, name: str, path: str, scope: Scope) -> str:
        """Returns what may have been meant by an undefined `name`, whose full name is `path`."""
        if name.endswith("-"):
            return "; a name may contain '-', so put a space before '->' or '-'"
        if "-" in name and self.knows(scope.member(name.split("-")[0])):
            return "; a name may contain '-', so put spaces around a minus sign"
        # Names are offered as this place would write them: relative to the last dot.
        written_prefix = name[: name.rfind(".") + 1]
        full_prefix = path[: path.rfind(".") + 1]
        declared = [*self.names.terms, *self.pending]
        siblings = [
            written_prefix + other.removeprefix(full_prefix)
            for other in declared
            if other.startswith(full_prefix)
        ]
        return suggestion(name, [*(siblings or declared), *self.names.constants, "TRUE", "FALSE"])


def require_reads_only(term: Term, expression: ParsedExpression, role: str, may_read: int) -> None:
    """Refuses a term that reads the next state or an input, unless `may_read` has that flag."""
    if term.reads & NEXT & ~may_read:
        raise expression.error(f"{role} cannot use 'next'")
    if term.reads & INPUT & ~may_read:
        raise expression.error(f"{role} cannot use an input variable or 'running'")
