"""Fair CTL, on a graph in which a fair path starts at every vertex."""

from __future__ import annotations

from collections.abc import Callable
from typing import Generic

from symgraph.algorithms.fair_cycles import Fairness, fair_vertices
from symgraph.algorithms.paths import Path, fair_lasso, path_through, shortest_path
from symgraph.algorithms.reachability import backward
from symgraph.graph.protocols import Graph, S
from symgraph.graph.views import subgraph
from symgraph.model.formulas import Formula, Node


class Labelling(Generic[S]):
    """The vertices that satisfy each subformula, worked out when first asked for."""

    def __init__(
        self,
        graph: Graph[S],
        fairness: Fairness[S],
        algorithm: str,
        formula: Formula,
        atom: Callable[[int], S],
    ) -> None:
        self._graph = graph
        self._fairness = fairness
        self._algorithm = algorithm
        self._formula = formula
        self._atom = atom
        self._sets: list[S] = []

    def satisfying(self, reference: int) -> S:
        for node in self._formula.nodes[len(self._sets) : (reference >> 1) + 1]:
            self._sets.append(self._label(node))
        found = self._sets[reference >> 1]
        return self._graph.vertices - found if reference & 1 else found

    def violating(self, initial: S) -> S:
        """The initial states at which the formula is false. All vertices must be reachable."""
        root = self._formula.root
        node = self._formula.nodes[root >> 1]
        # For AG f it is enough that f holds everywhere, which spares the backward search.
        if self._formula.always() is not None and not self.satisfying(node.operands[1]):
            return initial - initial
        return initial & self.satisfying(root ^ 1)

    def _label(self, node: Node) -> S:
        graph = self._graph
        if node.operator == "atom":
            return self._atom(node.literal) & graph.vertices
        a, b = self.satisfying(node.operands[0]), self.satisfying(node.operands[-1])
        match node.operator:
            case "&":
                return a & b
            case "EX":
                return graph.pre(a)
            case "EU":
                return backward(subgraph(graph, a | b), b)
            case "EG":
                return fair_vertices(subgraph(graph, a), self._fairness, self._algorithm)
        return self._stages(node)[0][1]

    def _stages(self, node: Node) -> list[tuple[int, S]]:
        """For a bounded operator: from which time on each set is what must hold, earliest first."""
        a, b = map(self.satisfying, node.operands)
        low, high = node.bounds
        stages = [(high, b)]
        while (time := stages[-1][0] - 1) >= 0:
            later = stages[-1][1]
            if node.operator == "EBU":
                now = a & self._graph.pre(later)
                now = b | now if time >= low else now
            else:
                now = a | self._graph.pre(later)
                now = b & now if time >= low else now
            # A set that repeats stays the same until the rule changes.
            stages.append((time if now != later else low if time >= low else 0, now))
        return stages[::-1]

    def counterexample(self, violating: S, finite_is_enough: bool) -> Path[S]:
        """A path from one of the `violating` states that shows as much as one path can."""
        formula, graph = self._formula, self._graph
        stem: list[S] = []
        here, goal = violating, formula.root ^ 1
        while goal in formula.existential:
            node = formula.nodes[goal >> 1]
            if node.operator == "&":
                goal = self._branch(goal, here)
                here &= self.satisfying(goal)
                continue
            if node.operator == "EG":
                return self._lasso(subgraph(graph, self.satisfying(goal)), here).after(stem)
            segment, next_goal = self._segment(node, here)
            *passed, here = segment
            stem += passed
            if next_goal is None:
                break
            goal = next_goal
        if finite_is_enough:
            return Path([*stem, graph.pick(here)])
        return self._lasso(graph, here).after(stem)

    def _branch(self, goal: int, here: S) -> int:
        """The operand of a conjunction or disjunction that the path goes on to show."""
        operands = [r ^ (goal & 1) for r in self._formula.nodes[goal >> 1].operands]
        true_here = [r for r in operands if here & self.satisfying(r)]
        return max(true_here, key=lambda r: r in self._formula.existential)

    def _segment(self, node: Node, here: S) -> tuple[list[S], int | None]:
        """A path that shows one operator, and the subformula that is left to show at its end."""
        graph, first, last = self._graph, node.operands[0], node.operands[-1]
        a, b = self.satisfying(first), self.satisfying(last)
        if node.operator == "EX":
            return path_through(graph, [here, graph.post(here)], a), first
        if node.operator == "EU":
            return shortest_path(subgraph(graph, a | b), here, b), last
        stages = self._stages(node)[::-1]
        rings: list[S] = []
        for time in range(node.bounds[1] + 1):
            while len(stages) > 1 and stages[-2][0] <= time:
                stages.pop()
            rings.append((graph.post(rings[-1]) if rings else here) & stages[-1][1])
            if node.operator == "EBU" and time >= node.bounds[0] and rings[-1] & b:
                return path_through(graph, rings, b), last
            if node.operator == "EBR" and rings[-1] & a:
                return path_through(graph, rings, a), first if time < node.bounds[1] else None
        return path_through(graph, rings, b), None

    def _lasso(self, graph: Graph[S], sources: S) -> Path[S]:
        """A fair path starts at each vertex, and CTL has no pairs: so the graph is a fair core."""
        return fair_lasso(graph, sources, graph.vertices, self._fairness)
