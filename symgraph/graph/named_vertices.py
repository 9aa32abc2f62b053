"""The names of a graph's vertices in a list, with a way back from a name to its position."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from functools import cached_property
from typing import Any


def key_of(vertex: Any) -> Hashable:
    """Returns a key for a vertex. Two states have the same if they give the same values."""
    return frozenset(vertex.items()) if isinstance(vertex, Mapping) else vertex


class NamedVertices(list[Any]):
    """The vertex at each position. The list must not change."""

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        return {key_of(vertex): position for position, vertex in enumerate(self)}

    def position_of(self, vertex: object) -> int | None:
        """Returns the position of a vertex, or None if there is no such vertex."""
        try:
            return self._positions.get(key_of(vertex))
        except TypeError:  # what has no hash is no vertex
            return None
