"""Detects a file's format from its content, where the extension leaves it open.

The tests run from the surest to the weakest. Formats with a signature, such as `HOA:`, come first.
Then come the formats that are bare rows of names or numbers, where one text may fit two formats.
The other format is then the guess's rival, of which the user is warned.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

from symgraph.formats.aiger.parser import looks_like_aiger
from symgraph.formats.autodetection.unsupported import refuse_unsupported, unknown_format_error
from symgraph.formats.btor2.syntax import looks_like_btor2
from symgraph.formats.games.pgsolver import looks_like_pgsolver
from symgraph.formats.games.prism_explicit import looks_like_transitions
from symgraph.formats.graphs.adjacency_matrix import matrix_likelihood
from symgraph.formats.graphs.dimacs import looks_like_dimacs
from symgraph.formats.graphs.edge_lists import looks_like_edges
from symgraph.formats.graphs.gml import looks_like_gml
from symgraph.formats.graphs.graphml import looks_like_graphml
from symgraph.formats.graphs.matrix_market import looks_like_matrix_market
from symgraph.formats.graphs.metis import is_metis, starts_like_metis
from symgraph.formats.graphs.neighbour_lists import looks_like_adjacency_list, looks_like_sif
from symgraph.formats.graphs.table import Table
from symgraph.formats.hoa.reader import looks_like_hoa
from symgraph.formats.networks.aeon import looks_like_aeon, starts_like_aeon
from symgraph.formats.networks.bnet import looks_like_bnet, starts_like_bnet
from symgraph.formats.networks.booleannet import looks_like_booleannet
from symgraph.formats.networks.ginml import looks_like_ginml
from symgraph.formats.networks.sbml import looks_like_sbml
from symgraph.formats.prism.syntax import looks_like_prism
from symgraph.formats.slugs.reader import looks_like_slugs, looks_like_structured_slugs
from symgraph.source import Source

# `MODULE name`, at the start of a line or after the `--/` that ends a block comment.
_SMV_MODULE = re.compile(r"(?:^[ \t]*+|--/\s*+)MODULE\s++[A-Za-z_\"]", re.MULTILINE)
# A line that starts as one of SMV does, such as `VAR`, `LTLSPEC` or a miswritten `module main`.
_SMV_KEYWORD = re.compile(
    r"^[ \t]*+(?:(?i:module\s+main)|MODULE|I?VAR|ASSIGN|(?:INVAR|LTL|CTL)?SPEC|#\s*include)\b",
    re.MULTILINE,
)


def _has_smv_module(source: Source) -> bool:
    return bool(_SMV_MODULE.search(source.text))


def _has_smv_keyword(source: Source) -> bool:
    return bool(_SMV_KEYWORD.search(source.text))


# Each table maps a format to a test of the content, in the order in which they are tried. These
# tests look for a signature, and overrule even an extension such as .csv.
_UNMISTAKABLE = {
    "btor2": looks_like_btor2,
    "mtx": looks_like_matrix_market,
    "dimacs": looks_like_dimacs,
    "adjlist": looks_like_adjacency_list,
    "hoa": looks_like_hoa,
    "sbml": looks_like_sbml,
    "ginml": looks_like_ginml,
    "graphml": looks_like_graphml,
    "structuredslugs": looks_like_structured_slugs,
    "slugsin": looks_like_slugs,
    "prism": looks_like_prism,
    "booleannet": looks_like_booleannet,
}
# An edge list could pass these by chance, so they are skipped if the extension promises one.
_LIKELY = {
    "pgsolver": looks_like_pgsolver,
    "gml": looks_like_gml,
    "aeon": looks_like_aeon,
    "smv": _has_smv_module,
}
# These weak tests only pick the reader whose error message will help most.
_LAST_RESORTS = {
    "bnet": starts_like_bnet,
    "aeon": starts_like_aeon,
    "smv": _has_smv_keyword,
}
_DESCRIPTIONS = {"edges": "an edge list", "matrix": "an adjacency matrix", "metis": "a METIS graph"}


class Guess(NamedTuple):
    """The detected format, and the `rival` format that the file could also have."""

    format: str
    rival: str | None = None

    @property
    def warnings(self) -> tuple[str, ...]:
        """The warning that tells the user of the rival, if there is one."""
        if not self.rival:
            return ()
        return (
            f"the file was read as {_DESCRIPTIONS[self.format]}, but could be "
            f"{_DESCRIPTIONS[self.rival]}; "
            f"--format {self.format} or --format {self.rival} settles it",
        )


def _first_match(tests: Mapping[str, Callable[[Source], bool]], source: Source) -> str | None:
    return next((format for format, test in tests.items() if test(source)), None)


def evident_format(source: Source) -> str | None:
    """Returns the format that a text is evidently meant to have, whatever errors are in it."""
    if looks_like_aiger(source.text[:256].encode(errors="replace")):
        return "aiger"
    return _first_match(_UNMISTAKABLE | _LIKELY | {"bnet": looks_like_bnet}, source)


def detect_format(source: Source, data: bytes, by_extension: str | None) -> Guess:
    """Detects the format of a file, or raises an `InputError` that says what else it is.

    `source` is the decoded `data`. `by_extension` is the format that an ambiguous extension such
    as .csv or .graph suggests, or None if the extension suggests nothing.
    """
    if looks_like_aiger(data):
        return Guess("aiger")
    tests = _UNMISTAKABLE if by_extension == "edges" else _UNMISTAKABLE | _LIKELY
    if format := _first_match(tests | {"bnet": looks_like_bnet}, source):
        return Guess(format)
    refuse_unsupported(source)
    if guess := _table_format(source, by_extension):
        return guess
    if format := _first_match(_LAST_RESORTS, source) or by_extension:
        return Guess(format)
    raise unknown_format_error(source)


def _table_format(source: Source, by_extension: str | None) -> Guess | None:
    """Tells apart the formats that are bare rows of names or numbers, the strictest first."""
    if by_extension == "metis" and starts_like_metis(source):
        return Guess("metis")
    table = Table(source)
    if not table.delimiter and is_metis(source):
        is_rectangular = all(len(row.fields) == table.width for row in table.rows)
        if by_extension == "edges" and is_rectangular:
            return Guess("edges", rival="metis")
        return Guess("metis", rival="edges" if is_rectangular else None)
    likelihood = matrix_likelihood(table)
    if likelihood in ("certain", "probable"):
        return Guess("matrix", rival="edges" if likelihood == "probable" else None)
    if not by_extension and looks_like_transitions(source):
        return Guess("tra")
    if looks_like_sif(table):
        return Guess("sif")
    if by_extension == "edges" or looks_like_edges(table):
        return Guess("edges", rival="matrix" if likelihood == "possible" else None)
    return None


def warn_if_not_edges(source: Source) -> tuple[str, ...]:
    """Returns warnings if a file given as `--format edges` has another format's signature."""
    others = (name for name, test in _UNMISTAKABLE.items() if test(source))
    return tuple(
        f"the file was read as an edge list, but is for --format {other}" for other in others
    )
