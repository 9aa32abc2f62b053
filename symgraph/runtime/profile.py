"""Defines the samples that an observer is given, and the profile that sums them up.

An *observer* is the user's function that is called with each sample. An analysis may try several
search strategies, and an *attempt* is one run of one of them. A symbolic *step* computes the
predecessors (`pre`) or the successors (`post`) of a set. A *status* is a sample with an attempt's
costs so far. The transition relation is held as several BDDs, its *parts*, and a *measurement* is
the sizes of all parts at one moment.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from symgraph.notebook import table_html

# The phase of the last status of a run that did not finish.
STOPPED = "stopped"


class Sample(NamedTuple):
    """One observation of a run, as an observer is given it. `kind` tells which fields are set.

    Args:
        seconds: The time since the run began.
        phase: What the task was doing.
        kind: `pre` or `post` for a symbolic step, `part` for the size of a part of the relation,
            `status` for the costs so far, and `answer` when an attempt is the first to reach one.
        step: The number of symbolic steps that the attempt has taken.
        strategy: The search strategy of the attempt.
        attempt: The number of the attempt, which is one run of a search strategy.
        frontier_nodes: For a step, the BDD nodes of its operand.
        reached_nodes: For a step of a search, the BDD nodes of the set reached.
        part, part_nodes: For a part, its name and its BDD nodes.
        pre_steps, post_steps: For a step or a status, the steps of each kind so far.
        live_nodes, peak_nodes: For a status, the BDD nodes alive now, and the most so far.
        reorderings: For a part or a status, the reorderings so far.
        reordering_seconds: For a status, the time that those took.
        memory: For a status, the peak memory in bytes.

    Example:
        >>> import symgraph
        >>> samples = []
        >>> _ = symgraph.info(symgraph.loads("a, !a"), observer=samples.append)
        >>> samples[0].kind
        'status'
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
_Parts = list[tuple[str, int]]


@dataclass
class Profile:
    """An observer that keeps its samples, and sums them up. Further runs add to it.

    Args:
        samples: The samples so far, in the order in which they came.

    Example:
        >>> import symgraph
        >>> profile = symgraph.Profile()
        >>> _ = symgraph.info(symgraph.loads("a, !a"), observer=profile)
        >>> profile.totals["strategy"]
        'forward'
    """

    samples: list[Sample] = field(default_factory=list)

    def __call__(self, sample: Sample) -> None:
        self.samples.append(sample)

    def __getstate__(self) -> dict[str, Any]:
        self._refresh()
        return {key: value for key, value in vars(self).items() if key != "_updaters"}

    def _refresh(self) -> None:
        """Calls the functions that `keep_current` registered, which send the latest figures."""
        # The updaters are removed while they run. A subclass may read its own figures whenever it
        # gets a sample, which would otherwise call them again from within.
        if updaters := vars(self).pop("_updaters", None):
            try:
                for update in updaters:
                    update()
            finally:
                vars(self)["_updaters"] = updaters

    def rows(self) -> list[dict[str, object]]:
        """Returns each sample as a dictionary of its fields, as for a data frame.

        Example:
            >>> Profile([Sample(0.5, "solving", "pre", 1)]).rows()[0]["phase"]
            'solving'
        """
        self._refresh()
        return [sample._asdict() for sample in self.samples]

    def _repr_html_(self) -> str:
        phases = {f"seconds {phase}": seconds for phase, seconds in self.phases.items()}
        rows = [
            {"measure": name, "value": round(value, 3) if isinstance(value, float) else value}
            for name, value in (self.totals | phases).items()
        ]
        return table_html(rows, f"A profile of {len(self.samples):,} samples", 1)

    @property
    def decisive(self) -> Profile:
        """Gives the profile of the attempt that reached most answers.

        If none reached any, it is that of the first search strategy's last attempt.
        """
        self._refresh()
        wins = Counter(sample.attempt for sample in self.samples if sample.kind == "answer")
        of_leader = [
            sample.attempt for sample in self.samples if sample.strategy == self.samples[0].strategy
        ]
        attempt = max(wins, key=wins.__getitem__, default=max(of_leader, default=0))
        return Profile([sample for sample in self.samples if sample.attempt == attempt])

    @property
    def totals(self) -> dict[str, Any]:
        """Gives the costs of all attempts together, and the sizes in the `decisive` one, by name.

        A figure that a stopped run never reached is None.
        """
        decisive = self.decisive
        # The figures are running totals, so only the last of each attempt counts.
        statuses = _last_of_each_attempt(self._of_kind("status"))
        counts = _last_of_each_attempt(
            sample for sample in self.samples if sample.pre_steps is not None
        )
        is_stopped = not statuses or any(status.phase == STOPPED for status in statuses)

        # Combines the figures that are known. If none is, a finished run has 0 and a stopped run
        # None.
        def total(combine: Callable[[list[Any]], Any], figures: Iterable[float | None]) -> Any:
            if known := [figure for figure in figures if figure is not None]:
                return combine(known)
            return None if is_stopped else 0

        as_built, parts = _largest_relation(decisive.samples)
        steps = decisive.steps
        return {
            "strategy": decisive.samples[0].strategy if decisive.samples else "",
            "seconds": total(max, (sample.seconds for sample in counts)),
            "pre_steps": total(sum, (sample.pre_steps for sample in counts)),
            "post_steps": total(sum, (sample.post_steps for sample in counts)),
            "relation_parts": total(len, (nodes for _, nodes in parts)),
            "relation_nodes": total(sum, (nodes for _, nodes in parts)),
            "relation_nodes_as_built": total(sum, (nodes for _, nodes in as_built)),
            "largest_frontier": total(max, (step.frontier_nodes for step in steps)),
            "largest_reached": total(max, (step.reached_nodes for step in steps)),
            "peak_nodes": total(max, (status.peak_nodes for status in statuses)),
            "reorderings": total(sum, (status.reorderings for status in statuses)),
            "reordering_seconds": total(
                sum, (float(status.reordering_seconds or 0) for status in statuses)
            ),
            "peak_memory": total(max, (status.memory for status in statuses)),
        }

    def _of_kind(self, *kinds: str) -> list[Sample]:
        return [sample for sample in self.samples if sample.kind in kinds]

    @property
    def steps(self) -> list[Sample]:
        """Lists the samples of symbolic steps. Steps go unsampled where that would cost much."""
        return self._of_kind("pre", "post")

    @property
    def statuses(self) -> list[Sample]:
        """Lists the samples that have the costs so far."""
        self._refresh()
        return self._of_kind("status")

    @property
    def parts(self) -> list[tuple[str, int]]:
        """Lists the name and the nodes of each BDD of the largest relation, when last measured."""
        self._refresh()
        return _largest_relation(self.samples)[1]

    @property
    def phases(self) -> dict[str, float]:
        """Gives the seconds that were spent in each phase, over all attempts."""
        seconds = defaultdict[str, float](float)
        for earlier, later in pairwise(sorted(self.statuses, key=lambda status: status.attempt)):
            if earlier.attempt == later.attempt:
                seconds[earlier.phase] += later.seconds - earlier.seconds
        return dict(seconds)

    @property
    def phase_steps(self) -> dict[str, int]:
        """Gives the symbolic steps that were taken in each phase, over all attempts."""
        steps = Counter[str]()
        for earlier, later in pairwise(sorted(self.statuses, key=lambda status: status.attempt)):
            if earlier.attempt == later.attempt:
                steps[earlier.phase] += later.step - earlier.step
        return dict(steps)


def _last_of_each_attempt(samples: Iterable[Sample]) -> list[Sample]:
    # A later sample overwrites an earlier one of the same attempt.
    return list({sample.attempt: sample for sample in samples}.values())


def _measurements(samples: Iterable[Sample]) -> list[_Parts]:
    """Groups the `part` samples into measurements, each of one whole relation at one moment."""
    measurements: list[_Parts] = []
    moment, names = None, set[str]()
    for sample in samples:
        if sample.part is None or sample.part_nodes is None:
            moment = None
            continue
        # A new measurement begins at a new moment. It also begins when a name repeats, since a
        # coarse clock may give two measurements the same time.
        if (sample.attempt, sample.seconds) != moment or sample.part in names:
            measurements.append([])
            moment, names = (sample.attempt, sample.seconds), set()
        names.add(sample.part)
        measurements[-1].append((sample.part, sample.part_nodes))
    return measurements


def _largest_relation(samples: Iterable[Sample]) -> tuple[_Parts, _Parts]:
    """Returns the largest relation's parts as they were first measured, and as last."""
    # The measurements of each relation, oldest first. A relation is known by the names of its
    # parts.
    histories: dict[tuple[str, ...], list[_Parts]] = {}
    previous: tuple[str, ...] = ()
    for parts in _measurements(samples):
        names = tuple(name for name, _ in parts)
        # If the names extend the previous ones, more of the same relation has been built, and the
        # incomplete measurements are dropped.
        if set(previous) < set(names):
            histories.pop(previous, None)
        histories.setdefault(names, []).append(parts)
        previous = names
    largest: list[_Parts] = max(
        histories.values(), key=lambda history: sum(nodes for _, nodes in history[-1]), default=[[]]
    )
    return largest[0], largest[-1]


def continuation_of(observer: Observer | None) -> tuple[int, float]:
    """Returns the attempts and seconds that a `Profile` has seen, so that a further run adds on."""
    samples = observer.samples if isinstance(observer, Profile) else []
    attempts = max((max(sample.attempt, 1) for sample in samples), default=0)
    return attempts, max((sample.seconds for sample in samples), default=0.0)


def keep_current(observer: Observer, update: Callable[[], object]) -> None:
    """Has a `Profile` call `update` each time before it gives figures.

    This is for work with no known end, such as a graph that the user keeps and calls: no final
    report comes, so the profile asks for the latest costs. Any other observer is left alone.
    """
    if isinstance(observer, Profile):
        vars(observer).setdefault("_updaters", []).append(update)
