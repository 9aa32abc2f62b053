"""The table of the shell's commands, and the parsing of their options."""

from __future__ import annotations

import getopt
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from .output import CommandError, complain
from .session import Session


class Arguments(dict[str, str]):
    """A command's options by their letters, with the `words` that follow them."""

    words: list[str]

    def number(self, letter: str, default: str) -> int:
        return natural(self.get(letter, default), f"-{letter}")


Action = Callable[[Session, Arguments], None]


class Command(NamedTuple):
    """`usage` also says which options there are: each is `-x`, or `-x VALUE` if it takes one."""

    name: str
    usage: str
    summary: str
    action: Action

    def run(self, session: Session, words: Sequence[str]) -> None:
        options = re.findall(r"-(\w)( [A-Z])?", self.usage)
        letters = "".join(letter + ":" * bool(value) for letter, value in options)
        takes_words = re.search(r"[A-Z]", re.sub(r"-\w( [A-Z]+)?", "", self.usage))
        # Only free text, as that of `echo`, ends the options.
        parse = getopt.getopt if "..." in self.usage else getopt.gnu_getopt
        try:
            pairs, rest = parse(list(words), letters + "h")
        except getopt.GetoptError as error:
            known = error.opt and error.opt in letters
            problem = "needs a value" if known else "is not supported"
            raise self._misuse(f"the option -{error.opt} {problem}") from None
        if rest and not takes_words:
            raise self._misuse(f"unexpected '{rest[0]}'")
        arguments = Arguments({option[1]: value for option, value in pairs})
        arguments.words = rest
        if "h" in arguments:
            complain(f"usage: {self.name} {self.usage}", f"  {self.summary}")
        else:
            self.action(session, arguments)

    def _misuse(self, problem: str) -> CommandError:
        return CommandError(f"{self.name}: {problem}\nusage: {self.name} {self.usage}")


COMMANDS: dict[str, Command] = {}


def command(names: str, usage: str = "", summary: str = "") -> Callable[[Action], Action]:
    """Enters a function as the commands with these names. Its docstring is the default help."""

    def enter(action: Action) -> Action:
        for name in names.split():
            COMMANDS[name] = Command(name, usage, summary or action.__doc__ or "", action)
        return action

    return enter


def natural(text: str, role: str) -> int:
    if not re.fullmatch("[0-9]{1,9}", text):
        raise CommandError(f"{role} must be a number from 0 up, not '{text}'")
    return int(text)
