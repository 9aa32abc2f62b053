"""Saves and loads sets of vertices as JSON. docs/formats/sets.md describes the format."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any, TypeVar

from symgraph.errors import InputError, Location, UsageError
from symgraph.formats.file_io.reading import FilePath, read_source
from symgraph.formats.file_io.writing import write_file
from symgraph.formats.witnesses.json_format import SCHEMA, read_json, typed_field
from symgraph.graph.protocols import Graph, VertexSet
from symgraph.graph_api.detached import DetachedSet, DiagramSet, ListedSet, attach, detach
from symgraph.model.variables import BooleanType, EnumerationType, RangeType, Type, WordType

_Set = TypeVar("_Set", bound=VertexSet)
# No model has a wider word. The bound keeps a damaged file from taking all memory.
_WIDEST_WORD = 1 << 24


def save_set(path: FilePath, vertices: VertexSet | DetachedSet) -> None:
    """Writes a set to a file, from which any graph of the same model can load it.

    Args:
        path: The file. It is JSON, whatever its name.
        vertices: A set of a graph from `encode`, `from_networkx` or `from_bdd`, or from `measure`.

    Raises:
        UsageError: A vertex is no number, text or tuple of those, and so cannot be written.

    Example:
        >>> import symgraph, tempfile
        >>> model = symgraph.loads("MODULE main VAR n : 0..9;")
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     save_set(f"{folder}/small.json", symgraph.encode(model).states("n < 2"))
        ...     list(load_set(f"{folder}/small.json", symgraph.encode(model, backend="explicit")))
        [{'n': 0}, {'n': 1}]
    """
    detached = detach(vertices)
    data: dict[str, Any] = {"schema": SCHEMA, "kind": "set"}
    if isinstance(detached, DiagramSet):
        data["variables"] = [
            {"name": name, **_type_json(kind)} for name, kind in detached.variables
        ]
        data |= {"order": detached.order, "nodes": detached.diagram, "root": detached.root}
        if detached.stages:
            data["stages"] = detached.stages
    else:
        data["members"] = list(detached)
    write_file(path, (json.dumps(data, default=_refuse_vertex) + "\n").encode())


def load_set(path: FilePath, graph: Graph[_Set]) -> _Set:
    """Reads a set that `save_set` has written, whatever the order and the back end were then.

    Args:
        path: The file.
        graph: A graph with the same variables or vertices as the set's own had.

    Returns:
        Those members that are among the graph's vertices.

    Raises:
        InputError: The file is no set, or is one of another model.

    Example:
        >>> import networkx, symgraph, tempfile
        >>> graph = symgraph.from_networkx(networkx.path_graph("abc"))
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     save_set(f"{folder}/ends.json", graph.states(["a", "c"]))
        ...     list(load_set(f"{folder}/ends.json", graph))
        ['a', 'c']
    """
    if not hasattr(graph, "vertices"):
        raise UsageError(f"a set is loaded into a graph, not into {type(graph).__name__}")
    source = read_source(path)
    detached = read_json(source, _parse_set, "a set of states")
    try:
        loaded: _Set = attach(detached, graph.vertices)
    except UsageError as error:
        raise InputError(f"this set is of another model: {error}", Location(source.name)) from None
    return loaded & graph.vertices


def _refuse_vertex(vertex: object) -> None:
    raise UsageError(f"a file can name vertices by numbers, texts and tuples, but not {vertex!r}")


def _type_json(type_: Type) -> dict[str, Any]:
    match type_:
        case RangeType(low, high):
            return {"type": "range", "low": low, "high": high}
        case EnumerationType(values):
            return {"type": "enumeration", "values": values}
        case WordType(width, signed):
            return {"type": "signed word" if signed else "unsigned word", "width": width}
    return {"type": "boolean"}


def _parse_type(data: Any) -> Type:
    match kind := typed_field(data, "type", str):
        case "boolean":
            return BooleanType()
        case "range":
            return RangeType(typed_field(data, "low", int), typed_field(data, "high", int))
        case "enumeration":
            values = typed_field(data, "values", list)
            if all(isinstance(value, int | str) for value in values):
                return EnumerationType(tuple(values))
        case "signed word" | "unsigned word":
            if 0 < (width := typed_field(data, "width", int)) <= _WIDEST_WORD:
                return WordType(width, kind == "signed word")
    raise ValueError(f"a variable has the unknown type {kind!r}, or one without values")


def _parse_set(data: Any) -> DetachedSet:
    """Builds a set from parsed JSON, or raises a `ValueError` with the cause."""
    if typed_field(data, "kind", str) != "set":
        raise ValueError("its 'kind' is not 'set'")
    if "members" in data:
        return ListedSet(map(_parse_member, typed_field(data, "members", list)))
    variables = [
        (typed_field(variable, "name", str), _parse_type(variable))
        for variable in typed_field(data, "variables", list)
    ]
    order = _rows(data, "order", 2)
    widths = [(type_.size - 1).bit_length() for _, type_ in variables]
    bits = [(index, bit) for index, width in enumerate(widths) for bit in range(width)]
    if sorted(order) != bits or len(dict(variables)) < len(variables):
        raise ValueError("'order' does not have each bit of each variable once")
    nodes, root = _rows(data, "nodes", 3), typed_field(data, "root", int)
    for number, (level, *children) in enumerate(nodes, 1):
        if not (0 <= level < len(order) and all(0 <= child < 2 * number for child in children)):
            raise ValueError(f"node {number} refers to a bit or a node that does not precede it")
    if not 0 <= root < 2 * len(nodes) + 2:
        raise ValueError("'root' is no node")
    stages = typed_field(data, "stages", list) if "stages" in data else []
    if stages and not (
        all(type(size) is int and size >= 0 for size in stages)
        and sum(stages) < len(variables)
        and variables[-1][1] == RangeType(0, len(stages))
    ):
        raise ValueError("'stages' does not fit the variables")
    return DiagramSet(variables, order, nodes, root, stages)


def _rows(data: Any, key: str, width: int) -> list[Any]:
    """Returns a field that lists tuples of so many integers."""
    rows = typed_field(data, key, list)
    if not all(isinstance(row, list) and [*map(type, row)] == [int] * width for row in rows):
        raise ValueError(f"each entry of '{key}' must be a list of {width} integers")
    return [*map(tuple, rows)]


def _parse_member(member: Any) -> Any:
    """Returns a vertex, in which JSON has made a list of each tuple."""
    if isinstance(member, Mapping):
        if not all(isinstance(value, int | str) for value in member.values()):
            raise ValueError("a state has a value that is no number, text or truth value")
        return member
    return tuple(map(_parse_member, member)) if isinstance(member, list) else member
