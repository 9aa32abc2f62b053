"""The states of a model as BDDs, without its steps.

A `literal` is a Boolean function in the model's circuit. The leaves of the circuit are its state
bits and inputs, and `Leaves` maps leaves to 0 or 1. A code is any assignment to the state bits: a
variable of type 0..2 has two bits, so one of its four codes spells no state.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from symgraph.bdd.encoding import Encoding, bdd_variable_of, leaf_of, leaf_values
from symgraph.bdd.kernels.interface import Kernel, Node, list_nodes
from symgraph.bdd.layout import ModelLayout
from symgraph.bdd.relations.clustering import cluster_conjuncts
from symgraph.bdd.relations.early_quantification import product_on_the_fly
from symgraph.bdd.sets import BddSet, Universe
from symgraph.logic.aig import INPUT, Leaves
from symgraph.logic.diagram import Diagram
from symgraph.model.model import Model
from symgraph.model.variables import Variable, bits_of


class BddStates:
    """Makes sets of a model's states, and turns them back into bits and decision diagrams.

    A set may hold codes that spell no state, unless it comes from `initial` or `all_states`.
    """

    def __init__(self, model: Model, encoding: Encoding) -> None:
        self.model = model
        self.variables = model.state_variables
        self._encoding = encoding
        self._manager = encoding.manager
        self._inputs = frozenset(map(bdd_variable_of, bits_of(model.inputs)))
        self._universe = self._universe_of(self.variables)
        self._state_constraints = cluster_conjuncts(
            self._manager, self._conjuncts(model.state_conjuncts())
        )
        self.initial = self._states_satisfying(self._conjuncts(model.initial_conjuncts()))

    def _universe_of(self, variables: Sequence[Variable]) -> Universe:
        """Returns the universe of the variables' bits, whose vertices are their values by name."""
        names = [bdd_variable_of(bit) for bit in bits_of(variables)]
        return Universe(self._manager, names, ModelLayout(variables, self.model.inputs))

    def _as_set(self, node: Node) -> BddSet:
        return BddSet(self._universe, node)

    def _conjuncts(self, literals: Iterable[int]) -> list[Node]:
        """Splits the conjunction of `literals` at its AND gates, and builds a BDD for each."""
        return self._encoding.functions(self.model.circuit.conjuncts(literals))

    def _states_satisfying(self, conditions: list[Node]) -> BddSet:
        """Returns the states that meet `conditions`, their types and the state constraints."""
        node = self._manager.conjunction(conditions)
        circuit = self.model.circuit
        in_range = self._conjuncts(
            variable.valid(circuit) for variable in self.model.state_variables
        )
        for condition in *cluster_conjuncts(self._manager, in_range), *self._state_constraints:
            node = self._manager.reorder_if_due(node & condition)
        return self._as_set(node)

    def _cube(self, leaves: Mapping[int, int]) -> Node:
        return self._manager.cube(
            {bdd_variable_of(leaf): bool(value) for leaf, value in leaves.items()}
        )

    def all_states(self) -> BddSet:
        """Returns every state of the model, reachable or not."""
        return self._states_satisfying([])

    def variable_of(self, name: str) -> str:
        """Returns the name of the model's variable that a BDD variable is a bit of."""
        return self.model.variable_of_leaf[leaf_of(name)].name

    def function_sizes(self, functions: Mapping[str, Node]) -> list[tuple[str, int]]:
        """Returns the model's name and the node count for the function of each BDD variable."""
        size = self._manager.size
        return [(self.variable_of(name), size(function)) for name, function in functions.items()]

    def function(self, literal: int) -> Node:
        """Builds the BDD of a literal, in which inputs stay free."""
        return self._encoding.function(literal)

    def satisfying(self, literal: int) -> BddSet:
        """Returns the states in which the literal holds for some inputs."""
        if not self.model.circuit.reads(literal) & INPUT:
            return self._as_set(self._encoding.function(literal))
        return self._as_set(
            product_on_the_fly(self._manager, self._with_valid_inputs(literal), self._inputs)
        )

    def _with_valid_inputs(self, literal: int) -> list[Node]:
        """Returns conjuncts which say that the literal holds and each input is of its type."""
        in_range = [variable.valid(self.model.circuit) for variable in self.model.inputs]
        return self._conjuncts([literal, *in_range])

    def inputs_satisfying(self, state: Leaves, literal: int, preferred: Leaves) -> Leaves:
        """Returns inputs that make the literal hold in a state, as near `preferred` as may be."""
        node = self._cube(state)
        for conjunct in self._with_valid_inputs(literal):
            node &= conjunct
        return self._some_inputs(node, preferred)

    def _some_inputs(self, node: Node, preferred: Leaves) -> Leaves:
        """Returns inputs that satisfy a BDD, with the `preferred` values where possible.

        From the top of the order down, each preferred value is kept if the BDD stays satisfiable.
        """
        manager = self._manager
        wishes = {bdd_variable_of(leaf): bool(value) for leaf, value in preferred.items()}
        constrained = manager.support(node) & wishes.keys() if wishes else set()
        for name in manager.sorted_by_level(constrained):
            granted = node & (manager.var(name) if wishes[name] else ~manager.var(name))
            if granted != manager.false:
                node = granted
        values = wishes | manager.some_cube(node)
        return leaf_values({name: value for name, value in values.items() if name in self._inputs})

    def size(self, states: BddSet) -> int:
        """Returns the nodes of the set, as a measure of what a step on it costs."""
        return states.nodes

    def leaves(self, states: BddSet) -> Leaves:
        """Returns the values of the bits in one of the states."""
        return leaf_values(self._universe.some_member(states.root))

    def state_with(self, leaves: Leaves) -> BddSet:
        """Returns the set of the states whose bits have these values."""
        return self._as_set(self._cube(leaves))

    def each_state(self, states: BddSet) -> Iterable[Leaves]:
        """Yields the values of the bits in each of the states."""
        return map(leaf_values, self._universe.members(states.root))

    def diagram(self, states: BddSet, care: BddSet | None = None) -> Diagram:
        """Returns a decision diagram, as plain data, that agrees with the set inside `care`.

        It is sifted first, since a SAT solver will have to check it.
        """
        node = self._manager.restrict(states.root, care.root) if care else states.root
        return diagram_of(*self._manager.compact_copy(node))


def diagram_of(kernel: Kernel, root: Node) -> Diagram:
    """Copies a BDD into a `Diagram`, which needs no kernel and tests the circuit's leaves."""
    nodes, root_edge = list_nodes(kernel, root)
    return Diagram([(leaf_of(name), high, low) for name, low, high in nodes], root_edge)
