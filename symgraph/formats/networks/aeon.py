"""`.aeon`: regulations, and update functions that may be unknown in part or whole."""

from __future__ import annotations

import re
from functools import partial

from symgraph.formats.networks.rules import TARGET, Rule, lines_of, network_of
from symgraph.formats.networks.unknowns import NO_CANDIDATE, Regulation, Unknowns, is_possible
from symgraph.model.networks import Network
from symgraph.model.species import Rules
from symgraph.model.variables import Variable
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
    return _restricted(source, network, unknowns, arrows, {*names, *(r.target for r in rules)})


def _restricted(
    source: Source,
    network: Network,
    unknowns: Unknowns,
    arrows: dict[str, list[_Arrow]],
    declared: set[str],
) -> Network:
    """With a table for each missing rule. A name that is not `declared` is an unknown constant."""
    circuit, targets, warnings = network.circuit, dict(network.rules.targets), [*network.warnings]
    named = {variable.name: variable for variable in network.variables}
    owners: dict[int, Variable] = {v.bits[0]: v for v in network.variables if v.name in declared}
    constants = {v.bits[0] for v in network.variables if v.name not in declared}
    for name, own in arrows.items():
        variable, complain = named[name], partial(source.error, own[0][0])
        regulations = [Regulation(named[other], sign, shows) for _, other, sign, shows in own]
        if variable not in targets:
            regulators = list(dict.fromkeys(regulation.source for regulation in regulations))
            targets[variable] = unknowns.target(variable, regulators, complain)
        leaves = circuit.support(targets[variable])
        if not (open_leaves := set(leaves) - owners.keys()):
            continue
        read = [owners[leaf] for leaf in leaves if leaf in owners]
        restrictions = unknowns.restrictions(targets[variable], read, regulations, complain)
        if is_possible(circuit, circuit.all(restrictions)) is not False:
            unknowns.admissible += restrictions
        elif open_leaves <= constants:
            warnings.append(f"the rule for '{name}' does not have its regulations; it stands as is")
        else:
            raise complain(NO_CANDIDATE.format(name))
    return network._replace(
        variables=(*network.variables, *unknowns.variables),
        rules=Rules(targets, unknowns=frozenset(v.name for v in unknowns.variables)),
        admissible=tuple(unknowns.admissible),
        warnings=tuple(warnings),
    )
