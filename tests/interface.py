"""The public interface as text: python -m tests.interface"""

import inspect
import json
import subprocess
import tempfile
import typing

import click
from symgraph_cli.commands import VERBS, verb_named

import symgraph
from symgraph.algorithms.diameter import Eccentricity
from symgraph.algorithms.distances import Interval
from symgraph.algorithms.winning_conditions import Objectives
from symgraph.analyses.diameter.tasks import Eccentric
from symgraph.analyses.diameter.verb import Bounds
from symgraph.errors import Location
from symgraph.files.load import LoadOptions
from tests.conftest import COMMAND, MODELS

# Callers meet these as keywords or in results, though they cannot import them.
_UNNAMED = [Bounds, Eccentric, Eccentricity, Interval, LoadOptions, Location, Objectives]
_NOT_PUBLIC = {"formulas", "on_steps", "longest", "is_about_states", "forbidding", "violation"}
_NOT_PUBLIC |= {
    "literals",
    "footprint",
    "watcher",
    "loopless",
    "logic",
    "unsupported",
    "in_its_logic",
}
_NOT_PUBLIC |= {"written", "conditions", "is_query", "preamble", "Property.location"}
# Only these are made by callers.
_CONSTRUCTED = {"Arena", "Counted", "Fairness", "Objective", "Profile", "System", "Witness"}
_RUNS = [
    "check elevator.smv",
    "check river.smv",
    "solve river.smv --reach across",
    "solve broken_lock.smv --every-path --safe !lock --winning",
    "lint bus.smv",
    "info river.smv",
    "info river.smv --count across",
    "scc repressilator.bnet",
    "attractors repressilator.bnet",
    "attractors cell_fate.sbml --basins --screen",
    "traps cell_fate.sbml",
    "mec retry.tra",
    "diameter metro.gml --radius --eccentricities",
    "connectivity metro.gml --kind biconnected",
    "replay river.smv ../tests/stored/river.schema1.json",
    "simulate river.smv",
    "certify token_ring.aag ../tests/stored/proofs/token_ring.schema1.aag",
    "profile info river.smv",
    "profile my_scc.py:my_scc river.smv",
    "batch info river.smv --out {}/results.jsonl",
    "compare {}/results.jsonl",
]
# The keys of these are the model's own names.
_BY_NAME = ("states[]", "inputs[]", "values", "phases", "ranges", "fixed", "appear[]", "vanish[]")
_BY_NAME += ("signals[]", "losing_state", "phase_steps", "table", "solved", "means")


def _signature(function):
    signature = inspect.signature(function)
    bare = (p.replace(annotation=p.empty) for p in signature.parameters.values())
    return str(inspect.Signature([p for p in bare if p.name != "self"]))


def _members(kind):
    ours = [base for base in kind.__mro__[::-1] if base.__module__.startswith("symgraph")]
    names = {name for base in ours for name in (*inspect.get_annotations(base), *vars(base))}
    for name in sorted(names - _NOT_PUBLIC):
        if name.startswith("_") or f"{kind.__name__}.{name}" in _NOT_PUBLIC:
            continue
        member = getattr(kind, name, None)
        yield name + (_signature(member) if inspect.isfunction(member) else "")


def _library():
    named = {name: getattr(symgraph, name) for name in symgraph.__all__}
    for name, value in (named | {kind.__name__: kind for kind in _UNNAMED}).items():
        if inspect.isfunction(value):
            yield name + _signature(value)
        elif not inspect.isclass(value):
            yield f"{name} = {value}"
        else:
            made = _signature(value) if name in _CONSTRUCTED else ""
            keys = typing.is_typeddict(value) and sorted(value.__optional_keys__)
            yield f"class {name}{made}: {', '.join(keys or _members(value))}".rstrip()


def _flags():
    for verb in VERBS:
        command = verb_named(verb)
        if isinstance(command, click.Group):
            command = command.get_command(None, "info")
        words = [
            "/".join(option.opts + option.secondary_opts)
            + (f"={'|'.join(option.type.choices)}" if isinstance(option.type, click.Choice) else "")
            for option in command.params
        ]
        yield f"symgraph {verb} {' '.join(words)}"


def _keys(data, path=""):
    if isinstance(data, list):
        for item in data:
            yield from _keys(item, f"{path}[]")
    elif isinstance(data, dict) and not path.endswith(_BY_NAME):
        for key, value in data.items():
            key_path = f"{path}.{key}".lstrip(".")
            yield key_path
            yield from _keys(value, key_path)


def _json():
    with tempfile.TemporaryDirectory() as scratch:
        for run in _RUNS:
            command = [*COMMAND, *(word.format(scratch) for word in run.split()), "--json"]
            report = json.loads(subprocess.run(command, capture_output=True, cwd=MODELS).stdout)
            yield f"JSON of {run.partition(' --out')[0]}: {' '.join(sorted({*_keys(report)}))}"
        with open(f"{scratch}/results.jsonl") as results:
            yield f"A line of a batch: {' '.join(sorted(json.load(results)))}"


def lines():
    yield from _library()
    yield from _flags()
    yield from _json()


if __name__ == "__main__":
    print(*lines(), sep="\n")
