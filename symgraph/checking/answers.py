"""What the analyses other than `check` return."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

from symgraph.checking.results import Analysis
from symgraph.evidence.strategy import Strategy
from symgraph.evidence.witness import Witness
from symgraph.model.variables import Constant


@dataclass(frozen=True, kw_only=True)
class Solution(Analysis):
    """The answer of `solve`. What a limit left undecided is None."""

    initial_wins: bool | None = None
    winning_states: int | None = None
    witness: Witness | None = None
    winning_vertices: tuple[Hashable, ...] | None = field(default=None, repr=False)
    word: str | None = None
    strategy: Strategy | None = None

    def __bool__(self) -> bool:
        return bool(self.initial_wins)


@dataclass(frozen=True, kw_only=True)
class Summary(Analysis):
    """The answer of `info`. What a limit left undecided is None."""

    state_bits: int
    input_bits: int
    reachable_states: int | None = None
    depth: int | None = None
    deadlock_states: int | None = None
    relation_parts: int | None = None
    relation_nodes: int | None = None
    initial_nodes: int | None = None
    reachable_nodes: int | None = None


@dataclass(frozen=True)
class Component:
    """In `values`, a variable that changes in it has None. An explicit model's lists `vertices`."""

    size: int
    values: Mapping[str, Constant | None]
    vertices: tuple[Hashable, ...] = ()

    @property
    def pattern(self) -> str:
        """0, 1 or * for each variable. With other types than Booleans, spaces separate them."""
        shown = [
            "*" if v is None else str(int(v) if isinstance(v, bool) else v)
            for v in self.values.values()
        ]
        return ("" if all(len(text) == 1 for text in shown) else " ").join(shown)


@dataclass(frozen=True, kw_only=True)
class _Components(Analysis):
    """If the analysis was `stopped`, the counts are lower bounds."""

    count: int
    states: int
    components: tuple[Component, ...]


@dataclass(frozen=True, kw_only=True)
class Decomposition(_Components):
    """The answer of `scc`. `count` and `states` are of the components with more than one state."""

    singletons: int


@dataclass(frozen=True, kw_only=True)
class Attractors(_Components):
    """The answer of `attractors`. The `fixed_points` are among the `count`."""

    fixed_points: int


@dataclass(frozen=True, kw_only=True)
class EndComponents(_Components):
    """The answer of `mec`."""


@dataclass(frozen=True, kw_only=True)
class Connectivity(_Components):
    """The answer of `connectivity`. Only biconnected components have articulation points."""

    articulation_points: int | None
    articulation_vertices: tuple[Hashable, ...] = field(repr=False)


@dataclass(frozen=True)
class Bounds:
    lower: float
    upper: float | None


@dataclass(frozen=True)
class Eccentric:
    """How many vertices have one estimate of their eccentricity, and in an explicit model which."""

    estimate: float
    lower: float
    upper: float
    count: int
    vertices: tuple[Hashable, ...] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Diameter(Analysis):
    """The answer of `diameter`. The bounds are proved, and the two of `pair` are `lower` apart."""

    lower: float
    upper: float | None
    pair: tuple[Any, Any] | None
    radius: Bounds | None
    eccentricities: tuple[Eccentric, ...] | None
