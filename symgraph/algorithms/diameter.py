"""The diameter, the radius and the eccentricities, by the name of an algorithm."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from random import Random
from typing import Generic, NamedTuple

from symgraph.algorithms import approximate_diameter as approximate
from symgraph.algorithms.distances import Hops, Interval, Metric, Searches
from symgraph.algorithms.eccentricities import Bounds, plain_diameter, plain_eccentricities
from symgraph.errors import UsageError, require_choice
from symgraph.graph.numbers import Numbers
from symgraph.graph.protocols import Graph, S

EXACT = ("pruned", "plain")
ALGORITHMS = (
    *EXACT,
    "2-approximation",
    "dominating-set",
    "aingworth",
    "roditty-williams",
    "approx-ecc",
    "approx-diam",
    "approx-diam-sparse",
)
WEIGHTED = (*EXACT, "2-approximation", "roditty-williams", "approx-ecc")
DEFAULT = "pruned"
_DEFAULT_EPSILON = Fraction(1, 10)


class Eccentricity(NamedTuple, Generic[S]):
    """The `vertices` whose eccentricity is estimated alike, and proved to be within bounds."""

    estimate: int
    lower: int
    upper: int
    vertices: S


class Measurer(Generic[S]):
    """One algorithm on one graph. Its generators yield ever narrower intervals."""

    def __init__(
        self, metric: Metric[S], algorithm: str, epsilon: float | None = None, seed: int = 0
    ) -> None:
        require_choice(algorithm, ALGORITHMS, "algorithm")
        if epsilon is not None and not 0 <= epsilon < float("inf"):
            raise UsageError(f"epsilon must be a number from 0 up, not {epsilon}")
        if epsilon is not None and algorithm not in ("pruned", "dominating-set"):
            raise UsageError(f"'{algorithm}' takes no epsilon; 'pruned' and 'dominating-set' do")
        if metric.is_weighted and algorithm not in WEIGHTED:
            raise UsageError(
                f"'{algorithm}' needs an unweighted graph; 'roditty-williams' does not"
            )
        self.searches = Searches(metric)
        self._algorithm = algorithm if self.searches.size > 1 else DEFAULT
        self._epsilon = None if epsilon is None else Fraction(str(epsilon))
        self._rng = Random(seed)
        self._bounds = Bounds(self.searches)
        if self._algorithm == "approx-ecc":
            self.searches.require_undirected(algorithm)
        if self._algorithm not in EXACT:
            self.searches.require_strongly_connected(algorithm)

    def diameter(self) -> Iterator[Interval[S]]:
        searches = self.searches
        yield searches.interval
        match self._algorithm:
            case "pruned":
                yield from self._bounds.diameter(self._epsilon or Fraction(0))
            case "plain":
                yield from plain_diameter(searches)
            case "dominating-set":
                epsilon = _DEFAULT_EPSILON if self._epsilon is None else self._epsilon
                yield from approximate.by_domination(searches, epsilon)
            case "aingworth":
                yield from approximate.aingworth(searches)
            case "roditty-williams":
                yield from approximate.roditty_williams(searches, self._rng)
            case "approx-ecc":
                # It has made the searches of Theorem 1.
                _ = self._each
                yield approximate.proved_by_a_sample(searches)
            case "approx-diam":
                yield from approximate.approx_diam(searches)
            case "approx-diam-sparse":
                yield from approximate.approx_diam_sparse(searches)

    def radius(self) -> Iterator[Interval[S]]:
        """Exact, unless the algorithm is Approx-Ecc."""
        if self._algorithm in ("plain", "approx-ecc"):
            least = next(self.eccentricities())
            yield Interval(least.lower, least.estimate)
        else:
            yield from self._bounds.radius()

    @cached_property
    def _each(self) -> Numbers[S]:
        if self._algorithm == "approx-ecc":
            return approximate.approximate_eccentricities(self.searches, self._rng)
        if self._algorithm == "plain":
            return plain_eccentricities(self.searches)
        return self._bounds.eccentricities()

    def eccentricities(self) -> Iterator[Eccentricity[S]]:
        for value, vertices in self._each.groups():
            if self._algorithm == "approx-ecc":
                metric = self.searches.metric
                slack = metric.longest_edge * metric.is_weighted
                lower = max(2 * (value - slack) + 1, 0) // 3
                upper = min((3 * (value + 2 * slack) + 2) // 2, self.searches.interval.upper)
                yield Eccentricity(value, lower, upper, vertices)
            else:
                yield Eccentricity(value, value, value, vertices)


def diameter_bounds(
    graph: Graph[S], *, algorithm: str = DEFAULT, epsilon: float | None = None, seed: int = 0
) -> Interval[S]:
    """Bounds on the largest finite distance, which are equal by default.

    >>> import networkx, symgraph
    >>> found = diameter_bounds(symgraph.from_networkx(networkx.path_graph(5, networkx.DiGraph)))
    >>> found.lower, found.upper, [list(end) for end in found.pair]
    (4, 4, [[0], [4]])
    """
    return deque(Measurer(Hops(graph), algorithm, epsilon, seed).diameter(), maxlen=1)[0]


def radius_bounds(graph: Graph[S], *, algorithm: str = DEFAULT, seed: int = 0) -> Interval[S]:
    """Bounds on the least eccentricity, which are equal unless `algorithm="approx-ecc"`."""
    return deque(Measurer(Hops(graph), algorithm, seed=seed).radius(), maxlen=1)[0]


def eccentricities(
    graph: Graph[S], *, algorithm: str = DEFAULT, seed: int = 0
) -> list[Eccentricity[S]]:
    """The vertices by their largest finite distance to another, the most central first."""
    return list(Measurer(Hops(graph), algorithm, seed=seed).eccentricities())
