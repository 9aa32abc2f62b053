"""Defines `simulate`, which makes one run of a model, by chance or by the caller's choice.

A *walker* draws the successors of a state in random order: with a SAT solver for a circuit, or from
the lists of an explicit model. The successors of the state None are the initial states.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice, repeat, starmap
from random import Random
from typing import TYPE_CHECKING, NamedTuple

from symgraph import sat
from symgraph.analyses.replay import replay
from symgraph.driver.arguments import require_model
from symgraph.driver.validation import validate_by_sat
from symgraph.errors import UsageError, require, require_if_given
from symgraph.evidence.explicit_walker import ExplicitWalker
from symgraph.evidence.witness import Valuation, Witness
from symgraph.explaining.shown import Shown
from symgraph.expressions.properties import ModelExtension
from symgraph.expressions.text import Text, Texts, text_of
from symgraph.expressions.vertex_conditions import vertices_satisfying
from symgraph.logic.aig import NEXT, TRUE
from symgraph.model.explicit import AnyModel, ExplicitModel
from symgraph.model.model import BaseModel, Model

if TYPE_CHECKING:
    from symgraph.audit.sat_walker import SatWalker

# So many successors are offered to `choose`. Each takes a call of the solver, and a person must be
# able to read the list. No benchmark has tuned it.
_MOST_OFFERED = 20


class Successor(NamedTuple):
    """A step that `simulate` offers to its `choose` function.

    Args:
        inputs: The values of the inputs that lead to the state. An initial state has none.
        state: The values of the state variables.

    Example:
        >>> Successor({"go": True}, {"n": 1}).state["n"]
        1
    """

    inputs: Valuation
    state: Valuation


@dataclass(frozen=True)
class Simulation:
    """The answer of `simulate`.

    Args:
        witness: The run, or None if no run can start.
        deadlock: Whether its last state has no successor.
        warnings: Those of the model, and why the run ended early if the constraint ended it.

    Example:
        >>> import symgraph
        >>> run = simulate(symgraph.loads("a, !a"), steps=3)
        >>> len(run.witness.states), run.deadlock
        (4, False)
    """

    witness: Witness | None
    deadlock: bool
    warnings: tuple[str, ...] = ()

    def rows(self) -> list[Valuation]:
        """Returns the rows of the `witness`, or none if no run can start.

        Example:
            >>> import symgraph
            >>> len(simulate(symgraph.loads("a, !a"), steps=3).rows())
            4
        """
        return self.witness.rows() if self.witness else []

    def _repr_html_(self) -> str:
        if not self.witness:
            return "<p>No run can start.</p>"
        ending = "<p>Its last state is a deadlock.</p>" if self.deadlock else ""
        return self.witness._repr_html_() + ending


def simulate(
    model: BaseModel,
    *,
    steps: int = 20,
    seed: int = 0,
    constraint: Text | None = None,
    choose: Callable[[Valuation | None, Sequence[Successor]], Successor | None] | None = None,
    start: Witness | None = None,
    at: int | None = None,
    show: Texts = (),
) -> Simulation:
    """Makes one run of the model, of so many steps or until it cannot go on.

    Args:
        model: Any model.
        steps: The most steps.
        seed: The seed of the random choices. The same seed gives the same run.
        constraint: An expression that must hold in every state of the run.
        choose: Picks each state, in place of chance. It is given the last state, or at first None,
            and up to 20 successors. It returns one of those, or None to stop.
        start: A witness to go on from. The run begins with its states, and `steps` counts the rest.
        at: The index of the last state to take from `start`; by default, all are taken.
        show: The DEFINEs or wires for the run's `signals`, as names that may have `*`. By default
            they are the model's outputs, and those that its properties read.

    Returns:
        A `Simulation`, whose `witness` is the run.

    Raises:
        UsageError: `steps` is negative, `start` is no path of the model, or `choose` returns what
            it was not offered.
        InputError: The constraint cannot be read, or a run reaches an undefined expression.

    Example:
        >>> import symgraph
        >>> model = symgraph.loads("MODULE main VAR n : 0..2; INIT n = 0 TRANS next(n) = n + 1")
        >>> run = simulate(model)
        >>> [state["n"] for state in run.witness.states], run.deadlock
        ([0, 1, 2], True)
    """
    model = require_model(model)
    condition = None if constraint is None else text_of(constraint)
    if not (type(steps) is int and steps >= 0):
        raise UsageError(f"steps must be a number from 0 up, not {steps!r}")
    require_if_given(seed, int | float | str | bytes, "the seed", "a number")
    require_if_given(choose, Callable, "choose", "a function")
    shown = Shown(model, show)
    walker = walker_for(model, condition, Random(seed))
    path = _beginning(model, start, at)
    state, warnings = path[-1].state if path else None, model.warnings
    # The path begins with the initial state, so it has one entry more than it has steps.
    longest = steps + max(len(path), 1)
    while len(path) < longest:
        successors = starmap(Successor, walker.successors(state))
        offered = list(islice(successors, _MOST_OFFERED if choose else 1))
        if not offered:
            # Warn if no run can start, or if the constraint forbids every successor. A true
            # deadlock needs no warning, as the answer has a field for it.
            if state is None or walker.can_leave(state):
                warnings += (_dead_end_warning(state is None, bool(condition)),)
            break
        picked = choose(state, offered) if choose else offered[0]
        if picked is None:
            break
        if picked not in offered:
            raise UsageError("choose must return one of the successors that it is given, or None")
        path.append(picked)
        state = picked.state
    if state is None:
        return Simulation(None, False, warnings)
    witness = Witness(tuple(step.state for step in path), tuple(step.inputs for step in path[1:]))
    return Simulation(shown.with_signals(witness), not walker.can_leave(state), warnings)


def _beginning(model: AnyModel, start: Witness | None, at: int | None) -> list[Successor]:
    """Returns the steps of a witness up to the state `at`, if the model has them."""
    if start is None:
        if at is not None:
            raise UsageError("'at' is a state of the witness 'start', so give that too")
        return []
    require(start, Witness, "the start")
    last = len(start.states) - 1
    at = last if at is None else at
    if not (type(at) is int and 0 <= at <= last):
        raise UsageError(f"the witness has the states 0 to {last}, and no state {at!r}")
    prefix = Witness(start.states[: at + 1], start.inputs[:at])
    result = replay(model, prefix)
    if not result.witness:
        raise UsageError(f"the witness is no run of this model: {result.reason}")
    inputs = chain([Valuation()], result.witness.inputs, repeat(Valuation()))
    return list(map(Successor, inputs, result.witness.states))


def walker_for(model: AnyModel, constraint: str | None, rng: Random) -> ExplicitWalker | SatWalker:
    """Returns what draws the model's steps, into the states that meet the constraint."""
    if isinstance(model, ExplicitModel):
        # Bit k of the mask tells whether vertex k is allowed. The mask -1 has all bits set.
        allowed = vertices_satisfying(model, constraint, "constraint") if constraint else -1
        return ExplicitWalker(model, allowed, rng)
    if not sat.is_installed():
        raise UsageError(f"{sat.MISSING}, so only explicit files can be simulated")
    from symgraph.audit.sat_walker import SatWalker

    extension = ModelExtension(model)
    literal = extension.compile_condition(constraint, "constraint") if constraint else TRUE
    validate_by_sat(extension.model)
    return SatWalker(extension.model, literal, rng)


def constrained_walker(
    model: Model, rng: Random, on_arrival: str | None = None, on_step: str | None = None
) -> SatWalker:
    """Returns what draws the steps that meet two conditions, which may both read the inputs.

    `on_arrival` is about the state after the step, and `on_step` may have `next`.
    """
    if on_arrival or on_step:
        extension = ModelExtension(model)
        arrives, steps = (
            extension.compile_step_condition(text or "TRUE", "constraint")
            for text in (on_arrival, on_step)
        )
        model = extension.model
        if model.circuit.reads(arrives) & NEXT:
            raise UsageError("this constraint is about the next state already, so it has no 'next'")
        added = model.circuit.shift(arrives), steps
        model = replace(model, step_constraints=(*model.step_constraints, *added))
    walker = walker_for(model, None, rng)
    assert not isinstance(walker, ExplicitWalker)
    return walker


def _dead_end_warning(is_at_the_start: bool, is_constrained: bool) -> str:
    missing = "there is no initial state" if is_at_the_start else "there is no successor"
    return f"{missing} that meets the constraint" if is_constrained else missing
