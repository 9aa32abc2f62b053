"""`load`: from a file and the options for reading it to a model."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING, Any, TypedDict, Unpack, get_args

from symgraph.errors import UsageError, require_choice
from symgraph.expressions.properties import Extension
from symgraph.expressions.vertex_conditions import mask_satisfying
from symgraph.formats.reading import (
    FilePath,
    decode,
    display_name,
    extension_of,
    guessed_line,
    read_bytes,
    read_source,
)
from symgraph.model.explicit import AnyModel, ExplicitModel, positions_in, symmetric
from symgraph.model.model import BaseModel, Model
from symgraph.model.networks import Network, Update, network_model
from symgraph.source import Source, suggestion
from symgraph.spaces.faults import refuse_faults

if TYPE_CHECKING:
    import networkx

_NETWORKS = ("bnet", "aeon")
# The module and the function that read each format of text.
_READERS = {
    "smv": ("smv.reader", "read_smv"),
    "bnet": ("networks", "read_bnet"),
    "aeon": ("networks", "read_aeon"),
    "pgsolver": ("pgsolver", "read_pgsolver"),
    "tra": ("transitions", "read_transitions"),
    "hoa": ("hoa.reader", "read_hoa"),
    "edges": ("edge_lists", "read_edge_list"),
    "graphml": ("graph_objects", "read_graphml"),
    "gml": ("graph_objects", "read_gml"),
}
FORMATS = {
    "smv": (".smv",),
    "aiger": (".aag", ".aig"),
    "bnet": (".bnet",),
    "aeon": (".aeon",),
    "pgsolver": (".pg", ".gm"),
    "tra": (".tra",),
    "hoa": (".hoa",),
    "edges": (".edges", ".edgelist", ".el", ".csv", ".tsv"),
    "graphml": (".graphml",),
    "gml": (".gml",),
}


class LoadOptions(TypedDict, total=False):
    """See "Models and analyses" in docs/reference/library.md."""

    validate: bool
    init: str | None
    update: Update | None
    fix: Mapping[str, bool] | None
    labels: FilePath | None
    header: bool | None
    undirected: bool


def load(path: FilePath, format: str | None = None, **options: Unpack[LoadOptions]) -> BaseModel:
    """Reads a model from a file, which may be gzipped, or from standard input for `-`."""
    return _read(display_name(path), read_bytes(path), format, **options)


def loads(
    text: str | bytes, format: str | None = None, **options: Unpack[LoadOptions]
) -> BaseModel:
    """Reads a model from the content of a file."""
    return _read("<string>", text.encode() if isinstance(text, str) else text, format, **options)


def load_networkx(graph: networkx.Graph[Any]) -> BaseModel:
    """A snapshot of a networkx graph, for the analyses. An edge's length is its `weight`."""
    model: ExplicitModel = _imported("graph_objects", "model_of_networkx")(graph)
    return model


def _read(
    name: str,
    data: bytes,
    format: str | None,
    *,
    validate: bool = True,
    init: str | None = None,
    update: Update | None = None,
    fix: Mapping[str, bool] | None = None,
    labels: FilePath | None = None,
    header: bool | None = None,
    undirected: bool = False,
) -> AnyModel:
    format = format or _format_of(name, data)
    require_choice(format, FORMATS, "format")
    if (update or fix) and format not in _NETWORKS:
        raise UsageError("'update' and 'fix' are for Boolean networks")
    if labels is not None and format != "tra":
        raise UsageError("'labels' is for .tra files")
    if header is not None and format != "edges":
        raise UsageError("'header' is for edge lists")
    if undirected and format not in ("edges", "graphml", "gml"):
        raise UsageError("only a graph file can be read as undirected")
    if format == "aiger":
        return _finished(_imported("aiger.reader", "read_aiger")(name, data), init, validate)
    source = Source(name, decode(data))
    read = _imported(*_READERS[format])
    if format == "smv":
        return _finished(read(source), init, validate)
    if format in _NETWORKS:
        return _finished(_updated(read(source), update, fix or {}), init, validate)
    model: ExplicitModel
    if format == "tra":
        labels = labels or _labels_beside(name)
        model = read(source, read_source(labels) if labels else None)
    elif format == "edges":
        model = read(source, header)
        if line := guessed_line(data):
            guess = f"line {line} is not UTF-8, so its names were read as Windows-1252"
            model = replace(model, warnings=(*model.warnings, guess))
    else:
        model = read(source)
    model = symmetric(model, by_force=True) if undirected else model
    if init is None:
        return model
    initial = positions_in(mask_satisfying(model, init, "init"))
    return replace(model, initial=initial, is_rooted=True)


def _imported(module: str, function: str) -> Callable[..., Any]:
    """Only the reader that is needed is imported, as start-up time counts."""
    found: Callable[..., Any] = getattr(import_module(f"symgraph.formats.{module}"), function)
    return found


def _finished(model: Model, init: str | None, validate: bool) -> Model:
    if init is not None and model.wiring:
        raise UsageError(
            "a circuit's initial states are those of its resets; 'init' cannot change them"
        )
    if init is not None:
        extension = Extension(model)
        constraints = (*model.initial_constraints, extension.condition(init, "init"))
        model = replace(extension.model, initial_constraints=constraints)
    if validate:
        refuse_faults(model)
        model.faults.forbidden.clear()
    return model


def _labels_beside(name: str) -> str | None:
    stem = os.path.splitext(name[:-3] if name.lower().endswith(".gz") else name)[0]
    candidates = (stem + end + packed for end in (".lab", ".LAB") for packed in ("", ".gz", ".GZ"))
    return next(filter(os.path.isfile, candidates), None)


def _format_of(name: str, data: bytes) -> str:
    """By the extension, else by the content."""
    named = next((own for own, ends in FORMATS.items() if extension_of(name) in ends), None)
    if named and extension_of(name) not in (".csv", ".tsv"):
        return named
    return str(_imported("detection", "format_of")(data, is_a_table=bool(named)))


def _updated(network: Network, update: Update | None, fix: Mapping[str, bool]) -> Model:
    if update is not None:
        require_choice(update, get_args(Update), "update")
    names = [variable.name for variable in network.rules]
    for name, value in fix.items():
        if name not in names:
            raise UsageError(f"there is no variable '{name}' to fix{suggestion(name, names)}")
        if value not in (0, 1):
            raise UsageError(f"'{name}' can be fixed at 0 or 1, not {value!r}")
    return network_model(network, update or "asynchronous", fix)
