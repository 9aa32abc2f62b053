"""Saves the answer of `attractors` as a table or a page, for people to read."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from itertools import chain

from symgraph.analyses.attractors import Attractors
from symgraph.driver.arguments import require_model
from symgraph.errors import require, require_choice
from symgraph.formats.attractors.page import attractors_to_html
from symgraph.formats.attractors.table import attractor_rows
from symgraph.formats.file_io.reading import FilePath, extension_of
from symgraph.formats.file_io.writing import write_file
from symgraph.formats.markup.csv_rows import to_csv
from symgraph.model.model import BaseModel
from symgraph.model.species import Species
from symgraph.networks.phenotypes import Values
from symgraph.networks.tables import phenotype_rows, row_with, screen_rows


def save_attractors(
    path: FilePath, model: BaseModel, found: Attractors, format: str | None = None
) -> None:
    """Writes the attractors that an answer describes to a file.

    Args:
        path: The file to write.
        model: The model whose attractors they are.
        found: The answer of `attractors`.
        format: "csv" for a table, or "html" for a page. Either has the basins, the phenotypes and
            the screen, if the answer has. By default, the extension of the path says which.

    Raises:
        UsageError: If the format is neither of these.

    Example:
        >>> import pathlib, symgraph, tempfile
        >>> model = symgraph.loads("a, !a")
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "attractors.csv")
        ...     save_attractors(path, model, symgraph.attractors(model))
        ...     path.read_text().split()
        ['attractor,states,a', '1,2,*']
    """
    require(found, Attractors, "the answer")
    format = format or extension_of(path).removeprefix(".")
    require_choice(format, ("csv", "html"), "format")
    species = require_model(model).species
    if format == "csv":
        text = _csv(found, species)
        # Without a byte order mark, Excel would misread a Greek letter in a name.
        text = text if text.isascii() else f"\ufeff{text}"
    else:
        title = f"The attractors of {os.path.basename(model.name)}"
        tables = phenotype_and_screen_tables(found, species)
        text = attractors_to_html(
            title, _summary(found), found.components, species, found.covered_states, tables
        )
    write_file(path, text.encode(errors="replace"))


def _csv(answer: Attractors, species: Sequence[Species]) -> str:
    """Returns the attractors. Phenotypes and a screen follow, in further rows and columns."""
    heading, *lines = attractor_rows(answer.components, species)
    if answer.phenotypes is None:
        return to_csv([heading, *lines])
    titles = {variable.name: variable.title for variable in species}
    further = [
        row_with(
            {"table": table} | facts,
            {titles[name]: values[name] for name in values},
            titles.values(),
        )
        for table, pairs in (
            ("phenotypes", phenotype_rows(answer.phenotypes)),
            ("screen", screen_rows(answer.perturbations or ())),
        )
        for facts, values in pairs
    ]
    label = row_with({"table": "attractors"}, {}, titles.values())
    added = [key for key in dict.fromkeys(chain(label, *further)) if key not in heading]
    columns = [*map(str, heading), *added]
    attractors = ([*line, *map(label.get, added)] for line in lines)
    return to_csv([columns, *attractors, *(map(row.get, columns) for row in further)])


def _summary(answer: Attractors) -> str:
    """Returns a few sentences with the counts, and with what the page leaves out."""
    summary = (
        f"Attractors: {answer.count:,}. Fixed points among them: {answer.fixed_points:,}. "
        f"States in them: {answer.states:,}."
    )
    if len(answer.components) < answer.count:
        summary += f" The first {len(answer.components):,} are shown."
    if answer.stopped:
        summary += f" Stopped early: {answer.stopped}."
    return summary


def phenotype_and_screen_tables(
    answer: Attractors, species: Sequence[Species]
) -> dict[str, list[list[object]]]:
    """Returns the phenotypes and the screen as tables in words, each with its heading first."""
    titles = {variable.name: variable.title for variable in species}
    tables: dict[str, list[list[object]]] = {}
    if answer.phenotypes is not None:
        rows = tables["Phenotypes"] = [["phenotype", "attractors", "occurs if"]]
        for phenotype in answer.phenotypes:
            condition = "always" if phenotype.condition == "TRUE" else phenotype.condition
            if not phenotype.complete:
                condition += " (and under other inputs)"
            rows.append([_in_words(phenotype.values, titles), f"{phenotype.count:,}", condition])
    if answer.perturbations is not None:
        rows = tables["Screen"] = [["perturbation", "appear", "vanish"]]
        for perturbation in answer.perturbations:
            fixed = " + ".join(
                f"{titles[name]} {'over-expressed' if level else 'knocked out'}"
                for name, level in perturbation.fixed.items()
            )
            appear = [_in_words(values, titles) for values in perturbation.appear]
            vanish = [_in_words(values, titles) for values in perturbation.vanish]
            rows.append([fixed, appear, vanish])
    return tables


def _in_words(phenotype: Values, titles: Mapping[str, str]) -> str:
    """Spells a phenotype, as in "a on, b = 2, c oscillating"."""
    phrases = []
    for name, value in phenotype.items():
        if value is None:
            phrases.append(f"{titles[name]} oscillating")
        elif isinstance(value, bool):
            phrases.append(f"{titles[name]} {'on' if value else 'off'}")
        else:
            phrases.append(f"{titles[name]} = {value}")
    return ", ".join(phrases)
