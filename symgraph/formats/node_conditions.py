"""Expressions over an explicit graph, in which `vertex` and each node attribute is a variable."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from symgraph.formats.expressions.evaluator import Evaluator
from symgraph.formats.expressions.parser import parse_text
from symgraph.formats.source import Source
from symgraph.model.circuit import Circuit
from symgraph.model.faults import Faults
from symgraph.model.term_builder import TermBuilder, symbol_term, variable_term
from symgraph.model.terms import Names, Scope
from symgraph.model.variables import (
    BooleanType,
    Constant,
    EnumerationType,
    RangeType,
    Type,
    Variable,
)

_ABSENT = "(absent)"


def nodes_satisfying(text: str, attributes: Mapping[Hashable, Mapping[Any, Any]]) -> list[Hashable]:
    """The nodes, given with their attributes, for which the expression is true."""
    nodes = list(attributes)
    expression = parse_text(Source("<states>", text))
    mentioned = {
        argument.strip('"') for operator, _, argument, _ in expression.code if operator == "name"
    }
    names_in_use = {key for row in attributes.values() for key in row}
    columns = {
        name: [row.get(name) for row in attributes.values()] for name in mentioned & names_in_use
    }
    if "vertex" in mentioned:
        columns["vertex"] = [*nodes]
    if not nodes:
        return []
    circuit, faults, names = Circuit(), Faults(), Names()
    leaves: dict[int, int] = {}
    for name, column in columns.items():
        type_, values = _typed(column)
        variable = Variable.declare(circuit, name, type_)
        names.terms[name] = variable_term(circuit, variable)
        for symbol in mentioned.intersection(values) - columns.keys():
            names.constants[symbol] = symbol_term(symbol)
        leaves.update(variable.columns([type_.encode(value) or 0 for value in values]))
    literal = Evaluator(TermBuilder(circuit, faults), names).literal(expression, Scope(""), "a set")
    everywhere = (1 << len(nodes)) - 1
    undefined = circuit.any(map(faults.literal, faults.forbidden))
    holds, broken = circuit.evaluate([literal, undefined], leaves, everywhere)
    if broken:
        raise expression.error(f"this has no value at the node {nodes[broken.bit_length() - 1]!r}")
    digits = reversed(f"{holds:0{len(nodes)}b}")
    return [node for node, digit in zip(nodes, digits, strict=True) if digit == "1"]


def _typed(column: Sequence[Any]) -> tuple[Type, list[Constant]]:
    """An absent Boolean is false. Any other absent value equals nothing that can be written."""
    if all(isinstance(value, bool | None) for value in column):
        return BooleanType(), [bool(value) for value in column]
    if all(type(value) is int for value in column):
        return RangeType(min(column), max(column)), [*column]
    values = [_ABSENT if v is None else v if type(v) is int else str(v) for v in column]
    return EnumerationType(tuple(dict.fromkeys(values))), [*values]
