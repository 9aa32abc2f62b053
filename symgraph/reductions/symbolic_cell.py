"""Abstracts each large memory to one cell at a symbolic address (Bjesse 2008).

The *watched* address is any value at the start, and never changes. The abstraction keeps only the
cell at that address, and a read at any other gives any value. So it has every run of the model, for
every choice of the watched address.

A bad state usually depends on what one read has returned, in that state or shortly before. Since
the watched address is free, it may be taken to be that read's address: whenever the model reaches a
bad state, the abstraction reaches it with the two equal. A *guess* names the read and the delay.
Every guess is sound, and a good one makes the abstraction safe. A counterexample may be spurious.
"""

from __future__ import annotations

from symgraph.logic import bitvectors
from symgraph.logic.aig import TRUE, Leaves
from symgraph.logic.bitvectors import Bits
from symgraph.model.memories import Chosen, Memory, Read, Stored, Written
from symgraph.model.model import Assignment, Model, Process, Property
from symgraph.model.variables import BooleanType, Role, Variable, WordType

# A read's data may pass through this many registers on its way to the property. More suits deeper
# pipelines, and adds a search for each read.
_LONGEST_DELAY = 2


def abstractable_memories(model: Model) -> list[Memory]:
    """Returns the large memories that the model still steps as its file said."""
    is_plain = len(model.processes) == 1 and not (model.definitions or model.state_constraints)
    if not (is_plain and (large := model.memories.large())):
        return []
    updates = {update.variable: update for update in model.processes[0].updates}
    read_at_the_start = set(model.circuit.support(model.initial_constraints))

    def is_intact(memory: Memory) -> bool:
        return all(
            updates.get(cell) == Assignment(cell, value) and read_at_the_start.isdisjoint(cell.bits)
            for cell, value in zip(_cells_of(model, memory), memory.next_cells, strict=True)
        )

    return [*filter(is_intact, large)]


def _cells_of(model: Model, memory: Memory) -> tuple[Variable, ...]:
    stored = model.memories.operations[memory.stored]
    assert isinstance(stored, Stored)
    return stored.cells


class SymbolicCells:
    """The abstraction of a model's `memories`. It adds gates to the model's circuit."""

    def __init__(self, model: Model, memories: list[Memory]) -> None:
        self._model, self._circuit = model, model.circuit
        self._added: list[Variable] = []
        self._updates: list[Assignment] = []
        self._starts: list[Assignment] = []
        # By the width of an address. Memories of one size share it, so that they can be compared.
        self._watched: dict[int, Bits] = {}
        # The literal that stands for each node of the model. In the abstraction's copy of a run of
        # the model, the two are equal.
        self._images: dict[int, int] = {}
        # An ordered set of the literals which say that a read is at the watched address.
        self._hits: dict[int, None] = {}
        self._removed = {cell for memory in memories for cell in _cells_of(model, memory)}
        kept_cells = {memory.stored: self._keep_one_cell(memory) for memory in memories}
        self._kept = [(_cells_of(model, memory), kept_cells[memory.stored]) for memory in memories]
        watched_cells = self._follow_operations(kept_cells)
        for memory in memories:
            following = watched_cells[memory.following]
            self._updates.append(Assignment(kept_cells[memory.stored], following))

    def _declare(self, width: int, role: Role) -> Variable:
        type_ = WordType(width, False) if width > 1 else BooleanType()
        name = f"abstraction #{len(self._added)}"
        self._added.append(Variable.declare(self._circuit, name, type_, role))
        return self._added[-1]

    def _keep_one_cell(self, memory: Memory) -> Variable:
        """Makes a memory's cells free inputs, and returns the variable for its watched cell."""
        cells = _cells_of(self._model, memory)
        for cell in cells:
            stand_in = self._declare(len(cell.bits), "input")
            self._images.update(zip((bit >> 1 for bit in cell.bits), stand_in.bits, strict=True))
        kept = self._declare(len(cells[0].bits), "state")
        starts = {start.variable: start for start in self._model.initial_values}
        first = starts.get(cells[0])
        # Unless all cells start alike, the watched one may start with any value.
        if first and all(starts.get(cell) == Assignment(cell, first.value) for cell in cells):
            self._starts.append(Assignment(kept, first.value))
        return kept

    def _image(self, literal: int) -> int:
        return self._circuit.rewrite(literal, self._images)

    def _is_watched(self, address: Bits) -> int:
        """Returns the literal which says that an address of the model is the watched one."""
        if len(address) not in self._watched:
            watched = self._declare(len(address), "state")
            self._updates.append(Assignment(watched, watched.bits))
            self._watched[len(address)] = watched.bits
        image = tuple(map(self._image, address))
        return bitvectors.equal(self._circuit, image, self._watched[len(address)])

    def _follow_operations(self, kept_cells: dict[int, Variable]) -> dict[int, Bits]:
        """Replaces the reads, and returns the watched cell of each term by its position."""
        select, circuit = bitvectors.select, self._circuit
        cell: dict[int, Bits] = {}
        # The terms that are built from a memory that is abstracted.
        abstracted = set(kept_cells)
        for position, operation in enumerate(self._model.memories.operations):
            match operation:
                case Stored(cells):
                    variable = kept_cells.get(position) or self._declare(
                        len(cells[0].bits), "input"
                    )
                    cell[position], sources = variable.bits, []
                case Written(array, address, value):
                    written = tuple(map(self._image, value))
                    cell[position] = select(
                        circuit, self._is_watched(address), written, cell[array]
                    )
                    sources = [array]
                case Chosen(condition, then, otherwise):
                    chooses = self._image(condition)
                    cell[position] = select(circuit, chooses, cell[then], cell[otherwise])
                    sources = [then, otherwise]
                case Read(array):
                    if array in abstracted:
                        self._replace_read(operation, cell[array])
                    continue
            if abstracted.intersection(sources):
                abstracted.add(position)
        return cell

    def _replace_read(self, read: Read, watched_cell: Bits) -> None:
        """Makes a read give the watched cell at the watched address, and elsewhere any value."""
        hit, anything = self._is_watched(read.address), self._declare(len(read.value), "input")
        self._hits[hit] = None
        abstract = bitvectors.select(self._circuit, hit, watched_cell, anything.bits)
        for literal, image in zip(read.value, abstract, strict=True):
            is_a_cell = self._model.variable_of_leaf.get(literal & ~1) in self._removed
            if is_a_cell or self._circuit.is_gate(literal):
                self._images[literal >> 1] = image ^ (literal & 1)

    def guesses(self) -> list[int]:
        """Returns a literal for each guess, true where its read was at the watched address."""
        by_delay = [list(self._hits)]
        for _ in range(_LONGEST_DELAY):
            by_delay.append([*map(self._delayed, by_delay[-1])])
        return [guess for guesses in by_delay for guess in guesses]

    def _delayed(self, literal: int) -> int:
        """Returns a latch that has the literal's last value, and is true in the first state."""
        latch = self._declare(1, "state")
        self._starts.append(Assignment(latch, (TRUE,)))
        self._updates.append(Assignment(latch, (literal,)))
        return latch.bits[0]

    def first_state(self, abstract: Leaves) -> Leaves:
        """Returns a state of the model like the abstraction's, with each memory filled alike."""
        state = dict(abstract)
        for cells, kept in self._kept:
            value = [abstract.get(bit, 0) for bit in kept.bits]
            for cell in cells:
                state.update(zip(cell.bits, value, strict=True))
        return state

    def model(self, violation: int, guesses: list[int]) -> Model:
        """Returns the abstraction, with a property for each guess.

        If any one of those holds, the model reaches no state with the `violation`.
        """
        model, removed, image = self._model, self._removed, self._image
        updates = [
            Assignment(variable, tuple(map(image, value)), relation and image(relation))
            for variable, value, relation in model.processes[0].updates
            if variable not in removed
        ]
        starts = [start for start in model.initial_values if start.variable not in removed]
        violations = (self._circuit.and_(image(violation), guess) for guess in guesses)
        return Model(
            model.name,
            self._circuit,
            # The new words come first, so that they are among those that IC3 may compare.
            (*self._added, *(variable for variable in model.variables if variable not in removed)),
            (Process("main", (*updates, *self._updates)),),
            initial_values=(*starts, *self._starts),
            initial_constraints=model.initial_constraints,
            step_constraints=tuple(map(image, model.step_constraints)),
            constraints_bind_last_state=model.constraints_bind_last_state,
            properties=tuple(map(Property("bad", "").forbidding, violations)),
        )
