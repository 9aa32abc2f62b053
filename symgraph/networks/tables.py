"""A network's phenotypes and screen as flat rows, in which each marker has a column."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from symgraph.formats.attractors.table import cell_of
from symgraph.networks.perturbation_screen import Perturbation
from symgraph.networks.phenotypes import Phenotype, Values

Row = dict[str, object]


def row_with(
    facts: Mapping[str, object], values: Mapping[str, object], names: Iterable[str]
) -> Row:
    """Returns the facts, and then the values. A fact with a variable's name is put in brackets."""
    taken = set(names)
    return {f"({key})" if key in taken else key: fact for key, fact in facts.items()} | {**values}


def _cells(values: Values) -> Row:
    return {name: cell_of(value) for name, value in values.items()}


def phenotype_rows(phenotypes: Iterable[Phenotype]) -> Iterator[tuple[Row, Row]]:
    """Yields the facts of each phenotype, and its markers' values."""
    for phenotype in phenotypes:
        facts = {"attractors": phenotype.count, "condition": phenotype.condition}
        yield facts | {"complete": phenotype.complete}, _cells(phenotype.values)


def screen_rows(perturbations: Iterable[Perturbation]) -> Iterator[tuple[Row, Row]]:
    """Yields the facts and the markers' values of each phenotype that a perturbation changes."""
    for perturbation in perturbations:
        fixed = " & ".join(f"{name}={level}" for name, level in perturbation.fixed.items())
        for change, phenotypes in (
            ("appears", perturbation.appear),
            ("vanishes", perturbation.vanish),
        ):
            facts: Row = {"perturbation": fixed, "change": change}
            yield from ((facts, _cells(each)) for each in phenotypes)
