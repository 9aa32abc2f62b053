"""The engine around a SAT search: it gives each property an equal share of the work.

Each property becomes a `Problem`: a transition system in which to find a path to a bad state, or
for liveness a fair lasso, which is a path into a loop that meets all fairness conditions. A search,
such as IC3, is a generator on one problem. It yields depths, each a number of steps that every
counterexample exceeds, and it returns a `Trace` or a `Proof`. This module always resumes the search
that has done the least work.

A `claim` is a property, and its `index` is its position in the original model. The `monitor` is
this engine's line to the race of all engines. The race gives the engine slices of time, called
turns, and a `Checkpoint` carries a search's progress from one turn to the next.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property, partial

from symgraph.engines.interface import (
    Answer,
    Fails,
    Holds,
    Live,
    Query,
    RankedInvariant,
    Safe,
    bad_state_literal,
    is_safety,
    needs_a_lasso,
    violation_of_always,
)
from symgraph.engines.results import RESULT, result_keys
from symgraph.engines.sat import ic3_pdr, k_liveness
from symgraph.engines.sat.checkpoint import Checkpoint
from symgraph.engines.sat.problems import (
    Problem,
    Proof,
    Search,
    bad_state_problem,
    bad_step_problem,
    has_initial_state,
    lasso_problem,
)
from symgraph.engines.vacuity.by_sat import has_fair_path
from symgraph.evidence.certificate import Invariant
from symgraph.evidence.simulation import BitPath, extend_to_lasso
from symgraph.model.model import Property
from symgraph.sat.bmc import Bmc
from symgraph.sat.budget import Budget
from symgraph.sat.earliest_depth import earliest_steps, earliest_trace
from symgraph.sat.transition_system import Trace

# All of these are rough choices that no benchmark has tuned.
# With more searches at once, hard properties hold up easy ones less, and solvers take more memory.
_MOST_SEARCHES = 12
# From this depth on, a try at the earliest bad state can save more than it costs.
_DEEP = 64
# Shortening a trace may take this much work and a part of the search's. More gives a shortest trace
# more often, and delays the end of the run.
_SHORTENING_WORK, _SHORTENING_SHARE = 600_000, 0.25
# The same for the search for a fair path after a proof. More leaves vacuity unknown less often.
_FAIR_PATH_WORK, _FAIR_PATH_SHARE = 1_500_000, 2


def decide(query: Query, search: Callable[[Problem], Search]) -> Iterator[Answer]:
    """Yields an answer for each property that the search decides."""
    searches = _RoundRobin(query, search)
    try:
        yield from searches.answers()
    finally:
        searches.close()


class _RoundRobin:
    """One search for each property. The search with the least work so far goes on next."""

    def __init__(self, query: Query, search: Callable[[Problem], Search]) -> None:
        self._reduced, self._settings, self._monitor = query
        self._model = query.reduced.model
        self._claims = query.properties()
        self._search = search
        # Part of each checkpoint's key, so that a checkpoint is used again only for the same set of
        # properties.
        self._group = frozenset(self._claims)
        self._spend = query.monitor.spend_and_pulse
        self._active: dict[int, tuple[Problem, Search]] = {}
        self._has_sought_fair_path = False
        self._fair_path_exists: bool | None = None

    def answers(self) -> Iterator[Answer]:
        """Runs each search until it ends or is deep enough, and yields the answers."""
        active = self._active
        waiting = list(reversed(self._claims))
        self._monitor.enter_phase("searching with SAT", result_keys(self._claims))
        while waiting or active:
            if waiting and len(active) < _MOST_SEARCHES:
                if not self._is_won(index := waiting.pop()):
                    self._start(index, self._first_problem(self._claims[index]))
                continue
            index = min(active, key=lambda candidate: active[candidate][0].spend.spent)
            problem, search = active[index]
            if self._is_won(index):
                del active[index]
                continue
            try:
                problem.depth = max(problem.depth, next(search))
            except StopIteration as ended:
                del active[index]
                if isinstance(ended.value, Proof):
                    yield self._proved(index, problem, ended.value)
                else:
                    yield from self._refuted(index, problem, ended.value)
            else:
                self._report_depth_and_stop_at_limit(index, problem)

    def _is_won(self, index: int) -> bool:
        """Tells whether another search of the race has decided the property."""
        return RESULT.of(index) in self._monitor.won

    def close(self) -> None:
        """Ends the searches that are still active, so that each saves its checkpoint."""
        for _, search in self._active.values():
            search.close()

    def _first_problem(self, claim: Property) -> Problem:
        """Returns the problem with which the search for a property starts.

        `G p` starts as the invariant p: if no state violates p, then `G p` holds, and no search for
        a lasso is needed. A property `on_steps` is violated by a step, and not by a state.
        """
        model = self._model
        if claim.on_steps:
            return bad_step_problem(model, claim.violation, self._spend)
        if (bad := bad_state_literal(model, claim)) is not None:
            return bad_state_problem(model, bad, self._spend)
        return lasso_problem(model, claim, self._spend)

    def _start(self, index: int, problem: Problem) -> None:
        """Activates a search on the problem, with the checkpoint that the last turn left."""
        key = self._group, index, problem.is_liveness
        problem.checkpoint = self._monitor.kept.setdefault(key, Checkpoint())
        self._active[index] = problem, self._search_earliest_first(problem, self._claims[index])
        self._report_depth_and_stop_at_limit(index, problem)

    def _search_earliest_first(self, problem: Problem, claim: Property) -> Search:
        """Runs the search, after one try at a bad state that lies behind a long pipeline.

        If the circuit's structure shows that no bad state can occur in the first `_DEEP` steps, one
        SAT query looks for a bad state at the earliest step that the structure allows.
        """
        system, checkpoint = problem.simplified, problem.checkpoint
        may_be_deep = not problem.is_liveness and len(system.functions) >= _DEEP
        if may_be_deep and not checkpoint.has_tried_earliest_depth:
            earliest = earliest_steps(system)
            steps = earliest.get(system.bad, 0)
            limit = self._settings.depth
            if steps >= _DEEP and (limit is None or _path_length(claim, steps) <= limit):
                yield steps - 1
                if trace := earliest_trace(system, earliest, problem.spend):
                    return trace
            checkpoint.has_tried_earliest_depth = True
        return (yield from self._search(problem))

    def _report_depth_and_stop_at_limit(self, index: int, problem: Problem) -> None:
        """Tells the monitor how deep a search has come, and drops the search at the depth limit.

        A search that is dropped gives no answer for its property.
        """
        claim, limit = self._claims[index], self._settings.depth
        steps = _path_length(claim, problem.depth)
        # The monitor's bound tells the user that no counterexample has at most so many steps. A
        # search for lassos knows only that no lasso is so short, which can mislead. Take a counter
        # n that runs from 0 to 99 and wraps around, and `G n != 3`. The shortest lasso has 100
        # steps, so the search would report a bound of 50 on its way, although the property is
        # violated after 3 steps.
        is_always = violation_of_always(self._model, claim) is not None
        would_mislead = problem.is_liveness and (is_always or _tableau_may_lengthen_lassos(claim))
        if steps >= 0 and not would_mislead:
            self._monitor.report_bound(RESULT.of(index), steps)
        if limit is not None and steps >= limit:
            del self._active[index]

    def _proved(self, index: int, problem: Problem, proof: Proof) -> Answer:
        """Returns the answer for a property that a search has proved."""
        reduced, kind = self._reduced, self._claims[index].kind
        seek_fair_path = partial(self._has_fair_path, problem)
        if kind == "justice":
            rank = partial(_ranked_invariant, problem, proof)
            return Live(reduced, index, self._has_initial_state, seek_fair_path, rank)
        if needs_a_lasso(self._model, self._claims[index]):
            return Holds(reduced, index, self._has_initial_state, seek_fair_path)
        # Only a hardware model has `wiring`. In any other model, the equalities of merged signals
        # may read inputs that only the transition system has, and so cannot be part of the model's
        # invariant. The invariant is then sought on the unmerged system.
        if not (self._model.wiring and problem.has_the_originals_inputs) and proof.lemmas is None:
            problem = problem.unmerged()
        return Safe(reduced, index, self._has_initial_state, partial(_invariant, problem, proof))

    def _refuted(self, index: int, problem: Problem, trace: Trace) -> Iterator[Fails]:
        """Yields the answer for a trace, or starts a search for the lasso that LTL needs."""
        model, claim = self._model, self._claims[index]
        if problem.is_liveness:
            yield Fails(self._reduced, index, [partial(problem.path, trace)])
        elif not needs_a_lasso(model, claim):
            builders = [partial(self._finite_path, problem, trace, claim, problem.depth)]
            # Shorter traces are not ruled out, so a second builder looks for a shortest one.
            if trace.steps > problem.depth + 1:
                builders.append(partial(self._shortened_path, problem, trace, claim))
            yield Fails(self._reduced, index, builders)
        else:
            # A state violates p in `G p`, but the counterexample must be a lasso. If every path
            # goes on to a fair one, simulation may extend the trace to a lasso.
            lasso = None
            if is_safety(model, claim):
                lasso = extend_to_lasso(model, problem.path(trace))
            if lasso:
                yield Fails(self._reduced, index, [lambda: lasso])
            else:
                self._start(index, lasso_problem(model, claim, self._spend))

    def _shortened_path(self, problem: Problem, trace: Trace, claim: Property) -> BitPath:
        """Returns a shortest path by BMC, or that of the `trace` if BMC takes too long."""
        budget = Budget(self._spend, _SHORTENING_WORK + _SHORTENING_SHARE * problem.spend.spent)
        bmc = Bmc(problem.system, problem.mapping, budget, problem.depth)
        with budget:
            while trace.steps > bmc.depth + 1:
                trace = bmc.deepen() or trace
        return self._finite_path(problem, trace, claim, bmc.depth)

    def _finite_path(self, problem: Problem, trace: Trace, claim: Property, depth: int) -> BitPath:
        """Returns a trace to a bad state as a path of the model.

        No trace has at most `depth` steps, so a trace of `depth + 1` steps is marked as shortest.
        """
        path = problem.path(trace, with_last_step=claim.on_steps)
        model = self._reduced.whole
        if model.constraints_bind_last_state:
            # In this model the constraints apply to the last state too. The path keeps the trace's
            # inputs for that state, if they meet the constraints.
            last_values = path.states[-1] | trace.inputs[-1]
            if all(model.circuit.evaluate(model.step_constraints, last_values)):
                path = path._replace(inputs=[*path.inputs[: trace.steps], trace.inputs[-1]])
        return path._replace(shortest=trace.steps <= depth + 1)

    @cached_property
    def _has_initial_state(self) -> bool:
        return has_initial_state(self._model, self._spend)

    def _has_fair_path(self, proved: Problem) -> bool | None:
        """Tells whether the model has a fair path, or returns None if the search gave up.

        The search runs once for all properties. Its budget grows with the work that the `proved`
        problem took.
        """
        if not self._has_sought_fair_path:
            self._has_sought_fair_path = True
            work = _FAIR_PATH_WORK + _FAIR_PATH_SHARE * proved.spend.spent
            self._fair_path_exists = has_fair_path(
                self._reduced.whole, self._settings, self._spend, work
            )
        return self._fair_path_exists


def _path_length(claim: Property, depth: int) -> int:
    """Returns the steps of a counterexample whose bad state is at `depth`. A bad step adds one."""
    return depth + 1 if claim.on_steps else depth


def _tableau_may_lengthen_lassos(claim: Property) -> bool:
    """Tells whether the property has past operators or sequences.

    The search is for lassos of the model's product with the formula's tableau. With these
    operators, the tableau may repeat its state only after several rounds of the model's loop. A
    bound on the product's lassos is then no bound on the model's.
    """
    operators = {node.operator for formula in claim.formulas for node in formula.nodes}
    return not operators.isdisjoint(["Y", "S", "match", "prefix"])


def _invariant(problem: Problem, proof: Proof) -> Invariant:
    """Returns an inductive invariant for a proof. k-induction has none, so IC3 then finds one."""
    if proof.states:
        return proof.states
    if proof.lemmas is None:
        proof = _run_to_proof(ic3_pdr.search(problem))
    return problem.invariant(proof.lemmas or ())


def _ranked_invariant(problem: Problem, proof: Proof) -> RankedInvariant:
    """Returns an invariant with a ranking. Only k-liveness gives one, so it runs if it has not."""
    if proof.rounds is None:
        problem = problem.unmerged()
        proof = _run_to_proof(k_liveness.search(problem))
    assert proof.rounds
    return problem.invariant(proof.lemmas or ()), proof.rounds


def _run_to_proof(search: Search) -> Proof:
    """Runs a search on a property that is known to hold, and returns its proof."""
    while True:
        try:
            next(search)
        except StopIteration as ended:
            assert isinstance(ended.value, Proof)
            return ended.value
