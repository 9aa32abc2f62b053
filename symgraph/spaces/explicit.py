"""The state space of a small model as adjacency lists, listed from its BDD encoding.

A space is a model's states and steps as a graph. `Leaves` maps the bits of the model's circuit to 0
or 1, and a state's position is its index in the lists. A tester is an automaton that runs beside
the model.
"""

from __future__ import annotations

from functools import reduce
from operator import or_

from symgraph.algorithms.reachability import forward
from symgraph.bdd.graph import BddGraph
from symgraph.bdd.sets import BddSet
from symgraph.bdd.space import BddSpace
from symgraph.explicit.graph import ExplicitGraph
from symgraph.explicit.sets import ExplicitSet
from symgraph.graph.named_vertices import NamedVertices
from symgraph.graph.protocols import Graph
from symgraph.graph.views import subgraph
from symgraph.logic.aig import Leaves
from symgraph.logic.diagram import Diagram
from symgraph.model.tester import Tester
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.adjacency import State, require_few_states


class ExplicitSpace:
    """A `Space` on the explicit back end: a copy of a BDD space's reachable states, or of all.

    The protocol says what each public method does.
    """

    def __init__(self, symbolic: BddSpace, all_states: bool, monitor: Monitor) -> None:
        monitor.enter_phase("listing the states")
        self.model = symbolic.model
        self.inputs_between = symbolic.inputs_between
        self.inputs_satisfying = symbolic.inputs_satisfying
        self._symbolic = symbolic
        self._all_states = all_states
        self._monitor = monitor
        self._listed = (
            symbolic.all_states() if all_states else forward(symbolic.graph, symbolic.initial)
        )
        require_few_states(self._listed.count())
        self._leaves_of = {
            self._state(leaves): leaves for leaves in symbolic.each_state(self._listed)
        }
        self._nodes = NamedVertices(self._leaves_of)
        self._position = {state: position for position, state in enumerate(self._nodes)}
        self.graph = self._list_edges(symbolic.graph)
        self.initial = self.graph.at(self._positions(symbolic.initial))

    def _state(self, leaves: Leaves) -> State:
        variables = self._symbolic.variables
        return State({variable.name: variable.value_in(leaves) for variable in variables})

    def _positions(self, states: BddSet) -> list[int]:
        """Returns the positions in the lists of the states of a BDD set."""
        return [self._position[self._state(leaves)] for leaves in self._symbolic.each_state(states)]

    def _list_edges(self, graph: BddGraph) -> ExplicitGraph:
        """Copies the edges of a BDD graph, with one symbolic step for each listed state."""
        states = map(self._symbolic.state_with, self._leaves_of.values())
        successors = [self._positions(graph.post(state)) for state in states]
        return ExplicitGraph(self._nodes, successors, self._monitor, self._monitor.work)

    def all_states(self) -> ExplicitSet:
        return self.graph.vertices

    def satisfying(self, literal: int) -> ExplicitSet:
        return self.graph.at(self._positions(self._symbolic.satisfying(literal) & self._listed))

    def state_with(self, leaves: Leaves) -> ExplicitSet:
        return self.graph.at(self._positions(self._symbolic.state_with(leaves) & self._listed))

    def restricted(self, closed: ExplicitSet) -> Graph[ExplicitSet]:
        return subgraph(self.graph, closed)

    def marked(self, literal: int) -> ExplicitGraph:
        return self._list_edges(self._symbolic.marked(literal))

    def product(self, tester: Tester) -> ExplicitSpace:
        return ExplicitSpace(self._symbolic.product(tester), self._all_states, self._monitor)

    def count(self, states: ExplicitSet) -> int:
        """Returns the number of the model's states among these, whatever a tester's bits are."""
        names = [variable.name for variable in self.model.state_variables]
        return len({tuple(state[name] for name in names) for state in states})

    def size(self, states: ExplicitSet) -> int:
        return states.count()

    def leaves(self, states: ExplicitSet) -> Leaves:
        return self._leaves_of[next(iter(states))]

    def diagram(self, states: ExplicitSet, care: ExplicitSet | None = None) -> Diagram:
        members = (self._symbolic.state_with(self._leaves_of[state]) for state in states)
        empty = self._listed - self._listed
        return self._symbolic.diagram(reduce(or_, members, empty))
