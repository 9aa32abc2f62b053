"""Parses a PRISM program into its declarations. Expressions stay as postfix code."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from symgraph.expressions.prism.definitions import new_name, take_definition
from symgraph.expressions.prism.parser import parse_expression
from symgraph.expressions.prism.tokens import Tokens, is_label
from symgraph.formats.prism.composition import Composition, parse_system
from symgraph.model.program import Code, Definition, ProgramKind
from symgraph.source import Source, suggestion

_KINDS: dict[str, ProgramKind] = {
    "mdp": "mdp",
    "nondeterministic": "mdp",
    "dtmc": "dtmc",
    "probabilistic": "dtmc",
    "ctmc": "ctmc",
    "stochastic": "ctmc",
}
_OTHER_KINDS = (
    *("pta", "pomdp", "popta", "smg", "csg", "tsg", "tptg", "ma", "ctmdp", "lts"),
    *("idtmc", "imdp", "ipomdp"),
)
_ONLY_THESE = "is not supported; the kinds that are read are mdp, dtmc and ctmc"
_FOREIGN = {
    **{kind: f"a model of the kind '{kind}' {_ONLY_THESE}" for kind in _OTHER_KINDS},
    **dict.fromkeys(
        ("observables", "observable"), f"a pomdp, which has observables, {_ONLY_THESE}"
    ),
    **dict.fromkeys(("clock", "invariant"), f"a pta, which has clocks, {_ONLY_THESE}"),
    "player": f"an smg, which has players, {_ONLY_THESE}",
    "int": "an unbounded integer is not supported; give it a range, such as [0..9]",
}
# A module that starts with a variable, a command or a renaming.
_MODULE = re.compile(
    r"(?:^|[\s;])module\s++\w++(?:\s|//.*+)*+(?:\w++\s*+:|\[\s*+\w*+\s*+\]|=\s*+\w++\s*+\[)"
)


class Declaration(NamedTuple):
    """A variable. A Boolean has no `bounds`."""

    name: str
    offset: int
    bounds: tuple[Code, Code] | None
    initial: Code | None


class Update(NamedTuple):
    """`(name' = value)`."""

    name: str
    offset: int
    value: Code


class Branch(NamedTuple):
    """Updates that happen together, with their probability or rate, if that is written."""

    weight: Code | None
    updates: tuple[Update, ...]


class Command(NamedTuple):
    """`[action] guard -> branches;`, in which the action may be ""."""

    action: str
    offset: int
    guard: Code
    branches: tuple[Branch, ...]


class Module(NamedTuple):
    """A module. A copy has the text of its original, and a `renaming` of the names in that."""

    variables: tuple[Declaration, ...]
    commands: tuple[Command, ...]
    renaming: Mapping[str, str] = {}

    def renamed(self, name: str) -> str:
        return self.renaming.get(name, name)


class _Copy(NamedTuple):
    original: str
    offset: int
    renaming: dict[str, str]


@dataclass
class Syntax:
    """All that a program declares. The first of its `systems` is the one that it means."""

    kind: ProgramKind | None = None
    definitions: dict[str, Definition] = field(default_factory=dict)
    globals: list[Declaration] = field(default_factory=list)
    modules: dict[str, Module] = field(default_factory=dict)
    initial: Code | None = None
    systems: dict[str, Composition] = field(default_factory=dict)


def looks_like_prism(source: Source) -> bool:
    return "module" in source.text and bool(_MODULE.search(source.text))


def parse_program(source: Source) -> Syntax:
    return _Parser(source).parse()


class _Parser:
    def __init__(self, source: Source) -> None:
        self._tokens, self._syntax = Tokens(source), Syntax()
        self._variables: set[str] = set()
        self._modules: dict[str, Module | _Copy] = {}

    def parse(self) -> Syntax:
        tokens, syntax = self._tokens, self._syntax
        while tokens.peek():
            if not take_definition(tokens, syntax.definitions, self._variables):
                self._item()
        if not self._modules:
            raise tokens.error("the program has no module")
        syntax.modules = {name: self._resolved(module) for name, module in self._modules.items()}
        return syntax

    def _item(self) -> None:
        tokens, syntax = self._tokens, self._syntax
        if tokens.peek() in _KINDS:
            if syntax.kind:
                raise tokens.error("the kind of the model is given twice")
            syntax.kind = _KINDS[tokens.take()]
        elif tokens.accept("global"):
            syntax.globals.append(self._declaration())
        elif tokens.accept("module"):
            name = new_name(tokens, self._modules)
            self._modules[name] = self._copy() if tokens.accept("=") else self._module()
            tokens.require("endmodule")
        elif tokens.accept("rewards"):
            self._skip_rewards()
        elif tokens.peek() == "init":
            if syntax.initial:
                raise tokens.error("the initial states are given twice")
            tokens.take()
            syntax.initial = parse_expression(tokens)
            tokens.require("endinit")
        elif tokens.accept("system"):
            parse_system(tokens, syntax.systems)
        else:
            self._refuse_if_foreign()
            raise tokens.expected("a declaration, such as 'module' or 'const'")

    def _refuse_if_foreign(self) -> None:
        if message := _FOREIGN.get(self._tokens.peek()):
            raise self._tokens.error(message)

    def _declaration(self) -> Declaration:
        tokens, bounds = self._tokens, None
        offset, name = tokens.offset, new_name(tokens, self._variables, self._syntax.definitions)
        self._variables.add(name)
        tokens.require(":")
        if tokens.accept("["):
            low = parse_expression(tokens)
            tokens.require("..")
            bounds = low, parse_expression(tokens)
            tokens.require("]")
        elif not tokens.accept("bool"):
            self._refuse_if_foreign()
            raise tokens.expected("'bool', or a range such as [0..9]")
        initial = parse_expression(tokens) if tokens.accept("init") else None
        tokens.require(";")
        return Declaration(name, offset, bounds, initial)

    def _module(self) -> Module:
        tokens, variables, commands = self._tokens, [], []
        while tokens.peek() == "[" or tokens.peek(1) == ":":
            if tokens.peek() == "[":
                commands.append(self._command())
            else:
                variables.append(self._declaration())
        self._refuse_if_foreign()
        return Module(tuple(variables), tuple(commands))

    def _action(self) -> str:
        self._tokens.require("[")
        action = "" if self._tokens.peek() == "]" else self._tokens.name("an action or ']'")
        self._tokens.require("]")
        return action

    def _command(self) -> Command:
        tokens = self._tokens
        offset, action, guard = tokens.offset, self._action(), parse_expression(tokens)
        tokens.require("->")
        is_update = tokens.peek() == "(" and tokens.peek(2) == "'"
        if is_update or (tokens.peek() == "true" and tokens.peek(1) in (";", "[", "endmodule")):
            branches = [Branch(None, self._updates())]
        else:
            branches = [self._branch()]
            while tokens.accept("+"):
                branches.append(self._branch())
        tokens.require(";")
        return Command(action, offset, guard, tuple(branches))

    def _branch(self) -> Branch:
        if self._tokens.peek() == "[":
            raise self._tokens.error("an interval of probabilities is not supported")
        weight = parse_expression(self._tokens)
        self._tokens.require(":")
        return Branch(weight, self._updates())

    def _updates(self) -> tuple[Update, ...]:
        tokens, updates = self._tokens, list[Update]()
        if tokens.accept("true"):
            return ()
        while not updates or tokens.accept("&"):
            if not tokens.accept("("):
                raise tokens.expected("an update in brackets, such as (x'=1)")
            offset, name = tokens.offset, tokens.name("a variable")
            tokens.require("'")
            tokens.require("=")
            updates.append(Update(name, offset, parse_expression(tokens)))
            tokens.require(")")
        return tuple(updates)

    def _skip_rewards(self) -> None:
        tokens = self._tokens
        if is_label(tokens.peek()):
            tokens.take()
        while not tokens.accept("endrewards"):
            if tokens.peek() == "[":
                self._action()
            for end in ":;":
                parse_expression(tokens)
                tokens.require(end)

    def _copy(self) -> _Copy:
        tokens, renaming = self._tokens, dict[str, str]()
        offset, original = tokens.offset, tokens.name("the module to copy")
        tokens.require("[")
        while not renaming or tokens.accept(","):
            if tokens.peek() in renaming:
                raise tokens.error(f"{tokens.peek()} is renamed twice")
            old = tokens.name("a name")
            tokens.require("=")
            renaming[old] = tokens.name("a name")
        tokens.require("]")
        return _Copy(original, offset, renaming)

    def _resolved(self, module: Module | _Copy) -> Module:
        """Returns a module, or for a copy its original with the renaming."""
        if isinstance(module, Module):
            return module
        name, offset, renaming = module
        definitions, error = self._syntax.definitions, self._tokens.source.error
        passed = set()
        while isinstance(original := self._modules.get(name), _Copy):
            if name in passed:
                raise error(offset, f"{name} is a copy of itself")
            passed.add(name)
            earlier = {old: renaming.get(new, new) for old, new in original.renaming.items()}
            name, renaming = original.original, renaming | earlier
        if original is None:
            raise error(offset, f"there is no module {name}{suggestion(name, self._modules)}")
        for old in renaming:
            if old in definitions and definitions[old].kind == "formula":
                message = f"the formula {old} is expanded first; rename the names in it instead"
                raise error(offset, message)
        for variable in original.variables:
            new = renaming.get(variable.name, variable.name)
            if new in self._variables or new in definitions:
                raise error(offset, f"the copy must rename {variable.name} to a name that is new")
            self._variables.add(new)
        return original._replace(renaming=renaming)
