"""BDDs in and out of a graph, against the edges that brute force lists."""

import itertools
import json
import random
import re
from importlib import import_module
from xml.etree import ElementTree

import networkx
import pytest

import symgraph
from tests.conftest import BACKENDS, MODELS, seeds
from tests.oracles.random_smv.models import RandomModel

COUNTER = "MODULE main VAR n : 2..7; on : boolean; INIT n = 2 & on TRANS next(n) = n + 1"


def frozen(state):
    return frozenset(state.items())


def edges_of(graph):
    return {
        (frozen(state), frozen(target))
        for state in graph.vertices
        for target in graph.post(graph.states(state))
    }


@pytest.fixture(params=["dd.autoref", "dd.cudd"])
def manager(request):
    bdd = pytest.importorskip(request.param).BDD()
    bdd.declare("go", "y", "y'", "x", "x'", "z", "z'")
    return bdd


@pytest.mark.parametrize("seed", seeds(15))
def test_the_relation_has_just_the_edges(seed, bdd_backend):
    model = symgraph.loads(RandomModel(seed, risk=0).text)
    options = {"all_states": seed % 3 == 0, "cluster_size": (None, 1)[seed % 2]}
    graph = symgraph.encode(model, backend=bdd_backend, **options)
    listed = symgraph.encode(model, backend="explicit", **options)
    pairs = dict(itertools.chain(*graph.bits.values()))
    expected = graph.manager.false
    for state in listed.vertices:
        targets = graph.states(listed.post(listed.states(state))).node
        expected |= graph.states(state).node & (
            graph.manager.let(pairs, targets) if pairs else targets
        )
    assert graph.relation() == expected
    assert symgraph.from_bdd(graph.manager, graph.relation_parts(), pairs).relation() == expected


def test_bits_spell_a_values_place_lowest_first(bdd_backend):
    graph = symgraph.encode(symgraph.loads(COUNTER), backend=bdd_backend)
    low, middle, high = (graph.manager.var(current) for current, _ in graph.bits["n"])
    assert {state["n"] for state in graph.states(low & ~middle & ~high)} == {3}
    assert graph.states(graph.initial.node) == graph.initial


def test_a_foreign_function_is_refused(bdd_backend):
    model = symgraph.loads(COUNTER)
    graph, other = (symgraph.encode(model, backend=bdd_backend) for _ in "12")
    with pytest.raises(symgraph.UsageError, match="another manager"):
        graph.states(other.initial.node)
    with pytest.raises(symgraph.UsageError, match="which is on'"):
        graph.states(graph.manager.var(graph.bits["on"][0][1]))
    graph.manager.declare("stranger")
    with pytest.raises(symgraph.UsageError, match="'stranger'"):
        graph.states(graph.manager.var("stranger"))


def test_the_explicit_back_end_says_that_it_has_no_bdds():
    graph = symgraph.encode(symgraph.loads(COUNTER), backend="explicit")
    with pytest.raises(symgraph.UsageError, match="no BDDs"):
        graph.relation()
    with pytest.raises(symgraph.UsageError, match="BDD back end"):
        symgraph.draw_bdd("unwritten.dot", graph.initial)


def test_states_by_values_and_by_ctl(backend):
    graph = symgraph.encode(symgraph.loads(COUNTER), backend=backend)
    assert graph.states({"n": 3}) == graph.states("n = 3")
    assert graph.states([{"on": 1, "n": 2}, {"n": 7}]) == graph.states("n = 2 | n = 7")
    assert graph.states("n > 5 | EX TRUE") == graph.states("n > 5")  # no path is infinite
    for state, words in (
        ({"m": 3}, "no state variable"),
        ({"n": 9}, "no value 9"),
        (3, "not by int"),
    ):
        with pytest.raises(symgraph.UsageError, match=words):
            graph.states(state)
    ring = symgraph.from_networkx(networkx.DiGraph([(1, 2), (2, 3), (3, 2)]), backend=backend)
    assert set(ring.states("AG vertex > 1")) == {2, 3}
    assert set(ring.states({"vertex": 1})) == {1}


def test_membership_takes_no_search(backend):
    graph = symgraph.encode(symgraph.loads(COUNTER), backend=backend)
    some = graph.states("n > 4 & on")
    for n, on in itertools.product(range(10), (False, True)):
        assert ({"on": on, "n": n} in some) == (4 < n < 8 and on)
    assert not any(odd in some for odd in ({"n": 5}, {"n": 5, "on": True, "x": 1}, 5, [], None))
    assert graph.pick(some) in some and some not in some
    named = symgraph.from_networkx(networkx.path_graph(["a", (1, 2), 3]), backend=backend)
    assert [vertex in named.states([(1, 2)]) for vertex in ("a", (1, 2), 4)] == [False, True, False]


def test_membership_in_a_huge_set(bdd_backend):
    graph = symgraph.encode(symgraph.loads("MODULE main VAR w : word[80];"), backend=bdd_backend)
    assert {"w": 2**80 - 1} in graph.vertices - graph.states({"w": 0})


@pytest.mark.parametrize(("first", "second"), list(itertools.product(BACKENDS, repeat=2)))
def test_a_set_is_loaded_across_orders_and_back_ends(first, second, tmp_path):
    path = tmp_path / "set.json"
    for name, text in ("elevator.smv", "floor != 1"), ("metro.gml", "TRUE"):
        model = symgraph.load(MODELS / name)
        graph = symgraph.encode(model, backend=first)
        symgraph.save_set(path, graph.post(graph.states(text)))
        other = symgraph.encode(model, backend=second, order=graph.order[::-1])
        assert symgraph.load_set(path, other) == other.post(other.states(text))


@pytest.mark.parametrize("text", ["VAR n : 2..7;", "VAR n : 3..8; on : boolean;"])
def test_a_set_of_another_model_is_refused(text, bdd_backend, tmp_path):
    symgraph.save_set(tmp_path / "set.json", symgraph.encode(symgraph.loads(COUNTER)).initial)
    other = symgraph.encode(symgraph.loads(f"MODULE main {text}"), backend=bdd_backend)
    with pytest.raises(symgraph.InputError, match="of another model"):
        symgraph.load_set(tmp_path / "set.json", other)


@pytest.mark.parametrize(
    "damage",
    [{"root": 99}, {"nodes": [[0, 2, 1]]}, {"order": []}, {"kind": "x"}, {"variables": [3]}],
)
def test_a_damaged_set_is_refused(damage, tmp_path):
    graph, path = symgraph.encode(symgraph.loads(COUNTER)), tmp_path / "set.json"
    symgraph.save_set(path, graph.initial)
    path.write_text(json.dumps(json.loads(path.read_text()) | damage))
    with pytest.raises(symgraph.InputError, match="not a set of states"):
        symgraph.load_set(path, graph)


def test_a_drawing_is_the_function_in_the_models_names(bdd_backend, tmp_path):
    graph = symgraph.encode(symgraph.loads(COUNTER), backend=bdd_backend)
    drawn, path = graph.states("n > 4 | on & n = 3"), tmp_path / "set.dot"
    symgraph.draw_bdd(path, drawn)
    label = dict(re.findall(r'(n\d+) \[label="(.*?)"', path.read_text()))
    edges = re.findall(r"(n\d+) -> (n\d+) \[style=(\w+)", path.read_text())
    child = {(source, style == "solid"): target for source, target, style in edges}
    [root] = label.keys() - set(child.values())
    for state in graph.vertices:
        bits = {f"n[{k}]": bool(state["n"] - 2 >> k & 1) for k in range(3)} | {"on": state["on"]}
        node = root
        while label[node] in bits:
            node = child[node, bits[label[node]]]
        assert label[node] == str(int(state in drawn))
    assert "n[2]" in "".join(ElementTree.fromstring(drawn._repr_svg_()).itertext())
    symgraph.draw_bdd(path, graph.relation(), graph)
    assert "n[0]'" in path.read_text()


@pytest.mark.parametrize("seed", seeds(12))
def test_a_loaded_relation_is_the_callers(seed, manager):
    rng, names = random.Random(seed), list(manager.vars)

    def function(variables):
        cubes = ({name: rng.random() < 0.5 for name in rng.sample(variables, 2)} for _ in "123")
        return manager.cube(next(cubes)) | manager.cube(next(cubes)) | manager.cube(next(cubes))

    pairs, conjuncts = {name: f"{name}'" for name in "xyz"}, [function(names) for _ in "123"]
    whole, initial = conjuncts[0] & conjuncts[1] & conjuncts[2], function([*pairs])
    relation = [conjuncts, whole, [[whole & initial], [*conjuncts, ~initial]]][seed % 3]
    model = symgraph.load_bdd(manager, relation, pairs, initial=initial)
    expected = {
        (frozen({x: edge[x] for x in pairs}), frozen({x: edge[f"{x}'"] for x in pairs}))
        for edge in manager.pick_iter(whole, set(names))
    }
    assert edges_of(symgraph.encode(model, all_states=True)) == expected
    theirs = symgraph.from_bdd(manager, relation, pairs, initial=initial)
    assert symgraph.info(model).reachable_states == theirs.vertices.count()
    assert theirs.states(symgraph.encode(model).vertices) == theirs.vertices


def test_loading_leaves_the_manager_as_it_was(manager):
    manager.configure(reordering=True)
    before = dict(manager.var_levels)
    relation = manager.add_expr("(x' <-> go) & (y' <-> x) & (z' <-> y)")
    model = symgraph.load_bdd(manager, relation, [(x, f"{x}'") for x in "xyz"], initial="~x&~y&~z")
    [result] = symgraph.check(model, invar="!z", timeout=60)
    assert result.witness.states[-1]["z"] and result.witness.inputs[0] == {"go": True}
    assert (manager.var_levels, manager.configure()["reordering"]) == (before, True)
    assert symgraph.info(model).order == ("go", "y", "x", "z")
    assert symgraph.solve(model, control="go", buchi="z").initial_wins


def test_loading_refuses_what_is_not_the_managers(manager):
    stranger, pairs = import_module("dd.autoref").BDD(), {"x": "x'"}
    for relation, initial, words in (
        ([manager.true, stranger.true], None, "another manager"),
        (manager.true, manager.var("x'"), "state variables"),
        ("x", None, "not str"),
    ):
        with pytest.raises(symgraph.UsageError, match=words):
            symgraph.load_bdd(manager, relation, pairs, initial=initial)


@pytest.mark.parametrize("seed", seeds(8))
def test_shortest_path(seed, backend):
    edges = networkx.gnm_random_graph(12, 16, seed, directed=True)
    graph = symgraph.from_networkx(edges, backend=backend)
    for target in edges:
        path = symgraph.shortest_path(graph, graph.states([0]), graph.states([target]))
        if not networkx.has_path(edges, 0, target):
            assert path is None
        else:
            assert networkx.is_path(edges, [vertex for [vertex] in path])
            assert len(path) == networkx.shortest_path_length(edges, 0, target) + 1


def test_controllable_pre_is_over_a_whole_step(backend):
    text = """MODULE main IVAR u : 0..1; c : 0..2; VAR n : 0..7;
    ASSIGN next(n) := (n + 3 * u + c) mod 8;"""
    game = symgraph.encode_arena(symgraph.loads(text), control="c", backend=backend)
    for targets in {1}, {1, 4}, {0, 2, 5, 7}:
        forcing = game.controllable_pre(game.states(" | ".join(f"n = {n}" for n in targets)))
        assert {dict(position.state)["n"] for position in forcing} == {
            n
            for n in range(8)
            if all(any((n + 3 * u + c) % 8 in targets for c in range(3)) for u in range(2))
        }
        assert forcing <= game.at_rest


def test_a_graph_has_the_figures_of_an_analysis(bdd_backend):
    graph = symgraph.encode(symgraph.loads(COUNTER), backend=bdd_backend, order=["on", "n"])
    before = graph.stats
    graph.pre(graph.vertices)
    assert (graph.stats.pre_steps, graph.stats.post_steps) == (1, before.post_steps)
    assert (graph.stats.backend, graph.order) == (bdd_backend, ("on", "n"))
    assert graph.stats.peak_nodes > 0


@pytest.mark.parametrize("source", BACKENDS)
@pytest.mark.parametrize("target", BACKENDS)
def test_an_arenas_set_moves_between_back_ends(source, target, tmp_path):
    model = symgraph.load(MODELS / "cat_and_mouse.smv")
    first, second = (
        symgraph.encode_arena(model, control="flee", backend=name) for name in (source, target)
    )
    caught = first.states("caught")  # with the steps that leave those states
    symgraph.save_set(tmp_path / "set.json", caught)
    loaded = symgraph.load_set(tmp_path / "set.json", second)
    assert loaded == second.states("caught") == second.states(caught) != second.vertices
    assert second.states({"cat": 0}) == second.states("cat = 0")
