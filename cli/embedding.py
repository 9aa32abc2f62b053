"""Verbs that run other verbs: `profile check ...` and `batch check ...`."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from inspect import cleandoc
from typing import Any

import click

import symgraph

from .commands import ANALYSES, function_in, verb_named

# JSON keys that are no part of an answer.
_BOOKKEEPING = {"schema", "file", "verb", "options", "status", "error", "stopped", "partial"}
_BOOKKEEPING |= {"question", "diagnosis", "winning_formula"}


@dataclass
class Capture:
    """What a verb would have printed with `--json`, and what it is to be run with."""

    observer: Callable[[symgraph.Sample], None] | None = None
    interruptible: bool = True
    report: dict[str, Any] = field(default_factory=dict)
    reading_seconds: float = 0


def invoke(verb: str, values: dict[str, Any], capture: Capture) -> int:
    """Runs a verb on the values of its parameters, and returns its exit status."""
    command = verb_named(verb)
    with click.Context(command, info_name=verb, obj=capture) as context:
        try:
            status: int = context.invoke(command, **{**values, "as_json": True})
        except click.exceptions.Exit as stop:
            return stop.exit_code
    return status


def summarise_answer(report: dict[str, Any]) -> str:
    """Puts a verb's JSON into a few words: its verdicts, or its plain values but for sizes."""
    if "properties" in report:
        counts = Counter(result["verdict"] for result in report["properties"])
        totals = [f"{verdict}: {count}" for verdict, count in sorted(counts.items())]
        return ", ".join(totals) or "no property"
    if "value" in report:
        return f"value: {json.dumps(report['value'], ensure_ascii=False)}"
    if "findings" in report:
        counts = Counter(finding["kind"] for finding in report["findings"])
        totals = [f"{kind}: {count}" for kind, count in sorted(counts.items())]
        totals += (f"not checked: {text}" for text in report["unchecked"])
        return ", ".join(totals) or "no finding"
    return ", ".join(
        f"{key}: {value}"
        for key, value in report.items()
        if isinstance(value, int | float | str)
        and key not in _BOOKKEEPING
        and not key.endswith(("_nodes", "_parts", "_bits"))
    )


class Wrapper(click.Group):
    """A verb that runs any analysis, whose options it takes but for the `left_out` ones."""

    def __init__(
        self,
        name: str,
        run: Callable[..., int],
        added: Sequence[click.Parameter],
        example: str,
        left_out: Collection[str] = (),
    ) -> None:
        super().__init__(name, help=run.__doc__, subcommand_metavar="VERB FILE [OPTIONS]")
        self._run, self._added, self._example, self._left_out = run, added, example, left_out

    def list_commands(self, context: click.Context) -> list[str]:
        return list(ANALYSES)

    def _help_for(self, name: str, verb: click.Command) -> str:
        """Joins this command's summary, the verb's, and the verb's first example run by this."""
        # In click's help, \b starts the block of examples.
        summary = cleandoc(self.help or "").partition("\b")[0]
        verb_summary, _, examples = cleandoc(verb.help or "").partition("\b")
        example = examples.splitlines()[2].replace("symgraph", f"symgraph {self.name}", 1)
        example = re.sub(r" --(witness|dot) \S+", "", example)
        return f"{summary}{name}: {verb_summary}\b\nExample:\n{example} {self._example}"

    def get_command(self, context: click.Context, name: str) -> click.Command | None:
        if name.lower().endswith((".py", ".py:")):
            raise click.UsageError(f"name the function too, as in {name.rstrip(':')}:my_function")
        if name not in ANALYSES and not function_in(name):
            return None
        verb = verb_named(name)
        hidden = {*self._left_out, *(parameter.name for parameter in self._added)}
        inherited = [parameter for parameter in verb.params if parameter.name not in hidden]
        return click.Command(
            name,
            params=[*self._added, *inherited],
            callback=lambda **values: self._run(name, **values),
            help=self._help_for(name, verb),
            short_help=verb.get_short_help_str(80),
        )
