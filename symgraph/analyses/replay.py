"""Defines `replay`, which checks a stored witness against a model.

A *witness* is a path that serves as evidence. Its *claim* is what the path is said to show: that a
property is violated, or that an objective is met. A witness without a claim need only be a path of
the model. `Witnesses` bundles several paths, each with its own claim.
"""

from __future__ import annotations

from dataclasses import replace

from symgraph.driver.arguments import compile_objective, require_model
from symgraph.errors import InputError, require
from symgraph.evidence import replay as simulation
from symgraph.evidence.explicit_replay import replay_path
from symgraph.evidence.replay import Replay
from symgraph.evidence.witness import Witness, Witnesses
from symgraph.explaining.counterexamples import explain
from symgraph.explaining.shown import Shown
from symgraph.expressions.properties import ModelExtension
from symgraph.expressions.text import Texts
from symgraph.model.explicit import AnyModel, ExplicitModel
from symgraph.model.explicit_to_symbolic import as_symbolic_model
from symgraph.model.model import BaseModel, Model, Property


def replay(model: BaseModel, witness: Witness, *, show: Texts = ()) -> Replay:
    """Checks by simulation that a witness is a path of the model, and shows what it claims.

    Args:
        model: The model that the witness is for.
        witness: The witness of a result, or one from `load_witness`.
        show: The DEFINEs or wires for the `signals` of the result's witness, as in `check`.

    Returns:
        A `Replay`, which is true if the witness is valid, and has the reason either way.

    Example:
        >>> import symgraph
        >>> model = symgraph.loads("a, !a")
        >>> [result] = symgraph.check(model, invar="a")
        >>> replay(model, result.witness).valid
        True
    """
    model = require_model(model)
    require(witness, Witness, "the witness")
    shown = Shown(model, show)
    if not isinstance(witness, Witnesses):
        by_names = _replay_one(model, witness, shown)
        # A `Replay` is true if it is valid. So this gives the first valid reading of the witness,
        # and if neither is valid, the reason why the reading by names failed.
        return by_names or _replay_by_positions(model, witness, shown) or by_names
    paths = (witness, *witness.others)
    results = [_replay_one(model, path, shown) for path in paths]
    for number, (path, result) in enumerate(zip(paths, results, strict=True), 1):
        if not result.valid:
            assert isinstance(path.claim, Property)
            which = f"claim {number} of {len(paths)}, about {path.claim.text}"
            return Replay(False, f"{which}: {result.reason}")
    reason = f"each of the {len(paths)} claims has a path that violates its property"
    return replace(results[0], reason=reason)


def _replay_by_positions(model: AnyModel, witness: Witness, shown: Shown) -> Replay | None:
    """Replays a circuit's witness with names such as `i0` read as positions.

    A circuit's signal can be called by its symbol, or by its position, such as `i0` for the first
    input. A stored witness may use the position where a symbol looks like a position too, and
    `aliases` maps such positions to the variables' names. Returns None if the model has no aliases,
    since the reading would then be the same as by names.
    """
    if not (isinstance(model, Model) and model.wiring and model.wiring.aliases):
        return None
    aliases = model.wiring.aliases
    states, inputs = (
        tuple({aliases.get(name, name): value for name, value in row.items()} for row in rows)
        for rows in (witness.states, witness.inputs)
    )
    return _replay_one(model, replace(witness, states=states, inputs=inputs), shown)


def _replay_one(model: AnyModel, witness: Witness, shown: Shown) -> Replay:
    """Compiles the witness's claim, if it has one, in the model, and checks the path against it."""
    try:
        if isinstance(witness.claim, Property):
            extension = ModelExtension(as_symbolic_model(model))
            claim = extension.compile_property(witness.claim)
            witness = replace(witness, claim=claim)
            result = _replay_against(extension.model, witness, claim)
        else:
            extended, goal = (
                compile_objective(model, witness.claim) if witness.claim else (model, None)
            )
            if isinstance(extended, ExplicitModel):
                result = replay_path(extended, witness, goal)
            else:
                result = simulation.replay(extended, witness, goal)
    except InputError as error:
        return Replay(False, f"the witness is about another model: {error.message}")
    return replace(result, witness=shown.with_signals(witness)) if result else result


def _replay_against(model: Model, witness: Witness, claim: Property) -> Replay:
    """Checks that the path violates a property, and explains why; or that it reaches a cover."""
    if claim.unsupported:
        return Replay(False, claim.unsupported)
    if claim.kind == "cover":
        return simulation.replay(model, witness, claim)
    claim = claim.in_its_logic()
    result = simulation.replay(model, witness, claim)
    if not result or claim.kind == "pctl":
        return result
    return replace(result, explanation=explain(model, claim, witness))
