"""Reads commands from files and from standard input, and has those of the shell itself."""

from __future__ import annotations

import contextlib
import os
import re
import sys
import time
from collections.abc import Iterator

from symgraph import internal

from . import model_commands, property_commands, simulation_commands, state_commands, trace_commands
from .output import CommandError, complain, report, say
from .registry import COMMANDS, Arguments, command
from .session import Session

# Importing these enters their commands.
_MODULES = model_commands, property_commands, simulation_commands, state_commands, trace_commands
_PROMPT = "NuSMV > "
_SCRIPT_FAILED = 255
_MOST_NESTED_SCRIPTS = 50
_TOKEN = re.compile(r"""\s*(?:(?P<end>;|#.*|$)|(?P<word>(?:"[^"]*"|'[^']*'|[^\s;"'#])+))""")
_QUOTED = re.compile(r""""([^"]*)"|'([^']*)'""")
_open_scripts: list[str] = []


class Quit(BaseException):
    """Ends the shell with the status in its argument."""


def _commands_in(session: Session, line: str) -> Iterator[list[str]]:
    """Yields the words of each command of a line, with the value in place of each `$variable`."""
    words: list[str] = []
    position = 0
    while token := _TOKEN.match(line, position):
        position = token.end()
        if word := token["word"]:
            if not word.startswith("'"):
                word = re.sub(r"\$(\w+)", lambda name: session.settings.get(name[1], name[0]), word)
            words.append(_QUOTED.sub(lambda quoted: quoted[1] or quoted[2] or "", word))
            continue
        if words:
            yield words
        if token["end"] != ";":
            return
        words = []
    raise CommandError(f"a quote is not closed in: {line.strip()}")


def _execute(session: Session, line: str) -> None:
    for name, *words in _commands_in(session, line):
        if name not in COMMANDS:
            raise CommandError(f"unknown command '{name}'; 'help' lists those that symgraph has")
        COMMANDS[name].run(session, words)


@contextlib.contextmanager
def surviving_failure(session: Session) -> Iterator[None]:
    """Reports a command's failure. The shell then goes on, unless it is set to quit."""
    try:
        yield
    except BrokenPipeError:
        raise
    except (Exception, KeyboardInterrupt) as error:
        report(error if isinstance(error, Exception) else CommandError("Interrupted"))
        if session.settings.is_on("on_failure_script_quits"):
            raise Quit(_SCRIPT_FAILED) from None


def run_script(session: Session, path: str, echoes: bool = False) -> None:
    """Runs the commands of a file, up to the first that fails."""
    if len(_open_scripts) > _MOST_NESTED_SCRIPTS:
        raise CommandError(f"{path} sources itself")
    lines = internal.read_source(path).text.replace("\\\n", " ").split("\n")
    _open_scripts.append(path)
    try:
        for line in lines:
            if echoes and line.strip():
                say(line)
            _execute(session, line)
    except BrokenPipeError:
        raise
    except Exception as error:
        report(error)
        raise CommandError(f"aborting 'source {path}'") from None
    finally:
        _open_scripts.pop()


def interact(session: Session) -> None:
    """Runs the commands on standard input, until that ends."""
    is_terminal = sys.stdin is not None and sys.stdin.isatty()
    if is_terminal:
        with contextlib.suppress(ImportError):
            import readline  # noqa: F401 (it gives `input` editing and a history)
    while sys.stdin:
        try:
            line = input(_PROMPT)
        except EOFError:
            break
        except KeyboardInterrupt:
            if not is_terminal:
                raise
            say("")
            continue
        with surviving_failure(session):
            _execute(session, line.removeprefix("\ufeff"))
    say("")


@command("quit exit", "[-s] [-x]")
def _quit(session: Session, arguments: Arguments) -> None:
    """Ends the shell."""
    raise Quit(0)


@command("source", "[-x] FILE")
def _source(session: Session, arguments: Arguments) -> None:
    """Runs the commands of a file. -x prints each."""
    if len(arguments.words) != 1:
        raise CommandError("source needs one file")
    run_script(session, arguments.words[0], "x" in arguments)


@command("echo", "[-2] [-n] [-o FILE [-a]] TEXT...")
def _echo(session: Session, arguments: Arguments) -> None:
    """Prints its words: with -2 on standard error, and with -n without ending the line."""
    text = "".join(f"{word} " for word in arguments.words) + "\n" * ("n" not in arguments)
    if "o" in arguments:
        with open(arguments["o"], "a" if "a" in arguments else "w", encoding="utf-8") as file:
            file.write(text)
    else:
        (complain if "2" in arguments else say)(text, end="")


@command("set", "[NAME [VALUE...]]")
def _set(session: Session, arguments: Arguments) -> None:
    """Sets a variable, by default to 1. Alone, it lists them."""
    if arguments.words:
        name, *value = arguments.words
        session.settings.set(name, " ".join(value) if value else "1")
    else:
        say(*(f'{name:40} "{value}"' for name, value in sorted(session.settings.items())))


@command("unset", "NAME...")
def _unset(session: Session, arguments: Arguments) -> None:
    """Turns a switch off, or gives another variable its default."""
    for name in arguments.words:
        session.settings.unset(name)


@command("time")
def _time(session: Session, arguments: Arguments) -> None:
    """Prints the wall time since it was last asked for, and since the start."""
    before, session.last_timed = session.last_timed, time.monotonic()
    lap, total = session.last_timed - before, session.last_timed - session.began
    say(f"elapse: {lap:.2f} seconds, total: {total:.2f} seconds")


@command("print_usage usage")
def _print_usage(session: Session, arguments: Arguments) -> None:
    """Prints the processor time of the command and its workers, and its own memory."""
    times = os.times()
    say("Runtime Statistics", "------------------")
    say(f"User time {times.user + times.children_user:8.3f} seconds")
    say(f"System time {times.system + times.children_system:6.3f} seconds")
    say(f"Maximum resident size            = {internal.peak_memory() >> 10:5}K")


@command("help", "[COMMAND]")
def _help(session: Session, arguments: Arguments) -> None:
    """Lists the commands, or describes one."""
    for name in arguments.words:
        _execute(session, f"{name} -h")
    if not arguments.words:
        say(*(f"{name:26}{COMMANDS[name].summary}" for name in sorted(COMMANDS)))
