"""An explicit model as a symbolic one over one variable, `vertex`, for code that needs gates."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import compress
from typing import Any

from symgraph.logic import bitvectors
from symgraph.logic.aig import STATE, Circuit
from symgraph.model.explicit import VERTEX, AnyModel, ExplicitModel
from symgraph.model.model import Model, Process
from symgraph.model.names import Names, Term, symbol_term, variable_term
from symgraph.model.source_map import SourceMap
from symgraph.model.values import value_of_code
from symgraph.model.variables import (
    BooleanType,
    Constant,
    EnumerationType,
    RangeType,
    Type,
    Variable,
)

_ABSENT = "(absent)"


def infer_type(column: Sequence[Any]) -> tuple[Type, list[Constant]]:
    """Returns a type for a column of attribute values, and the column as values of that type.

    An absent Boolean is false. Any other absent value equals nothing that can be written.
    """
    if all(isinstance(value, bool | None) for value in column):
        return BooleanType(), [bool(value) for value in column]
    if all(type(value) is int for value in column):
        return RangeType(min(column), max(column)), [*column]
    filled = (_ABSENT if value is None else value for value in column)
    members = [value if type(value) is int else str(value) for value in filled]
    return EnumerationType(tuple(dict.fromkeys(members))), [*members]


def declare_symbols(names: Names, values: Iterable[Constant]) -> None:
    """Declares the strings among `values` as symbolic constants.

    One that is also an attribute's name is declared in double quotes.
    """
    for symbol in (value for value in values if isinstance(value, str)):
        names.constants[f'"{symbol}"' if symbol in names.terms else symbol] = symbol_term(symbol)


def as_symbolic_model(model: AnyModel) -> Model:
    """Returns a symbolic model with the same paths, in which the attributes are defines.

    A model that is symbolic already is returned as it is.
    """
    if not isinstance(model, ExplicitModel):
        return model
    circuit, names = Circuit(), Names()
    vertex_type, vertices = infer_type(model.vertices)
    vertex = Variable.declare(circuit, VERTEX, vertex_type)
    codes = [vertex_type.encode(name) or 0 for name in vertices]

    def is_one_of(vertex_codes: Iterable[int]) -> int:
        return bitvectors.among(circuit, vertex.bits, vertex_codes)

    symbols = set(vertices)
    for name, column in model.attributes.items():
        attribute_type, entries = infer_type(column)
        entry_codes = [attribute_type.encode(entry) or 0 for entry in entries]
        # Each bit of the attribute is true at the vertices whose entry's code has that bit set.
        bits = tuple(
            is_one_of(compress(codes, (code >> position & 1 for code in entry_codes)))
            for position in range((attribute_type.size - 1).bit_length())
        )
        names.terms[name] = Term(value_of_code(circuit, attribute_type, bits), STATE)
        symbols.update(entries)
    names.terms[VERTEX] = variable_term(circuit, vertex)
    declare_symbols(names, symbols)
    # An edge is one number, in which the bits of the target's and the source's codes alternate.
    edge_bits = [bit for pair in zip(vertex.next_bits, vertex.bits, strict=True) for bit in pair]
    edge_codes = (
        bitvectors.interleaved(codes[source], codes[target])
        for source, targets in enumerate(model.successors)
        for target in targets
    )
    return Model(
        name=model.name,
        circuit=circuit,
        variables=(vertex,),
        processes=(Process("main", ()),),
        initial_constraints=(is_one_of(codes[position] for position in model.initial),),
        state_constraints=(is_one_of(codes),),
        step_constraints=(bitvectors.among(circuit, edge_bits, edge_codes),),
        names=names,
        source_map=SourceMap(defines=[name for name in model.attributes if name != VERTEX]),
    )
