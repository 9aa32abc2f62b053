"""Reads a file as bytes or as text, whatever its compression and its encoding."""

from __future__ import annotations

import codecs
import os
import re
import sys

from symgraph.errors import InputError, Location, UsageError
from symgraph.formats.file_io.disk import (
    FILES,
    PIECE_BYTES,
    read_within_limit,
    require_within_limit,
)
from symgraph.source import Source

FilePath = str | os.PathLike[str]
# The longest count or index that readers accept. It fits in 64 bits, and is quick to convert.
MOST_DIGITS = 18
# A gzip file that unpacks to more is unpacked twice, first only to measure it. A larger value saves
# that time for more files, and lets a refused file take more memory. No benchmark has tuned it.
_UNPACKED_AT_ONCE = 32 << 20
# UTF-16 without a byte order mark is recognised by the zeros among this many bytes.
_SAMPLED_BYTES = 256
# The name of our handler for bytes that are not UTF-8.
_AS_WINDOWS_1252 = "symgraph-western"
# A terminal's code for a colour or for erasing a line, as in text that was copied from a log.
_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*[mK]")
# UTF-32 comes first, as its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _decode_as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    """Returns the text for bytes that are not UTF-8, and the offset at which decoding goes on."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_AS_WINDOWS_1252, _decode_as_windows_1252)


def name_of(path: FilePath) -> str:
    """Returns a path as text, or raises a `UsageError` if it is no path."""
    if not isinstance(path, str | bytes | os.PathLike):
        raise UsageError(f"a file is given by its name or a Path, not by {type(path).__name__}")
    return os.fsdecode(path)


def read_source(path: FilePath) -> Source:
    """Returns the decoded text of a file, or of standard input for `-`, with its name."""
    return Source(display_name(path), decode(read_bytes(path)))


def display_name(path: FilePath) -> str:
    """Returns what messages call the file."""
    return "<stdin>" if path == "-" else name_of(path)


def read_bytes(path: FilePath) -> bytes:
    """Returns the content of a file, or of standard input for `-`, unpacked if it is gzipped."""
    where = Location(display_name(path))
    if path == "-":
        try:
            data = read_within_limit(sys.stdin.buffer, where)
        except OSError as error:
            raise InputError(f"cannot read it: {error.strerror}", where) from None
    else:
        data = FILES.get().read(name_of(path))
    return _gunzip(data, where) if data.startswith(b"\x1f\x8b") else data


def _gunzip(data: bytes, where: Location) -> bytes:
    """Unpacks gzip data. Large data is measured first, so that refusing it takes no memory."""
    import gzip
    import io
    import zlib

    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            head = file.read(_UNPACKED_AT_ONCE)
            while file.read(PIECE_BYTES):
                require_within_limit(file.tell(), where)
            # If nothing followed `head`, it is the whole content. Otherwise the rest was only
            # measured, and the data is unpacked again.
            return head if file.tell() == len(head) else gzip.decompress(data)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip data is damaged: {error}; get the file again", where) from None


def decode(data: bytes) -> str:
    """Decodes UTF-8, UTF-16 or UTF-32, and removes what editors and terminals add to a text.

    A byte that is not UTF-8 is read as Windows-1252.
    """
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    # Without a mark, UTF-16 shows by the zero half of each ASCII character.
    sample = data[:_SAMPLED_BYTES]
    if encoding is None and sample.count(0) > len(sample) // 4:
        encoding = "utf-16-be" if sample[::2].count(0) > sample[1::2].count(0) else "utf-16-le"
    text = data.decode(encoding, "replace") if encoding else data.decode("utf-8", _AS_WINDOWS_1252)
    if "\x1b" in text:
        text = _COLOUR_CODE.sub("", text)
    # Files that were concatenated have byte order marks in the middle, and DOS editors end a file
    # with Ctrl-Z.
    return text.replace("\ufeff", "").rstrip("\x1a")


def first_non_utf8_line(data: bytes) -> int | None:
    """Returns the number of the first line, comments aside, that `decode` reads as Windows-1252."""
    marks = tuple(mark for mark, _ in _BYTE_ORDER_MARKS)
    if data.isascii() or b"\0" in data[:_SAMPLED_BYTES] or data.startswith(marks):
        return None
    for number, line in enumerate(data.splitlines(), 1):
        # Decoding drops the bytes that are not UTF-8, so only a valid line comes back unchanged.
        is_utf8 = line.decode(errors="ignore").encode() == line
        if not is_utf8 and not line.lstrip().startswith((b"#", b"%")):
            return number
    return None


def blanked(match: re.Match[str]) -> str:
    """Returns blanks to replace a match, so that the text after it keeps its line and column."""
    return re.sub(".", " ", match[0])


def extension_of(path: FilePath) -> str:
    """Returns the extension in lower case, ignoring a final `.gz`: `.smv` for `Model.SMV.gz`."""
    return os.path.splitext(name_of(path).lower().removesuffix(".gz"))[1]
