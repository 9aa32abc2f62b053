"""k-liveness (Claessen and Sörensson 2012): IC3 shows that fairness is met at most k times.

A round ends each time that all fairness conditions have been met, so a fair path ends infinitely
many rounds. If no path ends more than k rounds, which is a safety property, then no path is fair.

`symgraph/sat/k_liveness.py` has only the circuit that counts the rounds. This module has the loop
that runs IC3 on a property's `Problem`, and raises k after each trace. One IC3 serves all k, since
its lemmas stay true as k grows.
"""

from __future__ import annotations

from symgraph.engines.sat import ic3_pdr
from symgraph.engines.sat.problems import NO_DEPTH, Problem, Proof, Search
from symgraph.sat.cnf_mapping import CnfMapping
from symgraph.sat.ic3_pdr import Ic3
from symgraph.sat.k_liveness import RoundCounter
from symgraph.sat.stabilisation import stabilisers


def search(problem: Problem) -> Search:
    """Raises k until IC3 has a proof, or a trace that is a fair lasso. For safety it is IC3."""
    if not problem.is_liveness:
        return (yield from ic3_pdr.search(problem))
    counter = RoundCounter(problem.simplified, stabilisers(problem.simplified, problem.spend))
    system = counter.system
    ic3 = Ic3(system, CnfMapping(system.circuit, system.literals()), problem.spend)
    # Goes back to the k that this search had reached in its last turn of the race.
    for _ in range(problem.checkpoint.rounds):
        ic3.aim_at(counter.allow_another_round())
    while ic3.invariant is None:
        if trace := ic3.deepen():
            if lasso := counter.lasso(trace):
                return lasso
            ic3.aim_at(counter.allow_another_round())
            problem.checkpoint.rounds += 1
        yield NO_DEPTH
    return Proof(ic3.invariant, rounds=counter.ranking())
