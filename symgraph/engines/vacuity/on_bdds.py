"""Whether a model's constraints leave it any run, or a fair one, as far as small BDDs can tell.

A property holds vacuously if the model has no run that could violate it, as when two constraints
contradict each other. These searches look for a run after a proof. They use only the variables that
the constraints and fairness conditions depend on, and give up early, since the verdict is known
already.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Literal

from symgraph.algorithms.fair_cycles import fair_core
from symgraph.algorithms.objectives import safety
from symgraph.algorithms.reachability import forward
from symgraph.bdd.states import BddStates
from symgraph.model.cone_of_influence import ConeOfInfluence
from symgraph.model.model import Model
from symgraph.model.rewriting import restrict_to
from symgraph.reductions.ltl_tableau import Testers
from symgraph.runtime.monitor import Monitor, OutOfBudgetError
from symgraph.spaces.settings import Settings
from symgraph.spaces.state_space import build_bdd_space, fairness_in, new_encoding, variable_order

# How long the longest run of a model is. With "some", a run starts, and no more is known.
Runs = Literal["none", "finite", "infinite", "some", "unknown"]

# A search is given up at a circuit, or at a single BDD, of more nodes. Higher limits tell of more
# models, and risk a long wait after the proof. Both are rough choices that no benchmark has tuned.
_LARGEST_CIRCUIT = 10_000
_LARGEST_BDD = 10_000


class _SmallBddsOnly(Monitor):
    """A silent monitor that ends a search at its budget, or at the first large BDD.

    The budget is checked only between BDD operations, and a single operation on two large BDDs may
    take very long. So the search ends as soon as one report of work is large.
    """

    def __init__(self, budget: float) -> None:
        super().__init__(lambda event: None, budget)

    def spend(self, work: float) -> None:
        if work > _LARGEST_BDD:
            raise OutOfBudgetError
        super().spend(work)


def cone_of_conditions(model: Model) -> Model:
    """Returns the model with just what its constraints and fairness conditions depend on."""
    return replace(restrict_to(model, ConeOfInfluence(model).cone([])), properties=())


def runs_under_constraints(model: Model, settings: Settings, budget: float) -> Runs:
    """Tells how long a hardware model's runs can be. It gives up after `budget` BDD nodes."""
    cone = cone_of_conditions(replace(model, properties=(), justice=()))
    settings = _cheapest(settings)
    monitor = _SmallBddsOnly(budget)
    known: Runs = "unknown"
    try:
        if not _can_start(cone, settings, monitor):
            return "none"
        known = "some"
        if _is_too_large(cone):
            return known
        space = build_bdd_space(cone, settings, monitor)
        states = space.all_states()
        # If every state has a successor, no run ends, and no search is needed.
        if states <= space.graph.pre(states):
            return "infinite"
        # `safety` returns the reachable states from which a path can go on for ever.
        return "infinite" if safety(space.graph, forward(space.graph, space.initial)) else "finite"
    except OutOfBudgetError:
        return known


def has_fair_path(model: Model, settings: Settings, budget: float) -> bool | None:
    """Tells whether the model has a fair path, or returns None after `budget` BDD nodes."""
    if _is_too_large(model):
        return None
    testers = Testers(model)
    tester = testers.fairness()
    try:
        monitor = _SmallBddsOnly(budget)
        space = build_bdd_space(model, _cheapest(settings), monitor, testers.variables)
        if tester.variables:
            space = space.product(tester)
        graph = space.restricted(forward(space.graph, space.initial))
        fairness, _ = fairness_in(space, tester.justice, tester.compassion)
        return bool(fair_core(graph, fairness, settings.algorithm))
    except OutOfBudgetError:
        return None


def _cheapest(settings: Settings) -> Settings:
    """Returns the settings for a short search: plain clusters, and no reordering."""
    return replace(settings, monolithic=False, cluster_size=None, per_image=False, reorder=False)


def _is_too_large(model: Model) -> bool:
    values = (bit for assignment in model.assignments() for bit in assignment.value)
    return len(model.circuit.cone(values)) > _LARGEST_CIRCUIT


def _can_start(model: Model, settings: Settings, monitor: Monitor) -> bool:
    """Tells whether some inputs meet the step constraints in some initial state."""
    circuit = model.circuit
    resets = {
        bit >> 1: reset
        for variable, value, _ in model.initial_values
        for bit, reset in zip(variable.bits, value, strict=True)
    }
    allowed = circuit.rewrite(circuit.all(model.step_constraints), resets)
    support = circuit.support([allowed, *model.initial_constraints])
    start = restrict_to(model, {model.variable_of_leaf[bit] for bit in support})
    order = variable_order(model, [], settings)
    states = BddStates(start, new_encoding(start, order, settings, monitor))
    return bool(states.initial & states.satisfying(allowed))
