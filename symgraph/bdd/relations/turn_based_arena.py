"""A turn-based arena of a model: its steps are cut into stages, one for each choice of inputs.

An arena is the graph on which a game is played. A stage is a group of inputs that one player picks
at once. If the opponent picks u and then the controller picks c, a step from the state s to the
state t becomes the path s, (s, u), (s, u, c), t. These vertices lie in the layers 0, 1, 2 and 0. A
vertex is legal if it is a state, or if its inputs so far can be completed to a step.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import chain

from symgraph.bdd.colours import BddColouring
from symgraph.bdd.encoding import bdd_variable_of
from symgraph.bdd.graph import BddGraphBase
from symgraph.bdd.kernels.interface import Node
from symgraph.bdd.layout import Field, StagedLayout
from symgraph.bdd.relations.partitioned_relation import Part
from symgraph.bdd.sets import BddSet, Universe
from symgraph.bdd.space import BddSpace
from symgraph.graph.watching import Watcher
from symgraph.logic.aig import INPUT
from symgraph.model.variables import Variable, bits_of


class TurnBasedGraph(BddGraphBase):
    """A layered graph in which each edge picks the inputs of one stage, or completes the step.

    Layer 0 has the `closed` states, which no step leaves. Layer k + 1 adds values for the inputs of
    stage k that allow a step, and the last layer leads to the successors in layer 0. The variable
    `counter` spells a vertex's layer. If the first stage's player has rules of its own, it may pick
    whatever is `offered`, even where no step follows.
    """

    def __init__(
        self,
        space: BddSpace,
        closed: BddSet,
        stages: Sequence[Sequence[Variable]],
        counter: Variable,
        watcher: Watcher,
        offered: Node | None = None,
    ) -> None:
        self._space, self._counter = space, counter
        self._manager = manager = closed.universe.manager
        self._stage_inputs = [[*map(bdd_variable_of, bits_of(stage))] for stage in stages]
        self._inputs = [name for names in self._stage_inputs for name in names]
        self._parts = space.parts_with_free_inputs(self._inputs)
        self._layer_codes = [self._code_of(layer) for layer in range(len(stages) + 1)]
        self._layer_cubes = [manager.cube(code) for code in self._layer_codes]
        # A game's backward search asks about the same states once for each layer, hence the cache.
        self._moves_into = lru_cache(4)(lambda targets: self._preimage(self._parts, targets))
        # For each layer, the vertices from which the step can be completed; built last to first.
        self._legal = [closed.root & self._moves_into(closed.root)]
        for names in reversed(self._stage_inputs[1:]):
            self._legal.insert(0, manager.exists(self._legal[0], names))
        if offered is not None:
            self._legal[0] = closed.root & offered
        self._legal.insert(0, closed.root)
        fields = [*map(Field.of, [*space.variables, *chain(*stages), counter])]
        layout = StagedLayout(fields, [*map(len, stages)])
        self._universe = Universe(manager, [*closed.universe.names, *self._layer_codes[0]], layout)
        self._state_universe = closed.universe
        super().__init__(self._join_layers(self._legal), watcher)

    def _code_of(self, layer: int) -> dict[str, bool]:
        """Returns the values that a layer fixes: the counter's, and false for all later inputs."""
        code = {
            bdd_variable_of(bit): bool(layer >> k & 1) for k, bit in enumerate(self._counter.bits)
        }
        return code | {name: False for names in self._stage_inputs[layer:] for name in names}

    def _join_layers(self, layers: Sequence[Node]) -> BddSet:
        """Returns the set that has the legal vertices of each layer's BDD."""
        node = self._manager.false
        for members, legal, cube in zip(layers, self._legal, self._layer_cubes, strict=True):
            node |= members & legal & cube
        return BddSet(self._universe, self._manager.reorder_if_due(node))

    def _split_layers(self, node: Node) -> list[Node]:
        """Returns the cofactor of a BDD for each layer."""
        return [self._manager.let(node, code) for code in self._layer_codes]

    def _preimage(self, parts: Sequence[Part], targets: Node) -> Node:
        """Returns the states and inputs with which one of the parts steps into `targets`."""
        return self._manager.disjunction(part.pre(targets) for part in parts)

    def pre(self, targets: BddSet) -> BddSet:
        """Returns the vertices with an edge into `targets`."""
        states, *later = self._split_layers(self._begin_step("pre", targets))
        # A vertex of layer k leads into a set in layer k + 1 if some inputs of stage k do.
        before_choices = map(self._manager.exists, later, self._stage_inputs)
        return self._join_layers([*before_choices, self._moves_into(states)])

    def post(self, sources: BddSet) -> BddSet:
        """Returns the vertices with an edge from `sources`."""
        *earlier, last = self._split_layers(self._begin_step("post", sources))
        images = (self._manager.exists(part.post(last), self._inputs) for part in self._parts)
        # Each earlier set moves on by one layer. It does not read the inputs of the next stage, so
        # these take all legal values.
        return self._join_layers([self._manager.disjunction(images), *earlier])

    def colouring(self, vertices: BddSet) -> BddColouring:
        """Returns the colouring by the state bits that no step changes.

        A colour is a valuation of those bits, so no edge joins vertices of different colours.
        """
        changed = {name for part in self._parts for name in part.changed}
        return BddColouring(self._universe, changed.union(self._layer_codes[0]))

    def layer(self, index: int, condition: Node | None = None) -> BddSet:
        """Returns the vertices of a layer, or only those that meet a condition."""
        node = self.vertices.root & self._layer_cubes[index]
        return BddSet(self._universe, node if condition is None else node & condition)

    def satisfying(self, literal: int) -> BddSet:
        """Returns where a literal holds: in any layer, or if it reads inputs, in the last alone."""
        node = self._space.function(literal)
        if self._space.model.circuit.reads(literal) & INPUT:
            return self.layer(-1, node)
        return BddSet(self._universe, self.vertices.root & node)

    def states_in(self, vertices: BddSet) -> BddSet:
        """Returns those of the vertices that lie in layer 0, as a set of the model's states."""
        return BddSet(self._state_universe, self._split_layers(vertices.root)[0])

    def idle(self) -> BddSet:
        """Returns the vertices of the last layer that lead only back to their own state."""
        moving = [part.without_loops() for part in self._parts if part.changed]
        return self.layer(-1, ~self._preimage(moving, self._legal[0]))
