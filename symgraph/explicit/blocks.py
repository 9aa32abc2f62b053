"""Biconnected components by depth-first search (Hopcroft and Tarjan 1973), in linear time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from symgraph.graph.watching import Work


def blocks(neighbours: Sequence[Sequence[int]], work: Work) -> Iterator[list[int]]:
    # A vertex's place on the stack of those whose block is still open.
    place: dict[int, int] = {}
    for root in range(len(neighbours)):
        if root in place:
            continue
        place[root], stack = 0, [root]
        path, lows = [(root, iter(neighbours[root]))], [0]
        while path:
            vertex, rest = path[-1]
            for other in rest:
                if other not in place:
                    place[other] = len(stack)
                    stack.append(other)
                    path.append((other, iter(neighbours[other])))
                    lows.append(place[other])
                    break
                lows[-1] = min(lows[-1], place[other])
            else:
                work.edges += len(neighbours[vertex])
                path.pop()
                low = lows.pop()
                if path and low >= place[path[-1][0]]:
                    yield [path[-1][0], *stack[place[vertex] :]]
                    del stack[place[vertex] :]
                elif path:
                    lows[-1] = min(lows[-1], low)
