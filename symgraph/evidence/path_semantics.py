"""Formulas on one path or lasso. A set of positions is the bits of an integer."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from symgraph.model.formulas import MATCHED, Formula, Node


class Timeline(NamedTuple):
    length: int
    loop_start: int | None

    @property
    def everywhere(self) -> int:
        return (1 << self.length) - 1

    @property
    def loop(self) -> int:
        return (
            0 if self.loop_start is None else self.everywhere >> self.loop_start << self.loop_start
        )

    def before(self, positions: int) -> int:
        """The positions whose successor is one of `positions`."""
        wraps = self.loop_start is not None and positions >> self.loop_start & 1
        return positions >> 1 | wraps << self.length - 1

    def until(self, path: int, goal: int) -> int:
        return _fixpoint(lambda found: found | path & self.before(found), goal)

    def always(self, path: int) -> int:
        return _fixpoint(lambda kept: kept & self.before(kept), path)

    def existential(self, node: Node, a: int, b: int) -> int:
        """Where a CTL operator holds, given where its first and last operands do."""
        if node.operator == "EX":
            return self.before(a)
        if node.operator in ("EU", "EG"):
            return self.until(a, b) if node.operator == "EU" else self.always(a)
        low, high = node.bounds
        if node.operator == "EBU":
            inside = _fixpoint(lambda later: b | a & self.before(later), b, high - low)
            return _fixpoint(lambda later: a & self.before(later), inside, low)
        inside = _fixpoint(lambda later: b & (a | self.before(later)), b, high - low)
        return _fixpoint(lambda later: a | self.before(later), inside, low)


def _fixpoint(step: Callable[[int], int], value: int, rounds: int = -1) -> int:
    while rounds and (stepped := step(value)) != value:
        value, rounds = stepped, rounds - 1
    return value


def ltl_holds(formula: Formula, lasso: Timeline, atoms: dict[int, int]) -> bool:
    """Whether `formula` holds at the start of a lasso, given where each atom does."""
    assert lasso.loop_start is not None
    # Each level of past operators may need one more turn of the loop before its values repeat.
    depths: list[int] = []
    for node in formula.nodes:
        below = max((depths[operand >> 1] for operand in node.operands), default=0)
        depths.append(below + (node.operator in ("Y", "S")))
    turns, period = max(depths), lasso.length - lasso.loop_start
    line = Timeline(lasso.length + turns * period, lasso.loop_start + turns * period)
    truths: list[int] = []
    for node in formula.nodes:
        operands = [truths[r >> 1] ^ (line.everywhere * (r & 1)) for r in node.operands] or [0]
        a, b = operands[0], operands[-1]
        match node.operator:
            case "atom":
                truth = atoms[node.literal]
                for turn in range(turns):
                    truth |= atoms[node.literal] >> lasso.loop_start << lasso.length + turn * period
            case "&":
                truth = a & b
            case "X":
                truth = line.before(a)
            case "U":
                truth = line.until(a, b)
            case "Y":
                truth = a << 1 & line.everywhere
            case "match" | "prefix":
                truth = _accepted(node, operands, line)
            case _:
                truth = _since(a, b)
        truths.append(truth)
    return bool((truths[formula.root >> 1] ^ formula.root) & 1)


def _accepted(node: Node, operands: list[int], line: Timeline) -> int:
    """Where the automaton starts a match: the least fixpoint, or for a prefix the greatest."""
    holding = [line.everywhere * (node.operator == "prefix") for _ in node.states]
    leaving: list[list[tuple[int, int]]] = [[] for _ in node.states]
    for source, guard, target in node.moves:
        leaving[source].append((operands[guard], target))
    before = None
    while holding != before:
        before = holding[:]
        for state in reversed(node.states):
            found = 0
            for allowed, target in leaving[state]:
                found |= allowed & (
                    operands[0] if target == MATCHED else line.before(holding[target])
                )
            holding[state] = found
    return holding[0]


def _since(path: int, origin: int) -> int:
    return _fixpoint(lambda found: found | path & found << 1, origin)


class Showing(NamedTuple):
    """Where a path `proves` a CTL formula, `follows` it as far as one path can, and `allows` it.

    A formula is allowed wherever its atoms alone do not rule it out.
    """

    proves: int
    follows: int
    allows: int


def ctl_refutation(formula: Formula, line: Timeline, atoms: dict[int, int]) -> Showing:
    """How far a path shows that `formula` is false."""
    everywhere = line.everywhere
    shown: list[Showing] = []  # indexed by reference
    for node in formula.nodes:
        if node.operator == "atom":
            here = atoms[node.literal]
            shown += Showing(*[here] * 3), Showing(*[everywhere ^ here] * 3)
            continue
        first, last = node.operands[0], node.operands[-1]
        a, b = shown[first], shown[last]
        if node.operator == "&":
            allowed = a.allows & b.allows
            leads = [shown[r].follows for r in node.operands if r in formula.existential]
            followed = allowed & (leads[0] | leads[-1]) if leads else allowed
            either = map(int.__or__, shown[first ^ 1], shown[last ^ 1])
            shown += Showing(a.proves & b.proves, followed, allowed), Showing(*either)
            continue
        # The path goes on into the operand that ends the operator, and only passes the other.
        ending_first = node.operator in ("EX", "EBR")
        ending_last = node.operator in ("EU", "EBU")
        followed = line.existential(
            node, a.follows if ending_first else a.allows, b.follows if ending_last else b.allows
        )
        proved = line.existential(node, a.proves, b.proves)
        shown += Showing(proved, followed, everywhere), Showing(0, everywhere, everywhere)
    return shown[formula.root ^ 1]
