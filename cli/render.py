"""Printing the results of the verbs as text for people."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Mapping, Sequence

import click

import symgraph

from .tables import print_facts
from .terminal import printable, say
from .traces import TracePrinter, assignments_text

_COLOURS = {"holds": "green", "fails": "red", "unknown": "yellow"}
# A generated formula or a large component would otherwise fill the screen.
_LONGEST_FORMULA = 300
_LONGEST_IN_SUMMARY = 60
_SHOWN_VERTICES = 15
# From so many properties on, the verdicts are listed again at the end, with at most so many passes.
_MANY_PROPERTIES, _LISTED_PASSES = 4, 20
_PLAIN_PASS = 3


def print_report(
    traces: TracePrinter | None, results: Sequence[symgraph.Result], numbers: Sequence[int | None]
) -> None:
    """Prints each verdict with its trace, and a summary. `numbers` are those in the file."""
    for result, number in zip(results, numbers, strict=True):
        _print_verdict(result, number)
        is_cover = result.property.kind == "cover"
        if result.reason and not (traces and result.explanation is not None):
            prefix = "vacuously: " if result.vacuous else ""
            say(f"        {prefix}{result.reason}")
        if result.depth is not None:
            sought = "run to it" if is_cover else "counterexample"
            plural = "" if result.depth == 1 else "s"
            say(f"        no {sought} has {result.depth:,} step{plural} or fewer")
        if result.witness and traces:
            traces.print(
                result.witness, "Run" if is_cover else "Counterexample", result.explanation
            )
    if len(results) >= _MANY_PROPERTIES and any(_rank(result) < _PLAIN_PASS for result in results):
        _print_summary(results, numbers)
    if len(results) > 1:
        counts = Counter[str](result.verdict for result in results)
        plurals = {"holds": "hold", "fails": "fail", "unknown": "unknown"}
        totals = [f"{counts[verdict]} {plurals[verdict]}" for verdict in plurals if counts[verdict]]
        say(f"{len(results)} properties: {', '.join(totals)}")


def _print_verdict(
    result: symgraph.Result, number: int | None, longest: int = _LONGEST_FORMULA
) -> None:
    word = result.verdict if result.value is None else f"= {result.value}"
    colour = "yellow" if result.vacuous else _COLOURS[result.verdict]
    say(f" {property_title(result.property, number, longest)}", label=f"{word:7}", colour=colour)


def _rank(result: symgraph.Result) -> int:
    """Ranks a result by how much it needs the user's attention, from 0 for a failure."""
    if result.verdict == "holds":
        return _PLAIN_PASS - 1 if result.vacuous else _PLAIN_PASS
    return 0 if result.verdict == "fails" else 1


def _print_summary(results: Sequence[symgraph.Result], numbers: Sequence[int | None]) -> None:
    """Prints a line for each result, failures first. Many that hold are only counted."""
    ranked = sorted(zip(results, numbers, strict=True), key=lambda pair: _rank(pair[0]))
    passes = sum(_rank(result) == _PLAIN_PASS for result in results)
    if not results[-1].witness:
        say()
    say("Summary:")
    for result, number in ranked if passes <= _LISTED_PASSES else ranked[:-passes]:
        _print_verdict(result, number, _LONGEST_IN_SUMMARY)
    if passes > _LISTED_PASSES:
        say(f" the other {passes:,}", label=f"{'holds':7}", colour=_COLOURS["holds"])


def property_title(
    claim: symgraph.Property, number: int | None, longest: int = _LONGEST_FORMULA
) -> str:
    """Returns a heading such as `[2] ltl live in client: G F done`."""
    text = claim.text
    if len(text) > longest:
        text = f"{text[:longest]} ..."
    words = [f"[{number}]" if number else "", claim.kind, claim.name]
    if claim.instance:
        words.append(f"in {claim.instance}")
    return f"{' '.join(filter(None, words))}: {text}"


def print_findings(traces: TracePrinter | None, report: symgraph.LintReport, file: str) -> None:
    """Prints each finding of `lint` as a compiler would, with its run, and what is unchecked."""
    for finding in report.findings:
        place = f"{finding.file}:{finding.line}" if finding.line else file
        say(f"{place}: {finding.kind}: {finding.message}")
        if finding.witness and traces:
            traces.print(finding.witness, "Run")
    for text in report.unchecked:
        say(f": {text}", label="not checked", colour="yellow")
    count = len(report.findings)
    so_far = " so far" if report.unchecked else ""
    say(f"{count or 'no'} finding{'' if count == 1 else 's'}{so_far}")


def print_solution(
    traces: TracePrinter | None,
    solution: symgraph.Solution,
    every_initial: bool,
    every_path: bool,
    guarantees: Mapping[int, str] | None,
) -> None:
    """Prints the question, who wins and from how many states, and the path or the core.

    `guarantees` has a specification's by line, and is None for any other model.
    """
    say(solution.question)
    answer = {True: "yes", False: "no", None: None}[solution.initial_wins]
    subject = "every" if every_initial or every_path else "an"
    label = f"{subject} initial state wins" if guarantees is None else "realizable"
    facts = [(label, answer), ("winning states", solution.winning_states)]
    if solution.winning_formula:
        facts.append(("  namely", solution.winning_formula))
    if solution.winning_vertices:
        facts.append(("winning vertices", _first_vertices(solution.winning_vertices)))
    if solution.losing_state and not (every_path and traces):
        facts.append(("a losing initial state", assignments_text(solution.losing_state)))
    if solution.word:
        facts.append(("accepted word", solution.word))
    print_facts(facts)
    if solution.core and guarantees:
        say("These guarantees cannot be met together, but can without any one of them:")
        for line in solution.core:
            say(f"  line {line}: {textwrap.shorten(guarantees[line], _LONGEST_FORMULA)}")
    if solution.witness and traces:
        heading = "Accepting run" if solution.word else "Winning path"
        traces.print(
            solution.witness, "Counterexample" if every_path else heading, solution.explanation
        )


def _bounds_text(lower: float, upper: float | None) -> str:
    """Puts a lower and an upper bound into words."""
    if upper is None:
        return f"at least {lower:,}"
    return f"{lower:,}" if lower == upper else f"from {lower:,} to {upper:,}"


def print_diameter(diameter: symgraph.Diameter) -> None:
    """Prints the bounds, two vertices that are so far apart, and whatever else was asked for."""
    facts = [("diameter", _bounds_text(diameter.lower, diameter.upper))]
    labels = f"  {diameter.lower:,} from", "  to"
    for label, end in zip(labels, diameter.pair or (), strict=False):
        facts.append((label, assignments_text(end) if isinstance(end, dict) else str(end)))
    if diameter.radius:
        facts.append(("radius", _bounds_text(diameter.radius.lower, diameter.radius.upper)))
    for group in diameter.eccentricities or ():
        members = f"{group.count:,} of the vertices"
        if group.vertices:
            members += f": {_first_vertices(group.vertices)}"
        facts.append((f"eccentricity {_bounds_text(group.lower, group.upper)}", members))
    print_facts(facts)


def print_connectivity(answer: symgraph.Connectivity, has_articulation_points: bool) -> None:
    """Prints the counts, which are lower bounds if a limit struck, and the first components."""
    bound = "at least " if answer.stopped else ""
    facts: list[tuple[str, object]] = [
        ("components", f"{bound}{answer.count:,}"),
        ("vertices in them", f"{bound}{answer.states:,}"),
    ]
    if has_articulation_points:
        facts.append(("articulation points", answer.articulation_points))
    if answer.articulation_vertices:
        facts.append(("  namely", _first_vertices(answer.articulation_vertices)))
    print_facts(facts)
    print_components(answer.components, answer.count)


def _first_vertices(vertices: Sequence[object]) -> str:
    """Lists the first few vertices, with an ellipsis if there are more."""
    more = " ..." if len(vertices) > _SHOWN_VERTICES else ""
    return " ".join(map(str, vertices[:_SHOWN_VERTICES])) + more


def print_components(components: Sequence[symgraph.Component], total: int) -> None:
    """Prints a row for each component, with its size, its basins, and its vertices or pattern."""
    if not components:
        return
    say()
    if components[0].vertices:
        descriptions = ["vertices", *(_first_vertices(c.vertices) for c in components)]
    else:
        names = printable(" ".join(components[0].values))
        for line in click.wrap_text(f"variables: {names}", 100, subsequent_indent="  ").split("\n"):
            say(line)
        descriptions = ["pattern", *(c.pattern for c in components)]
    columns = [["states", *(f"{c.size:,}" for c in components)]]
    if components[0].weak_basin is not None:
        columns.append(["weak basin", *(f"{c.weak_basin:,}" for c in components)])
        columns.append(["strong basin", *(f"{c.strong_basin:,}" for c in components)])
    widths = [max(map(len, column)) for column in columns]
    for description, *cells in zip(descriptions, *columns, strict=True):
        say("  ".join([*map(str.rjust, cells, widths), description]))
    print_unlisted(total - len(components))


def print_unlisted(count: int) -> None:
    """Tells how many components were counted and not described, if any."""
    if count > 0:
        say(f"... and {count:,} more; --list N shows more")


def print_stats(stats: symgraph.Stats) -> None:
    """Prints what the run has cost, for `--stats`."""
    say()
    print_facts(
        [
            ("back end", stats.backend),
            ("strategy", stats.strategy),
            ("time", f"{stats.seconds:.2f} s"),
            ("Pre steps", stats.pre_steps),
            ("Post steps", stats.post_steps),
            ("edges touched", stats.edges_touched),
            ("peak BDD nodes", stats.peak_nodes),
            ("reorderings", f"{stats.reorderings} in {stats.reordering_seconds:.2f} s"),
            ("peak memory", f"{stats.peak_memory / 2**20:.0f} MiB"),
        ]
    )
