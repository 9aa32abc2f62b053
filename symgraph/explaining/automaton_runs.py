"""Which letters of a path make one of PSL's sequences match, or keep it from matching.

A sequence is a node with a finite automaton. Operand 0 must hold where a match ends, and the other
operands guard the moves. A set of positions is an integer whose bit k stands for position k, and
`certain` has the positions at which each reference is known to hold. Both functions yield
references, each with positions at which it is needed.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from symgraph.evidence.path_semantics import Timeline, accepting_positions
from symgraph.model.explicit import positions_in
from symgraph.model.formulas import MATCHED, Node

# A state of the automaton, with the set of the one position that it is about to read.
_Point = tuple[int, int]


def accepting_runs(
    node: Node, needed: int, certain: Sequence[int], path: Timeline
) -> Iterator[tuple[int, int]]:
    """Follows an accepting run from each needed position: a shortest one, if any of them ends."""
    holds = [certain[operand] for operand in node.operands]
    accepting, leaving = accepting_positions(node, holds, path), node.moves_by_source()

    def moves_from(state: int, here: int) -> Iterator[tuple[int, _Point]]:
        for guard, target in leaving[state]:
            there = here if target == MATCHED else path.after(here)
            goes_on = holds[0] if target == MATCHED else accepting[target]
            if holds[guard] & here and goes_on & there:
                yield node.operands[guard], (target, there)

    settled: set[_Point] = set()  # the points from which a run has been yielded
    for position in positions_in(needed):
        start = 0, 1 << position
        queue, way_to = [start], dict[_Point, tuple[int, _Point]]()
        for point in queue:
            if point[0] == MATCHED or point in settled:
                break
            for guard, following in moves_from(*point):
                if following not in way_to and following != start:
                    way_to[following] = guard, point
                    queue.append(following)
        else:
            # No run ends. So the sequence is weak, and any run that goes on for ever will do.
            point = start
            while point not in settled:
                settled.add(point)
                guard, following = next(moves_from(*point))
                yield guard, point[1]
                point = following
            continue
        if point[0] == MATCHED:
            yield node.operands[0], point[1]
        while point != start:
            guard, point = way_to[point]
            settled.add(point)
            yield guard, point[1]


def dead_runs(
    node: Node, needed: int, certain: Sequence[int], path: Timeline
) -> Iterator[tuple[int, int]]:
    """Follows every run from the needed positions, up to the false operand that ends it."""
    leaving = node.moves_by_source()
    seen = [0 for _ in node.states]
    pending = [(0, needed)]
    while pending:
        state, positions = pending.pop()
        if not (positions := positions & ~seen[state]):
            continue
        seen[state] |= positions
        for guard, target in leaving[state]:
            blocking = node.operands[guard] ^ 1
            yield blocking, positions & certain[blocking]
            passed = positions & ~certain[blocking]
            if target == MATCHED:
                yield node.operands[0] ^ 1, passed
            else:
                pending.append((target, path.after(passed)))
