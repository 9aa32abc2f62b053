"""Telling a format from the content."""

from __future__ import annotations

from symgraph.formats.aiger.parser import looks_like_aiger
from symgraph.formats.edge_lists import looks_like_edges
from symgraph.formats.graph_objects import looks_like_gml, looks_like_graphml
from symgraph.formats.hoa.reader import looks_like_hoa
from symgraph.formats.networks import has_boolean_rules, looks_like_aeon, network_format
from symgraph.formats.pgsolver import looks_like_pgsolver
from symgraph.formats.reading import decode
from symgraph.formats.transitions import looks_like_transitions
from symgraph.source import Source


def format_of(data: bytes, is_a_table: bool) -> str:
    """What is named as a table is an edge list, unless it has the rules of a network."""
    if looks_like_aiger(data):
        return "aiger"
    source = Source("", decode(data))
    if is_a_table:
        return "bnet" if has_boolean_rules(source) else "edges"
    tests = {
        "hoa": looks_like_hoa,
        "pgsolver": looks_like_pgsolver,
        "tra": looks_like_transitions,
        "graphml": looks_like_graphml,
        "gml": looks_like_gml,
        "aeon": looks_like_aeon,
    }
    found = next((name for name, test in tests.items() if test(source.text)), None)
    if not found and looks_like_edges(source) and not has_boolean_rules(source):
        return "edges"
    return found or network_format(source) or "smv"
