"""Verbs that run other verbs: `profile check ...` and `batch check ...`."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from inspect import cleandoc
from typing import Any

import click

import symgraph

from .commands import ANALYSES, verb_named

_TOLD_ELSEWHERE = {"schema", "file", "verb", "options", "status", "error", "stopped", "partial"}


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


def gist(report: dict[str, Any]) -> str:
    """A verb's answer in a few words."""
    if "properties" in report:
        verdicts = [result["verdict"] for result in report["properties"]]
        return (
            ", ".join(f"{v}: {verdicts.count(v)}" for v in sorted(set(verdicts))) or "no property"
        )
    scalars = {key: v for key, v in report.items() if isinstance(v, int | float | str)}
    sizes = ("_nodes", "_parts", "_bits")
    return ", ".join(
        f"{k}: {v}"
        for k, v in scalars.items()
        if k not in _TOLD_ELSEWHERE and not k.endswith(sizes)
    )


class Wrapper(click.Group):
    """Has each analysis, with its own options but for those `left_out`, and with `added` ones."""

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
        """What each of the two does, and the verb's first example as this would run it."""
        own, other = (cleandoc(text or "").partition("\b") for text in (self.help, verb.help))
        example = other[2].splitlines()[2].replace("symgraph", f"symgraph {self.name}", 1)
        example = re.sub(r" --(witness|dot) \S+", "", example)
        return f"{own[0]}{name}: {other[0]}\b\nExample:\n{example} {self._example}"

    def get_command(self, context: click.Context, name: str) -> click.Command | None:
        if name not in ANALYSES:
            return None
        verb = verb_named(name)
        hidden = {*self._left_out, *(parameter.name for parameter in self._added)}
        own = [parameter for parameter in verb.params if parameter.name not in hidden]
        return click.Command(
            name,
            params=[*self._added, *own],
            callback=lambda **values: self._run(name, **values),
            help=self._help_for(name, verb),
            short_help=verb.get_short_help_str(80),
        )
