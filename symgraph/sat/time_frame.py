"""One state of a transition system in a solver. A gate gets its clauses when first needed.

A time frame is a copy of the circuit for one state of a path. A latch in one time frame is the
latch's next-state function in the time frame before. Gates are encoded by cells: a cell is a gate
with some of the gates below it, and has one variable. A cell's pins are its operands and then its
output. Constants are propagated, so a cell whose value is known gets no variable, and an operand
that cannot matter is not encoded. Cells of one shape on the same pins share a variable, whichever
time frames they are in.

A circuit's literal is twice its node, plus one if it is negated. So `literal >> 1` is the node,
`literal & ~1` is the positive literal, and `literal ^ 1` is the negation. A solver's literal is a
signed integer, where 1 is true and -1 is false.
"""

from __future__ import annotations

from operator import neg
from typing import Any

from symgraph.logic.aig import FALSE, TRUE, Leaves
from symgraph.sat.cnf_mapping import CnfMapping
from symgraph.sat.solver import SOLVER_FALSE, SOLVER_TRUE, ClauseSink
from symgraph.sat.transition_system import TransitionSystem

# The work that is booked for encoding a cell, which takes about 10 microseconds.
_WORK_OF_A_CELL = 25
# Up to so many operands of a cell are encoded one by one, since each may turn out constant and make
# the rest needless. With more, that would take quadratic time.
_FEW_OPERANDS = 4

_CONSTANTS = {SOLVER_TRUE: True, SOLVER_FALSE: False}


class TimeFrame(dict[int, int]):
    """One state in a solver: the solver's literal for each of the circuit's, encoded on first use.

    A latch takes its value from the `previous` time frame, if there is one. `latches` and `inputs`
    list the leaves that got a free variable instead.
    """

    def __init__(
        self,
        system: TransitionSystem,
        mapping: CnfMapping,
        solver: ClauseSink,
        previous: TimeFrame | None = None,
    ) -> None:
        super().__init__({FALSE: SOLVER_FALSE, TRUE: SOLVER_TRUE})
        self._functions = system.functions
        self._mapping, self._solver, self._previous = mapping, solver, previous
        # The variable of each cell, by its shape and operands. A lone time frame has no repeats.
        self._outputs: dict[tuple[object, ...], int] | None = None
        if previous is not None:
            self._outputs = previous._outputs or {}
        self.latches: list[int] = []
        self.inputs: list[int] = []

    def fix(self, values: Leaves) -> None:
        """Makes these leaves constants."""
        for leaf, value in values.items():
            self[leaf] = SOLVER_TRUE if value else SOLVER_FALSE
            self[leaf + 1] = -self[leaf]

    def __missing__(self, root: int) -> int:
        """Encodes a literal with its cone, back through earlier time frames, and returns it.

        All of the encoding's time is spent in this loop, so it is one piece, without helpers.
        """
        solver, mapping, functions = self._solver, self._mapping, self._functions
        is_gate, add_clause, outputs = mapping.circuit.left, solver.add, self._outputs
        encoded_cells = 0
        stack = [(self, root & ~1)]
        while stack:
            frame, literal = stack[-1]
            if literal in frame:
                stack.pop()
                continue
            if is_gate[literal >> 1]:
                operands, shape = mapping[literal >> 1]
                pins: list[Any] = [*map(frame.get, operands)]
                if SOLVER_TRUE in pins or SOLVER_FALSE in pins:
                    # The constants may settle the gate, or make some operands needless.
                    shape, places = shape.given(tuple(map(_CONSTANTS.get, pins)))
                    pins = [pins[place] for place in places]
                    operands = [operands[place] for place in places]
                if None in pins:
                    if len(pins) > _FEW_OPERANDS:
                        stack += [(frame, operand & ~1) for operand in operands]
                    else:
                        stack.append((frame, operands[pins.index(None)] & ~1))
                    continue
                if shape.equals:  # the gate is a constant or an operand, and needs no variable
                    encoded = shape.equals * (pins[0] if pins else SOLVER_TRUE)
                elif outputs is None or (encoded := outputs.get(key := (shape, *pins), 0)) == 0:
                    solver.variables = encoded = solver.variables + 1
                    if outputs is not None:
                        outputs[key] = encoded
                    pins.append(encoded)
                    pins += [*map(neg, pins)]
                    for clause_from in shape.clause_makers:
                        add_clause(clause_from(pins))
                encoded_cells += 1
            elif frame._previous is not None and literal in functions:
                if (function := functions[literal]) not in frame._previous:
                    stack.append((frame._previous, function & ~1))
                    continue
                encoded = frame._previous[function]
            else:
                encoded = solver.new()
                free_leaves = frame.latches if literal in functions else frame.inputs
                free_leaves.append(literal)
            frame[literal], frame[literal + 1] = encoded, -encoded
            stack.pop()
        solver.spend(encoded_cells * _WORK_OF_A_CELL)
        return self[root]

    def values_in(self, solution: list[int], leaves: list[int]) -> Leaves:
        """Returns the values of free leaves in a solver's solution. One that it lacks is 0."""
        size = len(solution)
        return {leaf: int(self[leaf] <= size and solution[self[leaf] - 1] > 0) for leaf in leaves}
