"""Exports what the command needs beside the public API. None of it is promised to others."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING

from symgraph.bdd.kernels import BACKENDS, best_kernel, import_without_networkx
from symgraph.errors import Location, printable
from symgraph.evidence.witness import cheap_part
from symgraph.formats.file_io.disk import FILES, Entry, Files
from symgraph.formats.file_io.reading import extension_of, read_source
from symgraph.formats.file_io.writing import write_file
from symgraph.formats.witnesses.json_format import valuation_to_json
from symgraph.model.model import SELECTOR, BaseModel, Kind, Model, Property
from symgraph.model.variables import smv_text
from symgraph.runtime.lifetime import spawn_python
from symgraph.runtime.limits import time_left
from symgraph.runtime.portable import send_by_value, users_traceback_of
from symgraph.runtime.system import claim_process, peak_memory, usable_cores
from symgraph.source import suggestion, typographic_hint
from symgraph.spaces.settings import ENGINES

if TYPE_CHECKING:
    from symgraph.analyses.simulate import constrained_walker, walker_for
    from symgraph.analyses.solve.verb import kind_of_question
    from symgraph.comparing.tables import cell_text
    from symgraph.driver.options import Choice
    from symgraph.driver.validation import rule_out_hazards
    from symgraph.explaining.shown import Shown
    from symgraph.files.save_attractors import phenotype_and_screen_tables
    from symgraph.formats.aiger.witness import witness_to_wit
    from symgraph.formats.nusmv.boolean_text import boolean_text
    from symgraph.formats.nusmv.program import KINDS, SmvProgram, with_property
    from symgraph.formats.nusmv.traces import (
        Node,
        Trace,
        nodes_of,
        read_xml_trace,
        up_to_the_violation,
        xml_lines,
    )
    from symgraph.formats.nusmv.values import value_text
    from symgraph.reductions.bad_prefixes import with_bad_prefixes
else:

    def __getattr__(name: str) -> object:
        """Imports the names that would slow every start of a command when they are first used."""
        for module, names in _IMPORTED_LATE.items():
            if name in names:
                return getattr(import_module(f"symgraph.{module}"), name)
        raise AttributeError(name)


_IMPORTED_LATE = {
    "analyses.simulate": ("constrained_walker", "walker_for"),
    "analyses.solve.verb": ("kind_of_question",),
    "comparing.tables": ("cell_text",),
    "driver.validation": ("rule_out_hazards",),
    "files.save_attractors": ("phenotype_and_screen_tables",),
    "formats.aiger.witness": ("witness_to_wit",),
    "formats.nusmv.boolean_text": ("boolean_text",),
    "formats.nusmv.program": ("KINDS", "SmvProgram", "with_property"),
    "formats.nusmv.traces": (
        "Node",
        "Trace",
        "nodes_of",
        "read_xml_trace",
        "up_to_the_violation",
        "xml_lines",
    ),
    "formats.nusmv.values": ("value_text",),
    "reductions.bad_prefixes": ("with_bad_prefixes",),
}

__all__ = [
    "BACKENDS",
    "ENGINES",
    "FILES",
    "KINDS",
    "SELECTOR",
    "Entry",
    "Files",
    "Kind",
    "Location",
    "Model",
    "Node",
    "SmvProgram",
    "Trace",
    "best_kernel",
    "boolean_text",
    "cell_text",
    "chance_in",
    "cheap_part",
    "choices_of",
    "claim_process",
    "constrained_walker",
    "extension_of",
    "guarantees_in",
    "import_without_networkx",
    "is_circuit",
    "kind_of_question",
    "nodes_of",
    "past_depth",
    "peak_memory",
    "phenotype_and_screen_tables",
    "printable",
    "read_source",
    "read_xml_trace",
    "rule_out_hazards",
    "send_by_value",
    "shown_in",
    "smv_text",
    "spawn_python",
    "suggestion",
    "time_left",
    "typographic_hint",
    "up_to_the_violation",
    "usable_cores",
    "users_traceback_of",
    "valuation_to_json",
    "value_text",
    "walker_for",
    "with_any_bad_state",
    "with_bad_prefixes",
    "with_property",
    "without_hazards",
    "witness_to_wit",
    "write_file",
    "xml_lines",
]


def choices_of(analysis: Callable[..., object]) -> Mapping[str, Choice]:
    """Returns the values that a verb's arguments take, from the table `CHOICES` in its module."""
    choices: Mapping[str, Choice] = import_module(analysis.__module__).CHOICES
    return choices


def is_circuit(model: BaseModel) -> bool:
    """Tells whether the model was read from AIGER or BTOR2, which have their own witnesses."""
    return isinstance(model, Model) and model.wiring is not None


def chance_in(model: BaseModel) -> set[str]:
    """Returns the inputs by which chance picks a branch of a PRISM model's command."""
    if not (isinstance(model, Model) and model.program):
        return set()
    return set(model.program.branch_inputs)


def guarantees_in(model: BaseModel) -> dict[int, str] | None:
    """Returns the text of a specification's guarantees by line, or None for any other model."""
    if not (isinstance(model, Model) and model.specification):
        return None
    stated = model.specification.controller
    return {line: text for _, line, text in (*stated.initial, *stated.steps, *stated.liveness)}


def without_hazards(model: Model) -> Model:
    """Returns the model with no demand that its expressions be defined, in any state."""
    faults = model.faults.without_hazards()
    faults.unreached.clear()
    return replace(model, faults=faults)


def past_depth(claim: Property) -> int:
    """Returns how deeply the past operators of an LTL property nest."""
    return claim.formulas[0].past_depth()


def with_any_bad_state(model: BaseModel) -> Model:
    """Returns a circuit with one property, which fails as soon as any bad state is reached."""
    assert isinstance(model, Model)
    model = model.extendable()
    bad = [claim for claim in model.properties if claim.kind == "bad"]
    is_any = model.circuit.any(claim.violation for claim in bad)
    return replace(model, properties=(bad[0].forbidding(is_any),))


def shown_in(model: BaseModel, patterns: Sequence[str]) -> Shown:
    """Returns what chooses the variables and signals for the tables of a model's traces."""
    from symgraph.driver.arguments import require_model
    from symgraph.explaining.shown import Shown

    return Shown(require_model(model), patterns)
