"""Finds values of a formula's atoms, on one path, that are enough to make a subformula true.

Like the algorithm of Beer, Ben-David, Chockler, Orni and Trefler (2009), this walks down from the
root, in time linear in the formula and the path. Theirs collects every cause. Where a disjunction
has two, this takes one, and it then drops each value that the rest can do without.

A set of positions is an integer whose bit k stands for position k. A *reference* is twice a node's
index, plus 1 if negated. *Facts* map references to positions at which those are known to hold:
atoms, and CTL subformulas that depend on other paths too. From the facts, three-valued evaluation
finds where each subformula is *certain*, whatever else is the case.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from symgraph.evidence.path_semantics import Timeline, linear_truth
from symgraph.explaining.automaton_runs import accepting_runs, dead_runs
from symgraph.logic.aig import FALSE, TRUE
from symgraph.model.explicit import positions_in
from symgraph.model.formulas import Node

Facts = Mapping[int, int]

# The evaluations of nodes that may go into dropping needless facts. More gives long formulas a
# minimal explanation more often. This many take some tens of milliseconds.
_MOST_EVALUATIONS = 20_000


class Justifier:
    """Works on the `nodes` of a formula along a `timeline`. Node 0 is the constant false.

    Past operators need the loop `turns` more times before their values repeat. Facts are about the
    states of the `timeline`, and so hold in each turn.
    """

    def __init__(self, nodes: Sequence[Node], timeline: Timeline, turns: int) -> None:
        self._nodes, self._timeline = nodes, timeline
        self.unrolled = timeline.with_more_turns(turns)

    def certain(self, facts: Facts) -> list[int]:
        """Returns where each reference is certain, on the unrolled path."""
        certain = [0, self.unrolled.everywhere]
        for index, node in enumerate(self._nodes[1:], 1):
            for reference, derived in enumerate(self._derived(node, certain), 2 * index):
                given = facts.get(reference, 0)
                certain.append(derived | (given and self._timeline.repeated(given, self.unrolled)))
        return certain

    def _derived(self, node: Node, certain: Sequence[int]) -> tuple[int, int]:
        """Returns where a node is certainly true and certainly false, by its operands alone."""
        if node.operator == "atom":
            return 0, 0
        path, first, last = self.unrolled, node.operands[0], node.operands[-1]
        if node.operator == "&":
            return certain[first] & certain[last], certain[first ^ 1] | certain[last ^ 1]
        if node.operator.startswith("E"):
            return path.existential(node, certain[first], certain[last]), 0
        # Every operator is monotone, so it is false if it is so wherever its operands may be true.
        possible = [path.everywhere ^ certain[operand ^ 1] for operand in node.operands]
        true = linear_truth(node, [certain[operand] for operand in node.operands], path)
        return true, path.everywhere ^ linear_truth(node, possible, path)

    def enough(self, facts: Facts, root: int, position: int) -> dict[int, int]:
        """Returns few of the facts that make `root` certain at a position, as all of them do."""
        kept = self._used(self.certain(facts), root, position)
        evaluations = 0
        # A whole stem often is needless, and its facts then go in one try.
        stem = self._timeline.everywhere ^ self._timeline.loop
        tries = [(reference, stem) for reference in kept]
        tries += (
            (reference, 1 << state) for reference in kept for state in positions_in(kept[reference])
        )
        for reference, dropped in tries:
            if evaluations > _MOST_EVALUATIONS:
                break
            if kept[reference] & dropped:
                evaluations += len(self._nodes) * (1 + self.unrolled.length // 100)
                fewer = kept | {reference: kept[reference] & ~dropped}
                if self.certain(fewer)[root] >> position & 1:
                    kept = fewer
        return {reference: states for reference, states in kept.items() if states}

    def _used(self, certain: Sequence[int], root: int, position: int) -> dict[int, int]:
        """Walks down from the root, and returns the facts that the walk ends at."""
        needed = defaultdict[int, int](int, {root: 1 << position})
        costs, used = self._costs(), {}
        for reference in reversed(range(TRUE + 1, 2 * len(self._nodes))):
            if not (positions := needed.get(reference)):
                continue
            node, sign = self._nodes[reference >> 1], reference & 1
            derived = positions & self._derived(node, certain)[sign]
            if positions != derived:
                used[reference] = self._timeline.folded(positions ^ derived, self.unrolled)
            if derived:
                for operand, where in _Step(self.unrolled, certain, costs).of(node, sign, derived):
                    needed[operand] |= where
        return dict(sorted(used.items()))

    def _costs(self) -> list[int]:
        """Estimates for each reference how many facts it takes to make it certain."""
        costs = [0, 0]
        for node in self._nodes[1:]:
            true = [costs[operand] for operand in node.operands]
            false = [costs[operand ^ 1] for operand in node.operands]
            if node.operator == "&":
                costs += sum(true), min(false)
            elif node.operator == "atom":
                costs += 1, 1
            else:
                costs += sum(true) + 1, sum(false) + self._timeline.length
        return costs


class _Step:
    """One step of the walk: from where a node is needed, to where its operands are."""

    def __init__(self, path: Timeline, certain: Sequence[int], costs: Sequence[int]) -> None:
        self._path, self._certain, self._costs = path, certain, costs

    def of(self, node: Node, sign: int, needed: int) -> Iterator[tuple[int, int]]:
        """Yields operands with positions. The node, negated if `sign`, is certain where needed."""
        first, last = node.operands[0] ^ sign, node.operands[-1] ^ sign
        match node.operator:
            case "&" if sign:
                yield from self._either(first, last, needed)
            case "&":
                yield from ((first, needed), (last, needed))
            case "X" | "EX":
                yield first, self._path.after(needed)
            case "Y":
                yield first, needed >> 1
            case "U" | "S" if sign:
                # The negation of `a U b` keeps `!b` up to and including the point of `!a`.
                passed, ended = self._walk(needed, first, is_past=node.operator == "S")
                yield from ((last, passed | ended), (first, ended))
            case "U" | "S" | "EU":
                passed, ended = self._walk(needed, last, is_past=node.operator == "S")
                yield from ((first, passed), (last, ended))
            case "EG":
                yield first, self._walk(needed, FALSE)[0]
            case "EBU" | "EBR":
                yield from self._bounded(node, needed)
            case _:
                follow = dead_runs if sign else accepting_runs
                yield from follow(node, needed, self._certain, self._path)

    def _either(self, a: int, b: int, needed: int) -> Iterator[tuple[int, int]]:
        """Shares out the positions of a disjunction. One operand gets all if it can."""
        best, other = sorted(
            (a, b), key=lambda side: (bool(needed & ~self._certain[side]), self._costs[side], side)
        )
        yield best, needed & self._certain[best]
        yield other, needed & ~self._certain[best]

    def _walk(self, starts: int, goal: int, is_past: bool = False) -> tuple[int, int]:
        """Follows the path until `goal` is certain. Returns the positions passed, and the ends."""
        ends = self._certain[goal]
        seen = self._path.spread(starts, self._path.everywhere ^ ends, is_past)
        return seen & ~ends, seen & ends

    def _bounded(self, node: Node, needed: int) -> Iterator[tuple[int, int]]:
        """Follows a bounded until or release, one time after another."""
        (left, right), (low, high) = node.operands, node.bounds
        seen = 0
        for time in range(high + 1):
            if time >= low:
                needed &= ~seen  # an earlier visit had more time left, and so covers this one
                seen |= needed
            if not needed:
                return
            if node.operator == "EBU":
                ended = needed & self._certain[right] if time >= low else 0
                yield from ((right, ended), (left, needed ^ ended))
            else:
                ended = needed & self._certain[left] if time < high else 0
                yield from ((left, ended), (right, needed if time >= low else 0))
            needed = self._path.after(needed ^ ended)
