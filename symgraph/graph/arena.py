"""Graphs in which a controller moves at some vertices: games and Markov decision processes."""

from __future__ import annotations

from typing import Generic, Protocol

from symgraph.graph.protocols import Graph, S
from symgraph.graph.views import View

# The players. Each one's number is the parity of the priorities with which it wins.
CONTROLLER, OPPONENT = 0, 1


class Game(Protocol[S]):
    """A game in which a controller and an opponent move for ever.

    The controller loses a play that ends. Any object with `vertices` and `cpre` is a game.

    Example:
        >>> import networkx, symgraph
        >>> graph = symgraph.from_networkx(networkx.DiGraph([(1, 1), (1, 2)]))
        >>> game: Game = Arena(graph, controlled=graph.states([1]))
        >>> list(symgraph.sure_winning(game, safe=game.vertices))
        [1]
    """

    @property
    def vertices(self) -> S:
        """The set of all positions."""

    def cpre(self, targets: S, /) -> S:
        """Returns the vertices from which the controller can force the next one into `targets`."""


class Mdp(Graph[S], Protocol[S]):
    """A Markov decision process: a `Graph` with a set of `controlled` vertices.

    At any other vertex chance picks the edge, and each has a positive probability. Which one does
    not matter for winning with probability 1, so the probabilities are not given.

    Example:
        >>> import networkx, symgraph
        >>> graph = symgraph.from_networkx(networkx.DiGraph([(1, 1), (1, 2), (2, 2)]))
        >>> mdp: Mdp = Arena(graph, controlled=graph.states([]))
        >>> sorted(symgraph.almost_sure_winning(mdp, reach=graph.states([2])))
        [1, 2]
    """

    @property
    def controlled(self) -> S:
        """The vertices at which the controller picks the edge."""


class ChoiceGraph(Graph[S], Protocol[S]):
    """An MDP that has no vertices for its choices. Its edges are those of all of them."""

    def cpre(self, targets: S, /) -> S:
        """Returns the states with a choice whose successors all lie in `targets`."""

    def confined(self, region: S, /) -> Graph[S]:
        """Returns the graph on a region, with the edges of the choices that cannot leave it."""


class Arena(View[S], Generic[S]):
    """A graph in which a controller moves at some vertices. It is a `Game`, and an `Mdp`.

    Args:
        graph: Any graph.
        controlled: The vertices at which the controller picks the edge. At the others, the
            opponent of a game does, or in an MDP chance.

    Example:
        >>> import networkx, symgraph
        >>> graph = symgraph.from_networkx(networkx.DiGraph([(1, 3), (1, 4), (2, 3), (2, 4)]))
        >>> list(Arena(graph, controlled=graph.states([1])).cpre(graph.states([3])))
        [1]
    """

    controlled: S
    # Where the opponent cannot move and so loses, in a game whose file says whose each rule is.
    conceded: S | None = None

    def __init__(self, graph: Graph[S], controlled: S) -> None:
        super().__init__(graph)
        self.controlled = controlled & graph.vertices

    def cpre(self, targets: S) -> S:
        """Returns the vertices from which the controller can force the next one into `targets`.

        That is Pre(targets), without the opponent's vertices in Pre(V − targets): two steps.
        """
        may_enter = self.pre(targets)
        if not may_enter <= self.controlled:
            may_enter -= self.pre(self.vertices - targets) - self.controlled
        return may_enter | self.conceded if self.conceded else may_enter

    def controllable_pre(self, states: S) -> S:
        """Returns the states from which the controller can force the next state into `states`.

        Here each edge is a whole step, so this is `cpre`.
        """
        return self.cpre(states)

    def _view_of_part(self, part: Graph[S]) -> Graph[S]:
        return part
