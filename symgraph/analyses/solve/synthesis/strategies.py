"""Builds the closed loop of a game's winner, from the fixpoint that shows that it wins."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from symgraph.algorithms.emerson_lei_games import Colours, Node, Preference, Reversed, Solver
from symgraph.analyses.solve.synthesis.blocking import Conduct
from symgraph.analyses.solve.synthesis.solving import Start, tree_of
from symgraph.bdd.encoding import bdd_variable_of
from symgraph.bdd.kernels.interface import Node as Bdd
from symgraph.bdd.relations.step_game import StepGame
from symgraph.bdd.relations.step_strategies import (
    Preferences,
    controller_functions,
    functions_for,
    opponent_functions,
)
from symgraph.bdd.sets import BddSet
from symgraph.evidence.closed_loop import ClosedLoop, Terms
from symgraph.graph.arena import CONTROLLER
from symgraph.logic import bitvectors
from symgraph.logic.aig import TRUE
from symgraph.model.acceptance import all_recur, negated
from symgraph.model.game_steps import GameSteps, new_memory
from symgraph.model.variables import Variable, bits_of
from symgraph.reductions.closing import Counter, closed_loop


class Memory:
    """The counters that one player's strategy needs, which must be known before any BDD is built.

    `tree` is the Zielonka tree in which that player has the controller's part.
    """

    def __init__(self, steps: GameSteps, is_opponent: bool) -> None:
        self.tree = tree_of(negated(steps.acceptance) if is_opponent else steps.acceptance)
        self._circuit = circuit = steps.model.circuit
        self.counters: dict[tuple[Colours, ...], Counter] = {}
        for number, lacks in enumerate(dict.fromkeys(_rounds(self.tree))):
            name = f"_awaited{number or ''}"
            bits = new_memory(steps.model, name, (len(lacks) - 1).bit_length())
            self.counters[lacks] = Counter(bits, [circuit.any(sorted(each)) for each in lacks])
        self.bits = [bit for each in self.counters.values() for bit in bits_of(each.bits)[::-1]]

    def is_valid(self, game: StepGame) -> Bdd:
        """Returns the condition that each counter has one of its values."""
        return game.function(
            self._circuit.all(
                bitvectors.below_constant(self._circuit, tuple(bits_of(bits)), len(awaiting))
                for bits, awaiting in self.counters.values()
            )
        )

    def guarded(self, game: StepGame, strategy: Sequence[Preference[BddSet]]) -> Preferences:
        """Returns each preference with its condition on the counters as a BDD."""

        def cube(counts: Sequence[tuple[tuple[Colours, ...], int]]) -> Bdd:
            values = {
                bdd_variable_of(bit): bool(count >> place & 1)
                for lacks, count in counts
                for place, bit in enumerate(bits_of(self.counters[lacks].bits))
            }
            return game.manager.cube(values)

        return [(cube(counts), targets) for targets, counts in strategy]


def _rounds(tree: Node) -> Iterator[tuple[Colours, ...]]:
    """Yields the colours among which the controller takes turns, for each node where it does."""
    seen, stack = set(), [tree]
    while stack:
        if id(node := stack.pop()) not in seen:
            seen.add(id(node))
            stack += node.children
            if node.winner == CONTROLLER and len(node.children) > 1:
                yield node.lacks


def controller_loop(
    game: StepGame, start: Start, terms: Terms, memory: Memory, states: BddSet, conduct: Conduct
) -> ClosedLoop:
    """Returns the closed loop of a controller that keeps to a conduct with which it wins."""
    solver = Solver(game, game.coloured, records=True)
    region = solver.winning(memory.tree, conduct.steps)
    winning = game.forcing(region) & states
    # The last preference is for an initial state, into which no step need lead.
    preferences = memory.guarded(game, [*solver.strategy, Preference(region)])
    # A controller that can win either way should not end the play.
    lasting = None
    if game.as_states(~game.opposing.some(game.manager.true)) & winning:
        lasting = Solver(game.without_ends(), game.coloured).winning(tree_of(all_recur(())), region)
    functions = controller_functions(
        game, preferences, winning.root & memory.is_valid(game), lasting
    )
    first = _first_values(game, start, conduct.starts, lasting)
    loop = closed_loop(game.steps, terms, functions, first, [*memory.counters.values()])
    return _in_order(game, loop)


def _in_order(game: StepGame, loop: ClosedLoop) -> ClosedLoop:
    """Declares a loop's variables in the game's BDD order, which helps whoever checks it."""
    level_of = game.manager.kernel.level_of

    def level(variable: Variable) -> int:
        return min((level_of(bdd_variable_of(bit)) for bit in variable.bits), default=0)

    variables = tuple(sorted(loop.model.variables, key=level))
    return replace(loop, model=replace(loop.model, variables=variables))


def _first_values(
    game: StepGame, start: Start, winning: BddSet, lasting: BddSet | None
) -> list[int]:
    """Returns conditions on the initial states, under which the controller wins them all."""
    circuit = game.model.circuit
    if start.is_every:
        return []
    if not start.is_picked:
        return [_among_initial(game, winning)]
    replies = start.replies & winning
    if lasting is not None:
        better = replies & game.without_ends().forcing(lasting)
        replies = better | (replies & start.unanswered(better))
    functions = functions_for(game, replies.root, start.picked, start.offered.root)
    return [circuit.iff(bit, function.literal(circuit)) for bit, function in functions.items()]


def _among_initial(game: StepGame, states: BddSet) -> int:
    """Returns a literal that picks some states out of the initial ones."""
    if game.initial <= states:
        return TRUE
    return game.diagram(states, game.initial).literal(game.model.circuit)


def opponent_loop(
    game: StepGame, start: Start, terms: Terms, memory: Memory, states: BddSet
) -> ClosedLoop:
    """Returns the closed loop of an opponent that wins the start."""
    solver = Solver(Reversed(game), game.coloured, records=True)
    region = solver.winning(memory.tree, game.into(states))
    winning = game.forcing(game.vertices - region)
    preferences = memory.guarded(game, [*solver.strategy, Preference(region)])
    # After an unsafe state the play may go anywhere, so all states are cared about.
    functions = opponent_functions(game, preferences, states.root & memory.is_valid(game))
    if start.is_picked and (unanswered := start.unanswered(winning)):
        values = game.leaves(unanswered)
        bits = bits_of(game.steps.game.opponent.variables)
        first = bitvectors.cube(bits, map(values.__getitem__, bits))
    else:
        first = [_among_initial(game, states - winning)]
    counters = [*memory.counters.values()]
    loop = closed_loop(game.steps, terms, functions, first, counters, is_counter_strategy=True)
    return _in_order(game, loop)
