"""Finds a model's words.

A word is the bits of a state variable, least significant first. An AIGER file has only single bits,
but its symbols may join them to a bus, as in `x[0]`, `x[1]` and so on.
"""

from __future__ import annotations

from collections.abc import Iterable

from symgraph.logic.bitvectors import Bits
from symgraph.model.variables import Variable, buses


def words_among(variables: Iterable[Variable]) -> list[Bits]:
    """Returns the words that these variables make up. Each of their bits is in just one."""
    bits_by_name = {variable.name: variable.bits for variable in variables}
    single = [name for name, bits in bits_by_name.items() if len(bits) == 1]
    joined = [
        tuple(bit for name in names for bit in bits_by_name.pop(name))
        for names in buses(single).values()
    ]
    return [*bits_by_name.values(), *joined]
