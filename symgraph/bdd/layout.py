"""Layouts, which say how a graph's vertices are spelled in BDD variables.

An *assignment* gives each of those variables a truth value. A value's *code* is its number in its
type, which the bits of its variable spell in binary.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import accumulate, chain, pairwise
from typing import Any, NamedTuple

from symgraph.bdd.encoding import bdd_variable_of, leaf_values
from symgraph.graph.named_vertices import NamedVertices
from symgraph.model.explicit import VERTEX
from symgraph.model.given_values import code_of
from symgraph.model.variables import BooleanType, Constant, RangeType, Type, Variable

Assignment = dict[str, bool]


class Field(NamedTuple):
    """A variable of a model, with its BDD variables and their next copies, the lowest bit first."""

    name: str
    type: Type
    bits: Sequence[str]
    next_bits: Sequence[str] = ()

    @staticmethod
    def of(variable: Variable) -> Field:
        bits, next_bits = (
            [*map(bdd_variable_of, leaves)] for leaves in (variable.bits, variable.next_bits)
        )
        return Field(variable.name, variable.type, bits, next_bits)

    def spelling(self, value: object) -> Assignment | None:
        """Returns the bits for a value, or None if the type has no such value."""
        if (code := code_of(self.type, value)) is None:
            return None
        return {bit: bool(code >> index & 1) for index, bit in enumerate(self.bits)}

    def value_in(self, values: Assignment) -> Any:
        return self.type.decode(sum(values[bit] << index for index, bit in enumerate(self.bits)))


class Layout:
    """Each vertex is a dictionary that gives the `fields` a value. `inputs` are on edges alone."""

    fields: Sequence[Field] = ()
    inputs: Sequence[Field] = ()

    def __init__(self, fields: Sequence[Field] = ()) -> None:
        self.fields = fields

    def decode(self, values: Assignment) -> Any:
        """Returns the vertex that an assignment spells, or without fields the assignment itself."""
        return {field.name: field.value_in(values) for field in self.fields} or values

    def encode(self, vertex: object) -> Assignment | None:
        """Returns the assignment that spells a vertex, or None if none does."""
        if not isinstance(vertex, Mapping) or len(vertex) != len(self.fields):
            return None
        values: Assignment = {}
        for field in self.fields:
            if (spelling := field.spelling(vertex.get(field.name))) is None:
                return None
            values |= spelling
        return values

    @cached_property
    def next_of(self) -> dict[str, str]:
        """The next copy of each BDD variable that has one."""
        pairs = (zip(field.bits, field.next_bits, strict=False) for field in self.fields)
        return {bit: copy for pair in pairs for bit, copy in pair}

    @cached_property
    def labels(self) -> dict[str, str]:
        """The user's name for each BDD variable, such as `x`, `n[2]` or a next copy `n[2]'`."""
        labels = {}
        for name, type_, bits, next_bits in (*self.fields, *self.inputs):
            for index, bit in enumerate(bits):
                labels[bit] = name if type_ == BooleanType() else f"{name}[{index}]"
                if next_bits:
                    # A caller's own variables keep their names, and so do their copies.
                    labels[next_bits[index]] = next_bits[0] if bit == name else f"{labels[bit]}'"
        return labels


class ModelLayout(Layout):
    """The layout of a model's states. Most searches never ask for its fields, so those wait."""

    def __init__(self, variables: Sequence[Variable], inputs: Sequence[Variable] = ()) -> None:
        self._variables, self._inputs = variables, inputs

    @cached_property
    def fields(self) -> Sequence[Field]:  # type: ignore[override]
        return [*map(Field.of, self._variables)]

    @cached_property
    def inputs(self) -> Sequence[Field]:  # type: ignore[override]
        return [*map(Field.of, self._inputs)]

    def decode(self, values: Assignment) -> Any:
        leaves = leaf_values(values)
        return {variable.name: variable.value_in(leaves) for variable in self._variables}


class Position(NamedTuple):
    """A vertex of an arena: a state, and the inputs of each stage that its step has passed."""

    state: tuple[tuple[str, Constant], ...]
    stages: tuple[tuple[tuple[str, Constant], ...], ...]


class StagedLayout(Layout):
    """The vertices are positions. `stages` has the number of inputs in each stage.

    The fields are the state's, then those inputs, and last a counter of the stages passed.
    """

    def __init__(self, fields: Sequence[Field], stages: Sequence[int]) -> None:
        super().__init__(fields)
        self.stages = stages
        ends = [*accumulate([len(fields) - 1 - sum(stages), *stages])]
        self._groups = [fields[start:end] for start, end in pairwise([0, *ends])]

    def decode(self, values: Assignment) -> Position:
        state, *stages = (
            tuple((field.name, field.value_in(values)) for field in group)
            for group in self._groups[: 1 + self.fields[-1].value_in(values)]
        )
        return Position(state, tuple(stages))

    def encode(self, vertex: Any) -> Assignment | None:
        """Takes a position, or a state for the position in which no stage is passed."""
        try:
            state, stages = (vertex.items(), ()) if isinstance(vertex, Mapping) else vertex
            values = {field.name: field.type.decode(0) for field in chain(*self._groups[1:])}
            values.update(chain(state, *stages))
        except (TypeError, ValueError):  # it has not the shape of a position
            return None
        return super().encode(values | {self.fields[-1].name: len(stages)})


class NumberedLayout(Layout):
    """The `vertices` are listed, and one field spells the position of each.

    `next_of` has the bits of that field with their copies, the highest first.
    """

    def __init__(self, vertices: NamedVertices, next_of: Mapping[str, str]) -> None:
        self.vertices = vertices
        positions = RangeType(0, (1 << len(next_of)) - 1)
        super().__init__([Field(VERTEX, positions, [*next_of][::-1], [*next_of.values()][::-1])])

    def position(self, values: Assignment) -> int:
        """Returns the position that an assignment spells."""
        return int(self.fields[0].value_in(values))

    def decode(self, values: Assignment) -> Any:
        return self.vertices[self.position(values)]

    def encode(self, vertex: object) -> Assignment | None:
        return self.fields[0].spelling(self.vertices.position_of(vertex))
