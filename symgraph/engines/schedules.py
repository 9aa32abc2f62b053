"""Which strategies race by default, in which order, and for how long a first turn."""

from __future__ import annotations

from typing import NamedTuple

from symgraph.model.model import Model

_FEW_BITS = 60
_BEHIND_THE_FIRST_TWO = {
    "simulation": 0.25,
    "k-induction": 1.75,
    "ic3-localisation": 0.75,
    "backward": 0.25,
    "bmc-leaps": 0.4,
    "forward-merged": 0.25,
}
_SMALL_CIRCUIT = {"forward-depth-first": 1.25, "ic3": 0.75, **_BEHIND_THE_FIRST_TWO}
_LARGE_CIRCUIT = {"ic3": 1, "forward-depth-first": 0.5, **_BEHIND_THE_FIRST_TWO}
_LIVENESS = {
    "forward": 4,
    "bmc": 0.75,
    "ic3": 0.75,
    "forward-depth-first": 1,
    "k-liveness": 0.5,
    "backward": 0.5,
    "per-image": 0.5,
}
_PROGRAM = {
    "forward": 4,
    "backward": 0.4,
    "k-induction": 0.25,
    "bidirectional": 0.75,
    "forward-declared": 1.25,
    "ic3": 0.5,
    "localisation": 0.4,
    "per-image": 0.75,
}
_SAT_FOR_SAFETY = {"ic3": 1, "k-induction": 1, "simulation": 0.25, "bmc-leaps": 0.5, "ic3-ctg": 0.3}
_SAT_FOR_LIVENESS = {"ic3": 1.0, "bmc": 1, "k-liveness": 1}


class Schedule(NamedTuple):
    """The first turn of each strategy, in units of the race. One that `leads` keeps its place."""

    turns: dict[str, float]
    leads: bool = True


def schedule_for(model: Model, engine: str) -> Schedule:
    is_safety = all(asked.is_about_states for asked in model.properties)
    if engine == "bdd":
        return Schedule(_on_bdds(model, is_safety))
    if engine == "sat":
        return Schedule(_SAT_FOR_SAFETY if is_safety else _SAT_FOR_LIVENESS, leads=False)
    if not is_safety:
        return Schedule(_LIVENESS if model.wiring else _PROGRAM | {"k-liveness": 0.25})
    if not model.wiring:
        return Schedule(_PROGRAM)
    is_small = sum(len(variable.bits) for variable in model.state_variables) <= _FEW_BITS
    return Schedule(_SMALL_CIRCUIT if is_small else _LARGE_CIRCUIT, leads=False)


def _on_bdds(model: Model, is_safety: bool) -> dict[str, float]:
    if model.wiring and is_safety:
        names = ["forward-depth-first", "backward", "forward", "per-image", "localisation"]
    else:
        other_order = "forward-depth-first" if model.wiring else "forward-declared"
        names = ["forward", "backward", other_order, "localisation", "per-image"]
        names[2:2] = [] if model.wiring else ["bidirectional"]
    return dict.fromkeys(names, 1) | {names[0]: 4}
