"""Incremental SAT solvers from PySAT, which report their work as they go.

A variable is a positive integer, and its negation is the negative one, as in DIMACS. Work is an
estimate of time, in units of the time that one BDD node takes, so that SAT and BDD searches can be
compared. To book work is to pass it to the solver's `spend` function.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import pysolvers
from pysat import solvers

# A function that is told of work, in the time that one BDD node takes. It may raise, to end a
# search.
Spend = Callable[[float], None]

# Every solver has a variable that is always true.
SOLVER_TRUE, SOLVER_FALSE = 1, -1

# All of these are rough choices that no benchmark has tuned.
# The rate of exchange between SAT and BDDs. More gives SAT shorter turns in a race with one job.
_WORK_OF_A_PROPAGATION = 0.4
# A query runs in slices that double, from the first size to the largest. Small ones answer limits
# and Ctrl-C sooner, and large ones restart the solver less often.
_FIRST_PROPAGATIONS, _MOST_PROPAGATIONS = 100_000, 10_000_000
_FIRST_CONFLICTS, _MOST_CONFLICTS = 1000, 8000


class ClauseSink:
    """Hands out variables, passes each clause to `add`, and books its work with `spend`."""

    def __init__(
        self, add: Callable[[Sequence[int]], object], spend: Spend = lambda work: None
    ) -> None:
        self.add, self.spend = add, spend
        self.variables = SOLVER_TRUE

    def new(self) -> int:
        """Returns a new variable."""
        self.variables += 1
        return self.variables


class Solver(ClauseSink):
    """MiniSat, which is the quickest on many easy queries.

    `add` adds a clause. After a solution, `model` returns each variable from 1 on, negated if it is
    false. It may lack the last variables, if no clause has them. After a refutation, `core` returns
    the assumptions that it used, or None if there were none.

    These three are PySAT's C functions themselves. Its Python wrappers cost as much as an easy
    query does.
    """

    def __init__(self, spend: Spend) -> None:
        # The wrapper owns the solver, and frees it.
        self._wrapper, self._handle, prefix = self._create()

        def bound(name: str) -> Any:
            return partial(getattr(pysolvers, f"{prefix}_{name}"), self._handle)

        super().__init__(bound("add_cl"), spend)
        self.model: Callable[[], list[int]] = bound("model")
        self.core: Callable[[], list[int] | None] = bound("core")
        self._solve_limited = bound("solve_lim")
        self.add([SOLVER_TRUE])

    def _create(self) -> tuple[solvers.Solver, object, str]:
        """Returns PySAT's wrapper, its handle on the solver, and the prefix of its functions."""
        wrapper = solvers.Minisat22()
        wrapper.prop_budget(_FIRST_PROPAGATIONS)
        return wrapper, wrapper.minisat, "minisat22"

    def solve(self, assumptions: Sequence[int] = ()) -> bool:
        """Tells whether the clauses are satisfiable under the assumptions, however long it takes.

        It works in slices, between which limits and Ctrl-C take effect. Each query is also booked
        some work for each variable, since a solution assigns them all.
        """
        self.spend(len(assumptions) + self.variables // 16)
        propagations = _FIRST_PROPAGATIONS
        is_satisfiable: bool | None
        while (is_satisfiable := self._solve_limited(assumptions, 0, 1)) is None:
            self._wrapper.prop_budget(propagations)
            self.spend(propagations * _WORK_OF_A_PROPAGATION)
            propagations = min(2 * propagations, _MOST_PROPAGATIONS)
        return bool(is_satisfiable)

    def attempt(self, assumptions: Sequence[int], effort: int) -> bool | None:
        """Tells whether the query is satisfiable, or returns None after `effort` propagations."""
        self._wrapper.prop_budget(effort)
        is_satisfiable: bool | None = self._solve_limited(assumptions, 0, 1)
        gave_up = is_satisfiable is None
        self.spend(effort * _WORK_OF_A_PROPAGATION if gave_up else self.variables // 4)
        return is_satisfiable


class CadicalSolver(Solver):
    """CaDiCaL, which is the quickest on few and hard queries."""

    def __init__(self, spend: Spend) -> None:
        super().__init__(spend)
        self._booked_propagations = 0
        # CaDiCaL's core is asked for with the assumptions of the last query.
        self._assumptions: list[int] = []
        self.core = partial(pysolvers.cadical153_core, self._handle, self._assumptions)

    def _create(self) -> tuple[solvers.Solver, object, str]:
        wrapper = solvers.Cadical153()
        return wrapper, wrapper.cadical, "cadical153"

    def solve(self, assumptions: Sequence[int] = ()) -> bool:
        """Tells whether the query is satisfiable, by attempts with ever more conflicts."""
        conflicts = _FIRST_CONFLICTS
        while (is_satisfiable := self.attempt(assumptions, conflicts)) is None:
            conflicts = min(2 * conflicts, _MOST_CONFLICTS)
        return is_satisfiable

    def attempt(self, assumptions: Sequence[int], effort: int) -> bool | None:
        """Tells whether the query is satisfiable, or returns None after `effort` conflicts."""
        self._wrapper.conf_budget(effort)
        self._assumptions[:] = assumptions
        # With a 1, PySAT would catch Ctrl-C by a long jump, which can leave malloc locked.
        status = self._solve_limited(assumptions, 0)
        propagations = self._wrapper.accum_stats()["propagations"] - self._booked_propagations
        self._booked_propagations += propagations
        self.spend(propagations * _WORK_OF_A_PROPAGATION + self.variables // 8)
        # A status of 0 means that the conflicts ran out.
        return None if status == 0 else status > 0
