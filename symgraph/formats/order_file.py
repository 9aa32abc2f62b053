"""Variable orders in NuSMV's format: a variable, or one bit `x.2` of it, a line."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence

from symgraph.formats.reading import FilePath, read_source
from symgraph.logic.bitvectors import Bits
from symgraph.model.model import Model
from symgraph.model.variables import Variable, WordType

# An order file, or its lines.
Order = FilePath | Sequence[str]
_COMMENT = re.compile(r"(^|\s)--.*")


def _numbered_bits(variable: Variable) -> Bits:
    """A word's bit 0 is its least significant; any other variable's is its most significant."""
    return variable.bits if isinstance(variable.type, WordType) else variable.bits[::-1]


def read_order(order: Order, model: Model) -> tuple[tuple[int, ...], list[str]]:
    """The listed bits from the top down, and the listed names that the model lacks."""
    known = {
        f"{v.name}.{k}": (bit,) for v in model.variables for k, bit in enumerate(_numbered_bits(v))
    }
    entries: dict[str, Bits] = {**known, **{v.name: v.bits[::-1] for v in model.variables}}
    lines = read_source(order).lines if isinstance(order, str | os.PathLike) else order
    bits: list[int] = []
    strangers = []
    for line in map(str.strip, lines):
        # A circuit's symbol may look like a comment, or like several names.
        for name in [line] if line in entries else _COMMENT.sub("", line).split():
            if name in entries:
                bits += entries[name]
            else:
                strangers.append(name)
    return tuple(dict.fromkeys(bits)), strangers


def order_lines(model: Model, bits: Sequence[int]) -> tuple[str, ...]:
    """Every bit of the model: first `bits`, then the others as they are declared."""
    declared = (bit for variable in model.variables for bit in variable.bits[::-1])
    order = tuple(bit for bit in dict.fromkeys((*bits, *declared)) if bit in model.owners)
    lines, position = [], 0
    while position < len(order):
        variable = model.owners[order[position]]
        if order[position : position + len(variable.bits)] == variable.bits[::-1]:
            lines.append(variable.name)
            position += len(variable.bits)
        else:
            lines.append(f"{variable.name}.{_numbered_bits(variable).index(order[position])}")
            position += 1
    return tuple(lines)
