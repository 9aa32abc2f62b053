"""What a model knows of the network that it was made from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from symgraph.logic.bitvectors import Bits
from symgraph.model.variables import Variable


@dataclass(frozen=True)
class Species:
    """A network's variable, with the levels 0 to `highest`. `label` is its display name.

    An `input` keeps its value, and an `unknown` is one value of an unknown function.
    """

    name: str
    label: str
    highest: int
    role: Literal["variable", "input", "unknown"]

    @property
    def title(self) -> str:
        return self.name if self.label == self.name else f"{self.label} ({self.name})"


class Rules(NamedTuple):
    """For each variable but the inputs, the literals for its target being at least 1, 2 ..."""

    targets: Mapping[Variable, Bits]
    labels: Mapping[str, str] = {}
    unknowns: frozenset[str] = frozenset()
