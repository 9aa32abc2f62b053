"""Shortens the lasso of any search, on its way to becoming a witness.

First the detours are cut out. Then, unless the user wants BDDs alone, bounded model checking tries
each smaller length in turn, within a small budget (Schuppan and Biere 2005).
"""

from __future__ import annotations

from collections.abc import Callable

from symgraph.engines.interface import is_linear_time
from symgraph.evidence.lasso_cuts import without_detours
from symgraph.evidence.lifting import Lifting
from symgraph.evidence.simulation import BitPath
from symgraph.evidence.witness import Witness
from symgraph.model.formulas import Formula
from symgraph.model.model import Model, Property
from symgraph.reductions.pipeline import Reduced

# BMC may always do the least work. It may do more on a long lasso, while a large gain looks likely:
# it is below a part of the known length, and its work has grown no faster than the square of its
# depth. These were fitted to the benchmarks' failing properties, where the most takes 0.4 s.
_LEAST_WORK, _MOST_WORK = 60_000, 1_000_000
_LONG, _LARGE_GAIN, _WORK_OF_A_STATE = 30, 0.6, 70_000
# After so much work on a task's earlier lassos, the next gets half as much.
_WORK_THAT_HALVES = 2_500_000
# The work of making a gate's clauses, which is done before any can be booked.
_WORK_OF_A_GATE = 10


class ShortLassos:
    """Makes the witnesses for one task's counterexamples."""

    def __init__(self, model: Model, lifting: Lifting, allows_sat: bool) -> None:
        self._model, self._lifting = model, lifting
        self._allows_sat, self._spent = allows_sat, 0.0
        # The last reduced model, and its counterexamples: a module's property may come many times.
        self._reduced: Reduced | None = None
        self._known: dict[tuple[str, tuple[Formula, ...]], BitPath] = {}

    def witness(
        self, reduced: Reduced, index: int, build: Callable[[], BitPath]
    ) -> tuple[BitPath, Witness]:
        """Builds a counterexample to the property with this index, and its replayed witness."""
        claim, reduced_claim = self._model.properties[index], reduced.properties[index]
        if reduced is not self._reduced:
            self._reduced, self._known = reduced, {}
        key = reduced_claim.kind, reduced_claim.formulas
        path = self._known.get(key) or build()
        # A path that shows only a part of a CTL formula's failure cannot be judged by itself.
        can_shorten = path.loop_start is not None and is_linear_time(reduced.model, reduced_claim)
        if can_shorten and key not in self._known:
            path = without_detours(reduced.model, reduced_claim, path)
            path = self._by_sat(reduced.model, reduced_claim, len(path.states)) or path
            self._known[key] = path
        path = reduced.with_inputs_restored(path)
        witness = self._lifting.witness(reduced.model, path, claim)
        # The variables outside the cone may need many turns of this loop, and fewer of another.
        is_unrolled = can_shorten and len(witness.states) > len(path.states)
        if is_unrolled and (whole := self._by_sat(self._model, claim, len(witness.states))):
            return whole, self._lifting.witness(self._model, whole, claim)
        return path, witness

    def _by_sat(self, model: Model, claim: Property, length: int) -> BitPath | None:
        """Returns a counterexample with fewer than `length` states, if BMC soon finds one."""
        scale = 1 / (1 + self._spent / _WORK_THAT_HALVES)
        preparation = _WORK_OF_A_GATE * len(model.circuit.left)
        if not self._allows_sat or length == 1 or preparation > scale * _LEAST_WORK:
            return None
        from symgraph.engines.sat.problems import lasso_problem
        from symgraph.sat.bmc import Bmc
        from symgraph.sat.budget import Budget

        trace = None
        with Budget(lambda _: None, scale * _LEAST_WORK) as budget:
            problem = lasso_problem(model.extendable(), claim, budget)
            bmc = Bmc(problem.system, problem.mapping, budget)
            while not trace and (states := bmc.depth + 1) < length:
                work: float = _LEAST_WORK
                if length >= _LONG and states <= _LARGE_GAIN * length:
                    work += _WORK_OF_A_STATE * states**2 / length
                budget.limit = scale * min(work, _MOST_WORK)
                trace = bmc.deepen()
        self._spent += preparation + budget.spent
        return without_detours(model, claim, problem.path(trace)) if trace else None
