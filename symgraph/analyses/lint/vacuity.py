"""Vacuity (Beer, Ben-David, Eisner and Rodeh 2001): a property holds for a part of it at its worst.

A subformula is at its *worst* as FALSE, or as TRUE if it lies under an odd number of negations. A
*mutant* is the property with one subformula so replaced. One under `<->` or `xor` has no worst. It
is enough to try the smallest subformulas that have one (Kupferman and Vardi 2003). The conclusion
of each implication is tried too, since "the premise never occurs" is the most useful thing to say.

A mutant leaves out the conjuncts beside its subformula where it can: of `G (a & b)`, the mutant for
`a` is `G FALSE`, without `b`. That keeps it small. The property itself must then be checked too.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from symgraph.analyses.lint.report import LintFinding, finding_at
from symgraph.engines.results import Result
from symgraph.explaining.sentences import quote
from symgraph.expressions.psl.operators import Operand
from symgraph.expressions.rebuilding import Rebuilt
from symgraph.logic.aig import FALSE, TRUE
from symgraph.model.formulas import FormulaBuilder, Node
from symgraph.model.model import Model, Property
from symgraph.model.written_formula import Subexpression, WrittenFormula

# The operators that may be rebuilt for the mutants of one property. A disjunction of n conditions
# takes about n² / 2, and this many take a second or two.
_MOST_REBUILT = 300_000
# A message names at most so many subformulas.
_MOST_NAMED = 3
# The operand in which each of these operators is antitone. It is monotone in any other.
_NEGATING = {"!": 0, "->": 0, "never": 0, "|->": 0, "|=>": 0}
_NEGATING |= {f"before{end}": 1 for end in ("", "!", "_", "!_")}
# These are neither monotone nor antitone in their operands, and nor is `next_event` in its event.
_MIXING = ("<->", "xor", "xnor", "[->", "[=")
_ALWAYS = ("G", "AG", "always")
# These distribute over a conjunction, and their duals over a disjunction.
_UNIVERSAL = {
    True: ("!", "&", "|", "->", "G", "AG", "always", "X", "AX", "next"),
    False: ("!", "&", "|", "->", "F", "EF", "X", "EX"),
}


class Mutant(NamedTuple):
    """A property with a subformula, which a message calls `title`, replaced by `worst`.

    If the subformula concludes an implication, `unmet_premise` may say in words what the mutant
    claims of the premise. A mutant without a title has the whole property at its worst.
    """

    claim: Property
    title: str = ""
    worst: bool = False
    unmet_premise: str | None = None


class Mutation(NamedTuple):
    """A property as it was stated, with its mutants, and whether those are all that there are.

    `original` is the property to check beside them, if they do not imply it.
    """

    stated: Property
    mutants: list[Mutant]
    original: Property | None = None
    is_complete: bool = True

    def claims(self) -> Iterator[Property]:
        """Yields the properties that must be decided."""
        yield from (mutant.claim for mutant in self.mutants)
        if self.original:
            yield self.original


class _FoldingBuilder(FormulaBuilder):
    """A builder that evaluates operators on constants, so that `p -> F FALSE` is just `!p`."""

    def _add(self, node: Node) -> int:
        if node.operator != "atom":
            first, last = self.literal_of(node.operands[0]), self.literal_of(node.operands[-1])
            if node.operator in ("X", "EX", "EG", "U", "EU", "S") and last in (FALSE, TRUE):
                return node.operands[-1]
            if node.operator in ("U", "EU", "S") and first == FALSE:
                return node.operands[-1]
            if node.operator == "&" and FALSE in (first, last):
                return self.atom(FALSE)
        return super()._add(node)


class _Place(NamedTuple):
    """Where a subformula lies: its polarity, and the nearest node above that a mutant keeps.

    That is the operand number `operand` of the node `parent`, or None for the root. The place
    `is_universal` if every operator above distributes over conjunction.
    """

    is_positive: bool
    is_universal: bool
    parent: int | None = None
    operand: int = 0


def mutation_of(model: Model, stated: Property) -> Mutation:
    """Returns the mutants of a property. Their gates go into the model's circuit."""
    claim = replace(stated.in_its_logic(), text="a mutant", name=None, written=(), location=None)
    if claim.kind == "justice":
        return Mutation(stated, [Mutant(replace(claim, formulas=()))])
    builder = _FoldingBuilder(model.circuit)

    def as_claim(reference: int) -> Property:
        mutated = replace(claim, formulas=(builder.extract(reference),))
        if claim.is_about_states and model.constraints_bind_last_state:
            return mutated.forbidding(
                model.circuit.all([mutated.violation, *model.step_constraints])
            )
        return mutated

    whole = Mutation(stated, [Mutant(as_claim(builder.atom(FALSE)))])
    if not stated.written:
        return whole
    [written] = stated.written
    rebuilt = Rebuilt(
        written, model.circuit, builder, lambda index: written.nodes[index].literal or FALSE
    )
    places, targets = _places(written)
    mutants, steps = [], 0
    for index, premise in targets.items():
        if steps > _MOST_REBUILT:
            break
        place = places[index]
        worst = not place.is_positive
        value: Operand = builder.atom(TRUE if worst else FALSE)
        while place.parent is not None:
            operands = [rebuilt.values[each] for each in written.nodes[place.parent].operands]
            operands[place.operand] = value
            value, place = rebuilt.apply(place.parent, operands), places[place.parent]
            steps += 1
        unmet = None if premise is None else _unmet(model, stated, places, premise)
        mutated = as_claim(rebuilt.as_formula(value))
        mutants.append(Mutant(mutated, _title(written, index), worst, unmet))
    drops_conjuncts = any(
        _is_dropped(written.nodes[index], place) for index, place in places.items()
    )
    original = replace(claim, formulas=stated.formulas) if drops_conjuncts else None
    return Mutation(stated, mutants, original, len(mutants) == len(targets)) if mutants else whole


def _is_dropped(node: Subexpression, place: _Place) -> bool:
    """Tells whether a node is a conjunction of which a mutant keeps only one operand."""
    return place.is_universal and node.operator == ("&" if place.is_positive else "|")


def _places(written: WrittenFormula) -> tuple[dict[int, _Place], dict[int, int | None]]:
    """Returns the place of each subformula that has a worst, and which of those to replace.

    Each of the latter comes with its premise, if it is a conclusion whose mutant is about that.
    """
    places = {written.root: _Place(is_positive=True, is_universal=True)}
    targets: dict[int, int | None] = {}
    for index in reversed(written.subformulas):
        if (place := places.get(index)) is None or written.is_constant(index):
            continue
        node = written.nodes[index]
        if written.is_atomic(index) or node.operator in _MIXING:
            targets.setdefault(index, None)
            continue
        is_universal = place.is_universal and node.operator in _UNIVERSAL[place.is_positive]
        for number, operand in enumerate(node.operands):
            if _is_dropped(node, place):
                places[operand] = place
            elif number or not node.operator.startswith("next_event"):
                is_positive = place.is_positive != (_NEGATING.get(node.operator) == number)
                places[operand] = _Place(is_positive, is_universal, index, number)
        is_implication = node.operator in ("->", "|->", "|=>")
        if is_implication and place.is_positive and place.is_universal:
            premise, conclusion = node.operands
            if not written.is_constant(conclusion):
                targets[conclusion] = premise
    return places, dict(sorted(targets.items()))


def _title(written: WrittenFormula, index: int) -> str:
    """Quotes a subformula, and says which one is meant if the formula has its text again."""
    text, node = written.text_of(index), written.nodes[index]
    written_text = written.text[slice(*node.span)]
    if node.bindings:
        values = ", ".join(f"{name} = {value}" for name, value in node.bindings.items())
        return f"{quote(text)} (for {values})"
    if written.text.count(written_text) == 1:
        return quote(text)
    spans = (written.nodes[other].span for other in written.subformulas)
    starts = sorted({start for start, end in spans if written.text[start:end] == written_text})
    if len(starts) == 1:
        return quote(text)
    return f"{quote(text)} (occurrence {starts.index(node.span[0]) + 1} of {len(starts)})"


def _unmet(model: Model, stated: Property, places: Mapping[int, _Place], premise: int) -> str:
    """Says where a premise is never met, given that its implication holds without a conclusion."""
    [written] = stated.written
    above, parent = [], places[premise].parent
    while parent is not None and (parent := places[parent].parent) is not None:
        above.append(written.nodes[parent].operator)
    is_temporal = not stated.in_its_logic().is_about_states
    if any(operator not in _ALWAYS for operator in above):
        where = " where the formula asks for it"
    else:
        where = " at the start" if is_temporal and not above else ""
    if is_temporal and (model.justice or model.compassion):
        where += " on a fair path"
    elif is_temporal and model.may_block:
        where += " on an infinite path"
    return f"its premise {_title(written, premise)} is never met{where}"


def judge_mutation(
    mutation: Mutation, results: Mapping[Property, Result]
) -> tuple[LintFinding | None, str | None]:
    """Returns the finding if the property is vacuous, or else a text if that is undecided."""
    stated, mutants, original, is_complete = mutation
    name = stated.name or stated.text
    subject = quote(name) + (f" in {stated.instance}" if stated.instance else "")
    verdict = results[original].verdict if original else "holds"
    surviving = [mutant for mutant in mutants if results[mutant.claim].verdict == "holds"]
    if verdict == "holds" and surviving:
        message = f"{subject} holds vacuously: {_why(surviving, results)}"
        return finding_at(stated.location, "vacuous", message), None
    are_refuted = is_complete and all(results[each.claim].verdict == "fails" for each in mutants)
    if verdict == "fails" or are_refuted:
        return None, None
    return None, f"vacuous: {subject}" + (
        f", line {stated.location.line}" if stated.location else ""
    )


def _why(surviving: list[Mutant], results: Mapping[Property, Result]) -> str:
    """Says what the mutants that hold tell of their property."""
    for mutant in surviving:
        if (result := results[mutant.claim]).vacuous and result.reason:
            return result.reason
    if not surviving[0].title:
        return "the model has no run that it could speak of"
    # Of nested implications, the outermost comes last.
    for mutant in reversed(surviving):
        if mutant.unmet_premise:
            return f"{mutant.unmet_premise}, so {mutant.title} is never put to the test"
    changes = {f"{str(each.worst).upper()} in place of {each.title}": 0 for each in surviving}
    more = f"; and so for {len(changes) - _MOST_NAMED} more" if len(changes) > _MOST_NAMED else ""
    return f"it would hold with {', or with '.join(list(changes)[:_MOST_NAMED])}{more}"
