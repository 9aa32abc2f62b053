"""The branches of each `case` as invariants, which hold just if a branch is never taken.

A branch is taken where its test holds, no earlier test does, and every `case` round it takes the
branch that it lies in. A module's branch counts as taken if any of the module's instances takes it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from symgraph.analyses.lint.report import LintFinding, finding_at
from symgraph.errors import Location
from symgraph.logic.aig import FALSE, INPUT, NEXT, TRUE, Circuit
from symgraph.model.fault_relaxation import with_first_state_flag
from symgraph.model.model import Model, Property
from symgraph.model.source_map import BranchPlace, Cases

# These keep a message to one line of a terminal.
_LONGEST_TEXT, _MOST_LINES = 50, 10


class Branch(NamedTuple):
    """A branch as it is written. It is dead if all its `invariants` hold.

    If a macro has put several branches at the `place`, `number` tells which of them this is.
    """

    place: Location
    number: int | None
    invariants: list[Property]
    is_initial: bool
    is_shadowed: bool


def branches_of(model: Model) -> tuple[Model, list[Branch]]:
    """Returns the branches, and the model with the gates and any variable that they need."""
    circuit = model.circuit
    is_first = TRUE
    if any(cases.is_initial for cases in model.source_map.cases):
        model, is_first = with_first_state_flag(model)
    # For each branch, the conditions under which it is taken: in a state, and in a step.
    taken = defaultdict[BranchPlace, list[int]](lambda: [FALSE, FALSE])
    initial, shadowed = set(), set()
    for cases in model.source_map.cases:
        for place, condition, follows_true in _conditions(circuit, cases):
            reads = circuit.reads(condition)
            if cases.is_initial:
                condition = circuit.and_(condition, is_first)
                initial.add(place)
            elif reads & (INPUT | NEXT):
                condition = circuit.and_(condition, cases.running)
            # Without constraints any inputs make a step, and a state is cheaper to ask for.
            needs_a_step = bool(reads & NEXT or (reads & INPUT and model.may_block))
            taken[place][needs_a_step] = circuit.or_(taken[place][needs_a_step], condition)
            if follows_true:
                shadowed.add(place)
    branches, offsets = [], defaultdict[Location, list[int]](list)
    for location, offset in sorted(taken, key=lambda place: place.offset):
        offsets[location].append(offset)
    for place, conditions in taken.items():
        if conditions[0] != TRUE:
            invariants = [
                Property("invariant", "a branch", on_steps=bool(on_steps)).forbidding(condition)
                for on_steps, condition in enumerate(conditions)
                if condition != FALSE
            ]
            sharing = offsets[place.location]
            number = sharing.index(place.offset) + 1 if len(sharing) > 1 else None
            branches.append(
                Branch(place.location, number, invariants, place in initial, place in shadowed)
            )
    return model, branches


def _conditions(circuit: Circuit, cases: Cases) -> Iterator[tuple[BranchPlace, int, bool]]:
    """Yields each branch, when it is taken, and whether a TRUE test precedes it."""
    # For each selection: whether it lies under `next`, and when each of its operands is evaluated.
    contexts: dict[int, tuple[bool, list[int]]] = {}
    for index, (tests, places, parent, operand) in reversed([*enumerate(cases.selections)]):
        is_later, reached = False, TRUE
        if parent is not None:
            is_later, evaluated = contexts[parent]
            reached = evaluated[operand]
        evaluated = [] if tests else [reached]
        for test in map(circuit.shift, tests) if is_later else tests:
            evaluated += reached, circuit.and_(reached, test)
            reached = circuit.and_(reached, test ^ 1)
        contexts[index] = is_later or not tests, evaluated
        first_true = tests.index(TRUE) if TRUE in tests else len(tests)
        for number, place in enumerate(places):
            if place:
                yield place, evaluated[2 * number + 1], number > first_true


def judge_branches(
    branches: list[Branch], verdicts: Mapping[Property, str]
) -> tuple[list[LintFinding], list[str]]:
    """Returns a finding for each dead branch, and a text for those that are undecided."""
    findings, open_lines = [], set()
    for place, number, invariants, is_initial, is_shadowed in branches:
        answers = {verdicts[invariant] for invariant in invariants}
        if "fails" in answers:
            continue
        if "unknown" in answers:
            open_lines.add(place.line)
            continue
        branch = f"branch {number} of this macro" if number else "this branch"
        message = f"no {'initial' if is_initial else 'reachable'} state takes {branch}"
        text = place.line_text[place.column - 1 :].partition(";")[0].partition("--")[0].strip()
        if text and not number:
            ellipsis = " ..." if len(text) > _LONGEST_TEXT else ""
            message += f", '{text[:_LONGEST_TEXT]}{ellipsis}'"
        if is_shadowed:
            message += "; the test of an earlier one is always true"
        findings.append(finding_at(place, "dead-branch", message))
    lines = ", ".join(map(str, sorted(open_lines)[:_MOST_LINES]))
    if len(open_lines) > _MOST_LINES:
        lines += f" and {len(open_lines) - _MOST_LINES} more"
    return findings, [f"dead-branch: the branches on line(s) {lines}"] if lines else []
