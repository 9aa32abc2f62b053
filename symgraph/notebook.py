"""Tables and small graphs, as a notebook shows them."""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence

from symgraph.errors import printable

# These trade how much is shown against how readable it is. They are rough choices, not tuned.
MOST_DRAWN = 40  # vertices
_MOST_ROWS = _MOST_COLUMNS = 200
_LONGEST_LABEL = 36  # characters
# In pixels: a letter and a line of the 12-pixel monospace font, and the gap between two boxes.
_LETTER_WIDTH, _LINE_HEIGHT, _GAP = 7.3, 15, 46
_DASHED = ' stroke-dasharray="4 3"'


def _as_html(value: object) -> str:
    """Returns the value as HTML text, in which a notebook finds no mathematics between dollars."""
    from html import escape

    return escape(printable(str(value))).replace("$", "<span>$</span>")


def flat_cell(value: object) -> object:
    """Returns a value for one cell of a table: a state or a list becomes a text."""
    if isinstance(value, Mapping):
        return ", ".join(f"{name} = {member}" for name, member in value.items())
    return " ".join(map(str, value)) if isinstance(value, list | tuple) else value


def lines_html(lines: Sequence[str]) -> str:
    """Returns lines of text as HTML that keeps their layout."""
    return "<pre>" + "\n".join(map(_as_html, lines)) + "</pre>"


def table_html(rows: Sequence[Mapping[str, object]], caption: str, first: int = 0) -> str:
    """Returns a caption and an HTML table of the rows, which are numbered from `first`."""
    shown = rows[:_MOST_ROWS]
    columns = list(dict.fromkeys(key for row in shown for key in row))
    if len(rows) > _MOST_ROWS or len(columns) > _MOST_COLUMNS:
        caption += "; rows() has all of it"
        columns = columns[:_MOST_COLUMNS]
    lines = [f"<tr><th></th>{''.join(f'<th>{_as_html(key)}</th>' for key in columns)}</tr>"]
    for number, row in enumerate(shown, first):
        cells = ("" if row.get(key) is None else _as_html(row[key]) for key in columns)
        lines.append(f"<tr><th>{number}</th>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>")
    return f"<p>{_as_html(caption)}</p><table>{''.join(lines)}</table>"


def _layers(successors: Sequence[Sequence[int]], roots: Sequence[int]) -> list[list[int]]:
    """Returns the vertices by their breadth-first distance from the `roots`.

    Whenever the search runs dry, the first vertex that it has not reached becomes a root too.
    """
    depth = dict.fromkeys(roots, 0)
    queue = list(depth)
    for index in range(len(successors)):
        # Every queued vertex has been expanded, but some vertices are still unreached.
        if index == len(queue):
            queue.append(next(vertex for vertex in range(len(successors)) if vertex not in depth))
            depth[queue[-1]] = 0
        fresh = [target for target in successors[queue[index]] if target not in depth]
        depth.update(dict.fromkeys(fresh, depth[queue[index]] + 1))
        queue += fresh
    levels = range(max(depth.values(), default=0) + 1)
    return [[vertex for vertex in queue if depth[vertex] == level] for level in levels]


def _arrow_path(source: complex, target: complex, half_width: float, half_height: float) -> str:
    """Returns the curve of an arrow between the boxes with these centres. A point is x + yj."""

    def rim(centre: complex, toward: complex) -> complex:
        # The point where the line from the centre toward `toward` leaves the box.
        way = toward - centre
        return centre + way / max(abs(way.real) / half_width, abs(way.imag) / half_height)

    if source == target:
        # A self-loop is a small curve on the right side of the box.
        points = [source + half_width + offset for offset in (-6j, 26 - 18j, 26 + 18j, 6j)]
    else:
        # Edges bend to one side, so that two opposite edges stay apart. An edge that is not between
        # neighbouring layers bends further, to pass the boxes on its way.
        is_short = abs((target - source).imag) == 2 * half_height + _GAP
        # Multiplying by j turns a vector by a right angle, so this moves the midpoint sideways.
        bend = (source + target) / 2 + (target - source) * (0.12j if is_short else 0.32j)
        points = [rim(source, bend), bend, bend, rim(target, bend)]
    start, *curve = (f"{point.real:.0f},{point.imag:.0f}" for point in points)
    return f"M{start} C{' '.join(curve)}"


def graph_svg(
    labels: Sequence[Sequence[object]],
    successors: Sequence[Sequence[int]],
    initial: Sequence[int],
    layers: Sequence[Sequence[int]] = (),
    dashed: Container[tuple[int, int]] = (),
) -> str:
    """Returns an SVG drawing of a graph in layers, with a box of some lines for each vertex.

    `labels` has the lines of text for each vertex. The `initial` vertices lie at the top and have a
    thick frame, unless every vertex is initial. `layers` places the vertices, if it is given, and
    `dashed` has the edges to draw so.
    """
    from html import escape

    roots = initial if len(initial) < len(successors) else ()
    texts = [[printable(str(line))[:_LONGEST_LABEL] for line in label] for label in labels]
    longest_line = max((len(line) for text in texts for line in text), default=1)
    half_width = longest_line * _LETTER_WIDTH / 2 + 8
    half_height = max(map(len, texts), default=1) * _LINE_HEIGHT / 2 + 5
    across, down = 2 * half_width + _GAP, 2 * half_height + _GAP
    layers = layers or _layers(successors, roots)
    width, height = max(map(len, layers)) * across + 2 * _GAP, len(layers) * down + _GAP
    centres = {}
    for depth, layer in enumerate(layers):
        for index, vertex in enumerate(layer):
            x = width / 2 + (index - (len(layer) - 1) / 2) * across
            centres[vertex] = complex(x, _GAP / 2 + (depth + 0.5) * down)
    shapes = [
        f'<path d="{_arrow_path(centres[source], centres[target], half_width, half_height)}"'
        f' marker-end="url(#symgraph-tip)"{_DASHED if (source, target) in dashed else ""}/>'
        for source, targets in enumerate(successors)
        for target in targets
    ]
    size = f'width="{2 * half_width:.0f}" height="{2 * half_height:.0f}"'
    for vertex, centre in centres.items():
        left, top = centre.real - half_width, centre.imag - half_height
        style = f'rx="5" fill="#eef3fa" stroke-width="{3 if vertex in roots else 1}"'
        shapes.append(f'<rect x="{left:.0f}" y="{top:.0f}" {size} {style}/>')
        for number, line in enumerate(texts[vertex], 1):
            place = f'x="{centre.real:.0f}" y="{top + 1 + _LINE_HEIGHT * number:.0f}"'
            shapes.append(f'<text {place} fill="#000" stroke="none">{escape(line)}</text>')
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
        f'viewBox="0 0 {width:.0f} {height:.0f}" fill="none" stroke="#778" font-size="12" '
        'font-family="monospace" text-anchor="middle" overflow="visible">'
        '<marker id="symgraph-tip" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="8" '
        'markerHeight="8" orient="auto"><path d="M0,0 8,4 0,8z" fill="#778"/></marker>'
        f"{''.join(shapes)}</svg>"
    )
