"""Game attractors: the vertices from which one player can force the play into a set.

`game.cpre(Z)`, or CPre(Z), is the set from which the controller can force the next vertex into Z.
The controller loses a play that ends, so the opponent attracts every vertex without a successor.
"""

from __future__ import annotations

from collections.abc import Iterator

from symgraph.graph.arena import CONTROLLER, OPPONENT, Arena, Game
from symgraph.graph.protocols import S
from symgraph.graph.views import attraction_under


def attractor_layers(game: Game[S], player: int, targets: S, region: S) -> Iterator[S]:
    """Yields the vertices of `region` from which `player` forces `targets` in 1, 2, 3 ... steps."""
    region -= targets
    # A graph on adjacency lists has a faster method of its own.
    if isinstance(game, Arena) and not game.conceded and (in_linear_time := attraction_under(game)):
        yield from in_linear_time(game.controlled, player == CONTROLLER, targets, region)
        return
    while region:
        if player == CONTROLLER:
            layer = region & game.cpre(targets)
        else:
            # The opponent forces the targets wherever the controller cannot force a way round them.
            layer = region - game.cpre(game.vertices - targets)
        if not layer:
            return
        yield layer
        targets |= layer
        region -= layer


def game_attractor(game: Game[S], player: int, targets: S, region: S) -> S:
    """Returns the vertices of `region` from which `player` forces `targets` without leaving it.

    That is region ∩ μZ. targets ∪ (region ∩ CPre(Z)), with that player's CPre, in O(n) steps.
    """
    attracted = targets & region
    for layer in attractor_layers(game, player, targets, region):
        attracted |= layer
    return attracted


def can_stay_in(game: Game[S], region: S, exits: S | None = None) -> S:
    """Returns where the controller can keep the play in `region` for ever, or until it `exits`.

    That is νZ. region ∩ CPre(Z ∪ exits): all but the opponent's attractor of the other vertices.
    """
    losing = game.vertices - region
    if exits is not None:
        losing -= exits
    return region - game_attractor(game, OPPONENT, losing, region)
