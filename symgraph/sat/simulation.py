"""Random runs, many at once in the bits of integers, for the bugs that are deep but not rare."""

from __future__ import annotations

import random

from symgraph.sat.solver import Spend
from symgraph.sat.system import System, Trace

_RUNS = 2048
_ONES = (1 << _RUNS) - 1
_POOL = 256
_WORK_OF_A_GATE = 0.5


def random_trace(system: System, steps: int, seed: int, spend: Spend) -> Trace | None:
    """A run waits in its state until it draws inputs that meet the constraints.

    Each run has its own habit for each input: even, or nearly always one value, as a reset is.
    """
    rng, circuit, functions = random.Random(seed), system.circuit, system.functions
    left, right = circuit.left, circuit.right
    cone = circuit.cone([*system.literals(), *functions])
    slots = {
        2 * node + sign: 2 * k + sign
        for k, node in enumerate(sorted({0, *cone}))
        for sign in (0, 1)
    }
    gates = [(slots[2 * n], slots[left[n]], slots[right[n]]) for n in cone if left[n]]
    inputs = [2 * n for n in cone if n and not left[n] and 2 * n not in functions]

    def draw() -> int:
        return rng.getrandbits(_RUNS)

    even = [draw() for _ in range(_POOL)]
    rare = [draw() & draw() & draw() & (draw() & draw() | even[0]) for _ in range(_POOL)]
    habits = [(draw(), draw() & draw(), draw() & draw()) for _ in inputs]
    start = {
        bit: _ONES * system.resets[bit] if bit in system.resets else draw() for bit in functions
    }
    state, history = start, list[tuple[list[int], int]]()
    values = [0, _ONES] * (len(slots) // 2)
    for _ in range(steps):
        noise = zip(
            habits, rng.choices(even, k=len(inputs)), rng.choices(rare, k=len(inputs)), strict=True
        )
        drawn = [
            usual ^ (often & a | (seldom ^ _ONES) & b) for (usual, often, seldom), a, b in noise
        ]
        for leaf, value in (*zip(inputs, drawn, strict=True), *state.items()):
            values[slots[leaf]], values[slots[leaf] + 1] = value, value ^ _ONES
        for gate, a, b in gates:
            values[gate] = value = values[a] & values[b]
            values[gate + 1] = value ^ _ONES
        spend(len(cone) * _WORK_OF_A_GATE)
        allowed = _ONES
        for constraint in system.constraints:
            allowed &= values[slots[constraint]]
        if bad := allowed & values[slots[system.goals[0]]]:
            run = bad.bit_length() - 1
            rows = [*(row for row, moved in history if moved >> run & 1), drawn]
            return Trace(
                {bit: value >> run & 1 for bit, value in start.items()},
                [{leaf: v >> run & 1 for leaf, v in zip(inputs, row, strict=True)} for row in rows],
            )
        moved = allowed & values[slots[system.step]]
        history.append((drawn, moved))
        state = {b: v ^ moved & (v ^ values[slots[functions[b]]]) for b, v in state.items()}
    return None
