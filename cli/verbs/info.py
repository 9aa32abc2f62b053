"""The verb `info`: its options, its output and its exit status."""

from __future__ import annotations

from typing import Any

import click

import symgraph

from ..options import (
    engine_options,
    model_options,
)
from ..outputs import count_json
from ..run import Run
from ..status import UNDECIDED, YES
from ..tables import print_facts

_SUMMARY = {
    "state_bits": "state bits",
    "input_bits": "input bits",
    "reachable_states": "reachable states",
    "depth": "depth",
    "deadlock_states": "deadlock states",
    "relation_parts": "BDDs in the relation",
    "relation_nodes": "nodes in the relation",
    "initial_nodes": "nodes in the initial set",
    "reachable_nodes": "nodes in the reachable set",
}


@click.command()
@click.option(
    "--count", metavar="EXPR", help="Count the reachable states that meet EXPR, which may be CTL."
)
@model_options
@engine_options
def info(**options: Any) -> int:
    """Count a model's states, deadlocks and BDD nodes.

    \b
    Example:
      symgraph info models/peterson.smv
    """
    labels = dict(_SUMMARY)
    if options["count"] is not None:
        labels["satisfying_states"] = "satisfying states"
    run = Run(dict.fromkeys(labels), options)
    run.refuse_overwriting()
    summary = run.analyse(symgraph.info, run.load())
    values = {key: getattr(summary, key) for key in labels}
    if not run.as_json:
        print_facts((labels[key], value) for key, value in values.items())
    run.finish(
        summary, {k: count_json(v) if k.endswith("_states") else v for k, v in values.items()}
    )
    return UNDECIDED if summary.stopped else YES
