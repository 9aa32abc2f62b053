"""Lays a BDD out for a drawing, as in a textbook: with both constants, and no complement edges."""

from __future__ import annotations

from itertools import groupby
from typing import NamedTuple

from symgraph.bdd.kernels.interface import Kernel, Node, bottom_up
from symgraph.bdd.layout import Layout
from symgraph.notebook import MOST_DRAWN, graph_svg


class Drawing(NamedTuple):
    """The label of each node, its low and high child if it has any, and the nodes of each level."""

    labels: list[str]
    children: list[tuple[int, ...]]
    layers: list[list[int]]


def drawing_of(kernel: Kernel, root: Node, layout: Layout) -> Drawing:
    """Returns the drawing of a BDD, with the layout's names for its variables."""
    if kernel.top(root) is None:
        return Drawing(["1" if root == kernel.true else "0"], [()], [[0]])
    drawing = Drawing(["0", "1"], [(), ()], [])
    number_of = {kernel.false: 0, kernel.true: 1}
    for node, low, high in bottom_up(kernel, root, number_of):
        number_of[node], name = len(number_of), kernel.top(node) or ""
        drawing.labels.append(layout.labels.get(name, name))
        drawing.children.append((number_of[low], number_of[high]))
    for _, nodes in groupby(sorted(number_of, key=kernel.level), kernel.level):
        drawing.layers.append([number_of[node] for node in nodes])
    return drawing


def small_drawing(kernel: Kernel, root: Node, layout: Layout) -> str | None:
    """Returns a BDD as SVG, or None if it has too many nodes for a notebook to show."""
    if kernel.size(root) > MOST_DRAWN:
        return None
    labels, children, layers = drawing_of(kernel, root, layout)
    low_edges = {(node, pair[0]) for node, pair in enumerate(children) if pair}
    return graph_svg([[label] for label in labels], children, (), layers, low_edges)
