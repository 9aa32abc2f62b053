"""Writes attractors as a table with one row for each."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from symgraph.model.component import Component
from symgraph.model.species import Species
from symgraph.model.variables import Constant


def attractor_rows(
    listed: Sequence[Component], species: Sequence[Species]
) -> Iterator[list[object]]:
    """Yields the heading, and then each attractor's number, sizes, and values or vertices."""
    titles = {variable.name: variable.title for variable in species}
    # The first attractor decides the columns. If there is none, a stand-in has the species' names.
    first = listed[0] if listed else Component(0, dict.fromkeys(titles))
    has_basins = first.weak_basin is not None
    basin_columns = ["weak basin", "strong basin"] if has_basins else []
    names = [titles.get(name, name) for name in first.values] or ["vertices"]
    yield ["attractor", "(states)" if "states" in names else "states", *basin_columns, *names]
    for number, attractor in enumerate(listed, 1):
        basins = [attractor.weak_basin, attractor.strong_basin] if has_basins else []
        cells = list(map(cell_of, attractor.values.values()))
        yield [
            number,
            attractor.size,
            *basins,
            *(cells or [" ".join(map(str, attractor.vertices))]),
        ]


def cell_of(value: Constant | None) -> object:
    """Spells a variable that oscillates as `*`, and a Boolean as 0 or 1."""
    if value is None:
        return "*"
    return int(value) if isinstance(value, bool) else value
