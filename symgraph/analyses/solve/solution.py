"""Defines the answer of `solve`."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field

from symgraph.driver.analysis import Analysis
from symgraph.engines.results import Result
from symgraph.evidence.explanation import Explanation
from symgraph.evidence.winning_strategy import WinningStrategy
from symgraph.evidence.witness import Valuation, Witness
from symgraph.notebook import flat_cell, lines_html


@dataclass(frozen=True, kw_only=True)
class Solution(Analysis):
    """The answer of `solve`. It is true just if `initial_wins` is. What is undecided is None.

    Args:
        question: What was asked, in words.
        initial_wins: Whether some initial state wins, or whether every one does if that was asked.
        winning_states: The number of states that win.
        witness: If one player makes all choices, a path from an initial state that wins. With
            `every_path`, it is one that loses.
        winning_vertices: For an explicit file, the vertices that win.
        word: For an automaton, a word that it accepts, such as `a & !b; cycle{!a & b}`.
        strategy: If one was asked for, a winning strategy, which `save_strategy` writes.
        refutation: With `certify`, if no path wins, the certified result of checking that. With
            `every_path`, it is the proof that every path wins.
        explanation: With `every_path`, why the `witness` loses.
        losing_state: If every initial state was to win, one that does not.
        winning_formula: If one was asked for, an expression for the winning states.
        counter_strategy: If one was asked for and the game is lost, the opponent's strategy, which
            `save_strategy` writes.
        core: For a specification that is unrealizable, the lines of some guarantees that cannot be
            met together, but can without any one of them.

    Example:
        >>> import symgraph
        >>> solution = symgraph.solve(symgraph.loads("a, !a"), reach="a")
        >>> bool(solution), solution.witness.states[-1]
        (True, {'a': True})
    """

    question: str = field(default="", repr=False)
    initial_wins: bool | None = None
    winning_states: int | None = None
    witness: Witness | None = None
    winning_vertices: tuple[Hashable, ...] | None = field(default=None, repr=False)
    word: str | None = None
    strategy: WinningStrategy | None = None
    refutation: Result | None = field(default=None, repr=False)
    explanation: Explanation | None = field(default=None, repr=False)
    losing_state: Valuation | None = None
    winning_formula: str | None = None
    counter_strategy: WinningStrategy | None = field(default=None, repr=False)
    core: tuple[int, ...] | None = None

    def __bool__(self) -> bool:
        return bool(self.initial_wins)

    def rows(self) -> list[dict[str, object]]:
        """Returns the answer as one row. Its `witness` has rows of its own.

        Example:
            >>> import symgraph
            >>> symgraph.solve(symgraph.loads("a, !a"), reach="a").rows()[0]["winning_states"]
            2
        """
        always = "question", "initial_wins", "winning_states"
        if_given = "winning_formula", "winning_vertices", "losing_state", "word", "core"
        keys = [*always, *(key for key in if_given if getattr(self, key) is not None)]
        return [{key: flat_cell(getattr(self, key)) for key in keys}]

    def _repr_html_(self) -> str:
        trace = self.witness._repr_html_() if self.witness else ""
        why = "" if self.explanation is None else lines_html(self.explanation.lines)
        return super()._repr_html_() + trace + why
