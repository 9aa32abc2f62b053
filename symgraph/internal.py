"""Exports what the command needs beside the public API. None of it is promised to others."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from typing import TYPE_CHECKING

from symgraph.bdd.kernels import BACKENDS, best_kernel, import_without_networkx
from symgraph.errors import Location, printable
from symgraph.evidence.witness import cheap_part
from symgraph.formats.file_io.disk import FILES, Entry, Files
from symgraph.formats.file_io.reading import extension_of
from symgraph.formats.file_io.writing import write_file
from symgraph.formats.witnesses.json_format import valuation_to_json
from symgraph.model.model import SELECTOR
from symgraph.model.variables import smv_text
from symgraph.runtime.lifetime import spawn_python
from symgraph.runtime.limits import time_left
from symgraph.runtime.portable import send_by_value, users_traceback_of
from symgraph.runtime.system import claim_process, peak_memory, usable_cores
from symgraph.source import suggestion, typographic_hint
from symgraph.spaces.settings import ENGINES

if TYPE_CHECKING:
    from symgraph.analyses.attractors import Attractors
    from symgraph.driver.options import Choice
    from symgraph.explaining.shown import Shown
    from symgraph.model.model import BaseModel
    from symgraph.model.species import Species

__all__ = [
    "BACKENDS",
    "ENGINES",
    "FILES",
    "SELECTOR",
    "Entry",
    "Files",
    "Location",
    "best_kernel",
    "cell_text",
    "chance_in",
    "cheap_part",
    "choices_of",
    "claim_process",
    "extension_of",
    "guarantees_in",
    "import_without_networkx",
    "is_circuit",
    "kind_of_question",
    "peak_memory",
    "phenotype_and_screen_tables",
    "printable",
    "send_by_value",
    "shown_in",
    "smv_text",
    "spawn_python",
    "suggestion",
    "time_left",
    "typographic_hint",
    "usable_cores",
    "users_traceback_of",
    "valuation_to_json",
    "write_file",
]


def choices_of(analysis: Callable[..., object]) -> Mapping[str, Choice]:
    """Returns the values that a verb's arguments take, from the table `CHOICES` in its module."""
    choices: Mapping[str, Choice] = import_module(analysis.__module__).CHOICES
    return choices


def cell_text(cell: object) -> str:
    """Returns a cell of a comparison as people read it. It imports that code late."""
    from symgraph.comparing.tables import cell_text

    return cell_text(cell)


def is_circuit(model: BaseModel) -> bool:
    """Tells whether the model was read from AIGER or BTOR2, which have their own witnesses."""
    from symgraph.model.model import Model

    return isinstance(model, Model) and model.wiring is not None


def chance_in(model: BaseModel) -> set[str]:
    """Returns the inputs by which chance picks a branch of a PRISM model's command."""
    from symgraph.model.model import Model

    if not (isinstance(model, Model) and model.program):
        return set()
    return set(model.program.branch_inputs)


def guarantees_in(model: BaseModel) -> dict[int, str] | None:
    """Returns the text of a specification's guarantees by line, or None for any other model."""
    from symgraph.model.model import Model

    if not (isinstance(model, Model) and model.specification):
        return None
    stated = model.specification.controller
    return {line: text for _, line, text in (*stated.initial, *stated.steps, *stated.liveness)}


def kind_of_question(model: BaseModel, arguments: Mapping[str, object]) -> str:
    """Returns what `solve` would be asked, such as "path" or "game". It imports `solve` late."""
    from symgraph.analyses.solve.verb import kind_of_question

    return kind_of_question(model, arguments)


def shown_in(model: BaseModel, patterns: Sequence[str]) -> Shown:
    """Returns what chooses the variables and signals for the tables of a model's traces."""
    from symgraph.driver.arguments import require_model
    from symgraph.explaining.shown import Shown

    return Shown(require_model(model), patterns)


def phenotype_and_screen_tables(
    answer: Attractors, species: Sequence[Species]
) -> dict[str, list[list[object]]]:
    """Returns the tables of an answer of `attractors`, by name. It imports their code late."""
    from symgraph.files.save_attractors import phenotype_and_screen_tables

    return phenotype_and_screen_tables(answer, species)
