"""Knock-outs and over-expressions as colours, so that one search covers them all."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from symgraph.analyses.attractors.landscape import landscape_of
from symgraph.analyses.attractors.phenotypes import Values, bits_to_keep, groups_in, influences_in
from symgraph.bdd.encoding import leaves_of, name_of
from symgraph.bdd.projections import seen_by
from symgraph.explicit.influence import upstream_of
from symgraph.logic import bitvectors
from symgraph.logic.aig import TRUE
from symgraph.model.model import Model
from symgraph.model.networks import Update, thresholds_of, with_steps
from symgraph.model.variables import EnumerationType, Variable
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.loopless import loopless_graph
from symgraph.spaces.settings import Settings


@dataclass(frozen=True)
class Perturbation:
    """With these variables `fixed`, some phenotypes `appear` and others `vanish`."""

    fixed: Mapping[str, int]
    appear: tuple[Values, ...]
    vanish: tuple[Values, ...]


class _Perturbed(NamedTuple):
    """Each of the `selectors` picks one of the `fixings`, counted from 1, or with 0 none."""

    model: Model
    selectors: Sequence[Variable]
    fixings: Sequence[tuple[Variable, int]]


def screened(
    model: Model,
    names: Sequence[str],
    at_once: int,
    all_states: bool,
    search: str,
    settings: Settings,
    monitor: Monitor,
) -> tuple[Perturbation, ...]:
    """Those that change the phenotypes. A pair must also differ from each of its two."""
    model, selectors, fixings = _perturbed(model, names, at_once)
    bits = [bit for selector in selectors for bit in selector.bits[::-1]]
    settings = replace(settings, order=(*bits, *settings.order))
    loopless = loopless_graph(model, all_states, settings, monitor)
    assert loopless.space
    chosen = list(map(name_of, bits))
    kept = [*chosen, *bits_to_keep(model, loopless.space.model, names, inputs=False)]
    groups = groups_in(landscape_of(loopless, search, 0, kept, monitor), names)
    present: dict[tuple[int, ...], set[int]] = defaultdict(set)
    for number, (_, pivots) in enumerate(groups):
        for values in pivots.universe.members(seen_by(pivots, chosen).root, chosen):
            picked = (int(selector.value_in(leaves_of(values))) for selector in selectors)
            present[tuple(filter(None, picked))].add(number)
    usual, found = present[()], []
    for codes, own in sorted(present.items(), key=lambda item: (len(item[0]), item[0])):
        if own != usual and (len(codes) == 1 or all(own != present[k,] for k in codes)):
            fixed = {variable.name: level for variable, level in (fixings[k - 1] for k in codes)}
            changes = (tuple(groups[k][0] for k in sorted(s)) for s in (own - usual, usual - own))
            found.append(Perturbation(fixed, *changes))
    return tuple(found)


def _perturbed(model: Model, names: Sequence[str], at_once: int) -> _Perturbed:
    """Without the variables that cannot affect the phenotype."""
    assert model.network
    circuit, influences = model.circuit.copy(), influences_in(model)
    upstream = upstream_of(influences, names)
    settled = {*model.network.unknowns, *(own.variable.name for own in model.initial_values)}
    fixings = [
        (variable, level)
        for variable in model.state_variables
        if variable.name in upstream and variable.name not in settled and variable.bits
        for level in (0, variable.type.size - 1)
    ]
    codes = EnumerationType(tuple(range(max(len(fixings), 1) + 1)))
    selectors = [Variable.declare(circuit, f"({k})", codes, "frozen") for k in range(at_once)]
    initial = circuit.conjuncts(model.initial_constraints)
    subjects = [{model.owners[bit] for bit in circuit.support([own])} for own in initial]
    read = circuit.support([*initial, *model.state_constraints])
    kept = upstream_of(influences, {*names, *(model.owners[bit].name for bit in read)})
    targets = {v: target for v, target in model.network.targets.items() if v.name in kept}
    constraints = [bitvectors.below_constant(circuit, selectors[-1].bits, len(fixings) + 1)]
    if at_once == 2:
        # A pair has two variables, the earlier one first.
        first, second = selectors
        constraints += (
            circuit.implies(
                first.having(circuit, code),
                bitvectors.below_constant(circuit, second.bits, code + code % 2 + 1) ^ 1,
            )
            for code in range(1, codes.size)
        )
    from_the_start = []
    for code, (variable, level) in enumerate(fixings, 1):
        is_on = circuit.any(selector.having(circuit, code) for selector in selectors)
        has_level = circuit.implies(is_on, variable.having(circuit, level))
        if variable in targets:
            forced = thresholds_of(level, variable.type.size - 1)
            targets[variable] = bitvectors.select(circuit, is_on, forced, targets[variable])
            from_the_start.append(has_level if initial else TRUE)
        else:
            constraints.append(has_level)
        # The perturbation overrides an initial condition on its variable alone.
        for index in (k for k, own in enumerate(subjects) if own == {variable}):
            initial[index] = circuit.or_(initial[index], is_on)
    perturbed = replace(
        model,
        circuit=circuit,
        variables=(*selectors, *(v for v in model.state_variables if v.name in kept)),
        initial_values=tuple(own for own in model.initial_values if own.variable.name in kept),
        initial_constraints=(*initial, *from_the_start),
        state_constraints=(*model.state_constraints, *constraints),
        network=model.network._replace(targets=targets),
    )
    update: Update = "asynchronous" if model.selector else "synchronous"
    return _Perturbed(with_steps(perturbed, update), selectors, fixings)
