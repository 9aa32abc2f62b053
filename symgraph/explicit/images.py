"""Pre and Post on adjacency lists, at the cost of what changed since the last step.

The image of a set, the operand, is the set of the vertices that its edges lead to. For each vertex,
`arrivals` counts the edges that come from the operand. When the operand gains or loses a few
members, only their edges are counted up or down, and a vertex leaves the image when its count is 0.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from symgraph.explicit.sets import ExplicitSet
from symgraph.graph.named_vertices import NamedVertices
from symgraph.graph.watching import Work

# The image of a set with fewer members is found afresh: comparing sets would cost as much.
# This and the next are rough choices that no benchmark has tuned.
_WORTH_REMEMBERING = 64
# An image is updated if at most one member in so many has changed. Counting edges up and down
# costs several times as much as listing them.
_MEMBERS_FOR_A_CHANGE = 8


class _Step(NamedTuple):
    """An `operand` and its `image`. Once needed, `arrivals` counts its edges into each vertex."""

    operand: ExplicitSet
    image: ExplicitSet
    arrivals: Counter[int] | None


class Images:
    """Computes the images of sets along one direction of the edges, and remembers the last.

    A fixpoint on a deep graph takes n steps on sets that differ by a vertex or two. Updating the
    last image reads each edge a few times in all, where finding each anew would read it n times.
    """

    def __init__(
        self, nodes: NamedVertices, adjacency: Sequence[Sequence[int]], work: Work
    ) -> None:
        self._nodes = nodes
        self._adjacency = adjacency
        self._work = work
        # The last step, or nothing. An update pops it before changing its counts, so neither an
        # interrupt nor another thread can see it half updated.
        self._remembered: list[_Step] = []

    def of(self, operand: ExplicitSet) -> ExplicitSet:
        """Returns the vertices that an edge from the `operand` leads to."""
        size = operand.count()
        if size < _WORTH_REMEMBERING:
            return self._afresh(operand)
        step = self._updated(operand, size) or _Step(operand, self._afresh(operand), None)
        self._remembered = [step]
        return step.image

    def _rows(self, vertices: ExplicitSet) -> list[Sequence[int]]:
        """Returns the adjacency lists of the vertices, and counts their edges as read."""
        rows = [self._adjacency[position] for position in vertices.positions()]
        self._work.edges += sum(map(len, rows))
        return rows

    def _afresh(self, operand: ExplicitSet) -> ExplicitSet:
        """Returns the image, by reading every edge from the operand."""
        return ExplicitSet.at(self._nodes, set().union(*self._rows(operand)))

    def _updated(self, operand: ExplicitSet, size: int) -> _Step | None:
        """Returns the remembered step, updated to this operand, or None if they differ too much."""
        try:
            before, image, arrivals = self._remembered.pop()
        except IndexError:
            return None
        added, removed = operand - before, before - operand
        if _MEMBERS_FOR_A_CHANGE * (added.count() + removed.count()) > size:
            return None
        if arrivals is None:
            arrivals = Counter(chain.from_iterable(self._rows(before)))
        gained = list(chain.from_iterable(self._rows(added)))
        arrivals.update(gained)
        lost = []
        for target in chain.from_iterable(self._rows(removed)):
            arrivals[target] -= 1
            if not arrivals[target]:
                lost.append(target)
        image = (image | ExplicitSet.at(self._nodes, gained)) - ExplicitSet.at(self._nodes, lost)
        return _Step(operand, image, arrivals)
