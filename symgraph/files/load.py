"""Loads a model: picks the file's reader, runs it, and applies the caller's options."""

from __future__ import annotations

import os
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, Unpack

from symgraph.errors import InputError, UsageError, require_if_given
from symgraph.expressions.properties import ModelExtension
from symgraph.expressions.vertex_conditions import vertices_satisfying
from symgraph.files.format_choice import identify
from symgraph.files.load_options import (
    LoadOptions,
    describes_edge_list,
    initial_condition,
    require_fitting_options,
    require_known_options,
)
from symgraph.files.network_options import model_of_network
from symgraph.formats.autodetection.unsupported import refuse_binary, refuse_unsupported
from symgraph.formats.catalogue import CATALOGUE, import_function
from symgraph.formats.file_io.disk import FILES
from symgraph.formats.file_io.reading import (
    FilePath,
    decode,
    display_name,
    first_non_utf8_line,
    read_bytes,
    read_source,
)
from symgraph.model.explicit import (
    VERTEX,
    AnyModel,
    ExplicitModel,
    positions_in,
    symmetric,
    without_undirected_warnings,
)
from symgraph.model.given_values import Values, literals_for
from symgraph.model.knock_outs import with_start_overridden
from symgraph.model.model import BaseModel, Model
from symgraph.model.networks import Network
from symgraph.source import Source, suggestion

if TYPE_CHECKING:
    import networkx

# The name of each format that `load` reads, with its extensions.
FORMATS = {name: format.extensions for name, format in CATALOGUE.items()}
# The formats in which any bytes make a name, so that a wrong encoding is no syntax error.
_FREE_FORM_NAMES = ("edges", "sif", "adjlist", "matrix")


def load(path: FilePath, format: str | None = None, **options: Unpack[LoadOptions]) -> BaseModel:
    """Reads a model from a file.

    Args:
        path: The file, which may be gzipped, or `-` for standard input.
        format: A key of `FORMATS`. By default the extension decides, or else the content.
        validate: Whether to check at once that no run reaches an undefined expression (default).
        init: A condition on the initial states, a list of those, or a dictionary with the first
            values of some variables. A hardware model takes none.
        update: How a network's variables are updated; by default, asynchronously.
        fix: The levels at which some of a network's variables are held.
        initial_levels: Whether a network starts at the levels that its file gives.
        labels: The labels of a `.tra` file; by default, the `.lab` file beside it.
        header: Whether an edge list's first row names its columns; by default, that is guessed.
        columns: The columns of an edge list that hold the ends, as `FROM,TO`.
        undirected: Whether each edge of a graph file goes both ways.
        include_dir: A folder for the `#include` directives of an SMV file.
        map: The file in which Yosys names the signals of an AIGER file.
        const: Macros for an SMV file, by their names, as if `#define` lines above it gave them;
            or the values of a PRISM file's constants.

    Returns:
        The model, which is immutable.

    Raises:
        InputError: The file cannot be read, or is no valid model.
        UsageError: An option has a wrong value, or is not for this format.

    Example:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "bit.smv")
        ...     _ = path.write_text("MODULE main VAR x : boolean; INVARSPEC x")
        ...     len(load(path).properties)
        1
    """
    data, name = read_bytes(path), display_name(path)
    is_stream = path == "-" or name.startswith(("/dev/", "/proc/"))
    folder = os.path.dirname(name) if not is_stream and FILES.get().first_file([name]) else None
    return _read_model(name, data, folder, format, options)


def loads(
    text: str | bytes, format: str | None = None, **options: Unpack[LoadOptions]
) -> BaseModel:
    """Reads a model from the content of a file.

    Args:
        text: The content.
        format: A key of `FORMATS`. By default the content decides.
        options: Those of `load`.

    Returns:
        The model, which is immutable.

    Raises:
        InputError: The text is no valid model.
        UsageError: An option has a wrong value, or is not for this format.

    Example:
        >>> len(loads("MODULE main VAR x : boolean; INVARSPEC x").properties)
        1
    """
    if not isinstance(text, str | bytes | bytearray):
        raise UsageError(
            f"loads takes a file's content, not {type(text).__name__}; load takes a path"
        )
    data = text.encode() if isinstance(text, str) else text
    return _read_model("<string>", data, None, format, options)


def load_networkx(graph: networkx.Graph[Any]) -> BaseModel:
    """Makes a model of a networkx graph, for the analyses.

    Args:
        graph: A directed or undirected graph. An edge's length is its `weight`.

    Returns:
        A snapshot, which later changes to the graph do not affect.

    Example:
        >>> import networkx, symgraph
        >>> symgraph.info(load_networkx(networkx.path_graph(3))).reachable_states
        3
    """
    from symgraph.formats.graphs.networkx_graphs import model_of_networkx

    return model_of_networkx(graph)


def _read_model(
    name: str, data: bytes, folder: str | None, stated_format: str | None, options: LoadOptions
) -> AnyModel:
    """Returns the frozen model in a file's content. Only a file on disk has a `folder`."""
    require_known_options(options)
    require_if_given(stated_format, str, "the format", "a key of FORMATS")
    format, data, source, doubts = identify(name, data, stated_format, describes_edge_list(options))
    require_fitting_options(options, format)
    if source is None:
        parsed: AnyModel | Network = _read_aiger(name, data, options.get("map"))
    else:
        parsed = _read_text(format, source, folder, options)
    if isinstance(parsed, ExplicitModel):
        warnings = [*doubts, *parsed.warnings]
        if format in _FREE_FORM_NAMES and (line := first_non_utf8_line(data)):
            warnings.append(f"line {line} is not UTF-8, so its names were read as Windows-1252")
        return _finish_explicit(replace(parsed, warnings=tuple(warnings)), options)
    validate = options.get("validate", True)
    if isinstance(parsed, Network):
        model, init = model_of_network(parsed, options)
        return with_start_overridden(_finish(model, init, validate)).frozen()
    return _finish(parsed, initial_condition(options), validate).frozen()


def _read_aiger(name: str, data: bytes, yosys_map: FilePath | None) -> Model:
    """Reads AIGER. If that fails on a file of some other known kind, the error says which."""
    read = import_function(CATALOGUE["aiger"].reader)
    if yosys_map is not None:
        from symgraph.formats.aiger.yosys_map import read_mapped_aiger

        read = partial(read_mapped_aiger, map=read_source(yosys_map))
    try:
        model: Model = read(name, data)
    except InputError:
        # A true binary AIGER file keeps its own error. Anything else is looked at as text.
        if not data.startswith(b"aig"):
            source = Source(name, decode(data))
            refuse_binary(source, data)
            refuse_unsupported(source)
        raise
    return model


def _read_text(
    format: str, source: Source, folder: str | None, options: LoadOptions
) -> AnyModel | Network:
    """Runs a text format's reader. If that fails on another tool's format, the error says so."""
    arguments: list[object] = [source]
    try:
        constants = options.get("const") or {}
        if format == "smv":
            from symgraph.formats.smv.reader import has_directive, read_smv_with_macros

            if constants or has_directive(source):
                return read_smv_with_macros(source, folder, options.get("include_dir"), constants)
        if format == "tra":
            labels = options.get("labels") or _labels_beside(source.name)
            arguments.append(read_source(labels) if labels else None)
        elif format == "prism":
            arguments.append(constants)
        elif format == "edges":
            arguments += [options.get("header"), options.get("columns")]
        parsed: AnyModel | Network = import_function(CATALOGUE[format].reader)(*arguments)
    except InputError:
        refuse_unsupported(source)
        raise
    return parsed


def _labels_beside(name: str) -> str | None:
    """Returns the path of the `.lab` file that goes with a `.tra` file, if there is one."""
    stem = os.path.splitext(name[:-3] if name.lower().endswith(".gz") else name)[0]
    candidates = [stem + end + packed for end in (".lab", ".LAB") for packed in ("", ".gz", ".GZ")]
    return FILES.get().first_file(candidates)


def _finish_explicit(model: ExplicitModel, options: LoadOptions) -> ExplicitModel:
    """Applies the options `undirected` and `init` to an explicit model."""
    if options.get("undirected"):
        model = without_undirected_warnings(symmetric(model, by_force=True))
    if (init := initial_condition(options)) is None:
        return model
    if isinstance(init, str):
        initial = positions_in(vertices_satisfying(model, init, "init"))
    else:
        initial = _vertices_with(model, init)
    return replace(model, initial=initial, is_rooted=True)


def _vertices_with(model: ExplicitModel, values: Values) -> list[int]:
    """Returns the positions of the vertices that have these values of attributes, or this name."""
    columns = {**model.attributes, VERTEX: model.vertices}
    positions = list(range(len(model.vertices)))
    for name, value in values.items():
        if name not in columns:
            raise UsageError(f"there is no attribute {name!r}{suggestion(str(name), columns)}")
        column = columns[name]
        # A truth value that a vertex lacks is false.
        positions = [
            at for at in positions if (False if column[at] is None else column[at]) == value
        ]
    return positions


def _with_first_values(model: Model, values: Values) -> Model:
    """Returns the model with those of its initial states that have these values."""
    model = model.extendable()
    added = literals_for(model, values)
    return replace(model, initial_constraints=(*model.initial_constraints, *added))


def _finish(model: Model, init: str | Values | None, validate: bool) -> Model:
    """Adds the condition `init` on the initial states, and validates the model if asked to.

    To validate is to raise an `InputError` if a run reaches an expression without a value, such
    as a division by zero. The reader has listed those that might be reached as `hazards`.
    """
    if init is not None:
        if model.wiring:
            raise UsageError(
                "a circuit's initial states are those of its resets; 'init' cannot change them"
            )
        if isinstance(init, str):
            model = ModelExtension(model).with_initial_condition(init)
        else:
            model = _with_first_values(model, init)
    if validate and model.faults.hazards:
        from symgraph.driver.validation import rule_out_hazards

        return rule_out_hazards(model)
    return model
