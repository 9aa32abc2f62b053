"""The written form of a property that was built in Python, and the names that it mentions."""

from __future__ import annotations

from symgraph.building.expression import Expression
from symgraph.model.formulas import CONNECTIVES
from symgraph.model.names import Temporal
from symgraph.model.written_formula import Subexpression, WrittenFormula


def names_in(expression: Expression) -> tuple[str, ...]:
    """Returns the declared names in an expression. A shared subexpression is visited once."""
    names: dict[str, None] = {}
    seen, stack = set(), [expression]
    while stack:
        if id(current := stack.pop()) not in seen:
            seen.add(id(current))
            if current._operator == "name":
                names[str(current).strip('"')] = None
            stack += (piece for piece in current._pieces[::-1] if isinstance(piece, Expression))
    return tuple(names)


def as_written(formula: Expression, text: str) -> WrittenFormula:
    """Returns the tree of a formula, whose text is given, down to its atomic conditions."""
    builder = formula._script.evaluator.builder
    references = builder.formulas.renumbering(builder.formula_of(formula._term))
    nodes: list[Subexpression] = []
    finished: list[int] = []  # the nodes that are no operand yet
    # An entry is an expression, the start of its text, and whether its operands have their nodes.
    # The whole text lacks the outermost brackets.
    stack = [(formula, -_brackets_round(formula), False)]
    while stack:
        expression, start, is_ready = stack.pop()
        operands = _operands(expression, start)
        if operands and not is_ready:
            stack.append((expression, start, True))
            stack += ((operand, offset, False) for operand, offset in reversed(operands))
            continue
        margin, value = _brackets_round(expression), expression._term.value
        node = Subexpression(
            expression._operator,
            tuple([finished.pop() for _ in operands][::-1]),
            None,
            (start + margin, start + expression._length - margin),
            value if isinstance(value, int) else None,
            references.get(value.reference) if isinstance(value, Temporal) else None,
        )
        finished.append(len(nodes))
        nodes.append(node)
    return WrittenFormula(text, tuple(nodes), names_in(formula))


def _brackets_round(expression: Expression) -> int:
    """Returns 1 if the expression's text is in brackets, and else 0."""
    first = expression._pieces[0]
    return int(isinstance(first, str) and first.startswith("("))


def _operands(expression: Expression, start: int) -> list[tuple[Expression, int]]:
    """Returns the operands of a connective or a temporal operator, each with its offset."""
    operands = []
    if expression._logic or expression._operator in CONNECTIVES:
        for piece in expression._pieces:
            if isinstance(piece, Expression):
                operands.append((piece, start))
            start += piece._length if isinstance(piece, Expression) else len(piece)
    return operands
