"""Prints a property as NuSMV does, since scripts find a verdict by the formula in its line.

NuSMV puts brackets round every connective, and round any other operand that binds no more tightly
than its operator. It also prints some operators by their definitions, such as `V` and `abs`.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from symgraph.expressions.lexer import Tokens
from symgraph.expressions.parser import ParsedExpression
from symgraph.model.formulas import (
    CONNECTIVES,
    CTL_OPERATORS,
    CTL_PREFIX,
    LTL_OPERATORS,
    LTL_PREFIX,
)
from symgraph.model.model import Property
from symgraph.model.values import Word
from symgraph.model.variables import WordType, word_text
from symgraph.source import Source

_LOOSEST_FIRST = (
    *(("temporal",), ("..",), ("=", "!=", "<", ">", "<=", ">="), ("in",), ("union",)),
    *(("<<", ">>"), ("+", "-"), ("mod",), ("*", "/"), ("::",), ("unary",), ("closed",)),
)
_BINDING = {op: level for level, group in enumerate(_LOOSEST_FIRST) for op in group}
_KEYWORD = re.compile(r"(?:X|next\w*|eventually)!|\w+|\(")


class _Text(NamedTuple):
    """A printed expression, and how tightly its outermost operator binds."""

    text: str
    binding: int = _BINDING["closed"]
    is_sequence: bool = False
    links: tuple[str, ...] = ()  # of a concatenation that has no braces of its own yet

    def under(self, operator: str) -> str:
        return self.text if self.binding > _BINDING[operator] else f"({self.text})"

    def in_braces(self) -> str:
        return self.text if self.is_sequence else f"{{{self.text}}}"


def property_text(claim: Property, is_declared: Callable[[str], bool]) -> str:
    """Returns the property's formula, followed by a blank or by the instance that it is in."""
    if claim.kind == "psl":
        text = claim.text if claim.unsupported else _psl_text(claim.text, is_declared)
    else:
        first, *second = (
            _folded((node.operator, len(node.operands), node.argument) for node in formula.nodes)
            for formula in claim.written
        )
        text = first.text
        if second:
            ends = f"{first.under('temporal')} , {second[0].under('temporal')}"
            text = f"{'MAX' if claim.longest else 'MIN'} [ {ends} ] "
    return f"{text} IN {claim.instance}" if claim.instance else f"{text} "


def _folded(code: Iterable[tuple[str, int, Any]]) -> _Text:
    stack: list[_Text] = []
    for operator, arity, argument in code:
        first = len(stack) - arity
        stack[first:] = [_smv(operator, stack[first:], argument)]
    return stack[0]


def _infix(operator: str, a: _Text, b: _Text) -> _Text:
    return _Text(f"{a.under(operator)} {operator} {b.under(operator)}", _BINDING[operator])


def _prefix(sign: str, operand: _Text) -> _Text:
    text = operand.under("unary")
    return _Text(sign + " " * (sign == text[0] == "-") + text, _BINDING["unary"])


def _choice(test: _Text, a: _Text, b: _Text) -> _Text:
    return _Text(f" ({test.text} ? {a.text} : {b.text}) ")


def _leaf(operator: str, argument: Any) -> _Text:
    if isinstance(argument, Word):
        type_ = WordType(len(argument.bits), argument.signed)
        code = sum(bit << place for place, bit in enumerate(argument.bits))
        return _Text(word_text(type_, type_.decode(code)))
    return _Text(("FALSE", "TRUE")[argument] if operator == "constant" else str(argument))


def _temporal(operator: str, a: _Text, b: _Text, bounds: Any) -> _Text:
    if operator in ("V", "T"):
        dual = "U" if operator == "V" else "S"
        return _prefix("!", _temporal(dual, _prefix("!", a), _prefix("!", b), None))
    left, right = a.under("temporal"), b.under("temporal")
    interval = f"[{bounds[0]},{bounds[1]}] " if bounds else ""
    steps = f"{bounds[0]}..{bounds[1]} " if bounds else ""
    if operator in CTL_PREFIX:
        return _Text(f"{operator} {steps}{left}", _BINDING["temporal"])
    if operator in LTL_PREFIX and bounds:
        return _Text(f" {operator} {interval}{a.text}")
    if operator in LTL_PREFIX:
        return _Text(f" {operator} {left}", _BINDING["temporal"])
    if operator in ("U", "S") and bounds:
        return _Text(f"(({a.text}) {operator} {interval}({b.text}))")
    if operator in ("U", "S"):
        return _Text(f"({left} {operator} {right})")
    return _Text(f"{operator[0]} [ {left} {operator[1:]} {steps}{right} ] ")


def _smv(operator: str, operands: list[_Text], argument: Any) -> _Text:
    if not operands:
        return _leaf(operator, argument)
    a, b, texts = operands[0], operands[-1], [operand.text for operand in operands]
    if operator in CONNECTIVES and operator != "!":
        return _Text(f"({a.text} {operator} {b.text})")
    if operator in CTL_OPERATORS or operator in LTL_OPERATORS:
        return _temporal(operator, a, b, argument)
    if operator in _BINDING:
        for operand in operands[1:]:
            a = _infix(operator, a, operand)
        return a
    match operator:
        case "!" | "unary -":
            return _prefix(operator[-1], a)
        case "?":
            return _choice(*operands)
        case "abs":
            return _choice(_infix(">=", a, _Text("0")), a, _prefix("-", a))
        case "min" | "max":
            return _choice(_infix("<", a, b), *(operands if operator == "min" else (b, a)))
        case "case":
            branches = zip(texts[::2], texts[1::2], strict=True)
            return _Text("".join(["case\n", *(f"{x} : {y};\n" for x, y in branches), "esac"]))
        case "index" | "[:]":
            return _Text(f"{a.under('unary')}[{' : '.join(texts[1:])}]")
        case "array":
            return _Text(f"[{', '.join(texts)}]")
    return _Text(f"{operator}({(' , ' if operator == 'extend' else ', ').join(texts)})")


def _psl_text(text: str, is_declared: Callable[[str], bool]) -> str:
    """Prints PSL from its text, since its written formula has each `forall` unrolled."""
    from symgraph.expressions.psl.parser import parse_psl

    stack: list[_Text] = []
    for operator, arity, argument, offset in parse_psl(Tokens(Source("", text)), is_declared).code:
        first = len(stack) - arity - (operator in ("forall", "forany"))
        keyword = match[0] if (match := _KEYWORD.match(text, offset)) else operator
        stack[first:] = [_psl(operator, keyword, stack[first:], argument)]
    return stack[0].text


def _range_text(low: ParsedExpression, high: ParsedExpression | None) -> str:
    ends = [low] if high is low else [low, high]
    return ":".join(_folded(i[:3] for i in end.code).text if end else "inf" for end in ends)


def _psl(operator: str, keyword: str, operands: list[_Text], argument: Any) -> _Text:
    """Prints an operator of PSL. `keyword` is as it was written, such as `next!` or `(`."""
    from symgraph.expressions.psl import parser

    if operator == "bind":
        values = ", ".join(_range_text(*each) for each in reversed(argument.values))
        return _Text(f"{argument.name} in " + (f"{{{values}}}" if values else "boolean"))
    if not operands:
        return _leaf(operator, argument)
    a, b = operands[0], operands[-1]
    count = _range_text(*argument) if isinstance(argument, parser.Range) else ""
    counted = f" [{count}]" if count else ""
    if operator in ("forall", "forany"):
        return _Text(f"( {operator} {a.text} : {b.text} )")
    if operator in ("always", "never", "eventually!", *parser.NEXTS):
        return _Text(f"{keyword}{counted} {a.text if a.is_sequence else f'({a.text})'}")
    if operator in parser.NEXT_EVENTS:
        return _Text(f"{operator} ({a.text}){counted} ({b.text})")
    if operator in (*parser.UNTILS, *parser.IMPLICATIONS, "W"):
        return _Text(f"({a.text} {operator} {b.text}{'!' * (keyword == '(')})")
    if operator == "{;":
        # NuSMV groups a concatenation to the right.
        links = (*(a.links or [a.in_braces()]), b.in_braces())
        text = "".join(f"{{{link}; " for link in links[:-1]) + links[-1] + "}" * (len(links) - 1)
        return _Text(text, is_sequence=True, links=links)
    if operator in parser.SEQUENCE_OPERATORS:
        return _Text(f"{{{a.in_braces()} {operator[1:]} {b.in_braces()}}}", is_sequence=True)
    if operator in parser.REPETITIONS:
        repeated = a.in_braces() if operator in ("[*", "[+") else a.text
        return _Text(f"{{{repeated}{operator}{count}]}}", is_sequence=True)
    match operator:
        case "X":
            return _Text(f"{keyword}({a.text})")
        case "{}" | "{}!":
            return _Text(a.in_braces() + operator[2:], is_sequence=True)
        case "?":
            return _Text(f"{a.text} ? {operands[1].text} : {b.text}")
    return _smv(operator, operands, argument)
