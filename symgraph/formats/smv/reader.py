"""Reads SMV text as a model: parse it, flatten its modules, and compile each declaration.

To flatten is to give each name in each module instance one full name, such as `a.b.x`. An
instance's scope is that prefix, `a.b`, under which the names in its expressions are looked up.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from symgraph.errors import InputError
from symgraph.expressions.evaluator import Evaluator
from symgraph.expressions.parser import ParsedExpression
from symgraph.expressions.properties import compile_property, psl_property
from symgraph.expressions.term_builder import TermBuilder, scalars
from symgraph.formats.file_io.reading import FilePath
from symgraph.formats.smv import syntax
from symgraph.formats.smv.hierarchy import Hierarchy, Instance
from symgraph.formats.smv.model_builder import ModelBuilder
from symgraph.formats.smv.parser import parse_modules
from symgraph.logic.aig import Circuit
from symgraph.model.faults import Faults
from symgraph.model.model import Model, Property
from symgraph.model.names import Names, Scope
from symgraph.model.variables import Variable
from symgraph.source import Source

# A directive of the C preprocessor, other than the line markers that a run of it leaves behind.
_DIRECTIVE = re.compile(r"^[ \t]*#(?![ \t]*(line\s+)?[0-9])", re.MULTILINE)


class Flattened(NamedTuple):
    """A model, with the syntax that it was compiled from and the evaluator that did it."""

    model: Model
    modules: dict[str, syntax.Module]
    instances: list[Instance]
    evaluator: Evaluator

    def assigned_by(self, line: syntax.Assign, scope: Scope) -> list[Variable]:
        """Returns the variable that a line assigns, or the elements of the array."""
        target = self.evaluator.finish(self.evaluator.run(line.target, scope))
        return [cell.variable for cell in scalars(target) if cell.variable]

    def arguments_of(
        self, instance: syntax.InstanceDeclaration, scope: Scope
    ) -> dict[str, ParsedExpression]:
        """Returns the argument for each parameter of an instance, by its full name."""
        inner = Scope(scope.member(instance.name))
        names = map(inner.member, self.modules[instance.module].parameters)
        return dict(zip(names, instance.arguments, strict=True))


def read_smv(source: Source) -> Model:
    """Returns the model of an SMV text that needs no preprocessing, or has had it."""
    return read_flattened(source).model


def read_flattened(source: Source) -> Flattened:
    builder = ModelBuilder(Evaluator(TermBuilder(Circuit(), Faults()), Names()))
    modules = parse_modules(source)
    hierarchy = Hierarchy(source, modules, builder)
    for instance in hierarchy.instances:
        scope = instance.scope
        property_names: set[str | None] = set()
        for item in instance.declarations:
            if isinstance(item, syntax.Assign):
                builder.assign(item, scope, instance.process)
            elif isinstance(item, syntax.Constraint):
                builder.constrain(item, scope, role=item.keyword)
            elif isinstance(item, syntax.Specification):
                name = item.heading.name
                if name and name in property_names:
                    raise source.error(item.offset, f"another property is named '{name}'")
                property_names.add(name)
                builder.properties.append(compile_specification(builder.evaluator, item, scope))
    hierarchy.evaluate_unused_parameters()
    return Flattened(builder.model(source.name), modules, hierarchy.instances, builder.evaluator)


def has_directive(source: Source) -> bool:
    return "#" in source.text and bool(_DIRECTIVE.search(source.text))


def read_smv_with_macros(
    source: Source,
    folder: str | None,
    include_dir: FilePath | None,
    constants: Mapping[str, str | float],
) -> Model:
    """Preprocesses an SMV text, with `constants` as its first macros, and returns its model."""
    from symgraph.formats.smv.preprocessor import preprocessed

    expanded, warnings = preprocessed(source, folder, include_dir, constants)
    try:
        return replace(read_smv(expanded), warnings=tuple(warnings))
    except InputError as error:
        rest_of_line = error.location.line_text[error.location.column - 1 :]
        declared = re.match(r"([\w$]+)\s*:", rest_of_line)
        if not (declared and declared[1] in constants):
            raise
        message = (
            f"'const' makes '{declared[1]}' a macro, so it cannot be declared too; for a default, "
            f"write #ifndef {declared[1]}, #define {declared[1]} ... and #endif on three lines"
        )
        raise InputError(message, error.location) from None


def compile_specification(
    evaluator: Evaluator, item: syntax.Specification, scope: Scope
) -> Property:
    """Compiles a specification in its scope, or in that of the instance named after `IN`."""
    if item.context:
        context = evaluator.finish(evaluator.run(item.context, scope)).value
        if not isinstance(context, Scope):
            raise item.context.error("IN must be followed by a module instance")
        scope = context
    heading = replace(item.heading, instance=scope.path)
    if item.tokens:
        return psl_property(evaluator, heading, item.tokens, scope)
    return compile_property(evaluator, heading, item.expressions, scope)
