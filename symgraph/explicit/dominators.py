"""Dominators in a flow graph (Lengauer and Tarjan 1979), in O(m log n)."""

from __future__ import annotations

from collections.abc import Collection

from symgraph.explicit.adjacency import Adjacency
from symgraph.graph.watching import Work

ROOT = -1


def immediate_dominators(
    successors: Adjacency, predecessors: Adjacency, starts: Collection[int], work: Work
) -> dict[int, int]:
    """For each vertex that a new `ROOT` reaches through `starts`. A dominator comes first."""
    number, vertices, parent = {ROOT: 0}, [ROOT], [0]
    stack = [(0, iter(starts))]
    while stack:
        for vertex in stack[-1][1]:
            if vertex not in number:
                number[vertex] = len(vertices)
                vertices.append(vertex)
                parent.append(stack[-1][0])
                stack.append((number[vertex], iter(successors[vertex])))
                work.edges += len(successors[vertex]) + len(predecessors[vertex])
                break
        else:
            stack.pop()
    size = len(vertices)
    semi, best = list[int](range(size)), list[int](range(size))
    dominator, ancestor = [0] * size, [-1] * size
    waiting: list[list[int]] = [[] for _ in vertices]

    def lowest_above(node: int) -> int:
        """The node of least semidominator on the linked path above this, which is compressed."""
        path, top = [], node
        while ancestor[top] >= 0 and ancestor[ancestor[top]] >= 0:
            path.append(top)
            top = ancestor[top]
        for below in reversed(path):
            if semi[best[ancestor[below]]] < semi[best[below]]:
                best[below] = best[ancestor[below]]
            ancestor[below] = ancestor[ancestor[below]]
        return best[node]

    for node in range(size - 1, 0, -1):
        sources = (number[source] for source in predecessors[vertices[node]] if source in number)
        semi[node] = 0 if vertices[node] in starts else min(semi[lowest_above(s)] for s in sources)
        waiting[semi[node]].append(node)
        ancestor[node] = above = parent[node]
        while waiting[above]:
            lowest = lowest_above(other := waiting[above].pop())
            dominator[other] = lowest if semi[lowest] < semi[other] else above
    for node in range(1, size):
        if dominator[node] != semi[node]:
            dominator[node] = dominator[dominator[node]]
    return {vertices[node]: vertices[dominator[node]] for node in range(1, size)}
