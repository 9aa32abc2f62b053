"""What a model keeps of a program in the PRISM language, so that later text can use its names."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple, TypeVar

from symgraph.source import Source

ProgramKind = Literal["mdp", "dtmc", "ctmc"]
_Value = TypeVar("_Value")


class Instruction(NamedTuple):
    """An operator of postfix code, which takes the last `arity` results.

    `offset` is the place of its own token in the source, and `span` that of its whole expression.
    """

    operator: str
    arity: int
    argument: Any
    offset: int
    span: tuple[int, int]


class Code(NamedTuple):
    """An expression as postfix code, with the text that it is from."""

    source: Source
    instructions: tuple[Instruction, ...]

    @property
    def offset(self) -> int:
        """The place at which the expression starts."""
        return self.instructions[-1].span[0]

    def folded(self, apply: Callable[[Code, Instruction, list[_Value]], _Value]) -> _Value:
        """Evaluates the code. `apply` gives an instruction's result from those of its operands."""
        stack: list[_Value] = []
        for instruction in self.instructions:
            first = len(stack) - instruction.arity
            stack[first:] = [apply(self, instruction, stack[first:])]
        return stack[0]


class Definition(NamedTuple):
    """A formula, a label, or a constant of some type. An undefined constant has no `code`."""

    kind: Literal["formula", "label", "int", "double", "bool"]
    code: Code | None


class Program(NamedTuple):
    """A program's kind and names. A label's name has its quotes.

    The literal `is_deadlock` holds where no command is enabled, so that the model loops.
    `branch_inputs` names the inputs by which chance picks among the branches of a command.
    `spare_constants` has the values that the user gave for names which the program lacks, and a
    property file may have.
    """

    kind: ProgramKind
    definitions: Mapping[str, Definition]
    is_deadlock: int
    branch_inputs: tuple[str, ...]
    spare_constants: Mapping[str, str]
