"""The options of `load`, and which formats each of them is for."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TypedDict

from symgraph.errors import UsageError, require_if_given
from symgraph.expressions.text import Texts, texts_of
from symgraph.formats.catalogue import CATALOGUE
from symgraph.formats.file_io.reading import FilePath
from symgraph.model.given_values import Values
from symgraph.model.networks import Update


class LoadOptions(TypedDict, total=False):
    """The keyword arguments of `load` and `loads`. The docstring of `load` describes each."""

    validate: bool
    init: Texts | Values | None
    update: Update | None
    fix: Mapping[str, int] | None
    initial_levels: bool
    labels: FilePath | None
    header: bool | None
    columns: str | None
    undirected: bool
    include_dir: FilePath | None
    map: FilePath | None
    const: Mapping[str, str | float] | None


def require_known_options(options: LoadOptions) -> None:
    """Raises an error if an option has an unknown name, or a value of the wrong type."""
    if unknown := options.keys() - LoadOptions.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    require_if_given(options.get("const"), Mapping, "const", "a dictionary, such as {'N': 3}")
    require_if_given(options.get("fix"), Mapping, "fix", "a dictionary, such as {'p53': 0}")
    require_if_given(options.get("columns"), str, "columns", "a text, such as 'from,to'")


def initial_condition(options: LoadOptions) -> str | Values | None:
    """Returns the option `init` as one expression, unless it is a dictionary of values."""
    init = options.get("init")
    if init is None or isinstance(init, Mapping):
        return init
    texts = texts_of(init)
    return " & ".join(f"({text})" for text in texts) if texts[1:] else next(iter(texts), None)


def describes_edge_list(options: LoadOptions) -> bool:
    """Tells whether the options say how the rows of an edge list are laid out."""
    return options.get("header") is not None or options.get("columns") is not None


def require_fitting_options(options: LoadOptions, format: str) -> None:
    """Raises a `UsageError` if one of the options is not for files of this format."""
    kind = CATALOGUE[format].kind
    if (options.get("update") or options.get("fix")) and kind != "network":
        misfit = "'update' and 'fix' are for Boolean networks"
    elif options.get("initial_levels") and kind != "network":
        misfit = "'initial_levels' is for Boolean networks"
    elif options.get("labels") is not None and format != "tra":
        misfit = "'labels' is for .tra files"
    elif describes_edge_list(options) and format != "edges":
        misfit = "'header' and 'columns' are for edge lists"
    elif options.get("map") is not None and format != "aiger":
        misfit = "'map' is for AIGER files"
    elif options.get("const") and format not in ("smv", "prism"):
        misfit = "'const' is for SMV and PRISM files"
    elif options.get("undirected") and kind != "graph":
        misfit = "only a graph file can be read as undirected"
    else:
        return
    raise UsageError(f"{misfit}, but this file's format is {format}; leave the option out")
