"""Finds where the results of several batches answer one question differently.

A *question* is a verb with the options that bear on its answer. Its *answers* are by subject, such
as one for each property. What is undecided is no answer, and so contradicts none.
"""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from symgraph.comparing.batch_results import BatchResult

# These choose how an answer is found or shown, or which properties are asked about.
_NO_BEARING = {"algorithm", "backend", "engine", "strategy", "strategies", "order", "reorder"}
_NO_BEARING |= {"monolithic", "cluster_size", "listed", "show", "no_traces", "seed", "epsilon"}
_NO_BEARING |= {"format", "invar", "ctl", "ltl", "psl", "cover", "properties", "depth", "winning"}
_NO_BEARING |= {"pctl", "pctl_file"}
_NO_BEARING |= {"basins", "radius", "eccentricities"}
# The keys whose value is the same however it is found, unless it is null.
_ANSWERS = (
    *("initial_wins", "winning_states", "reachable_states", "depth", "deadlock_states"),
    *("satisfying_states", "committed_states"),
)
# In a run that was stopped, these are only bounds.
_ANSWERS_IF_FINISHED = ("count", "states", "singletons", "fixed_points", "value")


def _question_of(line: Mapping[str, Any]) -> str:
    """Returns a key for the question. All functions of the user's are taken to answer the same."""
    verb, options = str(line.get("verb")), line.get("options")
    options = options if isinstance(options, dict) else {}
    bearing = {name: value for name, value in options.items() if name not in _NO_BEARING}
    return json.dumps(["a function" if ":" in verb else verb, bearing], sort_keys=True)


def _answers_in(result: BatchResult) -> Iterator[tuple[str, object]]:
    """Yields each subject that a result has decided, with its answer."""
    line = result.line
    properties = line.get("properties")
    seen = defaultdict[str, int](int)
    for stated in properties if isinstance(properties, list) else ():
        if isinstance(stated, dict):
            where = f" in {stated['instance']}" if stated.get("instance") else ""
            subject = f"{stated.get('kind')} {stated.get('text')}{where}"
            seen[subject] += 1
            subject += f" ({seen[subject]})" if seen[subject] > 1 else ""
            if stated.get("verdict") != "unknown":
                value = stated.get("value")
                yield subject, stated.get("verdict") if value is None else value
    keys = [*_ANSWERS, *(_ANSWERS_IF_FINISHED if result.is_solved else ())]
    yield from ((key, line[key]) for key in keys if line.get(key) is not None)
    if result.is_solved and isinstance(findings := line.get("findings"), list):
        places = (
            f"{each.get('kind')} at {each.get('line')}" for each in findings if type(each) is dict
        )
        yield "findings", ", ".join(places) or "none"


def contradictions(results: Mapping[str, BatchResult]) -> Iterator[tuple[str, dict[str, object]]]:
    """Yields each subject on which the results for one model differ, with the answer of each."""
    answers = defaultdict[tuple[str, str], dict[str, object]](dict)
    bounds = defaultdict[str, dict[str, tuple[float, float]]](dict)
    for label, result in results.items():
        question, line = _question_of(result.line), result.line
        for subject, answer in _answers_in(result):
            answers[question, subject][label] = answer
        if all(isinstance(line.get(key), int | float) for key in ("lower", "upper")):
            bounds[question][label] = line["lower"], line["upper"]
    for (_, subject), by_label in answers.items():
        first, *others = by_label.values()
        if any(other != first for other in others):
            yield subject, by_label
    # Bounds on a diameter agree as long as some number lies within all of them.
    for spans in bounds.values():
        if max(low for low, _ in spans.values()) > min(high for _, high in spans.values()):
            yield "diameter", {label: f"{low} to {high}" for label, (low, high) in spans.items()}


def are_comparable(results: Mapping[str, BatchResult]) -> bool:
    """Tells whether all the results for a model answer one question."""
    return len({_question_of(result.line) for result in results.values()}) <= 1
