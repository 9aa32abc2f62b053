"""A game in BDDs whose vertices are whole steps, so that a colour may read inputs and next values.

In a step the opponent picks its inputs u, the controller its inputs c, and the opponent settles the
next values t that are still open. The steps that lead into a set of states are that set with each
bit replaced by its next value. So the controllable predecessor of some steps T is, in that form,

    ∀u. (the opponent may pick u) → ∃c. (the controller may pick c) ∧ ∀t. (t may follow) → T
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from functools import cached_property

from symgraph.bdd.encoding import Encoding, bdd_variable_of
from symgraph.bdd.kernels.interface import Node
from symgraph.bdd.relations.clustering import Clustering, cluster_conjuncts
from symgraph.bdd.relations.early_quantification import ScheduledProduct
from symgraph.bdd.sets import BddSet, Universe
from symgraph.bdd.states import BddStates
from symgraph.graph.watching import Watcher
from symgraph.model.game_steps import GameSteps
from symgraph.model.variables import bits_of


class Choice:
    """Some bits that a player picks at once, under conditions that are kept as `clusters`."""

    def __init__(
        self, encoding: Encoding, bits: Iterable[int], conjuncts: Sequence[Node], limit: Clustering
    ) -> None:
        self.names = frozenset(map(bdd_variable_of, bits))
        self._manager = manager = encoding.manager
        binding = (node for node in conjuncts if node != manager.true)
        from_the_bottom = sorted(binding, key=manager.kernel.level, reverse=True)
        self.clusters = cluster_conjuncts(manager, from_the_bottom, (), limit)
        self._product = ScheduledProduct(manager, self.clusters, self.names, self.names)

    def some(self, condition: Node) -> Node:
        """Returns where some allowed choice meets the condition."""
        return self._product(condition) if self.names or self.clusters else condition

    def every(self, condition: Node) -> Node:
        """Returns where each allowed choice meets the condition, as it does if there is none."""
        return ~self.some(~condition)

    def allowed(self, condition: Node) -> Node:
        """Returns the allowed choices that meet the condition."""
        for cluster in self.clusters:
            condition = self._manager.reorder_if_due(condition & cluster)
        return condition


class StepGame(BddStates):
    """A `Game` on the steps of a model. Its `initial` and its `satisfying` give sets of states.

    `opposing`, `choosing` and `settling` are the three choices of a step. The controller loses in
    the states that are `lost`, and wins in those that are `won`, whatever might follow.
    """

    def __init__(
        self, steps: GameSteps, encoding: Encoding, watcher: Watcher, limit: Clustering
    ) -> None:
        super().__init__(steps.model, encoding)
        self.steps, self.watcher, self._limit = steps, watcher, limit
        self.manager = manager = self._manager
        circuit = self.model.circuit
        leaves = [*steps.functions, *steps.opposed, *steps.chosen, *steps.settled]
        self._of_steps = Universe(manager, [*map(bdd_variable_of, leaves)])
        self.vertices = self.as_steps(manager.true)
        self._next_literals = {bdd_variable_of(bit): gate for bit, gate in steps.functions.items()}
        self._next_values: dict[str, Node] = {}
        self._colours: dict[int, BddSet] = {}
        self._is_renaming = not any(map(circuit.is_gate, steps.functions.values()))

        shared = encoding.functions(steps.shared)
        settled = {*map(bdd_variable_of, steps.settled)}
        late = [node for node in shared if settled & manager.small_support(node)]
        early = [node for node in shared if node not in late]
        self.settling = Choice(encoding, steps.settled, late, limit)
        self._legal = [*early, self.settling.some(manager.true)]
        has_a_reply = Choice(encoding, steps.chosen, self._legal, limit).some(manager.true)
        assumed = [*encoding.functions(steps.assumed), has_a_reply]
        self.opposing = Choice(encoding, steps.opposed, assumed, limit)
        self._guarantees = {
            line: self._conjuncts([literal]) for line, literal in steps.guarantees.items()
        }
        self.choosing = self._choosing_under(self._guarantees)

        is_safe, self.won = encoding.functions([steps.safe, steps.won])
        self.safe_steps, self.lost = manager.true, ~is_safe
        if circuit.is_about_steps(steps.safe):
            self.safe_steps, self.lost = is_safe, manager.false
        if not (steps.game.wins_dead_ends or self.model.specification):
            self.lost |= ~self.opposing.some(manager.true)

    def _choosing_under(self, lines: Iterable[int]) -> Choice:
        conjuncts = [*self._legal, *(node for line in lines for node in self._guarantees[line])]
        return Choice(self._encoding, self.steps.chosen, conjuncts, self._limit)

    def with_guarantees(self, lines: Iterable[int]) -> StepGame:
        """Returns the game in which the controller keeps only the step conditions of some lines."""
        game = copy(self)
        game.choosing = self._choosing_under(line for line in lines if line in self._guarantees)
        return game

    def without_ends(self) -> StepGame:
        """Returns the game in which the controller loses wherever the opponent cannot move."""
        game = copy(self)
        game.lost, game.won = self.lost | ~self.opposing.some(self.manager.true), self.manager.false
        return game

    def as_steps(self, node: Node) -> BddSet:
        return BddSet(self._of_steps, node)

    def as_states(self, node: Node) -> BddSet:
        return self._as_set(node)

    def coloured(self, literal: int) -> BddSet:
        """Returns the steps that meet a condition."""
        if literal not in self._colours:
            self._colours[literal] = self.as_steps(self.function(literal))
        return self._colours[literal]

    def into(self, states: BddSet) -> BddSet:
        """Returns the steps that lead into some states."""
        manager, known = self.manager, self._next_values
        if len(known) < len(self._next_literals):
            wanted = self._next_literals if self._is_renaming else manager.support(states.root)
            missing = sorted(name for name in wanted if name not in known)
            built = self._encoding.functions(self._next_literals[name] for name in missing)
            known.update(zip(missing, built, strict=True))
        substitute = manager.let if self._is_renaming else manager.compose
        return self.as_steps(substitute(states.root, known))

    def sure_replies(self, targets: BddSet) -> Node:
        """Returns the states and both players' inputs with which the step must be a safe target."""
        return self.settling.every(targets.root & self.safe_steps)

    def forcing(self, targets: BddSet) -> BddSet:
        """Returns the states in which the controller can force a safe step among the targets."""
        self.watcher.step("pre", targets)
        self.manager.kernel.collect_garbage()
        forced = self.opposing.every(self.choosing.some(self.sure_replies(targets)))
        return self._as_set((forced & ~self.lost) | self.won)

    def allowing(self, targets: BddSet) -> BddSet:
        """Returns the states in which both players together can take a safe step to the targets."""
        self.watcher.step("pre", targets)
        replies = self.settling.some(targets.root & self.safe_steps)
        possible = self.opposing.some(self.choosing.some(replies))
        return self._as_set((possible & ~self.lost) | self.won)

    def cpre(self, targets: BddSet) -> BddSet:
        """Returns the steps after which the controller can force the next into the targets."""
        return self.into(self.forcing(targets))

    def reachable(self) -> BddSet:
        """Returns the states of the plays in which nobody breaks a rule, with any memory."""
        reached = frontier = self.initial
        while frontier:
            self.watcher.step("post", frontier)
            frontier = self._as_set(self._image(frontier.root)) - reached
            reached |= frontier
        memory = [*map(bdd_variable_of, bits_of(self.steps.memory))]
        return self._as_set(self.manager.exists(reached.root, memory))

    @cached_property
    def _image(self) -> Callable[[Node], Node]:
        manager, steps = self.manager, self.steps
        stored = {
            bdd_variable_of(bit): bdd_variable_of(leaf)
            for bit, leaf in steps.stored_inputs().items()
        }
        copies = self._encoding.next_of | stored
        computed = [name for name in self._next_literals if name not in stored]
        values = self._encoding.functions(self._next_literals[name] for name in computed)
        equations = [
            manager.var(copies[name]).equiv(value)
            for name, value in zip(computed, values, strict=True)
        ]
        rules = [node for choice in self._choices for node in choice.clusters]
        clusters = [*rules, *cluster_conjuncts(manager, equations, (), self._limit)]
        inputs = self._inputs.difference(stored.values())
        product = ScheduledProduct(manager, clusters, self._next_literals.keys(), inputs)
        back = {copies[name]: manager.var(name) for name in self._next_literals}
        return lambda sources: manager.let(product(sources), back)

    @property
    def _choices(self) -> tuple[Choice, ...]:
        return self.opposing, self.choosing, self.settling

    def part_sizes(self) -> Iterator[tuple[str, int]]:
        """Yields a label and the node count of each BDD that a step uses, for a profile."""
        labels = "the opponent's moves", "the controller's moves", "the next states"
        for label, choice in zip(labels, self._choices, strict=True):
            yield from ((label, self.manager.size(cluster)) for cluster in choice.clusters)
