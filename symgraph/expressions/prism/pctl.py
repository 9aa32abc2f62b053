"""Compiles PRISM's properties to qualitative PCTL, as `symgraph.model.pctl` describes it.

A *reference* points into a `FormulaBuilder`, and `reference ^ 1` is its negation.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from symgraph import input_limits
from symgraph.expressions.prism.classic_logics import MODAL, compile_classic, steps_in
from symgraph.expressions.prism.evaluator import Evaluator
from symgraph.expressions.prism.operators import Typed
from symgraph.expressions.prism.parser import TEMPORAL, Bound, Threshold
from symgraph.expressions.properties import as_never
from symgraph.logic.aig import FALSE, TRUE
from symgraph.model.formulas import FormulaBuilder
from symgraph.model.model import Property
from symgraph.model.pctl import ALMOST_SURELY, POSSIBLY, SOME_PATH, SOMEWHERE
from symgraph.model.program import Code, Instruction, ProgramKind

_NO_NUMBERS = "probabilities are not computed, so they cannot be calculated with"
_REAL_TIME = "in a ctmc, only a bound from above is supported, on the one temporal operator in a P"


class _UnsupportedError(Exception):
    """A property is well formed, but cannot be checked, for the reason in the message."""


class _Truth(NamedTuple):
    """References that imply a formula, and that follow from it."""

    surely: int
    possibly: int
    is_of_paths: bool = False

    def negated(self) -> _Truth:
        return _Truth(self.possibly ^ 1, self.surely ^ 1, self.is_of_paths)


class _Timed(NamedTuple):
    """A ctmc's path formula with a time bound, which a sojourn may exceed or stay far below.

    So it is possible just if `at_best` is, and almost sure just if `at_worst` is.
    """

    at_best: _Truth
    at_worst: _Truth


class _Query(NamedTuple):
    """The formulas which say that a probability is 1, and that it is 0."""

    is_one: _Truth
    is_zero: _Truth


_Value = Typed | _Truth | _Timed | _Query


class PctlCompiler:
    """Compiles the properties of one program. A later one may use those before it by name."""

    def __init__(self, evaluator: Evaluator, kind: ProgramKind) -> None:
        self._evaluator, self._kind = evaluator, kind
        self._formulas = FormulaBuilder(evaluator.operators.circuit)
        self._named: dict[str, _Value | _UnsupportedError] = {}
        self._faults: list[int] = []
        self._has_states = self._atom(TRUE)  # that no filter of the property is over an empty set

    def compile(self, heading: Property, code: Code) -> Property:
        """Returns the property `heading` with this code as its formulas, or else as unsupported."""
        self._faults.clear()
        self._has_states = self._atom(TRUE)
        try:
            value = code.folded(self._applied)
            self._named[f'"{heading.name}"'] = value
            if not isinstance(value, _Query):
                if isinstance(value, Typed) and value.type != "bool":
                    raise _UnsupportedError("this is a number, and not true or false")
                value = self._state_formula(value, code, code.offset)
        except _UnsupportedError as error:
            self._named.setdefault(f'"{heading.name}"', error)
            return replace(heading, unsupported=str(error))
        if classic := self._in_a_classic_logic(heading, code):
            return classic
        for fault in self._faults:
            self._evaluator.operators.faults.forbid(fault)
        if isinstance(value, _Query):
            is_between = self._and(value.is_one.negated(), value.is_zero.negated())
            references = [each.surely for each in (*value, is_between)]
        else:
            references = [value.surely, value.possibly]
        formulas = tuple(map(self._formulas.extract, [*references, self._has_states.possibly]))
        return replace(heading, formulas=formulas, is_query=isinstance(value, _Query))

    def _in_a_classic_logic(self, heading: Property, code: Code) -> Property | None:
        """Returns the property as an invariant or as LTL, which any search takes, if it is one."""
        *body, last = code.instructions
        temporal = [each for each in body if each.operator in TEMPORAL]
        if not temporal or any(each.argument for each in temporal):
            return None
        if any(each.operator in (*MODAL, "?") or each.argument in self._named for each in body):
            return None
        of_every_path, of_no_path = last.operator == "A", False
        if last.operator == "P" and last.argument.bound:
            asked = last.argument.relation, self._probability(last.argument.bound)
            of_every_path, of_no_path = asked == (">=", 1), asked == ("<=", 0)
        operators = [each.operator for each in temporal] if body[-1] in temporal else None
        if (of_every_path and operators == ["G"]) or (of_no_path and operators == ["F"]):
            condition = Code(code.source, tuple(body[:-1]))
            compiled = compile_classic(self._evaluator, heading, condition, "")
            return as_never(compiled) if of_no_path else replace(compiled, logic="invariant")
        if last.operator == "A":
            path = Code(code.source, tuple(body))
            return replace(compile_classic(self._evaluator, heading, path, "ltl"), logic="ltl")
        return None

    def _applied(self, code: Code, instruction: Instruction, operands: list[_Value]) -> _Value:
        operator, _, argument, offset, _ = instruction
        if operator == "name" and argument not in self._evaluator.definitions:
            if isinstance(named := self._named.get(argument), _UnsupportedError):
                raise named
            if named:
                return named
        plain = [operand for operand in operands if isinstance(operand, Typed)]
        if operator not in (*TEMPORAL, *MODAL) and len(plain) == len(operands):
            return self._evaluator.apply(code, instruction, plain)
        if operator == "unsupported":
            raise _UnsupportedError(argument)
        if operator == "filter":
            return self._filtered(code, instruction, operands)
        if operator == "P":
            path = operands[0]
            path = path if isinstance(path, _Timed) else self._truth(path, code, offset)
            return self._probabilistic(argument, path)
        if any(isinstance(operand, _Query) for operand in operands):
            raise _UnsupportedError(_NO_NUMBERS)
        truths = [self._truth(operand, code, offset) for operand in operands]
        if operator == "E":
            return self._quantified(SOME_PATH, truths[0])
        if operator == "A":
            return self._quantified(SOME_PATH, truths[0].negated()).negated()
        if operator in TEMPORAL:
            if operator == "X" and argument:
                raise code.source.error(offset, "X takes no bound")
            return self._temporal(operator, truths[0], truths[-1], argument)
        return self._connective(code, instruction, truths)

    def _truth(self, value: _Value, code: Code, offset: int) -> _Truth:
        if isinstance(value, _Timed | _Query):
            raise _UnsupportedError(_REAL_TIME if isinstance(value, _Timed) else _NO_NUMBERS)
        if isinstance(value, _Truth):
            return value
        if not isinstance(value.value, int):
            raise code.source.error(offset, "a condition is needed here, not a number")
        self._faults.append(value.fault)
        return self._atom(value.value)

    def _state_formula(self, value: _Value, code: Code, offset: int) -> _Truth:
        if isinstance(value, _Timed) or (truth := self._truth(value, code, offset)).is_of_paths:
            message = (
                "a formula about paths needs a P, an A or an E round it, as in P>=1 [ F done ]"
            )
            raise code.source.error(offset, message)
        return truth

    def _atom(self, literal: int) -> _Truth:
        return _Truth(self._formulas.atom(literal), self._formulas.atom(literal))

    def _monotone(self, build: Callable[..., int], *operands: _Truth, is_of_paths: bool) -> _Truth:
        surely, possibly, _ = zip(*operands, strict=True)
        return _Truth(build(*surely), build(*possibly), is_of_paths)

    def _and(self, a: _Truth, b: _Truth) -> _Truth:
        def build(left: int, right: int) -> int:
            return self._formulas.apply("&", left, right)

        return self._monotone(build, a, b, is_of_paths=a.is_of_paths or b.is_of_paths)

    def _implies(self, a: _Truth, b: _Truth) -> _Truth:
        return self._and(a, b.negated()).negated()

    def _connective(self, code: Code, instruction: Instruction, truths: Sequence[_Truth]) -> _Truth:
        a, b = truths[0], truths[-1]
        match instruction.operator:
            case "!":
                return a.negated()
            case "&":
                return self._and(a, b)
            case "|" | "->":
                return self._implies(a.negated() if instruction.operator == "|" else a, b)
            case "<->" | "=" | "!=":
                same = self._and(self._implies(a, b), self._implies(b, a))
                return same.negated() if instruction.operator == "!=" else same
            case "?":
                return self._and(self._implies(a, truths[1]), self._implies(a.negated(), b))
        raise code.source.error(instruction.offset, f"'{instruction.operator}' takes numbers")

    def _quantified(self, quantifier: str, operand: _Truth) -> _Truth:
        def build(path: int) -> int:
            return self._formulas.apply(quantifier, path)

        return self._monotone(build, operand, is_of_paths=False)

    def _next(self, operand: _Truth) -> _Truth:
        return self._quantified("X", operand)._replace(is_of_paths=True)

    def _until(self, a: _Truth, b: _Truth, first: int = 0, last: int | None = None) -> _Truth:
        def build(path: int, goal: int) -> int:
            if last is None:
                return self._formulas.apply("U", path, goal)
            return self._formulas.apply("BU", path, goal, bounds=(0, last - first))

        if first > input_limits.LTL_BOUND:
            raise _UnsupportedError(f"a bound from below may be at most {input_limits.LTL_BOUND:,}")
        until = self._monotone(build, a, b, is_of_paths=True)
        for _ in range(first):
            until = self._and(a, self._next(until))
        return until

    def _temporal(
        self, operator: str, a: _Truth, b: _Truth, bound: Bound | None
    ) -> _Truth | _Timed:
        if operator == "X":
            return self._next(b)
        # Each of the others is an until, or the negation of one.
        path, goal = {
            "U": (a, b),
            "F": (self._atom(TRUE), b),
            "G": (self._atom(TRUE), b.negated()),
            "R": (a.negated(), b.negated()),
            "W": (self._and(a, b.negated()), self._and(a.negated(), b.negated())),
        }[operator]
        is_negated = operator in ("G", "R", "W")
        if not (bound and self._kind == "ctmc"):
            until = self._until(path, goal, *steps_in(self._evaluator, bound))
            return until.negated() if is_negated else until
        if bound.low or not bound.high or a.is_of_paths or b.is_of_paths:
            raise _UnsupportedError(_REAL_TIME)
        time = self._evaluator.constant(bound.high, "double", "a time")
        if time < 0 or (bound.is_strict and not time):
            raise bound.high.source.error(bound.high.offset, "this bound has no time in it")
        until = self._until(path, goal) if time else goal
        return _Timed(goal.negated(), until.negated()) if is_negated else _Timed(until, goal)

    def _probability(self, bound: Code) -> float:
        value = self._evaluator.constant(bound, "double", "a bound on a probability")
        if not 0 <= value <= 1:
            raise bound.source.error(bound.offset, "a probability lies between 0 and 1")
        return int(value) if value in (0, 1) else 0.5

    def _probabilistic(self, threshold: Threshold, path: _Truth | _Timed) -> _Truth | _Query:
        best, worst = path if isinstance(path, _Timed) else (path, path)
        relation = threshold.relation
        if relation == "=" and self._kind == "mdp":
            raise _UnsupportedError("in an mdp that depends on the scheduler; ask for Pmin or Pmax")
        if relation in ("max", "<", "<="):
            is_one = self._quantified(ALMOST_SURELY, worst)
            is_zero = self._quantified(POSSIBLY, best).negated()
        else:
            is_one = self._quantified(POSSIBLY, worst.negated()).negated()
            is_zero = self._quantified(ALMOST_SURELY, best.negated())
        if not threshold.bound:
            return _Query(is_one, is_zero)
        bound = self._probability(threshold.bound)
        # `<` is the negation of `>=`, and `<=` that of `>`.
        if relation in (">=", "<"):
            at_an_end = {0: self._atom(TRUE), 1: is_one}
        else:
            at_an_end = {0: is_zero.negated(), 1: self._atom(FALSE)}
        is_above = _Truth(is_one.surely, is_zero.surely ^ 1) if bound % 1 else at_an_end[int(bound)]
        return is_above if relation.startswith(">") else is_above.negated()

    def _filtered(self, code: Code, instruction: Instruction, operands: list[_Value]) -> _Value:
        kind, offset = instruction.argument, instruction.offset
        if len(operands) > 2:
            raise code.source.error(offset, "a filter has a kind, a property and at most one set")
        subject, *given = operands
        states = self._state_formula(given[0], code, offset) if given else self._atom(TRUE)

        def exists(truth: _Truth) -> _Truth:
            return self._quantified(SOMEWHERE, self._and(states, truth))

        def forall(truth: _Truth) -> _Truth:
            return exists(truth.negated()).negated()

        if given:
            self._has_states = self._and(self._has_states, exists(self._atom(TRUE)))
        if kind in ("forall", "exists"):
            truth = self._state_formula(subject, code, offset)
            return forall(truth) if kind == "forall" else exists(truth)
        if kind not in ("min", "max") or not isinstance(subject, _Query):
            raise _UnsupportedError(f"the filter '{kind}' is not supported here")
        is_one, is_zero = subject
        if kind == "max":
            is_one, is_zero = is_zero, is_one
        of_all, of_some = self._and(forall(is_one), exists(is_one)), exists(is_zero)
        return _Query(of_all, of_some) if kind == "min" else _Query(of_some, of_all)
