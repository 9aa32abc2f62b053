"""What a model's text says beyond its circuit: its DEFINEs, its branches and its lines.

The searches ignore all of this. It adds no gates, and its literals are those of the model as it was
read, so a reduction's model has no use for it. Each property has its own `WrittenFormula`.
"""

from __future__ import annotations

from collections.abc import Container, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from symgraph.errors import Location
from symgraph.logic.aig import TRUE


class BranchPlace(NamedTuple):
    """Where a branch is written. Those of one macro share a `location`, but not an `offset`."""

    location: Location
    offset: int


class Selection(NamedTuple):
    """A `case` with the literals of its `tests`, or a `? :` or a `next` that contains one.

    A `? :` has the tests of a `case` with two branches, and a `next` has none. `branches` has the
    place of each branch, or None for one that nobody expects to be taken.

    If it lies within another selection, `parent` is the index of that one. `operand` then says
    where: 2k is the test of branch k, and 2k + 1 its value.
    """

    tests: tuple[int, ...]
    branches: tuple[BranchPlace | None, ...] = ()
    parent: int | None = None
    operand: int = 0


class Cases(NamedTuple):
    """The selections of one expression in one module instance, the inner ones first.

    The expression counts only in the initial states if it `is_initial`, and only in the steps in
    which the literal `running` holds.
    """

    selections: tuple[Selection, ...]
    is_initial: bool = False
    running: int = TRUE


def whole_of(name: str, declared: Container[str]) -> str:
    """Returns the declared array that has an element such as `a[1][2]`, or else the name itself."""
    whole = name
    while whole not in declared and whole.endswith("]"):
        whole = whole.rpartition("[")[0]
    return whole if whole in declared else name


@dataclass
class SourceMap:
    """The names and places that the circuit has lost.

    `defines` has the full name of each DEFINE. `reads` has the full names that a DEFINE or a
    module's parameter mentions. `fairness` has the place and the module instance of each fairness
    condition: of justice by its literal, and of compassion by its pair of literals.
    """

    defines: list[str] = field(default_factory=list)
    reads: dict[str, tuple[str, ...]] = field(default_factory=dict)
    cases: list[Cases] = field(default_factory=list)
    fairness: dict[int | tuple[int, int], tuple[Location, str]] = field(default_factory=dict)

    def copy(self) -> SourceMap:
        return SourceMap([*self.defines], {**self.reads}, [*self.cases], {**self.fairness})

    def read_through(self, names: Iterable[str]) -> list[str]:
        """Returns the names, and then all that they read, directly or not, the nearest first."""
        queue = list(dict.fromkeys(names))
        seen = set(queue)
        for name in queue:
            whole = whole_of(name, self.reads)
            fresh = [read for read in self.reads.get(whole, ()) if read not in seen]
            seen.update(fresh)
            queue += fresh
        return queue
