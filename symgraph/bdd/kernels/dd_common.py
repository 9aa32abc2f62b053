"""What the kernels on `dd`'s two managers share, and the checks on a caller's own manager.

A kernel is a BDD package behind the interface `Kernel`. The two managers are `dd.cudd.BDD` and
`dd.autoref.BDD`.
"""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from importlib import import_module
from operator import attrgetter
from typing import Any, Self

from symgraph.bdd.kernels.interface import Kernel, Node
from symgraph.errors import UsageError

# Python's garbage collector frees the objects of a reference cycle in any order, and dd complains
# if a manager is freed before its nodes. So this list holds each manager until nothing else uses
# it.
_managers: list[Any] = []
_lock = threading.Lock()


def keep_alive(bdd: Any) -> Any:
    """Holds on to a new manager and returns it, and lets go of those that nothing else uses."""
    with _lock:
        # An unused manager has two references: the list's, and the argument of `getrefcount`. The
        # loop goes by index, since a variable for the manager would be a third.
        for index in reversed(range(len(_managers))):
            if sys.getrefcount(_managers[index]) <= 2 and not _has_live_nodes(_managers[index]):
                del _managers[index]
        _managers.append(bdd)
    return bdd


def _has_live_nodes(bdd: Any) -> bool:
    """Tells whether a CUDD manager still has nodes in use.

    The reference count misses a node that the collector has begun to take apart.
    """
    return type(bdd).__module__ == "dd.cudd" and len(bdd) > 0


class DdKernel:
    """The operations of a `Kernel` that are the same for `dd.cudd` and `dd.autoref`."""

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
        """Walks one path to true by hand, since dd's `pick` turns reordering off for good."""
        values = {}
        while (name := self.top(u)) is not None:
            low, high = self.cofactors(u)
            values[name] = goes_high = low == self.false
            u = high if goes_high else low
        return values

    def cofactors(self, u: Any) -> tuple[Node, Node]:
        """Returns the low and high cofactors. dd's own ignore a complemented edge to `u`."""
        return (~u.low, ~u.high) if u.negated else (u.low, u.high)

    def live_nodes(self) -> int:
        return len(self.bdd)


def adopt_manager(bdd: Any, names: Collection[str]) -> Kernel:
    """Returns a kernel on a caller's manager, which must have these variables."""
    if (module := type(bdd).__module__) not in ("dd.cudd", "dd.autoref"):
        raise UsageError("the manager must be a dd.cudd.BDD or a dd.autoref.BDD")
    if undeclared := [name for name in names if name not in bdd.vars]:
        raise UsageError(f"the manager has no variable {undeclared[0]!r}; declare it first")
    # The kernel for "dd.cudd" is the module `cudd` of this package, and likewise for `autoref`.
    kernel: Kernel = import_module(module.replace("dd", __package__, 1)).create(bdd)
    return kernel


def is_function(argument: object) -> bool:
    """Tells whether an argument is a function of `dd`, in any manager."""
    return type(argument).__name__ == "Function" and type(argument).__module__.startswith("dd.")


@contextmanager
def order_held(bdd: Any) -> Iterator[None]:
    """Keeps a caller's manager from reordering during the block, and then restores its setting."""
    if not bdd.configure()["reordering"]:
        yield
        return
    bdd.configure(reordering=False)
    try:
        yield
    finally:
        bdd.configure(reordering=True)


def require_function(bdd: Any, function: Any, role: str, whose: str = "the given") -> Node:
    """Returns a caller's BDD, or raises a `UsageError` about its `role` if it is not `bdd`'s."""
    if not isinstance(function, type(bdd.true)) or function.bdd is not bdd:
        found = "one of another manager" if is_function(function) else type(function).__name__
        raise UsageError(f"{role} must be a function of {whose} manager, not {found}")
    checked: Node = function
    return checked


def parse_expression(bdd: Any, expression: str) -> Any:
    """Returns the BDD of an expression in dd's syntax, or raises a `UsageError`."""
    try:
        return bdd.add_expr(expression)
    except AttributeError:
        raise UsageError(f"dd cannot read {expression!r}: it ends too soon") from None
    except (ValueError, RuntimeError, KeyError) as error:
        raise UsageError(f"dd cannot read {expression!r}: {error}") from None
