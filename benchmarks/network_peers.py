"""The peers' answers about a Boolean network: python network_peers.py QUESTION MODEL

It runs in the Python that has them, so it imports nothing of ours.
"""

from __future__ import annotations

import sys
from typing import Any

import biodivine_aeon as aeon


def _coloured(whole: Any) -> tuple[Any, int]:
    """The network with its inputs as colours, and how many unread ones that drops."""
    network = whole.inline_inputs(True, True)
    kept = network.variable_count() + network.explicit_parameter_count()
    return network, whole.variable_count() - kept


def attractors(whole: Any) -> Any:
    network, dropped = _coloured(whole)
    found = aeon.Attractors.attractors(aeon.AsynchronousGraph(network))
    return sum(attractor.colors().cardinality() for attractor in found) << dropped


def traps(whole: Any) -> Any:
    network, dropped = _coloured(whole)
    context = aeon.SymbolicSpaceContext(network)
    graph = aeon.AsynchronousGraph(network, context)
    return aeon.TrapSpaces.minimal_symbolic(context, graph).cardinality() << dropped


def basins(whole: Any) -> Any:
    network, dropped = _coloured(whole)
    graph = aeon.AsynchronousGraph(network)
    once = twice = graph.mk_empty_colored_vertices()
    for attractor in aeon.Attractors.attractors(graph):
        basin = aeon.Reachability.reach_bwd(graph, attractor)
        once, twice = once.union(basin), twice.union(once.intersect(basin))
    return once.minus(twice).cardinality() << dropped


def biobalm(whole: Any) -> Any:
    """It finds one state of each attractor, and not their sizes."""
    from biobalm import SuccessionDiagram

    diagram = SuccessionDiagram(whole)
    diagram.expand_block()
    nodes = diagram.expanded_ids()
    return sum(len(diagram.node_attractor_seeds(node, compute=True)) for node in nodes)


if __name__ == "__main__":
    answer = {own.__name__: own for own in (attractors, traps, basins, biobalm)}[sys.argv[1]]
    print(answer(aeon.BooleanNetwork.from_file(sys.argv[2]).infer_valid_graph()))
