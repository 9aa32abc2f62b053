"""A property's formula as its author wrote it, for explanations and for `lint`.

The searches use a compiled `Formula`, in which `a & b` is one atom and `G` is an until. Here each
operator keeps its own node and its place in the text. A *condition* is a Boolean subexpression
without temporal operators. It is *atomic* if it is no connective of conditions, as `x < 3` and a
DEFINE's name are.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from symgraph.model.formulas import CONNECTIVES

_WORD = re.compile(r'"[^"]*"|(?<![\w.$#])[A-Za-z_][\w$#-]*')


class Subexpression(NamedTuple):
    """A node of a written formula, whose `operands` are the indexes of earlier nodes.

    `operator` and `argument` are those of the parser's postfix code, such as "name" with the name,
    or "F" with its bounds. `span` is its place in the formula's text. A condition has its `literal`
    in the model's circuit, and a temporal subformula its `reference` in the compiled formula.

    PSL's `forall` is unrolled. `bindings` has the text of each bound name's value in this copy.
    """

    operator: str
    operands: tuple[int, ...]
    argument: Any
    span: tuple[int, int]
    literal: int | None = None
    reference: int | None = None
    bindings: Mapping[str, str] = {}


@dataclass(frozen=True)
class WrittenFormula:
    """A formula's text on one line, its nodes with the root last, and the full names in it."""

    text: str
    nodes: tuple[Subexpression, ...]
    names: tuple[str, ...]

    @property
    def root(self) -> int:
        return len(self.nodes) - 1

    def negated(self) -> WrittenFormula:
        """Returns the formula under a `!`."""
        moved = [node._replace(span=(node.span[0] + 2, node.span[1] + 2)) for node in self.nodes]
        text, root = f"!({self.text})", moved[-1]
        literal, reference = (
            None if each is None else each ^ 1 for each in (root.literal, root.reference)
        )
        negation = Subexpression("!", (self.root,), None, (0, len(text)), literal, reference)
        return WrittenFormula(text, (*moved, negation), self.names)

    def text_of(self, index: int) -> str:
        """Returns a node's text, with the value in place of each name that a `forall` binds."""
        node = self.nodes[index]
        text = self.text[slice(*node.span)]
        if node.operator == "name":
            text = node.argument or text
        if node.bindings:
            return _WORD.sub(lambda word: node.bindings.get(word[0], word[0]), text)
        return text

    def is_atomic(self, index: int) -> bool:
        """Tells whether a node is a condition, and no connective of conditions."""
        node = self.nodes[index]
        if node.literal is None:
            return False
        are_conditions = all(self.nodes[operand].literal is not None for operand in node.operands)
        return not (node.operator in CONNECTIVES and are_conditions)

    def is_constant(self, index: int) -> bool:
        """Tells whether a node is written as TRUE or FALSE."""
        node = self.nodes[index]
        return node.operator == "constant" or (
            node.operator == "name" and node.argument in node.bindings
        )

    @cached_property
    def subformulas(self) -> list[int]:
        """The nodes from the atomic conditions up to the root, without those inside a condition."""
        wanted = {self.root}
        for index in reversed(range(len(self.nodes))):
            if index in wanted and not self.is_atomic(index):
                wanted.update(self.nodes[index].operands)
        return sorted(wanted)
