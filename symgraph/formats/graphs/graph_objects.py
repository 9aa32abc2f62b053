"""networkx graphs as explicit models, and the formats that networkx reads: GraphML and GML."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from itertools import chain, islice
from typing import TYPE_CHECKING, Any

from symgraph.errors import InputError, Location, UsageError
from symgraph.formats.graphs.edges import graph_of_edges
from symgraph.model.explicit import EdgeTable, ExplicitModel, vertex_name
from symgraph.silence import silenced
from symgraph.source import Source

if TYPE_CHECKING:
    import networkx

_GML_START = re.compile(r"^\s*graph\s*\[", re.MULTILINE)
_GRAPHML_GRAPH = re.compile(r"<(\w+:)?graph[\s>]")
_XML_COMMENT = re.compile(r"<!--.*?(-->|\Z)", re.DOTALL)
_PLACE = re.compile(r" at \((\d+), (\d+)\)|: line (\d+), column (\d+)")
_PLAIN = frozenset([int, str, bool, float, bytes, Fraction, type(None)])


def model_of_networkx(graph: networkx.Graph[Any], name: str = "<graph>") -> ExplicitModel:
    """An undirected edge goes both ways, and every node is initial."""
    if not hasattr(graph, "is_multigraph"):
        raise UsageError(f"the graph must be one of networkx, not a {type(graph).__name__}")
    edges = list(graph.edges(data=True))
    table = EdgeTable([edge[:2] for edge in edges], _by_key([data for _, _, data in edges]))
    # GML has its own name for it.
    weight = next((key for key in ("weight", "value") if key in table.attributes), None)
    model = graph_of_edges(name, graph, table, weight, is_undirected=not graph.is_directed())
    attributes = _by_key([row for _, row in graph.nodes(data=True)])
    held = chain(model.vertices, *table.ends, *attributes.values(), *table.attributes.values())
    foreign = {id(value): value for value in held if not _is_plain(value)}
    return replace(model, attributes=attributes, foreign=[*foreign.values()])


def _is_plain(value: object) -> bool:
    return type(value) in _PLAIN or (type(value) is tuple and all(map(_is_plain, value)))


def _by_key(rows: list[dict[Any, Any]]) -> dict[str, list[Any]]:
    keys = dict.fromkeys(key for row in rows for key in row if isinstance(key, str))
    return {key: [row.get(key) for row in rows] for key in keys}


def looks_like_graphml(source: Source) -> bool:
    return source.text.lstrip().startswith("<") and "<graphml" in source.text


def looks_like_gml(source: Source) -> bool:
    return bool(_GML_START.search(source.text[:4096]))


def _blanked(comment: re.Match[str]) -> str:
    return " " * len(comment[0])


def read_graphml(source: Source) -> ExplicitModel:
    import networkx

    # The text is decoded already, and blank lines may stand before its declaration.
    text = re.sub(r"\A(\s*)<\?xml[^>]*\?>", r"\1", source.text)
    if second := next(
        islice(_GRAPHML_GRAPH.finditer(_XML_COMMENT.sub(_blanked, source.text)), 1, None), None
    ):
        raise source.error(second.start(), "a second or nested graph is not supported")
    graph = _parsed(source, "GraphML", lambda: networkx.parse_graphml(text))
    for _, row in graph.nodes(data=True):
        row.update({**graph.graph.get("node_default", {}), **row})
    for _, _, row in graph.edges(data=True):
        row.update({**graph.graph.get("edge_default", {}), **row})
    return _named(model_of_networkx(graph, source.name), list(graph))


def read_gml(source: Source) -> ExplicitModel:
    import networkx

    # Files in the wild repeat edges without saying that they may.
    text = source.text
    text = text if "multigraph" in text else _GML_START.sub(r"\g<0> multigraph 1 ", text, count=1)
    graph = _parsed(source, "GML", lambda: networkx.parse_gml(text.split("\n"), label="id"))
    labels = [row.get("label") for _, row in graph.nodes(data=True)]
    are_names = None not in labels and len({*map(str, labels)}) == len(labels)
    if are_names:
        graph = networkx.relabel_nodes(graph, dict(zip(graph, map(str, labels), strict=True)))
    return _named(model_of_networkx(graph, source.name), list(graph))


def _named(model: ExplicitModel, names: list[Any]) -> ExplicitModel:
    vertices = [vertex_name(str(name)) for name in names]
    if len(set(vertices)) < len(vertices):
        raise InputError("two nodes have the same name", Location(model.name))
    renamed = dict(zip(names, vertices, strict=True))
    edges = model.edges and model.edges._replace(
        ends=[(renamed[source], renamed[target]) for source, target in model.edges.ends]
    )
    return replace(model, vertices=vertices, edges=edges)


def _parsed(source: Source, format: str, parse: Callable[[], Any]) -> networkx.Graph[Any]:
    try:
        with silenced("networkx"):
            graph: networkx.Graph[Any] = parse()
    except MemoryError:
        raise
    # networkx passes on whatever a malformed file causes.
    except Exception as error:
        cause = "it is nested too deeply" if isinstance(error, RecursionError) else str(error)
        message = f"this is not valid {format}: {_PLACE.sub('', cause)[:200]}"
        if place := _PLACE.search(cause):
            line, column = (int(number) for number in place.groups() if number)
            line = min(max(line, 1), len(source.lines))
            raise source.error_in_line(line - 1, message, max(column - 1, 0)) from None
        raise InputError(message, Location(source.name)) from None
    return graph
