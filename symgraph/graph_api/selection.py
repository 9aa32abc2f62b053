"""Reads what a caller gives to `graph.states` in a model's own terms: formulas, values, nodes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from symgraph.algorithms.fair_cycles import DEFAULT, Fairness
from symgraph.driver.arguments import compile_condition, compile_ctl
from symgraph.driver.state_formulas import formula_on_vertices
from symgraph.engines.bdd.ctl_labelling import satisfying_states
from symgraph.errors import UsageError
from symgraph.expressions.properties import ModelExtension, has_ctl_operator
from symgraph.expressions.text import Text, text_of
from symgraph.expressions.vertex_conditions import vertices_satisfying
from symgraph.graph.protocols import Graph, union
from symgraph.model.explicit import VERTEX, ExplicitModel, positions_in
from symgraph.model.given_values import Values, codes_in, literals_for
from symgraph.source import Source
from symgraph.spaces.adjacency import AdjacencyGraph
from symgraph.spaces.state_space import Space, fairness_in


def states_in(description: object) -> Sequence[Values] | None:
    """Returns the dictionaries of a description that is one or a list of them, and else None."""
    if isinstance(description, Mapping):
        return [description]
    if isinstance(description, Iterable) and not isinstance(description, str):
        states = list(description)
        if all(isinstance(state, Mapping) for state in states):
            return states
    return None


def literal_for(extension: ModelExtension, backend: str, description: Any) -> int:
    """Returns the condition that an expression states, or a dictionary, or a list of those."""
    if (states := states_in(description)) is None:
        return compile_condition(extension, backend, description)
    model = extension.model
    return model.circuit.any(model.circuit.all(literals_for(model, each)) for each in states)


class StateSelector:
    """Selects states of the `graph` of a `space`. New conditions go into the `extension`."""

    def __init__(
        self, extension: ModelExtension, space: Space[Any], graph: Graph[Any], backend: str
    ) -> None:
        self._extension, self._space, self._graph, self._backend = extension, space, graph, backend
        self._variables = {variable.name: variable for variable in space.model.state_variables}
        self._types = {name: variable.type for name, variable in self._variables.items()}

    def __call__(self, description: Any) -> Any:
        if isinstance(description, Text):
            return self._satisfying(text_of(description))
        if (states := states_in(description)) is None:
            raise UsageError(
                "the states of a model are described by an expression, a dictionary of values or a "
                f"function of dd, not by {type(description).__name__}"
            )
        return union(self._graph, map(self._with_values, states))

    def _satisfying(self, text: str) -> Any:
        space = self._space
        if not self._extension.language.is_ctl(Source("<states>", text)):
            return space.satisfying(compile_condition(self._extension, self._backend, text))
        formula = compile_ctl(self._extension, self._backend, text)
        fairness, _ = fairness_in(space, space.model.justice)
        return satisfying_states(self._graph, fairness, DEFAULT, formula, space.satisfying)

    def _with_values(self, state: Values) -> Any:
        leaves: dict[int, int] = {}
        for name, code in codes_in(state, self._types).items():
            leaves.update(self._variables[name].columns([code]))
        return self._space.state_with(leaves)


def select_vertices(
    model: ExplicitModel, whole: AdjacencyGraph[Any], graph: Graph[Any], description: Any
) -> Any:
    """Selects vertices of a `graph`, which is a subgraph of an explicit model's `whole`."""
    if isinstance(description, Text):
        if not has_ctl_operator(Source("<states>", text := text_of(description))):
            return whole.at(positions_in(vertices_satisfying(model, text, "states")))
        formula, masks = formula_on_vertices(model, text, "states")
        return satisfying_states(
            graph, Fairness(), DEFAULT, formula, lambda atom: whole.at(positions_in(masks[atom]))
        )
    if isinstance(description, Mapping) and [*description] == [VERTEX]:
        # That is how a witness names a vertex.
        description = description if VERTEX in model.position else description.values()
    try:
        return whole.at([model.position[node] for node in description])
    except KeyError as missing:
        raise UsageError(f"the graph has no node {missing}") from None
    except TypeError:
        raise UsageError(
            f"the vertices of a graph are an expression or a list of nodes, not {description!r}"
        ) from None
