"""The state space of a model, in BDDs."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property, partial

from symgraph.bdd.encoding import Encoding, leaves_of, name_of
from symgraph.bdd.graph import BddGraph
from symgraph.bdd.manager import Node
from symgraph.bdd.relation import CLUSTER_NODES, Part, clustered, united
from symgraph.bdd.sets import BddSet, Universe
from symgraph.model.circuit import primed
from symgraph.model.model import Model
from symgraph.model.moves import Move
from symgraph.model.tableau import Observer
from symgraph.model.variables import Constant, Variable


class BddSpace:
    """`graph` is right on the states of the model, but its vertices are all codes.

    That spares building the set of all states, so `restricted` must cut the graph down before
    a backward search. Conditions on steps may read only the `observed` inputs.
    """

    def __init__(
        self,
        model: Model,
        moves: Sequence[Move],
        encoding: Encoding,
        observed: Collection[int],
        on_step: Callable[[str], None],
        monolithic: bool = False,
    ) -> None:
        self.model = model
        self._moves = moves
        self._encoding = encoding
        self._manager = manager = encoding.manager
        self._on_step = on_step
        self._limit = math.inf if monolithic else CLUSTER_NODES
        self._inputs = frozenset(name_of(bit) for v in model.inputs for bit in v.bits)
        self._observer_steps: list[Node] = []
        self._observer_names: list[str] = []
        self.variables = model.state_variables
        self._universe = self._universe_of(self.variables)
        self._parts = self._relation(hidden=self._inputs.difference(map(name_of, observed)))
        self._entry = clustered(manager, self._conjuncts(model.state_conjuncts()))
        self.graph = self._graph_of(self._parts)
        self.initial = self._states_with(self._conjuncts(model.initial_conjuncts()))

    def _universe_of(self, variables: Sequence[Variable]) -> Universe:
        names = [name_of(bit) for variable in variables for bit in variable.bits]
        return Universe(self._manager, names, partial(_valuation, variables))

    def _set(self, node: Node) -> BddSet:
        return BddSet(self._universe, node)

    def _graph_of(self, parts: Sequence[Part]) -> BddGraph:
        parts = united(parts, math.inf) if self._limit == math.inf else united(parts)
        return BddGraph(self._set(self._manager.true), parts, self._entry, self._on_step)

    def _conjuncts(self, literals: Iterable[int]) -> list[Node]:
        return self._encoding.functions(self.model.circuit.conjuncts(literals))

    def _states_with(self, conditions: list[Node]) -> BddSet:
        node = self._manager.conjunction(conditions)
        typed = self._conjuncts(v.valid(self.model.circuit) for v in self.model.state_variables)
        for condition in *clustered(self._manager, typed), *self._entry:
            node = self._manager.noted(node & condition)
        return self._set(node)

    def _relation(self, hidden: Collection[str]) -> list[Part]:
        encoding, manager = self._encoding, self._manager
        literals = dict.fromkeys(literal for move in self._moves for literal in move.conjuncts)
        function = dict(zip(literals, encoding.functions(literals), strict=True))
        state_bits = [bit for variable in self.model.state_variables for bit in variable.bits]
        parts = []
        for move in self._moves:
            changed = {name_of(b): name_of(primed(b)) for b in state_bits if b not in move.held}
            fixed = {name_of(bit): bool(value) for bit, value in move.fixed.items()}
            part = Part(manager, [], changed, self._inputs.difference(fixed), fixed)
            conjuncts = part.specialised(map(function.get, move.conjuncts), encoding.current_of)
            clusters = clustered(manager, self._arranged(conjuncts), hidden, self._limit)
            if manager.false not in clusters:
                parts.append(replace(part, clusters=clusters))
        return parts

    def _arranged(self, conjuncts: list[Node]) -> list[Node]:
        """From the bottom of the order up, by the next bits that each constrains."""
        level, is_next = self._manager.bdd.level_of_var, self._encoding.current_of

        def place(node: Node) -> float:
            support = node.support
            levels = [level(name) for name in [n for n in support if n in is_next] or support]
            return -sum(levels) / len(levels) if levels else 0

        return sorted(conjuncts, key=place)

    def all_states(self) -> BddSet:
        return self._states_with([])

    def satisfying(self, literal: int) -> BddSet:
        return self._set(self._encoding.function(literal))

    def restricted(self, closed: BddSet) -> BddGraph:
        return self.graph.restricted(closed)

    def marked(self, literal: int) -> BddGraph:
        """The edges on which a condition on steps can hold."""
        return self._graph_of(self._conjoined(self._parts, self._conjuncts([literal])))

    def _conjoined(
        self, parts: Sequence[Part], conjuncts: Sequence[Node], names: Sequence[str] = ()
    ) -> list[Part]:
        """The parts under further conjuncts, in which the variables `names` change too."""
        found = []
        for part in parts:
            more = {name: self._encoding.next_of[name] for name in names}
            part = replace(part, changed={**part.changed, **more})
            extra = part.specialised(conjuncts, self._encoding.current_of)
            if self._manager.false not in extra:
                extra = clustered(self._manager, [*extra, *part.clusters[:1]], limit=self._limit)
                found.append(replace(part, clusters=[*extra, *part.clusters[1:]]))
        return found

    def product(self, observer: Observer) -> BddSpace:
        """The space of the model with an observer beside it."""
        space = copy(self)
        space.variables = (*self.variables, *observer.variables)
        space._universe = self._universe_of(space.variables)
        space._observer_names = [name_of(variable.bits[0]) for variable in observer.variables]
        space._observer_steps = self._encoding.functions(observer.steps)
        space._parts = self._conjoined(self._parts, space._observer_steps, space._observer_names)
        space.graph = space._graph_of(space._parts)
        initial = self._manager.conjunction(self._conjuncts(observer.initial))
        space.initial = space._set(self.initial.node & initial)
        return space

    def count(self, states: BddSet) -> int:
        """The number of the model's states among these, whatever the observer's bits."""
        node = self._manager.exists(states.node, self._observer_names)
        return self._universe.count(node) >> len(self._observer_names)

    def size(self, states: BddSet) -> int:
        """A measure of what one step on the set costs."""
        return len(states.node)

    def leaves(self, states: BddSet) -> dict[int, int]:
        """The bits of one of the states."""
        return leaves_of(self._universe.some_member(states.node))

    def state_with(self, leaves: Mapping[int, int]) -> BddSet:
        return self._set(self._cube(leaves))

    def each_state(self, states: BddSet) -> Iterable[dict[int, int]]:
        return map(leaves_of, self._universe.members(states.node))

    def _cube(self, leaves: Mapping[int, int]) -> Node:
        return self._manager.cube({name_of(leaf): bool(value) for leaf, value in leaves.items()})

    @cached_property
    def _parts_with_inputs(self) -> list[Part]:
        return self._relation(hidden=())

    def inputs_along(
        self, steps: Sequence[tuple[dict[int, int], dict[int, int], int]]
    ) -> list[dict[int, int]]:
        """For each edge (source, target, condition), inputs that take it and meet the condition."""
        if not self._inputs or not steps:
            return [{} for _ in steps]
        parts = self._conjoined(self._parts_with_inputs, self._observer_steps, self._observer_names)
        conditions = list(dict.fromkeys(condition for _, _, condition in steps))
        function = dict(zip(conditions, self._encoding.functions(conditions), strict=True))
        return [self._inputs_of(parts, s, t, function[condition]) for s, t, condition in steps]

    def _inputs_of(
        self, parts: Sequence[Part], source: dict[int, int], target: dict[int, int], condition: Node
    ) -> dict[int, int]:
        manager = self._manager
        differing = {name_of(bit) for bit in source if source[bit] != target[bit]}
        edge = (
            self._cube(source | {primed(bit): value for bit, value in target.items()}) & condition
        )
        for part in parts:
            if differing <= part.changed.keys():
                node = edge & manager.cube(part.fixed)
                for cluster in part.clusters:
                    node &= cluster
                if node != manager.false:
                    values = manager.some_cube(node)
                    return leaves_of({name: values.get(name, False) for name in self._inputs})
        raise AssertionError("a step of the trace is not an edge")


def _valuation(variables: Sequence[Variable], values: dict[str, bool]) -> dict[str, Constant]:
    leaves = leaves_of(values)
    return {variable.name: variable.value_in(leaves) for variable in variables}
