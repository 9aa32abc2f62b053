"""An SMV model that keeps its declarations, for the answers that NuSMV takes from the syntax."""

from __future__ import annotations

import os
from dataclasses import replace
from functools import cached_property

from symgraph.errors import InputError
from symgraph.expressions.evaluator import Evaluator
from symgraph.expressions.lexer import END, Tokens
from symgraph.expressions.term_builder import TermBuilder
from symgraph.formats.autodetection.unsupported import refuse_unsupported
from symgraph.formats.file_io.reading import read_source
from symgraph.formats.nusmv.cone_sizes import ConeSizes
from symgraph.formats.nusmv.flat_text import flat_text
from symgraph.formats.nusmv.formula_text import property_text
from symgraph.formats.smv import syntax
from symgraph.formats.smv.hierarchy import Instance
from symgraph.formats.smv.parser import read_specification
from symgraph.formats.smv.reader import compile_specification, has_directive, read_flattened
from symgraph.model.model import Kind, Model, Property
from symgraph.model.names import Scope
from symgraph.source import Source

# The order in which NuSMV numbers the kinds of property, and checks them.
KINDS: tuple[Kind, ...] = ("ctl", "compute", "ltl", "psl", "invariant")


class SmvProgram:
    """An SMV file as a `model`, whose properties are in the order of NuSMV's numbers."""

    def __init__(self, path: str, preprocess: bool = False) -> None:
        source, warnings = read_source(path), list[str]()
        try:
            if preprocess or has_directive(source):
                from symgraph.formats.smv.preprocessor import preprocessed

                source, warnings = preprocessed(source, os.path.dirname(path), None, {})
            self._flat = read_flattened(source)
        except InputError:
            refuse_unsupported(source)
            raise
        model = self._flat.model
        properties = sorted(self._depth_first(), key=lambda claim: KINDS.index(claim.kind))
        self.model = replace(model, properties=tuple(properties), warnings=tuple(warnings)).frozen()

    def _depth_first(self) -> list[Property]:
        """Returns the properties, those of an instance at the place where that is declared."""
        compiled, instances = iter(self._flat.model.properties), iter(self._flat.instances)
        own = {
            instance.scope: iter([next(compiled) for _ in _specifications_in(instance)])
            for instance in self._flat.instances
        }
        main = next(instances)
        ordered, unfinished = [], [(main.scope, iter(main.declarations))]
        while unfinished:
            scope, declarations = unfinished[-1]
            match next(declarations, None):
                case None:
                    unfinished.pop()
                case syntax.Specification():
                    ordered.append(next(own[scope]))
                case syntax.InstanceDeclaration():
                    inner = next(instances)
                    unfinished.append((inner.scope, iter(inner.declarations)))
        return ordered

    @cached_property
    def _cone_sizes(self) -> ConeSizes:
        return ConeSizes(self._flat)

    def cone_size(self, claim: Property) -> int:
        """Returns how many variables NuSMV finds in the property's cone of influence."""
        return self._cone_sizes.of(claim)

    def text_of(self, claim: Property) -> str:
        """Returns a property as NuSMV prints it."""
        scope = Scope(claim.instance)
        return property_text(claim, lambda word: self._flat.evaluator.is_declared(word, scope))

    def flat_text(self) -> str:
        """Returns the program as one module."""
        return flat_text(self._flat)


def with_property(model: Model, kind: Kind, text: str) -> Model:
    """Returns the model with just this property, which may have `NAME` and `IN`."""
    # The parser takes a property's place from the keyword before it.
    tokens = Tokens(Source("<command-line>", f"SPEC {text}"))
    tokens.take()
    specification = read_specification(tokens, kind)
    tokens.accept(";")
    if tokens.peek() != END:
        raise tokens.unexpected("an operator")
    model = replace(model.extendable(), faults=model.faults.copy())
    builder = TermBuilder(model.circuit, model.faults)
    claim = compile_specification(Evaluator(builder, model.names), specification, Scope(""))
    return replace(model, properties=(claim,), aligned=(*model.aligned, *builder.aligned))


def _specifications_in(instance: Instance) -> list[syntax.Specification]:
    return [item for item in instance.declarations if isinstance(item, syntax.Specification)]
