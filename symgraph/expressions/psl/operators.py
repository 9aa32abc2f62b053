"""The meaning of PSL's own operators, on formulas and on sequences.

Where NuSMV departs from IEEE 1850, this follows NuSMV. docs/formats/psl.md lists those places.

A sequence, or SERE, is a regular expression whose letters are the points of a path: `{a; b[*]}`
matches a point with `a` and then any number of points with `b`. Each sequence becomes a finite
automaton inside the formula. A strong operator, written with `!`, demands that what it waits for
does happen. Its weak form also holds if the wait never ends.

A formula is an int that refers to a node of the `FormulaBuilder`. A plain condition is an int too,
a literal of the circuit. For both, `^ 1` gives the negation.
"""

from __future__ import annotations

from collections.abc import Sequence

from symgraph.errors import ArgumentError
from symgraph.expressions.psl import parser
from symgraph.expressions.psl.parser import UnsupportedError
from symgraph.expressions.psl.sere_automata import Sere, SereBuilder, trimmed
from symgraph.logic.aig import TRUE, Circuit
from symgraph.model.formulas import FormulaBuilder

# The operators that PSL has and SMV has not. `{}` is a sequence in braces, and `{}!` a strong one.
PSL_OPERATORS = frozenset(
    (
        *(*parser.UNTILS, *parser.NEXTS, *parser.NEXT_EVENTS, *parser.IMPLICATIONS),
        *(*parser.REPETITIONS, *parser.SEQUENCE_OPERATORS),
        *("always", "never", "eventually!", "W", "{}", "{}!"),
    )
)
_JOINS = {
    "{;": SereBuilder.concatenation,
    "{:": SereBuilder.fusion,
    "{|": SereBuilder.union,
    "{&": SereBuilder.conjunction,
    "{&&": SereBuilder.intersection,
    "{within": SereBuilder.within,
}
# How often a repetition repeats if it has no count.
_DEFAULT_COUNTS = {"[*": (0, None), "[+": (1, None), "[->": (1, 1)}

# A formula, or a sequence.
Operand = int | Sere
# The least and the most, with None for `inf`.
Count = tuple[int, int | None]


class PslOperators:
    """Applies PSL's operators. A sequence that has been an operand must not be used again."""

    def __init__(self, circuit: Circuit, formulas: FormulaBuilder) -> None:
        self._formulas = formulas
        self._seres = SereBuilder(circuit)

    def apply(self, operator: str, operands: Sequence[Operand], count: Count | None) -> Operand:
        """Returns the sequence or the formula that one of the `PSL_OPERATORS` gives."""
        first, last = operands[0], operands[-1]
        if operator == "{}":
            return self.as_sere(first)
        if operator in parser.REPETITIONS:
            return self._repetition(operator, first, count)
        if operator in parser.SEQUENCE_OPERATORS:
            return _JOINS[operator](self._seres, self.as_sere(first), self.as_sere(last))
        return self._temporal(operator, first, last, count)

    def as_formula(self, operand: Operand) -> int:
        """Returns an operand as a formula.

        A sequence without `!` is weak: it holds if it matches, or if it never fails.
        """
        if isinstance(operand, Sere):
            return self._formulas.automaton("prefix", trimmed(operand), self._formulas.atom(TRUE))
        return operand

    def as_literal(self, operand: Operand) -> int:
        """Returns the literal of an operand that must be a plain condition."""
        literal = None if isinstance(operand, Sere) else self._formulas.literal_of(operand)
        if literal is None:
            raise UnsupportedError("a temporal formula in the place of a condition")
        return literal

    def as_sere(self, operand: Operand) -> Sere:
        """Returns an operand as a SERE. A condition is a sequence of one letter."""
        if isinstance(operand, Sere):
            return operand
        return self._seres.letter(self.as_literal(operand))

    def _matching(self, sere: Sere, then: int | None = None) -> int:
        """Returns the formula that the SERE has a match, which ends where `then` holds if given."""
        then = self._formulas.atom(TRUE) if then is None else then
        return self._formulas.automaton("match", trimmed(sere), then)

    def _repetition(self, operator: str, operand: Operand, count: Count | None) -> Sere:
        """Returns the SERE of `r[*n]`, `r[+]`, `b[->n]` or `b[=n]`."""
        bounds = count or _DEFAULT_COUNTS.get(operator)
        if bounds is None:
            raise ArgumentError("'[=' needs a count, as in b[=2]")
        if operator == "[->":
            return self._seres.goto_repetition(self.as_literal(operand), *bounds)
        if operator == "[=":
            return self._seres.nonconsecutive_repetition(self.as_literal(operand), *bounds)
        return self._seres.repetition(self.as_sere(operand), *bounds)

    def _temporal(self, operator: str, first: Operand, last: Operand, count: Count | None) -> int:
        """Returns the formula of a temporal operator. A unary one's `last` is its `first`."""
        if operator in parser.IMPLICATIONS:
            return self._suffix_implication(operator, self.as_sere(first), last)
        if operator in parser.NEXT_EVENTS:
            return self._next_event(operator, self.as_literal(first), self.as_formula(last), count)
        if operator in (*parser.UNTILS, "W"):
            return self._until(operator, self.as_formula(first), self.as_formula(last))
        # As in NuSMV, the sequence after `always` is strong too.
        if operator in ("{}!", "always", "never", "eventually!") and isinstance(first, Sere):
            body = self._matching(first)
        else:
            body = self.as_formula(first)
        match operator:
            case "{}!":
                return body
            case "always":
                return self._formulas.apply("G", body)
            case "never":
                return self._formulas.apply("G", body ^ 1)
            case "eventually!":
                return self._formulas.apply("F", body)
            case "next":
                return self._formulas.apply("X", body)
        return self._next_in_range("G" if operator == "next_a" else "F", body, count)

    def _suffix_implication(self, operator: str, trigger: Sere, consequence: Operand) -> int:
        """Returns `r |-> f` or `r |=> f`: f holds at the end of each match, or just after it."""
        if operator == "|=>":  # `r |=> f` is `{r; TRUE} |-> f`
            trigger = self._seres.concatenation(trigger, self._seres.letter(TRUE))
        # Every match ends where f holds if and only if no match ends where f fails.
        return self._matching(trigger, self.as_formula(consequence) ^ 1) ^ 1

    def _until(self, operator: str, left: int, right: int) -> int:
        """Returns a formula of the `until` or `before` family.

        Each of them says that `path` holds until `goal` does. With `!` the goal must be reached.
        With `_` the operator is inclusive: `a until_ b` needs `a` also at the point of `b`, and
        `a before_ b` allows `a` to come at the same point as `b`.
        """
        apply = self._formulas.apply
        is_inclusive = operator.endswith("_")
        if operator.startswith("before"):
            path = right ^ 1
            goal = left if is_inclusive else apply("&", left, right ^ 1)
        else:
            path = left
            goal = apply("&", left, right) if is_inclusive else right
        if "!" in operator:
            return apply("U", path, goal)
        # The weak until, written with the release operator V.
        return apply("V", goal, apply("|", path, goal))

    def _next_in_range(self, modality: str, body: int, count: Count | None) -> int:
        """Returns `next_a` or `next_e`, as the `modality` G or F bounded to a range of steps."""
        if count is None:
            raise ArgumentError("a count is missing between the brackets, as in next_a[1:3]")
        low, high = count
        if high is None:
            # The range `low:inf` is the unbounded G or F, started exactly `low` steps from now.
            body = self._formulas.apply(modality, body)
            high = low
        return self._formulas.apply(modality, body, bounds=(low, high))

    def _next_event(self, operator: str, event: int, body: int, count: Count | None) -> int:
        """Returns a formula of the `next_event` family.

        The body holds at all of the counted occurrences of the event, or with `_e` at one of them.
        The weak forms, without `!`, do not ask that the event occurs so often.
        """
        low, high = count or (1, 1)
        if high is None:
            raise ArgumentError(f"'{operator}' needs a finite range, so it cannot take 'inf'")
        occurrences = self._seres.goto_repetition(event, low, high)
        all_occur = self._matching(self._seres.goto_repetition(event, high, high))
        is_strong = operator.endswith("!")
        if operator.rstrip("!").endswith("_e"):
            at_some = self._matching(occurrences, body)
            return at_some if is_strong else self._formulas.apply("->", all_occur, at_some)
        at_all = self._matching(occurrences, body ^ 1) ^ 1  # the body fails at no occurrence
        return self._formulas.apply("&", at_all, all_occur) if is_strong else at_all
