"""The BDD manager: a kernel, with our policy on when to reorder and our account of its work.

A kernel is a BDD package, such as CUDD, behind a common interface. Sifting reorders the variables
by moving each to the level where the BDDs are smallest. Work is counted in the nodes of the BDDs
that operations return, and a `SiftingTrigger` decides from that count when to sift.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

from symgraph.bdd.kernels import new_kernel
from symgraph.bdd.kernels.interface import Kernel, Node
from symgraph.bdd.ordering.sifting import MAX_GROWTH_WHILE_COMPOSING, SiftingTrigger
from symgraph.graph.watching import ON_RESULT
from symgraph.stack import call_on_stack, require_stack

# Sifting a copy of a smaller BDD would take longer than it saves whoever reads the copy. This and
# the next two are rough choices that no benchmark on record has tuned.
_WORTH_COMPACTING = 1000
# Visiting one node in Python takes about as long as the kernel's scan of so many variables.
_VARIABLES_FOR_A_NODE = 150
# After so many operands a conjunction is not measured for each further literal, as that would take
# quadratic time. The price is that it may miss a moment to reorder.
_MANY_OPERANDS = 1000
# How far the table may grow while the kernel sifts by itself. It is CUDD's default.
_CUDDS_MAX_GROWTH = 1.2
# On x86-64 one recursion took at most 193 bytes a variable in CUDD and 177 in OxiDD, and a
# composition nests two.
_STACK_BYTES_A_VARIABLE = 400
# Operations on so few variables fit any thread's stack, so the size of the stack is not looked up.
_FEW_VARIABLES = 200


class Manager:
    """Offers a kernel's operations, and reorders between them when that is due.

    Operations that need no policy are the kernel's own, with no call in between. `on_work`, if set,
    is told the nodes of each result that passes through `reorder_if_due`, and `measured_nodes` adds
    them up.

    The thread that declared the variables has stack enough for them. Any other thread must run an
    operation as `call(operation, *arguments)`.
    """

    def __init__(self, kernel: Kernel, reorder: bool = False, sifts_late: bool = False) -> None:
        self.kernel = kernel
        self.true, self.false = kernel.true, kernel.false
        self.var, self.cube, self.ite, self.let = kernel.var, kernel.cube, kernel.ite, kernel.let
        self.exists, self.restrict = kernel.exists, kernel.restrict
        self.size, self.support, self.some_cube = kernel.size, kernel.support, kernel.some_cube
        self.on_work: Callable[[float], None] | None = None
        self._on_result = ON_RESULT.get()
        self.statistics = kernel.statistics
        self._reorder = reorder and kernel.can_reorder
        self._sifts_late = sifts_late
        # The trigger is None while this manager is not to start any sifting.
        self._trigger: SiftingTrigger | None = None
        self._variables = 0
        self.measured_nodes = 0
        self.call: Callable[..., Any] = operator.call

    @staticmethod
    def create(backend: str = "auto", reorder: bool = True, sifts_late: bool = False) -> Manager:
        """Returns a manager on a new kernel of the given back end."""
        return Manager(new_kernel(backend), reorder, sifts_late)

    def declare(self, groups: Sequence[Sequence[str]]) -> None:
        """Adds variables at the bottom of the order. Reordering keeps each group together."""
        self._variables += sum(map(len, groups))
        self.require_stack_for(self._variables)
        self.kernel.declare(groups)
        if self._reorder:
            self._trigger = SiftingTrigger(self.kernel, self._variables, self._sifts_late)

    def require_stack_for(self, variables: int) -> None:
        """Raises a `StackTooSmallError` if an operation could overflow this thread's stack.

        With many variables it also replaces `call` by a function that provides enough stack.
        """
        if variables > _FEW_VARIABLES:
            stack_bytes = _STACK_BYTES_A_VARIABLE * variables
            require_stack(stack_bytes)
            self.call = partial(call_on_stack, stack_bytes)

    def let_kernel_sift(self) -> None:
        """Lets the kernel decide when to sift, since set operations bypass `reorder_if_due`."""
        if self._trigger:
            self._trigger = None
            self.kernel.reorder_automatically(_CUDDS_MAX_GROWTH)

    @contextmanager
    def order_held(self) -> Iterator[None]:
        """Starts no sifting during the block, for code that relies on the variables' levels."""
        trigger, self._trigger = self._trigger, None
        try:
            yield
        finally:
            self._trigger = trigger

    def reorder_if_due(self, result: Node, unmeasured: int = 0) -> Node:
        """Books the work of a new BDD, reorders the variables if that is due, and returns the BDD.

        `unmeasured` is an estimate of the nodes of the intermediate results that led to it.

        To book the work is to add it to `measured_nodes`, and to tell the trigger and `on_work`.
        """
        if self._on_result:
            self._on_result(self)
        if self._trigger or self.on_work:
            size = self.size(result)
            self.measured_nodes += size
            work: float = size + unmeasured
            if self._trigger:
                work += self._trigger.sift_if_due(result, size, unmeasured)
            if self.on_work:
                self.on_work(work)
        return result

    def small_support(self, u: Node) -> set[str]:
        """Returns the variables that `u` depends on, quickly if `u` is small.

        The kernel's `support` takes time for each declared variable, however small `u` is.
        """
        if self._variables < _VARIABLES_FOR_A_NODE * self.size(u):
            return self.support(u)
        names, seen, stack = set(), set(), [u]
        while stack:
            node = stack.pop()
            name = self.kernel.top(node)
            if name is not None and node not in seen:
                seen.add(node)
                names.add(name)
                stack += self.kernel.cofactors(node)
        return names

    def and_exists(self, u: Node, v: Node, names: Collection[str]) -> Node:
        """Returns the relational product: `u & v`, with `names` existentially quantified."""
        return self.reorder_if_due(self.kernel.and_exists(u, v, names) if names else u & v)

    def compose(self, u: Node, functions: Mapping[str, Node]) -> Node:
        """Returns the vector composition: `u`, with `functions` in place of their variables.

        As one such call may explode, the kernel is allowed to reorder in the middle of it.
        """
        if not self._trigger:
            return self.reorder_if_due(self.let(u, functions))
        self.kernel.reorder_automatically(MAX_GROWTH_WHILE_COMPOSING)
        try:
            return self.reorder_if_due(self.let(u, functions))
        finally:
            self.kernel.reorder_automatically(None)

    def compact_copy(self, u: Node) -> tuple[Kernel, Node]:
        """Returns `u` with its kernel. If it is large, that is a sifted copy in a new kernel."""
        if not self.kernel.can_reorder or self.size(u) < _WORTH_COMPACTING:
            return self.kernel, u
        scratch = new_kernel(self.kernel.name)
        scratch.declare([[name] for name in self.sorted_by_level(self.support(u))])
        copy = self.kernel.copy(u, scratch)
        size_before = math.inf
        # Passes repeat while they gain a tenth, and search further than those during a run.
        while scratch.size(copy) < 0.9 * size_before:
            size_before = scratch.size(copy)
            scratch.reorder(1.3)
        return scratch, copy

    def conjunction(self, nodes: Iterable[Node]) -> Node:
        """Conjoins BDDs from the bottom of the order up, so that each adds nodes only on top."""
        result = self.true
        for count, node in enumerate(sorted(nodes, key=self.kernel.level, reverse=True)):
            result &= node
            # A BDD of at most two nodes is a single literal or a constant.
            if count < _MANY_OPERANDS or self.size(node) > 2:
                self.reorder_if_due(result)
        return result

    def disjunction(self, nodes: Iterable[Node]) -> Node:
        return ~self.conjunction(~node for node in nodes)

    def sorted_by_level(self, names: Iterable[str]) -> list[str]:
        """Returns the variables from the top of the order down."""
        return sorted(names, key=self.kernel.level_of)
