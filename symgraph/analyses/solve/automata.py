"""Defines the task of `solve` for an ω-automaton: its emptiness, and an accepted word."""

from __future__ import annotations

from functools import partial

from symgraph.algorithms.emerson_lei_acceptance import accepting_cores, from_postfix
from symgraph.algorithms.fair_lassos import fair_lasso
from symgraph.algorithms.reachability import backward
from symgraph.analyses.solve.adjacency import fair_core_by
from symgraph.analyses.solve.request import Request, publish_listed_winners, publish_path
from symgraph.graph.protocols import empty_set
from symgraph.graph.views import subgraph
from symgraph.model.explicit import Automaton
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.adjacency import covered_vertices
from symgraph.spaces.automaton_graph import AutomatonGraph
from symgraph.spaces.settings import Settings


def solve_automaton(
    automaton: Automaton, request: Request, settings: Settings, monitor: Monitor
) -> None:
    """Publishes the states that accept some word, and an accepting run if an initial one does."""
    encoded = AutomatonGraph(automaton, settings.backend, monitor)
    graph, acceptance_sets = encoded.graph, encoded.acceptance_sets()
    monitor.enter_phase("solving")
    initial, winning = graph.at(automaton.initial), empty_set(graph)
    acceptance = from_postfix(automaton.acceptance)
    find_core = partial(fair_core_by, request.algorithm, graph)
    reachable_core = None  # the first that an initial state reaches, with its fairness
    for core, fairness in accepting_cores(graph, acceptance, acceptance_sets, find_core):
        # Whatever reaches an earlier core is winning already.
        winning |= backward(subgraph(graph, graph.vertices - winning), core - winning)
        if reachable_core is None and winning & initial:
            reachable_core = core, fairness
        if winning == graph.vertices:
            break
    states = graph.at(range(len(automaton.vertices)))
    states &= covered_vertices(automaton, graph, request.all_states)
    wins = publish_listed_winners(automaton, request, winning & states, states, initial, monitor)
    if wins and reachable_core and request.traces:
        lasso = fair_lasso(graph, initial, *reachable_core)
        assert lasso.loop_start is not None
        publish_path(automaton, encoded.run_along(lasso.vertices, lasso.loop_start), None, monitor)
