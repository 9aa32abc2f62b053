"""The task that looks for reachable states without a successor, or without a fair path.

Only constraints can block a step, and only fairness conditions can make a path unfair. So the task
works on what those depend on, and simulation fills the other variables into a run.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, takewhile
from typing import Any, NamedTuple

from symgraph.algorithms.fair_cycles import Fairness, fair_vertices
from symgraph.algorithms.paths_and_lassos import Path, some_path
from symgraph.analyses.lint.report import LintFinding, finding_at
from symgraph.errors import Location
from symgraph.evidence.lifting import replayed_witness
from symgraph.evidence.witness import Goal, Witness
from symgraph.model.cone_of_influence import ConeOfInfluence
from symgraph.model.model import Model
from symgraph.model.rewriting import restrict_to
from symgraph.reductions.definition_inlining import inline_definitions
from symgraph.reductions.ltl_tableau import Testers
from symgraph.runtime.findings import Key
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.exploration import Exploration, looping_deadlocks
from symgraph.spaces.settings import Settings
from symgraph.spaces.state_space import build_bdd_space, fairness_in, on_backend
from symgraph.spaces.traces import bit_path

NO_START = Key[list[LintFinding]]("no start")
DEADLOCK = Key[list[LintFinding]]("deadlock")
UNFAIR = Key[list[LintFinding]]("unfair")


class _Condition(NamedTuple):
    """One fairness condition, with its place if it has one, and what a message calls it."""

    fairness: Fairness[Any]
    place: Location | None
    title: str
    instance: str = ""


def _in_instance(condition: _Condition) -> str:
    return f" in {condition.instance}" if condition.instance else ""


def keys_for(model: Model) -> list[Key[list[LintFinding]]]:
    """Returns the keys of the mistakes that a model of this kind can have.

    That no run starts shows as the vacuity of a property, if the model has one.
    """
    keys = [] if model.properties else [NO_START]
    if model.may_block or model.program:
        keys.append(DEADLOCK)
    return [*keys, UNFAIR] if model.justice or model.compassion else keys


def find_dead_ends(model: Model, counts: int, settings: Settings, monitor: Monitor) -> None:
    """Publishes the findings for `keys_for(model)`, among the states that meet `counts`."""
    search = _Search(model, counts, settings, monitor)
    if NO_START in keys_for(model):
        monitor.publish(NO_START, search.no_start())
    if DEADLOCK in keys_for(model):
        monitor.enter_phase("looking for deadlocks", [DEADLOCK])
        monitor.publish(DEADLOCK, search.deadlocks())
    if UNFAIR in keys_for(model):
        monitor.enter_phase("looking for states without a fair path", [UNFAIR])
        findings: list[LintFinding] = []
        for finding in search.unfair_conditions():
            findings = [*findings, finding]
            monitor.publish(UNFAIR, findings, final=False)
        monitor.publish(UNFAIR, findings)


class _Search:
    """Explores a model on the cone of influence of its constraints and fairness conditions."""

    def __init__(self, model: Model, counts: int, settings: Settings, monitor: Monitor) -> None:
        self._model, self._monitor, self._algorithm = model, monitor, settings.algorithm
        inlined, translate = inline_definitions(replace(model, properties=()))
        self._cone = restrict_to(inlined, ConeOfInfluence(inlined).cone([translate(counts)]))
        testers = Testers(self._cone)
        self._tester = testers.fairness()
        symbolic = build_bdd_space(
            self._cone, settings, monitor, testers.variables, splits_cases=True
        )
        if self._tester.variables:
            symbolic = symbolic.product(self._tester)
        self._space = on_backend(symbolic, settings, monitor)
        self._exploration = Exploration(self._space, settings.algorithm, monitor, False)
        self._counted = self._space.satisfying(translate(counts))

    def _run_to(self, targets: Any) -> tuple[Witness, Any]:
        """Returns a replayed run to the targets, and its last state.

        A breadth-first search can cost many times what reaching the targets did. So the run is a
        shortest one only if that search ends soon.
        """
        with self._monitor.allowance() as is_used_up:
            rings = takewhile(lambda _: not is_used_up(), self._exploration.rings())
            is_near = any(ring & targets for ring in rings)
        if is_near:
            vertices = self._exploration.shortest_path_to(targets)
        else:
            vertices = some_path(self._space.graph, self._space.initial, targets)
        path = bit_path(self._space, Path(vertices), ())._replace(shortest=is_near)
        any_path = Goal(infinite=False)
        witness = replayed_witness(self._model, self._cone, path, any_path, self._monitor.warn)
        return witness, vertices[-1]

    def no_start(self) -> list[LintFinding]:
        """Returns the finding if there is no initial state."""
        if self._space.initial:
            return []
        return [LintFinding("vacuous", "there is no initial state, so any property would hold")]

    def deadlocks(self) -> list[LintFinding]:
        """Returns the finding if a deadlock is reachable. One near the start is found early."""
        # A look after 1, 2, 4 ... steps costs little beside the search itself.
        growing = enumerate(self._exploration.reached_sets(), 1)
        early = (reached for steps, reached in growing if steps.bit_count() == 1)
        for reached in chain(early, self._all_reachable()):
            if stuck := self._stuck(reached) & self._counted:
                witness, _ = self._run_to(stuck)
                effect = "no successor, so temporal properties say nothing of the run"
                if self._model.program:
                    effect = "no enabled command, so it loops for ever"
                message = f"state {len(witness.states) - 1} of this run has {effect}"
                return [LintFinding("deadlock", message, witness=witness)]
        return []

    def _all_reachable(self) -> Iterator[Any]:
        yield self._exploration.reachable

    def _stuck(self, states: Any) -> Any:
        """Returns those of the states at which every run ends, or in a program only loops."""
        if self._model.program:
            return looping_deadlocks(self._space, states)
        graph = self._space.graph
        successors = graph.post(states)
        if not self._model.constraints_bind_last_state:
            return states - graph.pre(successors)
        # In a circuit, a state in which no inputs meet the constraints is no state of any run.
        allowed = successors & graph.pre(graph.post(successors))
        return (states & graph.pre(successors)) - graph.pre(allowed)

    def unfair_conditions(self) -> Iterator[LintFinding]:
        """Yields a finding for each fairness condition that some reachable state cannot meet.

        A last one is for conditions that can each be met, but not together. A state whose every
        path ends in a deadlock is not the fault of fairness.
        """
        conditions = list(self._conditions())
        doomed = (self._exploration.reachable & self._counted) - self._fair(conditions)
        if doomed and self._model.may_block:
            doomed &= self._fair([])
        unexplained, titles = doomed, set()
        for condition in conditions if doomed else ():
            starving = doomed - self._fair([condition]) if conditions[1:] else doomed
            unexplained -= starving
            if starving and condition.title not in titles:
                titles.add(condition.title)  # a module's condition is there for each instance
                yield self._unfair(self._run_to(starving)[0], [condition])
        if unexplained:
            witness, state = self._run_to(unexplained)
            for condition in conditions[::-1]:
                others = [other for other in conditions if other is not condition]
                if not state & self._fair(others):
                    conditions = others
            yield self._unfair(witness, conditions)

    def _conditions(self) -> Iterator[_Condition]:
        """Yields the model's justice and compassion conditions, one by one."""
        model, tester, places = self._model, self._tester, self._model.source_map.fairness
        for number, (written, literal) in enumerate(
            zip(model.justice, tester.justice, strict=True)
        ):
            place, instance = places.get(written, (None, ""))
            title = f"that of line {place.line}" if place else f"f{number}"
            yield _Condition(fairness_in(self._space, [literal])[0], place, title, instance)
        for written_pair, pair in zip(model.compassion, tester.compassion, strict=True):
            place, instance = places[written_pair]
            fairness, _ = fairness_in(self._space, [], [pair])
            yield _Condition(fairness, place, f"that of line {place.line}", instance)

    def _fair(self, conditions: Sequence[_Condition]) -> Any:
        """Returns the reachable states with an infinite path that meets these conditions."""
        fairness = Fairness[Any](
            [each for condition in conditions for each in condition.fairness.recurring],
            [each for condition in conditions for each in condition.fairness.marked],
            [each for condition in conditions for each in condition.fairness.pairs],
        )
        return fair_vertices(self._exploration.graph, fairness, self._algorithm)

    def _unfair(self, witness: Witness, guilty: Sequence[_Condition]) -> LintFinding:
        """Returns the finding for a run to a state that cannot meet the conditions together."""
        first, *others = guilty
        subject = "this fairness condition" if first.place else f"the fairness {first.title}"
        subject += _in_instance(first)
        if others:
            titles = (other.title + _in_instance(other) for other in others)
            subject += f" together with {' and '.join(titles)}"
        message = (
            f"no path from state {len(witness.states) - 1} of this run meets {subject}, so "
            "temporal properties say nothing of the run"
        )
        return finding_at(first.place, "unfair", message, witness)
