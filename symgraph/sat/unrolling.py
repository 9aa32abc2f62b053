"""Unrolling a transition system in a solver, with a time frame for each state of a path.

The first time frames are encoded lazily, gate by gate, since constants and the cone of the query
leave out much of them. Deeper down, each step needs the whole circuit anyway. Its clauses are then
stamped from a template, which takes a third of the time.

A solver's literal is a signed integer, where 1 is true and -1 is false.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import itemgetter, neg

from symgraph.sat.cnf_mapping import CnfMapping
from symgraph.sat.solver import SOLVER_FALSE, SOLVER_TRUE, ClauseSink, Solver
from symgraph.sat.time_frame import TimeFrame
from symgraph.sat.transition_system import Trace, TransitionSystem

# The work that is booked for adding a state, and for stamping a clause.
_WORK_OF_A_TIME_FRAME, _WORK_OF_A_CLAUSE = 100, 2
# Stamping starts once a lazy step takes a variable for every so many gates. A whole time frame
# takes one for about three.
_GATES_A_VARIABLE = 6

# For each latch of a system, its literal if that is constant, and otherwise 0.
_Constants = tuple[int, ...]


class _Template(ClauseSink):
    """The clauses of a whole time frame in which some latches are constant.

    Its variables are the one for true, then the other latches, and then the inputs and cells.
    """

    def __init__(
        self, system: TransitionSystem, mapping: CnfMapping, constants: _Constants
    ) -> None:
        self._clause_makers: list[Callable[[list[int]], Sequence[int]]] = []
        # `itemgetter` returns a tuple, as each clause of a cell has two literals or more.
        super().__init__(lambda clause: self._clause_makers.append(itemgetter(*clause)))
        frame = TimeFrame(system, mapping, self)
        latches = dict(zip(system.functions, constants, strict=True))
        frame.fix({latch: value == SOLVER_TRUE for latch, value in latches.items() if value})
        for literal in *latches, *system.literals():
            frame[literal]  # encodes it
        self._inputs = frame.inputs
        self._kept = [
            literal ^ sign
            for literal in (*latches, *frame.inputs, *system.literals())
            for sign in (0, 1)
        ]
        self._pins_of_kept = [frame[literal] for literal in self._kept]

    def stamp(self, frame: TimeFrame, state: Sequence[int], solver: Solver) -> None:
        """Encodes an empty time frame, whose latches have the solver's literals in `state`."""
        pins = [0, SOLVER_TRUE, *(literal for literal in state if abs(literal) != SOLVER_TRUE)]
        first_new = solver.variables + 1
        solver.variables += self.variables + 1 - len(pins)
        pins += range(first_new, solver.variables + 1)
        # With the negations in reverse order at the end, `pins[-k]` is the negation of `pins[k]`.
        pins += map(neg, pins[:0:-1])
        add_clause = solver.add
        for clause_from in self._clause_makers:
            add_clause(clause_from(pins))
        frame.update(zip(self._kept, map(pins.__getitem__, self._pins_of_kept), strict=True))
        frame.inputs += self._inputs
        solver.spend(len(self._clause_makers) * _WORK_OF_A_CLAUSE + len(self._kept))


class Unrolling:
    """The paths of a system in a solver, from its initial states or else from any state."""

    def __init__(
        self, system: TransitionSystem, mapping: CnfMapping, solver: Solver, from_initial: bool
    ) -> None:
        self._system, self._mapping, self._solver = system, mapping, solver
        self._from_initial = from_initial
        self.time_frames: list[TimeFrame] = []
        self._is_whole = False
        self._variables_before = solver.variables
        # The value is None for constants that have occurred only once, such as a counter's.
        self._templates: dict[_Constants, _Template | None] = {}

    def extend(self) -> TimeFrame:
        """Adds a state to the paths, and returns its time frame.

        The state before is then not the last, and so must meet the system's condition for a
        `step`.
        """
        system, solver = self._system, self._solver
        previous = self.time_frames[-1] if self.time_frames else None
        frame = TimeFrame(system, self._mapping, solver, previous)
        if previous is not None:
            solver.add([previous[system.step]])
            added = solver.variables - self._variables_before
            self._variables_before = solver.variables
            self._is_whole |= added * _GATES_A_VARIABLE > self._mapping.gate_count
            if self._is_whole:
                self._stamp_if_repeated(frame)
        elif self._from_initial:
            frame.fix(system.resets)
        for constraint in system.constraints:
            solver.add([frame[constraint]])
        self.time_frames.append(frame)
        solver.spend(_WORK_OF_A_TIME_FRAME)
        return frame

    def _stamp_if_repeated(self, frame: TimeFrame) -> None:
        """Stamps a new time frame, if an earlier one had the same constant latches."""
        previous = self.time_frames[-1]
        state = [previous[function] for function in self._system.functions.values()]
        constants = tuple(
            literal if literal in (SOLVER_TRUE, SOLVER_FALSE) else 0 for literal in state
        )
        if constants not in self._templates:
            self._templates[constants] = None
            return
        template = self._templates[constants] or _Template(self._system, self._mapping, constants)
        self._templates[constants] = template
        template.stamp(frame, state, self._solver)

    def trace(self) -> Trace:
        """Returns the path in the solver's last solution."""
        solution, first = self._solver.model(), self.time_frames[0]
        inputs = [frame.values_in(solution, frame.inputs) for frame in self.time_frames]
        return Trace(first.values_in(solution, first.latches), inputs)
