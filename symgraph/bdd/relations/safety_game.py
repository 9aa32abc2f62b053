"""A hardware model as a safety game in BDDs, and the synthesis of its controller.

In each step the opponent picks its inputs, and then the controller picks the rest. The controller
wins if the model's bad condition never holds. `cpre` is the controllable predecessor. Vector
composition replaces each latch in a BDD by the latch's next-state function, which gives a preimage
without next copies (variables for the values after a step).
"""

from __future__ import annotations

from collections.abc import Collection

from symgraph.bdd.encoding import Encoding, bdd_variable_of, leaf_of
from symgraph.bdd.kernels.interface import Node
from symgraph.bdd.relations.determinisation import functions_within
from symgraph.bdd.relations.early_quantification import product_on_the_fly
from symgraph.bdd.sets import BddSet
from symgraph.bdd.states import BddStates, diagram_of
from symgraph.graph.watching import Watcher
from symgraph.logic.diagram import Diagram
from symgraph.model.model import Model, latch_functions


class SafetyGame(BddStates):
    """A `Game` on the latches: the opponent picks its inputs, then the controller the `controlled`.

    Both must keep to the model's constraints, and the controller has no move that makes the `bad`
    literal true. An opponent that cannot keep to the constraints loses. A symbolic step is one
    vector composition, or a relational product if the encoding has next copies.
    """

    def __init__(
        self,
        model: Model,
        bad: int,
        controlled: Collection[int],
        encoding: Encoding,
        watcher: Watcher,
    ) -> None:
        super().__init__(model, encoding)
        self.vertices = self._as_set(self._manager.true)
        self.watcher = watcher
        self._controlled = [bdd_variable_of(bit) for bit in controlled]
        self._uncontrolled = self._inputs.difference(self._controlled)
        self._next_literals = {
            bdd_variable_of(bit): gate for bit, gate in latch_functions(model).items()
        }
        # The BDD of a next-state function is built when a set first depends on its latch.
        self._next_functions: dict[str, Node] = {}
        constraints = self._conjuncts(model.step_constraints)
        # `bad ^ 1` is the negation of the literal `bad`.
        self._safe_moves = [*constraints, *self._conjuncts([bad ^ 1])]
        # The opponent may pick any inputs for which some reply meets the constraints.
        self._opponent_moves = product_on_the_fly(self._manager, constraints, self._controlled)

    def cpre(self, targets: BddSet) -> BddSet:
        """Returns the states from which the controller can force a safe step into `targets`."""
        return self.cpre_within(targets, self.vertices)

    def cpre_within(self, targets: BddSet, care: BddSet) -> BddSet:
        """Returns `care & cpre(targets)`, with the next-state functions simplified by `care`."""
        self.watcher.step("pre", targets)
        manager = self._manager
        manager.kernel.collect_garbage()
        moves, next_copies = self._moves_into(targets.root, care.root)
        # These are the states and opponent's inputs to which the controller has a good reply. A
        # state is losing if the opponent has a move outside them.
        answerable = product_on_the_fly(manager, moves, {*self._controlled, *next_copies})
        losing = manager.and_exists(self._opponent_moves, ~answerable, self._uncontrolled)
        return self._as_set(manager.reorder_if_due(care.root & ~losing))

    def _moves_into(self, targets: Node, care: Node) -> tuple[list[Node], list[str]]:
        """Returns the conjuncts of the safe moves from `care` into `targets`.

        The second result lists the next copies that the conjuncts read, for the caller to quantify.
        The list is empty if vector composition is used.
        """
        manager = self._manager
        latches = sorted(manager.support(targets))
        missing = [name for name in latches if name not in self._next_functions]
        built = self._encoding.functions(self._next_literals[name] for name in missing)
        self._next_functions.update(zip(missing, built, strict=True))
        functions = {name: manager.restrict(self._next_functions[name], care) for name in latches}
        if not self._encoding.next_of:
            return [*self._safe_moves, manager.compose(targets, functions)], []
        copies = {name: self._encoding.next_of[name] for name in latches}
        equations = (manager.var(copies[name]).equiv(functions[name]) for name in latches)
        return [*self._safe_moves, manager.let(targets, copies), *equations], [*copies.values()]

    def controller(self, winning: BddSet) -> dict[int, Diagram]:
        """Returns for each controlled input a function that keeps the play in `winning`."""
        manager = self._manager
        moves, next_copies = self._moves_into(winning.root, winning.root)
        functions = functions_within(manager, moves, self._controlled, winning.root, next_copies)
        diagrams = {}
        for name, function in functions:
            self.watcher.step("pre", winning)
            diagrams[leaf_of(name)] = diagram_of(manager.kernel, function)
        return diagrams

    def part_sizes(self) -> list[tuple[str, int]]:
        """Returns a label and the node count of each BDD that a step uses, for a profile."""
        safe_moves = [("safe moves", self._manager.size(node)) for node in self._safe_moves]
        return [*self.function_sizes(self._next_functions), *safe_moves]
