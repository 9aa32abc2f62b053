"""Completing a path of a reduced model on the full one, without BDDs.

A path of a reduced model has values only for the *known* variables. The *missing* variables are
computed state by state from their assignments. The loop of a lasso may have to be repeated: if a
missing bit flips in every step, a loop of one state becomes a loop of two. The *leaves* are the
circuit's state bits, next values and input bits, each known by its literal.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from symgraph.evidence.witness import Valuation, Witness
from symgraph.logic import bitvectors
from symgraph.logic.aig import FALSE, Circuit, Leaves, primed
from symgraph.model.model import Assignment, Model
from symgraph.model.variables import Variable, bits_of

# The steps by which a loop may be unrolled. The variables left out may need many turns to repeat:
# 2^32 for a 32-bit counter. More gives whole traces more often, but longer ones, and takes longer
# to give up. It is a rough choice that no benchmark has tuned.
MAX_UNROLLING = 5000


class BitPath(NamedTuple):
    """A path like a witness, but with the values of the circuit's leaves. A missing input is 0.

    If it refutes a CTL formula only in part, `labels` has the states at which each subformula
    holds, by its reference: bit k stands for state k. If it is evidence against a PCTL formula, the
    `remark` says how.
    """

    states: Sequence[Leaves]
    inputs: list[Leaves]
    loop_start: int | None
    shortest: bool = False
    labels: Mapping[int, int] = {}
    remark: str | None = None

    def successors(self) -> list[Leaves]:
        """Returns the state that each step enters."""
        back = [] if self.loop_start is None else [self.states[self.loop_start]]
        return [*self.states[1:], *back]


def path_to_witness(path: BitPath, variables: Sequence[Variable]) -> Witness:
    """Returns the path as a witness, with the names and typed values of these variables."""

    def rows(some: list[Variable], leaves: Sequence[Leaves]) -> tuple[Valuation, ...]:
        return tuple({variable.name: variable.value_in(row) for variable in some} for row in leaves)

    states = [variable for variable in variables if variable.role != "input"]
    inputs = [variable for variable in variables if variable.role == "input"]
    return Witness(rows(states, path.states), rows(inputs, path.inputs), path.loop_start)


def complete_path(model: Model, known: Iterable[Variable], path: BitPath) -> BitPath | None:
    """Returns the path with values for the variables that are not `known`, by their assignments.

    Where those leave a choice, the first value is taken. A loop is unrolled until these variables
    repeat too, and the result is None if that takes too many steps.
    """
    missing = MissingVariables(model, known)
    if not missing.bits:
        return path
    states = [path.states[0] | missing.initial(path.states[0])]
    inputs: list[Leaves] = []
    seen: dict[tuple[int, ...], int] = {}
    position = 0
    while path.loop_start is not None or position < len(path.states) - 1:
        # The loop closes when the same position of the given path comes with the same missing bits.
        # `seen` has the index in the new path at which each such pair came first.
        key = (position, *(states[-1][bit] for bit in missing.bits))
        if key in seen:
            return BitPath(states[:-1], inputs, seen[key])
        if len(states) > len(path.states) + MAX_UNROLLING:
            return None
        seen[key] = len(inputs)
        inputs.append(path.inputs[position])
        position += 1
        if position == len(path.states) and path.loop_start is not None:
            position = path.loop_start
        following = path.states[position]
        states.append(following | missing.following(states[-1], inputs[-1], following))
    return BitPath(states, path.inputs, None)


def extend_to_lasso(model: Model, path: BitPath) -> BitPath | None:
    """Extends a finite path to a lasso, or returns None if no state repeats soon enough.

    Each step takes the first process and values that it may. The model must never block.
    """
    simulator = MissingVariables(model, known=())
    states, inputs = list(path.states), path.inputs[: len(path.states) - 1]
    circuit, guards = model.circuit, [process.guard for process in model.processes]
    selector = model.selector_bits
    seen: dict[bytes, int] = {}
    for _ in range(MAX_UNROLLING):
        key = bytes(states[-1][bit] for bit in simulator.bits)
        if key in seen:
            return BitPath(states[:-1], inputs, seen[key])
        seen[key] = len(inputs)
        process, chosen = _first_enabled(circuit, guards, states[-1])
        code = bitvectors.constant(process, len(selector))
        inputs.append(chosen | dict(zip(selector, code, strict=True)))
        states.append(simulator.following(states[-1], inputs[-1], {}))
    return None


def _first_enabled(circuit: Circuit, guards: Sequence[int], state: Leaves) -> tuple[int, Leaves]:
    """Returns the index of a guard that holds in a state, with inputs under which it does."""
    if 1 in (truths := circuit.evaluate(guards, state)):
        return truths.index(1), {}
    values = {bit >> 1: value for bit, value in state.items()}
    for index, guard in enumerate(guards):
        if (ones := circuit.satisfying_assignment(circuit.rewrite(guard, values))) is not None:
            return index, dict.fromkeys(ones, 1)
    raise AssertionError("no process can run")


class MissingVariables:
    """Simulates the state variables that are not `known`, whose bits are `bits`.

    It adds gates to the model's circuit.
    """

    def __init__(self, model: Model, known: Iterable[Variable]) -> None:
        self._model = model
        given = set(known)
        self.bits = bits_of(variable for variable in model.state_variables if variable not in given)
        self._updates: dict[int, list[int]] = {}  # for each process, the function of each bit

    def initial(self, state: Leaves) -> Leaves:
        """Returns the missing bits' values in the initial state whose known bits are `state`."""
        rules = _by_bit([*self._model.initial_values, *self._model.definitions])
        functions = _solve_equations(
            self._model.circuit, {bit: rules.get(bit, FALSE) for bit in self.bits}
        )
        return dict(zip(self.bits, self._model.circuit.evaluate(functions, state), strict=True))

    def following(self, state: Leaves, inputs: Leaves, following: Leaves) -> Leaves:
        """Returns the missing bits' next values, given the known bits of the `following` state."""
        model, circuit = self._model, self._model.circuit
        process = bitvectors.number(inputs.get(bit, 0) for bit in model.selector_bits)
        if process not in self._updates:
            # A defined bit follows its definition in the next state. A bit that is frozen or has an
            # update keeps its value, unless this process updates it. A free bit is 0.
            rules = {bit: circuit.shift(value) for bit, value in _by_bit(model.definitions).items()}
            rules |= {bit: bit for bit in bits_of(model.governed)}
            rules |= _by_bit(model.processes[process].updates)
            equations = {primed(bit): rules.get(bit, FALSE) for bit in self.bits}
            self._updates[process] = _solve_equations(circuit, equations)
        leaves = state | inputs | {primed(bit): value for bit, value in following.items()}
        return dict(zip(self.bits, circuit.evaluate(self._updates[process], leaves), strict=True))


def _by_bit(assignments: Iterable[Assignment]) -> dict[int, int]:
    """Returns the literal that the assignments give each bit."""
    pairs = (zip(variable.bits, value, strict=True) for variable, value, _ in assignments)
    return dict(chain.from_iterable(pairs))


def _solve_equations(circuit: Circuit, equations: dict[int, int]) -> list[int]:
    """Solves acyclic equations `leaf = literal` by substitution, and returns each leaf's value."""
    # A depth-first walk over nodes (`literal >> 1`), in which a leaf with an equation counts as a
    # gate with one operand. `solved` has a literal for each node that reads no such leaf.
    solved: dict[int, int] = {}
    stack = [leaf >> 1 for leaf in equations]
    while stack:
        node = stack[-1]
        if 2 * node in equations:
            operands = [equations[2 * node]]
        elif circuit.left[node]:
            operands = [circuit.left[node], circuit.right[node]]
        else:
            operands = []
        if waiting := [literal >> 1 for literal in operands if literal >> 1 not in solved]:
            stack += waiting
            continue
        literals = [solved[literal >> 1] ^ (literal & 1) for literal in operands]
        solved[stack.pop()] = circuit.all(literals) if operands else 2 * node
    return [solved[leaf >> 1] for leaf in equations]
