"""Incremental SAT solvers from PySAT, which report their work as they go."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import pysolvers
from pysat import solvers

# Is told of work, in the time that one BDD node takes. It may raise, to end a search.
Spend = Callable[[float], None]

_WORK_OF_A_PROPAGATION = 0.4
_PROPAGATIONS = 100_000
_CONFLICTS = 1000
_MOST_CONFLICTS = 8000


class Solver:
    """MiniSat, which is the quickest on many easy queries. Variable 1 is true."""

    def __init__(self, spend: Spend) -> None:
        self._solver = self._create()
        self.spend = spend
        self.variables = 1
        self.add: Callable[[Sequence[int]], None] = self._solver.add_clause
        self.model: Callable[[], list[int]] = self._solver.get_model
        self.add([1])

    def _create(self) -> solvers.Solver:
        solver = solvers.Minisat22()
        solver.prop_budget(_PROPAGATIONS)
        return solver

    def new(self) -> int:
        self.variables += 1
        return self.variables

    def core(self) -> list[int]:
        """The assumptions that the last refutation used."""
        return self._solver.get_core() or []

    def solve(self, assumptions: Sequence[int] = ()) -> bool:
        """In slices, between which limits and Ctrl-C take effect."""
        self.spend(len(assumptions) + self.variables // 16)
        budget = _PROPAGATIONS
        while (answer := self._solver.solve_limited(assumptions, True)) is None:
            self._solver.prop_budget(budget)
            self.spend(budget * _WORK_OF_A_PROPAGATION)
            budget = min(2 * budget, 100 * _PROPAGATIONS)
        return bool(answer)

    def attempt(self, assumptions: Sequence[int], effort: int) -> bool | None:
        """None if it takes more propagations than the `effort`."""
        self._solver.prop_budget(effort)
        answer: bool | None = self._solver.solve_limited(assumptions, True)
        self.spend(self.variables // 4 if answer is not None else effort * _WORK_OF_A_PROPAGATION)
        return answer


class StrongSolver(Solver):
    """CaDiCaL, for few and hard queries."""

    _propagations = 0

    def _create(self) -> solvers.Solver:
        return solvers.Cadical153()

    def solve(self, assumptions: Sequence[int] = ()) -> bool:
        budget = _CONFLICTS
        while (answer := self.attempt(assumptions, budget)) is None:
            budget = min(2 * budget, _MOST_CONFLICTS)
        return answer

    def attempt(self, assumptions: Sequence[int], effort: int) -> bool | None:
        """Here the `effort` is in conflicts."""
        self._solver.conf_budget(effort)
        self._solver.prev_assumps = assumptions  # for `core`
        # PySAT's own wrapper catches Ctrl-C by a long jump, which can leave malloc locked.
        status = pysolvers.cadical153_solve_lim(self._solver.cadical, assumptions, 0)
        answer = self._solver.status = status > 0 if status else None
        before, self._propagations = self._propagations, self._solver.accum_stats()["propagations"]
        self.spend((self._propagations - before) * _WORK_OF_A_PROPAGATION + self.variables // 8)
        return answer
