"""Shortens a lasso where a state of the model comes twice, without any search.

That happens because a search sees more than the model: a tableau, or a counter of fairness
conditions. A *cut* keeps whole steps, each of which still leads to the state that the next one
leaves. So the result is a path of the model, and only the claim and fairness need a new check.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from symgraph.evidence.path_semantics import Timeline, ltl_holds
from symgraph.evidence.simulation import BitPath
from symgraph.logic.aig import primed
from symgraph.model.linear_ctl import as_ltl
from symgraph.model.model import Model, Property
from symgraph.model.variables import bits_of

# The values of literals that may be looked at. This many take about a tenth of a second.
_MOST_VALUES = 1_000_000


class _Cut(NamedTuple):
    """A lasso that is made of some of the `steps` of another."""

    steps: Sequence[int]
    loop_start: int


def without_detours(model: Model, claim: Property, lasso: BitPath) -> BitPath:
    """Returns a lasso that violates the linear-time property too, and is shorter if it can be."""
    assert lasso.loop_start is not None
    bits = bits_of(model.state_variables)
    states = [bytes(state.get(bit, 0) for bit in bits) for state in lasso.states]
    if len(set(states)) == len(states):
        return lasso
    judge = _Judge(model, claim, lasso)
    best = _Cut(range(len(states)), lasso.loop_start)
    while better := next(filter(judge.accepts, _cuts(best, states, judge)), None):
        best = better
    return BitPath(
        [lasso.states[step] for step in best.steps],
        [lasso.inputs[step] for step in best.steps],
        best.loop_start,
    )


def _cuts(lasso: _Cut, states: Sequence[bytes], judge: _Judge) -> Iterator[_Cut]:
    """Yields, for two visits of a state, the lassos that leave out or repeat what lies between."""
    steps, loop_start = list(lasso.steps), lasso.loop_start
    visits = defaultdict[bytes, list[int]](list)
    for position, step in enumerate(steps):
        visits[states[step]].append(position)
    for positions in visits.values():
        # Visits that lie far apart come first, as they gain the most.
        pairs = ((first, last) for first in positions for last in positions[::-1] if first < last)
        for first, last in pairs:
            if judge.is_tired:
                return
            yield _Cut(steps[:last], first)
            if first < loop_start < last:
                yield _Cut(steps[:first] + steps[last:] + steps[loop_start:last], first)
            else:
                skipped = last - first if last <= loop_start else 0
                yield _Cut(steps[:first] + steps[last:], loop_start - skipped)


class _Judge:
    """Tells whether a cut of one lasso is fair and violates the claim."""

    def __init__(self, model: Model, claim: Property, lasso: BitPath) -> None:
        self._formula, self._recurring = None, list(model.justice)
        self._pairs = model.compassion if claim.kind == "ltl" else ()
        if claim.kind == "justice":
            self._recurring += claim.literals()
        else:
            [formula] = claim.formulas
            self._formula = as_ltl(formula, model.circuit) if claim.kind == "ctl" else formula
        literals = [*self._recurring, *(literal for pair in self._pairs for literal in pair)]
        literals += self._formula.atoms() if self._formula else ()
        leaves = defaultdict[int, int](int)
        steps = zip(lasso.states, lasso.inputs, lasso.successors(), strict=True)
        for step, (state, inputs, following) in enumerate(steps):
            for leaf, value in (state | inputs).items():
                leaves[leaf] |= value << step
            for leaf, value in following.items():
                leaves[primed(leaf)] |= value << step
        length = len(lasso.states)
        truths = model.circuit.evaluate(literals, leaves, (1 << length) - 1)
        # For each literal, a 0 or a 1 for each step.
        self._digits = {
            literal: format(truth, f"0{length}b")[::-1]
            for literal, truth in zip(literals, truths, strict=True)
        }
        self._values_left = _MOST_VALUES

    @property
    def is_tired(self) -> bool:
        return self._values_left < 0

    def accepts(self, cut: _Cut) -> bool:
        self._values_left -= len(cut.steps) * (len(self._digits) + 1)
        timeline = Timeline(len(cut.steps), cut.loop_start)
        truths = {
            literal: int("".join(map(digits.__getitem__, reversed(cut.steps))), 2)
            for literal, digits in self._digits.items()
        }
        recurs = {literal for literal, truth in truths.items() if truth & timeline.loop}
        return (
            recurs.issuperset(self._recurring)
            and all(response in recurs for request, response in self._pairs if request in recurs)
            and not (self._formula and ltl_holds(self._formula, timeline, truths))
        )
