"""The command, and the list of its verbs."""

from __future__ import annotations

from importlib import import_module

import click

import symgraph

from .process import prepare, print_error, status_and_message
from .status import UNDECIDED, write_failures
from .terminal import say

# Each has its module in `verbs`. Only the one that is called for is imported.
ANALYSES = (
    "check",
    "lint",
    "solve",
    "info",
    "scc",
    "attractors",
    "traps",
    "mec",
    "diameter",
    "connectivity",
)
VERBS = (*ANALYSES, "simulate", "replay", "certify", "profile", "batch", "compare")


def function_in(verb: str) -> tuple[str, str] | None:
    """Returns the file and the function's name if a verb is `FILE.py:FUNCTION`, and else None."""
    path, _, name = verb.rpartition(":")
    return (path, name) if path.lower().endswith(".py") and name else None


def verb_named(name: str) -> click.Command:
    """Imports the verb's module, and returns its command. It may be `FILE.py:FUNCTION`."""
    if function := function_in(name):
        from .verbs.function import verb_for

        return verb_for(*function)
    verb: click.Command = getattr(import_module(f".verbs.{name}", __package__), name)
    return verb


class _Verbs(click.Group):
    """A group of commands that are imported only when they are called for."""

    def list_commands(self, context: click.Context) -> list[str]:
        return list(VERBS)

    def get_command(self, context: click.Context, name: str) -> click.Command | None:
        return verb_named(name) if name in VERBS else None


def _print_version(context: click.Context, parameter: click.Parameter, wanted: bool) -> None:
    """Prints the version, and the back end that a trivial check runs on."""
    if wanted:
        summary = symgraph.check(symgraph.loads("MODULE main INVARSPEC TRUE"))
        say(f"symgraph {symgraph.__version__} (back end: {summary.stats.backend})")
        for warning in summary.warnings:
            say(warning, err=True)
        context.exit()


@click.group(
    cls=_Verbs, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_print_version,
    help="Print the version and the back end.",
)
def symgraph_command() -> None:
    """A symbolic model checker.

    Exit status: 0 yes, 1 no, 2 bad input, 3 undecided.

    \b
    Example:
      symgraph check models/peterson.smv

    \b
    Tab completion, in bash (or with zsh_source in zsh):
      eval "$(_SYMGRAPH_COMPLETE=bash_source symgraph)"
    """


def run() -> int:
    """Runs the command, and returns its exit status. Only a verdict gives 0 or 1."""
    try:
        prepare()
        # On Windows click would take the `*` and `$` of a formula for a shell's.
        status: int = symgraph_command.main(
            prog_name="symgraph", standalone_mode=False, windows_expand_args=False
        )
        print(end="", flush=True)
    except SystemExit as leaving:
        # click answers a closed pipe with status 1, which would read as a verdict.
        return UNDECIDED if leaving.code else 0
    except Exception as error:
        print_error(error)
        return status_and_message(error)[0]
    return min(write_failures, default=status)
