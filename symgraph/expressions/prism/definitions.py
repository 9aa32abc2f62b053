"""Parses constants, formulas and labels, which model files and property files both have."""

from __future__ import annotations

from collections.abc import Container, Mapping
from typing import Literal

from symgraph.expressions.prism.parser import is_keyword, parse_expression, parse_property
from symgraph.expressions.prism.tokens import Tokens, is_label, is_name
from symgraph.model.program import Definition
from symgraph.source import Source

_TYPES: dict[str, Literal["int", "double", "bool"]] = {
    "int": "int",
    "double": "double",
    "bool": "bool",
}
_BUILT_IN = ('"init"', '"deadlock"')


def new_name(tokens: Tokens, *taken: Container[str]) -> str:
    """Takes the name of something that is being declared."""
    if is_keyword(tokens.peek()):
        raise tokens.error(f"'{tokens.peek()}' is a keyword, and cannot be a name")
    if any(tokens.peek() in names for names in taken):
        raise tokens.error(f"{tokens.peek()} is declared twice")
    return tokens.take() if is_label(tokens.peek()) else tokens.name("a name")


def take_definition(
    tokens: Tokens,
    definitions: dict[str, Definition],
    variables: Container[str],
    may_use_labels: bool = False,
) -> bool:
    """Adds the definition that comes next, and tells whether one did."""
    first = tokens.peek()
    is_old_constant = first in ("rate", "prob") and is_name(tokens.peek(1))
    if first not in ("const", "formula", "label") and not is_old_constant:
        return False
    tokens.take()
    kind: Literal["formula", "label", "int", "double", "bool"] = "double"
    if first == "const":
        kind = _TYPES[tokens.take()] if tokens.peek() in _TYPES else "int"
    elif not is_old_constant:
        kind = "label" if first == "label" else "formula"
    if is_label(tokens.peek()) != (kind == "label"):
        raise tokens.expected("a name in double quotes" if kind == "label" else "a name")
    name, code = new_name(tokens, definitions, variables, _BUILT_IN), None
    if kind not in _TYPES or tokens.peek() != ";":
        tokens.require("=")
        is_property = may_use_labels and kind == "label"
        code = parse_property(tokens, variables) if is_property else parse_expression(tokens)
    tokens.require(";")
    definitions[name] = Definition(kind, code)
    return True


def give_constants(definitions: dict[str, Definition], given: Mapping[str, str]) -> dict[str, str]:
    """Defines the constants that are `given` values, and returns the values for other names."""
    for name, text in given.items():
        if name not in definitions:
            continue
        if code := definitions[name].code:
            raise code.source.error(code.offset, f"{name} is defined here, so it takes no --const")
        tokens = Tokens(Source(f"<const {name}>", text))
        definitions[name] = definitions[name]._replace(code=parse_expression(tokens))
        if tokens.peek():
            raise tokens.expected("one value")
    return {name: text for name, text in given.items() if name not in definitions}


def spare_constant_warning(name: str) -> str:
    return f"there is no constant {name}, so its value was ignored"
