"""Draws the steps of a random walk on a model, with a SAT solver and no BDDs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain
from random import Random

from symgraph.audit.steps import Steps, valuation
from symgraph.evidence.witness import Valuation
from symgraph.logic import bitvectors
from symgraph.logic.aig import TRUE
from symgraph.model.model import Model
from symgraph.model.variables import Variable, bits_of

# How many times rejected values are drawn again before the solver may choose some bits. More keeps
# the walk closer to uniform, and costs more calls. No benchmark has tuned it.
_MOST_REDRAWS = 8


class SatWalker:
    """Offers successors in random order, in all of which the literal `constraint` holds.

    A solver's own solutions are far from random. So the walker draws a value for each input and
    each variable that the model leaves open, and gives those values to the solver as assumptions.
    The solver chooses a bit only after the drawn values have been rejected repeatedly.
    """

    def __init__(self, model: Model, constraint: int, rng: Random) -> None:
        self._steps = steps = Steps(model)
        self._model, self._rng = model, rng
        circuit, exists = steps.circuit, TRUE
        if model.constraints_bind_last_state:
            # No run of a circuit has a state in which all inputs break its constraints.
            others = {bit >> 1: circuit.new_input() for bit in bits_of(model.inputs)}
            exists = circuit.rewrite(circuit.all(model.step_constraints), others)
        self._constraint = circuit.and_(constraint, exists)
        self._constraint_after = steps.substitute_next_values(circuit.shift(constraint))
        self._is_a_step = circuit.and_(
            steps.allowed, steps.substitute_next_values(circuit.shift(exists))
        )

    def can_leave(self, state: Valuation) -> bool:
        """Tells whether the state has any successor, whether or not that meets the constraint."""
        return self._steps.prover.is_possible(self._step_from(state))

    def successors(self, state: Valuation | None) -> Iterator[tuple[Valuation, Valuation]]:
        """Yields each next state once, after inputs that lead there. None asks for the starts."""
        steps, model = self._steps, self._model
        inputs = () if state is None else model.inputs
        # For each variable, the literals that spell its value in the answer.
        literals_of = {variable: variable.bits for variable in (*inputs, *model.state_variables)}
        if state is None:
            assumptions = [steps.initial, self._constraint]
            determined = {init.variable for init in model.initial_values if init.relation is None}
        else:
            assumptions = [*self._step_from(state), self._constraint_after]
            # The variables that are frozen or have an update, unless an update offers a choice.
            determined = {*model.governed} - steps.chosen
            for variable in model.state_variables:
                literals_of[variable] = tuple(steps.next_state[bit] for bit in variable.bits)
        shown = list(chain(*literals_of.values()))
        input_bits = sum(len(variable.bits) for variable in inputs)
        # A value that follows from the others needs no draw.
        free = {
            variable: literals
            for variable, literals in literals_of.items()
            if literals and variable not in determined
        }
        while (values := self._random_solution(assumptions, free, shown)) is not None:
            input_values, state_values = values[:input_bits], values[input_bits:]
            yield valuation(inputs, input_values), valuation(model.state_variables, state_values)
            is_this_state = steps.circuit.all(bitvectors.cube(shown[input_bits:], state_values))
            # Exclude this state, so that the next solution is a different one.
            assumptions.append(is_this_state ^ 1)

    def _step_from(self, state: Valuation) -> list[int]:
        """Returns the assumptions that say that a step of the model leaves this state."""
        assumptions = [self._is_a_step]
        for variable in self._model.state_variables:
            assumptions += _cube(variable.bits, variable.type.encode(state[variable.name]) or 0)
        return assumptions

    def _random_solution(
        self,
        assumptions: Sequence[int],
        free: dict[Variable, tuple[int, ...]],
        shown: Sequence[int],
    ) -> list[int] | None:
        """Returns the values of `shown` in a random solution, or None if there is no solution.

        Each `free` variable is assumed to have a random value. Those in an unsatisfiable core are
        drawn again, and after `_MOST_REDRAWS` their bits are left to the solver one by one.
        """
        prover, rng = self._steps.prover, self._rng

        def draw(variable: Variable) -> list[int]:
            return _cube(free[variable], rng.randrange(variable.type.size))

        cubes = {variable: draw(variable) for variable in free}
        failures = 0
        while (values := prover.example([*assumptions, *chain(*cubes.values())], shown)) is None:
            core = prover.unsat_core(chain(*cubes.values()))
            culprits = [variable for variable, cube in cubes.items() if core.intersection(cube)]
            # If no drawn value is to blame, the `assumptions` alone have no solution.
            if not culprits:
                return None
            failures += 1
            if failures <= _MOST_REDRAWS:
                cubes |= {variable: draw(variable) for variable in culprits}
                continue
            # Letting go of more and more at once keeps a step quick where little is allowed.
            for variable in rng.sample(culprits, min(failures - _MOST_REDRAWS, len(culprits))):
                cubes[variable].remove(rng.choice(sorted(core.intersection(cubes[variable]))))
        return values


def _cube(literals: Sequence[int], code: int) -> list[int]:
    """Returns the literals, each negated or not, so that together they spell the number `code`."""
    return bitvectors.cube(literals, bitvectors.constant(code, len(literals)))
