"""Gives a model's bits their BDD variables, and builds the BDDs of its circuit's gates.

The circuit is an and-inverter graph. Its leaves are the state bits, their next copies (the values
after a step) and the inputs. A literal is twice the number of a node, plus one if it is negated, so
`literal >> 1` is the node and `literal & 1` the sign. Node 0 is the constant false. The leaf whose
literal is 6 gets the BDD variable "b6".
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Container, Iterable, Mapping, Sequence

from symgraph.bdd.kernels.interface import Node
from symgraph.bdd.manager import Manager
from symgraph.logic.aig import STATE, Circuit, primed


def bdd_variable_of(leaf: int) -> str:
    """Returns the name of the BDD variable for a leaf of the circuit."""
    return f"b{leaf}"


def leaf_of(name: str) -> int:
    """Returns the leaf of the circuit that a BDD variable stands for."""
    return int(name[1:])


def leaf_values(values: Mapping[str, bool]) -> dict[int, int]:
    """Turns values of BDD variables into values, 0 or 1, of the leaves of the circuit."""
    return {int(name[1:]): int(value) for name, value in values.items()}


class Encoding:
    """A circuit whose `bits` are declared in a manager, from the top of the order down.

    Each state bit but the `uncopied` is grouped with its next copy. `next_of` maps the name of a
    state bit to the name of its next copy, and `current_of` maps back. `beside` maps a bit to an
    input that joins the bit's group. Reordering never parts the variables of a group.
    """

    def __init__(
        self,
        manager: Manager,
        circuit: Circuit,
        bits: Sequence[int],
        uncopied: Container[int] = (),
        beside: Mapping[int, int] = {},
    ) -> None:
        self.manager = manager
        self.circuit = circuit
        self._bits = bits
        state_bits = [bit for bit in bits if circuit.reads(bit) == STATE and bit not in uncopied]
        self.next_of = {bdd_variable_of(bit): bdd_variable_of(primed(bit)) for bit in state_bits}
        self.current_of = {copy: name for name, copy in self.next_of.items()}
        groups = {bit: [bdd_variable_of(bit)] for bit in bits}
        for bit in state_bits:
            groups[bit].append(bdd_variable_of(primed(bit)))
        for bit, companion in beside.items():
            groups.pop(companion, None)
            groups[bit].append(bdd_variable_of(companion))
        manager.declare(list(groups.values()))

    def declare(self, state_bits: Sequence[int]) -> None:
        """Adds state bits that are not the model's, at the bottom of the order."""
        added = {bdd_variable_of(bit): bdd_variable_of(primed(bit)) for bit in state_bits}
        self.next_of.update(added)
        self.current_of.update({copy: name for name, copy in added.items()})
        self.manager.declare([*added.items()])

    def order(self) -> list[int]:
        """Returns the bits from the top down, as reordering has left them."""
        return sorted(
            self._bits, key=lambda bit: self.manager.kernel.level_of(bdd_variable_of(bit))
        )

    def function(self, literal: int) -> Node:
        """Builds the BDD of one literal of the circuit."""
        return self.functions([literal])[0]

    def functions(
        self, literals: Iterable[int], replace: Callable[[int, Node], Node] | None = None
    ) -> list[Node]:
        """Builds the BDDs of `literals`. A gate's BDD is freed once its last reader is built.

        `replace` is shown each gate's node with its BDD, and returns the BDD to go on with.
        """
        literals = list(literals)
        gates = _gates_to_build(self.circuit, literals, widen_all=replace is None)
        readers = Counter(literal >> 1 for _, operands in gates.values() for literal in operands)
        readers.update(literal >> 1 for literal in literals)
        manager = self.manager
        built: dict[int, Node] = {}

        def consume(literal: int) -> Node:
            """Returns the BDD of a literal, and frees the BDD if this was its last reader."""
            node = literal >> 1
            readers[node] -= 1
            function = built[node] if readers[node] else built.pop(node)
            return ~function if literal & 1 else function

        # A gate has a higher number than its operands, so the operands are built first.
        for node in sorted(gates):
            is_ite, operands = gates[node]
            if not operands:
                built[node] = manager.var(bdd_variable_of(2 * node)) if node else manager.false
            elif is_ite:
                built[node] = manager.reorder_if_due(manager.ite(*map(consume, operands)))
            elif len(operands) == 2:
                built[node] = manager.reorder_if_due(consume(operands[0]) & consume(operands[1]))
            else:
                built[node] = manager.conjunction(map(consume, operands))
            if replace and operands:
                built[node] = replace(node, built[node])
        return [consume(literal) for literal in literals]


def _gates_to_build(
    circuit: Circuit, literals: list[int], widen_all: bool
) -> dict[int, tuple[bool, Sequence[int]]]:
    """Maps each node that needs a BDD to whether it is an if-then-else, and to its operands.

    An AND absorbs the ANDs below it that nothing else reads: `a & (b & c)` becomes one gate with
    three operands, and `b & c` gets no BDD of its own. Without `widen_all`, the caller wants to see
    each gate whose BDD might explode. Then only a cube, which is a conjunction of possibly negated
    leaves and so has a small BDD, absorbs its ANDs. A leaf has no operands.
    """
    left, right = circuit.left, circuit.right
    fanout = Counter(literal >> 1 for literal in literals)
    cubes = set[int]()  # the literals that are a leaf, or a conjunction of leaves
    for node in circuit.cone(literals):
        fanout[left[node] >> 1] += 1
        fanout[right[node] >> 1] += 1
        if widen_all:
            continue
        # A node without a left operand is a leaf.
        if not left[node]:
            cubes.update((2 * node, 2 * node + 1))
        elif left[node] in cubes and right[node] in cubes:
            cubes.add(2 * node)
    gates: dict[int, tuple[bool, Sequence[int]]] = {}
    stack = [literal >> 1 for literal in literals]
    while stack:
        node = stack.pop()
        if node in gates:
            continue
        operands: list[int] = []
        if ite_operands := circuit.as_multiplexer(node):
            operands += ite_operands
        elif left[node]:
            # The operands are gathered inline, since a call for every gate would be slow.
            may_widen = widen_all or 2 * node in cubes
            pending = [left[node], right[node]]
            while pending:
                literal = pending.pop()
                child = literal >> 1
                is_private_and = left[child] and not literal & 1 and fanout[child] == 1
                if may_widen and is_private_and and not circuit.as_multiplexer(child):
                    pending += left[child], right[child]
                else:
                    operands.append(literal)
        gates[node] = bool(ite_operands), operands
        stack += (literal >> 1 for literal in operands)
    return gates
