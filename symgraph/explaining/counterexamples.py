"""Explains a counterexample: which conditions of its property make it fail, and in which states.

The property is compiled again from its written form, with a variable of its own for each atomic
condition, so that no two of them are fused. `justification` then picks the values that are enough.

A set of positions is an integer whose bit k stands for state k. A *reference* is twice the index of
a formula's node, plus 1 if negated.
"""

from __future__ import annotations

from collections.abc import Mapping

from symgraph.evidence.explanation import Cause, Explanation
from symgraph.evidence.path_semantics import past_depth
from symgraph.evidence.trace_values import TraceValues
from symgraph.evidence.witness import Witness
from symgraph.explaining import sentences
from symgraph.explaining.justification import Justifier
from symgraph.expressions.rebuilding import Rebuilt
from symgraph.logic.aig import Circuit
from symgraph.model.explicit import positions_in
from symgraph.model.formulas import CTL_OPERATORS, FormulaBuilder, Node
from symgraph.model.model import Model, Property
from symgraph.model.written_formula import WrittenFormula

# The operators whose value, if it is this one, is due to one operand at one position.
_DUE_TO_ONE = {
    **dict.fromkeys(("&", "G", "AG", "always"), False),
    **dict.fromkeys(("|", "F", "EF", "eventually!"), True),
}


def explain(
    model: Model, claim: Property, witness: Witness, labels: Mapping[int, int] = {}
) -> Explanation:
    """Returns why a witness, which has been replayed, violates a property.

    `labels` has the states at which the temporal subformulas of a CTL formula hold, by their
    references. Without them, a failure that depends on other paths has no causes.
    """
    values = TraceValues(model, witness)
    values.evaluate(claim.literals())
    if claim.kind == "justice":
        return _of_justice(claim, values)
    position = 0
    if claim.kind in ("invariant", "bad"):
        violated = values.where(claim.violation)
        if claim.on_steps:
            violated &= values.timeline.before(values.timeline.everywhere)
        position = positions_in(violated)[0]
    if not claim.written:
        because = sentences.because(values.deciding_values(claim.violation, position))
        line = (
            f"The bad state '{claim.name or claim.text}' is reached in state {position}{because}."
        )
        return Explanation((Cause(position, claim.text, True),), (line,))
    is_fair = bool(model.justice)
    return _Explainer(claim.written[0], values, labels).explanation(position, is_fair)


def _of_justice(claim: Property, values: TraceValues) -> Explanation:
    """Explains a justice property by the first state of the loop that meets each condition."""
    causes, lines = (
        [],
        [f"The loop meets all that '{claim.name or claim.text}' asks for, for ever:"],
    )
    for number, literal in enumerate(claim.literals()):
        state = positions_in(values.where(literal) & values.timeline.loop)[0]
        causes.append(Cause(state, f"{claim.text}[{number}]", True))
        because = sentences.because(values.deciding_values(literal, state))
        lines.append(f"  its condition {number} is true in state {state}{because}")
    return Explanation(tuple(sorted(causes)), sentences.capped(lines))


class _Explainer:
    """A written formula as a table of nodes in which each connective and condition has its own."""

    def __init__(
        self, written: WrittenFormula, values: TraceValues, labels: Mapping[int, int]
    ) -> None:
        self._written, self._values = written, values
        self._references, nodes, turns = _unfused(written)
        self._justifier = Justifier(nodes, values.timeline, turns)
        self._facts: dict[int, int] = {}
        # The subformula that each fact is about, with its value.
        self._subjects: dict[int, tuple[int, bool]] = {}
        atomic = [written.nodes[index].literal for index in written.subformulas]
        values.evaluate(literal for literal in atomic if literal is not None)
        for index, reference in self._references.items():
            node = written.nodes[index]
            if written.is_atomic(index) and not written.is_constant(index):
                assert node.literal is not None
                truths = values.where(node.literal), values.where(node.literal ^ 1)
            elif node.operator in CTL_OPERATORS and labels and node.reference is not None:
                truths = labels[node.reference], labels[node.reference ^ 1]
            else:
                continue
            for sign, positions in enumerate(truths):
                self._facts[reference ^ sign] = positions
                self._subjects.setdefault(reference ^ sign, (index, not sign))

    def explanation(self, position: int, is_fair: bool) -> Explanation:
        """Explains why the formula is false at a position. `is_fair` says that fairness applies."""
        written, justifier = self._written, self._justifier
        violation = self._references[written.root] ^ 1
        if not justifier.certain(self._facts)[violation] >> position & 1:
            return Explanation((), ("The failure depends on other paths than this one.",))
        facts = justifier.enough(self._facts, violation, position)
        causes: list[Cause] = []
        lines, other_paths = [], []
        for reference in sorted(facts, key=lambda fact: facts[fact] & -facts[fact]):
            (index, value), states = self._subjects[reference], positions_in(facts[reference])
            if written.is_atomic(index):
                causes += (Cause(state, written.text_of(index), value) for state in states)
                lines.append(self._line(index, value, states))
            else:
                other_paths.append(sentences.of_other_paths(written, index, value, states, is_fair))
        part, value, state = self._failing_part(justifier.certain(facts), position)
        headline = sentences.of_failing_part(written, part, value, state)
        lines += other_paths
        if len(lines) == 1 and self._references[part] ^ (not value) in facts:
            # The one fact says all that the headline would.
            lines = [f"{lines[0][0].upper()}{lines[0][1:]}."]
        else:
            lines = [headline + (":" if lines else "."), *(f"  {line}" for line in lines)]
        causes.sort(key=lambda cause: cause.state)
        return Explanation(tuple(causes), sentences.capped(lines), "; ".join(other_paths) or None)

    def _line(self, index: int, value: bool, states: list[int]) -> str:
        """Says where a condition has a value, and for a single state which variables decide it."""
        literal, text = self._written.nodes[index].literal, self._written.text_of(index)
        line = sentences.of_condition(text, value, states, self._values.timeline)
        if len(states) == 1 and literal is not None:
            line += sentences.because(self._values.deciding_values(literal, states[0]), text)
        return line

    def _failing_part(self, certain: list[int], position: int) -> tuple[int, bool, str]:
        """Returns the smallest subformula that alone is to blame, its value, and in which state."""
        nodes, path = self._written.nodes, self._justifier.unrolled
        index, value, here = self._written.root, False, 1 << position
        while not self._written.is_atomic(index):
            node, later = nodes[index], here
            if node.operator == "!" and node.operands[0] in self._references:
                index, value = node.operands[0], not value
                continue
            if _DUE_TO_ONE.get(node.operator) is not value or node.argument:
                break
            if len(node.operands) == 1:
                later = path.spread(here, path.everywhere)
            blamed = [
                (operand, positions)
                for operand in node.operands
                if operand in self._references
                and (positions := certain[self._references[operand] ^ (not value)] & later)
            ]
            if not blamed:
                break
            index, positions = blamed[0]
            here = positions & -positions
        folded = self._values.timeline.folded(here, path)
        # A past operator can have another value in a state when the loop has come back to it.
        turn = "" if folded == here else " (in a later turn of the loop)"
        return index, value, f"state {folded.bit_length() - 1}{turn}"


def _unfused(written: WrittenFormula) -> tuple[dict[int, int], list[Node], int]:
    """Compiles a formula with a new variable for each atomic condition, and an `&` for each gate.

    Returns the reference of each subformula but PSL's sequences, the nodes, and how deeply past
    operators are nested. The circuit's nodes come first, so a literal is its own reference.
    """
    circuit = Circuit()
    builder = FormulaBuilder(circuit)
    variables: dict[str, int] = {}

    def literal_for(index: int) -> int:
        literal, text = written.nodes[index].literal, written.text_of(index)
        if written.is_constant(index):
            assert literal is not None
            return literal
        if text not in variables:
            variables[text] = circuit.new_input()
        return variables[text]

    rebuilt = Rebuilt(written, circuit, builder, literal_for)
    root = rebuilt.as_formula(rebuilt.values[written.root])
    formula, renumbering = builder.extract(root), builder.renumbering(root)
    gates = zip(circuit.left, circuit.right, strict=True)
    nodes = [Node("&", gate) if gate[0] else Node("atom") for gate in gates]
    moved: list[int] = []  # for each reference of `formula`, that into `nodes`
    for node in formula.nodes:
        reference = node.literal
        if node.operator != "atom":
            reference = 2 * len(nodes)
            nodes.append(node._replace(operands=tuple(moved[each] for each in node.operands)))
        moved += reference, reference ^ 1
    references = {}
    for index, value in (rebuilt.values | {written.root: root}).items():
        if isinstance(value, int):
            if (literal := builder.literal_of(value)) is not None:
                references[index] = literal
            elif value in renumbering:
                references[index] = moved[renumbering[value]]
    return references, nodes, past_depth(formula)
