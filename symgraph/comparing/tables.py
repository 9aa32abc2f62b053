"""Writes a comparison's table as CSV, as LaTeX and as HTML."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

from symgraph.comparing.comparison import Comparison
from symgraph.errors import printable
from symgraph.formats.markup.csv_rows import to_csv

# What LaTeX takes for each character that it would act on, or print as another.
_IN_LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # After the `\\` that ends a row, these two would be read as its options.
    "[": "{[}",
    "*": "{*}",
    "`": r"\textasciigrave{}",
}


def cell_text(cell: object) -> str:
    """Returns a cell as people read it: a count with separators, and a fraction with few digits."""
    if isinstance(cell, float):
        return f"{cell:.3g}" if abs(cell) < 100 or abs(cell) >= 1e15 else f"{cell:,.0f}"
    if isinstance(cell, int):
        return f"{cell:,}"
    return "-" if cell is None else printable(str(cell))


def comparison_to_csv(comparison: Comparison) -> str:
    """Returns a row for each model and no other, with an empty cell where there is no figure."""
    return to_csv([("model", *comparison.labels), *(row.values() for row in comparison.rows())])


def _body(comparison: Comparison) -> Iterable[tuple[Sequence[object], object]]:
    """Yields each model's row, with its least figure if the batches differ there."""
    for model, cells in comparison.table.items():
        figures = [cell for cell in cells if not isinstance(cell, str)]
        yield (model, *cells), min(figures) if figures and len(set(cells)) > 1 else None


def comparison_to_latex(comparison: Comparison) -> str:
    """Returns a `tabular` that needs no package. The least figure of each row is bold."""

    def row(cells: Sequence[object], best: object = None) -> str:
        texts = []
        for cell in cells:
            text = "".join(_IN_LATEX.get(character, character) for character in cell_text(cell))
            text = text.replace("--", "-{}-").replace("--", "-{}-")
            texts.append(f"\\textbf{{{text}}}" if best is not None and cell == best else text)
        return " & ".join(texts) + r" \\"

    lines = [
        f"% {printable(comparison.by)}",
        f"\\begin{{tabular}}{{l{'r' * len(comparison.labels)}}}",
        r"\hline",
        row(["model", *comparison.labels]),
        r"\hline",
        *(row(cells, best) for cells, best in _body(comparison)),
        r"\hline",
        *map(row, comparison.totals()),
        r"\hline",
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"


def comparison_to_html(comparison: Comparison) -> str:
    """Returns a table with the totals first. The least figure of each row is bold."""

    def row(cells: Sequence[object], best: object = None, tag: str = "td") -> str:
        texts = []
        for cell in cells:
            text = escape(cell_text(cell))
            texts.append(f"<b>{text}</b>" if best is not None and cell == best else text)
        return f"<tr>{''.join(f'<{tag}>{text}</{tag}>' for text in texts)}</tr>"

    rows = [row(cells, tag="th") for cells in (("model", *comparison.labels), *comparison.totals())]
    rows += (row(cells, best) for cells, best in _body(comparison))
    return "<table>" + "\n".join(rows) + "</table>"
