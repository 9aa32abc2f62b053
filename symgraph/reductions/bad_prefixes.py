"""Turns "a finite path already violates this LTL formula" into an invariant.

Such a path is an *informative prefix* (Kupferman and Vardi 2001): the negated formula holds on it
without looking past its end. A free *promise* bit puts a subformula off to the next state, in which
it is *owed*. The formula is violated once all that is owed holds, and nothing more is promised.
"""

from __future__ import annotations

from dataclasses import replace

from symgraph.logic.aig import TRUE, primed
from symgraph.model.formulas import MATCHED, Formula, Node
from symgraph.model.model import Model, Property
from symgraph.model.variables import BooleanType, Variable


def with_bad_prefixes(model: Model, claim: Property) -> Model:
    """Returns the model with one invariant, whose counterexamples are the claim's bad prefixes.

    Like bounded model checking, it asks neither that the path can go on, nor that it is fair.
    """
    model = model.extendable()
    return _Monitor(model).for_violating(claim.formulas[0])


class _Monitor:
    def __init__(self, model: Model) -> None:
        self._model, self._circuit = model, model.circuit
        self._variables: list[Variable] = []
        self._initial: list[int] = []
        self._steps: list[int] = []
        self._promises: list[int] = []
        self._duties: list[int] = []  # what must hold in every state, the last one too

    def _new_bit(self) -> int:
        name = f"<prefix {len(self._variables)}>"
        self._variables.append(Variable.declare(self._circuit, name, BooleanType()))
        return self._variables[-1].bits[0]

    def _previous(self, bit: int, literal: int, at_first: int) -> int:
        """Makes the bit say that the literal held a step before, and returns it."""
        self._initial.append(bit ^ 1 ^ at_first)
        self._steps.append(self._circuit.iff(primed(bit), literal))
        return bit

    def _promise(self) -> int:
        self._promises.append(self._new_bit())
        return self._promises[-1]

    def _owe(self, promise: int, literal: int, at_first: int = 0) -> None:
        owed = self._previous(self._new_bit(), promise, at_first)
        self._duties.append(self._circuit.implies(owed, literal))

    def for_violating(self, formula: Formula) -> Model:
        circuit, model = self._circuit, self._model
        truths: dict[int, int] = {}  # for each reference, when the path shows that it holds
        for reference in sorted(formula.needed_to_violate()):
            node, sign = formula.nodes[reference >> 1], reference & 1
            operands = [truths[operand ^ sign] for operand in node.operands]
            truths[reference] = self._truth(node, sign, operands)
        self._owe(TRUE ^ 1, truths[formula.root ^ 1], at_first=1)
        is_bad = circuit.all([*self._duties, *(promise ^ 1 for promise in self._promises)])
        return replace(
            model,
            variables=(*model.variables, *self._variables),
            initial_constraints=(*model.initial_constraints, *self._initial),
            step_constraints=(*model.step_constraints, *self._steps, *self._duties),
            properties=(Property("invariant", "no bad prefix").forbidding(is_bad),),
        )

    def _truth(self, node: Node, sign: int, operands: list[int]) -> int:
        """Returns the literal for a node, or with `sign` 1 for its negation and its operands'."""
        circuit = self._circuit
        both, either = (circuit.or_, circuit.and_) if sign else (circuit.and_, circuit.or_)
        match node.operator:
            case "atom" if circuit.is_about_steps(node.literal):
                truth = self._promise()
                self._steps.append(circuit.implies(truth, node.literal ^ sign))
            case "atom":
                truth = node.literal ^ sign
            case "&":
                truth = both(*operands)
            case "X":
                truth = self._promise()
                self._owe(truth, operands[0])
            case "Y":
                truth = self._previous(self._new_bit(), operands[0], sign)
            case "U" | "S":
                rest = self._promise() if node.operator == "U" else self._new_bit()
                truth = either(operands[1], both(operands[0], rest))
                if node.operator == "U":
                    self._owe(rest, truth)
                else:
                    self._previous(rest, truth, sign)
            case _:  # the automaton of a PSL sequence
                promises = {state: self._promise() for state in node.states}
                accepts = dict.fromkeys(node.states, sign)
                for source, guard, target in node.moves:
                    rest = operands[0] if target == MATCHED else promises[target]
                    accepts[source] = either(accepts[source], both(operands[guard], rest))
                for state, promise in promises.items():
                    self._owe(promise, accepts[state])
                truth = accepts[0]
        return truth
