"""Boolean networks: `.bnet`, and `.aeon` with explicit update functions."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice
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

_NAME = r"\w[\w.{}]*"
_TOKEN = re.compile(rf"{_NAME}|<=>|=>|&&|\|\||\S")
_HEADER = re.compile(
    r"targets?\s*,\s*(factors?|functions?)\s*(,\s*probabilit(y|ies))?", re.IGNORECASE
)
_BNET_RULE = re.compile(rf"({_NAME})\s*,")
_CERTAIN = re.compile(r",\s*1(\.0*)?$")
_AEON_RULE = re.compile(rf"\$\s*({_NAME})\s*:")
_REGULATION = re.compile(rf"({_NAME})\s*-[>|?]\??\s*({_NAME})")
_AS_SMV = {
    "0": "FALSE",
    "false": "FALSE",
    "1": "TRUE",
    "true": "TRUE",
    "!": "!",
    "~": "!",
    "&": "&",
    "&&": "&",
    "|": "|",
    "||": "|",
    "(": "(",
    ")": ")",
    "^": "xor",
    "=>": "->",
    "<=>": "<->",
}
# As AEON reads them, which is not as SMV does.
_PRECEDENCE = PRECEDENCE | {op: k for k, op in enumerate(("<->", "->", "|", "&", "xor"), 1)}
_MULTI_VALUED = "multi-valued rules are not supported: a variable is 0 or 1"


class _Rule(NamedTuple):
    offset: int
    body: Expression


def _lines(source: Source) -> Iterator[tuple[int, str]]:
    """Each line that says something, without its comment, and where it starts."""
    offset = 0
    for line in source.lines:
        if text := line.partition("#")[0].strip():
            yield offset + len(line) - len(line.lstrip()), text
        offset += len(line) + 1


def has_boolean_rules(source: Source) -> bool:
    """Whether it starts with what a `.bnet` file has, and an edge list has not."""
    lines = [text for _, text in islice(_lines(source), 5)]
    is_rule = (
        _BNET_RULE.match(text) and re.search(r",\s*[!(]| [&|] [!(]?\w+$", text) for text in lines
    )
    return any(map(_HEADER.fullmatch, lines[:1])) or any(is_rule)


def looks_like_aeon(text: str) -> bool:
    return bool(re.search(rf"^[ \t]*{_AEON_RULE.pattern}", text, re.MULTILINE))


def network_format(source: Source) -> str | None:
    """`bnet` or `aeon`, if the text starts as one does."""
    _, first = next(_lines(source), (0, ""))
    if _BNET_RULE.match(first):
        return "bnet"
    return "aeon" if _REGULATION.fullmatch(first) else None


def read_bnet(source: Source) -> Network:
    rules: dict[str, _Rule] = {}
    for offset, line in _lines(source):
        if not rules and _HEADER.fullmatch(line):
            continue
        match = _BNET_RULE.match(line)
        if not match:
            is_leveled = re.match(rf"{_NAME}\s*[:=]\s*[0-9]+\s*[,:]", line)
            raise source.error(
                offset, _MULTI_VALUED if is_leveled else "expected a rule, such as 'a, b & !c'"
            )
        _add_rule(
            source,
            rules,
            match[1],
            offset,
            _CERTAIN.sub("", line[match.end() :]),
            offset + match.end(),
        )
    return _network(source, rules, [])


def read_aeon(source: Source) -> Network:
    rules: dict[str, _Rule] = {}
    names: list[str] = []
    regulated: dict[str, int] = {}
    for offset, line in _lines(source):
        if match := _AEON_RULE.match(line):
            _add_rule(source, rules, match[1], offset, line[match.end() :], offset + match.end())
        elif match := _REGULATION.fullmatch(line):
            names += match.groups()
            regulated.setdefault(match[2], offset)
        else:
            raise source.error(
                offset, "expected a regulation such as 'a -> b', or a function such as '$b: a'"
            )
    for name, offset in regulated.items():
        if name not in rules:
            raise source.error(
                offset, f"the function of '{name}' is left unspecified; add '${name}: ...'"
            )
    return _network(source, rules, names)


def _add_rule(
    source: Source, rules: dict[str, _Rule], name: str, offset: int, text: str, start: int
) -> None:
    if name.lower() in _AS_SMV:
        raise source.error(offset, f"'{name}' is a constant, and cannot have a rule")
    body = _parsed(source, text, start)
    if name in rules:
        line = source.location(rules[name].offset).line
        raise source.error(
            offset, f"the rule for '{name}' is given twice; the first is on line {line}"
        )
    rules[name] = _Rule(offset, body)


def _parsed(source: Source, text: str, start: int) -> Expression:
    texts: list[str] = []
    offsets: list[int] = []
    opened: list[int] = []
    for match in _TOKEN.finditer(text):
        token, offset = match[0], start + match.start()
        is_name = token[0].isalnum() or token[0] == "_"
        if token == "(" and texts and texts[-1][0] == '"':
            raise source.error(
                offsets[-1], f"the function {texts[-1]} is unspecified; use !, & and |"
            )
        if token == ",":
            raise source.error(
                offset, "probabilistic rules are not supported: give one rule a variable"
            )
        if token.lower() not in _AS_SMV and (token.isdigit() or not is_name):
            is_level = token.isdigit() or token in ":=<>"
            raise source.error(
                offset, _MULTI_VALUED if is_level else f"'{token}' has no meaning in a rule"
            )
        if token == "(":
            opened.append(offset)
        elif token == ")":
            if not opened:
                raise source.error(offset, "unbalanced bracket: this ')' closes nothing")
            opened.pop()
        # Quotes keep names such as X and mod apart from SMV's own words.
        texts.append(_AS_SMV.get(token.lower(), f'"{token}"'))
        offsets.append(offset)
    if opened:
        raise source.error(opened[-1], "unbalanced bracket: this '(' is never closed")
    tokens = Tokens(source, (texts, offsets), start + len(text))
    expression = parse_expression(tokens, _PRECEDENCE)
    if tokens.peek() != END:
        raise tokens.unexpected("an operator")
    return expression


def _network(source: Source, rules: dict[str, _Rule], others: list[str]) -> Network:
    read = (
        name[1:-1] for rule in rules.values() for op, _, name, _ in rule.body.code if op == "name"
    )
    circuit, names = Circuit(), Names()
    variables = {
        n: Variable.declare(circuit, n, BooleanType())
        for n in dict.fromkeys([*rules, *others, *read])
    }
    if not variables:
        raise source.error(0, "the file has no rule")
    names.terms.update((name, variable_term(circuit, v)) for name, v in variables.items())
    evaluator = Evaluator(TermBuilder(circuit, Faults()), names)
    functions = {
        name: evaluator.literal(rule.body, Scope(""), "a rule") for name, rule in rules.items()
    }
    return Network(
        source.name, circuit, {v: functions.get(n, v.bits[0]) for n, v in variables.items()}
    )
