"""Adjacency matrices as tables, with or without names above and beside them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

from symgraph.formats.graphs.columns import MOST_TITLE_ROWS, usual_columns
from symgraph.formats.graphs.edges import graph_of_edges, name_warnings
from symgraph.formats.graphs.table import Row, Table, is_counted
from symgraph.model.explicit import EdgeTable, ExplicitModel, vertex_name
from symgraph.source import Source

_WORDS = {"true": 1.0, **dict.fromkeys(("", "false", "na", "nan", "inf", "-", "∞"), 0.0)}
_LARGEST_EDGE_LIST = 4
_OTHERWISE = "; if this is an edge list and not a matrix, give --format edges"

Likelihood = Literal["no", "possible", "probable", "certain"]


class _Layout(NamedTuple):
    """The `rows` have their own names first, if they are `labelled`."""

    names: list[str] | None
    rows: list[Row]
    labelled: bool

    @property
    def cells(self) -> list[list[str]]:
        return [row.fields[self.labelled :] for row in self.rows]


def _value(text: str) -> float | None:
    if text == "0" or text.lower() in _WORDS:
        return _WORDS.get(text.lower(), 0.0)
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return None


def _are_numbers(texts: Sequence[str]) -> bool:
    return None not in map(_value, set(texts))


def _layout(table: Table) -> _Layout:
    rows = table.rows
    titles = 0
    while titles < min(len(rows) - 1, MOST_TITLE_ROWS) and _is_title(rows[titles], table.width):
        titles += 1
    first, *rest = rows = rows[titles:]
    top, side = first.fields, [row.fields[0] for row in rest]
    has_corner = len(top) == len(side) + 1 and (not top[0] or not _are_numbers(top[:1]))
    is_short = bool(rest) and len(top) == len(side) == len(rest[0].fields) - 1
    if side and (has_corner or is_short) and len({*side}) == len(side):
        if sorted(top[has_corner:]) == sorted(side):
            return _Layout(top[has_corner:], rest, True)
        # R and pandas number the rows of a table whose columns alone have names.
        if is_counted(side) and (is_short or not top[0]):
            return _Layout(top[has_corner:], [Row(line, own[1:]) for line, own in rest], False)
    labelled = not _are_numbers(side or top[:1])
    if not _are_numbers(top[labelled:]) or len(rest) == len(top) == len({*top}):
        return _Layout(
            top[len(top) - len(rest[0].fields) + labelled :] if rest else top, rest, labelled
        )
    return _Layout(None, rows, labelled)


def _is_title(row: Row, width: int) -> bool:
    texts = [*filter(None, row.fields)]
    return (len(texts) == 1 and width > 2) or (
        len(row.fields) not in (width, width - 1) and not _are_numbers(texts)
    )


def _has_names_on_two_sides(table: Table) -> bool:
    """So that a matrix with a row of totals or a bad cell is refused, and not taken for edges."""
    for k, top in enumerate(table.rows[:MOST_TITLE_ROWS]):
        names, below = {name.casefold() for name in top.fields if name}, table.rows[k + 1 :]
        if len(names) < 2 or any(map(_are_numbers, zip(names))) or usual_columns(top.fields):
            continue
        shared = [row for row in below if names.intersection(map(str.casefold, row.fields))]
        cells = [text for row in shared for text in row.fields if text.casefold() not in names]
        numbers = sum(_value(text) is not None for text in cells)
        if len(shared) > max(len(names) // 2, 1) and numbers > max(0.7 * len(cells), len(shared)):
            return True
    return False


def matrix_likelihood(table: Table) -> Likelihood:
    """A small square of numbers is also an edge list, but that seldom has many zeros."""
    if not 2 <= len(table.lines) <= 2 * len(table.lines[-1][1]) + MOST_TITLE_ROWS:
        return "no"
    names, rows, labelled = layout = _layout(table)
    cells, order = layout.cells, len(rows)
    if _has_names_on_two_sides(table):
        return "certain"
    if not all(map(_are_numbers, cells)) or not (cells and cells[0]):
        ends = {field for row in table.rows[1:] for field in row.fields[:2]}
        return "possible" if table.width > 3 and order > 2 and ends <= {"0", "1"} else "no"
    values = [[_value(text) for text in own] for own in cells]
    is_square = all(len(own) == order for own in values)
    labels = sorted(row.fields[0] for row in rows)
    has_usual_names = bool(names and usual_columns(names))
    if labelled and names and sorted(names) == labels and order > 1 and not has_usual_names:
        is_frame = names == [*map(str, range(order))] and order <= _LARGEST_EDGE_LIST
        if not is_frame:
            return "certain"
    flat = [value for own in values for value in own]
    is_binary = {*flat} <= {0, 1}
    if has_usual_names:
        return "no"
    if not is_square:
        return "probable" if is_binary and order > 2 and len(values[0]) > 3 else "no"
    if order > _LARGEST_EDGE_LIST:
        return "certain" if is_binary or names else "probable"
    is_symmetric = values == [list(column) for column in zip(*values, strict=True)]
    has_no_loop = not any(values[k][k] for k in range(order))
    if order <= 2:
        if has_no_loop and (names or labelled or not is_binary):
            return "probable" if order == 2 else "no"
        return (
            "possible" if is_binary and order == 2 and not (has_no_loop and is_symmetric) else "no"
        )
    if is_binary or has_no_loop or is_symmetric or 3 * flat.count(0) > len(flat):
        return "probable"
    return "possible" if order > 3 or any(not own[2] for own in values) else "no"


def read_adjacency_matrix(source: Source) -> ExplicitModel:
    """Without names, vertices count from 0. A zero or an empty cell is no edge."""
    table = Table(source)
    source = table.source
    if not table.rows:
        raise source.error(0, "the matrix has no row")
    names, rows, labelled = _layout(table)
    order = len(rows)
    sides = [row.fields[0] for row in rows] if labelled else names or [*map(str, range(order))]
    for row in rows:
        if (count := len(row.fields) - labelled) != order or len(names or sides) != order:
            count = count if count != order else len(names or sides)
            message = f"the matrix has {order} rows, but {count} columns here{_OTHERWISE}"
            raise row.error(source, message)
    known, seen = set(names or sides), set()
    for row, name in zip(rows, sides, strict=False):
        if name in seen or name not in known:
            cause = "comes twice" if name in seen else "is not that of any column"
            raise row.error(source, f"the name '{name}' {cause}")
        seen.add(name)
    sources, targets = ([*map(vertex_name, own)] for own in (sides, names or sides))
    edges, weights, lines = [], [], []
    for vertex, row in zip(sources, rows, strict=False):
        for column, text in enumerate(row.fields[labelled:]):
            if (value := _value(text)) is None:
                raise row.error(source, f"'{text}' is not a number", column + labelled)
            if value:
                edges.append((vertex, targets[column]))
                weights.append("1" if text.lower() == "true" else table.decimal(text))
                lines.append(row.line)
    found = EdgeTable(edges, {"weight": weights}, source, lines)
    return graph_of_edges(source.name, sources, found, "weight", name_warnings(sides))
