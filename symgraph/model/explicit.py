"""Models that list their vertices and edges: graphs, games, decision processes and automata."""

from __future__ import annotations

import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from symgraph.errors import InputError
from symgraph.logic.aig import Circuit
from symgraph.model.model import BaseModel, Model, Property

VERTEX = "vertex"
NOT_A_WEIGHT = "the weight {} is missing, or is not a decimal number from 1e-99 to 1e99"
NEGATIVE_WEIGHT = (
    "the weight {} is negative, but distances need weights from 0 up; "
    "leave out 'weighted' to count edges"
)
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
_DECIMAL = re.compile(r"[-+]?([0-9]{1,40}\.?[0-9]{0,40}|\.[0-9]{1,40})([eE][-+]?[0-9]{1,2})?")

Weight = int | Fraction


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ExplicitModel(BaseModel):
    """A graph, which the subclasses make a game, an MDP or an automaton."""

    name: str
    vertices: Sequence[Hashable]
    # All else goes by position in `vertices`. No successor is listed twice.
    successors: Sequence[Sequence[int]]
    initial: Sequence[int]
    attributes: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    # They go as `successors` do. An error is raised only if weights are asked for.
    weights: list[list[Weight]] | InputError | None = None
    is_undirected: bool = False
    # Whether analyses cover only what `initial` reaches.
    is_rooted: bool = False
    warnings: tuple[str, ...] = ()
    properties: tuple[Property, ...] = ()

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name}: {len(self.vertices)} vertices>"

    @cached_property
    def position(self) -> dict[Hashable, int]:
        return {vertex: position for position, vertex in enumerate(self.vertices)}


AnyModel = Model | ExplicitModel


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ParityGame(ExplicitModel):
    """The even player, who is the controller, owns the vertices with owner 0."""

    @property
    def owners(self) -> Sequence[int]:
        return self.attributes["owner"]

    @property
    def priorities(self) -> Sequence[int]:
        return self.attributes["priority"]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DecisionProcess(ExplicitModel):
    """`choices` has, for each state and the number of each choice, where that may lead."""

    choices: Sequence[Mapping[int, Sequence[int]]]


class Transition(NamedTuple):
    """`label` is a literal over the propositions. The `marks` include those of the source."""

    label: int
    target: int
    marks: frozenset[int]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Automaton(ExplicitModel):
    """`acceptance` is postfix code. In its atoms, 2k is the set k, and 2k + 1 its complement.

    `letters` has, for each label that some letter satisfies, the propositions true in one.
    """

    circuit: Circuit
    propositions: Mapping[str, int]
    transitions: Sequence[Sequence[Transition]]
    letters: Mapping[int, frozenset[int]]
    acceptance: Sequence[tuple[str, int]]


def positions_in(mask: int) -> list[int]:
    return [position for position, digit in enumerate(f"{mask:b}"[::-1]) if digit == "1"]


def vertex_name(text: str) -> int | str:
    """A number if it is written as one, so that expressions can compare it."""
    return int(text) if _INTEGER.fullmatch(text) else text


def exact_weight(text: str) -> Weight | None:
    if not _DECIMAL.fullmatch(text):
        return None
    return int(text) if text.isdigit() else Fraction(text)


def graph_of_edges(
    name: str,
    edges: Sequence[Sequence[Hashable]],
    weights: Sequence[Weight] | InputError | None,
    warnings: tuple[str, ...],
) -> ExplicitModel:
    """An edge of one end only names a vertex. Of parallel edges the lightest counts."""
    position: dict[Hashable, int] = {}
    ends = [[position.setdefault(vertex, len(position)) for vertex in edge] for edge in edges]
    rows: list[dict[int, Weight]] = [{} for _ in position]
    lengths = weights if isinstance(weights, Sequence) else [1] * len(ends)
    for (source, *targets), weight in zip(ends, lengths, strict=True):
        for target in targets:
            rows[source][target] = min(weight, rows[source].get(target, weight))
    return ExplicitModel(
        name=name,
        vertices=list(position),
        successors=[list(row) for row in rows],
        initial=range(len(position)),
        weights=[[*row.values()] for row in rows] if isinstance(weights, Sequence) else weights,
        warnings=warnings,
    )


def _rows(model: ExplicitModel) -> list[dict[int, Weight]]:
    if not isinstance(model.weights, list):
        return [dict.fromkeys(targets, 1) for targets in model.successors]
    return [
        dict(zip(*row, strict=True)) for row in zip(model.successors, model.weights, strict=True)
    ]


def _with_rows(model: ExplicitModel, rows: list[dict[int, Weight]]) -> ExplicitModel:
    weights = (
        [[*row.values()] for row in rows] if isinstance(model.weights, list) else model.weights
    )
    return replace(model, successors=[list(row) for row in rows], weights=weights)


def symmetric(model: ExplicitModel, by_force: bool) -> ExplicitModel:
    """The model marked as undirected, if each edge goes both ways alike, or is made to."""
    if model.is_undirected:
        return model
    rows = _rows(model)
    edges = ((s, t, weight) for s, row in enumerate(rows) for t, weight in row.items())
    if not by_force:
        return replace(model, is_undirected=all(rows[t].get(s) == w for s, t, w in edges))
    for source, target, weight in list(edges):
        rows[target][source] = min(weight, rows[target].get(source, weight))
    return replace(_with_rows(model, rows), is_undirected=True)


def induced(model: ExplicitModel, closed: Sequence[int]) -> ExplicitModel:
    """The plain graph on positions that no edge leaves."""
    moved, rows = {old: new for new, old in enumerate(closed)}, _rows(model)
    vertices = [model.vertices[old] for old in closed]
    part = ExplicitModel(
        name=model.name, vertices=vertices, successors=(), initial=(), weights=model.weights
    )
    return _with_rows(part, [{moved[t]: w for t, w in rows[old].items()} for old in closed])
