"""BTOR2's operators on bit vectors, with SMT-LIB's results for a division by zero."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial, reduce

from symgraph.logic import bitvectors as bv
from symgraph.logic.aig import FALSE, TRUE, Circuit
from symgraph.logic.bitvectors import Bits


def _one(a: Bits) -> Bits:
    return bv.constant(1, len(a))


def _flipped(a: Bits) -> Bits:
    """Signed numbers compare as these do unsigned."""
    return (*a[:-1], a[-1] ^ 1)


def _wide(a: Bits, extra: int, signed: bool) -> Bits:
    return bv.resized(a, len(a) + extra, a[-1] if signed else FALSE)


def _bitwise(
    gate: Callable[[Circuit, int, int], int], sign: int, c: Circuit, a: Bits, b: Bits
) -> Bits:
    return tuple(gate(c, x, y) ^ sign for x, y in zip(a, b, strict=True))


def _rotated(c: Circuit, a: Bits, b: Bits) -> Bits:
    """To the right."""
    for position, bit in enumerate(b):
        distance = pow(2, position, len(a))
        a = bv.select(c, bit, a[distance:] + a[:distance], a)
    return a


def _shifted(c: Circuit, a: Bits, b: Bits, fill: int) -> Bits:
    """To the right. The high bits of the amount only tell that all is shifted out."""
    low = len(a).bit_length()
    return bv.select(c, c.any(b[low:]), (fill,) * len(a), bv.shift_right(c, a, b[:low], fill))


def _divided(c: Circuit, a: Bits, b: Bits) -> tuple[Bits, Bits]:
    (quotient, remainder), is_zero = bv.divide(c, a, b), c.any(b) ^ 1
    return bv.select(c, is_zero, (TRUE,) * len(a), quotient), bv.select(c, is_zero, a, remainder)


def _divided_signed(c: Circuit, a: Bits, b: Bits) -> tuple[Bits, Bits]:
    quotient, remainder = _divided(c, bv.negate_if(c, a[-1], a), bv.negate_if(c, b[-1], b))
    return bv.negate_if(c, c.xor(a[-1], b[-1]), quotient), bv.negate_if(c, a[-1], remainder)


def _modulo(c: Circuit, a: Bits, b: Bits) -> Bits:
    """With the sign of the divisor."""
    remainder = _divided_signed(c, a, b)[1]
    is_off = c.and_(c.xor(a[-1], b[-1]), c.any(remainder))
    return bv.select(c, is_off, bv.add(c, remainder, b), remainder)


def _overflows(
    operation: Callable[[Circuit, Bits, Bits], Bits], signed: bool, c: Circuit, a: Bits, b: Bits
) -> int:
    extra = len(a) if operation is bv.multiply else 1
    exact = operation(c, _wide(a, extra, signed), _wide(b, extra, signed))
    return bv.equal(c, exact, _wide(exact[: len(a)], extra, signed)) ^ 1


UNARY: dict[str, Callable[[Circuit, Bits], Bits]] = {
    "not": lambda c, a: bv.inverted(a),
    "inc": lambda c, a: bv.add(c, a, _one(a)),
    "dec": lambda c, a: bv.subtract(c, a, _one(a)),
    "neg": lambda c, a: bv.negate_if(c, TRUE, a),
    "redand": lambda c, a: (c.all(a),),
    "redor": lambda c, a: (c.any(a),),
    "redxor": lambda c, a: (reduce(c.xor, a),),
}
# The operands of these have one width.
BINARY: dict[str, Callable[[Circuit, Bits, Bits], Bits]] = {
    "and": partial(_bitwise, Circuit.and_, 0),
    "nand": partial(_bitwise, Circuit.and_, 1),
    "or": partial(_bitwise, Circuit.or_, 0),
    "nor": partial(_bitwise, Circuit.or_, 1),
    "xor": partial(_bitwise, Circuit.xor, 0),
    "xnor": partial(_bitwise, Circuit.xor, 1),
    "iff": partial(_bitwise, Circuit.xor, 1),
    "implies": partial(_bitwise, Circuit.implies, 0),
    "add": bv.add,
    "sub": bv.subtract,
    "mul": bv.multiply,
    "udiv": lambda c, a, b: _divided(c, a, b)[0],
    "urem": lambda c, a, b: _divided(c, a, b)[1],
    "sdiv": lambda c, a, b: _divided_signed(c, a, b)[0],
    "srem": lambda c, a, b: _divided_signed(c, a, b)[1],
    "smod": _modulo,
    "srl": lambda c, a, b: _shifted(c, a, b, FALSE),
    "sra": lambda c, a, b: _shifted(c, a, b, a[-1]),
    "sll": lambda c, a, b: _shifted(c, a[::-1], b, FALSE)[::-1],
    "ror": _rotated,
    "rol": lambda c, a, b: _rotated(c, a[::-1], b)[::-1],
}
PREDICATES: dict[str, Callable[[Circuit, Bits, Bits], int]] = {
    "eq": bv.equal,
    "neq": lambda c, a, b: bv.equal(c, a, b) ^ 1,
    "ult": bv.less,
    "ugt": lambda c, a, b: bv.less(c, b, a),
    "ulte": lambda c, a, b: bv.less(c, b, a) ^ 1,
    "ugte": lambda c, a, b: bv.less(c, a, b) ^ 1,
    "slt": lambda c, a, b: bv.less(c, _flipped(a), _flipped(b)),
    "sgt": lambda c, a, b: bv.less(c, _flipped(b), _flipped(a)),
    "slte": lambda c, a, b: bv.less(c, _flipped(b), _flipped(a)) ^ 1,
    "sgte": lambda c, a, b: bv.less(c, _flipped(a), _flipped(b)) ^ 1,
    "uaddo": partial(_overflows, bv.add, False),
    "saddo": partial(_overflows, bv.add, True),
    "usubo": partial(_overflows, bv.subtract, False),
    "ssubo": partial(_overflows, bv.subtract, True),
    "umulo": partial(_overflows, bv.multiply, False),
    "smulo": partial(_overflows, bv.multiply, True),
    "sdivo": lambda c, a, b: c.all([*bv.inverted(_flipped(a)), *b]),
    "udivo": lambda c, a, b: FALSE,
}
SIGNED = frozenset(("sext", "slt", "sgt", "slte", "sgte", "sdiv", "srem", "smod"))
UNSIGNED = frozenset(("uext", "ult", "ugt", "ulte", "ugte", "udiv", "urem"))


def read(c: Circuit, cells: tuple[Bits, ...], index: Bits) -> Bits:
    for bit in index:
        cells = tuple(map(partial(bv.select, c, bit), cells[1::2], cells[::2]))
    return cells[0]


def written(c: Circuit, cells: tuple[Bits, ...], index: Bits, value: Bits) -> tuple[Bits, ...]:
    return tuple(
        bv.select(c, bv.equals_constant(c, index, position), value, cell)
        for position, cell in enumerate(cells)
    )
