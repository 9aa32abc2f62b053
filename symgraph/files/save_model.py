"""Writes any model as SMV, or as AIGER."""

from __future__ import annotations

from collections.abc import Iterable

from symgraph.driver.arguments import compile_claims, properties_named, require_model
from symgraph.driver.validation import rule_out_hazards
from symgraph.errors import UsageError
from symgraph.formats.aiger.writer import hardware_to_aiger
from symgraph.formats.file_io.reading import FilePath, extension_of
from symgraph.formats.file_io.writing import write_file
from symgraph.formats.smv.writer import can_write_as_smv, model_to_smv
from symgraph.model.explicit_to_symbolic import as_symbolic_model
from symgraph.model.model import BaseModel, Model, Property
from symgraph.reductions.to_hardware import HardwareConversion, is_for_hardware


def save_model(
    path: FilePath, model: BaseModel, *, properties: Iterable[str | int | Property] | None = None
) -> tuple[Property, ...]:
    """Writes a model as SMV or as AIGER, whatever it was read from.

    Args:
        path: The file, whose extension is `.smv`, `.aig` or `.aag`.
        model: The model.
        properties: The properties to write, or their names or numbers in the model. By default,
            all of the model's that the format can hold.

    Returns:
        The properties that are in the file.

    Raises:
        UsageError: The extension is another, or the format cannot hold a given property.

    Example:
        >>> import symgraph, tempfile
        >>> model = symgraph.loads("MODULE main VAR x : boolean; INVARSPEC x CTLSPEC EF x")
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     [saved.kind for saved in save_model(f"{folder}/x.aag", model)]
        ['invariant']
    """
    model = require_model(model)
    extension = extension_of(path)
    if extension not in (".smv", ".aig", ".aag"):
        raise UsageError("a model is saved as .smv, .aig or .aag; give the file such an extension")
    model = as_symbolic_model(model)
    format_holds = can_write_as_smv if extension == ".smv" else is_for_hardware
    if properties is None:
        saved = list(filter(format_holds, model.properties))
    else:
        model, saved = compile_claims(model, _chosen_properties(model, properties))
    for chosen in saved:
        if not format_holds(chosen):
            raise UsageError(
                f"a {extension} file cannot hold the {chosen.kind} property {chosen.text}; "
                "leave that property out"
            )
    model = rule_out_hazards(model.extendable())
    if extension == ".smv":
        write_file(path, model_to_smv(model, saved).encode())
    else:
        write_file(
            path, hardware_to_aiger(HardwareConversion(model, saved).hardware, extension == ".aig")
        )
    return tuple(saved)


def _chosen_properties(model: Model, choices: Iterable[str | int | Property]) -> list[Property]:
    """Returns the properties that are given, by name, by number or as they are, or just one."""
    if isinstance(choices, str) or not isinstance(choices, Iterable):
        choices = [choices]
    chosen: list[Property] = []
    for choice in choices:
        chosen += [choice] if isinstance(choice, Property) else properties_named(model, choice)
    return chosen
