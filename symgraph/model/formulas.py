"""CTL and LTL formulas, reduced to a few operators and stored flat, so nothing recurses.

A formula is a table of nodes, and a *reference* is twice a node's index, plus 1 if negated. So
`reference >> 1` is the index, and `reference ^ 1` the negation. A *literal* is numbered in the same
way, but points into the model's circuit. An atom is a node that holds a literal.

For example, `G p` is stored as `!(TRUE U !p)`. Y (yesterday) and S (since) are the past operators.
`match` and `prefix` come from PSL's regular expressions.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from symgraph.logic.aig import FALSE, TRUE, Circuit

CTL_PREFIX = ("EX", "AX", "EF", "AF", "EG", "AG", "EBF", "ABF", "EBG", "ABG")
CTL_OPERATORS = frozenset((*CTL_PREFIX, "EU", "AU", "EBU", "ABU"))
LTL_PREFIX = ("X", "F", "G", "Y", "Z", "O", "H")
LTL_OPERATORS = frozenset((*LTL_PREFIX, "U", "V", "S", "T"))
CONNECTIVES = frozenset(("!", "&", "|", "->", "<->", "xor", "xnor"))

# The first and the last time at which a bounded operator looks, both included.
Bounds = tuple[int, int]
# The target of an automaton's move that reads the last letter of a match.
MATCHED = -1

# Each of these is the negation of its dual on negated operands.
_DUALS = {
    "AX": "EX",
    "AG": "EF",
    "AF": "EG",
    "ABG": "EBF",
    "ABF": "EBG",
    "ABU": "EBR",
    "|": "&",
    "G": "F",
    "V": "U",
    "Z": "Y",
    "H": "O",
    "T": "S",
}
# Each of these is a binary operator with a constant on its left.
_SHORTHANDS = {
    "EF": ("EU", TRUE),
    "EBF": ("EBU", TRUE),
    "EBG": ("EBR", FALSE),
    "F": ("U", TRUE),
    "O": ("S", TRUE),
}


class Node(NamedTuple):
    """A subformula: an `atom` with its `literal`, or an operator with references to its `operands`.

    The operators are `&`, EX, EU, EG, EBU, EBR, X, U, Y, S, `match` and `prefix`. EBU is E[a BU
    low..high b]. EBR is its release: on some path, b holds at each time within the bounds unless a
    held before.

    `match` has a finite automaton that starts in state 0. Each of its `moves` is a source, the
    index of the operand that must hold, and a target. It holds if some match ends where operand 0
    holds. `prefix` also holds if some run never ends.
    """

    operator: str
    operands: tuple[int, ...] = ()
    literal: int = FALSE
    bounds: Bounds = (0, 0)
    moves: tuple[tuple[int, int, int], ...] = ()

    @property
    def states(self) -> range:
        """The states of the automaton of a `match` or a `prefix`."""
        return range(1 + max((source for source, _, _ in self.moves), default=0))

    def moves_by_source(self) -> list[list[tuple[int, int]]]:
        """Returns, for each state of the automaton, the guard and the target of its moves."""
        leaving: list[list[tuple[int, int]]] = [[] for _ in self.states]
        for source, guard, target in self.moves:
            leaving[source].append((guard, target))
        return leaving


@dataclass(frozen=True)
class Formula:
    """A formula as a table of its subformulas, operands first, and the reference to the whole."""

    nodes: tuple[Node, ...]
    root: int

    @staticmethod
    def atom(literal: int) -> Formula:
        return Formula((Node("atom", literal=literal),), 0)

    def atoms(self) -> list[int]:
        """Returns the circuit's literal of each atom."""
        return [node.literal for node in self.nodes if node.operator == "atom"]

    def with_atoms(self, change: Callable[[int], int]) -> Formula:
        """Returns the formula with `change` applied to the literal of each atom."""
        nodes = (
            node._replace(literal=change(node.literal)) if node.operator == "atom" else node
            for node in self.nodes
        )
        return Formula(tuple(nodes), self.root)

    def literal_of(self, reference: int) -> int | None:
        """Returns the literal that a reference stands for, or None if it is temporal."""
        node = self.nodes[reference >> 1]
        return node.literal ^ (reference & 1) if node.operator == "atom" else None

    @cached_property
    def existential(self) -> set[int]:
        """The references to CTL subformulas that ask, at least in part, for some path."""
        # An E operator asks for a path, and its negation does not. A conjunction, or with `sign` 1
        # its negation, asks for a path if an operand of that sign does.
        references = set()
        for index, node in enumerate(self.nodes):
            if node.operator == "&":
                for sign in 0, 1:
                    if any(operand ^ sign in references for operand in node.operands):
                        references.add(2 * index + sign)
            elif node.operator != "atom":
                references.add(2 * index)
        return references

    def is_trivially_true(self) -> bool:
        """Tells whether constants alone make a CTL formula true in each state with a fair path."""
        known: list[int | None] = []  # TRUE, FALSE or None, indexed by reference
        for node in self.nodes:
            operands = [known[operand] for operand in node.operands]
            value = None
            if node.operator == "atom" and node.literal <= TRUE:
                value = node.literal
            elif node.operator == "&" and FALSE in operands:
                value = FALSE
            elif node.operator == "&" and None not in operands:
                value = TRUE
            elif node.operator in ("EX", "EG", "EU"):
                value = operands[-1]
            known += value, None if value is None else value ^ 1
        return known[self.root] == TRUE

    def without_paths(self, circuit: Circuit) -> int:
        """Returns the literal that a CTL formula comes to in a state at which no path starts.

        Every E operator is false in such a state. That needs no case of its own below, because the
        field `literal` is FALSE in every node but an atom.
        """
        literals: list[int] = []
        for node in self.nodes:
            operands = (literals[operand >> 1] ^ (operand & 1) for operand in node.operands)
            literals.append(circuit.all(operands) if node.operator == "&" else node.literal)
        return literals[self.root >> 1] ^ (self.root & 1)

    def needed_to_violate(self) -> set[int]:
        """Returns the references that a path may have to satisfy to violate an LTL formula.

        Those are the subformulas of its negation, each in the polarity in which it occurs.
        """
        needed = {self.root ^ 1}
        for index in reversed(range(len(self.nodes))):
            for sign in 0, 1:
                if 2 * index + sign in needed:
                    needed.update(operand ^ sign for operand in self.nodes[index].operands)
        return needed

    def past_depth(self) -> int:
        """Returns how deeply its past operators nest."""
        depths: list[int] = []
        for node in self.nodes:
            below = max((depths[operand >> 1] for operand in node.operands), default=0)
            depths.append(below + (node.operator in ("Y", "S")))
        return depths[self.root >> 1]

    def under_always(self) -> Formula | None:
        """Returns the formula f if this one is `G f` and has no past operator, and else None."""
        body = self.body_of_always()
        if body is None or any(node.operator in ("Y", "S") for node in self.nodes):
            return None
        return Formula(self.nodes[: self.root >> 1], body)

    def body_of_always(self) -> int | None:
        """Returns the reference to f if the formula is `AG f` or `G f`, and else None."""
        node = self.nodes[self.root >> 1]
        # `G f` is stored as `!(TRUE U !f)`, and `AG f` likewise with EU.
        if self.root & 1 and node.operator in ("EU", "U"):
            path, goal = node.operands
            if self.literal_of(path) == TRUE:
                return goal ^ 1
        return None


class FormulaBuilder:
    """Makes formulas from SMV's operators, sharing equal subformulas."""

    def __init__(self, circuit: Circuit) -> None:
        self._circuit = circuit
        self._nodes: list[Node] = []
        self._references: dict[Node, int] = {}

    def _add(self, node: Node) -> int:
        """Returns the reference to the node, which is entered unless an equal one is there."""
        if node not in self._references:
            self._references[node] = 2 * len(self._nodes)
            self._nodes.append(node)
        return self._references[node]

    def atom(self, literal: int) -> int:
        """Returns the reference for a literal. It shares a node with its negation."""
        return self._add(Node("atom", literal=literal & ~1)) ^ (literal & 1)

    def apply(self, operator: str, *operands: int, bounds: Bounds | None = None) -> int:
        """Returns the reference for one of SMV's operators, rewritten into those of `Node`."""
        if operator in _DUALS:
            negated = (operand ^ 1 for operand in operands)
            return self.apply(_DUALS[operator], *negated, bounds=bounds) ^ 1
        if operator in _SHORTHANDS:
            binary, left = _SHORTHANDS[operator]
            return self.apply(binary, self.atom(left), *operands, bounds=bounds)
        a, b = operands[0], operands[-1]
        match operator:
            case "!":
                return a ^ 1
            case "&":
                return self._and(a, b)
            case "->":
                return self._and(a, b ^ 1) ^ 1
            case "<->" | "xnor":
                return self._and(self._and(a, b ^ 1) ^ 1, self._and(a ^ 1, b) ^ 1)
            case "xor":
                return self.apply("<->", a, b) ^ 1
            case "AU":
                # A[a U b] is !E[!b U (!a & !b)] & !EG !b.
                blocked = self.apply("EU", b ^ 1, self._and(a ^ 1, b ^ 1))
                return self._and(blocked ^ 1, self.apply("EG", b ^ 1) ^ 1)
            case "U" | "S" if bounds:
                return self._unrolled("X" if operator == "U" else "Y", a, b, bounds)
        return self._add(Node(operator, operands, bounds=bounds or (0, 0)))

    def automaton(self, operator: str, moves: Sequence[tuple[int, int, int]], then: int) -> int:
        """Returns the reference for a `match` or a `prefix`, at whose end `then` must hold.

        Each move is a source, the literal that guards it, and a target.
        """
        guards = dict.fromkeys(guard for _, guard, _ in moves)
        operand_of = {guard: index for index, guard in enumerate(guards, 1)}
        indexed = tuple((source, operand_of[guard], target) for source, guard, target in moves)
        return self._add(Node(operator, (then, *map(self.atom, guards)), moves=indexed))

    def _and(self, a: int, b: int) -> int:
        """Returns the reference for a conjunction. Two atoms are joined into one."""
        true = self.atom(TRUE)
        if true in (a, b):
            return a if b == true else b
        left, right = self._nodes[a >> 1], self._nodes[b >> 1]
        if left.operator == right.operator == "atom":
            return self.atom(self._circuit.and_(left.literal ^ (a & 1), right.literal ^ (b & 1)))
        return self._add(Node("&", (a, b)))

    def _unrolled(self, step: str, path: int, goal: int, bounds: Bounds) -> int:
        """Returns a bounded until or since, written out with nested `step` operators, X or Y."""
        low, high = bounds
        result = goal
        for time in reversed(range(high)):
            result = self._and(path, self.apply(step, result))
            if time >= low:
                result = self.apply("|", goal, result)
        return result

    def literal_of(self, reference: int) -> int | None:
        """Returns the literal that a reference stands for, or None if it is temporal."""
        node = self._nodes[reference >> 1]
        return node.literal ^ (reference & 1) if node.operator == "atom" else None

    def renumbering(self, root: int) -> dict[int, int]:
        """Maps the references that `root` uses, of either sign, to those in its `extract`."""
        used, stack = set(), [root >> 1]
        while stack:
            if (index := stack.pop()) not in used:
                used.add(index)
                stack += (operand >> 1 for operand in self._nodes[index].operands)
        # Sorting keeps operands before their users.
        moves = enumerate(sorted(used))
        return {2 * old + sign: 2 * new + sign for new, old in moves for sign in (0, 1)}

    def extract(self, root: int) -> Formula:
        """Returns the formula at `root`, with only the nodes that it uses."""
        moved = self.renumbering(root)
        used = (self._nodes[reference >> 1] for reference in moved if not reference & 1)
        nodes = (
            node._replace(operands=tuple(map(moved.__getitem__, node.operands))) for node in used
        )
        return Formula(tuple(nodes), moved[root])
