"""What an observer is told, and the figures that follow from it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal, NamedTuple

from symgraph.display import table_html


class Sample(NamedTuple):
    """One observation. An `attempt` is one run of a strategy. `kind` tells which fields are set.

    A `pre` or a `post` step has the nodes of its operand and, in a search, of the set reached.
    A `part` of the relation has a name and its nodes. A `status` has the costs so far. An
    `answer` marks that this attempt was the first to reach one.
    """

    seconds: float
    phase: str
    kind: Literal["pre", "post", "part", "status", "answer"]
    step: int
    strategy: str = ""
    attempt: int = 0
    frontier_nodes: int | None = None
    reached_nodes: int | None = None
    part: str | None = None
    part_nodes: int | None = None
    pre_steps: int | None = None
    post_steps: int | None = None
    live_nodes: int | None = None
    peak_nodes: int | None = None
    reorderings: int | None = None
    reordering_seconds: float | None = None
    memory: int | None = None


Observer = Callable[[Sample], None]


@dataclass
class Profile:
    """An observer that keeps its `samples`."""

    samples: list[Sample] = field(default_factory=list)

    def __call__(self, sample: Sample) -> None:
        self.samples.append(sample)

    def rows(self) -> list[dict[str, object]]:
        return [sample._asdict() for sample in self.samples]

    def _repr_html_(self) -> str:
        rows = [{"measure": key, "value": value} for key, value in self.totals.items()]
        rows += ({"measure": f"seconds {key}", "value": v} for key, v in self.phases.items())
        for row in rows:
            row["value"] = round(v, 3) if isinstance(v := row["value"], float) else v
        return table_html(rows, f"A profile of {len(self.samples):,} samples", 1)

    @property
    def decisive(self) -> Profile:
        """The attempt that reached most answers, or else the first strategy's last."""
        wins = Counter(sample.attempt for sample in self.samples if sample.kind == "answer")
        firsts = [s.attempt for s in self.samples if s.strategy == self.samples[0].strategy]
        attempt = max(wins, key=wins.__getitem__, default=max(firsts, default=0))
        return Profile([sample for sample in self.samples if sample.attempt == attempt])

    @property
    def totals(self) -> dict[str, str | float]:
        """The costs of all attempts together, and the sizes in the `decisive` one."""
        own, lasts = self.decisive, {status.attempt: status for status in self.statuses}.values()
        parts, steps = own.parts, own.steps
        return {
            "strategy": own.samples[0].strategy if own.samples else "",
            "seconds": max((status.seconds for status in lasts), default=0.0),
            "pre_steps": sum(status.pre_steps or 0 for status in lasts),
            "post_steps": sum(status.post_steps or 0 for status in lasts),
            "relation_parts": len(parts),
            "relation_nodes": sum(nodes for _, nodes in parts),
            "largest_frontier": max((step.frontier_nodes or 0 for step in steps), default=0),
            "largest_reached": max((step.reached_nodes or 0 for step in steps), default=0),
            "peak_nodes": max((status.peak_nodes or 0 for status in lasts), default=0),
            "reorderings": sum(status.reorderings or 0 for status in lasts),
            "reordering_seconds": sum((status.reordering_seconds or 0 for status in lasts), 0.0),
            "peak_memory": max((status.memory or 0 for status in lasts), default=0),
        }

    @property
    def steps(self) -> list[Sample]:
        return [sample for sample in self.samples if sample.kind in ("pre", "post")]

    @property
    def statuses(self) -> list[Sample]:
        return [sample for sample in self.samples if sample.kind == "status"]

    @property
    def parts(self) -> list[tuple[str, int]]:
        """The names and nodes of the relation's BDDs, when last seen. Of several, the largest."""
        seen: dict[float, list[tuple[str, int]]] = {}
        for sample in self.samples:
            if sample.part is not None and sample.part_nodes is not None:
                seen.setdefault(sample.seconds, []).append((sample.part, sample.part_nodes))
        latest = {tuple(name for name, _ in parts): parts for parts in seen.values()}
        return max(latest.values(), key=lambda parts: sum(n for _, n in parts), default=[])

    @property
    def phases(self) -> dict[str, float]:
        """The seconds in each phase, over all attempts."""
        seconds: dict[str, float] = {}
        for earlier, later in pairwise(sorted(self.statuses, key=lambda status: status.attempt)):
            if earlier.attempt == later.attempt:
                seconds[earlier.phase] = (
                    seconds.get(earlier.phase, 0) + later.seconds - earlier.seconds
                )
        return seconds
