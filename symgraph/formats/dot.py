"""A state graph in Graphviz's DOT, with a box round each component that has a cycle."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from symgraph.errors import printable


def _quoted(text: str) -> str:
    text = printable(text)
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'


def state_graph_to_dot(
    title: str,
    labels: Sequence[str],
    successors: Mapping[int, set[int]],
    components: Iterable[set[int]],
) -> str:
    """States are indexes into `labels`. The states of bottom components are shaded."""
    lines = [
        "digraph states {",
        f"  label={_quoted(title)};",
        "  node [shape=box, fontname=monospace];",
    ]
    for component in components:
        is_bottom = all(successors[state] <= component for state in component)
        style = ", style=filled, fillcolor=lightblue" if is_bottom else ""
        nodes = [
            f"s{state} [label={_quoted(labels[state])}{style}];" for state in sorted(component)
        ]
        if len(component) > 1:
            nodes = [
                f'subgraph cluster_{min(component)} {{ label="";',
                *(f"  {n}" for n in nodes),
                "}",
            ]
        lines += (f"  {line}" for line in nodes)
    lines += (f"  s{s} -> s{t};" for s, targets in successors.items() for t in sorted(targets))
    return "\n".join([*lines, "}\n"])
