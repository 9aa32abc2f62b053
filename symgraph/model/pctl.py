"""The further operators that a `Formula` has in qualitative PCTL.

A *state formula* is true of a state, and a *path formula* of a path. The latter is one of LTL over
state formulas, in which `BU` is an until that must end within `bounds[1]` steps. A *quantifier*
makes a state formula of a path formula. Those about every scheduler are negations of these.

A PCTL property has two formulas. Normally the first implies the property, and the property implies
the second; they differ only if it has a bound other than 0 and 1. If the property is a *query* for
a number, it has three, which imply that this is 1, that it is 0, and that it is neither. One more
formula comes last, which says that no filter is over an empty set.
"""

from __future__ import annotations

from symgraph.model.formulas import Formula

SOME_PATH = "E"
POSSIBLY = "Pmax>0"  # under some scheduler
ALMOST_SURELY = "Pmax=1"  # under some scheduler
QUANTIFIERS = (SOME_PATH, POSSIBLY, ALMOST_SURELY)
# This is true in all states if its operand is true in some reachable state.
SOMEWHERE = "somewhere"


def state_formulas(formula: Formula) -> set[int]:
    """Returns the indexes of the nodes that are state formulas."""
    indexes = set()
    for index, node in enumerate(formula.nodes):
        of_states = node.operator == "&" and all(each >> 1 in indexes for each in node.operands)
        if of_states or node.operator in ("atom", SOMEWHERE, *QUANTIFIERS):
            indexes.add(index)
    return indexes
