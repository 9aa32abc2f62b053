"""Builds a model's state space: first its variable order, then its encoding and its relation.

A space is a model's states and steps as a graph, stored as BDDs or as adjacency lists. The encoding
gives each bit a BDD variable. The relation is a union of parts, which come from the model's
disjunctive partition, and each part is a conjunction of BDDs called clusters. A cut point is a new
input that stands for a gate whose BDD would be too large.

A `literal` is a condition in the model's circuit, and `Leaves` maps bits of the circuit to 0 or 1.
A condition on steps reads an input or a next value. A tester is an automaton that runs beside the
model, such as the tableau of an LTL formula.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol, Self

from symgraph.algorithms.fair_cycles import Fairness
from symgraph.bdd.encoding import Encoding
from symgraph.bdd.manager import Manager
from symgraph.bdd.ordering.static_order import static_order
from symgraph.bdd.relations.clustering import Clustering
from symgraph.bdd.relations.cut_points import with_cut_points
from symgraph.bdd.space import BddSpace
from symgraph.graph.protocols import Graph, S
from symgraph.logic.aig import INPUT, Leaves
from symgraph.logic.diagram import Diagram
from symgraph.model.disjunctive_partition import DisjunctivePartition
from symgraph.model.model import Model
from symgraph.model.tester import Tester
from symgraph.model.variables import Variable, bits_of
from symgraph.runtime.monitor import Monitor
from symgraph.spaces.settings import Settings

# A learned order is used for a model if it has this share of the model's bits.
_MOST = 0.6


class Space(Protocol[S]):
    """A model's states and steps on some back end: a `BddSpace`, or an `ExplicitSpace`."""

    @property
    def model(self) -> Model:
        """The model that the space is of."""

    @property
    def graph(self) -> Graph[S]:
        """The steps, as a graph that may have further vertices than the states."""

    @property
    def initial(self) -> S:
        """The initial states."""

    def all_states(self) -> S:
        """Returns every state that the space has, reachable or not."""

    def satisfying(self, literal: int) -> S:
        """Returns the states in which the literal holds for some inputs."""

    def state_with(self, leaves: Leaves) -> S:
        """Returns the states in which these bits have these values."""

    def restricted(self, closed: S) -> Graph[S]:
        """Returns the subgraph on a set of states that no step leaves."""

    def marked(self, literal: int) -> Graph[S]:
        """Returns the graph of the edges on which a condition on steps can hold."""

    def product(self, tester: Tester) -> Self:
        """Returns the space of the model with a tester running beside it."""

    def count(self, states: S) -> int:
        """Returns the number of the model's states among these, whatever a tester's bits are."""

    def size(self, states: S) -> int:
        """Returns a measure of what a symbolic step on the set costs."""

    def leaves(self, states: S) -> Leaves:
        """Returns the values of the bits in one of the states."""

    def diagram(self, states: S, care: S | None = None) -> Diagram:
        """Returns a decision diagram, as plain data, that agrees with the set inside `care`."""

    def inputs_between(
        self, source: Leaves, target: Leaves, condition: int, preferred: Leaves
    ) -> Leaves:
        """Returns inputs that take an edge and meet a condition, as near `preferred` as may be."""

    def inputs_satisfying(self, state: Leaves, literal: int, preferred: Leaves) -> Leaves:
        """Returns inputs that make the literal hold in a state, as near `preferred` as may be."""


def variable_order(model: Model, conjuncts: Sequence[int], settings: Settings) -> list[int]:
    """Returns the first order of the model's bits, from the top down.

    An order learned earlier wins if it covers most bits. Otherwise the bits that the user listed
    come first, then the model's own order, and the static heuristic orders the rest.
    """
    goals = model.property_literals()
    conjuncts = [*conjuncts, *model.state_conjuncts()]
    structural = static_order(model, conjuncts, goals, settings.heuristic)
    given = [bit for bit in (*settings.order, *model.own_order) if bit in model.variable_of_leaf]
    # Each bit keeps the place of its first mention.
    return _as_learned(list(dict.fromkeys([*given, *structural])), settings.learned_order)


def _as_learned(bits: list[int], learned: Sequence[int]) -> list[int]:
    """Sorts the bits by a learned order, if that has most. Any other stays below its neighbour."""
    level_of = {bit: level for level, bit in enumerate(learned)}
    if sum(bit in level_of for bit in bits) < _MOST * len(bits):
        return bits
    level = -1
    for bit in bits:
        level = level_of.setdefault(bit, level)
    return sorted(bits, key=level_of.__getitem__)


class PreparedModel(NamedTuple):
    """A model with its disjunctive partition and first order, which are dear to compute twice."""

    model: Model
    partition: DisjunctivePartition
    order: list[int]


def partition_and_order(model: Model, settings: Settings, cut: bool = False) -> PreparedModel:
    """Partitions and orders a model. With `cut`, it first gets any cut points that it needs."""
    partition = DisjunctivePartition(model)
    order = variable_order(model, partition.conjuncts(), settings)
    # A model with an order of its own was made from BDDs, so its gates are known to fit.
    may_cut = cut and not (settings.monolithic or model.own_order)
    if may_cut and "cut points" in settings.reductions:
        with_cuts = with_cut_points(model, partition, order, settings.backend)
        if with_cuts is not model:
            return partition_and_order(with_cuts, settings)
    return PreparedModel(model, partition, order)


def new_encoding(
    model: Model,
    bits: Sequence[int],
    settings: Settings,
    monitor: Monitor | None = None,
    uncopied: Container[int] = (),
    beside: Mapping[int, int] = {},
) -> Encoding:
    """Returns an `Encoding` of these bits in a new manager, which the monitor then watches."""
    manager = Manager.create(settings.backend, settings.reorder, settings.sifts_late)
    encoding = Encoding(manager, model.circuit, bits, uncopied, beside)
    if monitor:
        monitor.watch_manager(manager, encoding.order)
    return encoding


def build_bdd_space(
    source: Model | PreparedModel,
    settings: Settings,
    monitor: Monitor,
    on_top: Sequence[Variable] = (),
    shown_inputs: Sequence[int] = (),
    beside: Mapping[int, int] = {},
    splits_cases: bool = False,
) -> BddSpace:
    """Encodes a model as a state space in BDDs.

    The variables `on_top` are not the model's, and go above its own in the order. No cluster
    quantifies the `shown_inputs`. `beside` maps a state bit to an input that stays next to it. With
    `splits_cases`, a relation in one part may be split by the values of small inputs.
    """
    monitor.enter_phase("encoding")
    model, partition, order = (
        partition_and_order(source, settings) if isinstance(source, Model) else source
    )
    bits = [*bits_of(on_top), *order]
    encoding = new_encoding(model, bits, settings, monitor, beside=beside)
    observed = [*_bits_read_on_steps(model), *shown_inputs]
    clustering = Clustering(settings.most_cluster_nodes, settings.per_image, settings.chains)
    disjuncts = partition.disjuncts
    space = BddSpace(model, disjuncts, encoding, observed, monitor, clustering, splits_cases)
    monitor.profile_relation(space.part_sizes)
    return space


def _bits_read_on_steps(model: Model) -> Iterable[int]:
    """Returns the bits of those fairness conditions and temporal properties that read an input."""
    temporal = [goal for goal in model.properties if not goal.is_about_states]
    conditions = [literal for goal in temporal for literal in goal.literals()]
    conditions += [*model.justice, *(literal for pair in model.compassion for literal in pair)]
    circuit = model.circuit
    return circuit.support(literal for literal in conditions if circuit.reads(literal) & INPUT)


def on_backend(
    symbolic: BddSpace, settings: Settings, monitor: Monitor, all_states: bool = False
) -> Space[Any]:
    """Returns the BDD space itself, or for the explicit back end a copy as adjacency lists."""
    if settings.backend != "explicit":
        return symbolic
    from symgraph.spaces.explicit import ExplicitSpace

    return ExplicitSpace(symbolic, all_states, monitor)


def fairness_in(
    space: Space[S], justice: Sequence[int], compassion: Sequence[tuple[int, int]] = ()
) -> tuple[Fairness[S], list[int]]:
    """Returns fairness conditions as sets and graphs, and the literal of each of the graphs.

    A justice condition on states becomes a set, and one on steps the graph of the edges it marks.
    """
    on_steps = list(filter(space.model.circuit.is_about_steps, justice))
    fairness = Fairness(
        [space.satisfying(literal) for literal in justice if literal not in on_steps],
        [space.marked(literal) for literal in on_steps],
        [(space.satisfying(request), space.satisfying(grant)) for request, grant in compassion],
    )
    return fairness, on_steps
