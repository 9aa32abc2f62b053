"""The sets and graphs that the library hands out."""

import gc
from importlib import import_module

import networkx
import pytest

import symgraph
from tests.conftest import MODELS


@pytest.fixture
def manager(bdd_backend):
    bdd = import_module("dd.cudd" if bdd_backend == "cudd" else "dd.autoref").BDD()
    bdd.declare("x", "x'", "y", "y'", "go")
    return bdd


def test_set_operations(backend):
    graph = symgraph.from_networkx(networkx.path_graph("abcde"), backend=backend)
    ab, bc = graph.states(["a", "b"]), graph.states(["b", "c"])
    assert [set(s) for s in (ab & bc, ab | bc, ab - bc)] == [{"b"}, {"a", "b", "c"}, {"a"}]
    assert ab & bc <= ab
    assert not ab <= bc
    assert not ab - ab
    assert ab == graph.states("vertex in {a, b}") != bc
    assert (ab.count(), graph.vertices.count(), graph.pick(ab).count()) == (2, 5, 1)
    assert set(graph.post(ab)) == {"a", "b", "c"}
    assert (graph.steps.pre, graph.steps.post) == (0, 1)


def test_misuse_is_reported(backend):
    first, second = (symgraph.from_networkx(networkx.path_graph(3), backend=backend) for _ in "12")
    with pytest.raises(symgraph.UsageError, match="not of one graph"):
        first.vertices & second.vertices
    with pytest.raises(symgraph.UsageError, match="not of one graph"):
        symgraph.buchi(first, {1})
    with pytest.raises(symgraph.UsageError, match="no node 7"):
        first.states([7])
    with pytest.raises(symgraph.UsageError, match="empty"):
        first.pick(first.states([]))


def test_node_attributes_are_variables(backend):
    digraph = networkx.DiGraph()
    digraph.add_node(1, colour="red", cost=3, final=True)
    digraph.add_node(2, colour="blue", cost=9)
    digraph.add_node(5, cost=-4)
    graph = symgraph.from_networkx(digraph, backend=backend)
    assert set(graph.states("colour != red & cost * 2 < 10")) == {5}
    assert set(graph.states("final | vertex = 2")) == {1, 2}
    with pytest.raises(symgraph.InputError, match="'green' is not defined"):
        graph.states("colour = green")


def test_counts_are_exact_beyond_doubles(bdd_backend):
    model = symgraph.loads("MODULE main VAR a : word[600]; b : word[600]; INVAR a != 0ud600_5")
    graph = symgraph.encode(model, backend=bdd_backend, all_states=True)
    assert graph.vertices.count() == (2**600 - 1) * 2**600


def test_encode_covers_reachable_states_and_offers_fairness(backend):
    graph = symgraph.encode(symgraph.load(MODELS / "peterson.smv"), backend=backend)
    assert graph.vertices.count() == 20
    assert not graph.states("p0.pc = critical & p1.pc = critical")
    assert sorted(state["turn"] for state in graph.initial) == [0, 1]
    stuck = graph.states("p0.pc = waiting")
    assert symgraph.safety(graph, stuck) == stuck
    assert not symgraph.safety(graph, stuck, fairness=graph.fairness)
    with pytest.raises(symgraph.InputError, match="division by zero when turn = 0"):
        graph.states("1 / turn = 1")


def test_from_bdd(manager):
    relation = manager.add_expr(r"(x' <-> (x \/ go)) /\ (y' <-> (y /\ x))")
    variables, start = {"x": "x'", "y": "y'"}, manager.add_expr(r"~ x /\ ~ y")
    graph = symgraph.from_bdd(manager, relation, variables, initial=start)
    assert graph.vertices.node == manager.add_expr("~ y")
    assert list(symgraph.safety(graph, graph.states("~ x"))) == [{"x": False, "y": False}]
    assert symgraph.from_bdd(manager, relation, variables).vertices.count() == 4
    with pytest.raises(symgraph.UsageError, match="state variables"):
        graph.states("go")
    with pytest.raises(symgraph.UsageError, match="no variable 'z'"):
        symgraph.from_bdd(manager, relation, {"z": "x'"})


@pytest.mark.parametrize("reordering", [True, False])
def test_a_callers_manager_keeps_its_configuration(manager, reordering):
    manager.configure(reordering=reordering)
    before = manager.configure(), dict(manager.var_levels)
    graph = symgraph.from_bdd(manager, manager.add_expr("x' <-> ~ x"), {"x": "x'", "y": "y'"})
    assert [c.count() for c in symgraph.strongly_connected_components(graph)] == [4]
    assert (manager.configure(), dict(manager.var_levels)) == before


def test_the_library_prints_nothing_even_when_sets_die_in_a_cycle(capfd, bdd_backend):
    model = symgraph.load(MODELS / "elevator.smv")
    for _ in range(3):
        cycle = [symgraph.encode(model, backend=bdd_backend), symgraph.check(model)]
        cycle.append(cycle)
        del cycle
        gc.collect()
    assert capfd.readouterr() == ("", "")


def test_other_things_than_graphs_are_refused():
    with pytest.raises(symgraph.UsageError, match="one of networkx, not a dict"):
        symgraph.from_networkx({1: [2]})


def test_names_that_an_order_does_not_know_get_a_warning():
    model = symgraph.loads("MODULE main VAR a : boolean; b : boolean;")
    with pytest.warns(UserWarning, match="1 name.*such as 'c'") as caught:
        graph = symgraph.encode(model, order=["b", "c"], backend="python")
    assert graph.warnings == symgraph.info(model, order=["b", "c"], backend="python").warnings
    assert caught[0].filename == __file__
    assert symgraph.encode(model, order=["b"], backend="python").warnings == ()
    with pytest.warns(UserWarning, match="the order is ignored"):
        symgraph.encode(symgraph.loads("1 2", format="edges"), order=["b"])


def test_an_arena_has_the_warnings_of_its_encoding():
    model = symgraph.loads("MODULE main IVAR c : boolean; VAR x : boolean; INIT FALSE")
    [warning] = symgraph.encode_arena(model, control="c", backend="python").warnings
    assert "no initial state" in warning
