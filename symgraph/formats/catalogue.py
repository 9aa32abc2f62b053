"""The table of the model formats that are read, with the extensions and the reader of each."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import Any, Literal, NamedTuple


class Format(NamedTuple):
    """A row of the catalogue.

    `kind` decides which options of `load` apply. `reader` is "module:function", with the module
    named from `symgraph.formats`.
    """

    kind: Literal["smv", "circuit", "network", "specification", "program", "explicit", "graph"]
    reader: str
    extensions: tuple[str, ...]


CATALOGUE = {
    "smv": Format("smv", "smv.reader:read_smv", (".smv",)),
    "aiger": Format("circuit", "aiger.reader:read_aiger", (".aag", ".aig")),
    "btor2": Format("circuit", "btor2.reader:read_btor2", (".btor2", ".btor")),
    "bnet": Format("network", "networks.bnet:read_bnet", (".bnet",)),
    "aeon": Format("network", "networks.aeon:read_aeon", (".aeon",)),
    "booleannet": Format("network", "networks.booleannet:read_booleannet", (".booleannet",)),
    "sbml": Format("network", "networks.sbml:read_sbml", (".sbml",)),
    "ginml": Format("network", "networks.ginml:read_ginml", (".ginml", ".zginml")),
    "prism": Format("program", "prism.reader:read_prism", (".prism", ".nm", ".pm", ".sm")),
    "pgsolver": Format("explicit", "games.pgsolver:read_pgsolver", (".pg", ".gm")),
    "tra": Format("explicit", "games.prism_explicit:read_transitions", (".tra",)),
    "hoa": Format("explicit", "hoa.reader:read_hoa", (".hoa", ".ehoa")),
    "slugsin": Format("specification", "slugs.reader:read_slugsin", (".slugsin",)),
    "structuredslugs": Format(
        "specification", "slugs.reader:read_structured_slugs", (".structuredslugs",)
    ),
    "edges": Format(
        "graph", "graphs.edge_lists:read_edge_list", (".edges", ".edgelist", ".el", ".csv", ".tsv")
    ),
    "sif": Format("graph", "graphs.neighbour_lists:read_sif", (".sif",)),
    "adjlist": Format("graph", "graphs.neighbour_lists:read_adjacency_list", (".adjlist",)),
    "matrix": Format("graph", "graphs.adjacency_matrix:read_adjacency_matrix", (".matrix",)),
    "mtx": Format("graph", "graphs.matrix_market:read_matrix_market", (".mtx",)),
    "metis": Format("graph", "graphs.metis:read_metis", (".metis", ".graph")),
    "dimacs": Format("graph", "graphs.dimacs:read_dimacs", (".gr", ".col", ".clq")),
    "graphml": Format("graph", "graphs.graphml:read_graphml", (".graphml",)),
    "gml": Format("graph", "graphs.gml:read_gml", (".gml",)),
}


def import_function(reference: str) -> Callable[..., Any]:
    """Imports and returns the function that "module:function" names in `symgraph.formats`.

    Readers are named by strings so that a run imports only the one that it needs.
    """
    module, name = reference.split(":")
    function: Callable[..., Any] = getattr(import_module(f"symgraph.formats.{module}"), name)
    return function
