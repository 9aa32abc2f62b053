"""Runs a perturbation screen, which tells how knock-outs and over-expressions change phenotypes.

A *fixing* holds one variable at a level: 0 for a knock-out, or its highest for an over-expression.
A *phenotype* is the values that some chosen variables, the *markers*, have in an attractor, with
None for one that oscillates. The *wild type* is the network without any fixing.

One search covers many fixings, because the network gets one or two extra inputs, the *selectors*,
whose values pick the fixings. A *pivot* is one state of an attractor, chosen to stand for that
attractor. So the selectors' values in a pivot tell under which fixings its attractor occurs.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from symgraph.bdd.encoding import bdd_variable_of, leaf_values
from symgraph.bdd.projections import project_onto
from symgraph.model.model import Model
from symgraph.model.variables import Constant
from symgraph.networks.influence_graph import regulators_in
from symgraph.networks.landscape import network_landscape
from symgraph.networks.perturbations import Fixing, Scope, fixings_for, with_selectors
from symgraph.networks.phenotypes import (
    TooManyPhenotypesError,
    Values,
    bits_named,
    group_by_phenotype,
)
from symgraph.networks.state_space import network_graph
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.settings import Settings

# The pairs are searched in so many batches. With more, a limit loses less, but fewer pairs share
# the work of one search. It is a rough choice that no benchmark has tuned.
_BATCHES = 4
# The values of the markers, in their order.
_Phenotype = tuple[Constant | None, ...]
# The phenotypes that occur under each choice of no fixing, of one or of two.
_Outcomes = Mapping[tuple[Fixing, ...], set[_Phenotype]]


@dataclass(frozen=True)
class Perturbation:
    """A way to hold one or two variables at a level that changes which phenotypes occur.

    Args:
        fixed: The level of each: 0 for a knock-out, and its highest for an over-expression.
        appear: The phenotypes that occur only with the perturbation.
        vanish: The phenotypes that occur only without it.

    Example:
        >>> import symgraph
        >>> symgraph.attractors(symgraph.loads("b, a"), screen=1).perturbations[0]
        Perturbation(fixed={'b': 0}, appear=(), vanish=({'b': True},))
    """

    fixed: Mapping[str, int]
    appear: tuple[Values, ...]
    vanish: tuple[Values, ...]


class Screen(NamedTuple):
    """The `perturbations` that a screen has found so far.

    It has tried every single fixing, and every pair that includes a variable named in `paired`.
    `is_whole` tells whether it has tried all that was asked for.
    """

    perturbations: tuple[Perturbation, ...]
    paired: tuple[str, ...] = ()
    is_whole: bool = True

    def unfinished_warning(self) -> str:
        """Returns the warning that says what is missing from a screen that is not whole."""
        covered = "no pair"
        if self.paired:
            covered = f"only the pairs with one of {', '.join(self.paired)}"
        return f"the screen is unfinished: it covers every single perturbation, but {covered}"


def run_screen(
    model: Model,
    markers: Sequence[str],
    scope: Scope,
    all_states: bool,
    search: str,
    settings: Settings,
    monitor: Monitor,
) -> Iterator[Screen]:
    """Yields ever fuller screens: of the single fixings, and if so asked of batches of pairs.

    The last one is whole, unless the pairs have too many phenotypes.
    """
    regulators = regulators_in(model)
    fixings = fixings_for(model, regulators, markers, scope)
    fixed = {fixing.variable.name for fixing in fixings}
    if left_out := [name for name in scope.variables if name not in fixed]:
        monitor.warn(
            "not perturbed",
            f"the screen leaves out {', '.join(left_out)}: a variable that is fixed already, or "
            "does not lead to the phenotype, can change nothing",
        )

    def search_fixings(first_of_pair: range | None) -> _Outcomes:
        """Returns the phenotypes under each of some pairs of fixings, or under each single fixing.

        The pairs are those whose earlier fixing has its index in `first_of_pair`. None asks for the
        single fixings and the wild type.
        """
        coloured, selectors = with_selectors(model, regulators, markers, fixings, first_of_pair)
        leaves = [leaf for selector in selectors for leaf in reversed(selector.bits)]
        selectors_first = replace(settings, order=(*leaves, *settings.order))
        loopless = network_graph(coloured, all_states, selectors_first, monitor)
        selector_bits = list(map(bdd_variable_of, leaves))
        # The bits that are read from the pivots below. The search may scramble the others.
        exact_bits = [*selector_bits, *bits_named(loopless, markers)]
        landscape = network_landscape(loopless, search, 0, exact_bits, monitor)
        outcomes: dict[tuple[Fixing, ...], set[_Phenotype]] = defaultdict(set)
        for phenotype, pivots in group_by_phenotype(landscape, markers):
            for bits in pivots.universe.members(
                project_onto(pivots, selector_bits).root, selector_bits
            ):
                codes = (int(selector.value_in(leaf_values(bits))) for selector in selectors)
                # A selector's code counts the fixings from 1, and 0 picks none.
                choice = tuple(fixings[code - 1] for code in codes if code)
                outcomes[choice].add(tuple(phenotype.values()))
        return outcomes

    single_outcomes = search_fixings(None)
    perturbations = _perturbations_in(single_outcomes, single_outcomes, markers, fixings)
    paired: tuple[str, ...] = ()
    if scope.at_once == 2:
        in_a_row = scope.fixings_of_a_variable
        for batch in _balanced_batches(len(fixings) // in_a_row):
            yield Screen(perturbations, paired, is_whole=False)
            try:
                outcomes = search_fixings(range(in_a_row * batch.start, in_a_row * batch.stop))
            except TooManyPhenotypesError as error:
                monitor.warn("screen", f"among the pairs {error}")
                return
            perturbations += _perturbations_in(outcomes, single_outcomes, markers, fixings)
            paired += tuple(fixings[in_a_row * index].variable.name for index in batch)
    yield Screen(perturbations, paired)


def _balanced_batches(variable_count: int) -> Iterator[range]:
    """Splits the variables that can come first in a pair into ranges with about as many pairs."""
    all_pairs = variable_count * (variable_count - 1) // 2
    start = pairs = 0
    for first in range(variable_count - 1):
        pairs += variable_count - 1 - first
        if pairs * _BATCHES >= all_pairs or first == variable_count - 2:
            yield range(start, first + 1)
            start, pairs = first + 1, 0


def _perturbations_in(
    outcomes: _Outcomes,
    single_outcomes: _Outcomes,
    markers: Sequence[str],
    fixings: Sequence[Fixing],
) -> tuple[Perturbation, ...]:
    """Returns the choices whose phenotypes differ from the wild type's, in the order of `fixings`.

    A pair must also differ from each of its two fixings alone.
    """

    def in_order(phenotypes: set[_Phenotype]) -> tuple[Values, ...]:
        ordered = sorted(
            phenotypes, key=lambda values: [(value is None, value) for value in values]
        )
        return tuple(dict(zip(markers, values, strict=True)) for values in ordered)

    index_of = {fixing: index for index, fixing in enumerate(fixings)}
    wild_type, perturbations = single_outcomes.get((), set()), []
    for choice in sorted(outcomes, key=lambda choice: [index_of[fixing] for fixing in choice]):
        phenotypes = outcomes[choice]
        alone = [single_outcomes.get((fixing,)) for fixing in choice] if len(choice) == 2 else []
        if phenotypes != wild_type and phenotypes not in alone:
            fixed = {variable.name: level for variable, level in choice}
            appear, vanish = in_order(phenotypes - wild_type), in_order(wild_type - phenotypes)
            perturbations.append(Perturbation(fixed, appear, vanish))
    return tuple(perturbations)
