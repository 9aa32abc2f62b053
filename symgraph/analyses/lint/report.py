"""What `lint` returns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from symgraph.driver.analysis import Analysis
from symgraph.errors import Location
from symgraph.evidence.witness import Witness
from symgraph.notebook import table_html

Mistake = Literal["deadlock", "undefined", "dead-branch", "unfair", "vacuous"]


@dataclass(frozen=True)
class LintFinding:
    """A likely mistake in a model or in a property.

    Args:
        kind: `deadlock`, `undefined`, `dead-branch`, `unfair` or `vacuous`.
        message: What is the matter, in words.
        file: The file that `line` is in, which may be an included one; or None.
        line: The line of the expression, branch, fairness condition or property; or None.
        witness: A run that shows it, if one can.

    Example:
        >>> import symgraph
        >>> model = symgraph.loads("MODULE main VAR n : 0..1; INIT n = 0 TRANS next(n) > n")
        >>> [finding] = symgraph.lint(model).findings
        >>> finding.kind, finding.witness.states
        ('deadlock', ({'n': 0}, {'n': 1}))
    """

    kind: Mistake
    message: str
    file: str | None = None
    line: int | None = None
    witness: Witness | None = None


def finding_at(
    place: Location | None, kind: Mistake, message: str, witness: Witness | None = None
) -> LintFinding:
    """Returns a finding with the file and line of a place, if there is one."""
    file, line = (place.file, place.line) if place else (None, None)
    return LintFinding(kind, message, file, line, witness)


@dataclass(frozen=True, kw_only=True)
class LintReport(Analysis):
    """The answer of `lint`. The model is clean if it has no findings and nothing is unchecked.

    Args:
        findings: The mistakes, in the order of their lines.
        unchecked: What was left undecided, as at a limit. Each text starts with a finding's kind.

    Example:
        >>> import symgraph
        >>> report = symgraph.lint(symgraph.loads("MODULE main VAR x : boolean; SPEC EF x"))
        >>> report.findings, report.unchecked
        ((), ())
    """

    findings: tuple[LintFinding, ...]
    unchecked: tuple[str, ...]

    def rows(self) -> list[dict[str, object]]:
        """Returns the findings as a table, such as `pandas.DataFrame` takes.

        Returns:
            A dictionary for each finding, with its `kind`, `file`, `line` and `message`.

        Example:
            >>> import symgraph
            >>> model = symgraph.loads("MODULE main VAR x : boolean; TRANS FALSE")
            >>> [row["kind"] for row in symgraph.lint(model).rows()]
            ['deadlock']
        """
        keys = "kind", "file", "line", "message"
        return [{key: getattr(finding, key) for key in keys} for finding in self.findings]

    def _repr_html_(self) -> str:
        unchecked = (f"not checked: {text}" for text in self.unchecked)
        return table_html(self.rows(), self._remarks(f"{len(self.findings)} found", *unchecked), 1)
