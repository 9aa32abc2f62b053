"""Winning strategies as sets: from these vertices, force those."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple

from symgraph.graph.arena import CONTROLLER, Game, attraction
from symgraph.graph.protocols import S

# The mode that a strategy is in, then that of the one inside it, and so on. Zeros at the end go.
Memory = tuple[int, ...]


@dataclass(frozen=True)
class Force(Generic[S]):
    """From `sources`, force `targets`: at once, or `gradually` through the layers of an attractor.

    If it `advances`, the strategy then goes on to its next mode.
    """

    sources: S
    targets: S
    gradually: bool = False
    advances: bool = False

    def steps(self, game: Game[S], player: int) -> Iterator[tuple[S, S]]:
        """Pairs (sources, targets) that each take one step. Layers are found anew, not stored."""
        if not self.gradually:
            yield self.sources, self.targets
            return
        nearer = self.targets
        for layer in attraction(game, player, nearer, self.sources):
            yield layer, nearer
            nearer |= layer


class Rule(NamedTuple, Generic[S]):
    sources: S
    targets: S
    next_memory: Memory


@dataclass(frozen=True)
class SetStrategy(Generic[S]):
    """The controller goes round the `modes`. Each shares out the winning region among its parts."""

    modes: Sequence[Sequence[Force[S] | SetStrategy[S]]]

    def rules(self, game: Game[S], memory: Memory) -> Iterator[Rule[S]]:
        """The rules in force. Where sources overlap, the first counts."""
        mode = memory[0] % len(self.modes) if memory else 0
        for part in self.modes[mode]:
            if isinstance(part, SetStrategy):
                for rule in part.rules(game, memory[1:]):
                    yield rule._replace(next_memory=_memory(mode, rule.next_memory))
            else:
                following = _memory((mode + part.advances) % len(self.modes), ())
                yield from (Rule(*step, following) for step in part.steps(game, CONTROLLER))


def _memory(mode: int, inner: Memory) -> Memory:
    return (mode, *inner) if mode or inner else ()
