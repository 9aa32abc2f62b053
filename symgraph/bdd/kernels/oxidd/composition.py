"""Vector composition in steps, between which the table can sift, and sees the partial results."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import Any

from symgraph.bdd.kernels.interface import Kernel, Node, bottom_up


def composed_node_by_node(kernel: Kernel, u: Node, functions: Mapping[str, Node]) -> Any:
    """Each partial result is freed once its last reader is built."""
    steps, root = _steps_to_build(kernel, u)
    readers = Counter(edge >> 1 for _, low, high in steps for edge in (low, high))
    built = {0: kernel.false}

    def taken(edge: int) -> Node:
        readers[edge >> 1] -= 1
        function = built[edge >> 1] if readers[edge >> 1] > 0 else built.pop(edge >> 1)
        return ~function if edge & 1 else function

    for number, (name, low, high) in enumerate(steps, 1):
        condition = functions[name] if name in functions else kernel.var(name)
        built[number] = kernel.ite(condition, taken(high), taken(low))
    return taken(root)


def _steps_to_build(kernel: Kernel, root: Node) -> tuple[list[tuple[str, int, int]], int]:
    """Each node's variable and edges, and the root's edge. An odd edge is complemented."""
    edges, steps = {kernel.false: 0, kernel.true: 1}, list[tuple[str, int, int]]()
    for node, low, high in bottom_up(kernel, root, edges):
        steps.append((kernel.top(node) or "", edges[low], edges[high]))
        edges[node], edges[~node] = 2 * len(steps), 2 * len(steps) + 1
    return steps, edges[root]
