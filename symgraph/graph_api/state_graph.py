"""The graph that the caller keeps, which names its vertices and gives out its BDDs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any, Generic, cast

from symgraph.algorithms.fair_cycles import Fairness
from symgraph.bdd.graph import BddGraph
from symgraph.bdd.kernels.dd_common import adopt_manager, is_function, require_function
from symgraph.bdd.kernels.interface import Node, build_nodes, list_nodes
from symgraph.bdd.relations.early_quantification import product_on_the_fly
from symgraph.bdd.sets import BddSet, Universe
from symgraph.errors import UsageError
from symgraph.graph.protocols import Graph, S, each_vertex, size_of
from symgraph.graph.views import Counted
from symgraph.graph_api.any_thread import for_any_thread, stack_safe_caller
from symgraph.graph_api.detached import AttachedSet, DetachedSet, attach, detach
from symgraph.graph_api.metered import Meter, Metered
from symgraph.model.variables import smv_text
from symgraph.notebook import MOST_DRAWN, graph_svg


class NoBddsError(UsageError, AttributeError):
    """A graph on the explicit back end was asked for BDDs. To `hasattr`, it lacks the attribute."""


class StateGraph(Counted[S], Metered, Generic[S]):
    """A `Graph` that can name its vertices, from `encode`, `from_networkx` or `from_bdd`.

    Its sets support `& | - <= == in`, `bool()`, `count()` and iteration.

    Attributes:
        initial: The initial states, or all vertices if none were given.
        fairness: The model's fairness conditions. Pass them to an objective to make it obey them.
        steps: The symbolic steps that the caller has taken on it, as `pre`, `post` and `total`.
        warnings: What an analysis of the model would warn of.

    Example:
        >>> import symgraph
        >>> model = symgraph.loads("MODULE main VAR n : 0..9; INIT n = 7 TRANS next(n) > n")
        >>> graph = symgraph.encode(model)
        >>> list(graph.initial), graph.vertices.count()
        ([{'n': 7}], 3)
    """

    initial: S
    warnings: tuple[str, ...] = ()

    def __init__(
        self,
        graph: Graph[S],
        select: Callable[[Any], S],
        initial: S | None = None,
        fairness: Callable[[], Fairness[S]] = Fairness,
        meter: Meter | None = None,
    ) -> None:
        super().__init__(for_any_thread(graph))
        self.initial = graph.vertices if initial is None else initial
        self._inner, self._select, self._fairness = graph, select, fairness
        self._call = stack_safe_caller(graph.vertices)
        if meter:
            self._meter = meter

    @property
    def fairness(self) -> Fairness[S]:
        """The model's fairness conditions. Steps on their marked edges count in `steps` too."""
        fairness = self._fairness()
        marked = [Counted(for_any_thread(graph), self.steps) for graph in fairness.marked]
        return replace(fairness, marked=marked)

    def states(self, description: Any) -> S:
        """Returns the set of the vertices that fit a description.

        Args:
            description: An expression such as "n < 3", or a CTL formula; a dictionary with values
                for some variables, or a list of those; a function of the graph's `manager`; or a
                set of another graph of the same model. For a networkx graph or an explicit model
                it may be a list of nodes. After `from_bdd`, an expression is in the syntax of `dd`.

        Raises:
            SymgraphError: The expression cannot be read, or the graph has no such node, variable or
                value, or the function is of another manager or reads more than the state.

        Example:
            >>> import networkx, symgraph
            >>> list(symgraph.from_networkx(networkx.path_graph(4)).states("vertex > 1"))
            [2, 3]
        """
        selected: S
        if isinstance(description, DetachedSet | AttachedSet):
            selected = cast("S", attach(detach(description), self.vertices))
        else:
            select = self._set_of if is_function(description) else self._select
            selected = cast("S", self._call(select, description))
        return selected & self.vertices

    @property
    def _bdd_graph(self) -> BddGraph:
        if not isinstance(self._inner, BddGraph):
            raise NoBddsError("the explicit back end has no BDDs; choose another, such as 'cudd'")
        return self._inner

    @property
    def _universe(self) -> Universe:
        return self._bdd_graph.vertices.universe

    @cached_property
    def manager(self) -> Any:
        """The `dd` manager that has the `node` of each of the graph's sets."""
        manager = self._universe.manager
        return manager.kernel.as_dd(manager.true).bdd

    @cached_property
    def bits(self) -> dict[str, list[tuple[str, str]]]:
        """The `dd` variables of each state variable, the lowest bit first, with their next copies.

        They spell in binary how far a value is from the first of its type, and for a word its bits.
        """
        return {
            field.name: list(zip(field.bits, field.next_bits, strict=True))
            for field in self._universe.layout.fields
        }

    def relation_parts(self) -> list[list[Any]]:
        """Returns the edges unjoined, as `dd` functions: a union of conjunctions.

        Returns:
            A list of conjuncts for each disjunct. Any variable that `bits` lacks is an input, and
            is still to be quantified. `from_bdd` and `load_bdd` take the result as it is.

        Example:
            >>> import symgraph
            >>> model = symgraph.loads("MODULE main VAR x : boolean; TRANS next(x)")
            >>> graph = symgraph.encode(model)
            >>> [[part]] = graph.relation_parts()
            >>> part == graph.manager.var(graph.bits["x"][0][1])
            True
        """
        as_dd = self._universe.manager.kernel.as_dd
        disjuncts = self._call(self._bdd_graph.disjuncts) or [[self._universe.manager.false]]
        return [[self._call(as_dd, node) for node in conjuncts] for conjuncts in disjuncts]

    def relation(self) -> Any:
        """Returns the edges as one `dd` function of the `bits`, which may take long to build.

        Example:
            >>> import symgraph
            >>> model = symgraph.loads("MODULE main VAR n : 0..3; TRANS next(n) > n")
            >>> graph = symgraph.encode(model)
            >>> int(graph.manager.count(graph.relation(), 4))
            6
        """
        return self._call(lambda: self._universe.manager.kernel.as_dd(self._joined_relation()))

    def _joined_relation(self) -> Node:
        manager = self._universe.manager
        inputs = {name for part in self._bdd_graph.relation for name in part.inputs}
        disjuncts = self._bdd_graph.disjuncts()
        return manager.disjunction(product_on_the_fly(manager, part, inputs) for part in disjuncts)

    def _set_of(self, function: Any) -> S:
        """Returns the set that a `dd` function of the state bits stands for."""
        universe = self._universe
        node = require_function(self.manager, function, "a set", "the graph's")
        if foreign := function.support.difference(universe.names):
            name = min(foreign)
            label = universe.layout.labels.get(name, name)
            meaning = "" if label == name else f", which is {label}"
            raise UsageError(f"a set may only depend on state variables, not {name!r}{meaning}")
        kernel = universe.manager.kernel
        if type(node) is not type(kernel.true):
            node = build_nodes(kernel, *list_nodes(adopt_manager(self.manager, ()), node))
        return cast("S", BddSet(universe, node))

    def _repr_svg_(self) -> str | None:
        """Returns a drawing for a notebook, or None if the graph is too large to draw."""
        if size_of(self.vertices) > MOST_DRAWN:
            return None
        graph: Graph[Any] = self._graph  # so that drawing counts no steps
        listed = list(each_vertex(graph, graph.vertices))

        def indexes_of(vertices: Any) -> list[int]:
            return [index for index, vertex in enumerate(listed) if vertex <= vertices]

        labels = [_label_lines(member) for [member] in listed]
        successors = [indexes_of(graph.post(vertex)) for vertex in listed]
        return graph_svg(labels, successors, indexes_of(self.initial))


def _label_lines(vertex: Any) -> list[Any]:
    """Returns the lines of a vertex's label: one for each variable of a state, or just its name."""
    if isinstance(vertex, dict):
        return [f"{name} = {smv_text(value)}" for name, value in vertex.items()]
    return [vertex]
