"""Says what must hold of a closed loop, if it is to be a game under a winning strategy.

The closed loop is an ordinary model, and all but the start is stated as properties of that model:
invariants, which speak of every reachable state under all inputs, and liveness. The game's rules
are copied into its circuit. A *probe* is a further input that stands for any next value, or for any
other move. Nothing here is shared with the solver, not even its form of a game's steps.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from symgraph.audit.closed_loop_file import ClosedLoopFile
from symgraph.audit.prover import Prover, RefutedError, UnsupportedError
from symgraph.logic.aig import FALSE, INPUT, NEXT, TRUE, Circuit, primed
from symgraph.logic.transfer import Transfer
from symgraph.model.acceptance import cubes_of, negated
from symgraph.model.formulas import Formula, FormulaBuilder
from symgraph.model.games import ModelGame
from symgraph.model.model import Assignment, Model, Property
from symgraph.model.next_state_functions import next_state_functions, state_conditions
from symgraph.model.specification import literals_of
from symgraph.model.step_relation import next_value_inputs
from symgraph.model.variables import BooleanType, Variable, bits_of

# Takes a circuit, a literal and some leaves, and returns the literal with those quantified by ∃.
Exists = Callable[[Circuit, int, Collection[int]], int]


def _relation(model: Model) -> int:
    """Returns the condition on a state, inputs and next values that they make a step."""
    circuit = model.circuit
    ways = []
    for number, process in enumerate(model.processes):
        held = (circuit.iff(bit, primed(bit)) for bit in bits_of(model.held_by(process)))
        effects = [model.running(number), process.guard, *model.update_conjuncts(process), *held]
        ways.append(circuit.all(effects))
    valid = (variable.valid(circuit) for variable in model.inputs)
    entered = map(circuit.shift, state_conditions(model))
    return circuit.all([circuit.any(ways), *model.step_constraints, *valid, *entered])


def _can_step(model: Model, exists: Exists, given: Collection[int] = ()) -> int:
    """Returns the condition that a state, inputs and the `given` next values allow some step."""
    circuit = model.circuit
    valid = circuit.all(variable.valid(circuit) for variable in model.inputs)
    if not (model.may_block or model.selector or given):
        return valid
    first_choice = 2 * len(circuit.left)
    functions, relations = next_state_functions(model)
    entered = map(circuit.shift, state_conditions(model))
    rules = circuit.all([*relations, *model.step_constraints, valid, *entered])
    rules = circuit.rewrite(rules, {primed(bit) >> 1: value for bit, value in functions.items()})
    pinned = (circuit.iff(primed(bit), functions[bit]) for bit in functions if primed(bit) in given)
    rules = circuit.all([rules, *pinned])
    return exists(
        circuit, rules, [leaf for leaf in circuit.support([rules]) if leaf >= first_choice]
    )


class ClosedLoopAudit:
    """The obligations of a closed loop, as the controller's or if `is_counter` as the opponent's.

    Attributes:
        model: The closed loop with the probes and monitors that the `properties` read.
        properties: What must hold. The text of each is the complaint if it does not.
        is_from_all: Whether it starts in all of the game's initial states, or in a specification
            wherever the other player may start.
    """

    def __init__(
        self, game: ModelGame, file: ClosedLoopFile, is_counter: bool, exists: Exists
    ) -> None:
        self._game, self._file, self._exists = game, file, exists
        self._is_counter = is_counter
        self._circuit = circuit = file.model.circuit
        self._prover = Prover(circuit)
        self._probes: list[Variable] = []
        self._monitors: list[Assignment] = []
        self.properties: list[Property] = []
        self._picked, self._free = game.chosen, game.opposed
        if is_counter:
            self._picked, self._free = self._free, self._picked
        self._chosen_next: dict[int, int] = {}  # the next bit that stands for an input's bit
        self._leaves = self._matched([*game.model.state_variables, *self._free])
        self._matched_leaves = {*self._leaves.values()}
        is_typed = self._match_outputs()
        self._shared = replace(game.model, step_constraints=tuple(game.shared_constraints))
        self._copied = Transfer(game.model.circuit, circuit, self._leaves)
        self._next_probes = {
            primed(self._leaves[bit]): self._probe() for bit in bits_of(game.model.state_variables)
        }
        self._next_probes |= self._next_memory()
        self._probed = {leaf >> 1: probe for leaf, probe in self._next_probes.items()}
        self._in_probed_step = {**self._probed, **self._next_value_inputs()}
        self._require("an output has a value that its type lacks", is_typed)
        self._add_rules()
        self._add_liveness()
        self.is_from_all = self._check_start()

    @property
    def model(self) -> Model:
        closed = self._file.model
        monitors = tuple(monitor.variable for monitor in self._monitors)
        [process] = closed.processes
        return replace(
            closed,
            variables=(*closed.variables, *monitors, *self._probes),
            processes=(process._replace(updates=(*process.updates, *self._monitors)),),
            initial_values=(*closed.initial_values, *(Assignment(m, (FALSE,)) for m in monitors)),
            initial_constraints=(*closed.initial_constraints, self._file.initial_condition()),
            justice=self._justice,
            compassion=(),
            properties=tuple(self.properties),
            constraints_bind_last_state=False,
            wiring=None,
            own_order=self._order(),
        )

    def _order(self) -> tuple[int, ...]:
        """Returns the bits as the file declares them, each with those that give its next value."""
        closed, circuit = self._file.model, self._circuit
        updates = {update.variable: update.value for update in closed.processes[0].updates}
        order: list[int] = []
        for variable in closed.state_variables if closed.wiring else closed.variables:
            values = updates.get(variable, variable.bits)
            for bit, value in [*zip(variable.bits, values, strict=True)][::-1]:
                beside = value & ~1, self._next_probes.get(primed(bit), FALSE) & ~1
                order += [
                    bit,
                    *(b for b in beside if circuit.reads(b) == INPUT and not circuit.is_gate(b)),
                ]
        return tuple(dict.fromkeys(order))

    def _probe(self) -> int:
        name = f"(probe {len(self._probes)})"
        self._probes.append(Variable.declare(self._circuit, name, BooleanType(), "input"))
        return self._probes[-1].bits[0]

    def _held_before(self, literal: int) -> int:
        """Returns a new state bit that tells whether a condition held in an earlier step."""
        if literal == FALSE:
            return FALSE
        monitor = Variable.declare(self._circuit, f"(monitor {len(self._monitors)})", BooleanType())
        self._monitors.append(Assignment(monitor, (self._circuit.or_(monitor.bits[0], literal),)))
        return monitor.bits[0]

    def _matched(self, variables: Sequence[Variable]) -> dict[int, int]:
        """Returns the closed loop's leaf for each bit of some of the game's variables."""
        if self._file.model.selector:
            raise UnsupportedError("a closed loop with processes cannot be checked")
        if self._file.model.justice or self._file.model.compassion:
            raise RefutedError("it has fairness conditions, which rule out plays of the game")
        leaves: dict[int, int] = {}
        stored = next_value_inputs(self._game.model)
        for variable in variables:
            if (bits := self._file.bits_of(variable)) is None and variable in stored:
                # In SMV, a specification's `x'` is `next(x)`.
                next_bits = map(leaves.__getitem__, stored[variable].next_bits)
                self._chosen_next |= dict(zip(variable.bits, next_bits, strict=True))
                continue
            if bits is None:
                kind = "input" if variable.role == "input" else "state variable"
                raise RefutedError(f"it lacks the {kind} '{variable.name}' of type {variable.type}")
            leaves.update(zip(variable.bits, bits, strict=True))
            leaves.update(zip(variable.next_bits, map(primed, bits), strict=False))
        if len({*leaves.values()}) < len(leaves):
            raise RefutedError("two of the game's variables are one variable in it")
        return leaves | self._chosen_next

    def _match_outputs(self) -> int:
        """Adds the outputs to the leaves, and returns the condition that they are well typed."""
        circuit, conditions = self._circuit, []
        # The opponent moves first, so its outputs may read no input.
        visible = {self._leaves[bit] for bit in bits_of(() if self._is_counter else self._free)}
        for variable in self._picked:
            bits, is_typed = self._file.output_for(variable)
            self._leaves.update(zip(variable.bits, bits, strict=True))
            conditions.append(is_typed)
        outputs = [self._leaves[bit] for bit in bits_of(self._picked)]
        for leaf in circuit.support(outputs):
            if circuit.reads(leaf) & (INPUT | NEXT) and leaf not in visible:
                raise RefutedError("an output reads a value that the player does not know yet")
        return circuit.all(conditions)

    def _next_memory(self) -> dict[int, int]:
        """Returns the next value of each bit of the memory, with probes for the game's."""
        closed, own = self._file.model, self._matched_leaves
        probed = {leaf >> 1: probe for leaf, probe in self._next_probes.items()}
        updates = {update.variable: update for update in closed.processes[0].updates}
        self._memory = [each for each in closed.state_variables if not own.issuperset(each.bits)]
        functions = {}
        for variable in self._memory:
            if variable not in updates or updates[variable].relation is not None:
                raise UnsupportedError(
                    f"its memory '{variable.name}' is not assigned one next value"
                )
            for bit, value in zip(variable.next_bits, updates[variable].value, strict=True):
                functions[bit] = self._circuit.rewrite(value, probed)
        if any(self._circuit.reads(value) & NEXT for value in functions.values()):
            raise UnsupportedError("its memory reads its own next value")
        return functions

    def _next_value_inputs(self) -> dict[int, int]:
        """Returns, by node, the probe that a circuit's input for a next value must equal."""
        inputs: dict[int, int] = {}
        for variable in self._game.model.state_variables:
            bits = self._file.next_value_inputs(variable) or ()
            for bit, leaf in zip(variable.bits, bits, strict=False):
                if leaf not in self._matched_leaves:
                    inputs[leaf >> 1] = self._next_probes[primed(self._leaves[bit])]
        if inputs:
            # The memory's next values must follow that step too.
            for leaf in bits_of(self._memory):
                value = self._circuit.rewrite(self._next_probes[primed(leaf)], dict(inputs))
                self._probed[primed(leaf) >> 1] = value
        return inputs | self._probed

    def _on_probes(self, literal: int) -> int:
        """Returns a condition of the closed loop for the step whose next values are the probes."""
        return self._circuit.rewrite(literal, self._in_probed_step)

    def _require(self, complaint: str, holds: int) -> None:
        """Adds an invariant, unless it is plain that it holds in every state whatever."""
        if not self._prover.proves([], [holds := self._on_probes(holds)]):
            self.properties.append(
                Property("invariant", complaint, formulas=(Formula.atom(holds),))
            )

    def _add_rules(self) -> None:
        """Adds that the steps are the game's, that the moves are allowed, and safety."""
        game, circuit, copied = self._game, self._circuit, self._copied
        rules, implies = game.model.circuit, circuit.implies
        assumed, guaranteed = (
            copied(rules.all(literals_of(player.steps)))
            for player in (game.opponent, game.controller)
        )
        in_file = _relation(self._file.model)
        in_game = circuit.and_(copied(_relation(self._shared)), assumed)
        can_step = _can_step(self._shared, self._exists)
        can_reply = self._exists(rules, can_step, bits_of(game.chosen))
        has_a_step = self._exists(rules, can_reply, bits_of(game.opposed))
        is_stuck = (
            FALSE if game.wins_dead_ends or game.model.specification else copied(has_a_step) ^ 1
        )
        safe, reach = copied(game.aim.safe), copied(game.aim.reach)
        self._was_unsafe = self._held_before(safe ^ 1) if self._is_counter else FALSE
        had_reached = TRUE if reach == TRUE else self._held_before(reach)
        self._has_reached = circuit.or_(had_reached, reach)

        def in_state(literal: int) -> int:
            """Returns the condition that this holds already, whatever step follows."""
            return FALSE if circuit.is_about_steps(literal) else literal

        arrived = FALSE if game.aim.infinite else circuit.or_(had_reached, in_state(reach))
        is_offered = circuit.and_(assumed, copied(can_reply))
        is_answered = circuit.and_(guaranteed, copied(can_step))
        if self._is_counter:
            is_over = circuit.any([self._was_unsafe, in_state(safe ^ 1), is_stuck])
            in_game = circuit.and_(in_game, guaranteed)
            self._require("it takes a step that the game has not", implies(in_file, in_game))
            self._require("it makes a move that is not allowed", circuit.or_(is_over, is_offered))
            can_follow = _can_step(self._file.model, self._exists, {*self._chosen_next.values()})
            is_kept = implies(circuit.and_(is_offered, is_answered), can_follow)
            self._require("it denies the controller a move", is_kept)
            self._require("it lets the controller reach its goal", arrived ^ 1)
            return
        self._require("it takes a step that the game has not", implies(in_file, in_game))
        self._require("it denies the opponent a move", implies(in_game, in_file))
        self._require("it answers a move against the rules", implies(is_offered, is_answered))
        self._require("it leads to a state without a step", implies(is_stuck, arrived))
        is_safe = implies(in_game, safe) if circuit.is_about_steps(safe) else safe
        self._require("it leaves the safe states", is_safe)

    def _add_liveness(self) -> None:
        """Adds a property for each way in which an infinite play could go wrong."""
        circuit, aim = self._circuit, self._game.aim.rewritten(self._copied)
        acceptance = aim.acceptance(self._has_reached)
        cubes = cubes_of(acceptance if self._is_counter else negated(acceptance))
        common = (
            frozenset.intersection(*(cube.recurring for cube in cubes)) if cubes else frozenset()
        )
        self._justice = tuple(sorted(common))
        complaint = (
            "the controller wins a play" if self._is_counter else "a play misses the objective"
        )
        for recurring, transient in cubes:
            formulas = FormulaBuilder(circuit)

            def recurs(literal: int, formulas: FormulaBuilder = formulas) -> int:
                return formulas.apply("G", formulas.apply("F", formulas.atom(literal)))

            root = recurs(circuit.any([*sorted(transient), self._was_unsafe]))
            for colour in sorted(recurring - common):
                root = formulas.apply("->", recurs(colour), root)
            self.properties.append(Property("ltl", complaint, formulas=(formulas.extract(root),)))

    def _check_start(self) -> bool:
        """Checks the initial states at once, and tells whether none of the game's is missing."""
        game, circuit, prover, copied = self._game, self._circuit, self._prover, self._copied
        closed, stated = self._file.model, self._file.initial_condition()
        if circuit.is_about_steps(stated):
            raise RefutedError("its initial condition reads an input")
        start = circuit.all([*closed.initial_conjuncts(), *state_conditions(closed), stated])
        conditions = [*game.model.initial_conjuncts(), *state_conditions(game.model)]
        initial = circuit.all(map(copied, conditions))
        prover.require([start], [initial], "it starts in a state that is not initial")
        covered = self._exists(circuit, start, bits_of(self._memory))
        if not game.model.specification:
            if not prover.is_possible([start]):
                raise RefutedError("it has no initial state")
            return prover.proves([initial], [covered])
        assumed, guaranteed = (circuit.all(map(copied, each)) for each in game.initial_conditions())
        replies = [self._leaves[bit] for bit in bits_of(game.controller.variables)]
        if not self._is_counter:
            answered = self._exists(circuit, covered, replies)
            prover.require([assumed], [answered], "it lacks a start that the opponent may pick")
            return True
        has_gap = self._exists(circuit, circuit.and_(guaranteed, covered ^ 1), replies)
        if not prover.is_possible([assumed, has_gap ^ 1]):
            raise RefutedError("it lacks a start that the controller may pick")
        return True
