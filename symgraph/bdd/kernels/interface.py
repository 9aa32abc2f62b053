"""All that the engine asks of a BDD package."""

from __future__ import annotations

from collections.abc import Callable, Collection, Container, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Protocol, Self


class Node(Protocol):
    """The package's own function, so that its operators cost no call of ours.

    Equal functions are `==` and hash alike. Never test one for truth, or compare by `<=`.
    """

    def __and__(self, other: Self, /) -> Self: ...
    def __or__(self, other: Self, /) -> Self: ...
    def __invert__(self) -> Self: ...
    def __hash__(self) -> int: ...
    def equiv(self, other: Self, /) -> Self: ...


class NodeCounts(NamedTuple):
    live: int
    peak: int
    reorderings: int = 0
    reordering_seconds: float = 0


class Kernel(Protocol):
    """One table of nodes over named variables. A method may be the package's own."""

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

    def level_of(self, name: str, /) -> int: ...
    def var(self, name: str, /) -> Node: ...
    def cube(self, values: dict[str, bool], /) -> Node: ...
    def ite(self, condition: Node, then: Node, otherwise: Node, /) -> Node: ...
    def exists(self, u: Node, names: Collection[str], /) -> Node: ...
    def exists_one(self, u: Node, name: str, /) -> Node: ...
    def quantifier(self, names: Collection[str], /) -> Callable[[Node], Node]:
        """`exists` for many calls."""

    def and_exists(self, u: Node, v: Node, names: Collection[str], /) -> Node: ...
    def let(self, u: Node, definitions: Mapping[str, str | bool | Node], /) -> Node:
        """Substitutes, all at once, either variables, or constants, or functions."""

    def restrict(self, u: Node, care: Node, /) -> Node:
        """A function that agrees with `u` wherever `care` holds, and is no larger."""

    def copy(self, u: Node, other: Self, /) -> Node:
        """The same function in a kernel that has its variables, in any order."""

    def as_dd(self, u: Node, /) -> Any:
        """The same function in a `dd` manager, which is the same one for all of this kernel's."""

    def top(self, u: Node, /) -> str | None:
        """The variable at the root. A constant has none."""

    def level(self, u: Node, /) -> int:
        """That of the root. The constants lie below all variables."""

    def some_cube(self, u: Node, /) -> dict[str, bool]:
        """Values that satisfy `u`, false where possible."""

    def cofactors(self, u: Node, /) -> tuple[Node, Node]:
        """The function where its top variable is false, and where it is true."""

    def support(self, u: Node, /) -> set[str]: ...
    def size(self, u: Node, /) -> int:
        """Its nodes, with complement edges and one terminal."""

    def count(self, u: Node, variables: int, /) -> int:
        """The exact number of its models, over so many variables, which include its support."""

    def reorder(self, max_growth: float, /) -> None:
        """One pass of sifting, in which no move may grow the table by more than this factor."""

    def reorder_automatically(self, max_growth: float | None, /) -> None:
        """Lets the package sift in the middle of an operation, or with None stops that."""

    def collect_garbage(self) -> None:
        """Called between steps, so it must be cheap when there is little to free."""

    def live_nodes(self) -> int: ...
    def statistics(self) -> NodeCounts: ...


def bottom_up(
    kernel: Kernel, root: Node, done: Container[Node]
) -> Iterator[tuple[Node, Node, Node]]:
    """Each (node, low, high) once its cofactors are in `done`, to which the caller adds it."""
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


def model_counts(kernel: Kernel, root: Node, variables: int) -> dict[Node, int]:
    """Those of the root, and of every function below it."""
    counts = {kernel.true: 1 << variables, kernel.false: 0}
    for node, low, high in bottom_up(kernel, root, counts):
        counts[node] = counts[low] + counts[high] >> 1
    return counts
