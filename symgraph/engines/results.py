"""The answer for one property, and the key under which a task publishes it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from symgraph.evidence.certificate import Certificate
from symgraph.evidence.explanation import Explanation
from symgraph.evidence.witness import Witness
from symgraph.model.model import Property
from symgraph.runtime.findings import Key

Verdict = Literal["holds", "fails", "unknown"]


@dataclass(frozen=True)
class Result:
    """What `check` found for one property.

    Args:
        property: The property that was checked.
        verdict: `holds`, `fails` or `unknown`. A COMPUTE that was solved holds, and so does a
            cover that a run reaches.
        value: The value of a COMPUTE: a number of steps, `infinity` or `undefined`. For a
            query such as `Pmax=?`, it is 0 or 1.
        vacuous: Whether it holds only for want of an initial state or a fair path. It is None
            where that was not found out.
        reason: Why the verdict is unknown or vacuous, why a trace is missing, or what a CTL
            formula's failure rests on beside its trace.
        witness: The counterexample, replayed on the model, if the property fails; or the run
            that reaches a cover.
        certificate: The proof, if the property holds and one was asked for.
        strategy: The name of the search strategy that decided it.
        depth: If the verdict is unknown, no counterexample has at most so many steps.
        explanation: Why the counterexample violates the property.

    Example:
        >>> import symgraph
        >>> model = symgraph.loads("MODULE main VAR n : 0..3; ASSIGN init(n) := 0; next(n) := 2;")
        >>> [result] = symgraph.check(model, invar="n < 2")
        >>> result.verdict, result.witness.states
        ('fails', ({'n': 0}, {'n': 2}))
    """

    property: Property
    verdict: Verdict
    value: int | str | None = None
    vacuous: bool | None = False
    reason: str | None = None
    witness: Witness | None = None
    certificate: Certificate | None = None
    strategy: str | None = None
    depth: int | None = None
    explanation: Explanation | None = field(default=None, repr=False, compare=False)


RESULT = Key[Result]("result")


def result_keys(indexes: Iterable[int]) -> list[Key[Result]]:
    """Returns the keys of the results for the properties with these indexes in the model."""
    return [RESULT.of(index) for index in indexes]
