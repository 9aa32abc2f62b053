"""LTL on a lasso of valuations, position by position. Shares no code with symgraph."""

from functools import cache

from .random_smv.expressions import Expr
from .random_smv.oracle import connect, core_ltl, temporal_parts


def holds_on(formula, states, loop_start):
    """Tells whether a formula of `random_formula` is true at the start of a lasso."""
    formula = core_ltl(formula)
    period = len(states) - loop_start
    # From here on, even the past operators repeat their values with the loop.
    settled = len(states) + period * len(temporal_parts(formula))

    @cache
    def value(part, time):
        if time >= settled + period:
            return value(part, time - period)
        if isinstance(part, Expr):
            in_loop = loop_start + (time - loop_start) % period
            return part.value(states[time if time < loop_start else in_loop])
        operator, _, *operands = part
        first, last = operands[0], operands[-1]
        if operator in ("U", "S"):
            times = range(time, settled + 2 * period) if operator == "U" else range(time, -1, -1)
            decisive = (t for t in times if value(last, t) or not value(first, t))
            return any(value(last, t) for t in [next(decisive, None)] if t is not None)
        if operator in ("X", "Y"):
            return (
                value(first, time + 1) if operator == "X" else time > 0 and value(first, time - 1)
            )
        if operator == "!":
            return not value(first, time)
        return connect(operator, value(first, time), value(last, time))

    return value(formula, 0)


def on_one_path(formula):
    """Returns the LTL formula that a CTL formula amounts to, where each state has one successor."""
    if isinstance(formula, Expr):
        return formula
    operator, bounds, *operands = formula
    return (operator[-1] if operator[0] in "AE" else operator, bounds, *map(on_one_path, operands))


def polarities(formula, path=(), is_positive=True):
    """Yields the path to each subformula that is under no `xor` or `<->`, with its polarity."""
    yield path, is_positive
    if not isinstance(formula, Expr) and formula[0] not in ("<->", "xor", "xnor"):
        for index, operand in enumerate(formula[2:], 2):
            negates = formula[0] == "!" or (formula[0], index) == ("->", 2)
            yield from polarities(operand, (*path, index), is_positive != negates)


def part_at(formula, path):
    return part_at(formula[path[0]], path[1:]) if path else formula


def replaced(formula, path, part):
    if not path:
        return part
    index = path[0]
    return (*formula[:index], replaced(formula[index], path[1:], part), *formula[index + 1 :])
