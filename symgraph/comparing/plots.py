"""A comparison's cactus and scatter plots: what they show, and how they are drawn.

A *cactus plot* has a line for each batch, through its figures in rising order, so the line that
runs furthest right has solved most. A *scatter plot* has a point for each model, with one batch on
each axis. SVG is written directly, and any other format by Matplotlib.
"""

from __future__ import annotations

import io
import math
from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from symgraph.comparing.comparison import MISSING, Comparison, least_of
from symgraph.errors import UsageError, printable
from symgraph.formats.profiles.charts import colour

# The size of the frame, the margins round it, and the height of a line of the legend, in pixels.
_WIDTH, _HEIGHT, _LEFT, _MARGIN, _BOTTOM, _LINE = 420, 300, 64, 16, 44, 16
_MOST_TICKS = 8


class Point(NamedTuple):
    """A model's point. A coordinate on a logarithmic axis is its power of ten."""

    x: float
    y: float
    model: str


class Plot(NamedTuple):
    """Labelled series of points, between two `powers` of ten.

    In a plot that `is_cactus`, x counts models. In any other, both axes are logarithmic.
    """

    is_cactus: bool
    x_label: str
    y_label: str
    series: Sequence[tuple[str, Sequence[Point]]]
    powers: tuple[int, int]

    @property
    def x_range(self) -> tuple[float, float]:
        most_models = max((len(points) for _, points in self.series), default=0)
        return (0, most_models + 1) if self.is_cactus else self.powers


def _powers(comparison: Comparison, column: int) -> dict[str, float]:
    """Returns the power of ten of each figure of one batch, by its model."""
    least = least_of(comparison.by)
    cells = ((model, cells[column]) for model, cells in comparison.table.items())
    return {
        model: math.log10(cell if cell > 0 else least)
        for model, cell in cells
        if not isinstance(cell, str)
    }


def _span(powers: Sequence[float]) -> tuple[int, int]:
    lowest = math.floor(min(powers, default=0))
    return lowest, max(math.ceil(max(powers, default=0)), lowest + 1)


def cactus_plot(comparison: Comparison) -> Plot:
    series = []
    for column, label in enumerate(comparison.labels):
        rising = sorted(_powers(comparison, column).items(), key=lambda entry: entry[1])
        points = [Point(rank, power, model) for rank, (model, power) in enumerate(rising, 1)]
        series.append((label, points))
    span = _span([point.y for _, points in series for point in points])
    return Plot(True, "models solved", comparison.by, series, span)


def scatter_plot(comparison: Comparison) -> Plot:
    """Sets each later batch against the first. What only one of two has solved lies on the rim."""
    first, *others = comparison.labels
    if not others:
        raise UsageError("a scatter plot sets batches against each other, so give two or more")
    base, *columns = (_powers(comparison, column) for column in range(len(comparison.labels)))
    lowest, highest = _span([power for column in (base, *columns) for power in column.values()])
    series = []
    for number, (label, column) in enumerate(zip(others, columns, strict=True), 1):
        were_run = (
            model
            for model, cells in comparison.table.items()
            if not {cells[0], cells[number]} & {MISSING, "n/a"}
            and (model in base or model in column)
        )
        rim = highest + 1
        points = [Point(base.get(model, rim), column.get(model, rim), model) for model in were_run]
        series.append((label, points))
    highest += any(max(x, y) > highest for _, points in series for x, y, _ in points)
    y_label = f"{comparison.by}: {others[0]}" if len(others) == 1 else comparison.by
    return Plot(False, f"{comparison.by}: {first}", y_label, series, (lowest, highest))


def _ticks(low: float, high: float) -> range:
    return range(int(low), int(high) + 1, math.ceil((high - low) / _MOST_TICKS))


def _power_text(power: int) -> str:
    return f"{10.0**power:g}" if -3 <= power <= 4 else f"1e{power}"


def plot_to_svg(plot: Plot) -> str:
    """Returns the plot as SVG, in which each point names its model."""
    (left, right), (low, high) = plot.x_range, plot.powers
    top = _MARGIN + _LINE * len(plot.series)
    bottom = top + _HEIGHT

    def across(x: float) -> float:
        return round(_LEFT + (x - left) / (right - left) * _WIDTH, 1)

    def down(y: float) -> float:
        return round(bottom - (y - low) / (high - low) * _HEIGHT, 1)

    def text(words: str, x: float, y: float, attributes: str = 'text-anchor="middle"') -> str:
        return f'<text x="{x}" y="{y}" {attributes}>{escape(printable(words))}</text>'

    grid = [f"M{_LEFT} {down(y)}h{_WIDTH}" for y in _ticks(low, high)]
    grid += (f"M{across(x)} {top}v{_HEIGHT}" for x in _ticks(left, right))
    if not plot.is_cactus:
        grid.append(f"M{_LEFT} {bottom}L{across(right)} {top}")
    shapes = [
        f'<path d="{"".join(grid)}" stroke="#ccc" fill="none"/>',
        f'<path d="M{_LEFT} {top}h{_WIDTH}v{_HEIGHT}H{_LEFT}z" stroke="#555" fill="none"/>',
        text(plot.x_label, _LEFT + _WIDTH / 2, bottom + _BOTTOM - 8),
        text(
            plot.y_label, -(top + _HEIGHT / 2), 14, 'text-anchor="middle" transform="rotate(-90)"'
        ),
        *(
            text(_power_text(y), _LEFT - 6, down(y) + 4, 'text-anchor="end"')
            for y in _ticks(low, high)
        ),
        *(
            text(str(x) if plot.is_cactus else _power_text(x), across(x), bottom + 16)
            for x in _ticks(left, right)
        ),
    ]
    for index, (label, points) in enumerate(plot.series):
        paint, line = colour(index), _MARGIN + _LINE * index
        shapes.append(f'<circle cx="{_LEFT + 4}" cy="{line}" r="4" fill="{paint}"/>')
        shapes.append(text(label, _LEFT + 14, line + 4, 'text-anchor="start"'))
        if plot.is_cactus:
            corners = " ".join(f"{across(x)},{down(y)}" for x, y, _ in points)
            shapes.append(f'<polyline points="{corners}" stroke="{paint}" fill="none"/>')
        shapes += (
            f'<circle cx="{across(x)}" cy="{down(y)}" r="3" fill="{paint}">'
            f"<title>{escape(printable(model))}</title></circle>"
            for x, y, model in points
        )
    width, height = _LEFT + _WIDTH + 2 * _MARGIN, bottom + _BOTTOM
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12">'
        f'<rect width="{width}" height="{height}" fill="#fff"/>{"".join(shapes)}</svg>\n'
    )


def plot_to_image(plot: Plot, format: str) -> bytes:
    """Returns the plot as a file of one of Matplotlib's formats, such as `pdf`."""
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise UsageError(
            f"a plot as .{format} needs Matplotlib: install symgraph's extra 'plot', or use .svg"
        ) from None

    def plain(words: str) -> str:
        # Matplotlib would take what lies between dollars for mathematics.
        return printable(words).replace("$", r"\$")

    figure = Figure(figsize=(5, 3.8), layout="constrained")
    axes = figure.subplots()
    lines = []
    for index, (_, points) in enumerate(plot.series):
        xs, ys = [point.x for point in points], [point.y for point in points]
        style = ".-" if plot.is_cactus else "."
        lines += axes.plot(xs, ys, style, color=colour(index), clip_on=False)
    powers = _ticks(*plot.powers)
    axes.set_yticks(powers, [*map(_power_text, powers)])
    if plot.is_cactus:
        axes.set_xticks(_ticks(*plot.x_range))
    else:
        axes.set_xticks(powers, [*map(_power_text, powers)])
        axes.plot(plot.powers, plot.powers, color="#ccc", zorder=0)
    axes.set(xlim=plot.x_range, ylim=plot.powers)
    axes.set(xlabel=plain(plot.x_label), ylabel=plain(plot.y_label))
    # The labels are set afterwards, as the legend would drop one that starts with an underscore.
    legend = axes.legend(lines, ["a label"] * len(lines))
    for entry, (label, _) in zip(legend.get_texts(), plot.series, strict=True):
        entry.set_text(plain(label))
    image = io.BytesIO()
    figure.savefig(image, format=format, dpi=200)
    return image.getvalue()
