"""What a run has cost."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class Stats:
    """What an analysis cost. `peak_nodes` is the most BDD nodes that were alive at once.

    The work of all strategies counts. `strategy` is the one that reached most verdicts.
    """

    backend: str
    seconds: float = 0
    pre_steps: int = 0
    post_steps: int = 0
    peak_nodes: int = 0
    reorderings: int = 0
    reordering_seconds: float = 0
    peak_memory: int = 0
    strategy: str | None = None
    edges_touched: int = 0


class Progress(NamedTuple):
    phase: str
    seconds: float
    steps: int
    nodes: int
