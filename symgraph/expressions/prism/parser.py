"""Parses one PRISM expression or property into postfix code, without recursion.

The code spells connectives as SMV does, so `=>` becomes `->`. A temporal operator has its `Bound`
or None as its argument, and `P` has a `Threshold`. An operator that is about rewards or the like is
skipped whole, and becomes the instruction "unsupported", with the reason.
"""

from __future__ import annotations

from collections.abc import Container
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from symgraph import input_limits
from symgraph.expressions.prism.tokens import Tokens, is_label, is_name
from symgraph.model.program import Code, Instruction

FUNCTIONS = ("min", "max", "floor", "ceil", "round", "pow", "mod", "log")
TEMPORAL = ("X", "F", "G", "U", "W", "R")
_COMPARISONS = ("<", "<=", ">", ">=")
# A temporal operator binds least tightly of all, so `F a & b` is `F (a & b)`.
_UNTIL, _PATH_PREFIX, _CHOICE, _NOT, _MINUS = 1, 2, 3, 8, 14
_BINARY = {
    "=>": 4, "<=>": 5, "|": 6, "&": 7, "=": 9, "!=": 9, **dict.fromkeys(_COMPARISONS, 10),
    "+": 11, "-": 11, "*": 12, "/": 12, "^": 13,
}  # fmt: skip
_SPELLINGS = {"=>": "->", "<=>": "<->"}
_KEYWORDS = frozenset((
    "bool", "clock", "const", "ctmc", "double", "dtmc", "endinit", "endmodule", "endrewards",
    "endsystem", "false", "formula", "func", "global", "init", "int", "label", "max", "mdp", "min",
    "module", "rewards", "system", "true",
))  # fmt: skip
_PROBABILITIES = ("P", "Pmin", "Pmax")
_CTL_PREFIXES = ("AG", "AF", "AX", "EG", "EF", "EX")
_UNSUPPORTED = {
    **dict.fromkeys(("R", "Rmin", "Rmax"), "rewards are not computed"),
    "S": "steady-state probabilities are not computed",
    "multi": "queries with several objectives are not supported",
    "<": "strategy operators are not supported",
    "[": "strategy operators are not supported",
}
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


class Bound(NamedTuple):
    """The times from `low` to `high`, of which a missing one is open. `<` and `>` are strict."""

    low: Code | None = None
    high: Code | None = None
    is_strict: bool = False


class Threshold(NamedTuple):
    """What `P` asks: a comparison with a `bound`, or else the "=", "min" or "max" of a query."""

    relation: str
    bound: Code | None = None


@dataclass
class _Pending:
    """An operator that waits for its operands, or with a `closer` an open bracket."""

    operator: str
    offset: int
    precedence: int = 0
    arity: int = 1
    argument: Any = None
    closer: str = ""


def is_keyword(name: str) -> bool:
    return name in _KEYWORDS


def parse_expression(tokens: Tokens) -> Code:
    """Takes the longest expression that comes next, as a model file has them."""
    return _Parser(tokens, "expression", ()).parse()


def parse_property(tokens: Tokens, declared: Container[str]) -> Code:
    """Takes the longest property that comes next. A `declared` name is never an operator.

    SMV's `->`, TRUE, FALSE, and CTL operators such as AG are read too.
    """
    return _Parser(tokens, "property", declared).parse()


class _Parser:
    """An operator-precedence parser for one expression."""

    def __init__(
        self,
        tokens: Tokens,
        mode: Literal["expression", "bound", "property"],
        declared: Container[str],
    ) -> None:
        self._tokens, self._is_property, self._declared = tokens, mode == "property", declared
        self._is_a_bound = mode == "bound"
        self._code: list[Instruction] = []
        self._spans: list[tuple[int, int]] = []  # of the operands, with any brackets round them
        self._pending: list[_Pending] = []

    def parse(self) -> Code:
        wants_operand: bool | None = True
        while wants_operand is not None:
            wants_operand = self._operand() if wants_operand else self._operator()
        return Code(self._tokens.source, tuple(self._code))

    def _emit(self, operator: str, arity: int, argument: Any, offset: int, end: int = 0) -> None:
        start = min(offset, self._spans[-arity][0]) if arity else offset
        span = start, end or self._spans[-1][1]
        self._spans[len(self._spans) - arity :] = [span]
        self._code.append(Instruction(operator, arity, argument, offset, span))

    def _reduce(self, precedence: int) -> None:
        """Applies the pending operators that bind at least so tightly."""
        while self._pending and self._pending[-1].precedence >= precedence:
            top = self._pending.pop()
            self._emit(top.operator, top.arity, top.argument, top.offset)

    def _operand(self) -> bool:
        """Takes what starts an operand, and tells whether the rest of it is still to come."""
        tokens = self._tokens
        token, offset = tokens.peek(), tokens.offset
        is_special = self._is_property and token not in self._declared
        if is_special and (wants_more := self._property_operand(token, offset)) is not None:
            return wants_more
        if token in ("(", "!", "-"):
            tokens.take()
            prefix = {"!": ("!", _NOT), "-": ("negate", _MINUS), "(": ("(", 0)}[token]
            self._pending.append(
                _Pending(prefix[0], offset, prefix[1], closer=_CLOSERS.get(token, ""))
            )
            return True
        if token in (*FUNCTIONS, "func") and tokens.peek(1) == "(":
            tokens.position += 2
            if token == "func":
                if (token := tokens.peek()) not in FUNCTIONS:
                    raise tokens.expected("the name of a function")
                tokens.take()
                tokens.require(",")
            self._pending.append(_Pending(token, offset, closer=")"))
            return True
        leaf = self._leaf(token.lower() if is_special and token in ("TRUE", "FALSE") else token)
        tokens.take()
        # After a bound, as in `F<=k(x=1)`, a bracket starts the operand.
        is_called = leaf[0] == "name" and tokens.peek() == "(" and tokens.end == tokens.offset
        if is_called and not self._is_a_bound:
            message = f"'{token}' is no function; those are {', '.join(FUNCTIONS)}"
            raise tokens.source.error(offset, message)
        self._emit(leaf[0], 0, leaf[1], offset, tokens.end)
        return False

    def _leaf(self, token: str) -> tuple[str, Any]:
        """Returns the operator and the argument for a name or a literal."""
        if token in ("true", "false"):
            return "constant", token == "true"
        if is_name(token) and not is_keyword(token):
            return "name", token
        if is_label(token):
            if not self._is_property:
                raise self._tokens.error("only a property can use a label; a formula will do here")
            return "name", token
        if not (token.isascii() and token[-1:].isdigit()):
            raise self._tokens.expected("an expression")
        exponent = token.lower().partition("e")[2].lstrip("+-")
        if len(token) > input_limits.INTEGER_DIGITS or len(exponent) > 3:
            raise self._tokens.error("this number has too many digits")
        return "integer" if token.isdigit() else "real", Fraction(token)

    def _property_operand(self, token: str, offset: int) -> bool | None:
        """Does what `_operand` does for what only a property has, or else returns None."""
        tokens = self._tokens
        if token in ("X", "F", "G", *_CTL_PREFIXES):
            self._require_plain_scope()
            tokens.take()
            if token in _CTL_PREFIXES:
                self._pending.append(_Pending(token[0], offset, _PATH_PREFIX))
            self._pending.append(_Pending(token[-1], offset, _PATH_PREFIX, 1, self._bound()))
        elif token in ("A", "E", *_PROBABILITIES):
            tokens.take()
            threshold = self._threshold(token[1:]) if token in _PROBABILITIES else None
            tokens.require("[")
            self._pending.append(_Pending(token[0], offset, argument=threshold, closer="]"))
        elif tokens.accept("filter", "("):
            kind = {"&": "forall", "|": "exists"}.get(taken := tokens.take(), taken)
            tokens.require(",")
            self._pending.append(_Pending("filter", offset, argument=kind, closer=")"))
        elif token in _UNSUPPORTED and (is_name(token) or tokens.peek(1) == token):
            self._skip_operator(token)
            self._emit("unsupported", 0, _UNSUPPORTED[token], offset, tokens.end)
            return False
        else:
            return None
        return True

    def _require_plain_scope(self) -> None:
        """Refuses `F a & F b`, which PRISM does too, as it would mean `F (a & F b)`."""
        follows_a_connective = False
        for pending in reversed(self._pending):
            if pending.closer:
                return
            if follows_a_connective and pending.precedence <= _PATH_PREFIX:
                raise self._tokens.error(
                    "in PRISM's syntax a temporal operator takes in all that follows it; put each "
                    "in brackets, as in (F a) & (G b)"
                )
            follows_a_connective |= pending.arity > 1 and pending.precedence > _PATH_PREFIX

    def _skip_operator(self, token: str) -> None:
        """Takes an operator up to the bracket that ends it."""
        tokens, closers = self._tokens, list[str]()
        tokens.position += 1 if is_name(token) else 2
        while True:
            if not tokens.peek():
                raise tokens.expected(f"'{closers[-1] if closers else '['}'")
            if (taken := tokens.take()) in _CLOSERS:
                closers.append(_CLOSERS[taken])
            elif closers and taken == closers[-1]:
                closers.pop()
                if not closers and taken != "}" and (taken == "]" or token in ("multi", "<")):
                    return

    def _threshold(self, extreme: str) -> Threshold:
        tokens = self._tokens
        if not extreme and tokens.peek() in ("min", "max"):
            extreme = tokens.take()
        if tokens.accept("=", "?"):
            return Threshold(extreme or "=")
        if extreme or tokens.peek() not in _COMPARISONS:
            raise tokens.expected("'=?'" if extreme else "a bound such as '>=1', or '=?'")
        return Threshold(tokens.take(), parse_expression(tokens))

    def _bound(self) -> Bound | None:
        tokens = self._tokens
        if tokens.accept("["):
            low = parse_expression(tokens)
            tokens.require(",")
            high = parse_expression(tokens)
            tokens.require("]")
            return Bound(low, high)
        if tokens.peek() not in ("=", *_COMPARISONS):
            return None
        relation, time = tokens.take(), _Parser(tokens, "bound", ()).parse()
        low_end, high_end = (None if side in relation else time for side in "<>")
        return Bound(low_end, high_end, "=" not in relation)

    def _operator(self) -> bool | None:
        """Takes what follows an operand, and tells whether one must follow, or None at the end."""
        tokens = self._tokens
        token, offset = tokens.peek(), tokens.offset
        if self._is_property and token == "->":
            token = "=>"
        if token in ("U", "W", "R") and self._is_property and not self._starts_a_reward():
            self._push_unassociative(_Pending(token, offset, _UNTIL, 2))
            self._pending[-1].argument = self._bound()
            return True
        if token == "^":
            # PRISM's manual groups it from the left, and its parser from the right.
            self._push_unassociative(_Pending(token, offset, _BINARY[token], 2))
        elif token in _BINARY:
            self._reduce(_BINARY[token] + (token == "=>"))
            self._pending.append(_Pending(_SPELLINGS.get(token, token), offset, _BINARY[token], 2))
            tokens.take()
        elif token == "?":
            self._reduce(_CHOICE + 1)
            self._pending.append(_Pending(tokens.take(), offset, closer=":"))
        else:
            return self._close()
        return True

    def _starts_a_reward(self) -> bool:
        """Tells whether an `R` starts a file's next property, as no semicolon need come first."""
        tokens = self._tokens
        starts_a_line = "\n" in tokens.source.text[tokens.end : tokens.offset]
        is_nested = any(pending.closer for pending in self._pending)
        follows_a_bracket = tokens.source.text[tokens.end - 1] == "]"
        return tokens.peek() == "R" and not is_nested and (starts_a_line or follows_a_bracket)

    def _push_unassociative(self, operator: _Pending) -> None:
        self._reduce(operator.precedence + 1)
        if self._pending and self._pending[-1].precedence == operator.precedence:
            raise self._tokens.error(f"brackets must say what this '{operator.operator}' joins")
        self._pending.append(operator)
        self._tokens.take()

    def _close(self) -> bool | None:
        """Ends an operand of the innermost bracket, or else the whole expression."""
        tokens = self._tokens
        self._reduce(_UNTIL)
        if not self._pending:
            return None
        bracket = self._pending[-1]
        if bracket.operator in (*FUNCTIONS, "filter") and tokens.accept(","):
            bracket.arity += 1
            return True
        if bracket.operator == "P" and tokens.peek() == "{":
            while tokens.take() != "]":
                continue
            self._pending.pop()
            reason = "a filter in braces is not supported; write filter(forall, ...)"
            self._emit("unsupported", 1, reason, bracket.offset, tokens.end)
            return False
        tokens.require(bracket.closer)
        self._pending.pop()
        if bracket.operator == "?":
            self._pending.append(_Pending("?", bracket.offset, _CHOICE, 3))
            return True
        if bracket.operator == "(":
            self._spans[-1] = bracket.offset, tokens.end
        else:
            self._emit(
                bracket.operator, bracket.arity, bracket.argument, bracket.offset, tokens.end
            )
        return False
