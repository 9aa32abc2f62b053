"""Recognises kinds of file that are not read, so that the error can say how to convert them."""

from __future__ import annotations

import re

from symgraph.errors import InputError, Location
from symgraph.formats.catalogue import CATALOGUE, import_function
from symgraph.formats.file_io.reading import blanked, extension_of
from symgraph.source import Source

# How much of a text is searched. More would find a late clue, and slow down every large file whose
# format is detected. It is a rough choice that no benchmark has tuned, as are the next three.
_SEARCHED_CHARACTERS = 1 << 16
# How much of a file decides whether it is binary.
_SAMPLED_BYTES = 4096
# A text may have one control character in 25, or three in all. Random bytes have about one in nine.
_CHARACTERS_PER_CONTROL, _STRAY_CONTROLS = 25, 3

# What the user can do about a kind of file.
_UNPACK = "unpack it first, as only gzip is read directly"
_AS_CSV = "export the edges as CSV"
_BY_NETWORKX = "read it with networkx, and save it with write_graphml"
_BY_YOSYS = "Yosys writes it as BTOR2 or AIGER, as the manual's guide to Verilog shows"
_BY_PRISM = "PRISM's -exporttrans and -exportlabels write a .tra and a .lab file"
_TIMED = "a timed nuXmv model", "clocks are not supported, so count time in a bounded integer"

# Each row of the three tables has a pattern, the kind of file that it shows, and the advice. The
# patterns here are the magic numbers at the start of a file.
_BINARY_KINDS = (
    (rb"PK\x03\x04.*(\[Content_Types\]\.xml|xl/|opendocument)", "an office document", _AS_CSV),
    (rb"PK(\x03\x04|\x05\x06)", "a zip archive", _UNPACK),
    (rb"BZh[1-9]1AY", "a bzip2 file", _UNPACK),
    (rb"\xfd7zXZ", "an xz file", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "a Zstandard file", _UNPACK),
    (rb"7z\xbc\xaf|Rar!\x1a", "a 7-Zip or RAR archive", _UNPACK),
    (rb"\x1f\x8b", "a file that was gzipped twice", "unpack it once"),
    (rb".{257}ustar(\0|  \0)", "a tar archive", _UNPACK),
    (rb"\xd0\xcf\x11\xe0", "an office document", _AS_CSV),
    (rb"%PDF-|\{\\rtf", "a PDF or RTF document", "save the model as plain text"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "an image", "give the model's own file"),
    (
        rb"\x93NUMPY|MATLAB \d\.\d MAT|\x89HDF",
        "a NumPy, MATLAB or HDF5 file",
        "save it as Matrix Market",
    ),
    (rb"SQLite format 3\0|PAR1\x15", "a binary table", _AS_CSV),
    (rb"\x80[\x02-\x05]", "a Python pickle", "give the file that the model was read from"),
)
# These patterns match at the start of a line, in a file that may otherwise be SMV.
_SMV_DIALECTS = (
    (r"@TIME_DOMAIN\b", *_TIMED),
    (
        # A call with m4's quotes, as in define(`N', 4), or with m4's own words, as in divert(-1).
        # The plainer define(N, 4) and `dnl some words` count only above a MODULE.
        r"(?:m4_)?(?:(?:define|include|ifdef|forloop)\(`|divert\(-?[0-9]|change(?:quote|com)\()"
        r"|(?:m4_)?(?:define\(\w++,|dnl(?: ++\w++ ++\w|$))(?=(?s:.*)MODULE\s)",
        "a file of m4 macros",
        "expand it first: m4 FILE | symgraph check -",
    ),
)
# These patterns also match at the start of a line. None may match a single word, as a vertex in an
# edge list can have any name.
_TEXT_KINDS = (
    (
        # `@type: MDP`
        r"@type:\s*\w",
        "Storm's DRN format",
        f"from the model that it was built from, {_BY_PRISM}",
    ),
    (
        # `module top(input clk`, or `module top;` with a later `endmodule`, or a directive.
        r"module\s+\w++(?:\s*+#?\(.*\b(?:input|output)\b|\s*+[#(;](?s:.*)^\s*+endmodule\b)"
        r"|`timescale",
        "Verilog",
        _BY_YOSYS,
    ),
    (
        # `library ieee;` or `entity top is port`
        r"(?i:library\s+ieee\s*;|entity\s+\w+\s+is\s++(?:port|generic|end)\b)",
        "VHDL",
        "Yosys with GHDL writes it as AIGER",
    ),
    (
        # `.model top` or `INPUT(G0)`
        r"\.(?:model|inputs|latch)\s|INPUT\(\w+\)[ \t]*+(?:#|$)",
        "a BLIF or bench netlist",
        "ABC writes AIGER",
    ),
    # `active [2] proctype user(`
    (r"(?:active\s+(?:\[\w+\]\s*)?)?proctype\s+\w++\s*+\(", "Promela", "write the model in SMV"),
    (
        # `---- MODULE Clock ----` is also a comment of SMV, so more of TLA+ must follow.
        r"-{4,}+ *+MODULE ++\w++ *+-{4,}(?s:.*)^(?:={4}|EXTENDS\b|VARIABLES?\b)",
        "TLA+",
        "write the model in SMV",
    ),
    # `p cnf 3 2`, `(set-logic QF_BV)`, `<gexf`, `*Vertices 5`, `LEDA.GRAPH` and `DL n=5`
    (r"p\s+w?cnf\s+[0-9]", "a formula in DIMACS CNF", "give it to a SAT solver"),
    (r"\((?:set-logic|declare-fun)\s", "SMT-LIB or VMT", "give the design as AIGER or SMV"),
    (r"(?:<\?xml[^>]*+>\s*+)?<gexf\b", "GEXF", _BY_NETWORKX),
    (r"(?i:\*vertices\s+[0-9])", "a Pajek network", _BY_NETWORKX),
    (r"LEDA\.GRAPH", "a LEDA graph", _BY_NETWORKX),
    (r"(?i:dl[\s,]+n\s*=\s*[0-9])", "a UCINET DL file", _AS_CSV),
    (
        # `digraph G {`
        r"(?:strict\s+)?(?:di)?graph\s*+(?:\w++|\"[^\"\n]*+\")?\s*+\{",
        "Graphviz's DOT",
        _BY_NETWORKX,
    ),
    (r"(?i:<!doctype html|<html)", "a web page", "download the raw file"),
    (r"version https://git-lfs", "a Git LFS pointer", "fetch the file with git lfs pull"),
    (
        # `{"key":` or `[{"key":` at the very start.
        r"\A\s*+[\[{][\s\[{]*+\"[^\"\n]*+\"\s*:",
        "JSON",
        "give a model, or a graph as GraphML or CSV",
    ),
    (
        # An XML declaration without any of the root elements that are read.
        r"\A\s*+<\?xml(?!(?s:.*)<(?:\w+:)?(?:graphml|sbml|gxl))",
        "XML of an unknown kind",
        "give GraphML, SBML or GINML",
    ),
)
# Only their extensions tell these from edge lists.
_KINDS_BY_EXTENSION = {".tgf": "the Trivial Graph Format", ".lgl": "an LGL graph"}
# `/-- ... --/` or `/* ... */`, perhaps cut off by the end of the searched text.
_BLOCK_COMMENT = re.compile(r"/--.*?(?:--/|\Z)|/\*.*?(?:\*/|\Z)", re.DOTALL)
# A control character other than white space, or the mark of a byte that could not be decoded.
_CONTROL_CHARACTER = re.compile("[\0-\x08\x0e-\x1f\ufffd]")


def _not_read_error(kind: str, advice: str, where: Location) -> InputError:
    return InputError(f"this is {kind}, which is not read; {advice}", where)


def refuse_binary(source: Source, data: bytes) -> None:
    """Raises an `InputError` if the file is binary, and names its kind if that is known.

    `source` is the decoded `data`. A file of no known kind counts as binary only if its start is
    not clean UTF-8 and also has many control characters. Either alone can occur in a text.
    """
    head = data[:_SAMPLED_BYTES]
    # The cut may split a character, which loses up to three bytes.
    is_utf8 = len(head.decode(errors="ignore").encode()) > len(head) - 4 and b"\0" not in head
    # PDF, RTF and bzip2 are the binary kinds that can start with plain ASCII.
    if head.isascii() and is_utf8 and not head.startswith((b"%PDF", b"{\\", b"BZh")):
        return
    for pattern, kind, advice in _BINARY_KINDS:
        if re.match(pattern, head, re.DOTALL):
            raise _not_read_error(kind, advice, Location(source.name))
    # Zeros that pad a text do not count, unless there is nothing else.
    sample = source.text[:_SAMPLED_BYTES].rstrip("\0") or source.text[:_SAMPLED_BYTES]
    allowed = max(len(sample) // _CHARACTERS_PER_CONTROL, _STRAY_CONTROLS)
    if not is_utf8 and len(_CONTROL_CHARACTER.findall(sample)) > allowed:
        message = "this is a binary file, and binary AIGER is the only one that is read"
        raise InputError(message, Location(source.name))


def refuse_unsupported(source: Source) -> None:
    """Raises an `InputError` with advice if the text is of a known kind that is not read.

    A text that is evidently of a supported format passes, unless it is a foreign dialect of SMV.
    """
    if kind := _KINDS_BY_EXTENSION.get(extension_of(source.name)):
        raise _not_read_error(kind, _AS_CSV, Location(source.name))
    # `by_content` is imported late, because it imports this module, and every reader too.
    format = import_function("autodetection.by_content:evident_format")(source)
    if format not in (None, "smv"):
        return
    code = _BLOCK_COMMENT.sub(blanked, source.text[:_SEARCHED_CHARACTERS])
    kinds = [*_SMV_DIALECTS] if format == "smv" else [*_SMV_DIALECTS, *_TEXT_KINDS]
    # `t : clock;` declares one of nuXmv's clocks, unless the model has a module of that name.
    if not re.search(r"MODULE\s+clock\b", source.text):
        kinds.append((r"(?:VAR\s+)?\w++\s*+:\s*+clock\s*+;", *_TIMED))
    for pattern, kind, advice in kinds:
        if clue := re.search(rf"^[ \t]*+({pattern})", code, re.MULTILINE):
            raise _not_read_error(kind, advice, source.location(clue.start(1))) from None


def unknown_format_error(source: Source) -> InputError:
    """Returns the error for a file whose format could not be detected."""
    if not source.text.strip():
        return InputError("the file is empty", Location(source.name))
    cause = "the content does not tell the format"
    if extension := extension_of(source.name):
        cause = f"neither the extension {extension} nor the content tells the format"
    offset = len(source.text) - len(source.text.lstrip())
    return source.error(offset, f"{cause}; name it with --format: {', '.join(CATALOGUE)}")
