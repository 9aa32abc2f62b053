"""Which properties a call asks about: the model's own, some of those, or formulas given as text."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from symgraph.driver.arguments import properties_named
from symgraph.errors import UsageError
from symgraph.expressions.properties import ModelExtension
from symgraph.expressions.text import Texts, texts_of
from symgraph.formats.file_io.reading import FilePath, read_source
from symgraph.model.model import Kind, Model, Property

PropertyNames = str | int | Iterable[str | int | Property]


def choose_claims(
    model: Model,
    formulas: Mapping[Kind, Texts],
    named: PropertyNames,
    covers: bool = False,
    property_file: FilePath | None = None,
) -> tuple[Model, Sequence[Property]]:
    """Returns the model with just the properties to check, and those as the caller stated them.

    The two differ for PSL, which the model has as CTL or LTL, and for a cover, which it has as an
    invariant. With `covers`, a circuit's own properties count even beside formulas. So do those
    of a `property_file`, which take the place of a PRISM program's own.
    """
    named = () if named is None else named
    unparsed = [Property(kind, text) for kind in formulas for text in texts_of(formulas[kind])]
    extension = ModelExtension(model) if unparsed or property_file else None
    if extension and property_file:
        model = _with_property_file(extension, property_file)
    chosen = properties_named(model, named)
    if covers and not any(declared.kind == "bad" for declared in model.properties):
        raise UsageError(
            f"'covers' takes a circuit's bad states as covers, and {model.name} has none; "
            "give an expression to 'cover'"
        )
    if (covers or property_file) and not chosen:
        chosen = list(model.properties)
    if extension:
        chosen += map(extension.compile_property, unparsed)
        model = replace(extension.model, properties=model.properties, warnings=model.warnings)
    claims = chosen or model.properties
    return replace(model, properties=tuple(claim.in_its_logic() for claim in claims)), claims


def _with_property_file(extension: ModelExtension, path: FilePath) -> Model:
    """Returns a program's model with a file's properties, whose constants are no longer spare."""
    from symgraph.expressions.prism.definitions import spare_constant_warning
    from symgraph.expressions.prism.language import PrismLanguage

    model, language = extension.model, extension.language
    if not (model.program and isinstance(language, PrismLanguage)):
        raise UsageError(f"PCTL is for models in the PRISM language, and {model.name} is none")
    if not (properties := tuple(language.properties_in(source := read_source(path)))):
        raise source.error(0, "the file has no property")
    used = [*map(spare_constant_warning, filter(language.defines, model.program.spare_constants))]
    warnings = tuple(warning for warning in model.warnings if warning not in used)
    return replace(model, properties=properties, warnings=warnings)
