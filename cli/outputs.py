"""What several verbs write alike: warnings, and parts of the JSON."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import symgraph

from .terminal import say

SCHEMA = 1


def print_warnings(warnings: Iterable[str], stopped: str | None) -> None:
    """Prints the warnings, and why the run was stopped if it was, on standard error."""
    for warning in warnings:
        say(f": {warning}", label="warning", colour="yellow", err=True)
    if stopped:
        say(f": {stopped}", label="stopped", colour="yellow", err=True)


def witness_json(witness: symgraph.Witness | None) -> dict[str, Any] | None:
    return symgraph.witness_to_json(witness) if witness else None


def explanation_json(explanation: symgraph.Explanation | None) -> dict[str, Any]:
    """Returns the JSON keys for why a trace fails: the causes, and the same in words."""
    if explanation is None:
        return {"explanation": None, "diagnosis": None}
    return {
        "explanation": [cause._asdict() for cause in explanation],
        "diagnosis": str(explanation),
    }


def components_json(
    components: Sequence[symgraph.Component], stopped: str | None
) -> dict[str, Any]:
    """Returns the JSON keys that all the verbs with components have."""
    return {"partial": bool(stopped), "components": list(map(_component_json, components))}


def _component_json(component: symgraph.Component) -> dict[str, Any]:
    """Describes a component, leaving out the optional keys that are empty."""
    always = {key: getattr(component, key) for key in ("size", "pattern", "values", "vertices")}
    optional = {
        "ranges": component.ranges,
        "states": component.states,
        "weak_basin": count_json(component.weak_basin),
        "strong_basin": count_json(component.strong_basin),
    }
    always["size"] = count_json(component.size)
    return always | {key: value for key, value in optional.items() if value}


def count_json(count: int | None) -> str | None:
    """Writes a count as a string, since it may outgrow the doubles that JSON readers use."""
    return None if count is None else str(count)
