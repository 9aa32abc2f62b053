"""The state space of a model in BDDs: its states, and its steps as a partitioned relation.

The relation is a union of parts, one for each disjunct (alternative) of the model's steps. A part
is a conjunction of clusters, and a cluster is the BDD of several conjuncts. The next copy of a
state bit holds the bit's value after a step. A code is any assignment to the state bits: a variable
of type 0..2 has two bits, so one of its four codes is no state. A tester is an automaton that runs
beside the model, such as the tableau of an LTL formula. A `literal` is a condition in the model's
circuit, and `Leaves` maps bits of the circuit to 0 or 1.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property

from symgraph.bdd.encoding import Encoding, bdd_variable_of
from symgraph.bdd.graph import BddGraph
from symgraph.bdd.kernels.interface import Node
from symgraph.bdd.relations.case_splitting import split_cases
from symgraph.bdd.relations.clustering import (
    DEFAULT_CLUSTERING,
    Clustering,
    cluster_conjuncts,
)
from symgraph.bdd.relations.partitioned_relation import Part, join_small_parts
from symgraph.bdd.sets import BddSet
from symgraph.bdd.states import BddStates
from symgraph.graph.watching import Watcher
from symgraph.logic.aig import Leaves, primed
from symgraph.model.disjunctive_partition import Disjunct
from symgraph.model.model import Model
from symgraph.model.tester import Tester
from symgraph.model.variables import Variable, bits_of

# A cluster's label in a profile names at most so many variables.
_NAMES_IN_A_LABEL = 3
# Only an input of at most so many bits is tried as a choice between cases, since each of its values
# costs a pass over the conjuncts. It is a rough choice that no benchmark has tuned.
_MOST_CASE_BITS = 4


class BddSpace(BddStates):
    """A model's states, with its steps as a `graph`.

    The graph has the right edges between the states of the model, but its vertices are all codes,
    so that the set of all states need not be built. A backward search could stray into codes that
    are no states, so call `restricted` first. A condition on steps may read only the `observed`
    inputs, because the other inputs may be quantified away while the clusters are built.
    """

    def __init__(
        self,
        model: Model,
        disjuncts: Sequence[Disjunct],
        encoding: Encoding,
        observed: Collection[int],
        watcher: Watcher,
        clustering: Clustering = DEFAULT_CLUSTERING,
        splits_cases: bool = False,
    ) -> None:
        super().__init__(model, encoding)
        self._case_inputs: list[str] = []
        if splits_cases and len(disjuncts) == 1:
            small = [choice for choice in model.inputs if 1 < len(choice.bits) <= _MOST_CASE_BITS]
            self._case_inputs = [bdd_variable_of(bit) for bit in bits_of(small)]
        self._disjuncts = disjuncts
        self.watcher = watcher
        self._clustering = clustering
        self._tester_steps: list[Node] = []
        self._tester_bits: list[str] = []
        self._observed = self._inputs.intersection(map(bdd_variable_of, observed))
        self._parts = self._build_parts(hidden=self._inputs - self._observed)
        self.graph = self._graph_of(self._parts)

    def _graph_of(self, parts: Sequence[Part]) -> BddGraph:
        """Returns the graph of these parts on all codes, after joining those that are small."""
        joined = join_small_parts(parts)
        codes = self._as_set(self._manager.true)
        return BddGraph(
            codes, joined, self._state_constraints, self.watcher, parts, self._clustering.chains
        )

    def _build_parts(self, hidden: Collection[str]) -> list[Part]:
        """Builds a part for each disjunct or case. Its clusters may quantify `hidden` inputs."""
        encoding, manager = self._encoding, self._manager
        literals = dict.fromkeys(
            literal for disjunct in self._disjuncts for literal in disjunct.conjuncts
        )
        function_of = dict(zip(literals, encoding.functions(literals), strict=True))
        state_bits = bits_of(self.model.state_variables)
        parts = []
        for disjunct in self._disjuncts:
            changing = [bit for bit in state_bits if bit not in disjunct.held]
            changed = {bdd_variable_of(bit): bdd_variable_of(primed(bit)) for bit in changing}
            fixed = {bdd_variable_of(bit): bool(value) for bit, value in disjunct.fixed.items()}
            free_inputs = self._inputs.difference(fixed)
            part = Part(manager, [], changed, free_inputs, fixed, self._clustering)
            functions = map(function_of.__getitem__, disjunct.conjuncts)
            part_conjuncts = part.specialise(functions, encoding.current_of)
            for case, conjuncts in split_cases(part, part_conjuncts, self._case_inputs):
                if case is not part:
                    conjuncts = case.specialise(conjuncts, encoding.current_of)
                conjuncts = self._sort_for_clustering(conjuncts)
                clusters = cluster_conjuncts(manager, conjuncts, hidden, self._clustering)
                if manager.false not in clusters:
                    parts.append(replace(case, clusters=clusters))
        return parts

    def _sort_for_clustering(self, conjuncts: list[Node]) -> list[Node]:
        """Sorts conjuncts from the bottom of the order up, by the next copies that each reads."""
        level_of = self._manager.kernel.level_of

        def mean_level(conjunct: Node) -> float:
            support = self._manager.small_support(conjunct)
            next_copies = [name for name in support if name in self._encoding.current_of]
            levels = [level_of(name) for name in next_copies or support]
            return sum(levels) / len(levels) if levels else 0

        return sorted(conjuncts, key=mean_level, reverse=True)

    def part_sizes(self) -> Iterator[tuple[str, int]]:
        """Yields a label and the node count of each cluster, for a profile."""
        return self.graph.part_sizes(self._updated_variables)

    def _updated_variables(self, cluster: Node) -> str:
        """Names the first few of the model's variables that a cluster updates."""
        next_copies = self._manager.support(cluster) & self._encoding.current_of.keys()
        names = [*dict.fromkeys(map(self.variable_of, self._manager.sorted_by_level(next_copies)))]
        label = ", ".join(names[:_NAMES_IN_A_LABEL])
        if len(names) > _NAMES_IN_A_LABEL:
            label += f" and {len(names) - _NAMES_IN_A_LABEL} more"
        return label

    def restricted(self, closed: BddSet) -> BddGraph:
        """Returns the subgraph on a set of states that no step leaves."""
        return self.graph.restricted(closed)

    def parts_with_free_inputs(self, inputs: Collection[str]) -> list[Part]:
        """Returns the parts of the relation, in whose images these observed inputs stay free."""
        parts = []
        for part in self._parts:
            # An input that the part has fixed must say so, since it is no longer quantified.
            fixed = {name: value for name, value in part.fixed.items() if name in inputs}
            # A fixed input was replaced by its value, so no cluster reads it. The image is to show
            # the input, so its value is put back as one more cluster.
            clusters = [self._manager.cube(fixed), *part.clusters] if fixed else part.clusters
            parts.append(replace(part, clusters=clusters, inputs=part.inputs.difference(inputs)))
        return parts

    def parts_showing(self, inputs: Collection[str]) -> list[Part]:
        """Returns the parts of the model's relation, whose clusters still read these inputs."""
        if self._observed.issuperset(inputs):
            return self._parts
        return self._build_parts(hidden=self._inputs.difference(inputs))

    def declare(self, variables: Sequence[Variable]) -> None:
        """Makes room for a tester's variables, which were not known when the space was built."""
        if variables:
            self._encoding.declare(bits_of(variables))

    def tester_part(self) -> Part:
        """Returns the steps of the tester in a product."""
        changed = {name: self._encoding.next_of[name] for name in self._tester_bits}
        clusters = cluster_conjuncts(self._manager, self._tester_steps)
        return Part(self._manager, clusters, changed, frozenset())

    def marked(self, literal: int) -> BddGraph:
        """Returns the graph of the edges on which a condition on steps can hold."""
        return self._graph_of(self._conjoin(self._parts, self._conjuncts([literal])))

    def _conjoin(
        self, parts: Sequence[Part], conjuncts: Sequence[Node], also_changed: Sequence[str] = ()
    ) -> list[Part]:
        """Adds `conjuncts` to each part, in which the variables `also_changed` may then change."""
        manager = self._manager
        next_copies = {name: self._encoding.next_of[name] for name in also_changed}
        conjoined = []
        for part in parts:
            part = replace(part, changed={**part.changed, **next_copies})
            added = part.specialise(conjuncts, self._encoding.current_of)
            if manager.false not in added:
                # The new conjuncts may join the first cluster. The other clusters stay as they are.
                added = cluster_conjuncts(
                    manager, [*added, *part.clusters[:1]], clustering=self._clustering
                )
                conjoined.append(replace(part, clusters=[*added, *part.clusters[1:]]))
        return conjoined

    def product(self, tester: Tester, starts: BddSet | None = None) -> BddSpace:
        """Returns the product of the model with a tester, from other `starts` if they are given."""
        space = copy(self)
        vars(space).pop("_parts_with_inputs", None)  # the copy must build its own
        space.variables = (*self.variables, *tester.variables)
        space._universe = self._universe_of(space.variables)
        space._tester_bits = [bdd_variable_of(variable.bits[0]) for variable in tester.variables]
        space._tester_steps = self._encoding.functions(tester.steps)
        space._parts = self._conjoin(self._parts, space._tester_steps, space._tester_bits)
        space.graph = space._graph_of(space._parts)
        initial = self._manager.conjunction(self._conjuncts(tester.initial))
        starts = self.initial if starts is None else starts
        space.initial = space._as_set(starts.root & initial)
        return space

    def project_from_product(self, product: BddSpace, states: BddSet) -> BddSet:
        """Projects states of a `product` with a tester onto the model's own states."""
        return self._as_set(self._manager.exists(states.root, product._tester_bits))

    def extended_from(self, states: BddSet) -> BddSet:
        """Returns the states of this product that have these of the model, with any tester bits."""
        return self._as_set(states.root)

    def count(self, states: BddSet) -> int:
        """Returns the number of the model's states among these, whatever a tester's bits are."""
        node = self._manager.exists(states.root, self._tester_bits)
        # The tester's bits are free in `node`, so each of them doubles the count.
        return self._universe.count(node) >> len(self._tester_bits)

    @cached_property
    def _parts_with_inputs(self) -> list[Part]:
        """The relation with no input quantified, from which a trace reads its inputs."""
        return self._conjoin(self._build_parts(hidden=()), self._tester_steps, self._tester_bits)

    def inputs_between(
        self, source: Leaves, target: Leaves, condition: int, preferred: Leaves
    ) -> Leaves:
        """Returns inputs that take an edge and meet a condition, as near `preferred` as may be."""
        if not self._inputs:
            return {}
        manager = self._manager
        differing = {bdd_variable_of(bit) for bit in source if source[bit] != target[bit]}
        edge = self._cube(source | {primed(bit): value for bit, value in target.items()})
        edge &= self._encoding.function(condition)
        for part in self._parts_with_inputs:
            # Only a part that may change all the differing bits can have this edge.
            if differing <= part.changed.keys():
                node = edge & manager.cube(part.fixed)
                for cluster in part.clusters:
                    node &= cluster
                if node != manager.false:
                    return self._some_inputs(node, preferred)
        raise AssertionError("a step of the trace is not an edge")
