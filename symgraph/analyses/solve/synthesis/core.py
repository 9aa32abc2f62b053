"""Finds a core of a lost specification: guarantees that cannot be met together, and none too many.

The method is that of Könighofer, Hofferek and Bloem (2009), with QuickXplain (Junker 2004) as the
search. That tries small sets first, whose games are cheap.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence

from symgraph.algorithms.emerson_lei_games import Solver
from symgraph.analyses.solve.synthesis.solving import Start, tree_of
from symgraph.bdd.relations.step_game import StepGame
from symgraph.model.acceptance import all_recur, joined
from symgraph.model.specification import Promise


def unrealizable_core(game: StepGame) -> tuple[int, ...]:
    """Returns the lines of a core. Whatever the caller has added to the objective stays."""
    steps, stated = game.steps, game.steps.game.controller
    # The first values have further conditions, such as their ranges, which are on no line.
    unlisted = steps.game.initial_conditions()[1][len(stated.initial) :]

    def is_lost(lines: Collection[int]) -> bool:
        def kept(promises: Sequence[Promise]) -> list[int]:
            return [literal for literal, line, _ in promises if line in lines]

        goals = [all_recur(kept(stated.liveness)), steps.game.unlisted_liveness]
        aim = steps.game.aim._replace(liveness=joined("&", goals))
        start = Start(game, False, [*kept(stated.initial), *unlisted])
        smaller = game.with_guarantees(sorted(lines))
        tree = tree_of(steps.acceptance_of(aim))
        bounds = Solver(smaller, game.coloured).bounds(tree, game.vertices)
        return not all(start.is_won(smaller.forcing(bound)) for bound in bounds)

    # Earlier candidates are preferred, and a game without goals is the cheapest.
    candidates = [line for _, line, _ in (*stated.initial, *stated.steps, *stated.liveness)]
    return () if is_lost(()) else tuple(sorted(_needed(is_lost, set(), candidates)))


def _needed(
    is_lost: Callable[[set[int]], bool], kept: set[int], candidates: Sequence[int]
) -> set[int]:
    """Returns a minimal set of the candidates that loses with `kept`, which alone do not."""
    if len(candidates) == 1:
        return set(candidates)
    first, second = candidates[: len(candidates) // 2], candidates[len(candidates) // 2 :]
    if is_lost(with_first := kept.union(first)):
        return _needed(is_lost, kept, first)
    of_second = _needed(is_lost, with_first, second)
    if is_lost(kept | of_second):
        return of_second
    return of_second | _needed(is_lost, kept | of_second, first)
