"""The CTL formulas that say the same as an LTL formula, so that one path refutes them.

These are a part of the common fragment of Maidl (2000): conditions on states, closed under `&`, AX,
AG and `p ->`, together with `AF p` and `A[p U q]`, where p and q are conditions on states. Dropping
the path quantifiers from such a formula keeps its meaning. `AF AG p` is not one of them.

A reference is twice the index of a formula's node, plus 1 if negated.
"""

from __future__ import annotations

from symgraph.logic.aig import Circuit
from symgraph.model.formulas import Formula, FormulaBuilder


def is_linear(formula: Formula) -> bool:
    """Tells whether a CTL formula's negation asks for just one path."""
    # The references that hold exactly if some one path satisfies them without their quantifiers.
    linear = set()
    for index, node in enumerate(formula.nodes):
        is_atom = [formula.literal_of(operand) is not None for operand in node.operands]
        holds, fails = 2 * index, 2 * index + 1
        if node.operator == "atom":
            linear |= {holds, fails}
        elif node.operator == "&":
            if any(is_atom) and linear.issuperset(node.operands):
                linear.add(holds)
            if linear.issuperset(operand ^ 1 for operand in node.operands):
                linear.add(fails)
        elif linear.issuperset(node.operands) and (
            node.operator == "EX" or (node.operator in ("EU", "EG") and is_atom[0])
        ):
            linear.add(holds)
    return formula.root ^ 1 in linear


def as_ltl(formula: Formula, circuit: Circuit) -> Formula:
    """Returns a CTL formula that `is_linear`, without its path quantifiers."""
    builder = FormulaBuilder(circuit)
    references: list[int] = []
    for node in formula.nodes:
        if node.operator == "atom":
            references.append(builder.atom(node.literal))
        else:
            operands = (references[operand >> 1] ^ (operand & 1) for operand in node.operands)
            references.append(builder.apply(node.operator.removeprefix("E"), *operands))
    return builder.extract(references[formula.root >> 1] ^ (formula.root & 1))
