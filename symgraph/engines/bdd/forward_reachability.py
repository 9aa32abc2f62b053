"""Forward reachability, and every kind of property on the states that it reaches.

Bad states are looked for while the reached set grows. CTL, LTL, justice and COMPUTE come after.

A `claim` is a property, and its `index` is its position in the original model. A `space` is the
model as a graph, and `S` is the type of its sets of states. Ring k is the states whose distance
from the initial states is k. A path is fair if it meets each justice condition infinitely often,
and for LTL also each compassion pair: infinitely many requests need infinitely many responses. A
lasso is a stem that leads into a loop.

A tester is an automaton that runs beside the model, such as an LTL formula's tableau. `marks` are
the fairness conditions that are about steps and not states, with which a trace gets the right
inputs. `reduced.dead_ends` are sets of states that no counterexample enters, so a reduction has cut
off the steps into them.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, Generic

from symgraph.algorithms.delays import greatest_delay, least_delay
from symgraph.algorithms.fair_cycles import fair_core, fair_vertices
from symgraph.algorithms.fair_lassos import fair_lasso
from symgraph.algorithms.paths_and_lassos import Path
from symgraph.algorithms.ranking_function import rank_digits
from symgraph.algorithms.reachability import layers
from symgraph.engines.bdd.ctl_labelling import Labelling
from symgraph.engines.bdd.ltl_product import Tableau, find_fair_path, tableau_of
from symgraph.engines.interface import (
    Answer,
    Fails,
    Holds,
    Live,
    Query,
    RankedInvariant,
    Safe,
    bad_state_literal,
    justice_conditions,
)
from symgraph.engines.results import RESULT, result_keys
from symgraph.engines.vacuity.on_bdds import cone_of_conditions
from symgraph.evidence.certificate import LayerRanking
from symgraph.evidence.simulation import BitPath
from symgraph.graph.capabilities import parts_of
from symgraph.graph.protocols import Graph, S
from symgraph.graph.views import subgraph
from symgraph.model.formulas import Formula
from symgraph.model.linear_ctl import is_linear
from symgraph.model.model import Property
from symgraph.reductions.ltl_tableau import Testers
from symgraph.spaces.exploration import Exploration
from symgraph.spaces.state_space import (
    PreparedModel,
    Space,
    build_bdd_space,
    fairness_in,
    on_backend,
    partition_and_order,
)
from symgraph.spaces.traces import bit_path, with_final_inputs

# If no fair path starts at the bad states reached so far, the next look is after this many times
# as many steps. More wastes less on the looks, and refutes later. It is a rough choice that no
# benchmark has tuned.
_RETRY_GROWTH = 4
_TRIVIAL_CTL = (
    "a CTL formula is true of every model: CTL sees only infinite paths, so EX TRUE cannot find "
    "a deadlock; 'symgraph info' counts them"
)


def decide(query: Query) -> Iterator[Answer]:
    """Yields an answer for each property. With a depth, it only refutes safety properties."""
    parts = query.reduced.split_by_switches(query.settings.reductions)
    for part in reversed(parts) if query.settings.last_first else parts:
        keys = result_keys(part.indexes)
        if not all(key in query.monitor.won for key in keys):
            query.monitor.enter_phase("encoding", keys)
            yield from _decide_on_one_space(query._replace(reduced=part))


def _decide_on_one_space(query: Query) -> Iterator[Answer]:
    """Yields the answers for properties that share a reduced model."""
    reduced, settings = query.reduced, query.settings
    # The group before this one had much the same variables, so its sifting need not be repeated.
    if learned := query.monitor.sifted_order():
        settings = replace(settings, learned_order=tuple(learned))
    kinds = {claim.kind for claim in reduced.model.properties}
    if "pctl" in kinds:
        from symgraph.engines.bdd import pctl

        yield from pctl.decide(query._replace(settings=settings))
    if kinds == {"pctl"}:
        return
    if "stored inputs" in settings.reductions:
        reduced = reduced.with_free_latches()
    prepared = partition_and_order(reduced.model, settings, cut=True)
    query = query._replace(reduced=replace(reduced, model=prepared.model))
    checker: _Checker[Any] = _Checker(query, prepared)
    if settings.depth is None:
        yield from checker.search_for_bad_states()
        yield from checker.check_the_rest()
    else:
        yield from checker.search_within(settings.depth)


class _Checker(Generic[S]):
    """Decides the properties that share one reduced model, on one state space."""

    def __init__(self, query: Query, prepared: PreparedModel) -> None:
        reduced, settings, monitor = query
        self._reduced, self._settings, self._monitor = query
        self._undecided = {
            index: claim for index, claim in query.properties().items() if claim.kind != "pctl"
        }
        self._saw_fair_path = False
        # The testers come first, since the variable order must have their bits.
        testers = Testers(reduced.model)
        self._fairness_tester = testers.fairness()
        self._tableaux = {
            index: tableau_of(claim.formulas[0], testers, settings.backend != "explicit")
            for index, claim in self._undecided.items()
            if claim.kind == "ltl"
        }
        space = build_bdd_space(prepared, settings, monitor, testers.variables, splits_cases=True)
        self._space: Space[S] = on_backend(space, settings, monitor)
        # Where constraints or a reduction cut off steps, a state may only seem to be a deadlock.
        is_cut = reduced.model.constraints_bind_last_state or bool(reduced.dead_ends)
        self._exploration = Exploration(self._space, settings.algorithm, monitor, not is_cut)

    def _fails(self, index: int, build_trace: Callable[[], BitPath]) -> Fails:
        """Marks a property as decided, and returns the answer that it fails."""
        del self._undecided[index]
        return Fails(self._reduced, index, [build_trace])

    def _holds(self, index: int, value: int | str | None = None) -> Holds:
        """Marks a temporal property as decided, and returns the answer that it holds."""
        has_fair_path = partial(self._has_fair_path, self._undecided.pop(index))
        return Holds(self._reduced, index, bool(self._space.initial), has_fair_path, value)

    def search_for_bad_states(self) -> Iterator[Answer]:
        """Decides invariants, `AG p` and `G p` in one search, which stops when all have failed."""
        space, exploration = self._space, self._exploration
        if not (bad := self._bad_states_by_index()):
            return
        self._monitor.enter_phase("searching for bad states", result_keys(bad))
        # A relation in several parts is not searched by distance.
        is_breadth_first = len(parts_of(space.graph)) == 1
        # A bad state refutes AG p or G p only if a fair path starts there. If the states reached so
        # far show no such path, this has the step at which to look again.
        retry_at: dict[int, int] = {}
        for steps, reached in enumerate(exploration.reached_sets()):
            due = (index for index in bad if steps >= retry_at.get(index, 0))
            violated = [index for index in due if reached & bad[index]]
            for index in violated:
                is_settled = yield from self._try_to_refute(index, reached, bad[index])
                if is_settled:
                    del bad[index]
                else:
                    retry_at[index] = _RETRY_GROWTH * (steps + 1)
            if not bad:
                return
            if is_breadth_first:
                for index in bad.keys() - retry_at.keys():
                    self._monitor.report_bound(RESULT.of(index), steps)
        for index, bad_states in bad.items():
            if reached & bad_states:
                continue  # whether one of them is fair is left to `check_the_rest`
            if self._undecided[index].kind in ("invariant", "bad"):
                del self._undecided[index]
                yield Safe(self._reduced, index, bool(reached), partial(space.diagram, reached))
            else:
                yield self._holds(index)
        exploration.warn_of_deadlocks()

    def search_within(self, depth: int) -> Iterator[Answer]:
        """Refutes the safety properties that fail in at most `depth` steps, and proves none."""
        bad = self._bad_states_by_index()
        # The last ring in which a bad state counts. If the property forbids a step, that step adds
        # one to the path's length, so its source must lie a ring earlier.
        last_ring = {index: depth - int(self._undecided[index].on_steps) for index in bad}
        rings = layers(self._space.graph, self._space.initial)
        for steps, ring in zip(range(depth + 1), rings, strict=False):
            violated = [index for index in bad if steps <= last_ring[index] and ring & bad[index]]
            for index in violated:
                yield from self._try_to_refute(index, ring, bad.pop(index))
        for index in bad:
            self._monitor.report_bound(RESULT.of(index), depth)

    def _bad_states_by_index(self) -> dict[int, S]:
        """Returns the bad states of each property that has some: for a bad step, its sources."""
        space = self._space
        bad = {}
        for index, claim in self._undecided.items():
            if claim.on_steps:
                bad[index] = space.marked(claim.violation).pre(space.all_states())
            elif (literal := bad_state_literal(space.model, claim)) is not None:
                bad[index] = space.satisfying(literal)
        return bad

    def _try_to_refute(self, index: int, reached: S, bad: S) -> Generator[Fails, None, bool]:
        """Yields that a property fails, if a `bad` state among those `reached` shows it.

        Returns True if the search for bad states is done with the property: it has failed, or it is
        left to the LTL check. Returns False if the search should go on, as the reached states have
        no fair path from a bad state yet.
        """
        claim, space, exploration = self._undecided[index], self._space, self._exploration
        if claim.kind == "ltl" and space.model.compassion:
            return True  # the tableau takes over
        needs_lasso = claim.kind == "ltl" or (
            claim.kind == "ctl" and (space.model.justice or not exploration.never_blocks)
        )
        if not needs_lasso:
            yield self._fails(index, lambda: self._path_to(bad, claim)._replace(shortest=True))
            return True
        fairness, marks = exploration.justice
        explored = subgraph(space.graph, reached)
        fair = fair_vertices(explored, fairness, self._settings.algorithm)
        if not (fair_and_bad := bad & fair):
            return False

        def build_lasso() -> BitPath:
            starts = exploration.by_distance(fair_and_bad)
            lasso = fair_lasso(explored, next(starts), fair, fairness, later=starts)
            *stem, _ = exploration.shortest_path_to(lasso.vertices[0])
            return bit_path(space, lasso.with_prefix(stem), marks)

        yield self._fails(index, build_lasso)
        return True

    def _path_to(self, bad: S, claim: Property) -> BitPath:
        """Returns a shortest path to a `bad` state, and on through the bad step if there is one."""
        space = self._space
        vertices = self._exploration.shortest_path_to(bad)
        if claim.on_steps:
            vertices.append(space.graph.pick(space.marked(claim.violation).post(vertices[-1])))
            # The mark says that the last step must meet condition 0, the violation.
            return bit_path(space, Path(vertices, marks={len(vertices) - 2: 0}), [claim.violation])
        path = bit_path(space, Path(vertices), ())
        return with_final_inputs(space, path, claim.violation) if claim.is_about_states else path

    def check_the_rest(self) -> Iterator[Answer]:
        """Decides the properties that the search for bad states has left, one after another."""
        checks = {
            "ctl": self._check_ctl,
            "ltl": self._check_ltl,
            "compute": self._compute_delay,
            "justice": self._check_justice,
        }
        for index, claim in list(self._undecided.items()):
            if RESULT.of(index) in self._monitor.won:
                continue
            self._monitor.enter_phase(f"checking {claim.text}", result_keys([index]))
            yield from checks[claim.kind](index, claim)

    def _labelling(self, formula: Formula) -> Labelling[S]:
        """Returns a CTL formula's labelling of the reachable states that have a fair path."""
        graph = self._exploration.fair_graph
        fairness, _ = self._exploration.justice
        return Labelling(graph, fairness, self._settings.algorithm, formula, self._space.satisfying)

    def _check_ctl(self, index: int, claim: Property) -> Iterator[Answer]:
        """Yields whether a CTL formula is true in all initial states that have a fair path."""
        space, exploration = self._space, self._exploration
        if claim.formulas[0].is_trivially_true():
            if space.model.may_block:
                self._monitor.warn("trivial", _TRIVIAL_CTL)
            yield self._holds(index)
            return
        labelling = self._labelling(claim.formulas[0])
        initial = space.initial & exploration.fair_graph.vertices
        if initial and initial != space.initial:
            self._monitor.warn(
                "unfair start",
                "CTL ignores initial states that have no fair path, and the model has some",
            )
        if not (violating := labelling.violating(initial)):
            yield self._holds(index)
            return
        fairness, marks = exploration.justice
        is_finite = not fairness and not exploration.deadlocks

        def build_trace() -> BitPath:
            path = labelling.counterexample(violating, is_finite)
            labels = {} if is_linear(claim.formulas[0]) else labelling.labels_along(path)
            return bit_path(space, path, marks)._replace(labels=labels)

        yield self._fails(index, build_trace)

    def _compute_delay(self, index: int, claim: Property) -> Iterator[Answer]:
        """Yields the value of a COMPUTE: the least or most steps from one formula to another."""
        graph = self._exploration.fair_graph
        start, final = (self._labelling(end).satisfying(end.root) for end in claim.formulas)
        if claim.longest and not (start and final):
            # With no fair path at all, NuSMV's MAX is 0 if both ends are reachable states.
            is_zero = not graph.vertices and self._both_ends_are_reachable(claim)
            yield self._holds(index, 0 if is_zero else "undefined")
            return
        delay_between = greatest_delay if claim.longest else least_delay
        delay = delay_between(graph, start, final)
        yield self._holds(index, "infinity" if delay == math.inf else int(delay))

    def _both_ends_are_reachable(self, claim: Property) -> bool:
        """Tells whether each formula of a COMPUTE holds in a reachable state, with no fair path."""
        circuit, reachable = self._space.model.circuit, self._exploration.reachable
        ends = (formula.without_paths(circuit) for formula in claim.formulas)
        return all(self._space.satisfying(end) & reachable for end in ends)

    def _check_ltl(self, index: int, claim: Property) -> Iterator[Answer]:
        """Yields whether an LTL formula holds: whether no path is fair for its tableau."""
        if build_lasso := find_fair_path(self._exploration, self._tableaux[index]):
            yield self._fails(index, build_lasso)
        else:
            yield self._holds(index)

    def _check_justice(self, index: int, claim: Property) -> Iterator[Answer]:
        """Yields whether a justice property holds: whether no fair cycle meets all its literals."""
        space, graph = self._space, self._exploration.graph
        fairness, marks = fairness_in(space, [*claim.literals(), *space.model.justice])
        if core := fair_core(graph, fairness, self._settings.algorithm):
            self._saw_fair_path = True
            lasso = partial(fair_lasso, graph, space.initial, core, fairness)
            yield self._fails(index, lambda: bit_path(space, lasso(), marks))
        else:
            del self._undecided[index]
            has_fair_path = partial(self._has_fair_path, claim)
            build_ranking = partial(self._ranked_invariant, claim)
            yield Live(self._reduced, index, bool(space.initial), has_fair_path, build_ranking)

    def _ranked_invariant(self, claim: Property) -> RankedInvariant:
        """Returns the reachable states, and ranks that show that a justice property holds."""
        space, graph = self._space, self._exploration.graph
        is_about_steps = space.model.circuit.is_about_steps
        conditions: list[S | Graph[S]] = [
            space.marked(literal) if is_about_steps(literal) else space.satisfying(literal)
            for literal in justice_conditions(space.model, claim)
        ]
        round_digits, index_digits = (
            [space.diagram(digit, graph.vertices) for digit in digits]
            for digits in rank_digits(graph, conditions)
        )
        return space.diagram(graph.vertices), LayerRanking(round_digits, index_digits)

    def _has_fair_path(self, claim: Property) -> bool:
        """Tells whether some path is fair for the claim. Only LTL obeys compassion."""
        if self._saw_fair_path:
            return True
        if claim.kind == "ltl" and self._reduced.whole.compassion:
            return self._has_compassionate_path
        return self._has_just_path

    @cached_property
    def _has_just_path(self) -> bool:
        """Whether a path meets all justice conditions, even one in a dead end that was cut off."""
        if self._exploration.has_fair_path():
            return True
        if not self._reduced.dead_ends:
            return False
        settings, monitor = self._settings, self._monitor
        space = build_bdd_space(cone_of_conditions(self._reduced.whole), settings, monitor)
        return Exploration(space, settings.algorithm, monitor, False).has_fair_path()

    @cached_property
    def _has_compassionate_path(self) -> bool:
        """Whether a path meets all justice and compassion conditions."""
        if not self._exploration.fair_graph.vertices:
            return False
        return find_fair_path(self._exploration, Tableau(self._fairness_tester)) is not None
