"""IC3, or property directed reachability (PDR), after Bradley (2011).

Proof obligations wait in the priority queue of Eén, Mishchenko and Brayton (2011). Unlike there,
predecessors are lifted by SAT and not by ternary simulation, and each frame has its own solver.

This module has the algorithm, on a bare transition system. `engines/sat/ic3_pdr.py` runs it for a
property, and saves its lemmas when it is interrupted.

A cube is a set of latches' literals, and stands for the states in which all are true, so a cube
with fewer literals has more states. A cube is blocked at level k if it has no initial state, and no
step from frame k - 1 enters it from outside. It is then stored as a lemma, which excludes its
states from the frames up to k. A lemma subsumes each cube that has all of the lemma's literals. A
literal's activity measures how often its latch was in recent lemmas.

A circuit's literal is twice its node, plus one if it is negated. So `literal >> 1` is the node,
`literal & ~1` is the positive literal, and `literal ^ 1` is the negation.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import partial
from heapq import heappop, heappush
from itertools import chain, count
from typing import NamedTuple

from symgraph.logic.aig import FALSE, TRUE, Leaves
from symgraph.sat.cnf_mapping import CnfMapping
from symgraph.sat.ic3_frames import Cube, FrameSolver, Lifter
from symgraph.sat.solver import Spend
from symgraph.sat.transition_system import Trace, TransitionSystem

# These two are rough choices that no benchmark has tuned.
# Blocking more counterexamples to generalisation in a row gives shorter lemmas, for more queries.
_MOST_CTGS = 3
# Each new lemma fades the activity of all literals by this factor. Nearer 1, old lemmas count more.
_ACTIVITY_DECAY = 0.99
# Activities are scaled down from here, well before a float overflows.
_LARGEST_BUMP = 1e100


class _Obligation(NamedTuple):
    """A cube to be shown unreachable, as its states are `distance` steps from a bad one.

    Under the `inputs`, each state of the cube steps into the cube of the `successor`. If there is
    no successor, each state is itself bad under the `inputs`.
    """

    cube: Cube
    inputs: list[int]
    successor: _Obligation | None
    distance: int


class Ic3:
    """The frames of IC3. Frame k covers the states within k steps of an initial one.

    `lemmas[k]` is an ordered set of the lemmas whose highest frame is k, so frame k has those from
    level k up. No bad state is within `depth` steps. Once two frames are equal, `invariant` has
    their lemmas. With `blocks_ctgs`, a counterexample to generalisation (CTG), which is a state
    that keeps a lemma from shrinking, is blocked too (Hassan, Bradley and Somenzi 2013).
    """

    def __init__(
        self, system: TransitionSystem, mapping: CnfMapping, spend: Spend, blocks_ctgs: bool = False
    ) -> None:
        self._system = system
        self._new_solver = partial(FrameSolver, system, mapping, spend)
        self._blocks_ctgs = blocks_ctgs
        self.lemmas: list[dict[Cube, None]] = [{}]
        self.invariant: list[Cube] | None = None
        self._solvers = [self._new_solver()]
        self._lifter = Lifter(system, mapping, spend)
        self._signal_literals = {signal ^ sign for signal in system.signals for sign in (0, 1)}
        self._activity: dict[int, float] = defaultdict(float)
        # What a new lemma adds to its literals' activity. Raising this amount after each lemma has
        # the effect of fading all earlier activity.
        self._bump = 1.0
        # Each lemma that was added or pushed, with its level, in order. A position in this list is
        # a *time*. What was checked against the frames at one time needs only the later entries.
        self._log: list[tuple[int, Cube]] = []
        # For a lemma that could not be pushed: the literals that are false in a state of its frame
        # that steps into it, and the time. It stays stuck until a lemma may exclude that state.
        self._obstacles: dict[Cube, tuple[int, set[int], int]] = {}
        # A heap of (level, -distance, -arrival number, time, obligation). At that time, no lemma of
        # that level or above subsumed the obligation.
        self._queue: list[tuple[int, int, int, int, _Obligation]] = []
        self._arrivals = count()
        # The lowest frame that has gained a lemma since lemmas were last propagated.
        self._lowest_changed = 1
        self.aim_at(system.bad)

    def aim_at(self, bad: int) -> None:
        """Makes `bad` the literal of the bad states. The system may have gained latches.

        The lemmas stay, since they say which states are unreachable, whichever states are bad.
        """
        self._bad = bad
        self._queue = []
        self._solvers[0] = self._new_solver()
        # `latch ^ value` is the literal that contradicts the latch's reset. A cube has no initial
        # state exactly if it has one of these literals, so `isdisjoint(cube)` means that the cube
        # has an initial state.
        self._false_initially = {latch ^ value for latch, value in self._system.resets.items()}
        self._false_initially.update(_signals_false_initially(self._system))
        self.depth = -1

    def resume(self, lemmas: list[list[Cube]]) -> None:
        """Takes over the `lemmas`, level by level, of an earlier search of the same system."""
        self.lemmas += map(dict.fromkeys, lemmas[1:])
        self._solvers += map(self._solver_for, range(1, len(self.lemmas)))

    def _solver_for(self, level: int) -> FrameSolver:
        return self._new_solver(partial(self._lemmas_of_frame, level))

    def _lemmas_of_frame(self, level: int) -> Iterator[Cube]:
        return chain.from_iterable(self.lemmas[level:])

    def deepen(self) -> Trace | None:
        """Blocks all bad states in the top frame and opens a new frame, or else returns a trace.

        It sets `invariant` if that completes the proof.
        """
        top = len(self.lemmas) - 1
        trace = self._block_obligations(top)
        while not trace and self._solvers[top].intersects(self._bad):
            cube, inputs = self._lift_solution(top, self._bad)
            self._enqueue(top, _Obligation(cube, inputs, None, 0))
            trace = self._block_obligations(top)
        if not trace:
            self.depth = top
            self.lemmas.append({})
            self._solvers.append(self._solver_for(top + 1))
            self._propagate_lemmas()
        return trace

    def _enqueue(self, level: int, obligation: _Obligation) -> None:
        """Queues an obligation: lowest level first, then farthest from bad, then newest."""
        rank = level, -obligation.distance, -next(self._arrivals)
        heappush(self._queue, (*rank, len(self._log), obligation))

    def _lift_solution(self, level: int, target: Cube | int) -> tuple[Cube, list[int]]:
        """Returns a cube around the state that a frame's solver has just found, and the inputs.

        Under those inputs, every state of the cube steps into the `target` if that is a cube, or
        makes the `target` true if that is a literal.
        """
        state, inputs = self._solvers[level].state_and_inputs()
        state.sort(key=self._activity.__getitem__, reverse=True)
        cube = self._lifter.lift(state, inputs, target)
        # The latches alone meet the target. The signals are there for a lemma to keep instead.
        if self._signal_literals:
            cube += self._solvers[level].true_of(self._signal_literals)
        return Cube(cube), inputs

    def _block_obligations(self, top: int) -> Trace | None:
        """Blocks the queued obligations up to the level `top`, or returns a trace through them.

        An obligation that is blocked is queued again a level higher, so a trace may have more than
        `top` steps.
        """
        queue = self._queue
        while queue and queue[0][0] <= top:
            level, _, _, time, obligation = heappop(queue)
            cube = obligation.cube
            if self._false_initially.isdisjoint(cube):
                return _trace_from(obligation)
            if (blocked_at := self._highest_level_excluding(cube, level, time)) is not None:
                self._enqueue(blocked_at + 1, obligation)
            elif (core := self._inductive_core(self._by_activity(cube), level)) is not None:
                lemma = self._generalise(core, level, self._blocks_ctgs)
                self._enqueue(self._learn(lemma, level) + 1, obligation)
            else:
                predecessors, inputs = self._lift_solution(level - 1, cube)
                distance = obligation.distance + 1
                self._enqueue(level - 1, _Obligation(predecessors, inputs, obligation, distance))
                self._enqueue(level, obligation)
        return None

    def _highest_level_excluding(self, cube: Cube, lowest: int, time: int) -> int | None:
        """Returns the highest level, from `lowest` up, at which a new lemma subsumes the cube."""
        levels = [level for level, lemma in self._log[time:] if level >= lowest and lemma <= cube]
        return max(levels, default=None)

    def _by_activity(self, cube: Collection[int]) -> list[int]:
        """Sorts the literals: signals before latches, and the most active first.

        An unsat core tends to use the early assumptions, so new lemmas favour the active literals.
        """
        ranked = sorted(sorted(cube), key=self._activity.__getitem__, reverse=True)
        if self._signal_literals:
            ranked.sort(key=self._signal_literals.__contains__, reverse=True)
        return ranked

    def _inductive_core(
        self, cube: list[int], level: int, from_outside: bool = True
    ) -> list[int] | None:
        """Returns a subset of the cube's literals that is blocked at `level`, or else None.

        The cube must have no initial state, and the result has none either. None means that a step
        from frame `level - 1` enters the cube, and that frame's solver then holds the step.
        """
        core = self._solvers[level - 1].blocking_core(cube, from_outside)
        if core is not None and self._false_initially.isdisjoint(core):
            # The core has taken in an initial state, so a literal that excludes it is put back.
            core.append(next(literal for literal in cube if literal in self._false_initially))
        return core

    def _generalise(self, cube: list[int], level: int, blocks_ctgs: bool) -> list[int]:
        """Drops as many literals as it can from a cube that is blocked at `level` (Bradley's MIC).

        If a lemma one level down subsumes the cube, that lemma is tried first, and its literals
        are kept in any case (Xia et al. 2023). A literal that could not be dropped is `required`
        from then on.
        """
        parent_lemma = next(filter(Cube(cube).issuperset, self.lemmas[level - 1]), ())
        required = set(parent_lemma)
        if 0 < len(required) < len(cube):
            as_parent = [literal for literal in cube if literal in required]
            if (core := self._inductive_core(as_parent, level)) is not None:
                return core
        for literal in cube[::-1]:
            if literal in required or literal not in cube:
                continue
            candidate = [other for other in cube if other != literal]
            subcube = self._blocked_subcube(candidate, required, level, blocks_ctgs)
            if subcube is None:
                required.add(literal)
            else:
                cube = subcube
        return cube

    def _blocked_subcube(
        self, cube: list[int], required: set[int], level: int, blocks_ctgs: bool
    ) -> list[int] | None:
        """Widens the cube by its predecessors until it is blocked at `level` (Bradley's `down`).

        Returns None if it takes in an initial state, or loses one of the `required` literals.
        """
        solver = self._solvers[level - 1]
        ctgs_in_a_row = 0
        while not self._false_initially.isdisjoint(cube):
            if (core := self._inductive_core(cube, level)) is not None:
                return core
            # The join is the smallest cube with both this cube and the predecessor just found.
            join = solver.true_of(cube)
            may_block_ctg = blocks_ctgs and ctgs_in_a_row < _MOST_CTGS and level > 1
            if may_block_ctg and self._block_ctg(Cube(cube), level - 1):
                ctgs_in_a_row += 1
                continue
            if not required.isdisjoint(set(cube).difference(join)):
                return None
            cube = join
            ctgs_in_a_row = 0
        return None

    def _block_ctg(self, entered: Cube, level: int) -> bool:
        """Tries to block at `level` the state that this level's solver has just found.

        That state, the CTG, steps into the cube `entered`. Returns whether a lemma was learned.
        """
        ctg, _ = self._lift_solution(level, entered)
        if self._false_initially.isdisjoint(ctg):
            return False
        if (core := self._inductive_core(self._by_activity(ctg), level)) is None:
            return False
        self._learn(self._generalise(core, level, blocks_ctgs=False), level)
        return True

    def _learn(self, lemma: list[int], level: int) -> int:
        """Adds a lemma of `level` to the highest frame where it holds, and returns that level."""
        while level < len(self.lemmas) - 1:
            if (core := self._inductive_core(lemma, level + 1)) is None:
                break
            lemma = core
            level += 1
        self._add_lemma(Cube(lemma), 1, level)
        self._bump /= _ACTIVITY_DECAY
        for literal in lemma:
            self._activity[literal] += self._bump
            self._activity[literal ^ 1] += self._bump
        if self._bump > _LARGEST_BUMP:
            for literal in self._activity:
                self._activity[literal] /= self._bump
            self._bump = 1
        return level

    def _add_lemma(self, lemma: Cube, lowest: int, highest: int) -> None:
        """Adds a lemma to the frames from `lowest` to `highest`, and drops those it subsumes.

        The frames below `lowest` must have it already.
        """
        for level in range(highest, lowest - 1, -1):
            lemmas = self.lemmas[level]
            is_known = lemma in lemmas
            for subsumed in [*filter(lemma.issubset, lemmas)]:
                del lemmas[subsumed]
            if is_known:
                break
            self._solvers[level].exclude(lemma)
            self._lowest_changed = min(self._lowest_changed, level)
        self.lemmas[highest][lemma] = None
        self._log.append((highest, lemma))

    def _propagate_lemmas(self) -> None:
        """Pushes each lemma to the next frame if it holds there.

        If a level is left without lemmas, its frame equals the next, and so is an inductive
        invariant.
        """
        top = len(self.lemmas) - 1
        for level in range(self._lowest_changed, top):
            lemmas = self.lemmas[level]
            for lemma in sorted(lemmas, key=len):
                if lemma not in lemmas or self._is_still_stuck(lemma, level):
                    continue
                core = self._inductive_core(self._by_activity(lemma), level + 1, from_outside=False)
                if core is None:
                    # The step that was found also shows that each other lemma whose cube it enters
                    # cannot be pushed, which saves their queries.
                    false_before, true_after = self._solvers[level].last_step()
                    obstacle = level, false_before, len(self._log)
                    for entered in filter(true_after.issuperset, lemmas):
                        self._obstacles[entered] = obstacle
                else:
                    del lemmas[lemma]
                    has_shrunk = len(core) < len(lemma)
                    # A lemma that has shrunk is stronger, and so is new to the lower frames too.
                    self._add_lemma(Cube(core), 1 if has_shrunk else level + 1, level + 1)
            if not lemmas:
                self.invariant = list(self._lemmas_of_frame(level + 1))
                return
        self._lowest_changed = top

    def _is_still_stuck(self, lemma: Cube, level: int) -> bool:
        """Tells whether the state that last kept the lemma at `level` is still in that frame."""
        stuck_at, false_before, time = self._obstacles.get(lemma, (-1, set(), 0))
        if stuck_at != level:
            return False
        for added_at, added in self._log[time:]:
            if added_at >= level and false_before.isdisjoint(added):
                return False
        self._obstacles[lemma] = level, false_before, len(self._log)
        return True


def _signals_false_initially(system: TransitionSystem) -> Iterator[int]:
    """Yields the literals of signals that the latches' resets make false."""
    resets = {latch >> 1: value for latch, value in system.resets.items()} if system.signals else {}
    for signal in system.signals:
        if (value := system.circuit.rewrite(signal, resets)) in (FALSE, TRUE):
            yield signal ^ value


def _trace_from(obligation: _Obligation) -> Trace:
    """Returns the trace from an obligation that has an initial state, through its successors."""
    trace = Trace(_values_of(obligation.cube), [_values_of(obligation.inputs)])
    while obligation.successor:
        obligation = obligation.successor
        trace.inputs.append(_values_of(obligation.inputs))
    return trace


def _values_of(literals: Collection[int]) -> Leaves:
    """Returns the value, 0 or 1, of each leaf that makes these literals true."""
    return {literal & ~1: ~literal & 1 for literal in literals}
