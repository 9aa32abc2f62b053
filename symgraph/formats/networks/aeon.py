"""`.aeon`: regulations, and update functions that may be unknown in part or whole."""

from __future__ import annotations

import re
from functools import partial

from symgraph.formats.networks.rules import TARGET, Rule, lines_of, network_of
from symgraph.formats.networks.unknowns import Regulation, Unknowns
from symgraph.model.networks import Network
from symgraph.model.species import Rules
from symgraph.source import Source

_RULE = re.compile(rf"\$\s*({TARGET})\s*:")
_REGULATION = re.compile(rf"({TARGET})(?<!-)\s*-([>|?])(\??)\s*({TARGET})")
_SIGNS = {">": 1, "|": -1, "?": 0}
# Where it stands, its source, its sign, and whether it is observable.
_Arrow = tuple[int, str, int, bool]


def looks_like_aeon(source: Source) -> bool:
    return bool(re.search(rf"^[ \t]*{_RULE.pattern}", source.text, re.MULTILINE))


def starts_like_aeon(source: Source) -> bool:
    return bool(_REGULATION.fullmatch(next(lines_of(source), (0, ""))[1]))


def read_aeon(source: Source) -> Network:
    rules: list[Rule] = []
    names: list[str] = []
    arrows: dict[str, list[_Arrow]] = {}
    for offset, line in lines_of(source):
        if match := _RULE.match(line):
            rules.append(Rule(match[1], offset, line[match.end() :], offset + match.end()))
        elif match := _REGULATION.fullmatch(line):
            names += match[1], match[4]
            arrow = offset, match[1], _SIGNS[match[2]], not match[3]
            arrows.setdefault(match[4], []).append(arrow)
        else:
            raise source.error(
                offset, "expected a regulation such as 'a -> b', or a function such as '$b: a'"
            )
    unknowns = Unknowns()
    network = network_of(source, rules, names, unknowns=unknowns, regulated=arrows)
    targets = dict(network.rules.targets)
    named = {variable.name: variable for variable in network.variables}
    owners = {variable.bits[0]: variable for variable in network.variables}
    for name, own in arrows.items():
        variable, complain = named[name], partial(source.error, own[0][0])
        regulations = [Regulation(named[other], sign, shows) for _, other, sign, shows in own]
        if variable not in targets:
            regulators = list(dict.fromkeys(regulation.source for regulation in regulations))
            targets[variable] = unknowns.target(variable, regulators, complain)
        unknowns.restrict(variable, targets[variable], owners, regulations, complain)
    return network._replace(
        variables=(*network.variables, *unknowns.variables),
        rules=Rules(targets, unknowns=frozenset(v.name for v in unknowns.variables)),
        admissible=tuple(unknowns.admissible),
    )
