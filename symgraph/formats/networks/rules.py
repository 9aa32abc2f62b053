"""The update rules of a network, in the notations that its formats share."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from symgraph.expressions.evaluator import Evaluator
from symgraph.expressions.lexer import END, Tokens
from symgraph.expressions.parser import PRECEDENCE, Expression, parse_expression
from symgraph.expressions.term_builder import TermBuilder
from symgraph.logic.aig import Circuit
from symgraph.model.faults import Faults
from symgraph.model.names import Names, Scope, variable_term
from symgraph.model.networks import Network
from symgraph.model.variables import BooleanType, Variable
from symgraph.source import Source

NAME = r"\w[\w.{}]*+(?:-\w[\w.{}]*+)*+"
# What has a rule may also be called Ca2+ or PI3K/AKT.
TARGET = r"\w(?:[\w.{}/+']|-(?![>|?]))*+"
MULTI_VALUED = "multi-valued rules are not supported: a variable is 0 or 1"
_TOKEN = re.compile(rf"{TARGET}|<=>|=>|&&|\|\||\S")
_PLAIN = re.compile(NAME)
_CONSTANTS = {"0": "FALSE", "false": "FALSE", "1": "TRUE", "true": "TRUE"}
_SIGNS = {
    "!": "!",
    "~": "!",
    "&": "&",
    "&&": "&",
    "|": "|",
    "||": "|",
    "^": "xor",
    "=>": "->",
    "<=>": "<->",
}
_WORDS = {"and": "&", "or": "|", "xor": "xor"}
# BoolNet's functions compare the number of true arguments with a bound.
_COUNTING = {"all": "=", "any": ">", "maj": ">", "sumis": "=", "sumgt": ">", "sumlt": "<"}
_TEMPORAL = "rules about earlier steps or the time are not supported"
# As AEON reads them, which is not as SMV does.
_PRECEDENCE = PRECEDENCE | {op: k for k, op in enumerate(("<->", "->", "|", "&", "xor"), 1)}


class Rule(NamedTuple):
    """The `target` at `offset` in the source gets the `text` at `start`."""

    target: str
    offset: int
    text: str
    start: int


def lines_of(source: Source) -> Iterator[tuple[int, str]]:
    """Each line that says something, without its comment, and where it starts."""
    offset = 0
    for line in source.lines:
        if text := line.partition("#")[0].strip():
            yield offset + len(line) - len(line.lstrip()), text
        offset += len(line) + 1


def network_of(
    source: Source,
    rules: Iterable[Rule],
    others: Sequence[str] = (),
    initial: Mapping[str, bool] = {},
    warnings: Sequence[str] = (),
) -> Network:
    """The `others` are variables too, if only inputs."""
    by_target: dict[str, Rule] = {}
    for rule in rules:
        if rule.target.lower() in _CONSTANTS:
            raise source.error(
                rule.offset, f"'{rule.target}' is a constant, and cannot have a rule"
            )
        if (first := by_target.setdefault(rule.target, rule)) is not rule:
            line = source.location(first.offset).line
            message = f"the rule for '{rule.target}' is given twice; the first is on line {line}"
            # Two rules with their probabilities get that complaint.
            _Translator(source, by_target).parsed(first)
            raise source.error(rule.offset, message)
    declared = dict.fromkeys([*by_target, *others])
    bodies = {t: _Translator(source, declared).parsed(rule) for t, rule in by_target.items()}
    read = (name[1:-1] for body in bodies.values() for op, _, name, _ in body.code if op == "name")
    circuit, names = Circuit(), Names()
    variables = {
        name: Variable.declare(circuit, name, BooleanType())
        for name in dict.fromkeys([*declared, *read])
    }
    if not variables:
        raise source.error(0, "the file has no rule")
    names.terms.update((name, variable_term(circuit, v)) for name, v in variables.items())
    evaluator = Evaluator(TermBuilder(circuit, Faults()), names)
    functions = {n: evaluator.literal(body, Scope(""), "a rule") for n, body in bodies.items()}
    updates = {v: functions.get(name, v.bits[0]) for name, v in variables.items()}
    return Network(source.name, circuit, updates, initial, (*warnings, *_slips_of_case(updates)))


def _slips_of_case(updates: Mapping[Variable, int]) -> Iterator[str]:
    """A mistyped name is an input, and so no error."""
    spellings: dict[str, list[Variable]] = {}
    for variable in updates:
        spellings.setdefault(variable.name.casefold(), []).append(variable)
    for first, *later in spellings.values():
        inputs = [v for v in (*later, first) if later and updates[v] == v.bits[0]]
        for free in inputs[:1]:
            other = later[0] if free is first else first
            yield f"the input '{free.name}' differs from the variable '{other.name}' only in case"


@dataclass
class _Bracket:
    offset: int
    function: str | None
    arguments: int = 1
    bound: str | None = None


class _Translator:
    """Turns a rule into SMV's tokens. A word is an operator only where no name could stand."""

    def __init__(self, source: Source, declared: Collection[str]) -> None:
        self._source, self._declared = source, declared
        self._texts: list[str] = []
        self._offsets: list[int] = []
        self._opened: list[_Bracket] = []

    def parsed(self, rule: Rule) -> Expression:
        found = [(match[0], rule.start + match.start()) for match in _TOKEN.finditer(rule.text)]
        found.append((END, rule.start + len(rule.text)))
        position = 0
        while found[position][0]:
            position += self._translate(*found[position], found[position + 1][0])
        if self._opened:
            message = "unbalanced bracket: this '(' is never closed"
            raise self._source.error(self._opened[-1].offset, message)
        tokens = Tokens(self._source, (self._texts, self._offsets), found[-1][1])
        expression = parse_expression(tokens, _PRECEDENCE)
        if tokens.peek() != END:
            raise tokens.unexpected("an operator")
        return expression

    def _emit(self, offset: int, *texts: str) -> None:
        self._texts += texts
        self._offsets += [offset] * len(texts)

    def _translate(self, token: str, offset: int, following: str) -> int:
        """Returns how many tokens it has used."""
        word, last = token.lower(), self._texts[-1] if self._texts else "("
        inside = self._opened[-1] if self._opened else _Bracket(offset, None)
        if token in _SIGNS:
            self._emit(offset, _SIGNS[token])
        elif token == "(":
            self._opened.append(_Bracket(offset, None))
            self._emit(offset, "(")
        elif token == ")":
            self._close(offset)
        elif token == "," and inside.function:
            inside.arguments += 1
            self._emit(offset, ",")
        elif word in _WORDS and (last[0] in '")' or last in ("TRUE", "FALSE")):
            self._emit(offset, _WORDS[word])
        elif word == "not" and self._starts_operand(following):
            self._emit(offset, "!")
        elif word in _COUNTING and following == "(":
            self._opened.append(_Bracket(offset, word))
            self._emit(offset, "(", "count", "(")
            return 2
        elif (inside.function or "").startswith("sum") and (last, following) == (",", ")"):
            inside.bound = token if token.isdecimal() and token.isascii() else None
            del self._texts[-1], self._offsets[-1]
        elif word in _CONSTANTS:
            self._emit(offset, _CONSTANTS[word])
        else:
            # Quotes keep names such as X and mod apart from SMV's own words.
            self._emit(offset, f'"{self._name(token, offset, following)}"')
        return 1

    @staticmethod
    def _starts_operand(token: str) -> bool:
        return token in ("(", "!", "~") or bool(_PLAIN.match(token) and token.lower() not in _WORDS)

    def _close(self, offset: int) -> None:
        if not self._opened:
            raise self._source.error(offset, "unbalanced bracket: this ')' closes nothing")
        bracket = self._opened.pop()
        self._emit(offset, ")")
        if function := bracket.function:
            fixed = {"all": bracket.arguments, "any": 0, "maj": bracket.arguments // 2}
            if (bound := fixed.get(function, bracket.bound)) is None:
                message = f"'{function}' ends with a number, as in {function}(a, b, 1)"
                raise self._source.error(bracket.offset, message)
            self._emit(offset, _COUNTING[function], str(bound), ")")

    def _name(self, token: str, offset: int, following: str) -> str:
        error = self._source.error
        if token == ",":
            raise error(offset, "probabilistic rules are not supported: give one rule a variable")
        if token == "[" or token.lower() in ("timeis", "timegt", "timelt"):
            raise error(offset, _TEMPORAL)
        if token in ":=<>" or (token.isdigit() and token not in self._declared):
            raise error(offset, MULTI_VALUED)
        if token not in self._declared:
            plain = _PLAIN.match(token)
            end = plain.end() if plain else 0
            if "-" in token and all(part in self._declared for part in token.split("-")):
                end = token.index("-")
            if end < len(token):
                raise error(offset + end, f"'{token[end]}' has no meaning in a rule")
        if following == "(":
            raise error(offset, f"the function '{token}' is unspecified; use !, & and |")
        return token
