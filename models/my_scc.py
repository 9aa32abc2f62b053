"""An algorithm of one's own, as docs/guides/measure.md has it, and ours to compare it with."""

# symgraph profile models/my_scc.py:my_scc models/elevator.smv
# symgraph batch models/my_scc.py:my_scc models/river.smv models/bus.smv --out mine.jsonl
# symgraph compare mine.jsonl --by steps

import symgraph
from symgraph import StateGraph, StateSet


def my_scc(graph: StateGraph[StateSet]) -> int:
    """Counts the strongly connected components, by a forward and a backward search for each."""
    count, pending = 0, [graph.vertices]
    while pending:
        if vertices := pending.pop():
            pivot = graph.pick(vertices)
            reached = symgraph.forward(symgraph.subgraph(graph, vertices), pivot)
            component = symgraph.reachability(symgraph.subgraph(graph, reached), pivot)
            count += 1
            pending += vertices - reached, reached - component
    return count


def chain(graph: StateGraph[StateSet]) -> int:
    return sum(1 for _ in symgraph.strongly_connected_components(graph, algorithm="chain"))


def skeleton(graph: StateGraph[StateSet]) -> int:
    return sum(1 for _ in symgraph.strongly_connected_components(graph, algorithm="skeleton"))
