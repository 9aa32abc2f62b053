"""A caller's own BDDs: as a graph in the caller's manager, or copied into a model."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial, reduce
from operator import or_
from typing import Any

from symgraph.algorithms.reachability import forward
from symgraph.bdd.kernels.dd_common import order_held
from symgraph.bdd.kernels.interface import Node, list_nodes
from symgraph.bdd.relations.callers_relation import CallersRelation, Pairs
from symgraph.bdd.sets import BddSet
from symgraph.graph_api.metered import Meter
from symgraph.graph_api.selection import states_in
from symgraph.graph_api.state_graph import StateGraph
from symgraph.logic.aig import Circuit, primed
from symgraph.logic.diagram import Diagram
from symgraph.model.given_values import codes_in
from symgraph.model.model import BaseModel, Model, Process
from symgraph.model.names import Names, variable_term
from symgraph.model.variables import BooleanType, Variable
from symgraph.runtime.monitor import Monitor
from symgraph.stack import with_stack_enough


@with_stack_enough
def from_bdd(
    manager: Any, relation: Any, variables: Pairs, *, initial: Any = None, all_states: bool = False
) -> StateGraph[BddSet]:
    """Returns the graph of a transition relation in the caller's own `dd` manager.

    Args:
        manager: A `dd.autoref.BDD` or a `dd.cudd.BDD`. Its configuration stays as it is.
        relation: The transition relation: a function in the manager, a list of conjuncts, or a
            list of such lists, which are disjuncts.
        variables: The next copy of each state variable. Any other variable is an input.
        initial: The initial states, as a function or an expression. If they are given, the
            vertices are the states that they reach.
        all_states: Whether the vertices are all states even then.

    Returns:
        A `StateGraph`. The `node` of one of its sets is that set's function in the manager.

    Example:
        >>> import dd.autoref
        >>> manager = dd.autoref.BDD()
        >>> manager.declare("x", "x'")
        >>> graph = from_bdd(manager, manager.add_expr("x' <-> ~x"), {"x": "x'"}, initial="~x")
        >>> graph.post(graph.initial).node == manager.var("x")
        True
    """
    callers, monitor = CallersRelation(manager, relation, variables), Monitor.outside_race()
    graph = callers.graph(monitor)
    universe = graph.vertices.universe
    ours = universe.manager
    monitor.watch_manager(ours)

    def select(description: Any) -> BddSet:
        return BddSet(universe, ours.conjunction(_conjuncts_of(callers, description)))

    sources = None if initial is None else select(initial)
    if sources is not None and not all_states:
        graph = graph.restricted(forward(graph, sources))
    meter = Meter(monitor, ours.kernel.name, partial(ours.sorted_by_level, callers.next_of))
    return StateGraph(graph, select, sources, meter=meter)


def load_bdd(
    manager: Any, relation: Any, pairs: Pairs, *, initial: Any = None, name: str = "<bdd>"
) -> BaseModel:
    """Returns a model of a transition relation in the caller's own `dd` manager.

    The BDDs are copied, and the manager keeps its order and its setting for reordering.

    Args:
        manager: A `dd.autoref.BDD` or a `dd.cudd.BDD`.
        relation: The transition relation: a function in the manager, a list of conjuncts, or a
            list of such lists, which are disjuncts.
        pairs: The next copy of each state variable. Any other variable is an input.
        initial: The initial states, as a function, a list of conjuncts, a dictionary of values, or
            an expression in the syntax of `dd`. By default all states are initial.
        name: What messages call the model.

    Returns:
        A `Model` with a Boolean for each variable, whose analyses start from the manager's order.

    Raises:
        UsageError: A function is of another manager, or `initial` reads more than the state.

    Example:
        >>> import dd.autoref, symgraph
        >>> manager = dd.autoref.BDD()
        >>> manager.declare("x", "x'")
        >>> model = load_bdd(manager, manager.add_expr("x' <-> ~x"), {"x": "x'"}, initial="~x")
        >>> symgraph.check(model, invar="!x")[0].witness.states
        ({'x': False}, {'x': True})
    """
    callers = CallersRelation(manager, relation, pairs)
    with order_held(manager):
        starts = [] if initial is None else _conjuncts_of(callers, initial)
        return _Copier(callers).model(starts, name)


def _conjuncts_of(callers: CallersRelation, description: Any) -> list[Node]:
    """Reads a set from what the relation itself reads, or from dictionaries of values."""
    if (states := states_in(description)) is None:
        return callers.conjuncts_of_set(description)
    kernel, types = callers.kernel, dict.fromkeys(callers.next_of, BooleanType())
    codes = (codes_in(state, types) for state in states)
    cubes = (kernel.cube({name: bool(code) for name, code in each.items()}) for each in codes)
    return [reduce(or_, cubes, kernel.false)]


class _Copier:
    """Copies a caller's BDDs into a circuit, with a multiplexer for each node."""

    def __init__(self, callers: CallersRelation) -> None:
        self._callers, self._circuit = callers, Circuit()
        self._variables = [
            Variable.declare(self._circuit, name, BooleanType()) for name in callers.next_of
        ]
        self._leaf_of = {variable.name: variable.bits[0] for variable in self._variables}
        for name, copy in callers.next_of.items():
            self._leaf_of[copy] = primed(self._leaf_of[name])

    def _leaf(self, name: str) -> int:
        """Returns the leaf for one of the caller's variables. An unknown one becomes an input."""
        if name not in self._leaf_of:
            self._variables.append(Variable.declare(self._circuit, name, BooleanType(), "input"))
            self._leaf_of[name] = self._variables[-1].bits[0]
        return self._leaf_of[name]

    def _literal(self, function: Node) -> int:
        nodes, root = list_nodes(self._callers.kernel, function)
        diagram = Diagram([(self._leaf(name), high, low) for name, low, high in nodes], root)
        return diagram.literal(self._circuit)

    def model(self, starts: Sequence[Node], name: str) -> Model:
        """Returns the model whose initial states meet all the `starts`."""
        circuit, level_of = self._circuit, self._callers.kernel.level_of
        disjuncts = [[*map(self._literal, conjuncts)] for conjuncts in self._callers.disjuncts]
        steps = [circuit.any(map(circuit.all, disjuncts))] if disjuncts[1:] else disjuncts[0]
        initial = tuple(map(self._literal, starts))
        from_the_top = sorted(self._variables, key=lambda variable: level_of(variable.name))
        terms = {variable.name: variable_term(circuit, variable) for variable in self._variables}
        return Model(
            name=name,
            circuit=circuit,
            variables=tuple(self._variables),
            processes=(Process("main", ()),),
            initial_constraints=initial,
            step_constraints=tuple(steps),
            own_order=tuple(variable.bits[0] for variable in from_the_top),
            names=Names(terms),
        ).frozen()
