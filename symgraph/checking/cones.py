"""Sharing out properties among reduced models."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from symgraph.model.model import Model, Property
from symgraph.model.reductions import Influence, restricted, without_defined
from symgraph.model.variables import Variable

# Properties share a search if that makes none of their cones more than this much larger.
_TOLERATED_GROWTH = 1.5


def _bits(cone: frozenset[Variable]) -> int:
    return sum(len(variable.bits) for variable in cone)


def reduced_models(
    model: Model, properties: Mapping[int, Property]
) -> Iterator[tuple[Model, dict[int, Property]]]:
    """Cones of influence, the smallest first, each with its properties in its own literals."""
    inlined, _ = without_defined(replace(model, properties=tuple(properties.values())))
    translated = dict(zip(properties, inlined.properties, strict=True))
    influence = Influence(inlined)
    cones = {index: influence.cone(p.literals()) for index, p in translated.items()}
    groups: list[tuple[frozenset[Variable], list[int]]] = []
    for index in sorted(cones, key=lambda index: -_bits(cones[index])):
        cone = cones[index]
        for position, (shared, members) in enumerate(groups):
            if _bits(shared | cone) <= _TOLERATED_GROWTH * _bits(cone):
                groups[position] = shared | cone, [*members, index]
                break
        else:
            groups.append((cone, [index]))
    for cone, members in reversed(groups):
        yield restricted(inlined, cone), {index: translated[index] for index in sorted(members)}
