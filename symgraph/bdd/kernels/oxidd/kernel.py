"""The operations of a kernel, on OxiDD.

A kernel is a BDD package behind the interface `Kernel`. An OxiDD manager has a fixed capacity, so a
`Table` keeps all live BDDs, and moves them to a new manager to grow or to sift (reorder the
variables). A `Function` survives such a move, but its `raw` BDD, which is OxiDD's own object, is
replaced. So an operation must read `raw` inside the function that it hands to the table. A dump is
a temporary file of BDDs.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import partial
from typing import Any, Self, cast

from oxidd.bcdd import BCDDFunction
from oxidd.util import BooleanOperator

from symgraph.bdd.kernels import dd_kernel
from symgraph.bdd.kernels.interface import (
    Kernel,
    NodeCounts,
    build_nodes,
    list_nodes,
)
from symgraph.bdd.kernels.oxidd.composition import compose_node_by_node
from symgraph.bdd.kernels.oxidd.dddmp import Dump
from symgraph.bdd.kernels.oxidd.restrict import restrict
from symgraph.bdd.kernels.oxidd.table import Function, Table

_AND = BooleanOperator.AND
# The limits here are rough choices: no benchmark on record has tuned them.
#
# Up to this size, a walk in Python finds a support sooner than a dump does.
_FEW_NODES = 40
# `restrict` runs in Python, so it gives up after so many steps for each node, and in all. More
# would simplify more functions, and waste more on those that cannot be.
_RESTRICT_STEPS_A_NODE = 8
_MOST_RESTRICT_STEPS = 200_000
# A BDD up to this size is composed node by node, which is slower but lets the table sift.
_FEW_NODES_TO_COMPOSE = 300


class Oxidd:
    """The `Kernel` on OxiDD, whose protocol says what each public method does.

    An operation is handed to the table as a function, so that it can be repeated in a larger
    manager if it overflows.
    """

    name = "oxidd"
    can_reorder = True
    reordering_cost = 2.0
    measures_slowly = True

    def __init__(self) -> None:
        self._table = table = Table()
        self.true = table.wrap(table.manager.true())
        self.false = table.wrap(table.manager.false())
        self.declare = table.declare
        self.level_of: Callable[[str], int] = table.levels.__getitem__
        self.reorder = table.reorder
        self.reorder_automatically = table.reorder_automatically
        self.live_nodes = table.live_nodes
        self._dd_twin: Kernel | None = None

    @property
    def _as_kernel(self) -> Kernel:
        """This kernel, cast: the protocol cannot say that a kernel is given only its own nodes."""
        return cast(Kernel, self)

    def _raw_variable(self, name: str) -> BCDDFunction:
        return self._table.manager.var(self._table.levels[name])

    def var(self, name: str) -> Function:
        return self._table.compute(lambda: self._raw_variable(name))

    def _raw_cube(self, values: Mapping[str, object]) -> BCDDFunction:
        """Conjoins the literals for some values, from the bottom of the order up."""
        levels, manager = self._table.levels, self._table.manager
        cube = manager.true()
        for name in sorted(values, key=levels.__getitem__, reverse=True):
            cube &= manager.var(levels[name]) if values[name] else manager.not_var(levels[name])
        return cube

    def _variable_set(self, names: Iterable[str]) -> BCDDFunction:
        """Returns the cube by which OxiDD is told to quantify these variables, and caches it."""
        prepared = self._table.prepared
        key = frozenset(names)
        cube: BCDDFunction | None = prepared.get(key)
        if cube is None:
            cube = prepared[key] = self._raw_cube(dict.fromkeys(key, True))
        return cube

    def cube(self, values: dict[str, bool]) -> Function:
        return self._table.compute(lambda: self._raw_cube(values))

    def ite(self, condition: Function, then: Function, otherwise: Function) -> Function:
        return self._table.compute(lambda: condition.raw.ite(then.raw, otherwise.raw))

    def exists(self, u: Function, names: Collection[str]) -> Function:
        return self._table.compute(lambda: u.raw.exists(self._variable_set(names))) if names else u

    def exists_one(self, u: Function, name: str) -> Function:
        return self._table.compute(lambda: u.raw.exists(self._raw_variable(name)))

    def quantifier(self, names: Collection[str]) -> Callable[[Function], Function]:
        return partial(self.exists, names=frozenset(names))

    def and_exists(self, u: Function, v: Function, names: Collection[str]) -> Function:
        return self._table.compute(
            lambda: u.raw.apply_exists(_AND, v.raw, self._variable_set(names))
        )

    def let(self, u: Function, definitions: Mapping[str, Any]) -> Function:
        """Substitutes, all at once, either variables, or constants, or functions.

        While sifting is automatic, a composition that may explode goes node by node if `u` is
        small, or if doing it at once overflows.
        """
        if not definitions:
            return u
        # Putting in constants is conjoining their cube, and then quantifying their variables.
        if isinstance(next(iter(definitions.values())), bool):
            return self._table.compute(
                lambda: u.raw.apply_exists(
                    _AND, self._raw_cube(definitions), self._variable_set(definitions)
                )
            )

        def at_once() -> BCDDFunction:
            return u.raw.substitute(self._substitution(definitions))

        if not (self._table.max_growth and self._may_explode(definitions)):
            return self._table.compute(at_once)
        composed = (
            self._table.try_compute(at_once) if self.size(u) > _FEW_NODES_TO_COMPOSE else None
        )
        return composed or compose_node_by_node(self._as_kernel, u, definitions)

    def _may_explode(self, definitions: Mapping[str, str | Function]) -> bool:
        """Tells whether a substitution puts in any function that is more than a literal."""
        functions = (value for value in definitions.values() if not isinstance(value, str))
        return any(self.size(function) > 2 for function in functions)

    def _substitution(self, definitions: Mapping[str, str | Function]) -> Any:
        """Returns OxiDD's object for a substitution, and keeps the object for later calls.

        OxiDD finds its cached results again only if it is given the same object.
        """
        table = self._table
        values = [value if isinstance(value, str) else value.raw for value in definitions.values()]
        key = *definitions, *values
        if (substitution := table.prepared.get(key)) is None:
            substitution = table.prepared[key] = BCDDFunction.make_substitution(
                (table.levels[name], self._raw_variable(value) if isinstance(value, str) else value)
                for name, value in zip(definitions, values, strict=True)
            )
        return substitution

    def restrict(self, u: Function, care: Function) -> Function:
        """Returns a smaller function that agrees with `u` wherever `care` holds, or else `u`."""
        if care is self.false or self.size(u) == 1:
            return u
        care = self.exists(care, self._support(care) - self._support(u))
        steps = _RESTRICT_STEPS_A_NODE * self.size(u) + len(self._support(u))
        steps = min(steps, _MOST_RESTRICT_STEPS)
        simplified = self._table.compute(lambda: restrict(u.raw, care.raw, steps))
        return simplified if self.size(simplified) < self.size(u) else u

    def copy(self, u: Function, other: Self) -> Function:
        """Returns the same function in another kernel, by way of a dump."""

        def load() -> BCDDFunction:
            with Dump(self._table.manager, [u.raw]) as dump:
                wanted = [other.level_of(self._table.names[level]) for level in dump.support]
                # A dump loads only in its own order, so any other takes a renaming afterwards.
                manager, levels = other._table.manager, sorted(wanted)
                [raw] = dump.load(manager, levels)
            if levels == wanted:
                return raw
            renaming = zip(levels, map(manager.var, wanted), strict=True)
            return raw.substitute(BCDDFunction.make_substitution(renaming))

        return other._table.compute(load)

    def as_dd(self, u: Function) -> Any:
        """Rebuilds the function node by node in a `dd` manager that this kernel keeps."""
        twin = self._dd_twin = self._dd_twin or dd_kernel()
        twin.declare([[name] for name in self._table.names])
        return build_nodes(twin, *list_nodes(self._as_kernel, u))

    def top(self, u: Function) -> str | None:
        level = u.raw.node_level()
        return None if level is None else self._table.names[level]

    def level(self, u: Function) -> int:
        level = u.raw.node_level()
        return sys.maxsize if level is None else level

    def some_cube(self, u: Function) -> dict[str, bool]:
        values, raw, names = {}, u.raw, self._table.names
        while (level := raw.node_level()) is not None:
            high, low = raw.cofactors() or (raw, raw)
            values[names[level]] = goes_high = not low.satisfiable()
            raw = high if goes_high else low
        return values

    def cofactors(self, u: Function) -> tuple[Function, Function]:
        high, low = u.raw.cofactors() or (u.raw, u.raw)
        return self._table.wrap(low), self._table.wrap(high)

    def support(self, u: Function) -> set[str]:
        return set(self._support(u))

    def _support(self, u: Function) -> frozenset[str]:
        """Returns the variables that `u` depends on, and remembers them in `u`."""
        if u.support is None:
            if self.size(u) <= _FEW_NODES:
                levels = _levels_below(u.raw)
            else:
                with Dump(self._table.manager, [u.raw]) as dump:
                    levels = dump.support
            u.support = frozenset(map(self._table.names.__getitem__, levels))
        return u.support

    def size(self, u: Function) -> int:
        if not u.size:
            u.size = u.raw.node_count()
            self._table.peak = max(self._table.peak, u.size)
        return u.size

    def count(self, u: Function, variables: int) -> int:
        return u.raw.sat_count(variables)

    def collect_garbage(self) -> None:
        """Does nothing, as the table collects by itself."""

    def statistics(self) -> NodeCounts:
        table = self._table
        live = self.live_nodes()
        return NodeCounts(live, max(table.peak, live), table.reorderings, table.reordering_seconds)


def _levels_below(root: BCDDFunction) -> list[int]:
    """Returns the level of each node of a BDD."""
    levels, seen, stack = [], set(), [root]
    while stack:
        if (node := stack.pop()) not in seen and (level := node.node_level()) is not None:
            seen.add(node)
            levels.append(level)
            stack += node.cofactors() or ()
    return levels
