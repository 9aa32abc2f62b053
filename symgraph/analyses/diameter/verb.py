"""Defines the function `diameter`, and its answer."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import Any, Unpack

from symgraph.algorithms.diameter import ALGORITHMS, DEFAULT
from symgraph.analyses.diameter.tasks import (
    DIAMETER,
    ECCENTRICITIES,
    FOUR_FIFTHS,
    RADIUS,
    Eccentric,
    Question,
    Span,
    measure,
    measure_from_all,
)
from symgraph.driver.analysis import Analysis, run_analysis
from symgraph.driver.arguments import require_model
from symgraph.driver.options import Choice, Options, take_algorithm, uses_explicit_backend
from symgraph.errors import InputError, UsageError, require_if_given
from symgraph.model.explicit import (
    AnyModel,
    ExplicitModel,
    with_weights,
    without_undirected_warnings,
)
from symgraph.model.model import BaseModel, Model
from symgraph.notebook import flat_cell
from symgraph.runtime.findings import Key
from symgraph.runtime.member import Member
from symgraph.source import suggestion
from symgraph.spaces.settings import Settings
from symgraph.tasks import LEADERS_SHARE, Task

CHOICES = {"algorithm": Choice((*ALGORITHMS, FOUR_FIFTHS), f"{DEFAULT}, which is exact")}


@dataclass(frozen=True)
class Bounds:
    """A proved `lower` and `upper` bound. A limit may leave the upper one None."""

    lower: float
    upper: float | None


@dataclass(frozen=True, kw_only=True)
class Diameter(Analysis):
    """The answer of `diameter`. All its bounds are proved, even if it was `stopped`.

    Args:
        lower, upper: Bounds on the diameter. A limit may leave `upper` None.
        pair: Two vertices that are `lower` apart, if any were found.
        radius: If it was asked for, `lower` and `upper` bounds on the radius.
        eccentricities: If they were asked for, groups of vertices with the same eccentricity. Each
            has an `estimate`, `lower` and `upper` bounds, a `count`, and in a file its `vertices`.

    Example:
        >>> import symgraph
        >>> diameter(symgraph.loads("a b\\nb c", "edges")).pair
        ('a', 'c')
    """

    lower: float
    upper: float | None
    pair: tuple[Any, Any] | None
    radius: Bounds | None
    eccentricities: tuple[Eccentric, ...] | None

    def rows(self) -> list[dict[str, object]]:
        """Returns the bounds as one row, or as part of a row for each group of eccentricities.

        Example:
            >>> import symgraph
            >>> diameter(symgraph.loads("a b\\nb c", "edges")).rows()
            [{'lower': 2, 'upper': 2, 'from': 'a', 'to': 'c'}]
        """
        row: dict[str, object] = {"lower": self.lower, "upper": self.upper}
        row |= dict(zip(("from", "to"), map(flat_cell, self.pair or ()), strict=False))
        if self.radius:
            row |= {"radius lower": self.radius.lower, "radius upper": self.radius.upper}
        groups = [
            {f"eccentricity {key}": flat_cell(value) for key, value in vars(group).items()}
            for group in self.eccentricities or ()
        ]
        return [row | group for group in groups] or [row]


def diameter(
    model: BaseModel,
    *,
    radius: bool = False,
    eccentricities: bool = False,
    epsilon: float | None = None,
    seed: int = 0,
    undirected: bool = False,
    weighted: bool = False,
    weight: str | None = None,
    all_states: bool = False,
    **options: Unpack[Options],
) -> Diameter:
    """Bounds the largest finite distance. By default the bounds meet, unless a limit stops it.

    Args:
        model: A graph, or any model, whose state graph is then meant.
        radius: Whether to find the radius too.
        eccentricities: Whether to find the eccentricity of every vertex too.
        epsilon: The relative error that is allowed, for the algorithms that take one.
        seed: The seed of the algorithms that draw a sample.
        undirected: Whether each edge is taken in both directions.
        weighted: Whether a path's length is the sum of its weights, and not its number of edges.
        weight: The column or attribute that has the weights. It implies `weighted`.
        all_states: Whether unreachable states count too.
        **options: The limits and settings of `Options`.

    Returns:
        A `Diameter`.

    Raises:
        UsageError: The model has no such weights, or the algorithm does not take this graph.

    Example:
        >>> import symgraph
        >>> path = symgraph.loads("a b\\nb c\\nd c", "edges")
        >>> answer = diameter(path, undirected=True, radius=True)
        >>> answer.lower, answer.upper, answer.radius.upper
        (3, 3, 2)

    Cost:
        By default often a few searches, and 2n at worst for n vertices. docs/guides/diameter.md has
        the bounds of the other algorithms.
    """
    model = require_model(model)
    require_if_given(epsilon, Real, "epsilon", "a number")
    epsilon = None if epsilon is None else float(epsilon)
    require_if_given(seed, int | float | str | bytes, "the seed", "a number")
    require_if_given(weight, str, "weight", "the name of a column or an attribute")
    is_free = not options.get("algorithm") and options.get("backend") in (None, "auto")
    algorithm = take_algorithm(CHOICES["algorithm"].names, options, "algorithm", [FOUR_FIFTHS])
    if undirected and isinstance(model, ExplicitModel):
        model = without_undirected_warnings(model)
    if weight is not None:
        model, weighted = _weighted_by(model, weight), True
    if weighted:
        _require_weights(model, options)
    is_wanted: dict[Key[Any], bool] = {
        DIAMETER: True,
        RADIUS: radius,
        ECCENTRICITIES: eccentricities,
    }
    wanted = tuple(key for key in is_wanted if is_wanted[key])
    question = Question(undirected, all_states, algorithm, epsilon, seed, weighted, wanted, is_free)
    outcome, common = run_analysis(model, partial(_portfolio, model, question), options)
    lower, upper, pair = _narrowest(outcome.findings.family(DIAMETER))
    if upper is None and isinstance(model, Model):
        # No shortest path visits a state twice.
        upper = math.prod(variable.type.size for variable in model.state_variables) - 1
    radius_span = _narrowest(outcome.findings.family(RADIUS))
    radius_upper = upper if radius_span.upper is None else radius_span.upper
    return Diameter(
        lower=lower,
        upper=upper,
        pair=pair,
        radius=Bounds(radius_span.lower, radius_upper) if radius else None,
        eccentricities=outcome.findings.get(ECCENTRICITIES),
        **common,
    )


def _attributes(model: AnyModel) -> list[str]:
    """Returns the names of the columns or attributes that the model's edges have."""
    return list(model.edges.attributes) if isinstance(model, ExplicitModel) and model.edges else []


def _weighted_by(model: AnyModel, name: str) -> ExplicitModel:
    """Returns the model with its edges' column or attribute of that name as the weights."""
    known = _attributes(model)
    if name not in known or not isinstance(model, ExplicitModel):
        hint = suggestion(name, known) or f"; they have: {', '.join(known[:20]) or 'none'}"
        raise UsageError(f"the edges of {model.name} have no column or attribute '{name}'{hint}")
    return with_weights(model, name)


def _require_weights(model: AnyModel, options: Options) -> None:
    """Raises an error unless the model has usable weights, and the back end can take them."""
    if not isinstance(model, ExplicitModel) or (model.weights is None and any(model.successors)):
        advice = "leave out 'weighted' to count edges"
        if attributes := _attributes(model):
            advice += f", or name one of these as 'weight': {', '.join(attributes[:20])}"
        raise UsageError(f"{model.name} has no weights; {advice}")
    if isinstance(model.weights, InputError):
        raise model.weights
    if not uses_explicit_backend(model, options):
        raise UsageError("weights need the explicit back end; leave the back end out")


def _narrowest(spans: list[Span]) -> Span:
    """Combines the bounds that all searches have proved into the narrowest."""
    best = max(spans, key=lambda span: span.lower, default=Span(0, None))
    uppers = [span.upper for span in spans if span.upper is not None]
    return best._replace(upper=min(uppers, default=None))


def _portfolio(model: AnyModel, question: Question, settings: Settings) -> list[Member]:
    """Returns the chosen algorithm, and if the choice is free a search from all states at once."""
    task = Task.answering(measure, model, question)
    members = [task.as_member(question.algorithm, question.wanted, settings, LEADERS_SHARE)]
    if question.is_free and isinstance(model, Model):
        task = Task.answering(measure_from_all, model, question)
        members.append(task.as_member("all-sources", question.wanted, settings, LEADERS_SHARE))
    return members
