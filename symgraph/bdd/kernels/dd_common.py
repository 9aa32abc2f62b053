"""What the two managers of `dd` have in common, and adopting a caller's own."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Collection, Mapping
from importlib import import_module
from operator import attrgetter
from typing import Any, Self

from symgraph.bdd.kernels.interface import Kernel, Node
from symgraph.errors import UsageError

# The collector may take apart a cycle that holds nodes in any order, and dd complains if the
# manager goes first. So each is held here until nothing else refers to it.
_managers: list[Any] = []
_lock = threading.Lock()


def kept_alive(bdd: Any) -> Any:
    with _lock:
        _managers[:] = [
            _managers[i]
            for i in range(len(_managers))
            if sys.getrefcount(_managers[i]) > 2 or _is_still_counted(_managers[i])
        ]
        _managers.append(bdd)
    return bdd


def _is_still_counted(bdd: Any) -> bool:
    """A node that the collector has taken apart no longer refers to CUDD's manager."""
    return type(bdd).__module__ == "dd.cudd" and len(bdd) > 0


class DdKernel:
    """dd's `pick` is never used, as it turns reordering off for good."""

    def __init__(self, bdd: Any) -> None:
        self.bdd = bdd
        self.true: Node = bdd.true
        self.false: Node = bdd.false
        self.level_of: Callable[[str], int] = bdd.level_of_var
        self.var: Callable[[str], Node] = bdd.var
        self.cube: Callable[[dict[str, bool]], Node] = bdd.cube
        self.ite: Callable[[Node, Node, Node], Node] = bdd.ite
        self.top: Callable[[Node], str | None] = attrgetter("var")
        self.level: Callable[[Node], int] = attrgetter("level")
        self.support: Callable[[Node], set[str]] = attrgetter("support")
        self.size: Callable[[Any], int] = len

    def exists(self, u: Node, names: Collection[str]) -> Any:
        return self.bdd.exist(set(names), u) if names else u

    def let(self, u: Node, definitions: Mapping[str, str | bool | Node]) -> Any:
        return self.bdd.let(definitions, u) if definitions else u

    def copy(self, u: Node, other: Self) -> Any:
        return self.bdd.copy(u, other.bdd)

    def as_dd(self, u: Node) -> Any:
        return u

    def some_cube(self, u: Node) -> dict[str, bool]:
        values = {}
        while (name := self.top(u)) is not None:
            low, high = self.cofactors(u)
            values[name] = taken = low == self.false
            u = high if taken else low
        return values

    def cofactors(self, u: Any) -> tuple[Node, Node]:
        """dd's own ignore that the edge to `u` may be complemented."""
        return (~u.low, ~u.high) if u.negated else (u.low, u.high)

    def live_nodes(self) -> int:
        return len(self.bdd)


def adopted(bdd: Any, names: Collection[str]) -> Kernel:
    """A kernel on a caller's manager, which must have these variables. It is not reconfigured."""
    if (module := type(bdd).__module__) not in ("dd.cudd", "dd.autoref"):
        raise UsageError("the manager must be a dd.cudd.BDD or a dd.autoref.BDD")
    if undeclared := [name for name in names if name not in bdd.vars]:
        raise UsageError(f"the manager has no variable {undeclared[0]!r}")
    kernel: Kernel = import_module(module.replace("dd", __package__, 1)).create(bdd)
    return kernel


def function_of(bdd: Any, function: Any, role: str) -> Node:
    if not isinstance(function, type(bdd.true)) or function.bdd is not bdd:
        raise UsageError(f"{role} must be a function of the given manager")
    checked: Node = function
    return checked


def parsed(bdd: Any, expression: str) -> Any:
    try:
        return bdd.add_expr(expression)
    except AttributeError:
        raise UsageError(f"dd cannot read {expression!r}: it ends too soon") from None
    except (ValueError, RuntimeError, KeyError) as error:
        raise UsageError(f"dd cannot read {expression!r}: {error}") from None
