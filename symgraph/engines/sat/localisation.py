"""IC3 finds which latches matter, and BDDs search the model with all others left free.

IC3 is slow on counters and other long runs, and BDDs on designs that are wide. The lemmas of a
few frames show an abstraction without short false alarms (McMillan and Amla 2003).
"""

from __future__ import annotations

from symgraph.algorithms.reachability import expansions
from symgraph.engines.sat import ic3
from symgraph.engines.sat.problems import Problem, Proof, Search
from symgraph.logic.diagram import Diagram
from symgraph.model.model import Model
from symgraph.reductions.localisation import Localiser
from symgraph.runtime.monitor import Monitor, OutOfBudgetError
from symgraph.sat.ic3 import Ic3
from symgraph.spaces.settings import Settings
from symgraph.spaces.symbolic import build_bdd_space

_FIRST_WORK = 1_000_000
_MOST_BITS = 150


def search(problem: Problem) -> Search:
    if problem.model is None:
        return (yield from ic3.search(problem))
    model, frames = problem.model, Ic3(problem.system, problem.cells, problem.spend)
    localiser, due = Localiser(model), problem.kept.get("due", _FIRST_WORK)
    while not (trace := frames.deepen()):
        if frames.invariant is not None:
            return Proof(frames.invariant)
        yield frames.depth
        if problem.spend.spent < due:
            continue
        problem.kept["due"] = due = 1.5 * problem.spend.spent
        bits = {literal & ~1 for own in frames.lemmas for lemma in own for literal in lemma}
        visible = localiser.closed(model.owners[bit] for bit in bits if bit in model.owners)
        if sum(len(variable.bits) for variable in visible) <= _MOST_BITS:
            monitor = Monitor(lambda event: None, 2 * due)
            if states := _safe_states(localiser.abstraction(model, visible), monitor):
                return Proof(states=states)
            due += monitor.spent
            problem.spend(monitor.spent)
    return trace


def _safe_states(abstraction: Model, monitor: Monitor) -> Diagram | None:
    """The reachable ones, if they are found and none is bad."""
    try:
        space = build_bdd_space(abstraction, Settings(heuristic="depth-first"), monitor)
        bad = space.satisfying(abstraction.properties[0].violation)
        for reached in expansions(space.graph, space.initial):
            if reached & bad:
                return None
        return space.diagram(reached)
    except OutOfBudgetError:
        return None
