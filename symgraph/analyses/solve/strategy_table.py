"""From a strategy on sets to a table of the situations that it can meet."""

from __future__ import annotations

from bisect import bisect_left
from collections import deque
from collections.abc import Iterator
from itertools import accumulate
from operator import or_
from typing import Generic

from symgraph.algorithms.strategies import Memory, Rule, SetStrategy
from symgraph.evidence.strategy import Decision
from symgraph.evidence.witness import Valuation
from symgraph.graph.protocols import S, each_vertex
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.arenas import EncodedArena

MAX_DECISIONS = 100_000


class _Player(Generic[S]):
    def __init__(
        self, encoded: EncodedArena[S], strategy: SetStrategy[S], randomised: bool
    ) -> None:
        self._encoded = encoded
        self._strategy = strategy
        self._randomised = randomised
        self._rules: dict[Memory, tuple[list[Rule[S]], list[S]]] = {}

    def _rule(self, vertex: S, memory: Memory) -> Rule[S] | None:
        if memory not in self._rules:
            rules = [
                rule for rule in self._strategy.rules(self._encoded.arena, memory) if rule.sources
            ]
            self._rules[memory] = rules, [*accumulate((rule.sources for rule in rules), or_)]
        rules, unions = self._rules[memory]
        first = bisect_left(unions, True, key=vertex.__le__)
        return rules[first] if first < len(rules) else None

    def steps(
        self, vertex: S, memory: Memory, inputs: Valuation, choice: Valuation | None = None
    ) -> Iterator[tuple[Valuation, Valuation, Memory, S]]:
        """Each way to finish the step: the inputs, the choice, the memory and the next states."""
        encoded, arena = self._encoded, self._encoded.arena
        if not (rule := self._rule(vertex, memory)):
            return
        successors, chooses = arena.post(vertex), vertex <= arena.controlled
        if chooses:
            successors &= rule.targets
            successors = successors if self._randomised else arena.pick(successors)
        elif successors <= encoded.states:
            yield inputs, choice or {}, rule.next_memory, successors
            return
        for successor in each_vertex(arena, successors):
            values = encoded.values(successor)
            if successor <= encoded.states:
                yield inputs, values, rule.next_memory, successor
            elif chooses:
                yield from self.steps(successor, rule.next_memory, inputs, values)
            else:
                seen = values if choice is None else inputs
                yield from self.steps(successor, rule.next_memory, seen, choice)


def tabulated(
    encoded: EncodedArena[S],
    strategy: SetStrategy[S],
    starts: S,
    randomised: bool,
    monitor: Monitor,
    limited: bool,
) -> tuple[Decision, ...] | None:
    """None, with a warning, if the table is `limited` and too long."""
    player = _Player(encoded, strategy, randomised)
    numbers: dict[Memory, int] = {(): 0}
    seen = {numbers[()]: starts}
    pending = deque[tuple[S, Memory]]([(starts, ())])
    decisions: list[Decision] = []
    while pending:
        states, memory = pending.popleft()
        for state in each_vertex(encoded.arena, states):
            values = encoded.values(state)
            for inputs, choice, following, successors in player.steps(state, memory, {}):
                number = numbers.setdefault(following, len(numbers))
                row = Decision(numbers[memory], values, inputs, choice, number)
                decisions += [row] * (decisions[-1:] != [row])
                known = seen.get(number, starts - starts)
                if fresh := successors - known:
                    seen[number] = known | fresh
                    pending.append((fresh, following))
                if limited and max(len(decisions), fresh.count()) > MAX_DECISIONS:
                    monitor.warn("table", f"the strategy has over {MAX_DECISIONS} rows to list")
                    return None
    return tuple(decisions)
