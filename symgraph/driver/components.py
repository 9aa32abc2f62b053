"""What the verbs that count components share: the base of their answers, and running the race.

A *verb* is a public analysis, such as `scc` or `mec`. Its *portfolio* makes the searches that race
for the answer. A search reports a `Tally`: the counts so far, with descriptions of the first few
components. The final tally is published under the key `TALLY`, and the unfinished ones under keys
of the same family, so that a stopped race still has lower bounds to give.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any
from warnings import warn

from symgraph.components.tally import TALLY, Tally
from symgraph.driver.analysis import Analysis, run_analysis
from symgraph.driver.options import Options
from symgraph.formats.attractors.table import attractor_rows
from symgraph.model.component import Component
from symgraph.model.explicit import AnyModel
from symgraph.notebook import table_html
from symgraph.runtime.findings import Findings
from symgraph.runtime.member import Member
from symgraph.spaces.settings import Settings


@dataclass(frozen=True, kw_only=True)
class Listing(Analysis):
    """The base of an answer that describes some of its `count` components, and shows as a table."""

    count: int
    components: tuple[Component, ...]

    def rows(self) -> list[dict[str, object]]:
        """Returns the described components as the rows of a table.

        If those are not all, it gives a `UserWarning`. With `listed=None`, all are described.

        Returns:
            For each, its number of states and each variable's value, or `*` if it has several.

        Example:
            >>> import symgraph
            >>> symgraph.attractors(symgraph.loads("a, !b & go\\nb, a")).rows()[1]
            {'states': 4, 'a': '*', 'b': '*', 'go': 1}
        """
        self._warn_if_cut_short()
        return self._component_rows()

    def _warn_if_cut_short(self) -> None:
        if len(self.components) < self.count:
            message = f"these rows have {self._share()}; give listed=None to have all described"
            warn(message, UserWarning, stacklevel=3)

    def _share(self) -> str:
        return f"{len(self.components):,} of {self.count:,}"

    def _component_rows(self) -> list[dict[str, object]]:
        heading, *rows = attractor_rows(self.components, ())
        # The first column, which only numbers the components, is left out.
        return [dict(zip(map(str, heading[1:]), row[1:], strict=True)) for row in rows]

    def _repr_html_(self) -> str:
        return table_html(self._component_rows(), self._remarks(self._share()), 1)


@dataclass(frozen=True, kw_only=True)
class Components(Listing):
    """The base of an answer that has a `count` of components, and the number of `states` in them.

    If the analysis was `stopped`, the counts are lower bounds.
    """

    states: int


def count_components(
    model: AnyModel,
    portfolio: Callable[[Settings], list[Member]],
    options: Options,
    suits_oxidd: bool = False,
) -> tuple[Tally, Findings, dict[str, Any]]:
    """Races a portfolio that counts components.

    Returns three things: the final tally, or the one with the most components if a limit ended the
    race; all findings; and keyword arguments for the answer, which are the fields of `Analysis` and
    `components`. `suits_oxidd` lets a longer race move to the BDD
    package OxiDD, as in `run_analysis`.
    """
    outcome, fields = run_analysis(model, portfolio, options, suits_oxidd)
    so_far = [Tally(), *outcome.findings.family(TALLY)]
    fullest = max(so_far, key=lambda tally: tally.nontrivial + tally.singletons)
    tally = outcome.findings.get(TALLY) or fullest
    return tally, outcome.findings, fields | {"components": tally.examples}
