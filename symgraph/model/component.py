"""A set of states in few words: its size, and the values that all its members share."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field

from symgraph.model.variables import Constant


@dataclass(frozen=True)
class Component:
    """In `values`, a variable that changes in it has None. An explicit model's lists `vertices`.

    A network's attractor or trap space has the lowest and highest level of each that changes in
    `ranges`. A short cycle has its `states`, each step of a plain one leading to the next.
    """

    size: int
    values: Mapping[str, Constant | None]
    vertices: tuple[Hashable, ...] = ()
    ranges: Mapping[str, tuple[int, int]] = field(default_factory=dict, compare=False, repr=False)
    states: tuple[Mapping[str, Constant], ...] = field(default=(), compare=False, repr=False)
    weak_basin: int | None = field(default=None, compare=False, repr=False)
    strong_basin: int | None = field(default=None, compare=False, repr=False)

    @property
    def pattern(self) -> str:
        """0, 1 or * for each variable. With other types than Booleans, spaces separate them."""
        shown = [
            "*" if v is None else str(int(v) if isinstance(v, bool) else v)
            for v in self.values.values()
        ]
        return ("" if all(len(text) == 1 for text in shown) else " ").join(shown)
