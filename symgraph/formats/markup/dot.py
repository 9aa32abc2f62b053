"""Writes Graphviz's DOT: a state graph with its strongly connected components, or a BDD."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from symgraph.errors import printable


def _quoted(text: str) -> str:
    """Returns the text as a DOT string, in which no character has a special meaning."""
    text = printable(text)
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'


def state_graph_to_dot(
    title: str,
    labels: Sequence[str],
    successors: Mapping[int, set[int]],
    components: Iterable[set[int]],
) -> str:
    """Returns the DOT text of a graph whose states are indexes into `labels`.

    A component of several states gets a box round it. A bottom component, which is one that no edge
    leaves, is shaded.
    """
    lines = [f"label={_quoted(title)};", "node [shape=box, fontname=monospace];"]
    for component in components:
        is_bottom = all(successors[state] <= component for state in component)
        style = ", style=filled, fillcolor=lightblue" if is_bottom else ""
        body = [f"s{state} [label={_quoted(labels[state])}{style}];" for state in sorted(component)]
        if len(component) > 1:
            body = _block(f'subgraph cluster_{min(component)} {{ label="";', body)
        lines += body
    for state, targets in successors.items():
        lines += (f"s{state} -> s{target};" for target in sorted(targets))
    return "\n".join(_block("digraph states {", lines)) + "\n"


def diagram_to_dot(
    labels: Sequence[str], children: Sequence[Sequence[int]], layers: Iterable[Sequence[int]]
) -> str:
    """Returns the DOT text of a BDD, whose inner nodes have a low and a high child.

    The edge to the low child is dashed, and the nodes of a layer stand side by side.
    """
    lines = ["node [fontname=monospace];"]
    for layer in layers:
        shapes = ((node, "ellipse" if children[node] else "box") for node in layer)
        nodes = [
            f"n{node} [label={_quoted(labels[node])}, shape={shape}];" for node, shape in shapes
        ]
        lines += _block("{ rank=same;", nodes)
    for node, pair in enumerate(children):
        for child, style in zip(pair, ("dashed", "solid"), strict=False):
            lines.append(f"n{node} -> n{child} [style={style}];")
    return "\n".join(_block("digraph bdd {", lines)) + "\n"


def _block(opening: str, body: list[str]) -> list[str]:
    return [opening, *(f"  {line}" for line in body), "}"]
