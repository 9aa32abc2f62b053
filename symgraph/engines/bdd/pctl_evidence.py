"""Shows why a PCTL formula is false: by a path, or by a lasso into an end component.

The negation of the formula is true. The search follows that down to one part which asks for some
path or scheduler, and then shows a run of it. A *reference* is twice the index of a formula's node,
plus 1 if negated.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from symgraph.algorithms.fair_cycles import Fairness, fair_core
from symgraph.algorithms.fair_lassos import fair_lasso
from symgraph.algorithms.paths_and_lassos import Path, path_between
from symgraph.algorithms.qualitative_probabilities import almost_surely_recurring
from symgraph.algorithms.reachability import backward, forward
from symgraph.bdd.sets import BddSet
from symgraph.engines.bdd.pctl_product import AutomatonTooLargeError, Product, Products
from symgraph.evidence.simulation import BitPath
from symgraph.graph.protocols import Graph
from symgraph.graph.views import subgraph
from symgraph.model.formulas import Formula
from symgraph.model.pctl import ALMOST_SURELY, QUANTIFIERS, SOME_PATH, SOMEWHERE
from symgraph.spaces.traces import bit_path


def evidence_against(
    products: Products, formula: Formula, satisfying: Callable[[int], BddSet], violating: BddSet
) -> BitPath:
    """Returns a path from one of the `violating` initial states, with a remark on what it shows."""
    space, nodes = products.space, formula.nodes
    stem, reference = [products.mdp.pick(violating)], formula.root ^ 1

    def asks_for_a_run(operand: int) -> bool:
        return formula.literal_of(operand) is None and not (
            operand & 1 and nodes[operand >> 1].operator != "&"
        )

    while asks_for_a_run(reference) and nodes[reference >> 1].operator not in QUANTIFIERS:
        node = nodes[reference >> 1]
        if node.operator == SOMEWHERE:
            [reference] = node.operands
            stem = products.exploration.shortest_path_to(satisfying(reference))
            continue
        operands = (operand ^ (reference & 1) for operand in node.operands)
        reference = max(
            (each for each in operands if stem[-1] <= satisfying(each)), key=asks_for_a_run
        )
    path = bit_path(space, Path(stem), ())
    remark = f"it is false in state {len(stem) - 1}"
    if asks_for_a_run(reference):
        node = nodes[reference >> 1]
        with suppress(AutomatonTooLargeError):
            product = products.product(formula, node.operands[0], satisfying, stem[-1])
            run, meaning = _run_in(product, node.operator, len(stem) - 1)
            rest = bit_path(product.space, run, ())
            loop_start = None if rest.loop_start is None else len(path.inputs) + rest.loop_start
            path = BitPath([*path.states[:-1], *rest.states], path.inputs + rest.inputs, loop_start)
            remark += f": {meaning}"
    elif formula.literal_of(reference) is None:
        remark += ", because of all the paths from there"
    return path._replace(remark=remark)


def _run_in(product: Product, quantifier: str, first: int) -> tuple[Path[BddSet], str]:
    """Returns an accepted run of a product, and in words why it is evidence."""
    mdp, start, fairness = product.mdp, product.space.initial, Fairness([product.accepting])
    graph: Graph[BddSet] = mdp
    has_choices = bool(product.space.model.roles and product.space.model.roles.chosen)
    meaning = "this run has a positive probability" + (
        " under some scheduler" if has_choices else ""
    )
    if quantifier == SOME_PATH:
        meaning = "this path is to blame"
    elif quantifier == ALMOST_SURELY:
        graph = mdp.confined(almost_surely_recurring(mdp, product.accepting))
        whose = "of some scheduler " if has_choices else ""
        meaning = f"almost all runs {whose}go against it as this one does"
    if product.fulfilled & graph.vertices and (
        path := path_between(graph, start, product.fulfilled)
    ):
        # The automaton has read a state only once it has left it.
        return Path(path[:-1]), meaning
    if quantifier == SOME_PATH:
        return fair_lasso(mdp, start, fair_core(mdp, fairness), fairness), meaning
    staying = graph
    if quantifier != ALMOST_SURELY:
        staying = mdp.confined(almost_surely_recurring(mdp, product.accepting))
    component = _bottom_component(staying, path_between(graph, start, staying.vertices)[-1])
    *stem, entry = path_between(graph, start, component)
    lasso = fair_lasso(subgraph(staying, component), entry, component, fairness).with_prefix(stem)
    size = product.in_the_model(component).count()
    place = f"an end component of {size:,} state{'s' if size > 1 else ''}"
    ending = "which a scheduler need never leave" if has_choices else "which it never leaves"
    if quantifier != ALMOST_SURELY:
        meaning = "with a positive probability, a run goes this way"
    return lasso, f"{meaning}; from state {first + len(stem)} on it is in {place}, {ending}"


def _bottom_component(graph: Graph[BddSet], vertex: BddSet) -> BddSet:
    """Returns a strongly connected component that no edge leaves, and that a vertex reaches."""
    while True:
        reached = forward(graph, vertex)
        if (component := backward(subgraph(graph, reached), vertex)) == reached:
            return component
        vertex = graph.pick(reached - component)
