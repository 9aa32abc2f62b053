"""A manager for the bits of a model, and the BDDs of its circuit's gates."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence

from symgraph.bdd.kernels.interface import Node
from symgraph.bdd.manager import Manager
from symgraph.logic.aig import STATE, Circuit, primed


def name_of(leaf: int) -> str:
    return f"b{leaf}"


def leaf_of(name: str) -> int:
    return int(name[1:])


def leaves_of(values: Mapping[str, bool]) -> dict[int, int]:
    return {int(name[1:]): int(value) for name, value in values.items()}


class Encoding:
    """Declares `bits`, from the top of the order down, each state bit with its next copy.

    An input that is to stay `beside` a state bit joins that bit's group.
    """

    def __init__(
        self,
        manager: Manager,
        circuit: Circuit,
        bits: Sequence[int],
        with_next: bool = True,
        beside: Mapping[int, int] = {},
    ) -> None:
        self.manager = manager
        self.circuit = circuit
        self._bits = bits
        state_bits = [bit for bit in bits if with_next and circuit.reads(bit) == STATE]
        self.next_of = {name_of(bit): name_of(primed(bit)) for bit in state_bits}
        self.current_of = {copy: name for name, copy in self.next_of.items()}
        groups = {bit: [name_of(bit)] for bit in bits}
        for bit in state_bits:
            groups[bit].append(name_of(primed(bit)))
        for bit, companion in beside.items():
            groups.pop(companion, None)
            groups[bit].append(name_of(companion))
        manager.declare(list(groups.values()))

    def order(self) -> list[int]:
        """The bits, as reordering has left them."""
        return sorted(self._bits, key=lambda bit: self.manager.kernel.level_of(name_of(bit)))

    def function(self, literal: int) -> Node:
        return self.functions([literal])[0]

    def functions(
        self, literals: Iterable[int], replace: Callable[[int, Node], Node] | None = None
    ) -> list[Node]:
        """The BDDs of `literals`. Each gate's is freed as soon as its last reader is built.

        `replace` sees every gate with its BDD, and returns the BDD to go on with.
        """
        literals = list(literals)
        plan = _plan(self.circuit, literals, wide=replace is None)
        readers = Counter(literal >> 1 for _, operands in plan.values() for literal in operands)
        readers.update(literal >> 1 for literal in literals)
        manager = self.manager
        built: dict[int, Node] = {}

        def consume(literal: int) -> Node:
            node = literal >> 1
            readers[node] -= 1
            function = built[node] if readers[node] else built.pop(node)
            return ~function if literal & 1 else function

        for node in sorted(plan):
            is_choice, operands = plan[node]
            if not operands:
                built[node] = manager.var(name_of(2 * node)) if node else manager.false
            elif is_choice:
                built[node] = manager.noted(manager.ite(*map(consume, operands)))
            elif len(operands) == 2:
                built[node] = manager.noted(consume(operands[0]) & consume(operands[1]))
            else:
                built[node] = manager.conjunction(map(consume, operands))
            if replace and operands:
                built[node] = replace(node, built[node])
        return [consume(literal) for literal in literals]


def _plan(
    circuit: Circuit, literals: list[int], wide: bool
) -> dict[int, tuple[bool, Sequence[int]]]:
    """For each node to build: whether it is an if-then-else or a wide AND, and its operands.

    Unless `wide`, only an AND of leaves is, since it cannot explode on the way.
    """
    left, right = circuit.left, circuit.right
    fanout = Counter(literal >> 1 for literal in literals)
    cubes = set[int]()  # the literals that are a leaf, or a conjunction of leaves
    for node in circuit.cone(literals):
        fanout[left[node] >> 1] += 1
        fanout[right[node] >> 1] += 1
        if wide:
            continue
        if not left[node]:
            cubes.update((2 * node, 2 * node + 1))
        elif left[node] in cubes and right[node] in cubes:
            cubes.add(2 * node)
    plan: dict[int, tuple[bool, Sequence[int]]] = {}
    stack = [literal >> 1 for literal in literals]
    while stack:
        node = stack.pop()
        if node in plan:
            continue
        operands: list[int] = []
        if choice := circuit.as_choice(node):
            operands += choice
        elif left[node]:
            inner, widens = [left[node], right[node]], wide or 2 * node in cubes
            while inner:
                literal = inner.pop()
                gate = literal >> 1
                plain = widens and left[gate] and not literal & 1 and fanout[gate] == 1
                if not plain or circuit.as_choice(gate):
                    operands.append(literal)
                else:
                    inner += left[gate], right[gate]
        plan[node] = bool(choice), operands
        stack += (literal >> 1 for literal in operands)
    return plan
