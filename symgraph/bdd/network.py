"""The states of an asynchronous Boolean network, with its graph."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from symgraph.bdd.asynchronous import AsynchronousGraph, Transition
from symgraph.bdd.encoding import Encoding, name_of
from symgraph.bdd.sets import BddSet
from symgraph.bdd.states import BddStates
from symgraph.graph.protocols import Footprint
from symgraph.graph.watching import Watcher
from symgraph.model.model import Model


class NetworkSpace(BddStates):
    """`bits` gives the bit of each variable of `graph`."""

    def __init__(
        self, model: Model, rules: Mapping[int, int], encoding: Encoding, watcher: Watcher
    ) -> None:
        super().__init__(model, encoding)
        self.bits = {name_of(bit): bit for bit in rules}
        guards = encoding.functions(model.circuit.xor(*pair) for pair in rules.items())
        enabled = dict(zip(self.bits, guards, strict=True))
        # For each variable with a rule, the others with one that its rule reads.
        self.regulators = {
            n: sorted(self._manager.support(u) & enabled.keys() - {n}) for n, u in enabled.items()
        }
        neighbours = {name: set(others) for name, others in self.regulators.items()}
        for name, others in self.regulators.items():
            for other in others:
                neighbours[other].add(name)
        transitions = {
            name: Transition(
                node,
                {name: ~self._manager.var(name)},
                Footprint(name, {name, *neighbours[name]}),
            )
            for name, node in enabled.items()
        }
        self.graph = AsynchronousGraph(self._set(self._manager.true), transitions, watcher)

    def part_sizes(self) -> list[tuple[str, int]]:
        return self.sizes({name: own.enabled for name, own in self.graph.transitions.items()})

    def seen_by(self, states: BddSet, part: Sequence[str], conditions: Iterable[BddSet]) -> BddSet:
        """The states, projected onto a part and the variables that some conditions read."""
        read = set(part).union(*(condition.support for condition in conditions))
        return self.projected(states, sorted(states.support - read))

    def simplified(self, states: BddSet, care: BddSet, part: Sequence[str]) -> BddSet:
        """A smaller set that agrees with `states` in `care`, whatever the values of a part."""
        return self._set(self._manager.restrict(states.root, self.projected(care, part).root))

    def note(self, states: BddSet) -> None:
        """Lets the manager reorder for a set that set operations alone have made."""
        self._manager.noted(states.root)

    def on(self, name: str) -> BddSet:
        return self._set(self._manager.var(name))

    def packed(self, states: BddSet, names: Iterable[str]) -> BddSet:
        """A set with as many states for each value of the other variables, and often fewer nodes.

        Of two states that differ in one of `names`, a lone one moves to where that is false.
        """
        manager, node = self._manager, states.root
        for name in reversed(manager.by_level(names)):
            low, high = (manager.let(node, {name: value}) for value in (False, True))
            node = min(
                node, manager.ite(manager.var(name), low & high, low | high), key=manager.size
            )
            manager.noted(node)
        return self._set(node)

    def projected(self, states: BddSet, forgotten: Sequence[str]) -> BddSet:
        return self._set(self._manager.exists(states.root, forgotten))
