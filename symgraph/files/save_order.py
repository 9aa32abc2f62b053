"""Writes a variable order."""

from __future__ import annotations

from collections.abc import Iterable

from symgraph.formats.file_io.reading import FilePath
from symgraph.formats.file_io.writing import write_file
from symgraph.formats.variable_order import lines_of


def save_order(path: FilePath, order: Iterable[str]) -> None:
    """Writes a variable order as a file that the option `order` and NuSMV can read.

    Args:
        path: The file.
        order: The names of the bits from the top down, such as the `order` of an analysis.

    Example:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     save_order(f"{folder}/best.ord", ["y", "x"])
        ...     pathlib.Path(folder, "best.ord").read_text().split()
        ['y', 'x']
    """
    write_file(path, "".join(f"{line}\n" for line in lines_of(order)).encode())
