"""BooleanNet's text: initial values such as `A = True`, and rules such as `1: A* = B and not C`."""

from __future__ import annotations

import re

from symgraph.formats.networks.rules import TARGET, Rule, lines_of, network_of
from symgraph.model.networks import Network
from symgraph.source import Source

_RULE = re.compile(rf"(?:([0-9]++)\s*+:\s*+)?({TARGET})\s*+\*\s*+=")
_TARGET = re.compile(TARGET)
_VALUES = {"true": True, "1": True, "false": False, "0": False, "random": None}
_RANDOM = re.compile(r"\bRandom\b")
_RANKED = "the rules' ranks were ignored: the variables change as --update says"


def looks_like_booleannet(source: Source) -> bool:
    """Its first rule has nothing but initial values above it."""
    for _, line in lines_of(source):
        if _RULE.match(line) or "=" not in line:
            return bool(_RULE.match(line))
    return False


def read_booleannet(source: Source) -> Network:
    rules, ranks = [], set()
    initial: dict[str, bool | None] = {}
    for offset, line in lines_of(source):
        if match := _RULE.match(line):
            if random := _RANDOM.search(line, match.end()):
                message = "'Random' is only an initial value; a rule must be deterministic"
                raise source.error(offset + random.start(), message)
            ranks.add((match[1] or "1").lstrip("0"))
            rules.append(Rule(match[2], offset, line[match.end() :], offset + match.end()))
            continue
        *names, value = (part.strip() for part in line.split("="))
        if not (names and all(map(_TARGET.fullmatch, names))):
            raise source.error(offset, "expected 'A* = B and not C', or 'A = True'")
        if value.lower() not in _VALUES:
            is_continuous = re.match(r"\(\s*[0-9.]+\s*,", value)
            hint = "piecewise linear values are not read" if is_continuous else "a rule has '*='"
            message = f"an initial value is True, False or Random; {hint}"
            raise source.error(offset + len(line) - len(value), message)
        initial.update(dict.fromkeys(names, _VALUES[value.lower()]))
    known = {name: value for name, value in initial.items() if value is not None}
    return network_of(source, rules, list(initial), known, [_RANKED] * (len(ranks) > 1))
