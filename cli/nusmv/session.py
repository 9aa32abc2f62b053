"""What one run of the command knows: its settings, its model, the properties and the traces."""

from __future__ import annotations

import time
from dataclasses import dataclass, field, replace
from random import Random

import symgraph
from symgraph import internal

from .output import CommandError, complain
from .settings import Settings


@dataclass(eq=False)
class Entry:
    """A numbered property. One that a command has added has a `model` of its own."""

    claim: symgraph.Property
    name: str | None
    model: internal.Model | None = None
    status: str = "Unchecked"
    trace: int | None = None


@dataclass
class Design:
    """A model that has been read, and what has been found out about it.

    `current` is where simulation goes on: the number of a trace, whose last state it is.
    """

    program: internal.SmvProgram
    model: internal.Model
    entries: list[Entry]
    traces: list[internal.Trace] = field(default_factory=list)
    current: int | None = None
    order: tuple[str, ...] = ()
    summary: symgraph.Summary | None = None

    def add(self, kind: internal.Kind, text: str, name: str | None = None) -> Entry:
        model = internal.with_property(self.model, kind, text)
        [claim] = model.properties
        self.entries.append(Entry(claim, name or claim.name, model))
        return self.entries[-1]

    def model_for(self, entries: list[Entry]) -> internal.Model:
        """Returns a model with just these properties, which are all the file's or else one."""
        claims = tuple(entry.claim for entry in entries)
        return entries[0].model or replace(self.model, properties=claims)

    def store(self, trace: internal.Trace) -> int:
        """Keeps a trace, and returns its number."""
        self.traces.append(trace)
        return len(self.traces)


class Session:
    def __init__(self) -> None:
        self.settings = Settings()
        self.loaded: Design | None = None
        self.rng = Random()
        self.began = self.last_timed = time.monotonic()

    @property
    def design(self) -> Design:
        """The model, which is read when it is first needed."""
        if self.loaded is None:
            if not (path := self.settings["input_file"]):
                raise CommandError("There is no input file. Name one, or use: read_model -i FILE")
            program = internal.SmvProgram(path, preprocess="cpp" in self.settings["pp_list"])
            for warning in program.model.warnings:
                complain(f"WARNING: {warning}")
            model = replace(program.model, warnings=())
            entries = [Entry(claim, _full_name(claim)) for claim in model.properties]
            self.loaded = Design(program, model, entries)
        return self.loaded


def _full_name(claim: symgraph.Property) -> str | None:
    return f"{claim.instance}.{claim.name}" if claim.instance and claim.name else claim.name


def require_finished(analysis: symgraph.Analysis) -> None:
    if analysis.stopped:
        raise CommandError(f"The search was stopped: {analysis.stopped}")
