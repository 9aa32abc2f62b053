"""What the verbs that count components share."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import symgraph

from . import render
from .outputs import components_json
from .run import Run
from .status import UNDECIDED, YES


def count_components(
    analysis: Callable[..., symgraph.Decomposition | symgraph.Attractors | symgraph.EndComponents],
    labels: dict[str, str],
    options: dict[str, Any],
) -> int:
    dot, all_states = options.pop("dot"), options.pop("all_states")
    question = {
        key: options.pop(key) for key in ("listed", "algorithm", "actions") if key in options
    }
    run = Run({**dict.fromkeys(labels, "0"), "partial": True, "components": []}, options)
    run.refuse_overwriting(dot)
    model = run.load()
    if dot:
        run.prepare(partial(symgraph.save_dot, dot), model, all_states=all_states)
    found = run.analyse(analysis, model, all_states=all_states, **question)
    counts = {key: getattr(found, key) for key in labels}
    if not run.as_json:
        bound = "at least " if found.stopped else ""
        render.facts((labels[key], f"{bound}{count:,}") for key, count in counts.items())
        render.components(found.components, found.count)
    decimals = {key: str(count) for key, count in counts.items()}
    run.finish(found, decimals | components_json(found.components, found.stopped))
    return UNDECIDED if found.stopped else YES
