"""What several verbs write alike: warnings, parts of the JSON, and witness files."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterable, Sequence
from typing import Any

import click

import symgraph

from .terminal import say

SCHEMA = 1


def warn_of(warnings: Iterable[str], stopped: str | None) -> None:
    for warning in warnings:
        say(f": {warning}", label="warning", colour="yellow", err=True)
    if stopped:
        say(f": {stopped}", label="stopped", colour="yellow", err=True)


def refuse_overwriting(model: str, *outputs: str | None) -> None:
    for path in filter(None, outputs):
        with contextlib.suppress(OSError):
            if os.path.samefile(path, model):
                raise click.UsageError(f"writing {path} would overwrite the model")


def witness_json(witness: symgraph.Witness | None) -> dict[str, Any] | None:
    return symgraph.witness_to_json(witness) if witness else None


def components_json(
    components: Sequence[symgraph.Component], stopped: str | None
) -> dict[str, Any]:
    return {"partial": bool(stopped), "components": list(map(_component_json, components))}


def _component_json(c: symgraph.Component) -> dict[str, Any]:
    always = {"size": str(c.size), "pattern": c.pattern, "values": c.values, "vertices": c.vertices}
    basins = {"weak_basin": decimal(c.weak_basin), "strong_basin": decimal(c.strong_basin)}
    optional = {"ranges": c.ranges, "states": c.states, **basins}
    return always | {key: value for key, value in optional.items() if value}


def decimal(count: int | None) -> str | None:
    return None if count is None else str(count)


def save_witness(path: str | None, model: symgraph.Model, witness: symgraph.Witness | None) -> None:
    if path and witness:
        symgraph.save_witness(path, model, witness)
    elif path:
        say(f"there is no trace or strategy, so {path} was not written", err=True)
