"""A function of the user's as a verb of `profile` and `batch`: its options and its answer."""

from __future__ import annotations

import contextlib
import math
import sys
from collections.abc import Mapping
from functools import partial
from numbers import Integral, Real
from typing import Any

import click

import symgraph
from symgraph import internal

from ..batch.attachments import NotAttached
from ..options import (
    actions_option,
    all_states_option,
    engine_options,
    model_options,
    names_or_none,
)
from ..outputs import count_json
from ..run import Run
from ..status import UNDECIDED, YES
from ..user_code import FunctionError, load_function, modules_beside


def verb_for(path: str, name: str) -> click.Command:
    """Returns the command that measures the function `name` of a Python file."""

    @click.command(f"{path}:{name}")
    @all_states_option
    @click.option("--arena", is_flag=True, help="Give the function a file's game or MDP.")
    @click.option(
        "--control",
        multiple=True,
        callback=names_or_none,
        metavar="VARS",
        help="Give the function the game in which the controller picks these inputs.",
    )
    @actions_option
    @model_options
    @engine_options
    def function(**options: Any) -> int:
        """Run your own function on the model's graph, and report its value.

        \b
        Example:
          symgraph FILE.py:FUNCTION models/peterson.smv
        """
        run = Run({"value": None}, options)
        run.refuse_overwriting()
        # Standard output is kept for the answer.
        with modules_beside(path), contextlib.redirect_stdout(sys.stderr):
            measurement = _measure(run, path, name)
        run.finish(measurement, {"value": _value_json(measurement.value)})
        return UNDECIDED if measurement.stopped else YES

    return function


def _measure(run: Run, path: str, name: str) -> symgraph.Measurement[object]:
    """Loads the function and the model, and runs the one on the other."""
    with run.limited():
        function = load_function(path, name)
    model = run.load()
    try:
        return run.analyse(partial(symgraph.measure, function), model)
    except NotAttached:  # the function has imported a module that a cluster's worker lacks
        raise
    except BaseException as error:
        if traceback := internal.users_traceback_of(error):
            raise FunctionError(path, traceback) from None
        raise


def _value_json(value: object) -> object:
    """Returns a function's value as JSON. A set gives its size, and what is no data its `repr`."""
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(value) if math.isfinite(value) else str(value)
    if isinstance(value, symgraph.DetachedSet):
        return {"states": count_json(value.count())}
    if isinstance(value, Mapping):
        return {str(key): _value_json(member) for key, member in value.items()}
    if isinstance(value, set | frozenset):
        return sorted(map(_value_json, value), key=repr)
    return [*map(_value_json, value)] if isinstance(value, list | tuple) else repr(value)
