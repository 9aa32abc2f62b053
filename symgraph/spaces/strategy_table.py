"""Lists a winning strategy on sets as a table, with a row for each situation it can meet.

A strategy on sets has, for each value of its memory, a list of rules. A rule says: from a vertex in
`sources`, move into `targets`, and go on with `next_memory`. The first rule that has the vertex
applies. One step of the model passes through several vertices of the arena, as the players pick
their inputs in turn. A row of the table sums up such a step: with this memory, state and inputs,
make this choice and take that next memory.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import deque
from collections.abc import Iterator
from itertools import accumulate
from operator import or_
from typing import Generic

from symgraph.algorithms.winning_strategies import Memory, Rule, SymbolicStrategy
from symgraph.evidence.winning_strategy import Decision
from symgraph.evidence.witness import Valuation
from symgraph.graph.protocols import S, each_vertex, size_of
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.arenas import EncodedArena

# The most rows of a limited table. More lets larger games have one, which takes a few symbolic
# steps a row. It is a rough choice that no benchmark has tuned.
_MOST_ROWS = 100_000


class _Player(Generic[S]):
    """Plays a winning strategy from single vertices. If `randomised`, it takes all good moves."""

    def __init__(
        self, encoded: EncodedArena[S], strategy: SymbolicStrategy[S], randomised: bool
    ) -> None:
        self._encoded = encoded
        self._strategy = strategy
        self._randomised = randomised
        # For each memory: its rules, and for each rule the union of the sources up to that rule.
        self._rules: dict[Memory, tuple[list[Rule[S]], list[S]]] = {}

    def _rule_for(self, vertex: S, memory: Memory) -> Rule[S] | None:
        """Returns the first rule for this memory whose sources have the vertex, if there is one."""
        if memory not in self._rules:
            rules = [
                rule for rule in self._strategy.rules(self._encoded.arena, memory) if rule.sources
            ]
            self._rules[memory] = rules, [*accumulate((rule.sources for rule in rules), or_)]
        rules, unions = self._rules[memory]
        # The unions only grow, so bisection finds the first that has the vertex.
        first = bisect_left(unions, True, key=vertex.__le__)
        return rules[first] if first < len(rules) else None

    def steps(
        self, vertex: S, memory: Memory, inputs: Valuation, choice: Valuation | None = None
    ) -> Iterator[tuple[Valuation, Valuation, Memory, S]]:
        """Yields each way to finish a step of the model from this vertex of the arena.

        A way has the inputs, the controller's choice, the next memory and the next states. `inputs`
        and `choice` are those made so far in the step.
        """
        encoded, arena = self._encoded, self._encoded.arena
        rule = self._rule_for(vertex, memory)
        if not rule:
            return
        successors, chooses = arena.post(vertex), vertex <= arena.controlled
        if chooses:
            successors &= rule.targets
            if not self._randomised:
                successors = arena.pick(successors)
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
                # The controller sees only the inputs that are set before its choice.
                visible = values if choice is None else inputs
                yield from self.steps(successor, rule.next_memory, visible, choice)


def tabulate_strategy(
    encoded: EncodedArena[S],
    strategy: SymbolicStrategy[S],
    starts: S,
    randomised: bool,
    monitor: Monitor,
    limited: bool,
) -> tuple[Decision, ...] | None:
    """Returns a row for each state, memory and input that a play from `starts` can meet.

    If the table is `limited` and gets too long, it warns and returns None.
    """
    player = _Player(encoded, strategy, randomised)
    # Memories are numbered as they are met. A play starts with the empty memory.
    memory_numbers: dict[Memory, int] = {(): 0}
    visited = {0: starts}  # the states that have been met with each number of a memory
    frontiers = deque[tuple[S, Memory]]([(starts, ())])
    rows: list[Decision] = []
    while frontiers:
        states, memory = frontiers.popleft()
        for state in each_vertex(encoded.arena, states):
            values = encoded.values(state)
            for inputs, choice, next_memory, successors in player.steps(state, memory, {}):
                next_number = memory_numbers.setdefault(next_memory, len(memory_numbers))
                row = Decision(memory_numbers[memory], values, inputs, choice, next_number)
                if not rows or rows[-1] != row:
                    rows.append(row)
                # `starts - starts` is the empty set.
                known = visited.get(next_number, starts - starts)
                if fresh := successors - known:
                    visited[next_number] = known | fresh
                    frontiers.append((fresh, next_memory))
                if limited and max(len(rows), size_of(fresh)) > _MOST_ROWS:
                    monitor.warn(
                        "table",
                        f"the strategy has over {_MOST_ROWS} rows to list, so it is left out",
                    )
                    return None
    return tuple(rows)
