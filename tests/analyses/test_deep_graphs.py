"""On rings and paths, the counted work grows no faster than the graph."""

import pickle

import networkx
import pytest

import symgraph
from symgraph.explicit.graph import ExplicitGraph

SIZE = 400


def path(size, weight=""):
    return symgraph.loads("".join(f"{v} {v + 1} {weight}\n" for v in range(size)), "edges")


def ring(size):
    return symgraph.loads("".join(f"{v} {(v + 1) % size}\n" for v in range(size)), "edges")


def marked_ring(size, clause):
    """Each state is in a set of its own, and the acceptance has a clause for each."""
    acceptance = "&".join(clause.format(k, (k + 1) % size) for k in range(size))
    states = "".join(f"State: {k} {{{k}}} [t] {(k + 1) % size} " for k in range(size))
    return symgraph.loads(
        f"HOA: v1 Start: 0 Acceptance: {size} {acceptance} --BODY-- {states}--END--"
    )


def steps(result):
    return result.stats.pre_steps + result.stats.post_steps


def work(result):
    return steps(result) + result.stats.edges_touched


@pytest.mark.parametrize("algorithm", [None, "hybrid", "emerson-lei", "skeleton"])
@pytest.mark.parametrize(
    "objective",
    [
        {"buchi": "vertex = 5"},
        {"safe": "vertex >= 0"},
        {"cobuchi": "vertex >= 0"},
        {"streett": [("vertex = 1", "vertex = 2")]},
    ],
)
def test_objectives(objective, algorithm):
    for model, winners in (ring(SIZE), SIZE), (path(SIZE), 0):
        solution = symgraph.solve(model, algorithm=algorithm, **objective)
        assert solution.winning_states == winners
        assert work(solution) <= 30 * SIZE


def test_a_small_set_does_not_grow_with_the_graph():
    graph = ExplicitGraph(range(100_000), [])
    assert len(pickle.dumps(graph.at([0, 99_999])._blocks)) < 1000


@pytest.mark.parametrize("weight", [1, 3])
def test_the_diameter_of_a_path_takes_one_search_each_way(weight):
    found = symgraph.diameter(path(SIZE, weight), weighted=weight > 1)
    assert (found.lower, found.upper) == (weight * SIZE, weight * SIZE)
    assert work(found) <= 4 * SIZE


def test_the_search_on_sets_ends_when_its_bounds_meet():
    graph = symgraph.from_networkx(networkx.path_graph(SIZE, networkx.DiGraph))
    assert symgraph.diameter_bounds(graph).lower == SIZE - 1
    assert graph.steps.total <= 2 * SIZE + 2


def test_the_eccentricities_of_a_path():
    found = symgraph.diameter(path(SIZE), radius=True, eccentricities=True)
    assert [group.vertices for group in found.eccentricities] == [(v,) for v in range(SIZE, -1, -1)]
    assert work(found) <= 30 * SIZE


@pytest.mark.parametrize("clause", ["Inf({0})", "(Fin({0})|Inf({1}))"])
@pytest.mark.parametrize(("backend", "steps_a_state"), [("auto", 6), ("python", 50)])
def test_a_ring_with_a_set_for_each_state(clause, backend, steps_a_state, monkeypatch):
    monkeypatch.setattr("symgraph.runtime.monitor._OPTIONAL_WORK", 0)  # for a shorter lasso
    size = 60
    solution = symgraph.solve(marked_ring(size, clause), backend=backend)
    assert solution.winning_states == len(solution.witness.states) == size
    assert steps(solution) <= steps_a_state * size
