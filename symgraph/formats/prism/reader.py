"""Builds a model from a PRISM program: its variables, initial states, commands and labels."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress

from symgraph import input_limits
from symgraph.expressions.prism.definitions import give_constants, spare_constant_warning
from symgraph.expressions.prism.evaluator import Evaluator, UndefinedConstantError, names_in
from symgraph.expressions.prism.operators import Operators
from symgraph.formats.prism.commands import Command, CommandCompiler
from symgraph.formats.prism.composition import moves_of
from symgraph.formats.prism.steps import Steps
from symgraph.formats.prism.syntax import Declaration, Module, parse_program
from symgraph.logic import bitvectors
from symgraph.logic.aig import STATE, Circuit
from symgraph.model.faults import Faults
from symgraph.model.model import Assignment, Model, Process, Roles
from symgraph.model.names import Names, Term, variable_term
from symgraph.model.program import Program
from symgraph.model.source_map import SourceMap
from symgraph.model.variables import BooleanType, RangeType, Variable
from symgraph.source import Source


def read_prism(source: Source, constants: Mapping[str, object]) -> Model:
    """Reads a program, with values for the `constants` that it leaves undefined."""
    texts = {
        name: str(value).lower() if isinstance(value, bool) else str(value)
        for name, value in constants.items()
    }
    return _Reader(source, texts).model()


class _Reader:
    def __init__(self, source: Source, constants: Mapping[str, str]) -> None:
        self._source, self._syntax = source, parse_program(source)
        self._spare_constants = give_constants(self._syntax.definitions, constants)
        self._circuit, self._faults = Circuit(), Faults()
        self._variables: dict[str, Variable] = {}
        self._initial_values: list[Assignment] = []
        self._operators = Operators(self._circuit, self._faults)
        self._evaluator = Evaluator(self._operators, self._syntax.definitions, self._variables)

    def _declare(self, declaration: Declaration, name: str, evaluator: Evaluator) -> Variable:
        """Adds a variable with its first value, which is by default its lowest."""
        _, offset, bounds, initial = declaration
        low, high = 0, 1
        if bounds:
            low, high = (int(evaluator.constant(each, "int", "a bound")) for each in bounds)
        if low > high:
            raise self._source.error(offset, f"the range {low}..{high} of {name} is empty")
        if (high - low).bit_length() > input_limits.WORD_BITS:
            raise self._source.error(offset, f"the range of {name} is too large")
        type_ = RangeType(low, high) if bounds else BooleanType()
        self._variables[name] = variable = Variable.declare(self._circuit, name, type_)
        first = low
        if initial:
            if self._syntax.initial:
                message = "a variable has no 'init' of its own beside 'init ... endinit'"
                raise self._source.error(initial.offset, message)
            first = int(evaluator.constant(initial, "int" if bounds else "bool", "a first value"))
            if not low <= first <= high:
                message = f"{name} starts at {first}, which is outside its range {type_}"
                raise self._source.error(initial.offset, message)
        if not self._syntax.initial:
            code = bitvectors.constant(first - low, len(variable.bits))
            self._initial_values.append(Assignment(variable, code))
        return variable

    def _declare_all(self, module: Module, evaluator: Evaluator) -> dict[str, Variable]:
        names = (module.renamed(each.name) for each in module.variables)
        pairs = zip(names, module.variables, strict=True)
        return {name: self._declare(declaration, name, evaluator) for name, declaration in pairs}

    def _commands(self) -> dict[tuple[str, str], list[Command]]:
        """Declares the variables, and returns the commands of each module and action."""
        syntax = self._syntax
        shared = self._declare_all(Module(tuple(syntax.globals), ()), self._evaluator)
        compilers = {}
        for name, module in syntax.modules.items():
            evaluator = (
                self._evaluator.renamed(module.renaming) if module.renaming else self._evaluator
            )
            own = self._declare_all(module, evaluator)
            compilers[name] = CommandCompiler(
                self._source, evaluator, module, own, shared, has_rates=syntax.kind == "ctmc"
            )
        commands = defaultdict[tuple[str, str], list[Command]](list)
        for name, module in syntax.modules.items():
            for number, command in enumerate(module.commands, 1):
                compiled = compilers[name].compile(number, command)
                commands[name, module.renamed(command.action)].append(compiled)
        return commands

    def _initial_constraints(self) -> tuple[int, ...]:
        if not self._syntax.initial:
            return ()
        literal, fault = self._evaluator.condition(self._syntax.initial, "the initial condition")
        self._faults.forbid(fault, "init", literal)
        return (literal,)

    def _signals(self) -> tuple[dict[str, Term], SourceMap]:
        """Evaluates every definition that can be, and returns the labels and integer formulas."""
        terms, source_map = {}, SourceMap()
        for name, (kind, code) in self._syntax.definitions.items():
            # A constant need have no value unless the commands or a property read it.
            with suppress(UndefinedConstantError, OverflowError):
                if not code:
                    continue
                value, is_real, fault, _ = self._evaluator.define(name)
                if kind in ("formula", "label") and not is_real:
                    scalar = (
                        value if isinstance(value, int) else self._operators.arithmetic.floor(value)
                    )
                    terms[name] = Term(scalar, STATE, fault)
                    source_map.defines.append(name)
                    source_map.reads[name] = names_in(code)
        return terms, source_map

    def _with_the_unwritten_held(self, processes: tuple[Process, ...]) -> tuple[Process, ...]:
        """Has the last process keep each variable that no command writes, which is else free."""
        written = {update.variable for process in processes for update in process.updates}
        held = (
            Assignment(each, each.bits) for each in self._variables.values() if each not in written
        )
        return (*processes[:-1], processes[-1]._replace(updates=tuple(held)))

    def model(self) -> Model:
        circuit, syntax, commands = self._circuit, self._syntax, self._commands()
        alphabets = {name: list[str]() for name in syntax.modules}
        for module, action in commands:
            alphabets[module].append(action)
        moves = moves_of(self._source, alphabets, syntax.systems)
        steps = Steps(
            circuit, self._faults, commands, moves, {*self._variables, *syntax.definitions}
        )
        constraints = self._initial_constraints()
        choices = (steps.selector, *steps.choices.values())
        variables = (*choices, *steps.chance.values(), *self._variables.values())
        signals, source_map = self._signals()
        kind = syntax.kind or "mdp"
        branch_inputs = tuple(variable.name for variable in steps.chance.values())
        return Model(
            name=self._source.name,
            circuit=circuit,
            variables=variables,
            processes=self._with_the_unwritten_held(steps.processes),
            selector=steps.selector,
            initial_values=tuple(self._initial_values),
            initial_constraints=constraints,
            aligned=tuple(self._operators.aligned),
            names=Names({each.name: variable_term(circuit, each) for each in variables} | signals),
            faults=self._faults,
            source_map=source_map,
            roles=Roles(choices if kind == "mdp" else (), random=True),
            program=Program(
                kind, syntax.definitions, steps.is_deadlock, branch_inputs, self._spare_constants
            ),
            warnings=tuple(map(spare_constant_warning, self._spare_constants)),
        )
