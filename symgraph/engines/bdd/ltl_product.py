"""LTL model checking: a fair cycle in the product of a model with the tableau of a negation.

A tester is an automaton that runs beside the model. The tableau is a tester whose fair paths are
the paths that violate the formula, so the formula holds if the product has no fair path. The fair
core is a set of states in which such a path can stay, and is empty if there is no such path. A
counterexample is a lasso: a stem that leads into a loop.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from symgraph.algorithms.fair_cycles import fair_core
from symgraph.algorithms.fair_lassos import fair_lasso
from symgraph.algorithms.paths_and_lassos import Path
from symgraph.algorithms.reachability import backward, forward
from symgraph.bdd.space import BddSpace
from symgraph.evidence.simulation import BitPath
from symgraph.model.formulas import Formula
from symgraph.model.tester import Tester
from symgraph.reductions.ltl_tableau import Testers
from symgraph.spaces.exploration import Exploration
from symgraph.spaces.state_space import fairness_in
from symgraph.spaces.traces import bit_path


class Tableau(NamedTuple):
    """A tester that starts in the initial states, or else in any reachable state."""

    tester: Tester
    starts_anywhere: bool = False


def tableau_of(formula: Formula, testers: Testers, is_symbolic: bool) -> Tableau:
    """Returns the tableau whose fair paths violate the formula.

    `G f` fails if f fails from some reachable state. So on BDDs (`is_symbolic`), the tableau of
    `G f` is the tableau of f, started in any reachable state. All such properties then share one
    search for the reachable states.
    """
    body = formula.under_always() if is_symbolic else None
    return Tableau(testers.violating(body or formula), starts_anywhere=body is not None)


def find_fair_path(exploration: Exploration[Any], tableau: Tableau) -> Callable[[], BitPath] | None:
    """Returns a function that builds a fair lasso of the product, or None if there is none."""
    space, tester = exploration.space, tableau.tester
    product: Any
    if tableau.starts_anywhere and isinstance(space, BddSpace):
        product = space.product(tester, exploration.reachable)
    else:
        product = space.product(tester)
    graph = product.restricted(forward(product.graph, product.initial))
    fairness, marks = fairness_in(product, tester.justice, tester.compassion)
    if not (core := fair_core(graph, fairness, exploration.algorithm)):
        return None

    def lasso_from(sources: Any, later: Iterator[Any] | None = None) -> BitPath:
        return bit_path(product, fair_lasso(graph, sources, core, fairness, later), marks)

    def lasso_after_a_stem() -> BitPath:
        """Leads the model alone to a state in which the tester can start a fair lasso."""
        assert isinstance(space, BddSpace)
        sources = product.initial & backward(graph, core)
        rings = exploration.by_distance(space.project_from_product(product, sources))
        starts = (sources & product.extended_from(ring) for ring in rings)
        lasso = lasso_from(next(starts), later=starts)
        assert lasso.loop_start is not None
        vertices = exploration.shortest_path_to(space.state_with(lasso.states[0]))
        stem = bit_path(space, Path(vertices), ())
        states = [*stem.states[:-1], *lasso.states]
        return BitPath(states, stem.inputs + lasso.inputs, len(stem.inputs) + lasso.loop_start)

    return lasso_after_a_stem if tableau.starts_anywhere else lambda: lasso_from(product.initial)
