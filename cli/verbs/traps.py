"""`traps`."""

from __future__ import annotations

from typing import Any

import click

import symgraph

from ..components import Census
from ..options import engine_options, list_option, model_options


@click.command()
@click.option("--maximal", is_flag=True, help="The largest ones below the whole space instead.")
@list_option
@model_options
@engine_options
def traps(maximal: bool, **options: Any) -> int:
    """Count a network's minimal trap spaces.

    \b
    Example:
      symgraph traps models/cell_fate.sbml --fix Damage=1
    """
    census = Census({"count": f"{'maximal' if maximal else 'minimal'} trap spaces"}, options)
    found = census.analyse(symgraph.traps, maximal=maximal)
    if not census.as_json:
        census.show(found, "Trap space", "free")
    return census.finish(found)
