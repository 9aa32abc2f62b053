"""Games with any Emerson-Lei objective, such as GR(1), by one nested fixpoint.

The objective is a Boolean combination of "this colour recurs", where a colour is a set of vertices.
Its *Zielonka tree* (Zielonka 1998) has a node for a set of colours, with the player who wins if
just those recur. Each child lacks some colours, as few as make the other player win. The fixpoint
has a variable for each node: greatest at the controller's nodes, and least at the opponent's
(Hausmann, Lehaut and Piterman 2024).

For GR(1) the root has a child for each goal g, and that a child for each assumption a, which gives
the fixpoint of Bloem et al. (2012):

    νZ. ⋂ over g of μY. ∪ over a of νX. CPre((g ∩ Z) ∪ Y ∪ (X − a))

A colour counts at the vertex that a move enters. That changes no winner, and lets a game whose
vertices are steps have colours that read inputs.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, reduce
from itertools import cycle
from operator import or_
from typing import Generic, NamedTuple

from symgraph.graph.arena import CONTROLLER, OPPONENT, Game
from symgraph.graph.protocols import S

Colours = frozenset[int]
# A player's ways to win: for each, the colours that must all recur, and those that must not.
Ways = Sequence[tuple[Colours, Colours]]


class Node(NamedTuple):
    """A node of a Zielonka tree. Its `winner` tries to meet a colour that each child `lacks`."""

    winner: int
    lacks: tuple[Colours, ...]
    children: tuple[Node, ...]


def zielonka_tree(colours: Sequence[int], own: Ways, rivals: Ways) -> Node:
    """Returns the tree for a controller with its `own` ways to win, and the opponent's.

    Children come in the order of the `colours`.
    """
    place = {colour: index for index, colour in enumerate(colours)}

    @cache
    def node(present: Colours) -> Node:
        wins = any(needed <= present and not banned & present for needed, banned in own)
        ways = rivals if wins else own
        drops = {banned & present for needed, banned in ways if needed <= present}
        least = [drop for drop in drops if not any(other < drop for other in drops)]
        least.sort(key=lambda drop: sorted(map(place.__getitem__, drop)))
        children = tuple(node(present - drop) for drop in least)
        return Node(CONTROLLER if wins else OPPONENT, tuple(least), children)

    return node(frozenset(colours))


class Preference(NamedTuple, Generic[S]):
    """A line of a strategy, of which the first that can be followed is: move into `targets`.

    It applies only while some counters have certain values. A *counter* belongs to the `lacks` of
    a node. It names one of them, and moves on to the next when the play meets one of its colours.
    """

    targets: S
    counters: tuple[tuple[tuple[Colours, ...], int], ...] = ()


class Reversed(Generic[S]):
    """The game as its opponent sees it, who is the controller here."""

    def __init__(self, game: Game[S]) -> None:
        self._game, self.vertices = game, game.vertices

    def cpre(self, targets: S) -> S:
        return self.vertices - self._game.cpre(self.vertices - targets)


class Solver(Generic[S]):
    """Solves a game whose colours are the sets `coloured`. If it `records`, it gives a strategy.

    Each method works in a subgame. Its result lies in a `region`. A move into `exits` is won, one
    into `allowed` goes on in the subgame, and any other is lost.
    """

    def __init__(self, game: Game[S], coloured: Callable[[int], S], records: bool = False) -> None:
        self._game, self._records = game, records
        self._nothing = game.vertices - game.vertices
        self._marked = cache(lambda colours: reduce(or_, map(coloured, sorted(colours))))
        self.strategy: list[Preference[S]] = []

    def bounds(self, tree: Node, region: S) -> Iterator[S]:
        """Yields ever smaller supersets of the winning part of a region, and last that itself.

        The play must stay in the region. Once all are taken, `strategy` wins there.
        """
        if tree.winner == OPPONENT:
            yield self._least(tree, region, region, self._nothing, self.strategy)
        else:
            yield from self._greatest(tree, region, region, self._nothing, self.strategy)

    def winning(self, tree: Node, region: S) -> S:
        """Returns the vertices from which the controller wins without leaving a region."""
        return _last(self.bounds(tree, region))

    def _greatest(
        self, node: Node, region: S, allowed: S, exits: S, strategy: list[Preference[S]]
    ) -> Iterator[S]:
        """Yields the iterates at a node of the controller, who takes its children in turn."""
        if not node.children:
            while True:
                targets = exits | (allowed & region)
                before, region = region, region & self._game.cpre(targets)
                yield region
                if region == before:
                    break
            if self._records and region:
                strategy.append(Preference(targets))
            return
        count, unchanged = len(node.children), 0
        parts: list[list[Preference[S]]] = [[] for _ in range(count)]
        for index in cycle(range(count)):
            parts[index] = []
            progress = exits | (allowed & region & self._marked(node.lacks[index]))
            won = self._least(node.children[index], region, allowed, progress, parts[index])
            unchanged = unchanged + 1 if won == region else 0
            if unchanged == count:
                break
            if not unchanged:
                yield (region := won)
        yield region
        for index, part in enumerate(parts if region else ()):
            counter = ((node.lacks, index),) if count > 1 else ()
            strategy += (Preference(targets, (*counter, *inner)) for targets, inner in part)

    def _least(
        self, node: Node, region: S, allowed: S, exits: S, strategy: list[Preference[S]]
    ) -> S:
        """Returns the fixpoint at a node of the opponent, which the controller must leave.

        An attractor is far cheaper than a child's fixpoint, and often takes all of the region. So
        it goes first, and again after each child that has added something.
        """
        won, targets = self._nothing, exits
        children = cycle(zip(node.lacks, node.children, strict=True))
        while True:
            while True:
                if self._records:
                    strategy.append(Preference(targets))
                before, won = won, won | (region & self._game.cpre(targets))
                if won == region:
                    return won
                if won == before:
                    break
                targets = exits | (allowed & won)
            for _ in node.children:
                lacks, child = next(children)
                inside, part = allowed - self._marked(lacks), list[Preference[S]]()
                for staying in self._greatest(child, region, inside, targets, part):
                    if staying <= won:
                        break
                else:
                    strategy += part
                    won |= staying
                    targets = exits | (allowed & won)
                    break
            else:
                return won


def _last(iterates: Iterable[S]) -> S:
    return deque(iterates, maxlen=1)[0]
