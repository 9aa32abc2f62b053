"""What `check` returns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, overload

from symgraph.analyses.analysis import Analysis
from symgraph.evidence.certificate import Certificate
from symgraph.evidence.witness import Witness
from symgraph.model.model import Property

Verdict = Literal["holds", "fails", "unknown"]


@dataclass(frozen=True)
class Result:
    """The answer for one property. A solved COMPUTE holds, and has a `value`.

    If it is unknown, no counterexample has at most `depth` steps.
    """

    property: Property
    verdict: Verdict
    value: int | str | None = None
    vacuous: bool = False
    reason: str | None = None
    witness: Witness | None = None
    certificate: Certificate | None = None
    strategy: str | None = None
    depth: int | None = None


@dataclass(frozen=True, kw_only=True)
class Report(Analysis, Sequence[Result]):
    """The results of `check`, as a sequence."""

    results: tuple[Result, ...]

    @overload
    def __getitem__(self, index: int) -> Result: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[Result]: ...

    def __getitem__(self, index: int | slice) -> Result | Sequence[Result]:
        return self.results[index]

    def __len__(self) -> int:
        return len(self.results)
