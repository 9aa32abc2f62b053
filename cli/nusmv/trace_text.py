"""Lays a trace out in each of NuSMV's forms, which it calls plugins."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from symgraph import internal

from .output import say
from .session import Session

PLUGINS = (
    "text, with the values that change",
    "text, with all values",
    "a table with a column for each name",
    "a table with a row for each name",
    "an XML document",
    "a compact table",
    "an XML element",
    "nothing",
)
XML_PLUGINS = (4, 6)


def visible_nodes(session: Session, number: int) -> list[internal.Node]:
    settings, design = session.settings, session.design
    witness, prefix = design.traces[number - 1].witness, settings["traces_hiding_prefix"]

    def visible(values: dict[str, str]) -> dict[str, str]:
        return {n: text for n, text in values.items() if not (prefix and n.startswith(prefix))}

    nodes = internal.nodes_of(design.model, witness, settings.is_on("traces_show_defines"))
    return [internal.Node(*map(visible, node)) for node in nodes]


def print_trace(
    session: Session, number: int, plugin: int | None = None, states: slice = slice(None)
) -> None:
    """Prints a stored trace. The text forms can be kept to some of its `states`."""
    plugin = int(session.settings["default_trace_plugin"]) if plugin is None else plugin
    trace, nodes = session.design.traces[number - 1], visible_nodes(session, number)
    if plugin in (0, 1):
        say(*_as_text(trace, nodes, number, plugin == 1, range(len(nodes))[states]))
    elif plugin in XML_PLUGINS:
        declaration = ['<?xml version="1.0" encoding="UTF-8"?>'] * (plugin == 4)
        say(*declaration, *internal.xml_lines(trace, nodes, number))
    elif plugin == 2:
        heading, *rows = _table(nodes, "Name")
        say(_row(heading), *("\n" * row[0].startswith("C") + _row(row) for row in rows))
    elif plugin == 3:
        heading, *rows = map(list, zip(*_table(nodes, "Step"), strict=True))
        say(_row(heading), *map("\t".join, rows))
    elif plugin == 5:
        say(*map(_row, _compact_table(nodes)))


def _as_text(
    trace: internal.Trace, nodes: Sequence[internal.Node], number: int, in_full: bool, shown: range
) -> Iterator[str]:
    last: dict[str, str] = {}

    def changes(values: dict[str, str]) -> Iterator[str]:
        for name, text in values.items():
            if in_full or last.get(name) != text:
                last[name] = text
                yield f"    {name} = {text}"

    yield f"Trace Description: {trace.description} "
    yield f"Trace Type: {trace.type} "
    for index in shown:
        if index:
            yield from changes(nodes[index - 1].combinatorial)
        if index and nodes[index - 1].input:
            yield f"  -> Input: {number}.{index + 1} <-"
            yield from changes(nodes[index - 1].input)
        if index == trace.witness.loop_start:
            yield "  -- Loop starts here"
        yield f"  -> State: {number}.{index + 1} <-"
        yield from changes(nodes[index].state)


def _row(cells: Sequence[str]) -> str:
    return "".join(f"{cell}\t" for cell in cells)


def _table(nodes: Sequence[internal.Node], corner: str) -> Iterator[list[str]]:
    """Yields the names, and a row for each state, each step's DEFINEs and each step's inputs."""
    names = [*{name: None for part in zip(*nodes, strict=True) for row in part for name in row}]
    yield [corner, *names]
    for place, node in enumerate(nodes, 1):
        for label, values in zip(
            (f"S{place}", f"C{place + 1}", f"I{place + 1}"), node, strict=True
        ):
            if label[0] == "S" or node.input or node.combinatorial:
                yield [label, *(values.get(name, "-") for name in names)]


def _compact_table(nodes: Sequence[internal.Node]) -> Iterator[list[str]]:
    """Yields the names, and a row for each state with the inputs that led to it."""
    names = [*nodes[0].input, *nodes[0].state, *nodes[0].combinatorial]
    yield ["Steps\\Vars", *names]
    for index, node in enumerate(nodes):
        values = node.state
        if index:
            values = values | nodes[index - 1].input | nodes[index - 1].combinatorial
        yield [f"Step{index + 1}", *(values.get(name, "-") for name in names)]
