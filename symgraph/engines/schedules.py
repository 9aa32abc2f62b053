"""Which strategies race by default, in which order, and for how long a first turn."""

from __future__ import annotations

from typing import NamedTuple

from symgraph.model.model import Model

_FEW_BITS = 60


class Schedule(NamedTuple):
    """The first turn of each strategy, in units of the race. One that `leads` keeps its place."""

    turns: dict[str, float]
    leads: bool = True


def schedule_for(model: Model, engine: str) -> Schedule:
    is_safety = all(asked.is_about_states for asked in model.properties)
    if engine == "bdd":
        return Schedule(_on_bdds(model, is_safety))
    if engine == "sat":
        second = {"k-induction": 0.5} if is_safety else {"k-liveness": 1}
        return Schedule(
            {"ic3": 1, "bmc": 0.5, **second, "simulation": 0.2, "bmc-leaps": 0.5, "ic3-ctg": 0.5},
            False,
        )
    if not model.wiring:
        helpers = {"backward": 0.5, "bmc": 0.25, "forward-declared": 1, "ic3": 0.5}
        return Schedule(
            {
                "forward": 4,
                **helpers,
                "localisation": 0.5,
                "per-image": 1,
                "k-induction": 0.25,
                "k-liveness": 0.25,
            }
        )
    if not is_safety:
        helpers = {"bmc": 0.5, "k-liveness": 0.5, "forward-depth-first": 1, "ic3": 0.5}
        return Schedule(
            {"forward": 4, **helpers, "bmc-leaps": 0.5, "per-image": 1, "backward": 0.5}
        )
    is_small = sum(len(v.bits) for v in model.state_variables) <= _FEW_BITS
    first = (
        {"forward-depth-first": 1, "ic3": 1} if is_small else {"ic3": 1, "forward-depth-first": 0.4}
    )
    helpers = {
        "backward": 0.4,
        "simulation": 0.2,
        "k-induction": 0.5,
        "bmc": 0.4,
        "localisation": 0.4,
    }
    return Schedule(
        {**first, **helpers, "bmc-leaps": 0.6, "forward": 0.3, "ic3-ctg": 0.3, "per-image": 0.3},
        False,
    )


def _on_bdds(model: Model, is_safety: bool) -> dict[str, float]:
    if model.wiring and is_safety:
        names = ["forward-depth-first", "backward", "forward", "per-image", "localisation"]
    else:
        other_order = "forward-depth-first" if model.wiring else "forward-declared"
        names = ["forward", "backward", other_order, "localisation", "per-image"]
    return dict.fromkeys(names, 1) | {names[0]: 4}
