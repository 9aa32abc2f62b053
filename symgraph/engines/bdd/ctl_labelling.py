"""CTL model checking under fairness, by labelling the states with subformulas, bottom up.

A formula is a table of nodes, operands first. A reference to a subformula is twice its node's
index, plus one if it is negated. The operators are `&`, EX, EU and EG, and the bounded until and
release, EBU and EBR.

So `reference >> 1` is the node's index, and `reference ^ 1` is the negated subformula. With the
bounds `low` and `high`, EBU asks for a path on which the right operand holds at some time within
the bounds, and the left operand at all times before. EBR asks for a path on which the right operand
holds at each time within the bounds, unless the left operand held at an earlier time.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Generic, NamedTuple

from symgraph.algorithms.fair_cycles import Fairness, fair_vertices
from symgraph.algorithms.fair_lassos import fair_lasso
from symgraph.algorithms.paths_and_lassos import Path, path_between, path_through
from symgraph.algorithms.reachability import backward
from symgraph.evidence.path_semantics import Timeline, ctl_refutation
from symgraph.graph.protocols import Graph, S, empty_set
from symgraph.graph.views import subgraph
from symgraph.model.formulas import Formula, Node
from symgraph.model.linear_ctl import is_linear


def satisfying_states(
    graph: Graph[S],
    fairness: Fairness[S],
    algorithm: str,
    formula: Formula,
    satisfying_atom: Callable[[int], S],
) -> S:
    """Returns the vertices at which a CTL formula holds, also those without a fair path.

    There every E operator is false, and a condition on the state means what it always does.
    """
    pathless, fair = graph.vertices, empty_set(graph)
    if formula.literal_of(formula.root) is None:
        fair = fair_vertices(graph, fairness, algorithm)
        pathless -= fair
    truths: list[S] = []  # among the `pathless` vertices, by reference
    for node in formula.nodes:
        truth = empty_set(graph)
        if node.operator == "atom":
            truth = satisfying_atom(node.literal) & pathless
        elif node.operator == "&":
            truth = truths[node.operands[0]] & truths[node.operands[1]]
        truths += truth, pathless - truth
    labelling = Labelling(subgraph(graph, fair), fairness, algorithm, formula, satisfying_atom)
    return labelling.satisfying(formula.root) | truths[formula.root]


class _Until(NamedTuple, Generic[S]):
    """Where a path shows an EU: from its `position` in the `sources`, to one of the `ends`."""

    position: int
    sources: S
    passable: S
    ends: S


class Labelling(Generic[S]):
    """The vertices that satisfy each subformula, worked out when first asked for.

    A fair path must start at every vertex of the graph.
    """

    def __init__(
        self,
        graph: Graph[S],
        fairness: Fairness[S],
        algorithm: str,
        formula: Formula,
        satisfying_atom: Callable[[int], S],
    ) -> None:
        self._graph = graph
        self._fairness = fairness
        self._algorithm = algorithm
        self._formula = formula
        self._satisfying_atom = satisfying_atom
        self._labels: list[S] = []

    def satisfying(self, subformula: int) -> S:
        """Returns the vertices at which a subformula, given by its reference, is true."""
        for node in self._formula.nodes[len(self._labels) : (subformula >> 1) + 1]:
            self._labels.append(self._label(node))
        vertices = self._labels[subformula >> 1]
        return self._graph.vertices - vertices if subformula & 1 else vertices

    def violating(self, initial: S) -> S:
        """Returns the initial states at which the formula is false. All must be reachable."""
        root = self._formula.root
        node = self._formula.nodes[root >> 1]
        # AG f is stored as the negation of E[true U !f], so the second operand is !f. If no state
        # satisfies !f, the result is the empty set, which spares the backward search.
        if self._formula.body_of_always() is not None and not self.satisfying(node.operands[1]):
            return initial - initial
        return initial & self.satisfying(root ^ 1)

    def _label(self, node: Node) -> S:
        """Returns the vertices that satisfy a node, whose operands have their labels."""
        graph = self._graph
        if node.operator == "atom":
            return self._satisfying_atom(node.literal) & graph.vertices
        left, right = self.satisfying(node.operands[0]), self.satisfying(node.operands[-1])
        match node.operator:
            case "&":
                return left & right
            case "EX":
                return graph.pre(left)
            case "EU":
                return backward(subgraph(graph, left | right), right)
            case "EG":
                return fair_vertices(subgraph(graph, left), self._fairness, self._algorithm)
        _, at_time_zero = self._bounded_stages(node)[-1]
        return at_time_zero

    def _bounded_stages(self, node: Node) -> list[tuple[int, S]]:
        """Works a bounded until or release back from its upper bound to time 0.

        Returns pairs of a time and a set, latest first. A path that satisfies the operator must be
        in the set from that time on, until the operator is settled or the next later pair's time
        comes. For example, [(5, A), (2, B), (0, C)] requires C at times 0 and 1, B at times 2 to 4,
        and A at time 5.
        """
        left, right = map(self.satisfying, node.operands)
        low, high = node.bounds
        stages = [(high, right)]
        time, later = high - 1, right
        while time >= 0:
            is_within_bounds = time >= low
            if node.operator == "EBU":
                now = left & self._graph.pre(later)
                now = right | now if is_within_bounds else now
            else:
                now = left | self._graph.pre(later)
                now = right & now if is_within_bounds else now
            if now == later:
                # A fixed point: the set stays the same back to the time where the rule changes.
                time = low if is_within_bounds else 0
            stages.append((time, now))
            time, later = time - 1, now
        return stages

    def counterexample(self, violating: S, finite_is_enough: bool) -> Path[S]:
        """Returns a path from a `violating` state that shows as much as one path can.

        It follows the existential operators of the negated formula, from the outside in.
        """
        formula, graph = self._formula, self._graph
        stem: list[S] = []
        here = violating
        # The subformula that the rest of the path must show, from a state in `here`. It is None
        # when nothing is left to show.
        goal: int | None = formula.root ^ 1
        # If the last segment is that of an EU, a longer one may lead to a shorter loop.
        until: _Until[S] | None = None
        while goal is not None and goal in formula.existential:
            node = formula.nodes[goal >> 1]
            if node.operator == "&":
                goal = self._operand_to_show(goal, here)
                here &= self.satisfying(goal)
                until = until and until._replace(ends=until.ends & self.satisfying(goal))
            elif node.operator == "EG":
                return self._lasso(subgraph(graph, self.satisfying(goal)), stem, here, until)
            else:
                until = None
                if node.operator == "EU":
                    left, right = map(self.satisfying, node.operands)
                    until = _Until(len(stem), here, left, right)
                segment, goal = self._segment(node, here)
                stem += segment[:-1]
                here = segment[-1]
        finite = Path([*stem, graph.pick(here)])
        # A loop would only show that the path can go on, which is beside the point if the failure
        # rests on all the paths from its last state.
        if finite_is_enough or not self._is_proved_by(finite):
            return finite
        return self._lasso(graph, stem, here, until if is_linear(formula) else None)

    def _is_proved_by(self, path: Path[S]) -> bool:
        """Tells whether a finite path refutes the formula, whatever the other paths are."""
        if is_linear(self._formula):
            return True
        labels, nodes = self.labels_along(path), enumerate(self._formula.nodes)
        atoms = {
            node.literal: labels[2 * index] for index, node in nodes if node.operator == "atom"
        }
        timeline = Timeline(len(path.vertices), None)
        return bool(ctl_refutation(self._formula, timeline, atoms).proves & 1)

    def labels_along(self, path: Path[S]) -> dict[int, int]:
        """Returns where on a path each subformula holds, by reference: bit k is for vertex k."""
        labels, everywhere = {}, (1 << len(path.vertices)) - 1
        for reference in range(0, 2 * len(self._formula.nodes), 2):
            holds = self.satisfying(reference)
            digits = "".join("1" if vertex & holds else "0" for vertex in reversed(path.vertices))
            labels[reference] = int(digits, 2)
            labels[reference ^ 1] = everywhere ^ labels[reference]
        return labels

    def _operand_to_show(self, goal: int, here: S) -> int:
        """Returns an operand of a conjunction or disjunction that is true somewhere in `here`.

        It prefers an existential one, which a path can go on to show.
        """
        # A negated conjunction is the disjunction of the negated operands.
        operands = [operand ^ (goal & 1) for operand in self._formula.nodes[goal >> 1].operands]
        true_here = [operand for operand in operands if here & self.satisfying(operand)]
        return max(true_here, key=lambda operand: operand in self._formula.existential)

    def _segment(self, node: Node, here: S) -> tuple[list[S], int | None]:
        """Returns a path from `here` that shows one operator, and what is left to show after it."""
        graph = self._graph
        left_operand, right_operand = node.operands[0], node.operands[-1]
        left, right = self.satisfying(left_operand), self.satisfying(right_operand)
        if node.operator == "EX":
            return path_through(graph, [here, graph.post(here)], left), left_operand
        if node.operator == "EU":
            return path_between(subgraph(graph, left | right), here, right), right_operand
        low, high = node.bounds
        stages = self._bounded_stages(node)
        rings: list[S] = []
        for time in range(high + 1):
            while len(stages) > 1 and stages[-2][0] <= time:
                stages.pop()
            _, required = stages[-1]
            rings.append((graph.post(rings[-1]) if rings else here) & required)
            if node.operator == "EBU" and time >= low and rings[-1] & right:
                return path_through(graph, rings, right), right_operand
            if node.operator == "EBR" and rings[-1] & left:
                return path_through(graph, rings, left), left_operand if time < high else None
        return path_through(graph, rings, right), None

    def _lasso(self, graph: Graph[S], stem: list[S], here: S, until: _Until[S] | None) -> Path[S]:
        """Goes on from `here` by a fair lasso, in a graph with a fair path from every vertex.

        CTL has no compassion, so such a graph is its own fair core.
        """
        if until is None:
            return fair_lasso(graph, here, graph.vertices, self._fairness).with_prefix(stem)
        rings = [until.sources]

        def ends_by_distance() -> Iterator[S]:
            seen = until.sources
            while rings[-1]:
                yield rings[-1] & until.ends
                rings.append(self._graph.post(rings[-1] & until.passable) - seen)
                seen |= rings[-1]

        later = islice(ends_by_distance(), len(stem) - until.position + 1, None)
        lasso = fair_lasso(graph, here, graph.vertices, self._fairness, later)
        if lasso.vertices[0] != here:
            distance = next(k for k, ring in enumerate(rings) if ring & lasso.vertices[0])
            way = [ring & until.passable for ring in rings[:distance]]
            segment = path_through(self._graph, [*way, rings[distance]], lasso.vertices[0])
            stem = stem[: until.position] + segment[:-1]
        return lasso.with_prefix(stem)
