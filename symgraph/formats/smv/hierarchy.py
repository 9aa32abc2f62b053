"""Flattens the hierarchy of modules: finds a program's instances, names and variables.

A scope is the module instance in which a name is written, and a full name has the path of that
instance in front: `x` in the instance `a.b` is `a.b.x`. A term is the compiled meaning of a name or
an expression. `ISA m` in a module stands for all the declarations of the module `m`.

Flattening has two phases, because a name may be used before its declaration. First every instance
is visited, and each full name is declared with a function that can evaluate it. Then the names are
evaluated. An evaluation is a generator, which yields a `Request` for each name whose term it needs
first.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from math import prod

from symgraph import input_limits
from symgraph.errors import InputError
from symgraph.expressions.arrays import array_of, element_names
from symgraph.expressions.evaluator import SEGMENT, Evaluation, Request
from symgraph.expressions.parser import ParsedExpression
from symgraph.expressions.term_builder import scalars
from symgraph.formats.smv import syntax
from symgraph.formats.smv.declared_types import evaluate_indexes, evaluate_type
from symgraph.formats.smv.model_builder import ModelBuilder
from symgraph.logic.aig import INPUT
from symgraph.model.names import Scope, Term, variable_term
from symgraph.model.variables import EnumerationType, Variable
from symgraph.source import Source, suggestion

# A declaration that gives a name a value.
_Item = syntax.Define | syntax.VariableDeclaration


@dataclass
class Instance:
    """A module at one place in the hierarchy, with its declarations after ISA is expanded.

    `process` is the number of the process that the instance runs in, and `main` is process 0.
    """

    scope: Scope
    declarations: list[syntax.Declaration]
    process: int


class Hierarchy:
    """The `instances` of a program, from `main` down.

    The constructor does the flattening: it declares the names and variables of all instances to the
    builder, and evaluates every name except the parameters that nothing uses.
    """

    def __init__(
        self, source: Source, modules: dict[str, syntax.Module], builder: ModelBuilder
    ) -> None:
        self.instances: list[Instance] = []
        self._source = source
        self._modules = modules
        self._builder = builder
        self._evaluator = builder.evaluator
        self._process_names = ["main"]
        self._offsets: dict[str, int] = {}  # where each full name is declared
        self._parameters: dict[str, None] = {}
        self._variable_names: list[str] = []
        self._bits = self._characters = 0  # so far, for the input limits
        # A declaration such as `left.ack := ...`, where `left` is a parameter, adds a name to
        # another instance. It waits here until all instances are known.
        self._through_parameters: list[tuple[Scope, _Item]] = []

        self._instantiate_all()
        if len(self._process_names) > 1:
            self._declare_processes()
        for scope, item in self._through_parameters:
            self._declare_item(self._name_through_parameter(scope, item), item, scope)
        for name in self._variable_names:
            cells = scalars(self._evaluate_name(name))
            builder.variables += (cell.variable for cell in cells if cell.variable)
        for name in self._offsets:
            if name not in self._parameters:
                self._evaluate_name(name)

    def evaluate_unused_parameters(self) -> None:
        """Evaluates the parameters that nothing has used, so that later formulas can name them.

        As in NuSMV, a mistake in the argument of an unused parameter is no error.
        """
        for name in self._parameters:
            try:
                self._evaluate_name(name)
            except InputError:
                continue

    def _evaluate_name(self, name: str) -> Term:
        """Returns the term of a full name, and evaluates it if that has not happened yet."""
        request = Request(name, self._source, self._offsets[name])
        return self._evaluator.finish(self._evaluator.term_named(request))

    def _declare(self, name: str, offset: int, meaning: Term | Callable[[], Evaluation]) -> None:
        """Declares a full name, with its term or with a function that starts its evaluation."""
        if name in self._offsets:
            line = self._source.location(self._offsets[name]).line
            raise self._source.error(offset, f"'{name}' is already declared on line {line}")
        self._count_name_characters(len(name), offset)
        self._offsets[name] = offset
        if isinstance(meaning, Term):
            self._evaluator.names.terms[name] = meaning
        else:
            self._evaluator.pending[name] = meaning

    def _count_name_characters(self, characters: int, offset: int) -> None:
        """Counts characters of full names, which deep nesting multiplies, against the limit."""
        self._characters += characters
        if self._characters > input_limits.NAME_CHARACTERS:
            limit = input_limits.NAME_CHARACTERS
            message = f"the model's full names have more than {limit} characters; shorten them"
            raise self._source.error(offset, message)

    def _instantiate_all(self) -> None:
        """Instantiates `main` and every instance below it, depth first and without recursion."""
        main = self._modules.get("main")
        if main is None or main.parameters:
            offset = (main or next(iter(self._modules.values()))).offset
            raise self._source.error(offset, "the file needs a module 'main', without parameters")
        _require_few_declarations(self._source, self._modules)
        # The modules from main down to the current instance, each with its work left to do.
        open_modules = {"main": self._instantiate(main, Scope(""), 0)}
        while open_modules:
            child = next(open_modules[next(reversed(open_modules))], None)
            if child is None:
                open_modules.popitem()
                continue
            declaration, scope, process = child
            if declaration.module in open_modules:
                chain = " -> ".join([*open_modules, declaration.module])
                raise self._source.error(declaration.offset, f"a module contains itself: {chain}")
            if len(open_modules) > input_limits.MODULE_DEPTH:
                message = f"modules may be nested at most {input_limits.MODULE_DEPTH} deep"
                raise self._source.error(declaration.offset, message)
            module = self._modules[declaration.module]
            open_modules[module.name] = self._instantiate(module, scope, process)

    def _module_used(self, name: str, offset: int, arguments: int) -> syntax.Module:
        """Returns the module that is used at `offset`, which must take this many arguments."""
        if name not in self._modules and name in ("clock", "continuous"):
            message = f"'{name}' is a type of timed nuXmv models; count time in a bounded integer"
            raise self._source.error(offset, message)
        if name not in self._modules:
            hint = suggestion(name, [*self._modules, "boolean"])
            raise self._source.error(offset, f"there is no module or type '{name}'{hint}")
        module = self._modules[name]
        if len(module.parameters) != arguments:
            message = f"'{name}' takes {len(module.parameters)} argument(s), not {arguments}"
            raise self._source.error(offset, message)
        return module

    def _with_isa_expanded(self, module: syntax.Module) -> Iterator[syntax.Declaration]:
        """Yields a module's declarations, with those of another module in place of each ISA."""
        open_modules = {module.name: iter(module.declarations)}
        while open_modules:
            declaration = next(open_modules[next(reversed(open_modules))], None)
            if declaration is None:
                open_modules.popitem()
            elif not isinstance(declaration, syntax.Isa):
                yield declaration
            elif declaration.module in open_modules:
                chain = " -> ".join([*open_modules, declaration.module])
                raise self._source.error(declaration.offset, f"a module includes itself: {chain}")
            else:
                included = self._module_used(declaration.module, declaration.offset, 0)
                open_modules[included.name] = iter(included.declarations)

    def _instantiate(
        self, module: syntax.Module, scope: Scope, process: int
    ) -> Iterator[tuple[syntax.InstanceDeclaration, Scope, int]]:
        """Declares an instance's names, and yields each instance in it with scope and process."""
        instance = Instance(scope, list(self._with_isa_expanded(module)), process)
        self.instances.append(instance)
        for declaration in instance.declarations:
            if isinstance(declaration, syntax.Constants):
                self._builder.declare_symbols(declaration.names)
            elif isinstance(declaration, syntax.InstanceDeclaration):
                inner = self._declare_instance(declaration, scope)
                inner_process = process
                if declaration.is_process:
                    inner_process = len(self._process_names)
                    self._process_names.append(inner.path)
                yield declaration, inner, inner_process
            elif isinstance(declaration, _Item):
                head, *rest = SEGMENT.findall(declaration.name)
                if rest and (head in module.parameters or head == "self"):
                    self._through_parameters.append((scope, declaration))
                else:
                    self._declare_item(scope.member(declaration.name), declaration, scope)

    def _declare_instance(self, declaration: syntax.InstanceDeclaration, scope: Scope) -> Scope:
        """Declares an instance's name, binds its parameters, and returns its scope."""
        offset, arguments = declaration.offset, declaration.arguments
        module = self._module_used(declaration.module, offset, len(arguments))
        inner = Scope(scope.member(declaration.name))
        self._declare(inner.path, offset, Term(inner))
        for parameter, argument in zip(module.parameters, arguments, strict=True):
            name = inner.member(parameter)
            self._declare(name, module.offset, partial(self._define, name, argument, scope))
            self._parameters[name] = None
        return inner

    def _name_through_parameter(self, scope: Scope, item: _Item) -> str:
        """Returns the full name that a declaration such as `left.ack` adds to another instance."""
        owner, _, member = item.name.rpartition(".")
        code = [("name", 0, owner or item.name.partition("[")[0], item.offset)]
        expression = ParsedExpression(self._source, code, item.offset)
        term = self._evaluator.finish(self._evaluator.run(expression, scope))
        # A parameter that is bound to a variable `v` may get members too, named `v.member`.
        target = Scope(term.variable.name) if term.variable else term.value
        if not (owner and isinstance(target, Scope)):
            raise expression.error(f"'{item.name}' is not a member of a module instance")
        return target.member(member)

    def _declare_item(self, name: str, item: _Item, scope: Scope) -> None:
        """Declares a DEFINE or a variable under its full name, to be evaluated on demand."""
        if isinstance(item, syntax.Define):
            meaning = partial(self._define, name, item.body, scope)
            self._evaluator.source_map.defines.append(name)
        else:
            meaning = partial(self._make_variable, name, item, scope)
            self._variable_names.append(name)
            if isinstance(item.type, EnumerationType):
                self._builder.declare_symbols(item.type.values)
        self._declare(name, item.offset, meaning)

    def _define(self, name: str, body: ParsedExpression, scope: Scope) -> Evaluation:
        """Evaluates a DEFINE or a parameter, and notes the names that it reads."""
        evaluator = self._evaluator
        term = yield from evaluator.run(body, scope)
        evaluator.source_map.reads[name] = evaluator.names_in(body, scope)
        return term

    def _declare_processes(self) -> None:
        """Declares the names that come with processes, and refuses a program that has them too.

        They are the selector, an input that picks the process of each step, and for each process
        the condition `running`.
        """
        implicit = self._builder.declare_processes(self._process_names)
        implicit["running"] = Term(self._builder.running[0], INPUT)
        for name, term in implicit.items():
            if name in self._offsets:
                message = f"'{name}' is reserved in a model with processes; choose another name"
                raise self._source.error(self._offsets[name], message)
            self._evaluator.names.terms[name] = term

    def _make_variable(
        self, name: str, declaration: syntax.VariableDeclaration, scope: Scope
    ) -> Evaluation:
        """Evaluates a variable's type, and makes the variable, or the array of them."""
        dimensions = []
        for written in declaration.dimensions:
            dimensions.append((yield from evaluate_indexes(self._evaluator, written, scope)))
        type_ = yield from evaluate_type(self._evaluator, declaration.type, scope)
        # `len` would overflow on a huge range, which is refused just below.
        elements = prod(indexes.stop - indexes.start for indexes in dimensions)
        self._bits += elements * max(1, (type_.size - 1).bit_length())
        if self._bits > input_limits.VARIABLE_BITS:
            message = f"the model has more than {input_limits.VARIABLE_BITS} bits in its variables"
            raise self._source.error(declaration.offset, message)
        self._count_name_characters(elements * len(name), declaration.offset)
        circuit = self._builder.circuit
        terms = [
            variable_term(circuit, Variable.declare(circuit, element, type_, declaration.role))
            for element in element_names(name, dimensions)
        ]
        return array_of(terms, dimensions)


def _require_few_declarations(source: Source, modules: dict[str, syntax.Module]) -> None:
    """Refuses a program that has too many declarations once it is flat, without flattening it.

    A few lines can instantiate or include a module exponentially often.
    """
    uses = {
        name: [
            declaration.module
            for declaration in module.declarations
            if isinstance(declaration, syntax.InstanceDeclaration | syntax.Isa)
            and declaration.module in modules
        ]
        for name, module in modules.items()
    }
    # For each finished module, its declarations and parameters, with those of all that it uses.
    sizes: dict[str, int] = {}
    path = {"main": iter(uses["main"])}  # the stack of a depth-first search
    while path:
        name = next(reversed(path))
        # A module that contains itself gets its own error when it is instantiated.
        unvisited = (used for used in path[name] if used not in sizes and used not in path)
        if inner := next(unvisited, None):
            path[inner] = iter(uses[inner])
            continue
        del path[name]
        module = modules[name]
        sizes[name] = len(module.declarations) + len(module.parameters)
        sizes[name] += sum(sizes.get(used, 0) for used in uses[name])
        if sizes[name] > input_limits.DECLARATIONS:
            limit = input_limits.DECLARATIONS
            message = f"with its instances, '{name}' has more than {limit} declarations"
            raise source.error(module.offset, message)
