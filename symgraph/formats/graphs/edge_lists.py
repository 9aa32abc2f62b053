"""Edge lists: SNAP's, and CSV or TSV as spreadsheets save them. See docs/formats/graphs.md."""

from __future__ import annotations

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from symgraph.errors import InputError
from symgraph.model.explicit import (
    NEGATIVE_WEIGHT,
    NOT_A_WEIGHT,
    ExplicitModel,
    Weight,
    exact_weight,
    graph_of_edges,
    vertex_name,
)
from symgraph.source import Source, typographic_hint

_COMMENT = ("#", "%", "//", "```")
_DELIMITERS = "\t;,"
_SAMPLE = 200
_MOST_TITLE_ROWS = 6
_SAYS_SOMETHING = re.compile(r'[^\s;,"]')
_QUOTED = re.compile(r'"(?:[^"]|"")*"')
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\{.*\}$|\S+)')
_NETWORKX_WEIGHT = re.compile(r"""['"]weight['"]: *([^,}]+)""")
_PLAIN_ROW = re.compile(r"-?\w[\w.-]*([ \t]+-?\w[\w.-]*){1,2}|[0-9]+([ \t,;]+[-+.0-9eE]+)+")
_END = r"[ _-]?(node|vertex)?[ _-]?(id|name)?"
_SOURCE = re.compile(rf"(source|src|from|tail|origin|start|u|(node|vertex|id)[ _]?[1a]){_END}")
_TARGET = re.compile(
    rf"(target|tgt|dst|dest|destination|to|head|end|v|(node|vertex|id)[ _]?[2b]){_END}"
)
_WEIGHT = re.compile(r"weight|w|cost|length|distance|dist|value")


class _Row(NamedTuple):
    line: int
    fields: list[str]


def looks_like_edges(source: Source) -> bool:
    lines = _lines(source)[:_SAMPLE]
    is_plain = all(
        _PLAIN_ROW.fullmatch(text.strip()) for _, text in lines[-(len(lines) + 1) // 2 :]
    )
    has_header = any(_columns(re.split("[\t;,]", text)) for _, text in lines[:_MOST_TITLE_ROWS])
    return bool(lines) and (is_plain or has_header) and "module" not in source.text.lower().split()


def _lines(source: Source) -> list[tuple[int, str]]:
    return [
        (index, line)
        for index, line in enumerate(source.lines)
        if _SAYS_SOMETHING.search(line) and not line.lstrip().startswith((*_COMMENT, '"# '))
    ]


def _delimiter(texts: list[str]) -> str | None:
    """One that most rows have outside quotes, or None for blanks."""
    bare = [_QUOTED.sub("x", text.partition("{'")[0].partition(" #")[0]).strip() for text in texts]
    bare = [re.sub(r"(?<=[,;])\s+", "", text) for text in bare]
    found = next((d for d in _DELIMITERS if 2 * sum(d in text for text in bare) >= len(bare)), None)
    # Unless a name has a blank, a tab is just one more.
    has_names = any(re.search(r"[^\d\s.+-]", text) and " " in text for text in bare if "\t" in text)
    return None if found == "\t" and not has_names else found


def _fields(source: Source, index: int, text: str, delimiter: str | None) -> list[str]:
    if delimiter is None:
        text = text.partition(" #")[0] if '"' not in text else text
        if '"' not in text and "{" not in text:
            return text.split()
        return [word or quoted.replace('""', '"') for quoted, word in _WORD.findall(text.strip())]
    if '"' not in text:
        return [field.strip() for field in text.split(delimiter)]
    if text.count('"') % 2:
        raise source.error_in_line(index, "this quote has no end", text.rindex('"'))
    try:
        return [
            f.strip() for f in next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        ]
    except csv.Error as error:
        raise source.error_in_line(index, str(error)) from None


def _columns(header: list[str]) -> list[int] | None:
    """Of the source, the target and perhaps the weight, if the row has their usual names."""
    names = [field.strip(' "').lower() for field in header]
    found = [
        next((column for column, name in enumerate(names) if usual.fullmatch(name)), None)
        for usual in (_SOURCE, _TARGET, _WEIGHT)
    ]
    return None if None in found[:2] else [column for column in found if column is not None]


def _is_number(text: str) -> bool:
    return exact_weight(text.replace(",", ".")) is not None


def _header_row(rows: list[_Row], width: int, stated: bool | None) -> int | None:
    """A row whose names are no vertex below, and are the usual ones, or words above numbers."""
    top = [
        k for k, row in enumerate(rows[:_MOST_TITLE_ROWS]) if len([*filter(None, row.fields)]) > 1
    ]
    usual = next((k for k in top if _columns(rows[k].fields)), None)
    fitting = [k for k in top if len(rows[k].fields) == width]
    if stated is not None:
        return None if not stated else usual if usual is not None else [*fitting, None][0]

    def is_strange(index: int, columns: list[int]) -> bool:
        names = {rows[index].fields[column] for column in columns[:2]}
        return all(names.isdisjoint(row.fields) for row in rows[index + 1 :])

    if usual is not None and is_strange(usual, _columns(rows[usual].fields) or []):
        return usual
    for index in fitting:
        below = [row.fields for row in rows[index + 1 :] if len(row.fields) == width]
        for columns in ([0, 1], [2])[: width - 1] if below else ():
            is_text = not any(_is_number(rows[index].fields[column]) for column in columns)
            if is_text and all(_is_number(row[c]) for row in below for c in columns):
                return index if is_strange(index, [0, 1]) else None
    return None


def read_edge_list(source: Source, header: bool | None = None) -> ExplicitModel:
    if not source.text.isascii() or "\0" in source.text:
        source = Source(source.name, unicodedata.normalize("NFC", source.text.replace("\0", "")))
    lines = _lines(source)
    # Excel's hint at the delimiter.
    lines = lines[1:] if lines and re.fullmatch(r'"?sep=."?\s*', lines[0][1]) else lines
    delimiter = _delimiter([text for _, text in lines[-_SAMPLE:]])
    rows = [_Row(index, _fields(source, index, text, delimiter)) for index, text in lines]
    rows = _without_empty_columns(rows) if delimiter else rows
    widths = Counter(len(row.fields) for row in rows)
    width = max(widths, key=lambda found: (widths[found], found > 1), default=2)
    columns, warnings = [*range(min(width, 3))], list[str]()
    if (top := _header_row(rows, width, header)) is not None:
        names, width = rows[top].fields, len(rows[top].fields)
        columns = _columns(names) or [*range(min(width, 3))]
        columns += [2] * (columns == [0, 1] and width == 3)
        skipped = [row.line + 1 for row in rows[: top + (header is None and not _columns(names))]]
        warnings += (f"line {line} was taken for a title or a header" for line in skipped)
        rows = rows[top + 1 :]
    elif header is None and delimiter and len(rows) > 2 and not _recurs(rows):
        warnings.append(f"line {rows[0].line + 1} was read as an edge; --header skips it")
    _refuse_ragged(source, rows, width, columns)
    if top is None and _has_a_link_between(rows):
        columns = [0, 2]
        warnings.append(f"{rows[0].fields[1]!r} was taken to stand between the ends of each edge")
    if any(field.lower() == "undirected" for row in rows[:1] for field in row.fields[2:]):
        warnings.append("the file calls an edge undirected, but that takes --undirected")
    ends = [[vertex_name(row.fields[column]) for column in columns[:2]] for row in rows]
    weights = _weights(source, rows, columns[2], delimiter) if len(columns) > 2 else None
    if width == 1:
        warnings.append("each row has one name, so the graph has vertices but no edge")
    warnings += _edges_in_comments(source, delimiter, {name for edge in ends for name in edge})
    names = [*dict.fromkeys(name for edge in ends for name in edge if isinstance(name, str))]
    warnings += _look_alikes(names) + _pasted(names)
    return graph_of_edges(source.name, ends, weights, tuple(warnings))


def _has_a_link_between(rows: list[_Row]) -> bool:
    """As in `a -> b` or `a pp b`, where the last column has vertices and no weights."""
    if not rows or len(rows[0].fields) != 3 or len({row.fields[1] for row in rows}) > 1:
        return False
    if not any(map(str.isalnum, rows[0].fields[1])):
        return True
    lasts = {row.fields[2] for row in rows if not _is_number(row.fields[2])}
    return any(row.fields[0] in lasts for row in rows)


def _edges_in_comments(
    source: Source, delimiter: str | None, vertices: set[int | str]
) -> list[str]:
    odd = {name for name in vertices if isinstance(name, str) and name.startswith(_COMMENT)}
    for number, line in enumerate(source.lines if odd else (), 1):
        if line.strip() and line.split(delimiter)[0].strip() in odd:
            return [f"line {number} starts with a vertex, but is a comment; put the name in quotes"]
    return []


def _look_alikes(names: Iterable[str]) -> list[str]:
    """A warning if two names differ only as a slip in typing would make them."""
    first: dict[str, str] = {}
    for name in names:
        plain = " ".join(unicodedata.normalize("NFKC", name).casefold().rstrip(".").split())
        if len(plain) > 1 and first.setdefault(plain, name) != name:
            return [f"{first[plain]!r} and {name!r} look alike, but are different vertices"]
    return []


def _pasted(names: Iterable[str]) -> list[str]:
    """A warning if a name starts with a curly quote or a long dash, which are read as letters."""
    hints = (
        f"{name!r} was read as a name{hint}"
        for name in names
        if (hint := typographic_hint(name[0]))
    )
    return [*islice(hints, 1)]


def _recurs(rows: list[_Row]) -> bool:
    """Whether the first row's names are numbers, or come again."""
    names = set(rows[0].fields[:2])
    return any(map(str.isdigit, names)) or any(not names.isdisjoint(row.fields) for row in rows[1:])


def _without_empty_columns(rows: list[_Row]) -> list[_Row]:
    """Spreadsheets pad rows. A first column without a name is a data frame's index."""
    used = sorted(
        {column for row in rows for column, field in enumerate(row.fields) if field} or {0}
    )
    is_indexed = len(used) > 2 and not used[0] and not rows[0].fields[0]
    return [_Row(line, [own[k] for k in used[is_indexed:] if k < len(own)]) for line, own in rows]


def _refuse_ragged(source: Source, rows: list[_Row], width: int, columns: list[int]) -> None:
    for line, fields in rows:
        if len(fields) != width:
            message = f"this row has {len(fields)} field(s), but the others have {width}"
            hint = "; a name with a blank goes in double quotes" * (len(fields) > width)
            raise source.error_in_line(line, message + hint)
        if not all(fields[column] for column in columns[:2]):
            raise source.error_in_line(line, "this edge lacks the name of one end")


def _weights(
    source: Source, rows: list[_Row], column: int, delimiter: str | None
) -> list[Weight] | InputError:
    """A bad weight is an error only once weights are asked for."""
    known: dict[str, Weight | None] = {}
    for line, fields in rows:
        if (text := fields[column]) not in known:
            stated = found[1] if (found := _NETWORKX_WEIGHT.search(text)) else text
            known[text] = weight = exact_weight(
                stated.replace(",", ".") if delimiter == ";" else stated
            )
            if weight is None or weight < 0:
                cause = NOT_A_WEIGHT if weight is None else NEGATIVE_WEIGHT
                offset = max(source.lines[line].rfind(text), 0)
                return source.error_in_line(line, cause.format(repr(text)), offset)
    return [known[fields[column]] or 0 for _, fields in rows]
