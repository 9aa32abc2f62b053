"""Models that list their vertices and edges: graphs, games, decision processes and automata.

A vertex's *position* is its index in `vertices`. A *mask* is a set of vertices as an integer, whose
bit k stands for position k.
"""

from __future__ import annotations

import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from symgraph.errors import InputError, Location
from symgraph.logic.aig import Circuit
from symgraph.model.model import BaseModel, Model, Property
from symgraph.notebook import MOST_DRAWN, graph_svg
from symgraph.source import Source

VERTEX = "vertex"
SAYS_UNDIRECTED = (
    "the file says that the graph is undirected, but each edge goes one way without --undirected"
)
_NOT_A_WEIGHT = (
    "the weight {} is missing, or is not a decimal number from 1e-99 to 1e99; "
    "correct it, or leave out 'weighted' to count edges"
)
_NEGATIVE_WEIGHT = (
    "the weight {} is negative, but distances need weights from 0 up; "
    "leave out 'weighted' to count edges"
)
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
_DECIMAL = re.compile(r"[-+]?([0-9]{1,40}\.?[0-9]{0,40}|\.[0-9]{1,40})([eE][-+]?[0-9]{1,2})?")

Weight = int | Fraction


class EdgeTable(NamedTuple):
    """The edges as a file lists them: their `ends`, and a column for each of their `attributes`.

    For errors, `lines` has the index of each edge's line in the `source`.
    """

    ends: Sequence[Sequence[Hashable]]
    attributes: Mapping[str, Sequence[object]]
    source: Source | None = None
    lines: Sequence[int] = ()


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ExplicitModel(BaseModel):
    """A graph, which the subclasses make a game, an MDP or an automaton."""

    name: str
    vertices: Sequence[Hashable]
    # From here on, a vertex is its position in `vertices`. No successor is listed twice.
    successors: Sequence[Sequence[int]]
    initial: Sequence[int]
    attributes: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    # The weight of each edge, laid out like `successors`; or the error to raise if they are needed.
    weights: list[list[Weight]] | InputError | None = None
    edges: EdgeTable | None = None
    # The vertices and attributes that are objects of the caller's, and not plain values.
    foreign: Sequence[object] = ()
    is_undirected: bool = False
    # Whether analyses cover only what `initial` reaches.
    is_rooted: bool = False
    warnings: tuple[str, ...] = ()
    properties: tuple[Property, ...] = ()

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name}: {len(self.vertices)} vertices>"

    def _repr_svg_(self) -> str | None:
        if len(self.vertices) > MOST_DRAWN:
            return None
        return graph_svg([[vertex] for vertex in self.vertices], self.successors, self.initial)

    @cached_property
    def position(self) -> dict[Hashable, int]:
        """The index of each vertex in `vertices`."""
        return {vertex: position for position, vertex in enumerate(self.vertices)}


AnyModel = Model | ExplicitModel


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ParityGame(ExplicitModel):
    """A parity game. The even player, who is the controller, owns the vertices with owner 0."""

    @property
    def owners(self) -> Sequence[int]:
        return self.attributes["owner"]

    @property
    def priorities(self) -> Sequence[int]:
        return self.attributes["priority"]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DecisionProcess(ExplicitModel):
    """An MDP. For each state, `choices` maps the number of a choice to its possible targets."""

    choices: Sequence[Mapping[int, Sequence[int]]]


class Transition(NamedTuple):
    """An edge of an automaton, whose `label` is a literal over the propositions.

    `marks` are the acceptance sets that it is in, including those of its source state.
    """

    label: int
    target: int
    marks: frozenset[int]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Automaton(ExplicitModel):
    """An omega-automaton with an Emerson-Lei acceptance condition, as HOA describes one.

    `acceptance` is the condition in postfix order, as pairs. ("&", n) and ("|", n) combine the last
    n results. ("Inf", 2k) and ("Fin", 2k) are about the acceptance set k, and 2k + 1 stands for the
    complement of that set.

    `propositions` has the leaf of `circuit` for each name. For each satisfiable label, `letters`
    has the leaves that are true in one letter that satisfies the label.
    """

    circuit: Circuit
    propositions: Mapping[str, int]
    transitions: Sequence[Sequence[Transition]]
    letters: Mapping[int, frozenset[int]]
    acceptance: Sequence[tuple[str, int]]
    # If it is a game, the numbers of the controller's propositions, or the error in playing it.
    controllable: frozenset[int] | InputError | None = None


def positions_in(mask: int) -> list[int]:
    """Returns the positions of the bits that are set in `mask`, in ascending order."""
    return [position for position, digit in enumerate(f"{mask:b}"[::-1]) if digit == "1"]


def vertex_name(text: str) -> int | str:
    """Returns the text, as an integer if it spells one, so that expressions can compare it."""
    return int(text) if _INTEGER.fullmatch(text) else text


def exact_weight(text: str) -> Weight | None:
    """Returns the decimal number in `text` without rounding, or None if it is no such number."""
    if not _DECIMAL.fullmatch(text):
        return None
    return int(text) if text.isdigit() else Fraction(text)


def with_weights(model: ExplicitModel, attribute: str) -> ExplicitModel:
    """Returns the model with that attribute of its edges as `weights`, or with the error in them.

    The error is stored and not raised, since only some analyses need weights. Of parallel edges,
    the lightest counts.
    """
    assert model.edges
    column = model.edges.attributes[attribute]
    parsed: dict[str, Weight | None] = {}
    lightest: list[dict[int, Weight]] = [{} for _ in model.vertices]
    for index, (edge, stated) in enumerate(zip(model.edges.ends, column, strict=True)):
        text = str(stated)
        if text not in parsed:
            parsed[text] = stated if isinstance(stated, Fraction) else exact_weight(text.strip())
        weight = parsed[text]
        if weight is None or weight < 0:
            cause = _NOT_A_WEIGHT if weight is None else _NEGATIVE_WEIGHT
            return replace(
                model, weights=_weight_error(model.name, model.edges, index, text, cause)
            )
        source, target = model.position[edge[0]], model.position[edge[1]]
        lightest[source][target] = min(weight, lightest[source].get(target, weight))
        if model.is_undirected:
            lightest[target][source] = min(weight, lightest[target].get(source, weight))
    rows = zip(lightest, model.successors, strict=True)
    return replace(model, weights=[[row[target] for target in targets] for row, targets in rows])


def _weight_error(name: str, edges: EdgeTable, index: int, text: str, cause: str) -> InputError:
    """Returns the error for the weight `text` of the edge at `index`, with its line if known."""
    if not edges.source:
        edge = edges.ends[index]
        return InputError(cause.format(f"{text} from {edge[0]} to {edge[1]}"), Location(name))
    line = edges.lines[index]
    offset = max(edges.source.lines[line].rfind(text), 0)
    return edges.source.error_in_line(line, cause.format(repr(text)), offset)


def _rows(model: ExplicitModel) -> list[dict[int, Weight]]:
    """Returns, for each vertex, the weight of the edge to each successor. By default it is 1."""
    if not isinstance(model.weights, list):
        return [dict.fromkeys(targets, 1) for targets in model.successors]
    return [
        dict(zip(*row, strict=True)) for row in zip(model.successors, model.weights, strict=True)
    ]


def _with_rows(model: ExplicitModel, rows: list[dict[int, Weight]]) -> ExplicitModel:
    """Returns the model with the edges in `rows`, and with their weights if it has weights."""
    if isinstance(model.weights, list):
        model = replace(model, weights=[list(row.values()) for row in rows])
    return replace(model, successors=[list(row) for row in rows])


def symmetric(model: ExplicitModel, by_force: bool) -> ExplicitModel:
    """Returns the model, marked as undirected if each edge has a reverse of the same weight.

    With `by_force` the reverse edges are added, and the lighter weight of a pair counts.
    """
    if model.is_undirected:
        return model
    rows = _rows(model)
    edges = ((source, *edge) for source, row in enumerate(rows) for edge in row.items())
    if not by_force:
        is_symmetric = all(rows[target].get(source) == weight for source, target, weight in edges)
        return replace(model, is_undirected=is_symmetric)
    for source, target, weight in list(edges):
        rows[target][source] = min(weight, rows[target].get(source, weight))
    return replace(_with_rows(model, rows), is_undirected=True)


def without_undirected_warnings(model: ExplicitModel) -> ExplicitModel:
    """Returns the model without the warnings that advise `--undirected`."""
    warnings = tuple(warning for warning in model.warnings if "--undirected" not in warning)
    return replace(model, warnings=warnings)


def induced_subgraph(model: ExplicitModel, closed: Sequence[int]) -> ExplicitModel:
    """Returns the plain subgraph on the positions `closed`, which no edge may leave."""
    renumbered = {old: new for new, old in enumerate(closed)}
    rows = _rows(model)
    rows = [{renumbered[target]: weight for target, weight in rows[old].items()} for old in closed]
    vertices = [model.vertices[old] for old in closed]
    edgeless = ExplicitModel(
        name=model.name, vertices=vertices, successors=(), initial=(), weights=model.weights
    )
    return _with_rows(edgeless, rows)
