"""The operators that Python has no sign for."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from symgraph.building.expression import Expression, Operand, script_of


def ite(condition: Operand, then: Operand, otherwise: Operand) -> Operand:
    """`then` where the condition holds, and else `otherwise`."""
    script = script_of(condition, then, otherwise)
    if isinstance(condition, bool):
        chosen = then if condition else otherwise
        return script.constant(chosen) if isinstance(chosen, bool) else chosen
    return script.apply("?", condition, then, otherwise)


def _joined(operator: str, conditions: Iterable[Expression | bool], empty: bool) -> Expression:
    """As a balanced tree, so that its text is not deeply nested.

    It is never a Python Boolean, of which `~` would make a number.
    """
    left = list(conditions) or [empty]
    script = script_of(*left)
    while len(left) > 1:
        pairs = zip(left[::2], left[1::2], strict=False)
        left = [*(script.apply(operator, *pair) for pair in pairs), *left[len(left) & ~1 :]]
    return script.constant(left[0])


def all_of(conditions: Iterable[Expression | bool]) -> Expression:
    return _joined("&", conditions, True)


def any_of(conditions: Iterable[Expression | bool]) -> Expression:
    return _joined("|", conditions, False)


def _unary(operator: str) -> Callable[[Operand], Expression]:
    return staticmethod(lambda p: script_of(p).apply(operator, p))


def _binary(operator: str) -> Callable[[Operand, Operand], Expression]:
    return staticmethod(lambda p, q: script_of(p, q).apply(operator, p, q))


class LTL:
    """SMV's operators: for the future X, F, G, U and V, and for the past Y, Z, O, H, S and T."""

    X, F, G, Y, Z, O, H = map(_unary, "XFGYZOH")  # noqa: E741
    U, V, S, T = map(_binary, "UVST")


class CTL:
    """SMV's operators. `AU(p, q)` is `A [p U q]`."""

    AX, AF, AG, EX, EF, EG = map(_unary, ("AX", "AF", "AG", "EX", "EF", "EG"))
    AU, EU = map(_binary, ("AU", "EU"))
