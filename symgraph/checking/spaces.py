"""A model as a graph, on whichever back end is chosen."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, Protocol, Self

from symgraph.algorithms.fair_cycles import Fairness
from symgraph.bdd.encoding import Encoding
from symgraph.bdd.manager import Manager
from symgraph.bdd.order import structural_order
from symgraph.bdd.space import BddSpace
from symgraph.checking.monitor import Monitor
from symgraph.checking.options import Settings
from symgraph.graph.protocols import Graph, S
from symgraph.model.circuit import INPUT
from symgraph.model.model import Model
from symgraph.model.moves import moves
from symgraph.model.simulation import Leaves
from symgraph.model.tableau import Observer
from symgraph.model.variables import Variable


class Space(Protocol[S]):
    """See `BddSpace`, whose methods these are."""

    @property
    def model(self) -> Model: ...

    @property
    def graph(self) -> Graph[S]: ...

    @property
    def initial(self) -> S: ...

    def all_states(self) -> S: ...

    def satisfying(self, literal: int) -> S: ...

    def restricted(self, closed: S) -> Graph[S]: ...

    def marked(self, literal: int) -> Graph[S]: ...

    def product(self, observer: Observer) -> Self: ...

    def count(self, states: S) -> int: ...

    def size(self, states: S) -> int: ...

    def leaves(self, states: S) -> Leaves: ...

    def inputs_along(self, steps: Sequence[tuple[Leaves, Leaves, int]]) -> list[Leaves]: ...


def build_bdd_space(
    model: Model,
    settings: Settings,
    monitor: Monitor,
    literals: Iterable[int] = (),
    observer_variables: Sequence[Variable] = (),
) -> BddSpace:
    """`literals` are those that will be asked about, besides the model's own."""
    monitor.enter("encoding")
    literals = [*literals, *model.justice, *(p for pair in model.compassion for p in pair)]
    steps = moves(model)
    conjuncts = [literal for move in steps for literal in move.conjuncts]
    structural = structural_order(model, conjuncts + model.state_conjuncts())
    listed = [bit for bit in settings.order if bit in model.owners]
    bits = [*(variable.bits[0] for variable in observer_variables), *listed, *structural]
    manager = Manager.create(settings.backend, settings.reorder)
    encoding = Encoding(manager, model.circuit, list(dict.fromkeys(bits)))
    monitor.watch(encoding)
    observed = model.circuit.support(p for p in literals if model.circuit.reads(p) & INPUT)
    return BddSpace(model, steps, encoding, observed, monitor.step, settings.monolithic)


def on_backend(
    symbolic: BddSpace, settings: Settings, monitor: Monitor, all_states: bool = False
) -> Space[Any]:
    if settings.backend != "explicit":
        return symbolic
    from symgraph.checking.explicit_space import ExplicitSpace

    return ExplicitSpace(symbolic, all_states, monitor)


def fairness_in(
    space: Space[S], justice: Sequence[int], compassion: Sequence[tuple[int, int]] = ()
) -> tuple[Fairness[S], list[int]]:
    """The conditions as sets and graphs; and the literal of each marked graph."""
    on_steps = list(filter(space.model.circuit.is_about_steps, justice))
    fairness = Fairness(
        [space.satisfying(literal) for literal in justice if literal not in on_steps],
        [space.marked(literal) for literal in on_steps],
        [(space.satisfying(p), space.satisfying(q)) for p, q in compassion],
    )
    return fairness, on_steps
