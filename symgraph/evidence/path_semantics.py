"""Evaluating LTL and CTL formulas on one path or lasso.

A *lasso* is a path whose last state steps back to an earlier one, and so stands for an infinite
path. A set of positions on the path is an integer, whose bit k stands for position k. So `&` and
`|` intersect and unite sets, `>> 1` moves a set one step earlier, and `& 1` asks about the start.

A formula's *reference* is twice a node's index, plus 1 if negated. A list that has an entry for
each node and then for its negation can therefore be indexed by references.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import or_
from typing import NamedTuple

from symgraph.model.formulas import MATCHED, Formula, Node


class Timeline(NamedTuple):
    """The positions of a path, and temporal operators on sets of them.

    With a `loop_start`, the last position is followed by that one.
    """

    length: int
    loop_start: int | None

    @property
    def everywhere(self) -> int:
        return (1 << self.length) - 1

    @property
    def loop(self) -> int:
        """The positions in the loop. A finite path has none."""
        if self.loop_start is None:
            return 0
        return self.everywhere >> self.loop_start << self.loop_start

    def before(self, positions: int) -> int:
        """Returns the positions whose successor is one of `positions`."""
        if self.loop_start is not None and positions >> self.loop_start & 1:
            # The last position precedes the loop's start. The shift moves this bit onto it.
            positions |= 1 << self.length
        return positions >> 1

    def after(self, positions: int) -> int:
        """Returns the successors of `positions`."""
        later = positions << 1
        if self.loop_start is not None and later >> self.length:
            later |= 1 << self.loop_start
        return later & self.everywhere

    def until(self, path: int, goal: int) -> int:
        """Returns where `path U goal` holds."""
        holds = _carried_back(goal, path)
        if self.loop_start is not None and holds >> self.loop_start & 1:
            holds = _carried_back(holds | path & 1 << self.length - 1, path)
        return holds

    def always(self, path: int) -> int:
        """Returns where `G path` holds, which on a finite path is nowhere."""
        return _carried_back(self.loop, path) if path & self.loop == self.loop else 0

    def spread(self, starts: int, passable: int, backward: bool = False) -> int:
        """Returns the positions reached from `starts`, going on only from `passable` ones.

        Going `backward` leads into the stem, and never round the loop.
        """
        if backward:
            return _carried_back(starts, passable >> 1)
        entered = passable << 1 & self.everywhere
        reached = _carried_forward(starts, entered)
        return _carried_forward(reached | self.after(reached & passable), entered)

    def with_more_turns(self, turns: int) -> Timeline:
        """Returns the timeline of the same lasso, with its loop written out `turns` more times."""
        if self.loop_start is None:
            return self
        added = turns * (self.length - self.loop_start)
        return Timeline(self.length + added, self.loop_start + added)

    def repeated(self, positions: int, unrolled: Timeline) -> int:
        """Returns the positions, with their copies in each turn of an `unrolled` timeline."""
        if self.loop_start is not None:
            in_loop = positions >> self.loop_start
            for start in range(self.length, unrolled.length, self.length - self.loop_start):
                positions |= in_loop << start
        return positions & unrolled.everywhere

    def folded(self, positions: int, unrolled: Timeline) -> int:
        """Returns the positions of which those on an `unrolled` timeline are copies."""
        originals = positions & self.everywhere
        if self.loop_start is not None:
            for start in range(self.length, unrolled.length, self.length - self.loop_start):
                originals |= positions >> start << self.loop_start & self.everywhere
        return originals

    def existential(self, node: Node, a: int, b: int) -> int:
        """Returns where an E operator holds, given where its operands do: first `a`, last `b`."""
        if node.operator == "EX":
            return self.before(a)
        if node.operator == "EU":
            return self.until(a, b)
        if node.operator == "EG":
            return self.always(a)
        # A bounded operator is evaluated within its bounds, and then carried back to time 0.
        low, high = node.bounds
        if node.operator == "EBU":
            inside = _fixpoint(lambda later: b | a & self.before(later), b, high - low)
            return _fixpoint(lambda later: a & self.before(later), inside, low)
        inside = _fixpoint(lambda later: b & (a | self.before(later)), b, high - low)
        return _fixpoint(lambda later: a | self.before(later), inside, low)


def _fixpoint(step: Callable[[int], int], value: int, rounds: int) -> int:
    """Applies `step` until the value stays the same, or at most `rounds` times."""
    while rounds and (stepped := step(value)) != value:
        value = stepped
        rounds -= 1
    return value


def _carried_back(positions: int, entered: int) -> int:
    """Adds each position of `entered` that comes just before a member, until there is none.

    The distance doubles in each round, so a long path takes few of them.
    """
    distance = 1
    while entered:
        positions |= entered & positions >> distance
        entered &= entered >> distance
        distance *= 2
    return positions


def _carried_forward(positions: int, entered: int) -> int:
    """Adds each position of `entered` that comes just after a member, until there is none."""
    distance = 1
    while entered:
        positions |= entered & positions << distance
        entered &= entered << distance
        distance *= 2
    return positions


def past_depth(formula: Formula) -> int:
    """Returns how deeply the past operators are nested in the formula."""
    depths: list[int] = []
    for node in formula.nodes:
        below = max((depths[operand >> 1] for operand in node.operands), default=0)
        depths.append(below + 1 if node.operator in ("Y", "S") else below)
    return max(depths)


def ltl_holds(formula: Formula, lasso: Timeline, atoms: dict[int, int]) -> bool:
    """Tells whether `formula` holds at the start of a lasso, given where each atom does."""
    assert lasso.loop_start is not None
    # Each level of past operators may need one more turn of the loop before its values repeat.
    unrolled = lasso.with_more_turns(past_depth(formula))
    truths: list[int] = []  # where each subformula holds, indexed by reference
    for node in formula.nodes:
        if node.operator == "atom":
            truth = lasso.repeated(atoms[node.literal], unrolled)
        else:
            truth = linear_truth(node, [truths[operand] for operand in node.operands], unrolled)
        truths += truth, unrolled.everywhere ^ truth
    return bool(truths[formula.root] & 1)


def linear_truth(node: Node, operands: Sequence[int], lasso: Timeline) -> int:
    """Returns where an operator of LTL holds, given where its operands do."""
    match node.operator:
        case "&":
            return operands[0] & operands[1]
        case "X":
            return lasso.before(*operands)
        case "U":
            return lasso.until(*operands)
        case "Y":
            return operands[0] << 1 & lasso.everywhere
        case "S":
            return _carried_forward(operands[1], operands[0])
    return accepting_positions(node, operands, lasso)[0]


def accepting_positions(node: Node, operands: Sequence[int], timeline: Timeline) -> list[int]:
    """Returns where each state of a node's automaton accepts the rest of the path.

    That is a least fixpoint for a `match`, and a greatest one for a `prefix`.
    """
    start = timeline.everywhere if node.operator == "prefix" else 0
    accepting = [start for _ in node.states]
    leaving = node.moves_by_source()
    previous = None
    while accepting != previous:
        previous = accepting.copy()
        for state in reversed(node.states):
            positions = 0
            for guard, target in leaving[state]:
                rest = operands[0] if target == MATCHED else timeline.before(accepting[target])
                positions |= operands[guard] & rest
            accepting[state] = positions
    return accepting


class Support(NamedTuple):
    """How far one path supports a CTL formula, as three sets of positions.

    The path `proves` the formula at the positions where the path alone shows it to be true. The
    path `follows` the formula where it shows all that one path can, though other paths may matter
    too. The path `allows` the formula wherever the atoms do not rule the formula out.

    For example, a path that reaches p proves `EF p`. For `EF (p & AG q)`, that path only follows
    the formula, because no single path can show `AG q`.
    """

    proves: int
    follows: int
    allows: int


def ctl_refutation(formula: Formula, timeline: Timeline, atoms: dict[int, int]) -> Support:
    """Returns how far a path supports the negation of `formula`, given where each atom holds."""
    everywhere = timeline.everywhere
    support: list[Support] = []  # indexed by reference: each node, and then its negation
    for node in formula.nodes:
        if node.operator == "atom":
            true, false = atoms[node.literal], everywhere ^ atoms[node.literal]
            support += Support(true, true, true), Support(false, false, false)
            continue
        first, last = node.operands[0], node.operands[-1]
        a, b = support[first], support[last]
        if node.operator == "&":
            # One path can follow only one of the conjuncts that ask for a path.
            allowed = a.allows & b.allows
            leads = [support[side].follows for side in node.operands if side in formula.existential]
            followed = allowed & (leads[0] | leads[-1]) if leads else allowed
            either = map(or_, support[first ^ 1], support[last ^ 1])
            support += Support(a.proves & b.proves, followed, allowed), Support(*either)
            continue
        # The path must go on to follow the operand at which the operator ends, such as b in E[a U
        # b]. An operand that holds on the way, such as a, may need paths of its own, so it need
        # only be allowed.
        along_first = a.follows if node.operator in ("EX", "EBR") else a.allows
        along_last = b.follows if node.operator in ("EU", "EBU") else b.allows
        followed = timeline.existential(node, along_first, along_last)
        proved = timeline.existential(node, a.proves, b.proves)
        # The negation is about all paths, so one path neither proves it nor rules it out.
        support += Support(proved, followed, everywhere), Support(0, everywhere, everywhere)
    return support[formula.root ^ 1]
