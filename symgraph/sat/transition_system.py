"""A model as latches with next-state functions, which is the form that the SAT searches take.

A latch is one bit of state, and its reset is its initial value. A leaf is a node of the circuit
that is no gate: here a latch or an input. `Leaves` maps the literals of leaves to 0 or 1. The cone
of a literal is all the nodes that it depends on. A tester is an automaton that runs beside the
model, such as an LTL formula's tableau.

A circuit's literal is twice its node, plus one if it is negated. So `literal >> 1` is the node,
`literal & ~1` is the positive literal, and `literal ^ 1` is the negation.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

from symgraph.evidence.columns import Columns
from symgraph.evidence.simulation import BitPath
from symgraph.logic.aig import FALSE, NEXT, TRUE, Circuit, Leaves, primed
from symgraph.logic.propagation import Propagation
from symgraph.model.model import Model
from symgraph.model.next_state_functions import next_state_functions, state_conditions
from symgraph.model.tester import Tester

# A path with more steps is simulated by its changes, which costs more for each, but skips the rest.
# It is a rough choice that no benchmark has tuned.
_LONG_PATH = 100


@dataclass(frozen=True)
class TransitionSystem:
    """Latches with their next-state `functions` and `resets`. Every other leaf is an input.

    All literals speak of the current state and the inputs, and never of a next value. A latch
    without a reset starts at any value. The `constraints` hold in every state of a path. The
    literal `step` is the condition for leaving a state, and holds in every state but the last.

    For safety, `goals` has one literal, the bad states. For liveness, a counterexample makes each
    of the `goals` true infinitely often. `at_start` is a latch that is true only in the first
    state, or None. It is needed for an initial condition such as `a | b`, which resets cannot
    express, and which becomes the constraint `at_start -> a | b`.

    `signals` has gates that read only latches, each with its value in the next state. IC3 may use
    them in lemmas as it does latches. They are added last, as no reduction carries them over.
    """

    circuit: Circuit
    functions: dict[int, int]
    resets: dict[int, int]
    constraints: tuple[int, ...] = ()
    step: int = TRUE
    goals: tuple[int, ...] = ()
    at_start: int | None = None
    signals: dict[int, int] = field(default_factory=dict)

    @property
    def bad(self) -> int:
        """The literal of the bad states, in a system for safety."""
        return self.goals[0]

    def literals(self) -> list[int]:
        """Returns the roots of all logic that the system reads."""
        return [*self.goals, *self.constraints, self.step, *self.functions.values()]

    def copy(self) -> TransitionSystem:
        """Returns a system on the same circuit, to which latches may be added."""
        return replace(self, functions=dict(self.functions), resets=dict(self.resets))

    def add_latch(self) -> int:
        """Returns a new latch that starts false. The caller must give it a function."""
        latch = self.circuit.new_state_bit()
        self.resets[latch] = FALSE
        return latch

    def with_latches(self, latches: Iterable[int]) -> TransitionSystem:
        """Returns the system with only these of its latches."""
        functions = {latch: self.functions[latch] for latch in latches}
        resets = {latch: value for latch, value in self.resets.items() if latch in functions}
        return replace(self, functions=functions, resets=resets)

    def rewritten(self, translate: Callable[[int], int]) -> TransitionSystem:
        """Returns the system with each function, constraint and goal translated."""
        return replace(
            self,
            functions={latch: translate(function) for latch, function in self.functions.items()},
            constraints=tuple(self.circuit.conjuncts(map(translate, self.constraints))),
            step=translate(self.step),
            goals=tuple(map(translate, self.goals)),
        )

    def on_its_cone(self) -> TransitionSystem:
        """Returns the system with only the latches that can affect a goal or a constraint."""
        cone: set[int] = set()
        roots = [*self.goals, *self.constraints, self.step]
        while new_nodes := self.circuit.cone(roots, cone):
            cone.update(new_nodes)
            roots = [self.functions[2 * node] for node in new_nodes if 2 * node in self.functions]
        return self.with_latches(latch for latch in self.functions if latch >> 1 in cone)

    def _first_state(self, start: Leaves) -> Leaves:
        """Returns each latch's reset, or else its value in `start`, or else 0."""
        return {latch: self.resets.get(latch, start.get(latch, 0)) for latch in self.functions}

    def states_along(self, start: Leaves, inputs: Sequence[Leaves]) -> list[Leaves]:
        """Simulates the inputs from `start`, and returns all states, the first included.

        An input that is not given is 0, and so is a latch with no reset that `start` lacks.
        """
        circuit, functions = self.circuit, self.functions
        cone = circuit.cone(functions.values())
        gates = [(2 * n, circuit.left[n], circuit.right[n]) for n in cone if circuit.left[n]]
        leaves = [2 * node for node in cone if not circuit.left[node]]
        states = [self._first_state(start)]
        values = bytearray(2 * len(circuit.left))
        for step_inputs in inputs:
            leaf_values = step_inputs | states[-1]
            for leaf in leaves:
                values[leaf] = value = leaf_values.get(leaf, 0)
                values[leaf + 1] = value ^ 1
            for gate, left, right in gates:
                values[gate] = value = values[left] & values[right]
                values[gate + 1] = value ^ 1
            states.append({latch: values[function] for latch, function in functions.items()})
        return states

    def columns_along(self, start: Leaves, inputs: Sequence[Leaves]) -> Columns:
        """Simulates the inputs from `start` by events, and returns each latch's values in time.

        A latch's column is an integer whose bit t is the latch's value in state t. Each step
        evaluates only what a changed value affects, so the cost follows the number of changes.
        """
        functions = self.functions
        # A 1 for each state, of which there is one more than there are steps.
        all_times = (2 << len(inputs)) - 1
        latches_storing: dict[int, list[int]] = {}
        for latch, function in functions.items():
            latches_storing.setdefault(function >> 1, []).append(latch)
        state = self._first_state(start)
        columns = {latch: all_times if value else 0 for latch, value in state.items()}
        simulator = Propagation(self.circuit, functions.values())
        simulator.replace(dict.fromkeys(self.circuit.support(functions.values()), FALSE) | state)
        changes: Leaves = {}
        previous_inputs: Leaves = {}
        for time, step_inputs in enumerate(inputs, 1):
            # An input that the last step gave, and that this step omits, goes back to 0.
            new_inputs = dict.fromkeys(previous_inputs, FALSE) | step_inputs
            previous_inputs = step_inputs
            changes |= {leaf: value for leaf, value in new_inputs.items() if leaf not in functions}
            changed_nodes = simulator.replace(changes)
            affected = (latch for node in changed_nodes for latch in latches_storing.get(node, ()))
            changes = {}
            for latch in functions if time == 1 else affected:
                if (value := simulator.value(functions[latch])) != state[latch]:
                    state[latch] = changes[latch] = value
                    columns[latch] ^= all_times >> time << time  # flips it from now on
        return Columns(columns, len(inputs) + 1)


@dataclass(frozen=True)
class Trace:
    """A run, as the latches' first values and the inputs in each state.

    In a lasso, the last state steps back to the state at position `loop_start`. For a finite run,
    `loop_start` is None.
    """

    start: Leaves
    inputs: list[Leaves]
    loop_start: int | None = None

    @property
    def steps(self) -> int:
        """The number of steps from the first state to the last, without one that closes a loop."""
        return len(self.inputs) - 1

    def path(self, system: TransitionSystem, steps: int) -> BitPath:
        """Simulates the first `steps` steps, of which a lasso's last closes its loop."""
        inputs = self.inputs[:steps]
        if self.loop_start is not None:
            return BitPath(system.states_along(self.start, inputs)[:-1], inputs, self.loop_start)
        simulate = system.columns_along if steps > _LONG_PATH else system.states_along
        return BitPath(simulate(self.start, inputs), inputs, None)


def system_of(model: Model, goals: Iterable[int], tester: Tester | None = None) -> TransitionSystem:
    """Returns the model, in a product with the `tester` if there is one, as a transition system.

    Where the model or the tester leaves a choice of a latch's next value, that value is a new
    input, and `step` allows only the legal choices.
    """
    circuit = model.circuit
    tester = tester or Tester()
    functions, relations = next_state_functions(model)
    functions |= {variable.bits[0]: circuit.new_input() for variable in tester.variables}
    relations += [*model.step_constraints, *model.cut_points, *tester.steps]
    next_state = {primed(latch) >> 1: function for latch, function in functions.items()}

    def without_next_bits(literal: int) -> int:
        return circuit.rewrite(literal, next_state) if circuit.reads(literal) & NEXT else literal

    constraints = [
        *state_conditions(model),
        *(variable.valid(circuit) for variable in model.inputs),
    ]
    resets: dict[int, int] = {}
    other_initial_conditions = []
    for literal in circuit.conjuncts([*model.initial_conjuncts(), *tester.initial]):
        # A conjunct that is a latch, or a negated latch, is a reset to 1, or to 0. A second reset
        # that contradicts the first is kept as a condition.
        latch, value = literal & ~1, ~literal & 1
        if latch in functions and resets.get(latch, value) == value:
            resets[latch] = value
        else:
            other_initial_conditions.append(literal)
    at_start = None
    if other_initial_conditions:
        at_start = circuit.new_state_bit()
        functions[at_start], resets[at_start] = FALSE, TRUE
        constraints += (circuit.implies(at_start, literal) for literal in other_initial_conditions)
    step = circuit.all(map(without_next_bits, relations))
    constraints = circuit.conjuncts(constraints)
    goals = tuple(map(without_next_bits, goals))
    return TransitionSystem(circuit, functions, resets, tuple(constraints), step, goals, at_start)


def with_shared_conjuncts_as_constraints(system: TransitionSystem) -> TransitionSystem:
    """Makes a constraint of each conjunct that both every step and the bad states must meet.

    Such a conjunct, as an AIGER constraint is, holds in every state of a path to a bad state.
    """
    circuit = system.circuit
    of_step, of_bad = circuit.conjuncts([system.step]), circuit.conjuncts([system.bad])
    shared = set(of_step).intersection(of_bad)
    constraints = (*system.constraints, *(literal for literal in of_step if literal in shared))
    step = circuit.all(literal for literal in of_step if literal not in shared)
    bad = system.bad
    if shared:
        bad = circuit.all(literal for literal in of_bad if literal not in shared)
    return replace(system, constraints=constraints, step=step, goals=(bad,))
