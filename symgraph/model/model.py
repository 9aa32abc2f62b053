"""A symbolic model: a transition system as a circuit. For listed edges, see `explicit.py`.

Every condition and every bit of a value is a *literal* of the model's and-inverter graph, an
integer whose negation is `literal ^ 1`. The graph's *leaves* are the state bits, their next values
and the input bits. A value's *code* is the number that its variable's bits spell.

A model has two kinds of rule. An *assignment* sets one variable and always allows some value: in
the first state (`initial_values`), in every state (`definitions`), or in the next state (a
process's `updates`). A *constraint* is any condition, and may rule out states or steps.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

from symgraph.errors import Location
from symgraph.logic.aig import NEXT, TRUE, Circuit, FrozenCircuit
from symgraph.logic.bitvectors import Bits
from symgraph.model.faults import Faults
from symgraph.model.formulas import Formula
from symgraph.model.memories import Memories
from symgraph.model.names import Names
from symgraph.model.program import Program
from symgraph.model.source_map import SourceMap
from symgraph.model.species import Rules, Species
from symgraph.model.specification import Specification
from symgraph.model.variables import BooleanType, Variable, buses
from symgraph.model.wiring import Wiring
from symgraph.model.written_formula import WrittenFormula

SELECTOR = "_process_selector_"
Kind = Literal["invariant", "ctl", "ltl", "compute", "psl", "bad", "justice", "cover", "pctl"]


class Assignment(NamedTuple):
    """Gives a variable a value whatever the rest of the model does, so it never blocks a step.

    `value` is the code of one allowed value. If several may be allowed, `relation` holds for
    exactly those, over the assigned bits: the next bits in an update, else the current ones.
    """

    variable: Variable
    value: Bits
    relation: int | None = None

    def conjuncts(self, circuit: Circuit, assigned_bits: Bits) -> list[int]:
        """Returns literals that all hold just where `assigned_bits` have an allowed value."""
        if self.relation is not None:
            return [self.relation]
        return list(map(circuit.iff, assigned_bits, self.value))

    def literals(self) -> Bits:
        """Returns every literal that the assignment reads."""
        return self.value if self.relation is None else (*self.value, self.relation)


class Process(NamedTuple):
    """Updates that happen together. One process runs in each step, one whose `guard` holds.

    In every state, the guard of some process must hold under some inputs.
    """

    name: str
    updates: tuple[Assignment, ...]
    guard: int = TRUE


@dataclass(frozen=True)
class Property:
    """A question about a model. Only the fields below are public.

    Args:
        kind: One of `invariant`, `ctl`, `ltl`, `psl`, `pctl`, `compute`, `bad`, `justice` and
            `cover`.
        text: The formula as it is written.
        name: Its name in the file, if it has one.
        instance: The module instance that declares it, or "" for `main`.

    Example:
        >>> import symgraph
        >>> model = symgraph.loads("MODULE main VAR x : boolean; LTLSPEC NAME often := G F x")
        >>> model.properties[0]
        Property(kind='ltl', text='G F x', name='often', instance='')
    """

    kind: Kind
    text: str
    name: str | None = None
    instance: str = ""
    # One formula; COMPUTE and PCTL have more. For `invariant` and `bad` it is the atom that must
    # hold; `justice` has the atoms that must not all recur.
    formulas: tuple[Formula, ...] = field(default=(), repr=False)
    # An SMV invariant that mentions inputs or `next` is about steps. Any other fails in a state
    # if it does for some inputs, whether or not a step follows.
    on_steps: bool = field(default=False, repr=False)
    # Whether a COMPUTE asks for MAX, and not for MIN.
    longest: bool = field(default=False, repr=False)
    # Whether a PCTL property asks for a probability, and not whether it meets a bound.
    is_query: bool = field(default=False, repr=False)
    # The definitions of a PRISM property file, which the text may use.
    preamble: str = field(default="", repr=False)
    # What it was translated to: CTL or LTL for PSL, the invariant that a cover breaks, and an
    # invariant or LTL for some PCTL.
    logic: Kind | None = field(default=None, repr=False)
    # Why the property cannot be checked, if so. It then has no formula.
    unsupported: str | None = field(default=None, repr=False)
    # Its formulas as they are written, if it has text, and its place, if it is in a file.
    written: tuple[WrittenFormula, ...] = field(default=(), repr=False, compare=False)
    location: Location | None = field(default=None, repr=False, compare=False)

    def in_its_logic(self) -> Property:
        """Returns a PSL property as CTL or LTL, a cover as an invariant, any other as it is."""
        return replace(self, kind=self.logic) if self.logic else self

    @property
    def is_about_states(self) -> bool:
        """Whether it says only that no reachable state meets `violation`."""
        return self.kind in ("invariant", "bad") and not (self.on_steps or self.unsupported)

    def forbidding(self, violation: int) -> Property:
        """Returns this invariant with a formula which says that `violation` never holds."""
        return replace(self, formulas=(Formula.atom(violation ^ 1),))

    @property
    def violation(self) -> int:
        """The literal that an invariant forbids."""
        # The formula is one atom. Apply the sign of its root, and then negate what must hold.
        return self.literals()[0] ^ (self.formulas[0].root & 1) ^ 1

    def literals(self) -> list[int]:
        """Returns the circuit's literals for the atoms of all its formulas."""
        return [literal for formula in self.formulas for literal in formula.atoms()]


class BaseModel:
    """A loaded or built model, which every analysis takes and none changes.

    It comes from `load`, `loads`, `load_networkx` or a `System`. Only the fields below are public.

    Args:
        name: The name of its file.
        properties: The properties that it declares, in their order.
        buses: A hardware model's runs of one-bit signals.
        species: A network's variables.

    Example:
        >>> import symgraph
        >>> model = symgraph.loads("MODULE main VAR x : boolean; INVARSPEC x | !x")
        >>> model.name, len(model.properties)
        ('<string>', 1)
    """

    name: str
    properties: tuple[Property, ...]

    @cached_property
    def buses(self) -> dict[str, list[str]]:
        """A hardware model's runs of variables `x[0]`, `x[1]` ..., by the name `x`.

        Example:
            >>> import symgraph
            >>> symgraph.loads("aag 2 2 0 0 0\\n2\\n4\\ni0 x[0]\\ni1 x[1]\\n").buses
            {'x': ['x[0]', 'x[1]']}
        """
        return {}

    @cached_property
    def species(self) -> tuple[Species, ...]:
        """A network's variables. Any other model has none.

        Example:
            >>> import symgraph
            >>> [species.name for species in symgraph.loads("a, !b\\nb, a", "bnet").species]
            ['a', 'b']
        """
        return ()


@dataclass(frozen=True, eq=False, repr=False)
class Model(BaseModel):
    """A finite transition system, as a circuit, with its properties."""

    name: str
    circuit: Circuit
    variables: tuple[Variable, ...]
    # Process k runs when the input `selector` has code k. A variable that only other
    # processes update keeps its value; one that none updates is free, unless frozen.
    processes: tuple[Process, ...]
    selector: Variable | None = None
    initial_values: tuple[Assignment, ...] = ()
    # These hold in every state. Each depends only on the definitions before it.
    definitions: tuple[Assignment, ...] = ()
    initial_constraints: tuple[int, ...] = ()
    state_constraints: tuple[int, ...] = ()
    step_constraints: tuple[int, ...] = ()
    # As in AIGER and BTOR2: each state of a run has inputs that meet the step constraints, the
    # last one too. Otherwise, as in SMV, only a step has inputs and must meet them.
    constraints_bind_last_state: bool = False
    # A cut point is an extra input that stands for an inner gate. These are the equations between
    # such inputs and their gates. Unlike constraints, they can always be met.
    cut_points: tuple[int, ...] = ()
    # On a fair path each `justice` literal holds infinitely often, and so does the second literal
    # of each `compassion` pair whose first literal does.
    justice: tuple[int, ...] = ()
    compassion: tuple[tuple[int, int], ...] = ()
    properties: tuple[Property, ...] = ()
    # Pairs of variables that meet in one operator, whose bits are best interleaved.
    aligned: tuple[tuple[Variable, Variable], ...] = ()
    # A literal that reads an array's index, with the cells that it chooses among. It is only a
    # hint for the order, so reductions leave it as it is.
    indexed: tuple[tuple[int, tuple[Variable, ...]], ...] = ()
    # If the model was made from BDDs, their order of its bits, from the top down.
    own_order: tuple[int, ...] = ()
    # The reads and writes of a hardware model's arrays. Reductions leave these as they are too.
    memories: Memories = field(default_factory=Memories)
    names: Names = field(default_factory=Names)
    faults: Faults = field(default_factory=Faults)
    source_map: SourceMap = field(default_factory=SourceMap)
    # How an AIGER or BTOR2 file lays the model out. It says nothing of what the model means.
    wiring: Wiring | None = None
    unmapped: Unmapped | None = None
    network: Rules | None = None
    # If the file states a game, whose each constraint is. Reductions leave it as it is.
    specification: Specification | None = None
    # If the file states an MDP or a Markov chain, which inputs are choices. The others are chance.
    roles: Roles | None = None
    # If the file is in the PRISM language, so are the conditions and properties given later.
    program: Program | None = None
    warnings: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<Model {self.name}: {len(self.variables)} variables>"

    def frozen(self) -> Model:
        """Returns the model as it is handed to a caller: its circuit takes no more gates."""
        return replace(self, circuit=FrozenCircuit(self.circuit))

    def extendable(self) -> Model:
        """Returns the model on a copy of its circuit, to which gates may be added."""
        return replace(self, circuit=self.circuit.copy())

    @cached_property
    def state_variables(self) -> tuple[Variable, ...]:
        return tuple(variable for variable in self.variables if variable.role != "input")

    @cached_property
    def inputs(self) -> tuple[Variable, ...]:
        return tuple(variable for variable in self.variables if variable.role == "input")

    @property
    def selector_bits(self) -> Bits:
        """The input bits that pick the running process. A synchronous model has none."""
        return self.selector.bits if self.selector else ()

    @cached_property
    def buses(self) -> dict[str, list[str]]:
        """An AIGER file's runs of inputs or latches `x[0]`, `x[1]` ..., by the name `x`."""
        if not self.wiring or self.wiring.words:
            return {}
        runs = buses(variable.name for variable in self.wiring.inputs)
        runs |= buses(variable.name for variable in self.wiring.latches)
        terms = self.names.terms
        # A trace shows as `x` only what formulas mean by `x`.
        return {
            bus: names
            for bus, names in runs.items()
            if bus in terms
            and getattr(terms[bus].value, "bits", ()) == tuple(terms[name].value for name in names)
        }

    @cached_property
    def species(self) -> tuple[Species, ...]:
        """A network's variables, each with its label, its highest level and its role."""
        if not self.network:
            return ()
        targets, labels, unknowns = self.network

        def species_of(variable: Variable) -> Species:
            name, highest = variable.name, variable.type.size - 1
            label = labels.get(name, name)
            if variable in targets:
                return Species(name, label, highest, "variable")
            return Species(name, label, highest, "unknown" if name in unknowns else "input")

        return tuple(map(species_of, self.state_variables))

    @cached_property
    def variable_of_leaf(self) -> dict[int, Variable]:
        """The variable of each leaf of the circuit."""
        return {
            bit: variable
            for variable in self.variables
            for bit in (*variable.bits, *variable.next_bits)
        }

    @cached_property
    def governed(self) -> frozenset[Variable]:
        """The state variables that are frozen or have an update. Any other changes freely."""
        updated = {update.variable for process in self.processes for update in process.updates}
        frozen = (variable for variable in self.variables if variable.role == "frozen")
        return frozenset(updated.union(frozen))

    @property
    def may_block(self) -> bool:
        """Whether the model has constraints, which may leave a state without a successor."""
        return bool(self.state_constraints or self.step_constraints)

    def assignments(self) -> Iterator[Assignment]:
        """Yields the initial values, the definitions, and the updates of every process."""
        yield from self.initial_values
        yield from self.definitions
        for process in self.processes:
            yield from process.updates

    def conditions(self) -> list[int]:
        """Returns the literal of every constraint, guard and fairness condition."""
        return [
            *self.initial_constraints,
            *self.state_constraints,
            *self.step_constraints,
            *(process.guard for process in self.processes),
            *self.justice,
            *(literal for pair in self.compassion for literal in pair),
        ]

    def property_literals(self) -> list[int]:
        """Returns the literals for the atoms of all the properties."""
        return [literal for property_ in self.properties for literal in property_.literals()]

    def running(self, process: int) -> int:
        """Returns the literal that holds in the steps in which the process of this index runs."""
        if self.selector is None:
            return TRUE
        return self.selector.has_code(self.circuit, process)

    def held_by(self, process: Process) -> list[Variable]:
        """Returns the variables that keep their values when `process` runs."""
        held = self.governed.difference(update.variable for update in process.updates)
        return [variable for variable in self.state_variables if variable in held]

    def state_conjuncts(self) -> list[int]:
        """Returns what holds in every state, besides each variable having a value of its type."""
        return self._obeyed(self.definitions) + list(self.state_constraints)

    def initial_conjuncts(self) -> list[int]:
        """Returns what holds in an initial state, beyond what holds in every state."""
        return self._obeyed(self.initial_values) + list(self.initial_constraints)

    def _obeyed(self, assignments: tuple[Assignment, ...]) -> list[int]:
        """Returns the conjuncts which say that the current state obeys these assignments."""
        conjuncts = []
        for assignment in assignments:
            conjuncts += assignment.conjuncts(self.circuit, assignment.variable.bits)
        return conjuncts

    def update_conjuncts(self, process: Process) -> list[int]:
        """Returns the conjuncts which say that the next state obeys the process's updates."""
        conjuncts = []
        for update in process.updates:
            conjuncts += update.conjuncts(self.circuit, update.variable.next_bits)
        return conjuncts


class Unmapped(NamedTuple):
    """The `model` as an AIGER file has it, before a Yosys map rebuilt the design from it.

    `design` has the file's literal for each leaf of the design. `origins` has the design's literal
    for each input of the file, and for the first value of each of its latches.
    """

    model: Model
    design: dict[int, int]
    origins: dict[int, int]


class Roles(NamedTuple):
    """Who picks the inputs: the controller the `chosen` ones, and an opponent the others.

    If `random` is set, chance takes the opponent's place.
    """

    chosen: tuple[Variable, ...] = ()
    random: bool = False


def latch_functions(model: Model) -> dict[int, int]:
    """Returns the next-state function of each latch, by its bit.

    A latch is a Boolean of a synchronous model whose update has one value and reads no next value.
    """
    if len(model.processes) > 1:
        return {}
    return {
        variable.bits[0]: value[0]
        for variable, value, relation in model.processes[0].updates
        if variable.type == BooleanType()
        and relation is None
        and not model.circuit.reads(value[0]) & NEXT
    }
