"""`.aeon`, with explicit update functions."""

from __future__ import annotations

import re

from symgraph.formats.networks.rules import TARGET, Rule, lines_of, network_of
from symgraph.model.networks import Network
from symgraph.source import Source

_RULE = re.compile(rf"\$\s*({TARGET})\s*:")
_REGULATION = re.compile(rf"({TARGET})(?<!-)\s*-[>|?]\??\s*({TARGET})")


def looks_like_aeon(source: Source) -> bool:
    return bool(re.search(rf"^[ \t]*{_RULE.pattern}", source.text, re.MULTILINE))


def starts_like_aeon(source: Source) -> bool:
    return bool(_REGULATION.fullmatch(next(lines_of(source), (0, ""))[1]))


def read_aeon(source: Source) -> Network:
    rules: list[Rule] = []
    names: list[str] = []
    regulated: dict[str, int] = {}
    for offset, line in lines_of(source):
        if match := _RULE.match(line):
            rules.append(Rule(match[1], offset, line[match.end() :], offset + match.end()))
        elif match := _REGULATION.fullmatch(line):
            names += match.groups()
            regulated.setdefault(match[2], offset)
        else:
            raise source.error(
                offset, "expected a regulation such as 'a -> b', or a function such as '$b: a'"
            )
    targets = {rule.target for rule in rules}
    for name, offset in regulated.items():
        if name not in targets:
            raise source.error(
                offset, f"the function of '{name}' is left unspecified; add '${name}: ...'"
            )
    return network_of(source, rules, names)
