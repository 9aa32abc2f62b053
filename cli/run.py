"""What every verb does around its analysis: loading under limits, progress, the shared output."""

from __future__ import annotations

import contextlib
import json
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NoReturn, TypeVar

import click
from click.core import ParameterSource

import symgraph
from symgraph import internal

from . import render
from .files import refuse_overwriting, refuse_replacing, writing
from .outputs import SCHEMA, print_warnings
from .progress import progress_line
from .status import UNDECIDED
from .terminal import say
from .timer import calling_at_intervals

if TYPE_CHECKING:
    from .embedding import Capture

# The options that go to `symgraph.load`.
_READING = (
    "format",
    "init",
    "update",
    "fix",
    "initial_levels",
    "labels",
    "header",
    "columns",
    "undirected",
    "include_dir",
    "map",
    "const",
)
_Answer = TypeVar("_Answer", bound="symgraph.Analysis")


class _LimitReached(BaseException):
    """Raised by a timer, so no handler of ordinary errors may swallow it."""


class Run:
    """One run of a verb: it loads the model, analyses it under the limits, and reports."""

    def __init__(self, unanswered: dict[str, Any], options: dict[str, Any]) -> None:
        """Takes the shared options out of `options`, and keeps the rest for the analysis.

        `unanswered` has the verb's JSON keys as they are when nothing is decided.
        """
        self._began = time.monotonic()
        self._capture: Capture | None = click.get_current_context().obj
        self._unanswered = unanswered
        self._options = options
        self.as_json: bool = options.pop("as_json")
        self._wants_stats: bool = options.pop("stats")
        self._save_order: str | None = options.pop("save_order", None)
        self._junit: str | None = options.pop("junit", None)
        reorder_source = click.get_current_context().get_parameter_source("reorder")
        is_about_bdds = self._save_order or reorder_source is ParameterSource.COMMANDLINE
        if "engine" in options and is_about_bdds:
            options["engine"] = options["engine"] or "bdd"
        self._file: str = options.pop("file")
        self._reading = {key: options.pop(key) for key in _READING if key in options}

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    def refuse_overwriting(self, *outputs: str | None) -> None:
        """Refuses outputs that would replace a file that this run reads, or one another."""
        outputs += (self._junit,)
        refuse_overwriting(self._file, *outputs, self._save_order)
        for option in "map", "labels":
            read = self._reading.get(option)
            refuse_replacing(read, f"the file of --{option}", (*outputs, self._save_order))
        refuse_replacing(self._options.get("order"), "the file of --order", outputs)
        refuse_replacing(self._options.get("pctl_file"), "the file of --pctl-file", outputs)

    def load(self) -> symgraph.Model:
        """Reads the model under the limits. Undefined values are left to the analysis."""
        with self._reporting_errors(), self.limited():
            model = symgraph.load(self._file, validate=False, **self._reading)
        if self._capture:
            self._capture.reading_seconds = self.seconds
        return model

    @contextlib.contextmanager
    def _reporting_errors(self) -> Iterator[None]:
        """Puts bad input into the JUnit file too, or a CI job would show the last run's results."""
        try:
            yield
        except symgraph.SymgraphError as error:
            self._save_junit({"error": str(error)})
            raise

    def _save_junit(self, report: dict[str, Any]) -> None:
        if self._junit:
            from .junit import save_junit

            save_junit(self._junit, [(self._file, report)])

    @contextlib.contextmanager
    def limited(self) -> Iterator[None]:
        """Applies the limits to work in this process, which is Python's and can be interrupted."""
        is_limited = self._options["timeout"] or self._options["memory"]
        try:
            with (
                calling_at_intervals(self._check_limits) if is_limited else contextlib.nullcontext()
            ):
                yield
        except _LimitReached as limit:
            self._give_up(str(limit))

    def _give_up(self, reason: str) -> NoReturn:
        """Reports that a limit struck before the analysis began, and ends the command."""
        stats = symgraph.Stats(self._options.get("backend", "none"), self.seconds)
        analysis = symgraph.Analysis(warnings=(), stats=stats, stopped=reason, order=())
        self.finish(analysis, self._unanswered)
        raise click.exceptions.Exit(UNDECIDED)

    def _check_limits(self) -> None:
        """Raises `_LimitReached` if this process is past its time or its memory."""
        timeout, memory = self._options["timeout"], self._options["memory"]
        if timeout and self.seconds >= timeout:
            raise _LimitReached("the time limit was reached")
        if memory and internal.peak_memory() > memory:
            raise _LimitReached("the memory limit was reached")

    def analyse(
        self, analysis: Callable[..., _Answer], model: symgraph.Model, **arguments: Any
    ) -> _Answer:
        """Calls one of the library's analyses with the options and the time that is left."""
        options = dict(self._options)
        options["timeout"] = internal.time_left(options["timeout"], self.seconds)
        options["interruptible"] = self._capture.interruptible if self._capture else True
        options["observer"] = self._capture.observer if self._capture else None
        with self._reporting_errors(), progress_line(shown=options["interruptible"]) as progress:
            answer = analysis(model, progress=progress, **options | arguments)
        return replace(answer, stats=replace(answer.stats, seconds=self.seconds))

    def prepare(
        self, step: Callable[..., symgraph.Analysis], model: symgraph.Model, **arguments: Any
    ) -> None:
        """Runs an analysis before the verb's own, unprofiled. If a limit stops it, the run ends."""
        if stopped := self.analyse(step, model, observer=None, **arguments).stopped:
            self._give_up(stopped)

    @property
    def needs_answer(self) -> bool:
        """Whether `finish` uses the answer: as JSON, for JUnit, or for the verb that runs this."""
        return self.as_json or bool(self._junit) or self._capture is not None

    def finish_without_analysis(
        self, backend: str, answer: dict[str, Any], warnings: tuple[str, ...] = ()
    ) -> None:
        """Does what `finish` does, for a verb that works in this process."""
        stats = symgraph.Stats(backend, self.seconds)
        self.finish(
            symgraph.Analysis(warnings=warnings, stats=stats, stopped=None, order=()), answer
        )

    def finish(self, analysis: symgraph.Analysis, answer: dict[str, Any]) -> None:
        """Prints the JSON or the stats, if asked for, and the warnings. Then writes its files."""
        stats = {
            name: round(value, 4) if isinstance(value, float) else value
            for name, value in vars(analysis.stats).items()
        }
        common = {"warnings": analysis.warnings, "stopped": analysis.stopped, "stats": stats}
        report = {"schema": SCHEMA, **answer, **common}
        if self._capture:
            self._capture.report = report
        else:
            if self.as_json:
                say(json.dumps(report))
            elif self._wants_stats:
                render.print_stats(analysis.stats)
            print_warnings(analysis.warnings, analysis.stopped)
        self._save_junit(report)
        if self._save_order and analysis.order:
            with writing(self._save_order):
                symgraph.save_order(self._save_order, analysis.order)
        elif self._save_order:
            say(f"no variable order was reached, so {self._save_order} was not written", err=True)
