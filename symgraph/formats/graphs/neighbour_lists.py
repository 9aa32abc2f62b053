"""A vertex and its successors on each line: Cytoscape's SIF, and networkx's adjacency lists."""

from __future__ import annotations

import re
from itertools import islice

from symgraph.formats.graphs.columns import is_relation, usual_columns
from symgraph.formats.graphs.edges import graph_of_edges, name_warnings
from symgraph.formats.graphs.table import (
    SAMPLE,
    Row,
    Table,
    normalised,
    says_something,
    top_comments,
    words,
)
from symgraph.model.explicit import EdgeTable, ExplicitModel, vertex_name
from symgraph.source import Source

_NETWORKX_DATE = re.compile(r"#\s+GMT\s+\w{3}\b")
_WITH_COLON = re.compile(r"\s*+[\w.-]++\s*+:(\s[\w\s,.-]*+)?")
_ONE_WAY = (
    "networkx lists an undirected edge at one end only; if this graph is one, give --undirected"
)


def looks_like_adjacency_list(source: Source) -> bool:
    """Whether networkx wrote it, or each row starts as `a: b c` does."""
    rows = [*islice(filter(says_something, source.lines), SAMPLE)]
    return _is_networkxs(source) or (len(rows) > 1 and all(map(_WITH_COLON.fullmatch, rows)))


def _is_networkxs(source: Source) -> bool:
    """It writes this date above its adjacency lists, and none above its edge lists."""
    return any(map(_NETWORKX_DATE.match, top_comments(source)[:3]))


def looks_like_sif(table: Table) -> bool:
    """Rows of one length are left to the reader of edge lists, which finds the relation too."""
    rows = [text.split("\t" if "\t" in text else None) for _, text in table.lines[:SAMPLE]]
    links = [row[1] for row in rows if len(row) > 1]
    is_ragged = len({*map(len, rows)} - {2}) == len({*map(len, rows)}) > 1
    return is_ragged and table.delimiter in (None, "\t") and all(map(is_relation, links))


def read_adjacency_list(source: Source) -> ExplicitModel:
    table = Table(source)
    if all(_WITH_COLON.fullmatch(text) for _, text in table.lines):
        rows = [Row(line, re.findall(r"[^\s:,]+", text)) for line, text in table.lines]
    else:
        rows = [Row(line, [*filter(None, fields)]) for line, fields in table.rows]
    for row in rows:
        if row.fields[-1:] and row.fields[-1].startswith("{"):
            message = "networkx's multiline lists are not read; save it with write_edgelist"
            raise row.error(table.source, message)
    return _graph(table.source, rows, 1, [_ONE_WAY] * _is_networkxs(source))


def read_sif(source: Source) -> ExplicitModel:
    """A source, a relation and any targets. If there are tabs, names may have blanks."""
    source = normalised(source)
    rows = words(source)
    if any("\t" in source.lines[row.line].strip() for row in rows):
        cells = ((k, source.lines[k].strip().split("\t")) for k, _ in rows)
        rows = [Row(k, [name for cell in own if (name := cell.strip(' "'))]) for k, own in cells]
    has_header = bool(rows) and (usual_columns(rows[0].fields) or [])[:2] == [0, 2]
    if has_header and all({*rows[0].fields[::2]}.isdisjoint(row.fields) for row in rows[1:]):
        rows = rows[1:]
    for row in rows:
        if len(row.fields) == 2:
            message = "a line has one name, or a source, a relation and targets"
            raise row.error(source, f"{message}; for two names a line, give --format edges")
    return _graph(source, rows, 2, [])


def _graph(source: Source, rows: list[Row], first: int, warnings: list[str]) -> ExplicitModel:
    lists = [[*map(vertex_name, row.fields[:1] + row.fields[first:])] for row in rows]
    vertices = dict.fromkeys(name for names in lists for name in names)
    edges = [(names[0], target) for names in lists for target in names[1:]]
    warnings += name_warnings([name for name in vertices if isinstance(name, str)])
    return graph_of_edges(source.name, vertices, EdgeTable(edges, {}), warnings=warnings)
