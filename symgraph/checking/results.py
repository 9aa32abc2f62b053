"""What every analysis reports, and what `check` returns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, overload

from symgraph.evidence.certificate import Certificate
from symgraph.evidence.witness import Witness
from symgraph.model.model import Property

Verdict = Literal["holds", "fails", "unknown"]


@dataclass(frozen=True)
class Stats:
    """What an analysis cost. `peak_nodes` is the most BDD nodes that were alive at once.

    The work of all strategies counts. `strategy` is the one that reached most verdicts.
    """

    backend: str
    seconds: float = 0
    pre_steps: int = 0
    post_steps: int = 0
    peak_nodes: int = 0
    reorderings: int = 0
    reordering_seconds: float = 0
    peak_memory: int = 0
    strategy: str | None = None
    edges_touched: int = 0


@dataclass(frozen=True, kw_only=True)
class Analysis:
    """What every analysis reports. `stopped` tells which limit ended it early, if one did.

    `order` has the lines of an order file for the variable order that was reached.
    """

    warnings: tuple[str, ...]
    stats: Stats
    stopped: str | None
    order: tuple[str, ...] = field(repr=False)


@dataclass(frozen=True)
class Result:
    """The answer for one property. A solved COMPUTE holds, and has a `value`."""

    property: Property
    verdict: Verdict
    value: int | str | None = None
    vacuous: bool = False
    reason: str | None = None
    witness: Witness | None = None
    certificate: Certificate | None = None
    strategy: str | None = None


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
