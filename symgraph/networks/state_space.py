"""Encodes a logical network's states and its state transition graph.

An asynchronous network is first made Boolean, so that each step flips one bit. A bit's *guard* says
where it can flip, which is where it differs from its rule. A `LooplessGraph` is a graph without
self-loops, together with the encoding of its states.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from symgraph.algorithms.saturation import saturate
from symgraph.bdd.encoding import Encoding, bdd_variable_of
from symgraph.bdd.states import BddStates
from symgraph.components.loopless import LooplessGraph, loopless_graph
from symgraph.graph.watching import Watcher
from symgraph.model.explicit import AnyModel
from symgraph.model.model import Model
from symgraph.networks.asynchronous_graph import AsynchronousGraph, transitions_of
from symgraph.networks.booleanisation import booleanised
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.descriptions import describe_set
from symgraph.spaces.exploration import warn_of_no_initial_state
from symgraph.spaces.settings import Settings
from symgraph.spaces.state_space import new_encoding, variable_order


class NetworkSpace(BddStates):
    """The states of an asynchronous Boolean network as BDDs, with the `graph` on all of them.

    `rules` maps each bit that can change to the literal of its update rule.
    """

    def __init__(
        self, model: Model, rules: Mapping[int, int], encoding: Encoding, watcher: Watcher
    ) -> None:
        super().__init__(model, encoding)
        guards = encoding.functions(model.circuit.xor(bit, rule) for bit, rule in rules.items())
        enabled = dict(zip(map(bdd_variable_of, rules), guards, strict=True))
        # The bits of the Gray-coded variables. The other code has a bit for each level above 0, so
        # a variable with more levels than that must be Gray-coded.
        counter_bits = {
            bdd_variable_of(bit)
            for variable in model.state_variables
            if variable.type.size > len(variable.bits) + 1
            for bit in variable.bits
        }
        transitions = transitions_of(self._manager, enabled, counter_bits)
        self.graph = AsynchronousGraph(self._as_set(self._manager.true), transitions, watcher)

    def part_sizes(self) -> list[tuple[str, int]]:
        """Returns each transition's variable and its number of BDD nodes, for the profile."""
        transitions = self.graph.transitions
        return self.function_sizes(
            {name: transition.enabled for name, transition in transitions.items()}
        )


def is_asynchronous_network(model: AnyModel) -> bool:
    # A network has a selector, which picks the variable that moves, only if it is asynchronous.
    return isinstance(model, Model) and bool(model.network and model.selector)


def network_graph(
    model: Model, all_states: bool, settings: Settings, monitor: Monitor, sift: bool = False
) -> LooplessGraph:
    """Returns a network's graph without self-loops, on the reachable states or on `all_states`.

    It is an `AsynchronousGraph`, unless the update is synchronous, or the settings ask for
    adjacency lists or a size of clusters. With `sift`, the kernel reorders whenever it sees fit.
    """
    wants_relation = settings.backend == "explicit" or settings.most_cluster_nodes
    if wants_relation or not is_asynchronous_network(model):
        return loopless_graph(model, all_states, settings, monitor)
    monitor.enter_phase("encoding")
    model, rules = booleanised(replace(model, properties=()))
    order = variable_order(model, [process.guard for process in model.processes], settings)
    encoding = new_encoding(model, order, settings, monitor, uncopied={*order})
    if sift:
        encoding.manager.let_kernel_sift()
    space = NetworkSpace(model, rules, encoding, monitor)
    monitor.profile_relation(space.part_sizes)
    sources = space.all_states() if all_states else space.initial
    graph = space.graph.restricted(saturate(space.graph, sources))
    if not graph.vertices:
        warn_of_no_initial_state(monitor)
    return LooplessGraph(graph, partial(describe_set, space), space)
