"""Defines `compare`, which joins the results of batches into one table."""

from __future__ import annotations

import math
import os
import posixpath
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from symgraph.comparing.answers import are_comparable, contradictions
from symgraph.comparing.batch_results import BatchResult, Number, read_batch
from symgraph.errors import UsageError, require
from symgraph.formats.file_io.reading import FilePath
from symgraph.notebook import table_html
from symgraph.source import suggestion

MISSING = "not run"
# Batches round their seconds to this, so a shorter time shows as 0.
_LEAST_SECONDS = 1e-4


class Disagreement(NamedTuple):
    """Different answers to one question about one model.

    Args:
        model: The model's file.
        subject: What is answered, such as a property or `winning_states`.
        answers: The answer of each batch that has one, by its label.

    Example:
        >>> Disagreement("m.smv", "count", {"mine": "3", "chain": "4"}).subject
        'count'
    """

    model: str
    subject: str
    answers: Mapping[str, object]

    def __str__(self) -> str:
        answers = ", ".join(f"{label} has {answer}" for label, answer in self.answers.items())
        return f"{self.model}, {self.subject}: {answers}"


@dataclass(frozen=True)
class Comparison:
    """The answer of `compare`: one figure, for each model and each batch.

    Args:
        by: The name of the figure.
        labels: The name of each batch.
        table: For each model, a cell for each batch. It has the figure if the batch solved the
            model, and else a word: `timeout`, `memory`, `error`, `unknown`, `not run`, or `n/a` if
            the answer has no such figure.
        solved: How many models each batch solved.
        disagreements: Where batches that were asked the same give different answers.
        warnings: What may make the comparison unfair.

    Example:
        >>> table = {"a.smv": (2, 8), "b.smv": (8, 2), "c.smv": (5, "timeout")}
        >>> Comparison("steps", ("mine", "chain"), table, {"mine": 3, "chain": 2}).means
        {'mine': 4.0, 'chain': 4.0}
    """

    by: str
    labels: tuple[str, ...]
    table: Mapping[str, tuple[Number | str, ...]]
    solved: Mapping[str, int]
    disagreements: tuple[Disagreement, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def common(self) -> list[str]:
        """The models for which every batch has the figure."""
        rows = self.table.items()
        return [model for model, cells in rows if not any(isinstance(cell, str) for cell in cells)]

    @property
    def means(self) -> dict[str, float | None]:
        """Each batch's geometric mean over the `common` models, or None if there are none.

        A figure of 0 counts as the least that can be measured: 1, or a tenth of a millisecond.
        """
        columns = zip(*(self.table[model] for model in self.common), strict=True)
        means = (_geometric_mean(column, least_of(self.by)) for column in columns)
        return dict.fromkeys(self.labels) | dict(zip(self.labels, means, strict=False))

    def rows(self) -> list[dict[str, object]]:
        """Returns the table as `pandas.DataFrame` takes it, with None where there is no figure.

        Example:
            >>> Comparison("steps", ("mine",), {"a.smv": ("timeout",)}, {"mine": 0}).rows()
            [{'model': 'a.smv', 'mine': None}]
        """
        return [
            {"model": model}
            | {
                label: None if isinstance(cell, str) else cell
                for label, cell in zip(self.labels, cells, strict=True)
            }
            for model, cells in self.table.items()
        ]

    def _repr_html_(self) -> str:
        headings = "model", *self.labels
        lines = [*((model, *cells) for model, cells in self.table.items()), *self.totals()]
        rows = [dict(zip(headings, line, strict=True)) for line in lines]
        return table_html(rows, f"{self.by}; {len(self.disagreements)} disagreement(s)", 1)

    def totals(self) -> list[tuple[object, ...]]:
        """Returns the two rows that end a table: the solved models, and the geometric means.

        Example:
            >>> Comparison("steps", ("mine",), {"a.smv": (4,)}, {"mine": 1}).totals()
            [('solved, of 1', 1), ('geometric mean, on 1', 4.0)]
        """
        return [
            (f"solved, of {len(self.table)}", *self.solved.values()),
            (f"geometric mean, on {len(self.common)}", *self.means.values()),
        ]


def least_of(figure: str) -> float:
    """Returns the least value of a figure that is above 0, which stands in for 0 in a logarithm."""
    return _LEAST_SECONDS if figure.endswith("seconds") else 1


def _geometric_mean(figures: Sequence[Number], least: float) -> float:
    logarithm = math.fsum(math.log(figure if figure > 0 else least) for figure in figures)
    try:
        return float(f"{math.exp(logarithm / len(figures)):.12g}")
    except OverflowError:  # counts of states outgrow a float
        return math.inf


def compare(
    results: Iterable[FilePath] | Mapping[str, FilePath], by: str = "seconds"
) -> Comparison:
    """Joins the results of some batches by their models, and compares one figure and the answers.

    Args:
        results: The files that `symgraph batch` has written, or those files by their labels.
        by: A number in the results or in their `stats`, such as `peak_nodes`; or `steps`.

    Returns:
        A `Comparison`, which `save_comparison` writes as a table, a plot or a page.

    Raises:
        InputError: A file is no batch's.
        UsageError: No result has such a figure.

    Example:
        >>> import json, pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     line = {"file": "a.smv", "status": 0, "stats": {"seconds": 1.5}}
        ...     _ = pathlib.Path(folder, "mine.jsonl").write_text(json.dumps(line))
        ...     compare([f"{folder}/mine.jsonl"]).rows()
        [{'model': 'a.smv', 'mine': 1.5}]
    """
    require(by, str, "the figure")
    batches, warnings = {}, []
    for label, path in _labelled(results).items():
        batches[label], notices = read_batch(path)
        warnings += notices
    joined = _joined(batches)
    known = {"steps", "seconds"}.union(
        *(result.figures() for batch in batches.values() for result in batch.values())
    )
    if by not in known and any(
        result.is_solved for row in joined.values() for result in row.values()
    ):
        hint = suggestion(str(by), known) or f"; they have: {', '.join(sorted(known))}"
        raise UsageError(f"no result has the figure '{by}'{hint}")
    return Comparison(
        by,
        tuple(batches),
        {
            model: tuple(_cell(row.get(label), by) for label in batches)
            for model, row in joined.items()
        },
        {
            label: sum(row[label].is_solved for row in joined.values() if label in row)
            for label in batches
        },
        tuple(
            Disagreement(model, *found)
            for model, row in joined.items()
            for found in contradictions(row)
        ),
        (*warnings, *_doubts(joined)),
    )


def _labelled(results: Iterable[FilePath] | Mapping[str, FilePath]) -> dict[str, FilePath]:
    """Labels a file by its name without the extension, or if that is ambiguous by its path."""
    if isinstance(results, Mapping):
        return {str(label): path for label, path in results.items()}
    paths = [results] if isinstance(results, str | os.PathLike) else results
    if not (isinstance(paths, Iterable) and (paths := [*paths])) or not all(
        isinstance(path, str | os.PathLike) for path in paths
    ):
        raise UsageError("compare takes the names of one or more files of batch results")
    stems = [
        os.path.splitext(os.path.basename(os.fspath(path).removesuffix(".gz")))[0] for path in paths
    ]
    labelled: dict[str, FilePath] = {}
    for number, (stem, path) in enumerate(zip(stems, paths, strict=True), 1):
        label = stem if stems.count(stem) == 1 and stem != "model" else os.fspath(path)
        labelled[f"{label} ({number})" if label in labelled else label] = path
    return labelled


def _joined(batches: Mapping[str, Mapping[str, BatchResult]]) -> dict[str, dict[str, BatchResult]]:
    """Returns each model's results by label.

    Batches that ran in different folders spell a path differently. So a model is also known by its
    file's own name, if that is unique in both batches and its content is not known to differ.
    """
    joined = defaultdict[str, dict[str, BatchResult]](dict)
    for label, batch in batches.items():
        unmatched = defaultdict[str, list[str]](list)
        for model in joined.keys() - batch.keys():
            unmatched[posixpath.basename(model)].append(model)
        names = Counter(posixpath.basename(file) for file in batch.keys() - joined.keys())
        for file, result in batch.items():
            name = posixpath.basename(file)
            if file not in joined and names[name] == 1 == len(unmatched[name]):
                [candidate] = unmatched[name]
                if not _have_other_content([result, *joined[candidate].values()]):
                    file = candidate
            joined[file][label] = result
    # A model is shown as its first batch spells it.
    spellings = (next(iter(row.values())).line["file"] for row in joined.values())
    return dict(sorted(zip(map(posixpath.normpath, spellings), joined.values(), strict=True)))


def _have_other_content(results: Iterable[BatchResult]) -> bool:
    return len({result.digest for result in results} - {None}) > 1


def _cell(result: BatchResult | None, by: str) -> Number | str:
    if result is None:
        return MISSING
    return result.figures().get(by, "n/a") if result.is_solved else result.failure


def _doubts(joined: Mapping[str, Mapping[str, BatchResult]]) -> list[str]:
    """Returns warnings about models that have changed, and about answers that are not compared."""
    warnings = []
    if changed := [model for model, row in joined.items() if _have_other_content(row.values())]:
        warnings.append(
            f"{len(changed)} model(s) changed between the batches, such as {changed[0]}"
        )
    if not all(map(are_comparable, joined.values())):
        warnings.append("the batches ask different questions, whose answers are not compared")
    return warnings
