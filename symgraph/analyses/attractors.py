"""The verb `attractors`, which counts a model's bottom strongly connected components.

Several searches may *race*: each is a *member* that runs in slices of time, called *turns*, and
publishes its findings under typed keys. The *tally* is the counts of attractors, with descriptions
of the first few.

A *phenotype* is the values that some chosen variables, the *markers*, have in an attractor. A
*screen* holds variables at their lowest or highest level, singly or in pairs, and reports how the
phenotypes change.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, Unpack

from symgraph.algorithms.bottom_sccs import bottom_batches
from symgraph.components.basins import Basins, basins_of
from symgraph.components.landscape import collect_attractors
from symgraph.components.loopless import loopless_graph
from symgraph.components.tally import TALLY, tally_of_lists
from symgraph.driver.arguments import number_to_list, require_model, require_network, species_named
from symgraph.driver.components import Components, count_components
from symgraph.driver.options import Options
from symgraph.errors import UsageError, require_choice
from symgraph.expressions.text import Texts, texts_of
from symgraph.model.explicit import AnyModel, ExplicitModel
from symgraph.model.model import BaseModel, Model
from symgraph.networks.basins import bits_for_basins, network_basins
from symgraph.networks.landscape import network_landscape
from symgraph.networks.perturbation_screen import Perturbation, Screen, run_screen
from symgraph.networks.perturbations import Scope
from symgraph.networks.phenotypes import Phenotype, bits_for_phenotypes, outputs_of, phenotypes_of
from symgraph.networks.state_space import is_asynchronous_network, network_graph
from symgraph.networks.tables import Row, phenotype_rows, row_with, screen_rows
from symgraph.notebook import table_html
from symgraph.runtime.findings import Key
from symgraph.runtime.member import Member
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.settings import Settings
from symgraph.tasks import Task

# The searches that race on an asynchronous network, each with its share of the time. A
# larger share speeds up the networks that suit this search, and delays all others. The first three
# split the network into subnetworks, and have no count until they finish. "at-once" searches the
# whole network and publishes as it goes, so it races in order that a run which a limit ends still
# reports the fixed points found. The weights are a rough ranking: no benchmark is on record as
# having tuned them.
_NETWORK_RACE = {"trap-spaces": 4, "candidates": 3, "basins": 0.6, "at-once": 0.3}
_BASINS = Key[Basins]("basins")
_PHENOTYPES = Key[tuple[Phenotype, ...]]("phenotypes")
_SCREEN = Key[Screen]("screen")


@dataclass(frozen=True, kw_only=True)
class Attractors(Components):
    """The attractors that `attractors` has counted.

    If the analysis was `stopped`, the counts are lower bounds. The last four fields are None
    unless they were asked for and found in time.

    Args:
        count: The number of attractors, fixed points included.
        states: The number of states in them.
        components: Descriptions of the first few.
        fixed_points: The number of attractors of one state.
        committed_states: The number of states that can reach only one attractor.
        covered_states: The number of all states that were searched.
        phenotypes: The groups of attractors, the commonest first.
        perturbations: What a screen has found. A screen of pairs that was stopped has those that
            it finished, and a warning says which.

    Example:
        >>> import symgraph
        >>> answer = symgraph.attractors(symgraph.loads("a, !b & go\\nb, a"), basins=True)
        >>> answer.count, answer.fixed_points, answer.committed_states
        (2, 1, 8)
    """

    fixed_points: int
    committed_states: int | None = None
    covered_states: int | None = None
    phenotypes: tuple[Phenotype, ...] | None = None
    perturbations: tuple[Perturbation, ...] | None = None

    def rows(self, table: str | None = None) -> list[dict[str, object]]:
        """Returns the described attractors, the phenotypes and the screen, in flat columns.

        If not all attractors are described, it gives a `UserWarning`.

        Args:
            table: `attractors`, `phenotypes` or `screen`. By default all that were asked for follow
                one another, and if those are several, a column `table` tells them apart.

        Returns:
            A row for each attractor, for each phenotype, and for each phenotype that a
            perturbation brings or removes. A variable's column has `*` where it oscillates.

        Example:
            >>> import symgraph
            >>> attractors(symgraph.loads("b, a"), screen=1).rows("screen")[0]
            {'perturbation': 'b=0', 'change': 'vanishes', 'b': 1}
        """
        if table is not None:
            require_choice(table, ("attractors", "phenotypes", "screen"), "table")
        if table in (None, "attractors"):
            self._warn_if_cut_short()
        return self._rows_of(table, self._component_rows())

    def _rows_of(self, table: str | None, described: Sequence[Row]) -> list[Row]:
        """Returns the rows of one table or of all, given those of the attractors."""
        tables: dict[str, Iterable[tuple[Row, Row]]] = {
            "attractors": (({}, row) for row in described)
        }
        if self.phenotypes is not None:
            tables["phenotypes"] = phenotype_rows(self.phenotypes)
        if self.perturbations is not None:
            tables["screen"] = screen_rows(self.perturbations)
        says_which = table is None and len(tables) > 1
        rows = [
            (({"table": name} | facts) if says_which else facts, values)
            for name, pairs in tables.items()
            if table in (None, name)
            for facts, values in pairs
        ]
        names = {name for _, values in rows for name in values}
        return [row_with(facts, values, names) for facts, values in rows]

    def _repr_html_(self) -> str:
        tables = [super()._repr_html_()]
        for table in "phenotypes", "screen":
            if rows := self._rows_of(table, ()):
                tables.append(table_html(rows, table.capitalize(), 1))
        return "".join(tables)


class _Question(NamedTuple):
    """The checked arguments of `attractors`. `markers` names the variables of a phenotype."""

    listed: int
    all_states: bool
    basins: bool
    markers: Sequence[str]
    screen: Scope | None


def attractors(
    model: BaseModel,
    *,
    listed: int | None = 5,
    all_states: bool = False,
    basins: bool = False,
    phenotype: Texts = (),
    screen: int = 0,
    perturb: Texts = (),
    knock_outs: bool = False,
    **options: Unpack[Options],
) -> Attractors:
    """Counts a model's attractors: the strongly connected components that no step leaves.

    Args:
        model: Any model.
        listed: How many attractors to describe, or None for all.
        all_states: Whether to cover all states, rather than the reachable ones.
        basins: Whether to count the states that can reach each listed attractor.
        phenotype: The variables of a network by whose values its attractors are grouped.
        screen: 1 to knock out and to over-express each variable of a network in turn, and 2 to do
            so for each pair too. Without a `phenotype`, a screen watches the network's outputs.
        perturb: The only variables that a screen is to fix. It implies a screen.
        knock_outs: Whether a screen leaves the over-expressions out. It implies a screen.
        options: The limits and the back end; see `Options`.

    Returns:
        The counts, the descriptions, and whatever else was asked for.

    Raises:
        UsageError: If an `algorithm` is given, or a phenotype or a screen does not suit the model.

    Example:
        >>> import symgraph
        >>> answer = attractors(symgraph.loads("a, !b & go\\nb, a"), phenotype="b")
        >>> [component.pattern for component in answer.components]
        ['000', '**1']
        >>> [(group.values, group.condition) for group in answer.phenotypes]
        [({'b': False}, '!go'), ({'b': None}, 'go')]
    """
    if options.pop("algorithm", None):
        raise UsageError("attractors has no choice of algorithm, so leave that option out")
    if screen not in (0, 1, 2):
        raise UsageError(f"a screen fixes 1 or 2 variables at once, not {screen!r}")
    model, listed = require_model(model), number_to_list(listed)
    markers, scope, perturb = [], None, texts_of(perturb)
    if phenotype or screen or perturb or knock_outs:
        network = require_network(model, "phenotypes", options)
        markers = species_named(network, phenotype) or outputs_of(network)
        if screen or perturb or knock_outs:
            if not (fixed := species_named(network, perturb)) and perturb:
                raise UsageError("'perturb' names no variable; leave it out to screen them all")
            scope = Scope(int(screen) or 1, fixed, bool(knock_outs))
    question = _Question(listed, all_states, basins, markers, scope)
    portfolio = partial(_portfolio, model, question)
    suits_oxidd = is_asynchronous_network(model)
    tally, findings, fields = count_components(model, portfolio, options, suits_oxidd)
    if measured := findings.get(_BASINS):
        fields["components"] = measured.examples
        fields |= {"committed_states": measured.committed, "covered_states": measured.covered}
    # A screen is published in stages, perhaps by several searches. Take the furthest stage.
    if screens := findings.family(_SCREEN):
        fullest = max(screens, key=lambda screened: (screened.is_whole, len(screened.paired)))
        fields["perturbations"] = fullest.perturbations
        if not fullest.is_whole:
            fields["warnings"] += (fullest.unfinished_warning(),)
            fields["stopped"] = fields["stopped"] or "the limit on phenotypes was reached"
    return Attractors(
        count=tally.nontrivial + tally.singletons,
        states=tally.nontrivial_states + tally.singletons,
        fixed_points=tally.singletons,
        phenotypes=findings.get(_PHENOTYPES),
        **fields,
    )


def _portfolio(model: AnyModel, question: _Question, settings: Settings) -> list[Member]:
    """Returns the members of the race: several for an asynchronous network on BDDs, else one."""
    optional: dict[Key[Any], object] = {
        _PHENOTYPES: question.markers,
        _BASINS: question.basins,
        _SCREEN: question.screen,
    }
    keys = [TALLY, *(key for key, is_wanted in optional.items() if is_wanted)]

    def task(search: str) -> Task:
        if isinstance(model, Model) and model.network:
            return Task(_search_network, model, question, search, all_states=question.all_states)
        return Task(_search_model, model, question, search, all_states=question.all_states)

    if not is_asynchronous_network(model) or settings.backend == "explicit":
        return [task("at-once").as_member("forward", keys, settings)]
    return [
        task(name).as_member(name, keys, settings, share) for name, share in _NETWORK_RACE.items()
    ]


def _search_model(
    model: AnyModel, question: _Question, search: str, settings: Settings, monitor: Monitor
) -> None:
    """Publishes the attractors of a model that is no network, and their basins if wanted."""
    listed, basins = question.listed, question.basins
    state_graph = loopless_graph(model, question.all_states, settings, monitor)
    if isinstance(model, ExplicitModel) and settings.backend == "explicit" and not basins:
        bottom_sccs = (scc for scc in state_graph.sccs if _is_closed(model, scc))
        monitor.publish(TALLY, tally_of_lists(model, bottom_sccs, listed, list_singletons=True))
        return
    monitor.enter_phase("searching for components")
    batches = bottom_batches(state_graph.graph)
    landscape = collect_attractors(state_graph, batches, search, listed, not basins, monitor)
    monitor.publish(TALLY, landscape.tally)
    if basins:
        monitor.enter_phase("finding the basins")
        monitor.publish(_BASINS, basins_of(landscape))


def _is_closed(model: ExplicitModel, vertices: list[int]) -> bool:
    """Tells whether no edge leaves the vertices."""
    targets = (target for vertex in vertices for target in model.successors[vertex])
    return set(vertices).issuperset(targets)


def _search_network(
    model: Model, question: _Question, search: str, settings: Settings, monitor: Monitor
) -> None:
    """Publishes a network's attractors, and then the phenotypes, basins and screen if wanted.

    `search` names a row of `_NETWORK_RACE`. The resulting `landscape` has one representative state
    for each attractor, from which the phenotypes and the basins are computed.
    """
    listed, all_states, basins, markers, screen = question
    state_graph = network_graph(model, all_states, settings, monitor)
    # To keep its BDDs small, a search may scramble bits of the representative states. `exact_bits`
    # names the BDD variables that must keep their true values, because the basins or the phenotypes
    # read them. None says that only the tally is wanted.
    exact_bits = bits_for_basins(state_graph) if basins else None
    if markers:
        exact_bits = [*(exact_bits or ()), *bits_for_phenotypes(model, state_graph, markers)]
    landscape = network_landscape(state_graph, search, listed, exact_bits, monitor)
    monitor.publish(TALLY, landscape.tally)
    if markers:
        monitor.enter_phase("grouping the attractors")
        monitor.publish(_PHENOTYPES, phenotypes_of(landscape, model, markers))
    if basins:
        monitor.enter_phase("finding the basins")
        monitor.publish(_BASINS, network_basins(landscape, search))
    if screen:
        for screen_so_far in run_screen(
            model, markers, screen, all_states, search, settings, monitor
        ):
            # A finding replaces the last one under its key, whichever search published that. So
            # each stage of the screen has a key of its own, the number of variables whose pairs are
            # done. Otherwise an early stage from one search could replace a later stage from
            # another. `attractors` picks the fullest.
            monitor.publish(_SCREEN.of(len(screen_so_far.paired)), screen_so_far, final=False)
        monitor.publish(_SCREEN, screen_so_far)
