"""The one way to the terminal, on which control characters are escaped."""

from __future__ import annotations

import click

from symgraph import internal

printable = internal.printable


def say(text: str = "", *, label: str = "", colour: str | None = None, err: bool = False) -> None:
    """Prints one line. Only its `label` has a colour."""
    start = click.style(label, fg=colour, bold=not err) if colour else label
    click.echo(start + printable(text), err=err)  # noqa: TID251
