"""What the verbs that count components share."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, TypeAlias, TypeVar

import symgraph

from . import networks, render
from .files import report_unwritten
from .outputs import components_json
from .run import Run
from .status import UNDECIDED, YES
from .tables import print_facts

_Counted: TypeAlias = (
    "symgraph.Decomposition | symgraph.Attractors | symgraph.EndComponents | symgraph.TrapSpaces"
)
_Answer = TypeVar("_Answer", bound="symgraph.Analysis")
# The options that go to the analysis, and not to the drawing.
_QUESTION = ("listed", "algorithm", "actions", "all_states", "perturb", "knock_outs")


class ComponentRun:
    """One run of a verb that counts components: `scc`, `attractors`, `mec` or `traps`."""

    def __init__(
        self,
        labels: dict[str, str],
        options: dict[str, Any],
        unanswered: Mapping[str, Any] = {},
        *outputs: str | None,
    ) -> None:
        """Loads the model, and draws it for `--dot`.

        `labels` has the words for the JSON keys of the counts, and `unanswered` any further keys.
        """
        self._labels = labels
        dot = options.pop("dot", None)
        self._question = {key: options.pop(key) for key in _QUESTION if key in options}
        nothing = {**dict.fromkeys(labels, "0"), "partial": True, "components": [], **unanswered}
        self._run = run = Run(nothing, options)
        run.refuse_overwriting(dot, *outputs)
        self.as_json, self.model = run.as_json, run.load()
        if dot:
            all_states = self._question["all_states"]
            try:
                run.prepare(partial(symgraph.save_dot, dot), self.model, all_states=all_states)
            except symgraph.InputError as error:
                if error.location.file != dot:
                    raise
                report_unwritten(dot, error)

    def analyse(self, analysis: Callable[..., _Answer], **arguments: Any) -> _Answer:
        return self._run.analyse(analysis, self.model, **self._question, **arguments)

    def show(
        self,
        answer: _Counted,
        noun: str,
        changing: str,
        more_facts: Sequence[tuple[str, object]] = (),
        most_listed: int | None = None,
        covered_states: int | None = None,
    ) -> None:
        """Prints the counts and the first components, those of a network by `print_by_name`."""
        bound = "at least " if answer.stopped else ""
        counts = [
            (label, f"{bound}{getattr(answer, key):,}") for key, label in self._labels.items()
        ]
        print_facts([*counts, *more_facts])
        listed = answer.components[:most_listed]
        if self.model.species and listed:
            networks.print_by_name(listed, self.model.species, noun, changing, covered_states)
            render.print_unlisted(answer.count - len(listed))
        else:
            render.print_components(listed, answer.count)

    def finish(self, answer: _Counted, more_json: Mapping[str, Any] = {}) -> int:
        """Ends the run with its JSON and warnings, and returns the exit status."""
        json: dict[str, Any] = {key: str(getattr(answer, key)) for key in self._labels}
        json |= components_json(answer.components, answer.stopped)
        if species := self.model.species:
            json["species"] = list(map(vars, species))
        self._run.finish(answer, {**json, **more_json})
        return UNDECIDED if answer.stopped else YES


def count_components(
    analysis: Callable[..., symgraph.Decomposition | symgraph.EndComponents],
    labels: dict[str, str],
    options: dict[str, Any],
) -> int:
    """Runs a verb that needs nothing beyond `ComponentRun`, and returns its exit status."""
    run = ComponentRun(labels, options)
    answer = run.analyse(analysis)
    if not run.as_json:
        run.show(answer, "Component", "changing")
    return run.finish(answer)
