"""A first variable order, from the structure of a model."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from symgraph.model.model import Model
from symgraph.model.moves import Move
from symgraph.model.variables import Variable

_FORCE_ROUNDS = 30
_FORCE_WORK = 2_000_000
_ALWAYS_INTERLEAVED = 8

# Variables whose bits are interleaved.
Block = list[Variable]


def structural_order(
    model: Model, moves: Sequence[Move], literals: Iterable[int] = ()
) -> list[int]:
    """The bits from the top down: variables that are read together lie close together."""
    blocks = _blocks(model)
    conjuncts = [literal for move in moves for literal in move.conjuncts]
    conjuncts += model.state_conjuncts() if moves else literals
    edges = _hyperedges(model, blocks, conjuncts)
    order = _force(list(range(len(blocks))), edges)
    return [bit for index in order for bit in _interleaved(blocks[index])]


def _blocks(model: Model) -> list[Block]:
    """In the order of declaration, the selector of processes first."""
    group = {variable: [variable] for variable in model.variables}
    for a, b in model.aligned:
        first, second = group.setdefault(a, [a]), group.setdefault(b, [b])
        if first is not second and min(len(a.bits), len(b.bits)) > 2:
            small, large = sorted((first, second), key=len)
            large += small
            group.update(dict.fromkeys(small, large))
    blocks: dict[int, Block] = {}
    for variable in model.variables:
        members = group[variable]
        # Apart, two words cost 2^width nodes. Interleaved, k words may cost 2^k.
        width = len(variable.bits)
        worthwhile = width >= _ALWAYS_INTERLEAVED or (width > 3 and len(members) <= 2 * width)
        blocks.setdefault(id(members if worthwhile else variable), []).append(variable)
    return list(blocks.values())


def _interleaved(block: Block) -> list[int]:
    width = max(len(variable.bits) for variable in block)
    return [v.bits[index] for index in reversed(range(width)) for v in block if index < len(v.bits)]


def _hyperedges(model: Model, blocks: Sequence[Block], literals: Sequence[int]) -> list[list[int]]:
    """The distinct sets of blocks that one of `literals` reads."""
    circuit = model.circuit
    masks = {
        bit >> 1: 1 << index
        for index, block in enumerate(blocks)
        for variable in block
        for bit in (*variable.bits, *variable.next_bits)
    }
    masks[0] = 0
    for node in circuit.cone(literals, masks):
        masks[node] = masks[circuit.left[node] >> 1] | masks[circuit.right[node] >> 1]
    distinct = dict.fromkeys(masks[literal >> 1] for literal in literals)
    return [
        [index for index, digit in enumerate(reversed(f"{mask:b}")) if digit == "1"]
        for mask in distinct
        if mask.bit_count() > 1
    ]


def _span(position: Sequence[int], edges: Sequence[Sequence[int]]) -> int:
    places = ([position[block] for block in edge] for edge in edges)
    return sum(max(edge) - min(edge) for edge in places)


def _force(order: list[int], edges: Sequence[Sequence[int]]) -> list[int]:
    """FORCE (Aloul, Markov and Sakallah 2003): pull each block to its edges' centres."""
    pins = sum(map(len, edges))
    best, least = order, None
    for _ in range(min(_FORCE_ROUNDS, 1 + _FORCE_WORK // (pins + 1))):
        position = [0] * len(order)
        for place, block in enumerate(order):
            position[block] = place
        span = _span(position, edges)
        if least is None or span < least:
            best, least = order, span
        pull, weight = [1e-6 * place for place in position], [1e-6] * len(order)
        for edge in edges:
            centre = sum(position[block] for block in edge) / len(edge)
            for block in edge:
                pull[block] += centre / len(edge)
                weight[block] += 1 / len(edge)
        order = sorted(order, key=lambda block: pull[block] / weight[block])
    return best
