"""Reading models, and reading and writing witnesses and orders."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterable

from symgraph.checking.faults import refuse_faults
from symgraph.errors import UsageError
from symgraph.formats.output import write_file
from symgraph.formats.smv.reader import read_smv
from symgraph.formats.source import FilePath, Source, decode, display_name, read_bytes
from symgraph.formats.vcd import witness_to_vcd
from symgraph.formats.witness_json import witness_from_json, witness_to_json
from symgraph.model.model import Model
from symgraph.model.witness import Witness

_READERS: dict[str, Callable[[str, bytes], Model]] = {
    "smv": lambda name, data: read_smv(Source(name, decode(data))),
}


def load(path: FilePath, format: str | None = None, *, validate: bool = True) -> Model:
    """Reads a model from a file, which may be gzipped, or from standard input for `-`.

    Finding an out-of-range assignment or a `case` that falls through takes BDDs. With
    `validate=False` that is left to the analyses, where their limits cover it.
    """
    return _read(display_name(path), read_bytes(path), format, validate)


def loads(text: str | bytes, format: str | None = None, *, validate: bool = True) -> Model:
    """Reads a model from the content of a file."""
    return _read("<string>", text.encode() if isinstance(text, str) else text, format, validate)


def _read(name: str, data: bytes, format: str | None, validate: bool) -> Model:
    format = format or "smv"
    if format not in _READERS:
        raise UsageError(f"unknown format {format!r}; choose from {', '.join(_READERS)}")
    model = _READERS[format](name, data)
    if validate:
        refuse_faults(model)
        model.faults.forbidden.clear()
    return model


def load_witness(path: FilePath) -> Witness:
    """Reads a witness that `save_witness` wrote as JSON."""
    return witness_from_json(Source.read(path))


def save_witness(path: FilePath, model: Model, witness: Witness) -> None:
    """Writes a waveform if the name ends in `.vcd`, and JSON otherwise."""
    if os.fspath(path).lower().endswith(".vcd"):
        text = witness_to_vcd(model, witness)
    else:
        text = json.dumps(witness_to_json(witness), indent=1) + "\n"
    write_file(path, text.encode())


def save_order(path: FilePath, order: Iterable[str]) -> None:
    """Writes the `order` of an analysis as a file that the option `order` and NuSMV read."""
    write_file(path, "".join(f"{line}\n" for line in order).encode())
