"""What to type in place of a command line that was meant for NuSMV."""

from __future__ import annotations

import os
import shlex
from collections.abc import Sequence

import click

_EQUIVALENTS = {
    "-dcx": "'symgraph check FILE --no-traces'",
    "-r": "'symgraph info FILE'",
    "-ctt": "'symgraph lint FILE'",
    "-bmc": "'symgraph check FILE --depth 10'",
    "-bmc_length": "'symgraph check FILE --depth N'",
    "-n": "'symgraph check FILE --property NUMBER'",
    "-i": "'symgraph check FILE --order ORDER'",
    "-o": "'symgraph check FILE --save-order ORDER'",
}


def habit_hint(words: Sequence[str], error: click.ClickException) -> str | None:
    """Returns advice if the words have a flag of NuSMV, or a file in the place of a verb."""
    from .nusmv.flags import is_flag

    if isinstance(error, click.NoSuchOption) and (flags := [*filter(is_flag, words)]):
        known = next((flag for flag in flags if flag in _EQUIVALENTS), flags[0])
        instead = _EQUIVALENTS.get(known, "'symgraph check FILE', which needs no tuning")
        return f"{known} is a flag of NuSMV. Type {instead}, or give such flags to symgraph-nusmv."
    if words and error.message.startswith("No such command") and _is_a_file(words[0]):
        return f"A verb comes first. To check that file, type: symgraph check {shlex.join(words)}"
    return None


def _is_a_file(word: str) -> bool:
    return os.path.isfile(word) or word.lower().endswith(".smv")
