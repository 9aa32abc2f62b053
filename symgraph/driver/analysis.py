"""Runs the portfolio of an analysis, and fills in the fields that every answer has.

A *portfolio* is a list of searches for the same answer, which the function `portfolio` makes from
the settings. The searches *race*: the first to find a piece of the answer supplies that piece.

No answer is given for a model in which a run reaches an undefined expression. A *fault* is a
condition under which an expression has no value, such as `y = 0` for `x / y`. A *hazard* is a fault
that no run may reach, together with the rule of the model (an assignment, a constraint or a
property) that evaluates the expression. The *quick test* asks whether any values of the variables
cause a hazard, whether or not a run reaches those values. If no values do, the model is safe to
analyse. If some do, the hazard is a *suspect*, and only a search of the reachable states can
decide.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace

from symgraph.driver.options import (
    Options,
    options_after,
)
from symgraph.driver.racing import AnalysisFields, Racing
from symgraph.model.explicit import AnyModel
from symgraph.model.fault_errors import SuspectedFaultsError
from symgraph.model.model import Model
from symgraph.notebook import table_html
from symgraph.runtime.member import Member
from symgraph.runtime.outcome import Outcome
from symgraph.runtime.stats import Stats
from symgraph.spaces.settings import Settings


@dataclass(frozen=True, kw_only=True)
class Analysis:
    """What every analysis reports, beside its own answer.

    Args:
        warnings: What the reader of the file and the analysis have to point out.
        stats: What the analysis cost.
        stopped: Why it ended early, such as a limit that was reached, or None if it finished.
        order: The variable order that was reached, as the lines of an order file. It can be given
            to another analysis as `order`.

    Example:
        >>> import symgraph
        >>> analysis = symgraph.info(symgraph.loads("a, !a"))
        >>> analysis.stopped, analysis.order[0]
        (None, 'a')
    """

    warnings: tuple[str, ...]
    stats: Stats
    stopped: str | None
    order: tuple[str, ...] = field(repr=False)

    def rows(self) -> list[dict[str, object]]:
        """Returns the answer as a table with flat columns, such as `pandas.DataFrame` takes.

        Returns:
            One row, with the answer's numbers, truth values and texts. A list has a row for each.

        Example:
            >>> import symgraph
            >>> symgraph.info(symgraph.loads("a, !a")).rows()[0]["reachable_states"]
            2
        """
        row: dict[str, object] = {}
        for name in (member.name for member in fields(self)):
            value = getattr(self, name)
            if isinstance(value, int | float | str) or (value is None and name != "stopped"):
                row[name] = value
        return [row]

    def _repr_html_(self) -> str:
        return table_html(self.rows(), self._remarks(), 1)

    def _remarks(self, *first: str) -> str:
        """Returns a table's caption: the `first` remarks, the warnings, and why the run ended."""
        return "; ".join(filter(None, [*first, *self.warnings, self.stopped]))


def run_analysis(
    model: AnyModel,
    portfolio: Callable[[Settings], list[Member]],
    options: Options,
    suits_oxidd: bool = False,
    depth: int | None = None,
) -> tuple[Outcome, AnalysisFields]:
    """Races the portfolio, and returns what it found with the fields that every `Analysis` has.

    Each task of the race starts with the quick test, and raises `SuspectedFaultsError` if there are
    suspects. One search then decides whether a run of at most `depth` steps (None: of any length)
    reaches a suspect. If a run does, `ReachedFaultError` is raised. If no run does, the race starts
    again without the quick test. If the search is stopped first, the outcome has no findings, and
    its `stopped` says why.

    `suits_oxidd` allows a race that does not end at once to move from the BDD package CUDD to the
    package OxiDD. `Racing.race` has the conditions.
    """
    racing = Racing(model, options)
    try:
        outcome = racing.race(portfolio, suits_oxidd)
        return outcome, racing.fields(outcome)
    except SuspectedFaultsError as doubt:
        suspected_faults = doubt.faults
    from symgraph.driver.fault_search import search_for_reached_faults

    assert isinstance(model, Model)
    # The error names only the faults, by their indexes. The search needs the whole hazards.
    suspects = [hazard for hazard in model.faults.hazards if hazard.fault in suspected_faults]
    outcome = racing.empty_outcome
    remaining_options = options_after(options, outcome.seconds)
    # The search returns None if no run reaches a suspect, or else why it could not decide.
    outcome.stopped = search_for_reached_faults(model, suspects, remaining_options, depth)
    if not outcome.stopped:
        racing.settings = replace(racing.settings, faults_are_ruled_out=True)
        outcome = racing.race(portfolio, suits_oxidd)
    return outcome, racing.fields(outcome)
