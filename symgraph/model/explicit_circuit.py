"""An explicit model as a circuit over one variable, `vertex`, for what only circuits can do."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from symgraph.logic import bitvectors
from symgraph.logic.aig import STATE, Circuit
from symgraph.model.explicit import VERTEX, AnyModel, ExplicitModel
from symgraph.model.model import Model, Process
from symgraph.model.names import Names, Term, symbol_term, variable_term
from symgraph.model.values import of_type
from symgraph.model.variables import (
    BooleanType,
    Constant,
    EnumerationType,
    RangeType,
    Type,
    Variable,
)

_ABSENT = "(absent)"


def typed(column: Sequence[Any]) -> tuple[Type, list[Constant]]:
    """An absent Boolean is false. Any other absent value equals nothing that can be written."""
    if all(isinstance(value, bool | None) for value in column):
        return BooleanType(), [bool(value) for value in column]
    if all(type(value) is int for value in column):
        return RangeType(min(column), max(column)), [*column]
    spelled = [_ABSENT if v is None else v if type(v) is int else str(v) for v in column]
    return EnumerationType(tuple(dict.fromkeys(spelled))), [*spelled]


def declare_symbols(names: Names, values: Iterable[Constant]) -> None:
    """A value that is also an attribute's name is meant by that name in double quotes."""
    for symbol in (value for value in values if isinstance(value, str)):
        names.constants[f'"{symbol}"' if symbol in names.terms else symbol] = symbol_term(symbol)


def as_circuit(model: AnyModel) -> Model:
    """The model with the same paths. Attributes become defines."""
    if not isinstance(model, ExplicitModel):
        return model
    circuit, names = Circuit(), Names()
    type_, vertices = typed(model.vertices)
    vertex = Variable.declare(circuit, VERTEX, type_)
    codes = [type_.encode(name) or 0 for name in vertices]
    symbols = set(vertices)
    for name, column in model.attributes.items():
        own_type, entries = typed(column)
        own = [own_type.encode(entry) or 0 for entry in entries]
        bits = tuple(
            bitvectors.among(
                circuit, vertex.bits, (c for c, v in zip(codes, own, strict=True) if v >> k & 1)
            )
            for k in range((own_type.size - 1).bit_length())
        )
        names.terms[name] = Term(of_type(circuit, own_type, bits), STATE)
        symbols.update(entries)
    names.terms[VERTEX] = variable_term(circuit, vertex)
    declare_symbols(names, symbols)
    both = [bit for pair in zip(vertex.next_bits, vertex.bits, strict=True) for bit in pair]
    edges = (
        bitvectors.interleaved(codes[source], codes[target])
        for source, targets in enumerate(model.successors)
        for target in targets
    )
    return Model(
        name=model.name,
        circuit=circuit,
        variables=(vertex,),
        processes=(Process("main", ()),),
        initial_constraints=(
            bitvectors.among(circuit, vertex.bits, (codes[v] for v in model.initial)),
        ),
        state_constraints=(bitvectors.among(circuit, vertex.bits, codes),),
        step_constraints=(bitvectors.among(circuit, both, edges),),
        names=names,
    )
