"""Writes a comparison of batches as a table, as a plot, or as a page with all of those."""

from __future__ import annotations

from html import escape

from symgraph.comparing.comparison import Comparison
from symgraph.comparing.plots import cactus_plot, plot_to_image, plot_to_svg, scatter_plot
from symgraph.comparing.tables import comparison_to_csv, comparison_to_html, comparison_to_latex
from symgraph.errors import printable, require, require_choice
from symgraph.formats.file_io.reading import FilePath, extension_of
from symgraph.formats.file_io.writing import write_file
from symgraph.formats.markup.html_page import html_page

_FORMAT_BY_EXTENSION = {".csv": "csv", ".tex": "latex", ".html": "html", ".htm": "html"}
_IMAGES = (".pdf", ".png")
_STYLE = """
table { border-collapse: collapse; margin: 1em 0; font-variant-numeric: tabular-nums }
th, td { text-align: right; padding: .2em .8em; border-bottom: 1px solid #8884 }
th:first-child, td:first-child { text-align: left; overflow-wrap: anywhere }
svg { max-width: 100%; height: auto }
"""


def save_comparison(path: FilePath, comparison: Comparison, format: str | None = None) -> None:
    """Writes a comparison to a file.

    Args:
        path: The file. A plot is SVG, unless the name ends in `.pdf` or `.png`.
        comparison: The answer of `compare`.
        format: `csv` or `latex` for the table, `cactus` or `scatter` for a plot, or `html` for a
            page with all of it. By default the extension decides, and an image is a cactus plot.

    Raises:
        UsageError: The format is unknown, or needs Matplotlib or a second batch.

    Example:
        >>> import pathlib, tempfile
        >>> comparison = Comparison("steps", ("mine",), {"a.smv": (4,)}, {"mine": 1})
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     save_comparison(f"{folder}/steps.csv", comparison)
        ...     pathlib.Path(folder, "steps.csv").read_text().split()
        ['model,mine', 'a.smv,4']
    """
    require(comparison, Comparison, "the comparison")
    extension = extension_of(path)
    by_extension = _FORMAT_BY_EXTENSION | dict.fromkeys((".svg", *_IMAGES), "cactus")
    format = format or by_extension.get(extension, extension)
    writers = {"csv": comparison_to_csv, "latex": comparison_to_latex, "html": _page}
    require_choice(format, (*writers, "cactus", "scatter"), "format")
    if format in writers:
        text = writers[format](comparison)
    else:
        plot = cactus_plot(comparison) if format == "cactus" else scatter_plot(comparison)
        if extension in _IMAGES:
            write_file(path, plot_to_image(plot, extension[1:]))
            return
        text = plot_to_svg(plot)
    write_file(path, text.encode(errors="replace"))


def _page(comparison: Comparison) -> str:
    """Returns a page with what is wrong first, and then the plots and the table."""
    notes = [f"Disagreement on {disagreement}" for disagreement in comparison.disagreements]
    notes += (f"Warning: {warning}" for warning in comparison.warnings)
    body = [f"<p>{escape(printable(note))}</p>" for note in notes or ["No answers disagree."]]
    body.append(plot_to_svg(cactus_plot(comparison)))
    if len(comparison.labels) > 1:
        body.append(plot_to_svg(scatter_plot(comparison)))
    # Within HTML a drawing needs no namespace, whose name would look like a link.
    page = "\n".join([*body, comparison_to_html(comparison)])
    page = page.replace(' xmlns="http://www.w3.org/2000/svg"', "")
    return html_page(f"symgraph compare: {printable(comparison.by)}", _STYLE, page)
