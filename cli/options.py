"""The options that several verbs share."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from typing import Any, TypeVar

import click

import symgraph
from symgraph import internal

from .files import refuse_other_formats, refuse_unwritable, warn_unless_json

_Command = TypeVar("_Command", bound=Callable[..., Any])
# Such as 500M, 2 GiB or 64.
_SIZE = re.compile(r"([0-9]+(?:\.[0-9]+)?) *(?:([kmgt])i?)?(b?)", re.IGNORECASE)
# An & with an even number of quotes after it, which is outside any name.
_UNQUOTED_AND = re.compile(r'&(?=[^"]*(?:"[^"]*"[^"]*)*$)')
# A comma before `NAME=`. Any other, as in `S={a,b}`, belongs to a value.
_BETWEEN_CONSTANTS = re.compile(r",(?=\s*[\w$]+\s*=)")
# NAME=LEVEL, NAME or !NAME.
_FIXING = re.compile(
    r"(!?)\s*(\"[^\"]+\"|[^=!|]+?)(?:\s*=\s*([0-9]{1,9}|true|false))?", re.IGNORECASE
)


_FORMULAS = (
    ("--invar", "EXPR", "invariant"),
    ("--ctl", "FORMULA", "CTL formula"),
    ("--ltl", "FORMULA", "LTL formula"),
    ("--psl", "FORMULA", "PSL formula"),
)


def _bytes(context: click.Context, parameter: click.Parameter, text: str | None) -> int | None:
    """Converts a size to bytes. A bare number is in MiB."""
    if text is None:
        return None
    match = _SIZE.fullmatch(text.strip())
    if not match or not float(match[1]):
        raise click.BadParameter(f"{text!r} is not a size, such as 500M or 2G")
    unit = (match[2] or match[3] or "m").lower()
    return math.ceil(float(match[1]) * (1 << 10 * "bkmgt".index(unit)))


def _seconds(
    context: click.Context, parameter: click.Parameter, value: float | None
) -> float | None:
    """Refuses a time that is not positive, NaN included."""
    if value is not None and not value > 0:
        raise click.BadParameter("it must be a positive number of seconds")
    return value


def _fixings(
    context: click.Context, parameter: click.Parameter, texts: tuple[str, ...]
) -> dict[str, int]:
    """Collects the levels that all the `--fix` options give, by the variables' names."""
    levels: dict[str, int] = {}
    for text in (piece.strip() for whole in texts for piece in _UNQUOTED_AND.split(whole)):
        name, level = _fixing(text)
        if levels.setdefault(name, level) != level:
            low, high = sorted((int(levels[name]), int(level)))
            raise click.BadParameter(f"{name} is fixed at both {low} and {high}")
    return levels


def _fixing(text: str) -> tuple[str, int]:
    """Reads a name and its level, where True stands for the highest."""
    if match := _FIXING.fullmatch(text):
        negation, name, word = match.groups("true")
        level = int(word) if word.isdecimal() else word.lower() == "true"
        if not negation:
            return name.strip('"'), level
        if level <= 1:
            return name.strip('"'), int(not level)
    raise click.BadParameter(f"{text!r} is not NAME=0, NAME=1, NAME or !NAME")


def _constants(
    context: click.Context, parameter: click.Parameter, texts: tuple[str, ...]
) -> dict[str, str]:
    """Collects the values that all the `--const` options give, by their names."""
    values: dict[str, str] = {}
    for text in (piece for whole in texts for piece in _BETWEEN_CONSTANTS.split(whole)):
        name, _, value = map(str.strip, text.partition("="))
        if not (name and value):
            raise click.BadParameter(f"{text!r} is not NAME=VALUE")
        if values.setdefault(name, value) != value:
            raise click.BadParameter(f"{name} is given both as {values[name]} and as {value}")
    return values


def conjunction(
    context: click.Context, parameter: click.Parameter, texts: tuple[str, ...]
) -> str | None:
    """Joins the expressions of a repeated option with `&`."""
    if len(texts) > 1:
        return " & ".join(f"({text})" for text in texts)
    return texts[0] if texts else None


def names_or_none(
    context: click.Context, parameter: click.Parameter, texts: tuple[str, ...]
) -> tuple[str, ...] | None:
    """Gives None, and not an empty tuple, for a repeatable option that was left out."""
    return texts or None


class _Algorithms(click.Choice[str]):
    """A choice of algorithms that ignores hyphens, on which papers differ, as in lock-step."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        unhyphenated = {name.replace("-", ""): name for name in self.choices}
        return super().convert(unhyphenated.get(value.replace("-", ""), value), param, ctx)


def algorithm_option(analysis: Callable[..., object], help: str) -> Callable[[_Command], _Command]:
    """Makes the option `--algorithm`, with the choices that the analysis has."""
    names, default = internal.choices_of(analysis)["algorithm"]
    return click.option(
        "--algorithm", type=_Algorithms(names), help=f"{help} (default: {default})."
    )


def output_file(*offered: str) -> dict[str, Any]:
    """Returns click's arguments for an option that names a file to write, with such an extension.

    If the formats depend on the model, none is given here, and the verb checks the name.
    """

    def check_path(
        context: click.Context, parameter: click.Parameter, path: str | None
    ) -> str | None:
        """Finds a wrong path now, and not after an hour of checking."""
        if path and not context.resilient_parsing:
            refuse_unwritable(path)
            if offered:
                refuse_other_formats(parameter.opts[0], path, offered)
                warn_unless_json(path, offered)
        return path

    return {"type": click.Path(dir_okay=False, writable=True), "callback": check_path}


def output_option(name: str, *offered: str, help: str) -> Callable[[_Command], _Command]:
    """Makes an option that names a file to write, with one of the `offered` extensions."""
    return click.option(name, **output_file(*offered), help=help)


def all_of(*decorators: Callable[[Any], Any]) -> Callable[[_Command], _Command]:
    """Combines decorators, as if they were written one above the other."""

    def decorate(command: _Command) -> _Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def model_options(command: _Command) -> _Command:
    """Adds the file, the options for reading it, and those for output and limits."""
    return all_of(
        click.argument("file", type=click.Path(allow_dash=True, readable=False)),
        click.option(
            "--format",
            type=click.Choice(symgraph.FORMATS),
            help="Read FILE in this format (default: by its extension and content).",
        ),
        click.option(
            "--init",
            multiple=True,
            callback=conjunction,
            metavar="EXPR",
            help="Keep only the initial states in which EXPR is true (repeatable).",
        ),
        click.option(
            "--update",
            type=click.Choice(["asynchronous", "synchronous"]),
            help="Whether a step of a network changes one variable (the default), or all.",
        ),
        click.option(
            "--fix",
            multiple=True,
            callback=_fixings,
            metavar="NAME=LEVEL",
            help="Hold a variable of a network at a level (repeatable).",
        ),
        click.option(
            "--initial-levels", is_flag=True, help="Start a network at its file's initial levels."
        ),
        click.option(
            "--labels",
            type=click.Path(),
            metavar="FILE",
            help="Read a .tra file's labels from FILE (default: the .lab beside it).",
        ),
        click.option(
            "--map",
            type=click.Path(),
            metavar="FILE",
            help="Name a circuit's signals by Yosys's -map or -ywmap, and undo -zinit.",
        ),
        click.option(
            "--header/--no-header",
            default=None,
            help="Whether an edge list has a row of column names (default: guessed).",
        ),
        click.option(
            "--columns",
            metavar="FROM,TO",
            help="An edge list's columns for the source and the target, by name or number.",
        ),
        click.option(
            "--const",
            multiple=True,
            callback=_constants,
            metavar="NAME=VALUE,...",
            help="Give a PRISM file's constants, or define macros for an SMV file (repeatable).",
        ),
        click.option(
            "--include-dir",
            type=click.Path(exists=True, file_okay=False),
            help="Look in this folder too for the files of an SMV #include.",
        ),
        click.option("--undirected", is_flag=True, help="Let each edge of a graph go both ways."),
        click.option("--json", "as_json", is_flag=True, help="Print one JSON object."),
        click.option("--stats", is_flag=True, help="Print steps, nodes, time and memory."),
        limit_options,
    )(command)


def limit_options(command: _Command) -> _Command:
    """Adds the limits on time and memory."""
    return all_of(
        click.option(
            "--timeout",
            type=float,
            callback=_seconds,
            metavar="SECONDS",
            help="Stop after this long, and report what is decided.",
        ),
        click.option(
            "--memory",
            callback=_bytes,
            metavar="SIZE",
            help="Stop at this much memory, such as 500M or 2G.",
        ),
    )(command)


def engine_options(command: _Command) -> _Command:
    """Adds the options of the race and of the BDDs."""
    return all_of(
        click.option(
            "--jobs",
            type=click.IntRange(min=1),
            metavar="N",
            help="Search in at most N processes (default: the number of cores, up to 4).",
        ),
        click.option(
            "--backend",
            type=click.Choice(internal.BACKENDS),
            default="auto",
            help="The BDD package, or explicit lists of states (default: auto).",
        ),
        click.option(
            "--order",
            type=click.Path(),
            metavar="FILE",
            help="Start from the BDD variable order in FILE.",
        ),
        output_option("--save-order", ".ord", help="Write the variable order that was reached."),
        click.option(
            "--reorder/--no-reorder",
            default=True,
            help="Whether to reorder variables as BDDs grow (default: yes).",
        ),
        click.option("--monolithic", is_flag=True, help="Use one BDD for the whole relation."),
        click.option(
            "--cluster-size",
            type=click.IntRange(min=1),
            metavar="N",
            help="Join the relation's conjuncts up to N nodes; 1 joins none.",
        ),
    )(command)


def formula_options(command: _Command) -> _Command:
    """Adds the options that choose the properties."""
    return all_of(
        *(
            click.option(
                flag, multiple=True, metavar=metavar, help=f"Take this {what}, and not the file's."
            )
            for flag, metavar, what in _FORMULAS
        ),
        click.option(
            "--property",
            "properties",
            multiple=True,
            metavar="NAME",
            help="Take only the property with this name or number.",
        ),
    )(command)


show_option = click.option(
    "--show",
    multiple=True,
    metavar="PATTERN",
    help="Show these variables, DEFINEs or wires in a trace; * is any text (repeatable).",
)
traces_option = click.option("--no-traces", is_flag=True, help="Print the answer without traces.")
clock_option = click.option(
    "--vcd-clock", is_flag=True, help="Give a .vcd a clock, with two units of time for each step."
)
junit_option = output_option("--junit", ".xml", help="Write the answer as JUnit XML, for a CI job.")
engine_option = click.option(
    "--engine",
    type=click.Choice(internal.ENGINES),
    help="Search with BDDs, SAT or both (default: both, or bdd if an option is about BDDs).",
)
list_option = click.option(
    "--list",
    "listed",
    type=click.IntRange(min=0),
    default=5,
    metavar="N",
    help="Describe the first N of them (default: 5).",
)
all_states_option = click.option(
    "--all-states", is_flag=True, help="Cover the unreachable states too."
)


def component_options(command: _Command) -> _Command:
    """Adds the options of the verbs that count components."""
    dot_option = output_option(
        "--dot", ".dot", ".gv", help="Draw a small model's state graph for Graphviz."
    )
    return all_of(list_option, all_states_option, dot_option)(command)


actions_option = click.option(
    "--actions",
    multiple=True,
    callback=names_or_none,
    metavar="VARS",
    help="Make an MDP in which these inputs are chosen, and all else is random.",
)
