"""Draws the BDD of a set or of a relation, for Graphviz."""

from __future__ import annotations

from typing import Any

from symgraph.bdd.drawing import drawing_of
from symgraph.bdd.kernels.dd_common import adopt_manager, is_function, require_function
from symgraph.bdd.sets import BddSet
from symgraph.errors import UsageError
from symgraph.formats.file_io.reading import FilePath, extension_of
from symgraph.formats.file_io.writing import write_file
from symgraph.formats.markup.dot import diagram_to_dot
from symgraph.graph_api.detached import DiagramSet
from symgraph.graph_api.state_graph import StateGraph


def draw_bdd(path: FilePath, vertices: Any, graph: StateGraph[Any] | None = None) -> None:
    """Writes a BDD in Graphviz's language, with the model's names for its variables.

    Bit 0 of a number `n` is `n[0]`, and its next value `n[0]'`. A dashed edge is for a false bit.
    The drawing has no complement edges, so it may have up to twice the set's `nodes`.

    Args:
        path: The file.
        vertices: A set on a BDD back end, or a function of the `manager` of `graph`, such as its
            `relation()`.
        graph: The graph that a function belongs to. A set needs none.

    Raises:
        UsageError: The set has no BDD, or the function is not the graph's.

    Example:
        >>> import pathlib, symgraph, tempfile
        >>> graph = symgraph.encode(symgraph.loads("MODULE main VAR on : boolean; TRANS next(on)"))
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     draw_bdd(f"{folder}/edges.dot", graph.relation(), graph)
        ...     "on'" in pathlib.Path(folder, "edges.dot").read_text()
        True
    """
    if (extension := extension_of(path)) in (".svg", ".png", ".pdf"):
        raise UsageError(f"write a .dot file, of which `dot -T{extension[1:]}` makes the picture")
    if isinstance(vertices, DiagramSet):
        vertices = vertices.rebuilt
    if isinstance(vertices, BddSet):
        universe = vertices.universe
        drawing = drawing_of(universe.manager.kernel, vertices.root, universe.layout)
    elif not is_function(vertices):
        raise UsageError(
            "only a set on a BDD back end, or a function of dd, has a BDD to draw, and not "
            f"{type(vertices).__name__}"
        )
    elif not isinstance(graph, StateGraph):
        raise UsageError("a function of dd gets its names from a graph, so give that too")
    else:
        root = require_function(graph.manager, vertices, "what is drawn", "the graph's")
        drawing = drawing_of(adopt_manager(graph.manager, ()), root, graph.vertices.universe.layout)
    write_file(path, diagram_to_dot(*drawing).encode(errors="replace"))
