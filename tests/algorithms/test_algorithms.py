"""Every algorithm against networkx or brute force, on every back end."""

import math
import random
from itertools import combinations, pairwise

import networkx
import pytest

import symgraph
from symgraph.algorithms.delays import greatest_delay, least_delay
from symgraph.algorithms.fair_cycles import fair_core
from symgraph.algorithms.fair_lassos import fair_lasso
from symgraph.algorithms.paths_and_lassos import shortest_path
from symgraph.algorithms.reachability import depth_first, layers
from tests.conftest import seeds

SEEDS = seeds(40)


def random_digraph(seed, largest):
    rng = random.Random(seed)
    size = rng.randint(0, largest)
    digraph = networkx.gnp_random_graph(size, rng.uniform(0.5, 2.5) / (size + 1), seed, True)
    digraph.add_edges_from((v, v) for v in range(size) if rng.random() < 0.1)

    def some(share=0.4):
        return {vertex for vertex in digraph if rng.random() < share}

    return digraph, some


def ancestors(digraph, targets):
    return set(targets).union(*(networkx.ancestors(digraph, target) for target in targets))


def winning(digraph, accepts):
    """The vertices that reach a set which a path can visit for ever, and which is accepted."""
    subsets = (s for size in range(len(digraph)) for s in combinations(digraph, size + 1))
    parts = (digraph.subgraph(subset) for subset in subsets if accepts(set(subset)))
    cycles = [part for part in parts if part.edges and networkx.is_strongly_connected(part)]
    return ancestors(digraph, set().union(*cycles))


@pytest.mark.parametrize("seed", SEEDS)
def test_searches_and_views(seed, backend):
    digraph, some = random_digraph(seed, 25)
    graph = symgraph.from_networkx(digraph, backend=backend)
    chosen, kept = some(0.2), some(0.7)
    sources = graph.states(chosen)
    expected_layers = [set(layer) for layer in networkx.bfs_layers(digraph, list(chosen))]
    assert [set(layer) for layer in layers(graph, sources)] == expected_layers
    reached = ancestors(digraph.reverse(), chosen)
    assert set(symgraph.forward(graph, sources)) == reached
    assert sorted(v for single in depth_first(graph, sources) for v in single) == sorted(reached)
    assert set(symgraph.reachability(graph, sources)) == ancestors(digraph, chosen)
    view = symgraph.reverse(symgraph.subgraph(graph, graph.states(kept)))
    expected = ancestors(digraph.subgraph(kept).reverse(), chosen & kept)
    assert set(symgraph.reachability(view, sources)) == expected


@pytest.mark.parametrize("algorithm", ["emerson-lei", "skeleton", "per-target"])
@pytest.mark.parametrize("seed", SEEDS)
def test_objectives(seed, algorithm, backend):
    digraph, some = random_digraph(seed, 7)
    graph = symgraph.from_networkx(digraph, backend=backend)
    safe, a, b, c, d = some(0.7), some(), some(), some(), some()

    def solved(objective, argument):
        return set(objective(graph, argument, algorithm=algorithm))

    assert solved(symgraph.safety, graph.states(safe)) == winning(digraph.subgraph(safe), bool)
    assert solved(symgraph.cobuchi, graph.states(safe)) == winning(digraph, lambda s: s <= safe)
    assert solved(symgraph.buchi, graph.states(a)) == winning(digraph, lambda s: s & a)
    both = [graph.states(a), graph.states(b)]
    pairs = [(graph.states(a), graph.states(b)), (graph.states(c), graph.states(d))]
    if algorithm == "per-target":
        with pytest.raises(symgraph.UsageError, match="one Büchi set"):
            solved(symgraph.streett, pairs)
        return
    assert solved(symgraph.generalized_buchi, both) == winning(digraph, lambda s: s & a and s & b)
    expected = winning(digraph, lambda s: (s & b or not s & a) and (s & d or not s & c))
    assert solved(symgraph.streett, pairs) == expected


@pytest.mark.parametrize("algorithm", ["emerson-lei", "skeleton"])
@pytest.mark.parametrize("seed", SEEDS)
def test_lassos_are_fair_paths(seed, algorithm, backend):
    digraph, some = random_digraph(seed, 30)
    recurring, request, response = some(), some(0.1), some(0.1)
    digraph.add_edges_from([(0, -1), (-1, -1)])  # so that a fair cycle always exists
    recurring.add(-1)
    graph = symgraph.from_networkx(digraph, backend=backend)
    pair = graph.states(request), graph.states(response)
    fairness = symgraph.Fairness([graph.states(recurring)], pairs=[pair])
    lasso = fair_lasso(graph, graph.states([0]), fair_core(graph, fairness, algorithm), fairness)
    path = [vertex for single in lasso.vertices for vertex in single]
    loop = set(path[lasso.loop_start :])
    assert path[0] == 0
    assert all(digraph.has_edge(*edge) for edge in pairwise([*path, path[lasso.loop_start]]))
    assert loop & recurring
    assert loop & response or not loop & request


@pytest.mark.parametrize("seed", SEEDS)
def test_shortest_paths_and_delays(seed, backend):
    digraph, some = random_digraph(seed, 20)
    digraph.add_edges_from([(v, v) for v in digraph if not digraph.out_degree(v)])
    graph = symgraph.from_networkx(digraph, backend=backend)
    start, final = some(0.2), some()
    sets = graph.states(start), graph.states(final)
    depths = enumerate(networkx.bfs_layers(digraph, list(start)))
    least = next((depth for depth, layer in depths if final & set(layer)), math.inf)
    assert least_delay(graph, *sets) == least
    assert len(shortest_path(graph, *sets) or ()) == (0 if least == math.inf else least + 1)
    outside = digraph.subgraph(set(digraph) - final)
    before = outside.subgraph(ancestors(outside.reverse(), start - final))
    if not networkx.is_directed_acyclic_graph(before):
        assert greatest_delay(graph, *sets) == math.inf
    else:
        assert greatest_delay(graph, *sets) == len(networkx.dag_longest_path(before))


def chain_of_cycles(cycles, length):
    digraph = networkx.DiGraph()
    for k in range(cycles):
        networkx.add_cycle(digraph, range(k * length, (k + 1) * length))
        digraph.add_edge(k * length, min(k + 1, cycles - 1) * length)
    return digraph


@pytest.mark.parametrize("cycles", [20, 200])
def test_generalized_buchi_by_skeletons_takes_linearly_many_steps(cycles):
    digraph = chain_of_cycles(cycles, 3)
    graph = symgraph.from_networkx(digraph)

    counted = symgraph.Counted(graph)
    alternating = [graph.states(range(parity, len(digraph), 6)) for parity in (0, 3)]
    assert not symgraph.generalized_buchi(counted, alternating, algorithm="skeleton")
    assert counted.steps.total <= 6 * len(digraph)


def test_per_target_steps_depend_on_targets_and_diameter_only():
    graph = symgraph.from_networkx(networkx.hypercube_graph(8))
    targets = graph.states([(0,) * 8, (1,) * 8])
    assert symgraph.buchi(graph, targets, algorithm="per-target") == graph.vertices
    assert graph.steps.total <= (2 + 1) * (8 + 2)


def test_safety_steps_depend_on_the_safe_set_only():
    graph = symgraph.from_networkx(networkx.path_graph(500, networkx.DiGraph))
    assert not symgraph.safety(graph, graph.states(range(10)))
    assert graph.steps.total <= 11


class Halving:
    """A graph of the caller's, on plain frozensets: n has an edge to n // 2."""

    vertices = frozenset(range(16))

    def pre(self, targets):
        return frozenset(n for n in self.vertices if n // 2 in targets)

    def post(self, sources):
        return frozenset(n // 2 for n in sources)

    def pick(self, candidates):
        return frozenset([min(candidates)])


def test_a_graph_of_the_callers():
    assert symgraph.safety(Halving(), frozenset({0, 1, 3, 4})) == {0, 1, 3}
    assert symgraph.buchi(Halving(), frozenset({1}), algorithm="skeleton") == set()
    assert len(list(symgraph.strongly_connected_components(Halving()))) == 16


def loops_and_targets(rungs):
    """A chain in which self-loops alternate with targets: each round of Emerson-Lei drops one."""
    digraph = networkx.path_graph(2 * rungs + 1, networkx.DiGraph)
    digraph.add_edges_from((v, v) for v in range(0, 2 * rungs + 1, 2))
    networkx.add_path(digraph, [*range(-rungs, 0), -1, 0])  # which every round searches again
    graph = symgraph.from_networkx(digraph)
    return symgraph.Counted(graph), graph.states(range(-1, 2 * rungs, 2))


@pytest.mark.parametrize("rungs", [50, 400])
@pytest.mark.parametrize(
    ("solve", "conditions"),
    [
        (lambda graph, odd: symgraph.buchi(graph, odd), 1),
        (lambda graph, odd: symgraph.generalized_buchi(graph, [odd, graph.vertices, odd]), 3),
        (lambda graph, odd: symgraph.streett(graph, [(graph.vertices, odd), (odd, odd)]), 2),
    ],
)
def test_the_default_solver_takes_linearly_many_steps(solve, conditions, rungs):
    graph, odd = loops_and_targets(rungs)
    assert set(solve(graph, odd)) == set(range(-rungs, 0))
    assert graph.steps.total <= (7 + 3 * conditions) * graph.vertices.count()


def test_emerson_lei_alone_takes_quadratically_many():
    graph, odd = loops_and_targets(200)
    assert set(symgraph.buchi(graph, odd, algorithm="emerson-lei")) == set(range(-200, 0))
    assert graph.steps.total > 200**2
