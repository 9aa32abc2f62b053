"""The syntax tree of an SMV file: its declarations, as they are written."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from symgraph.expressions.lexer import Tokens
from symgraph.expressions.parser import ParsedExpression
from symgraph.model.faults import Moment
from symgraph.model.model import Property
from symgraph.model.variables import BooleanType, EnumerationType, Role


class WordSyntax(NamedTuple):
    """The type `signed word[width]` or `unsigned word[width]`."""

    width: ParsedExpression
    signed: bool


# A bare expression is a range, `low..high`.
TypeSyntax = BooleanType | EnumerationType | WordSyntax | ParsedExpression


class VariableDeclaration(NamedTuple):
    """A variable, or with `dimensions` an array of them."""

    name: str
    offset: int
    role: Role
    dimensions: list[ParsedExpression | WordSyntax]
    type: TypeSyntax


class InstanceDeclaration(NamedTuple):
    """An instance of a module: `name : module(arguments)`, maybe with `process`."""

    name: str
    offset: int
    module: str
    arguments: list[ParsedExpression]
    is_process: bool


class Define(NamedTuple):
    """A line of DEFINE: `name := body`."""

    name: str
    offset: int
    body: ParsedExpression


class Assign(NamedTuple):
    """A line of ASSIGN. Its `moment` is `init`, `next`, or `always` for a bare target."""

    moment: Moment
    target: ParsedExpression
    value: ParsedExpression


class Constraint(NamedTuple):
    """A section such as INIT or JUSTICE with its condition, or COMPASSION with its two."""

    keyword: str
    expressions: list[ParsedExpression]
    offset: int


class Specification(NamedTuple):
    """A property. Its `context` is the instance that is named after `IN`.

    A PSL property has `tokens` in place of `expressions`, as it cannot be parsed until the model's
    names are known.
    """

    heading: Property
    offset: int
    expressions: list[ParsedExpression]
    context: ParsedExpression | None
    tokens: Tokens | None


class Constants(NamedTuple):
    """The symbolic constants that a CONSTANTS section declares."""

    names: list[str]


class Isa(NamedTuple):
    """An ISA section, which stands for the declarations of another module."""

    module: str
    offset: int


Declaration = (
    VariableDeclaration
    | InstanceDeclaration
    | Define
    | Assign
    | Constraint
    | Specification
    | Constants
    | Isa
)


@dataclass
class Module:
    """A module, with its declarations in the order of the file."""

    name: str
    offset: int
    parameters: list[str]
    declarations: list[Declaration] = field(default_factory=list)
