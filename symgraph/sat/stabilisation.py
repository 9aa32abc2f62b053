"""Stabilising constraints (Claessen and Sörensson 2012): what a fair path keeps to in the end.

A signal that can fall but never rise is constant in the end. So from some point on a fair path
takes only steps that keep it, and among those steps further signals may be unable to rise. If one
value of such a constant rules out a fairness condition, a fair path ends with the other value.
This module repeats both arguments, by SAT on one step from any state, until they yield nothing new.

Each question is whether some step makes two literals true. A solution answers many questions at
once, and goes on answering them until a new constraint rules it out.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from symgraph.evidence.certificate import Stabiliser
from symgraph.sat.budget import Budget
from symgraph.sat.cnf_mapping import CnfMapping
from symgraph.sat.solver import Solver, Spend
from symgraph.sat.time_frame import TimeFrame
from symgraph.sat.transition_system import TransitionSystem

# The work allowed in all, about four seconds. What has been found by then is used.
_MOST_WORK = 10_000_000
# The work that is booked for holding a question against a solution.
_WORK_OF_A_COMPARISON = 0.15


def stabilisers(system: TransitionSystem, spend: Spend) -> list[Stabiliser]:
    """Returns stabilisers for the fair paths of a system for liveness. None is implied."""
    found: list[Stabiliser] = []
    with Budget(spend, _MOST_WORK) as budget:
        for stabiliser in _Extraction(system, budget).stabilisers():
            found.append(stabiliser)  # one by one, as the budget may end the loop
    return found


class _Question(NamedTuple):
    """Can a step make both of these solver's literals true? If none can, the `claim` holds."""

    first: int
    second: int
    claim: Stabiliser


class _Example(NamedTuple):
    """A step that answers some questions. `is_true[literal]` is 1 for a true solver's literal."""

    is_true: bytes
    answered: list[_Question]


class _Extraction:
    """One step of the system in a solver, under the constraints that have been found so far."""

    def __init__(self, system: TransitionSystem, spend: Spend) -> None:
        self._goals, self._spend = system.goals, spend
        self._solver = solver = Solver(spend)
        mapping = CnfMapping(system.circuit, system.literals())
        self._before = before = TimeFrame(system, mapping, solver)
        self._after = after = TimeFrame(system, mapping, solver, before)
        for literal in system.step, *system.constraints:
            solver.add([before[literal]])
        self._encoded_goals = [before[goal] for goal in system.goals]
        self._open = [
            _Question(-before[literal], after[literal], Stabiliser(literal))
            for signal in _signals_of_the_state(system)
            for literal in (signal, signal ^ 1)
        ]
        # Questions are taken from the end, and latches make the simplest constraints.
        self._open.reverse()
        self._examples: list[_Example] = []
        self._constant: set[int] = set()

    def stabilisers(self) -> Iterator[Stabiliser]:
        """Yields each stabiliser that rules out some of the steps which the earlier ones left."""
        solver = self._solver
        while self._open:
            first, second, claim = self._open[-1]
            if claim.starved is None and claim.literal & ~1 in self._constant:
                self._open.pop()
            elif solver.solve([first, second]):
                self._take_example()
            else:
                self._open.pop()
                # The steps to rule out: those from the literal if it starves a condition, and
                # otherwise those on which it falls.
                excluded = [first] if claim.starved is not None else [-first, -second]
                if solver.solve(excluded):
                    yield claim
                    self._exclude(excluded)
                    if not all(solver.solve([goal]) for goal in self._encoded_goals):
                        return
                if claim.starved is None:
                    self._ask_about_values(claim.literal & ~1)

    def _take_example(self) -> None:
        """Sets aside the questions that the solver's last solution answers."""
        model = self._solver.model()
        values = bytes(map((0).__lt__, model)).ljust(self._solver.variables, b"\0")
        # A negative index counts from the end, where the negations stand in reverse.
        is_true = b"\0" + values + values[::-1].translate(_NEGATION)
        answered: list[_Question] = []
        unanswered: list[_Question] = []
        for question in self._open:
            is_answered = is_true[question[0]] and is_true[question[1]]
            (answered if is_answered else unanswered).append(question)
        self._spend(_WORK_OF_A_COMPARISON * (len(self._open) + len(values)))
        self._open = unanswered
        self._examples.append(_Example(is_true, answered))

    def _exclude(self, literals: list[int]) -> None:
        """Rules out the steps that make all the literals true, and reopens what those answered."""
        self._solver.add([-literal for literal in literals])
        kept = []
        for example in self._examples:
            if all(map(example.is_true.__getitem__, literals)):
                self._open[:0] = example.answered
            else:
                kept.append(example)
        self._examples = kept

    def _ask_about_values(self, signal: int) -> None:
        """Asks of a signal that is constant in the end whether a value of it starves a goal."""
        self._constant.add(signal)
        self._open += (
            _Question(self._before[literal], goal, Stabiliser(literal, index))
            for literal in (signal, signal ^ 1)
            for index, goal in enumerate(self._encoded_goals)
        )


_NEGATION = bytes.maketrans(b"\0\1", b"\1\0")


def _signals_of_the_state(system: TransitionSystem) -> list[int]:
    """Returns the latches, and the gates that read nothing else. `at_start` does not count."""
    left, right = system.circuit.left, system.circuit.right
    signals = dict.fromkeys(latch for latch in system.functions if latch != system.at_start)
    for node in system.circuit.cone(system.literals()):
        if left[node] & ~1 in signals and right[node] & ~1 in signals:
            signals[2 * node] = None
    return list(signals)
