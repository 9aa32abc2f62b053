"""`attractors`."""

from __future__ import annotations

from typing import Any

import click

import symgraph

from ..components import count_components
from ..options import component_options, engine_options, model_options


@click.command()
@component_options
@model_options
@engine_options
def attractors(**options: Any) -> int:
    """Count the components that no step leaves.

    \b
    Example:
      symgraph attractors models/repressilator.bnet --fix tetR=0
    """
    labels = {"count": "attractors", "states": "states in them", "fixed_points": "fixed points"}
    return count_components(symgraph.attractors, labels, options)
