"""What a hardware file says of its arrays, beyond the gates that they are expanded to.

An array's value is a *term*, which is built from stored arrays by writes and choices. A term refers
to earlier ones by their positions in the list of all operations. These records are facts about
literals of the circuit, and add nothing to what the model means.
"""

from __future__ import annotations

from typing import NamedTuple

from symgraph.logic.bitvectors import Bits
from symgraph.model.variables import Variable

# On 16 cells of 32 bits, a read after a write is proved in 0.6 s without any abstraction.
_FEWEST_CELLS = 32


class Stored(NamedTuple):
    """The term for an array that is a state or an input, with a variable for each index."""

    cells: tuple[Variable, ...]


class Written(NamedTuple):
    """The term for an `array` with `value` in place of the cell at `address`."""

    array: int
    address: Bits
    value: Bits


class Chosen(NamedTuple):
    """The term for one of two arrays."""

    condition: int
    then: int
    otherwise: int


class Read(NamedTuple):
    """The literals in `value` are the cell of an `array` at `address`."""

    array: int
    address: Bits
    value: Bits


Operation = Stored | Written | Chosen | Read


class Memory(NamedTuple):
    """An array that is a state: its term, and its next value as a term and cell by cell."""

    stored: int
    following: int
    next_cells: tuple[Bits, ...]


class Memories(NamedTuple):
    """All `operations` on a model's arrays, in order, and the arrays that are `states`."""

    operations: tuple[Operation, ...] = ()
    states: tuple[Memory, ...] = ()

    def large(self) -> list[Memory]:
        """Returns the memories with so many cells that an abstraction may be worth a try."""
        return [memory for memory in self.states if len(memory.next_cells) >= _FEWEST_CELLS]
