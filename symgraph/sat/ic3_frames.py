"""IC3's SAT queries: one step from the states of a frame, and the lifting of a state to a cube.

A cube is a conjunction of latches' literals, and stands for the states that satisfy it. A lemma is
a cube whose states are excluded. Frame k is the set of states that its lemmas leave, and includes
all states within k steps of an initial one. Lifting drops from a state the literals that do not
matter for where it goes.

Two kinds of literal meet here. A circuit's literal is negated by `^ 1`, and made positive by
`& ~1`. A solver's literal is a signed integer. `current[literal]` turns the first kind into the
second, and adds the clauses for the literal's gates on first use.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import compress
from operator import neg

from symgraph.logic.aig import TRUE
from symgraph.sat.cnf_mapping import CnfMapping
from symgraph.sat.solver import Solver, Spend
from symgraph.sat.time_frame import TimeFrame
from symgraph.sat.transition_system import TransitionSystem

# A conjunction of latches' literals. As a lemma, it stands for its negation.
Cube = frozenset[int]

# A solver is replaced after so many temporary clauses. Sooner keeps its queries quick, and later
# keeps more of what it has learned. On 13 circuits of HWMCC, 300 and 1,000 were within 3%.
_MOST_TEMPORARY_CLAUSES = 400


class _NextState(dict[int, int]):
    """The solver's literal for the next value of each latch or signal, made on first use."""

    def __init__(self, system: TransitionSystem, current: TimeFrame) -> None:
        self._system, self._current = system, current

    def __missing__(self, literal: int) -> int:
        signals, positive = self._system.signals, literal & ~1
        next_value = (signals if positive in signals else self._system.functions)[positive]
        next_value ^= literal & 1
        self[literal] = encoded = self._current[next_value]
        return encoded


class _StepSolver:
    """A solver for one step from the state `current`, with clauses that last for one query.

    A solver cannot delete a clause. So a temporary clause gets the negation of a new variable, its
    activation literal. The query assumes that variable, and the next query makes it false for good.
    The solver is replaced when such dead clauses, and the gates that old queries loaded, have piled
    up.
    """

    def __init__(self, system: TransitionSystem, mapping: CnfMapping, spend: Spend) -> None:
        self._system, self._mapping, self._spend = system, mapping, spend
        self._renew()

    def _renew(self) -> None:
        """Replaces the solver by an empty one."""
        self._solver = Solver(self._spend)
        self.current = TimeFrame(self._system, self._mapping, self._solver)
        self._next = _NextState(self._system, self.current)
        self._temporary_clauses = 0
        self._activation = 0  # 0 while no temporary clause is switched on

    def _begin_query(self) -> None:
        """Switches off the temporary clause of the last query, and renews the solver if due."""
        if self._activation:
            self._solver.add([-self._activation])
            self._activation = 0
        if self._temporary_clauses > _MOST_TEMPORARY_CLAUSES:
            self._renew()

    def _add_temporary(self, clause: list[int]) -> int:
        """Adds a clause for this query only, and returns the activation literal to assume."""
        self._temporary_clauses += 1
        self._activation = self._solver.new()
        clause.append(-self._activation)
        self._solver.add(clause)
        return self._activation

    def _in_core(self, literals: Sequence[int], assumptions: Sequence[int]) -> list[int]:
        """Returns those of the literals whose assumptions the last refutation used."""
        core = set(self._solver.core() or ())
        return [*compress(literals, map(core.__contains__, assumptions))]


class FrameSolver(_StepSolver):
    """The solver for a step from one frame.

    `lemmas` is a function that returns the frame's current lemmas. If it is None, the frame is the
    initial states.
    """

    def __init__(
        self,
        system: TransitionSystem,
        mapping: CnfMapping,
        spend: Spend,
        lemmas: Callable[[], Iterable[Cube]] | None = None,
    ) -> None:
        self._lemmas = lemmas
        super().__init__(system, mapping, spend)

    def _renew(self) -> None:
        """Replaces the solver by one that has just the constraints and the frame's states."""
        super()._renew()
        for constraint in self._system.constraints:
            self._solver.add([self.current[constraint]])
        for signal in self._system.signals:
            self.current[signal]  # encodes it, so that each solution gives its value
        if self._lemmas:
            for lemma in self._lemmas():
                self.exclude(lemma)
        else:
            for latch, value in self._system.resets.items():
                self._solver.add([self.current[latch if value else latch ^ 1]])

    def exclude(self, cube: Cube) -> None:
        """Takes the states of the cube out of the frame."""
        self._solver.add([*map(neg, map(self.current.__getitem__, cube))])

    def intersects(self, literal: int) -> bool:
        """Tells whether the literal is true in some state of the frame, for some inputs."""
        self._begin_query()
        return self._solver.solve([self.current[literal]])

    def blocking_core(self, cube: Sequence[int], from_outside: bool = True) -> list[int] | None:
        """Returns None if a step from the frame enters the cube, or else the cube's unsat core.

        The core is a subset of the cube's literals that is enough to rule out such a step. With
        `from_outside`, only steps from outside the cube count: that is relative induction.
        """
        self._begin_query()
        current, next_state = self.current, self._next
        targets = [*map(next_state.__getitem__, cube)]
        assumptions = [current[self._system.step]]
        if from_outside:
            assumptions.append(self._add_temporary([*map(neg, map(current.__getitem__, cube))]))
        if self._solver.solve(assumptions + targets):
            return None
        return self._in_core(cube, targets)

    def _solution(self) -> list[int]:
        """Returns the last solution. Variable v is at index v - 1, and is negated if false."""
        values = self._solver.model()
        # The solution may omit the last variables, which are then taken as false.
        values += range(-len(values) - 1, -self._solver.variables - 1, -1)
        return values

    def true_of(self, literals: Iterable[int]) -> list[int]:
        """Returns those of the literals that are true in the last solution."""
        values, current = self._solution(), self.current
        return [each for each in literals if values[abs(current[each]) - 1] == current[each]]

    def state_and_inputs(self) -> tuple[list[int], list[int]]:
        """Returns the latches' and the inputs' literals that are true in the last solution."""
        values, current = self._solution(), self.current
        return (
            # The XOR negates a leaf's literal if its value is false.
            [latch ^ (values[current[latch] - 1] < 0) for latch in current.latches],
            [leaf ^ (values[current[leaf] - 1] < 0) for leaf in current.inputs],
        )

    def last_step(self) -> tuple[set[int], set[int]]:
        """Returns the literals that are false before the last solution's step, and true after."""
        values, current = self._solution(), self.current
        return (
            {latch ^ (values[current[latch] - 1] > 0) for latch in current.latches},
            {literal for literal, after in self._next.items() if values[abs(after) - 1] == after},
        )


class Lifter(_StepSolver):
    """Widens a state to a cube of states that all do the same, by SAT (Chockler et al. 2011)."""

    def lift(self, state: list[int], inputs: list[int], target: Cube | int) -> list[int]:
        """Returns literals of the `state` that are enough to meet the `target` under the `inputs`.

        The target is a cube to step into, or a literal to make true. The query asks whether the
        state, with these inputs, can miss the target or break a constraint. It cannot, and the
        unsat core shows which of the state's literals are needed for that.
        """
        self._begin_query()
        system, current = self._system, self.current
        if isinstance(target, int):
            misses_target = [-current[target]]
        else:
            misses_target = [-self._next[literal] for literal in target]
            if system.step != TRUE:
                misses_target.append(-current[system.step])
        misses_target += [-current[constraint] for constraint in system.constraints]
        state = [*filter(current.__contains__, state)]
        assumed_state = [*map(current.__getitem__, state)]
        assumed_inputs = filter(None, map(current.get, inputs))
        activation = self._add_temporary(misses_target)
        can_miss = self._solver.solve([activation, *assumed_inputs, *assumed_state])
        assert not can_miss, "a state and its inputs do not decide a step"
        return self._in_core(state, assumed_state)
