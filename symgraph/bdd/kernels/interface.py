"""The interface of a kernel: all that symgraph asks of a BDD package.

A cube is a conjunction of variables and negated variables. Sifting reorders the variables by moving
each to the level where the BDDs are smallest. A complement edge points to a node and negates its
function, so a function and its negation share their nodes.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Container, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Protocol, Self


class Node(Protocol):
    """A BDD, as the package's own object, so that its operators cost no call of ours.

    Equal functions are `==` and hash alike. Never test one for truth, or compare by `<=`.
    """

    def __and__(self, other: Self, /) -> Self: ...
    def __or__(self, other: Self, /) -> Self: ...
    def __invert__(self) -> Self: ...
    def __hash__(self) -> int: ...
    def equiv(self, other: Self, /) -> Self: ...


class NodeCounts(NamedTuple):
    """A kernel's live and peak numbers of nodes, and what it has spent on reordering."""

    live: int
    peak: int
    reorderings: int = 0
    reordering_seconds: float = 0


class Kernel(Protocol):
    """One table of BDD nodes over named variables. A method may be the package's own.

    As in dd, `u` and `v` are BDDs, and level 0 is the top of the order.
    """

    name: str
    true: Node
    false: Node
    can_reorder: bool
    # What a pass of sifting costs beside its operations, in the units of CUDD's.
    reordering_cost: float
    # Whether `size` takes about as long as the operation that made the function.
    measures_slowly: bool

    def declare(self, groups: Sequence[Sequence[str]], /) -> None:
        """Adds variables at the bottom of the order. Reordering keeps each group together."""

    def level_of(self, name: str, /) -> int:
        """Returns a variable's present level."""

    def var(self, name: str, /) -> Node:
        """Returns the BDD of a variable."""

    def cube(self, values: dict[str, bool], /) -> Node:
        """Returns the conjunction of the literals that give variables these values."""

    def ite(self, condition: Node, then: Node, otherwise: Node, /) -> Node:
        """Returns the if-then-else of three BDDs."""

    def exists(self, u: Node, names: Collection[str], /) -> Node:
        """Quantifies some variables existentially."""

    def exists_one(self, u: Node, name: str, /) -> Node:
        """Quantifies one variable existentially, with less overhead than `exists`."""

    def quantifier(self, names: Collection[str], /) -> Callable[[Node], Node]:
        """Returns a function that quantifies these variables, prepared for many calls."""

    def and_exists(self, u: Node, v: Node, names: Collection[str], /) -> Node:
        """Returns the relational product: `u & v`, with `names` existentially quantified."""

    def let(self, u: Node, definitions: Mapping[str, str | bool | Node], /) -> Node:
        """Substitutes, all at once, either variables, or constants, or functions."""

    def restrict(self, u: Node, care: Node, /) -> Node:
        """Returns a function that agrees with `u` wherever `care` holds, and is no larger."""

    def copy(self, u: Node, other: Self, /) -> Node:
        """Returns the same function in another kernel, which has its variables in any order."""

    def as_dd(self, u: Node, /) -> Any:
        """Returns the same function in a `dd` manager, the same one for all of this kernel's."""

    def top(self, u: Node, /) -> str | None:
        """Returns the variable at the root, or None for a constant."""

    def level(self, u: Node, /) -> int:
        """Returns the level of the root. The constants lie below all variables."""

    def some_cube(self, u: Node, /) -> dict[str, bool]:
        """Returns the values along one path of `u` to true, which are false where possible."""

    def cofactors(self, u: Node, /) -> tuple[Node, Node]:
        """Returns the function where its top variable is false, and where it is true."""

    def support(self, u: Node, /) -> set[str]:
        """Returns the variables that `u` depends on."""

    def size(self, u: Node, /) -> int:
        """Returns the number of nodes of `u`, counted with complement edges and one terminal."""

    def count(self, u: Node, variables: int, /) -> int:
        """Counts exactly the satisfying assignments to `variables` that include the support."""

    def reorder(self, max_growth: float, /, is_brief: bool = False) -> None:
        """Runs one pass of sifting, in which no move may grow the table by more than a factor.

        A pass that `is_brief` may end once it gains little.
        """

    def reorder_automatically(self, max_growth: float | None, /) -> None:
        """Lets the package sift in the middle of an operation, or with None stops that."""

    def collect_garbage(self) -> None:
        """Frees dead nodes if that is due. It is called before each step, so it must be cheap."""

    def live_nodes(self) -> int:
        """Counts the nodes that are in use, which may take time for each."""

    def statistics(self) -> NodeCounts:
        """Returns the counts of nodes and of reorderings so far."""


def bottom_up(
    kernel: Kernel, root: Node, done: Container[Node]
) -> Iterator[tuple[Node, Node, Node]]:
    """Yields each node below `root`, children first, with its low and high cofactors.

    Nodes in `done` are skipped. The caller must put both constants in `done` beforehand, and must
    add each yielded node before asking for the next, or the walk never ends.
    """
    stack = [root]
    while stack:
        if stack[-1] in done:
            stack.pop()
            continue
        low, high = kernel.cofactors(stack[-1])
        if low in done and high in done:
            yield stack.pop(), low, high
        else:
            stack += low, high


def build_nodes(kernel: Kernel, nodes: Iterable[tuple[str, int, int]], root: int) -> Node:
    """Builds the BDD that `list_nodes` has listed, in a kernel that may have another order."""
    built = [kernel.false, kernel.true]
    for name, low, high in nodes:
        node = kernel.ite(kernel.var(name), built[high], built[low])
        built += node, ~node
    return built[root]


def model_counts(kernel: Kernel, root: Node, variables: int) -> dict[Node, int]:
    """Returns the exact number of satisfying assignments of `root` and of each node below it."""
    counts = {kernel.true: 1 << variables, kernel.false: 0}
    for node, low, high in bottom_up(kernel, root, counts):
        # Each count is over all variables. A cofactor does not read the node's variable, so just
        # half of its assignments give that variable the value that leads to the cofactor.
        counts[node] = (counts[low] + counts[high]) >> 1
    return counts


def list_nodes(kernel: Kernel, root: Node) -> tuple[list[tuple[str, int, int]], int]:
    """Returns each node's variable and low and high edges, children first, and the root's edge.

    An edge is twice the number of its node, counted from 1, plus one if it is complemented. Edge 0
    is false. Unlike the nodes themselves, this list stays valid when the variables are reordered.
    """
    edges = {kernel.false: 0, kernel.true: 1}
    nodes: list[tuple[str, int, int]] = []
    for node, low, high in bottom_up(kernel, root, edges):
        nodes.append((kernel.top(node) or "", edges[low], edges[high]))
        edges[node], edges[~node] = 2 * len(nodes), 2 * len(nodes) + 1
    return nodes, edges[root]
