"""Reads and writes variable orders in NuSMV's format.

Each line names a variable, or one of its bits as `x.2`. The first line is the top of the BDD.
"""

from __future__ import annotations

import os
import re
from collections.abc import Container, Iterable, Iterator, Sequence

from symgraph.errors import UsageError
from symgraph.formats.file_io.reading import FilePath, read_source
from symgraph.logic.bitvectors import Bits
from symgraph.model.model import Model
from symgraph.model.variables import Variable, WordType

# An order file, or its lines.
Order = FilePath | Sequence[str]
# `/-- block --/` or `-- to the end of the line`. Group 1 is empty if a block stays open.
_COMMENT = re.compile(r"/--.*?(--/|$)|(?:^|\s)--.*")


def _numbered_bits(variable: Variable) -> Bits:
    """Returns a variable's bits in the order of NuSMV's suffixes `.0`, `.1` and so on.

    A word's bit 0 is its least significant. Any other variable's is its most significant.
    """
    return variable.bits if isinstance(variable.type, WordType) else variable.bits[::-1]


def read_order(order: Order, model: Model) -> tuple[tuple[int, ...], list[str]]:
    """Returns the listed bits from the top down, and the listed names that the model lacks."""
    whole_variables = {variable.name: variable.bits[::-1] for variable in model.variables}
    bits_named: dict[str, Bits] = {
        f"{variable.name}.{number}": (bit,)
        for variable in model.variables
        for number, bit in enumerate(_numbered_bits(variable))
    }
    bits_named.update(whole_variables)
    lines = read_source(order).lines if isinstance(order, str | os.PathLike) else lines_of(order)
    names = list(_listed_names(lines, bits_named))
    aliases = model.wiring.aliases if model.wiring else {}
    # An alias is another name that a circuit's variable may have in a stored file. One name that
    # makes sense only as an alias shows that the whole file uses the aliases.
    if any(name in aliases and name not in bits_named for name in names):
        names = [aliases.get(name, name) for name in names]
    listed = [(name, bit) for name in names for bit in bits_named.get(name, ())]
    # A bit that is listed on its own goes there, and not with the rest of its variable.
    listed_alone = {bit for name, bit in listed if name not in whole_variables}
    bits = (bit for name, bit in listed if name not in whole_variables or bit not in listed_alone)
    return tuple(dict.fromkeys(bits)), [name for name in names if name not in bits_named]


def lines_of(order: Iterable[str]) -> list[str]:
    """Returns the lines of an order, or raises a `UsageError` if it is no list of names."""
    lines = [*order] if isinstance(order, Iterable) and not isinstance(order, str) else [None]
    if not all(isinstance(line, str) for line in lines):
        raise UsageError("an order must be a list of names, such as the `order` of an analysis")
    return [*map(str, lines)]


def _listed_names(lines: Iterable[str], known_names: Container[str]) -> Iterator[str]:
    """Yields the names in the lines of an order file, without its comments."""
    is_in_block_comment = False
    for line in map(str.strip, lines):
        # A line that is exactly a known name is taken whole, as a circuit's symbol may contain `--`
        # or blanks.
        if line in known_names and not is_in_block_comment:
            yield line
        else:
            # A block comment that is still open is opened again, so that `_COMMENT` can work on one
            # line at a time.
            text = f"/-- {line}" if is_in_block_comment else line
            is_in_block_comment = any(comment[1] == "" for comment in _COMMENT.finditer(text))
            yield from _COMMENT.sub(" ", text).split()


def unknown_names_warning(names: Sequence[str]) -> str:
    """Returns the warning about the names in an order file that the model lacks."""
    return f"the order file lists {len(names)} name(s) that the model lacks, such as '{names[0]}'"


def order_lines(model: Model, bits: Sequence[int]) -> tuple[str, ...]:
    """Returns the lines of an order file that has `bits` first, and then the model's other bits.

    A variable whose bits stand together, most significant first, takes a single line.
    """
    declared = (bit for variable in model.variables for bit in variable.bits[::-1])
    order = tuple(bit for bit in dict.fromkeys((*bits, *declared)) if bit in model.variable_of_leaf)
    lines, position = [], 0
    while position < len(order):
        variable = model.variable_of_leaf[order[position]]
        if order[position : position + len(variable.bits)] == variable.bits[::-1]:
            lines.append(variable.name)
            position += len(variable.bits)
        else:
            lines.append(f"{variable.name}.{_numbered_bits(variable).index(order[position])}")
            position += 1
    return tuple(lines)
