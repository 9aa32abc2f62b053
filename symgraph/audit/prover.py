"""The audit's way to ask a SAT solver about the literals of a circuit.

It has a Tseitin encoder of its own on purpose. If it shared the one in `sat/`, a wrong clause could
both make a search find a false proof and make the audit accept it.

Two kinds of literal meet here. A circuit's literal is twice a node's index, plus 1 if negated, so
`literal ^ 1` is its negation. The solver's literal is a signed integer, as in DIMACS. The public
methods take the circuit's literals.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from symgraph.logic.aig import FALSE, Circuit
from symgraph.sat.solver import CadicalSolver

# An implication whose conclusion has at most this many conjuncts is proved in one query. Splitting
# gives easier queries, but more of them. It is a rough choice that no benchmark has tuned.
_FEW_PIECES = 2


class RefutedError(Exception):
    """The evidence does not show what it claims, for this reason."""


class UnsupportedError(Exception):
    """The evidence may be right or wrong. It cannot be checked, for this reason."""


class Prover:
    """One incremental SAT solver for a circuit. A gate gets its clauses when first asked about."""

    def __init__(self, circuit: Circuit) -> None:
        self.circuit = circuit
        self._solver = CadicalSolver(lambda work: None)
        # The solver's literal for each encoded node. The solver's variable 1 is always true, so
        # node 0, the constant false, is -1.
        self._variables = {0: -1}

    def _solver_literal(self, literal: int) -> int:
        """Returns the solver's literal for a literal of the circuit that is encoded already."""
        return -self._variables[literal >> 1] if literal & 1 else self._variables[literal >> 1]

    def _encode(self, literal: int) -> int:
        """Adds the clauses that are missing below a literal, and returns the solver's literal.

        The three gates of a multiplexer get one variable together.
        """
        circuit, variables, add = self.circuit, self._variables, self._solver.add
        pending = [literal >> 1]
        while pending:
            if (node := pending[-1]) in variables:
                pending.pop()
                continue
            operands = circuit.as_multiplexer(node) or (circuit.left[node], circuit.right[node])
            if missing := [operand >> 1 for operand in operands if operand >> 1 not in variables]:
                pending += missing
                continue
            gate = variables[node] = self._solver.new()
            if len(operands) == 3:
                condition, then, otherwise = map(self._solver_literal, operands)
                # The gate equals the chosen branch: sign 1 passes on true, and -1 false. The third
                # clause is redundant, but propagates when both branches agree.
                for sign in 1, -1:
                    add([-condition, -sign * then, sign * gate])
                    add([condition, -sign * otherwise, sign * gate])
                    add([-sign * then, -sign * otherwise, sign * gate])
            elif operands[0] != FALSE:
                # An AND gate. A leaf has FALSE for its operands, and gets no clauses.
                a, b = map(self._solver_literal, operands)
                for clause in [-gate, a], [-gate, b], [gate, -a, -b]:
                    add(clause)
        return self._solver_literal(literal)

    def add_clause(self, clause: Iterable[int]) -> None:
        """Adds a clause that holds in all later queries."""
        self._solver.add([*map(self._encode, clause)])

    def is_possible(self, literals: Iterable[int]) -> bool:
        """Tells whether the literals can all be true together."""
        return self._solver.solve([*map(self._encode, literals)])

    def example(self, literals: Iterable[int], shown: Sequence[int]) -> list[int] | None:
        """Returns the values of `shown` in a case where all `literals` hold, or None if none is."""
        wanted = list(map(self._encode, shown))
        if not self.is_possible(literals):
            return None
        true = set(self._solver.model())
        # A variable that the solver's model leaves out counts as false.
        return [
            int(literal in true or (literal < 0 and -literal not in true)) for literal in wanted
        ]

    def unsat_core(self, literals: Iterable[int]) -> set[int]:
        """Returns those of the literals that are in the unsatisfiable core of the last query."""
        core = set(self._solver.core() or ())
        return {literal for literal in literals if self._solver_literal(literal) in core}

    def proves(self, given: Sequence[int], goals: Iterable[int]) -> bool:
        """Tells whether the `given` literals together imply all the `goals`.

        It proves one conjunct at a time, and keeps each as a clause that helps with the rest.
        """
        for premise, goal in self._obligations(self.circuit.all(given), goals):
            if self.is_possible([premise, goal ^ 1]):
                return False
            self.add_clause([premise ^ 1, goal])
        return True

    def _obligations(self, premise: int, goals: Iterable[int]) -> Iterator[tuple[int, int]]:
        """Splits the goals into small implications, and yields each premise and conclusion.

        A goal `a | (b & c & d)` becomes `!a -> b`, `!a -> c` and `!a -> d`. The pieces are not
        split again, because a goal built from a BDD would then give an implication for each of its
        paths.
        """
        circuit = self.circuit
        for goal in circuit.conjuncts(goals):
            # By De Morgan's law, the conjuncts of the negation are the negated disjuncts.
            disjuncts = (literal ^ 1 for literal in circuit.conjuncts([goal ^ 1]))
            pieces = {disjunct: circuit.conjuncts([disjunct]) for disjunct in disjuncts}
            widest = max(pieces, key=lambda disjunct: len(pieces[disjunct]), default=FALSE)
            if len(pieces) > 1 and len(pieces[widest]) > _FEW_PIECES:
                stronger = circuit.all(
                    [premise, *(other ^ 1 for other in pieces if other != widest)]
                )
                yield from ((stronger, piece) for piece in pieces[widest])
            else:
                yield premise, goal

    def require(self, given: Sequence[int], goals: Iterable[int], complaint: str) -> None:
        """Raises `RefutedError` with the complaint unless the `given` literals imply the goals."""
        if not self.proves(given, goals):
            raise RefutedError(complaint)
