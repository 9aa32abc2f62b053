"""Attractors as CSV, one a row."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from symgraph.formats.tables import to_csv
from symgraph.model.component import Component
from symgraph.model.species import Species


def attractor_rows(
    listed: Sequence[Component], species: Sequence[Species]
) -> Iterator[list[object]]:
    """The first row is the heading. A variable that changes has `*`."""
    titles = {own.name: own.title for own in species}
    first = listed[0] if listed else Component(0, dict.fromkeys(titles))
    basins = ["weak basin", "strong basin"] * (first.weak_basin is not None)
    names = [titles.get(name, name) for name in first.values] or ["vertices"]
    yield ["attractor", "(states)" if "states" in names else "states", *basins, *names]
    for number, own in enumerate(listed, 1):
        values = [
            "*" if v is None else int(v) if type(v) is bool else v for v in own.values.values()
        ]
        sizes = [own.size, own.weak_basin, own.strong_basin][: 1 + len(basins)]
        yield [number, *sizes, *(values or [" ".join(map(str, own.vertices))])]


def attractors_to_csv(listed: Sequence[Component], species: Sequence[Species]) -> str:
    return to_csv(attractor_rows(listed, species))
