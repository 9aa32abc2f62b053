"""A verb's answer as JUnit XML, which CI servers show as tests.

It is made from the verb's JSON, so a line of a batch serves as well. A model is a test suite. Its
properties, its objective or the findings of `lint` are the test cases, and whatever is undecided
is an error.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple
from xml.etree import ElementTree

import symgraph
from symgraph import internal

from .files import writing
from .terminal import printable
from .trace_tables import table_lines

# The columns that a trace's table may take. No terminal sets them here.
_WIDTH = 120
# A trace of more values is left to the witness, as CI servers refuse very large reports.
_MOST_VALUES = 20_000


class _Case(NamedTuple):
    """A test case. Its `outcome` is "failure" or "error", or None if it passed."""

    name: str
    outcome: str | None = None
    message: str = ""
    details: tuple[str, ...] = ()


def save_junit(path: str, reports: Iterable[tuple[str, dict[str, Any]]]) -> None:
    """Writes a suite for each pair of a model's file and the JSON of its answer."""
    root = ElementTree.Element("testsuites", name="symgraph")
    for file, report in reports:
        suite = ElementTree.SubElement(root, "testsuite", name=printable(file))
        suite.set("time", str(report.get("stats", {}).get("seconds", 0)))
        for name, outcome, message, details in _cases(report):
            case = ElementTree.SubElement(
                suite, "testcase", classname=printable(file), name=printable(name)
            )
            if outcome:
                element = ElementTree.SubElement(case, outcome, message=printable(message))
                element.text = "\n".join(map(printable, details))
        if warnings := report.get("warnings"):
            ElementTree.SubElement(suite, "system-err").text = "\n".join(map(printable, warnings))
    for counted in root, *root:
        for attribute, tag in ("tests", "testcase"), ("failures", "failure"), ("errors", "error"):
            counted.set(attribute, str(sum(1 for _ in counted.iter(tag))))
    ElementTree.indent(root)
    with writing(path):
        internal.write_file(path, ElementTree.tostring(root, "utf-8", xml_declaration=True) + b"\n")


def _cases(report: dict[str, Any]) -> list[_Case]:
    """Returns the test cases for the JSON of any verb."""
    stopped = report.get("stopped")
    if report.get("properties"):
        return list(_of_properties(report["properties"]))
    if "findings" in report:
        return list(_of_findings(report)) or [_Case("lint")]
    if trouble := report.get("error") or stopped:
        lines = tuple(str(trouble).split("\n"))
        return [_Case(report.get("question") or "the run", "error", lines[0], lines)]
    if "initial_wins" in report:
        name = report.get("question") or "the objective"
        if report["initial_wins"]:
            return [_Case(name)]
        return [_Case(name, "failure", "no", _evidence(report))]
    return [] if "properties" in report else [_Case("the run")]


def _of_properties(properties: list[dict[str, Any]]) -> Iterator[_Case]:
    names: set[str] = set()
    for number, result in enumerate(properties, 1):
        title = ".".join(filter(None, [result["instance"], result["name"]]))
        name = f"{' '.join(filter(None, [result['kind'], title]))}: {result['text']}"
        # A CI server keeps only one of the cases with a name.
        name = f"{name} ({number})" if name in names else name
        names.add(name)
        if result["verdict"] == "fails":
            words = result.get("diagnosis") or result.get("reason") or "the property fails"
            yield _Case(name, "failure", words.partition("\n")[0].rstrip(":"), _evidence(result))
        else:
            outcome = "error" if result["verdict"] == "unknown" else None
            yield _Case(name, outcome, result.get("reason") or "")


def _of_findings(report: dict[str, Any]) -> Iterator[_Case]:
    for number, finding in enumerate(report["findings"], 1):
        place = f" at {finding['file']}:{finding['line']}" if finding["line"] else ""
        name = f"{number}. {finding['kind']}{place}"
        yield _Case(name, "failure", finding["message"], _evidence(finding))
    for text in report["unchecked"]:
        yield _Case(text, "error", report["stopped"] or "it is undecided")


def _evidence(answer: dict[str, Any]) -> tuple[str, ...]:
    """Returns the lines of an answer's trace, and of its explanation."""
    lines: list[str] = []
    if (trace := answer.get("witness")) and sum(map(len, trace["states"])) <= _MOST_VALUES:
        signals = tuple(trace.get("signals", ()))
        rows = tuple(trace["states"]), tuple(trace["inputs"])
        lines += table_lines(symgraph.Witness(*rows, trace["loop_start"], signals=signals), _WIDTH)
    return (*lines, *(answer.get("diagnosis") or "").splitlines())
