"""Reads and writes witnesses, in the format that the file's name or content says."""

from __future__ import annotations

import json

from symgraph.driver.arguments import require_model
from symgraph.errors import UsageError, require
from symgraph.evidence.witness import Witness
from symgraph.formats.aiger.witness import looks_like_wit, witness_from_wit, witness_to_wit
from symgraph.formats.btor2.witness import (
    looks_like_btor2_witness,
    witness_from_btor2,
    witness_to_btor2,
)
from symgraph.formats.file_io.reading import FilePath, extension_of, read_source
from symgraph.formats.file_io.writing import write_file
from symgraph.formats.witnesses.json_format import witness_from_json, witness_to_json
from symgraph.formats.witnesses.vcd import witness_to_vcd
from symgraph.model.explicit_to_symbolic import as_symbolic_model
from symgraph.model.model import BaseModel, Model

_HARDWARE_EXTENSIONS = (".wit", ".aiw")


def load_witness(path: FilePath, model: BaseModel | None = None) -> Witness:
    """Reads a witness from a file in JSON, in NuSMV's XML, or in AIGER's or BTOR2's witness format.

    Args:
        path: The file.
        model: The model that the witness is for. Only JSON can be read without it.

    Returns:
        The witness, which has not been checked yet: `replay` does that.

    Raises:
        InputError: The file cannot be read, or is no witness.
        UsageError: The format needs the model, and none is given.

    Example:
        >>> import symgraph, tempfile
        >>> model = symgraph.loads("MODULE main VAR x : boolean; INVARSPEC x")
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     symgraph.save_witness(f"{folder}/x.json", model, symgraph.check(model)[0].witness)
        ...     symgraph.replay(model, load_witness(f"{folder}/x.json")).valid
        True
    """
    source = read_source(path)
    if source.text.lstrip().startswith("<"):
        from symgraph.formats.nusmv.traces import read_xml_trace

        if not isinstance(model, Model):
            raise UsageError("a trace in NuSMV's XML can only be read with its model; pass that")
        return read_xml_trace(source, model).witness
    is_for_hardware = looks_like_wit(source.text) or looks_like_btor2_witness(source.text)
    if not (extension_of(path) in _HARDWARE_EXTENSIONS or is_for_hardware):
        return witness_from_json(source)
    if not isinstance(model, Model):
        raise UsageError(
            "a witness in AIGER's or BTOR2's format can only be read with its model; "
            "pass the hardware model that it is for"
        )
    model = model.extendable()
    if model.wiring and model.wiring.words:
        return witness_from_btor2(source, model, model.wiring.words)
    return witness_from_wit(source, model)


def save_witness(
    path: FilePath, model: BaseModel, witness: Witness, *, clock: bool = False
) -> None:
    """Writes a witness to a file.

    Args:
        path: The file. `.vcd` gives a waveform, `.wit` and `.aiw` give the witness format of the
            model's own language (AIGER or BTOR2), and any other extension gives JSON.
        model: The model that the witness is for.
        witness: The `witness` of a result.
        clock: Whether a waveform gets a clock, with two units of time for each step.

    Raises:
        UsageError: `witness` is not a `Witness`, as when the result has none.

    Example:
        >>> import os, symgraph, tempfile
        >>> model = symgraph.loads("MODULE main VAR x : boolean; INVARSPEC x")
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     save_witness(f"{folder}/x.vcd", model, symgraph.check(model)[0].witness)
        ...     os.listdir(folder)
        ['x.vcd']
    """
    require(witness, Witness, "the witness")
    if extension_of(path) == ".vcd":
        model = as_symbolic_model(require_model(model))
        _require_fitting(model, witness)
        text = witness_to_vcd(model, witness, clock)
    elif extension_of(path) in _HARDWARE_EXTENSIONS:
        model = as_symbolic_model(require_model(model))
        words = model.wiring.words if model.wiring else None
        text = witness_to_btor2(model, words, witness) if words else witness_to_wit(model, witness)
    else:
        text = json.dumps(witness_to_json(witness), indent=1) + "\n"
    write_file(path, text.encode())


def _require_fitting(model: Model, witness: Witness) -> None:
    """Raises a `UsageError` if the witness has values, and none for a variable of the model."""
    names = {*witness.states[0]} if witness.states else set()
    known = {variable.name for variable in model.variables} | model.names.terms.keys()
    if names and names.isdisjoint(known):
        raise UsageError(f"the witness is for another model: this one has no '{min(names)}'")
