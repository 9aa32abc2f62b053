"""The task behind `check`: deciding properties, each on its cone of influence."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import Generic

from symgraph.algorithms.delays import greatest_delay, least_delay
from symgraph.algorithms.fair_cycles import fair_core, fair_vertices
from symgraph.algorithms.paths import Path, fair_lasso
from symgraph.algorithms.reachability import forward
from symgraph.checking.cones import reduced_models
from symgraph.checking.ctl import Labelling
from symgraph.checking.evidence import RefutedTraceError, bit_path, replayed_witness
from symgraph.checking.exploration import Exploration
from symgraph.checking.faults import refuse_faults
from symgraph.checking.monitor import Monitor
from symgraph.checking.options import Settings
from symgraph.checking.results import Result
from symgraph.checking.spaces import Space, build_bdd_space, fairness_in, on_backend
from symgraph.graph.protocols import S
from symgraph.graph.views import subgraph
from symgraph.model.formulas import Formula
from symgraph.model.model import Model, Property
from symgraph.model.simulation import BitPath
from symgraph.model.tableau import Observer, Observers

_TRIVIAL = (
    "a CTL formula is true of every model: CTL sees only infinite paths, so EX TRUE cannot find "
    "a deadlock; 'symgraph info' counts them"
)


def check_properties(model: Model, settings: Settings, monitor: Monitor) -> None:
    """Publishes a `Result` for each of the model's properties, under its index."""
    model = replace(model, circuit=model.circuit.copy())
    monitor.enter("looking for undefined expressions")
    refuse_faults(model, settings.backend)
    kinds = {p.kind for p in model.properties}
    if model.compassion and kinds & {"ctl", "compute"}:
        monitor.warn("compassion", "as in NuSMV, CTL and COMPUTE ignore COMPASSION; LTL obeys it")
    supported = {index: p for index, p in enumerate(model.properties) if p.kind != "psl"}
    for index, unsupported in enumerate(model.properties):
        if index not in supported:
            monitor.publish(index, Result(unsupported, "unknown", reason="PSL is not supported"))
    for reduced, properties in reduced_models(model, supported):
        _Checker(model, reduced, properties, settings, monitor).run()


class _Checker(Generic[S]):
    """Decides the properties that share one reduced model."""

    def __init__(
        self,
        model: Model,
        reduced: Model,
        properties: Mapping[int, Property],
        settings: Settings,
        monitor: Monitor,
    ) -> None:
        self._model = model
        self._pending = dict(properties)
        self._monitor = monitor
        self._algorithm = settings.algorithm
        observers = Observers(reduced)
        self._fairness_observer = observers.fairness()
        self._tableaux = {
            index: observers.violating(p.formulas[0])
            for index, p in properties.items()
            if p.kind == "ltl"
        }
        literals = [literal for p in properties.values() for literal in p.literals()]
        symbolic = build_bdd_space(reduced, settings, monitor, literals, observers.variables)
        self._space: Space[S] = on_backend(symbolic, settings, monitor)
        self._exploration = Exploration(self._space, settings.algorithm, monitor)

    def run(self) -> None:
        self._search_for_bad_states()
        for index, pending in list(self._pending.items()):
            deciders = {"ctl": self._check_ctl, "ltl": self._check_ltl, "compute": self._compute}
            deciders[pending.kind](index, pending)

    def _holds(self, index: int, value: int | str | None = None) -> None:
        reason = self._vacuity(self._pending.pop(index))
        result = Result(self._model.properties[index], "holds", value, bool(reason), reason)
        self._monitor.publish(index, result)

    def _fails(self, index: int, trace: Callable[[], BitPath]) -> None:
        """The verdict goes out first, so that it survives a limit that the trace does not."""
        del self._pending[index]
        claim, monitor = self._model.properties[index], self._monitor
        monitor.publish(
            index, Result(claim, "fails", reason="the run was stopped before it had a trace")
        )
        monitor.enter("building a trace")
        try:
            witness = replayed_witness(self._model, self._space.model, trace(), claim, monitor)
        except (RefutedTraceError, AssertionError) as error:
            reason = f"internal error, please report it: the trace does not replay: {error}"
            monitor.publish(index, Result(claim, "unknown", reason=reason))
        else:
            monitor.publish(index, Result(claim, "fails", witness=witness))

    def _vacuity(self, holding: Property) -> str | None:
        if not self._space.initial:
            return "there is no initial state"
        model = self._space.model
        if holding.kind == "invariant" or not (
            model.may_block or model.justice or model.compassion
        ):
            return None
        if holding.kind == "ltl" and model.compassion:
            if self._has_compassionate_path:
                return None
        elif self._exploration.has_fair_path():
            return None
        kind = "fair" if model.justice or model.compassion else "infinite"
        self._monitor.warn(
            "fair path", f"the model has no {kind} path, so temporal properties hold vacuously"
        )
        return f"there is no {kind} path"

    @cached_property
    def _has_compassionate_path(self) -> bool:
        return bool(
            self._exploration.fair_graph.vertices and self._fair_path(self._fairness_observer)
        )

    def _search_for_bad_states(self) -> None:
        """Decides invariants, `AG p` and `G p` in one search, which stops when all have failed."""
        space, exploration = self._space, self._exploration
        bad = {i: s for i, p in self._pending.items() if (s := self._bad_states(p)) is not None}
        if not bad:
            return
        self._monitor.enter("searching for bad states")
        # A bad state refutes AG p only if it is fair, which is tried ever more rarely.
        next_try: dict[int, int] = {}
        for turn, reached in enumerate(exploration.growth()):
            for index in [i for i in bad if turn >= next_try.get(i, 0) and reached & bad[i]]:
                if self._refute(index, reached, bad[index]):
                    del bad[index]
                else:
                    next_try[index] = 4 * turn + 4
            if not bad:
                return
        for index, states in bad.items():
            if not reached & states:
                self._holds(index)
        if space.model.may_block:
            _ = exploration.deadlocks

    def _bad_states(self, pending: Property) -> S | None:
        space, formula = self._space, pending.formulas[0]
        if pending.on_steps:
            return space.marked(pending.violation).pre(space.all_states())
        if pending.kind == "invariant":
            return space.satisfying(pending.violation)
        body = formula.always() if pending.kind != "compute" else None
        literal = None if body is None else formula.literal_of(body)
        if literal is None or space.model.circuit.is_about_steps(literal):
            return None
        return space.satisfying(literal ^ 1)

    def _refute(self, index: int, reached: S, bad: S) -> bool:
        """Acts on a reachable bad state. Returns whether the search is over for this property."""
        pending, space, exploration = self._pending[index], self._space, self._exploration
        if pending.kind == "ltl":
            return True  # the tableau takes over
        if pending.kind == "invariant" or (not space.model.justice and exploration.never_blocks):
            self._fails(index, partial(self._shortest_trace, pending, bad))
            return True
        fairness, marks = exploration.justice
        explored = subgraph(space.graph, reached)
        fair_and_bad = bad & fair_vertices(explored, fairness, self._algorithm)
        if not fair_and_bad:
            return False

        def trace() -> BitPath:
            *stem, first_bad = exploration.shortest_path_to(fair_and_bad)
            core = fair_core(explored, fairness, self._algorithm)
            return bit_path(
                space, fair_lasso(explored, first_bad, core, fairness).after(stem), marks
            )

        self._fails(index, trace)
        return True

    def _shortest_trace(self, violated: Property, bad: S) -> BitPath:
        space, vertices = self._space, self._exploration.shortest_path_to(bad)
        if not violated.on_steps:
            return bit_path(space, Path(vertices), ())
        bad_step = violated.violation
        vertices.append(space.graph.pick(space.marked(bad_step).post(vertices[-1])))
        return bit_path(space, Path(vertices, marks={len(vertices) - 2: 0}), [bad_step])

    def _labelling(self, formula: Formula) -> Labelling[S]:
        graph, (fairness, _) = self._exploration.fair_graph, self._exploration.justice
        return Labelling(graph, fairness, self._algorithm, formula, self._space.satisfying)

    def _check_ctl(self, index: int, pending: Property) -> None:
        if pending.formulas[0].is_trivially_true():
            if self._space.model.may_block:
                self._monitor.warn("trivial", _TRIVIAL)
            self._holds(index)
            return
        exploration, labelling = self._exploration, self._labelling(pending.formulas[0])
        self._monitor.enter(f"checking {pending.text}")
        initial = self._space.initial & exploration.fair_graph.vertices
        if initial and initial != self._space.initial:
            self._monitor.warn("unfair start", "CTL ignores initial states that have no fair path")
        violating = labelling.violating(initial)
        if not violating:
            self._holds(index)
            return
        fairness, marks = exploration.justice
        finite = not fairness and not exploration.deadlocks
        self._fails(
            index, lambda: bit_path(self._space, labelling.counterexample(violating, finite), marks)
        )

    def _compute(self, index: int, pending: Property) -> None:
        graph = self._exploration.fair_graph
        self._monitor.enter(f"computing {pending.text}")
        start, final = (self._labelling(f).satisfying(f.root) for f in pending.formulas)
        if pending.longest and not (start and final):
            self._holds(
                index, 0 if not graph.vertices and self._both_occur(pending) else "undefined"
            )
            return
        delay = (greatest_delay if pending.longest else least_delay)(graph, start, final)
        self._holds(index, "infinity" if delay == math.inf else int(delay))

    def _both_occur(self, pending: Property) -> bool:
        """With no fair path at all, NuSMV's MAX is 0 if both ends are reachable states."""
        circuit, reachable = self._space.model.circuit, self._exploration.reachable
        ends = (formula.without_paths(circuit) for formula in pending.formulas)
        return all(self._space.satisfying(end) & reachable for end in ends)

    def _check_ltl(self, index: int, pending: Property) -> None:
        self._monitor.enter(f"checking {pending.text}")
        if trace := self._fair_path(self._tableaux[index]):
            self._fails(index, trace)
        else:
            self._holds(index)

    def _fair_path(self, observer: Observer) -> Callable[[], BitPath] | None:
        """If the product with `observer` has a fair path, a function that builds one."""
        product = self._space.product(observer)
        graph = product.restricted(forward(product.graph, product.initial))
        fairness, marks = fairness_in(product, observer.justice, observer.compassion)
        core = fair_core(graph, fairness, self._algorithm)
        if not core:
            return None
        return lambda: bit_path(product, fair_lasso(graph, product.initial, core, fairness), marks)
