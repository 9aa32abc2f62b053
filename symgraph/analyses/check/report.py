"""What `check` returns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import overload
from warnings import warn

from symgraph.driver.analysis import Analysis
from symgraph.engines.results import Result
from symgraph.notebook import lines_html, table_html


@dataclass(frozen=True, kw_only=True)
class Report(Analysis, Sequence[Result]):
    """The results of `check`, as a sequence with one `Result` for each property.

    Use `holds` to test whether all properties hold. Like any sequence, the report itself is true if
    it is not empty, so testing a report that does not hold for truth gives a `UserWarning`.

    Args:
        results: The results, in the order of the properties.
        warnings: What the user should know about the model or the run.
        stats: What the run cost.
        stopped: Which limit ended the run early, if one did.
        order: The lines of an order file, for the variable order that was reached.

    Example:
        >>> import symgraph
        >>> model = symgraph.loads("MODULE main VAR n : 0..3; ASSIGN init(n) := 0; next(n) := 2;")
        >>> report = symgraph.check(model, invar=["n < 3", "n < 2"])
        >>> len(report), report[0].verdict, report.holds
        (2, 'holds', False)
    """

    results: tuple[Result, ...]

    @property
    def holds(self) -> bool:
        """Whether every property is known to hold. It is true of a report without results too.

        Example:
            >>> import symgraph
            >>> symgraph.check(symgraph.loads("MODULE main VAR n : 0..3;"), invar="n < 4").holds
            True
        """
        return all(result.verdict == "holds" for result in self.results)

    def rows(self) -> list[dict[str, object]]:
        """Returns the results as a table, such as `pandas.DataFrame` takes.

        Returns:
            A dictionary for each result, with the `kind`, `name` and `text` of its property, and
            its `verdict`, `value`, `vacuous` and `reason`. If some result has an `instance` or a
            `depth`, those are columns too.

        Example:
            >>> import symgraph
            >>> model = symgraph.loads("MODULE main VAR n : 0..3;")
            >>> [row] = symgraph.check(model, invar="n < 3").rows()
            >>> row["text"], row["verdict"]
            ('n < 3', 'fails')
        """
        of_property, of_result = ["kind", "name", "text"], ["verdict", "value", "vacuous", "reason"]
        if any(result.property.instance for result in self.results):
            of_property.append("instance")
        if any(result.depth is not None for result in self.results):
            of_result.append("depth")
        return [
            {field: getattr(result.property, field) for field in of_property}
            | {field: getattr(result, field) for field in of_result}
            for result in self.results
        ]

    def _repr_html_(self) -> str:
        """Returns the table of the results, and their traces, for a notebook."""
        rows = [
            {column: cell for column, cell in row.items() if cell is not None and cell is not False}
            for row in self.rows()
        ]
        traces = []
        for result in self.results:
            if result.witness:
                traces.append(result.witness._repr_html_())
            if result.explanation is not None:
                traces.append(lines_html(result.explanation.lines))
        return table_html(rows, self._remarks(f"{len(rows)} checked"), 1) + "".join(traces)

    @overload
    def __getitem__(self, index: int) -> Result: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[Result]: ...

    def __getitem__(self, index: int | slice) -> Result | Sequence[Result]:
        return self.results[index]

    def __len__(self) -> int:
        return len(self.results)

    def __bool__(self) -> bool:
        """Tells whether there are results, and warns if that could be taken for a false verdict."""
        if not self.holds:
            warn(
                "this report counts as true because it has results, although not every property "
                "holds; test report.holds for the verdict, or len(report) for the results",
                UserWarning,
                stacklevel=2,
            )
        return bool(self.results)
