"""Runs are paths of the model, and a choice has all the successors."""

import pytest

import symgraph
from tests.conftest import MODELS, seeds
from tests.oracles.random_smv.models import RandomModel

FILES = sorted(
    path.name
    for path in MODELS.iterdir()
    if path.suffix not in (".lab", ".props", ".sby", ".v", ".hoa", ".ehoa", ".py")
)


@pytest.mark.parametrize("file", FILES)
def test_every_format(file):
    model = symgraph.load(MODELS / file)
    run = symgraph.simulate(model, steps=12, seed=3)
    assert symgraph.replay(model, run.witness) and run == symgraph.simulate(model, steps=12, seed=3)
    assert run.deadlock or len(run.witness.states) == 13


@pytest.mark.parametrize("seed", seeds(25))
def test_the_choices_are_the_successors(seed):
    model = symgraph.loads(RandomModel(seed, risk=0).text)
    graph = symgraph.encode(model)

    def successors(state):
        if state is None:
            return list(graph.initial)
        left = graph.vertices
        while next(iter(vertex := graph.pick(left))) != state:
            left -= vertex
        return list(graph.post(vertex))

    def choose(state, offered):
        expected = successors(state)
        assert len({str(successor.state) for successor in offered}) == min(len(expected), 20)
        assert all(successor.state in expected for successor in offered)
        return offered[-1]

    run = symgraph.simulate(model, steps=3, seed=seed, choose=choose)
    assert bool(run.witness) == bool(graph.initial)
    if run.witness:
        assert symgraph.replay(model, run.witness)
        assert run.deadlock == (not successors(run.witness.states[-1]))


def test_a_circuit_never_enters_a_state_that_breaks_its_constraint():
    model = symgraph.loads("aag 2 1 1 0 0 1 1\n2\n4 2 4\n0\n5\n")
    run = symgraph.simulate(model, steps=12)
    assert run.witness.states == ({"l0": False},) * 13 and not run.deadlock


def test_an_automaton_reads_letters():
    edges = "State: 0 [0] 1 [0 & !0] 0 State: 1 [!0] 0"
    text = f'HOA: v1 States: 2 Start: 0 AP: 1 "a" Acceptance: 0 t --BODY-- {edges} --END--'
    inputs = symgraph.simulate(symgraph.loads(text), steps=3).witness.inputs
    assert inputs == ({"a": True}, {"a": False}, {"a": True})


def test_chance_reaches_every_value():
    model = symgraph.loads(
        "MODULE main VAR a : 0..4; b : {x, y, z}; c : 0..9; "
        "ASSIGN next(b) := {x, z}; INVAR c mod 3 = 1"
    )
    states = symgraph.simulate(model, steps=120).witness.states
    assert len({tuple(state.values()) for state in states[1:]}) > 25


def test_a_constraint_is_no_deadlock():
    model = symgraph.loads("MODULE main VAR n : 0..9; INIT n < 2 TRANS next(n) = n + 1")
    run = symgraph.simulate(model, constraint="n in 1..3")
    assert [state["n"] for state in run.witness.states] == [1, 2, 3]
    assert not run.deadlock and "meets the constraint" in run.warnings[0]
    assert symgraph.simulate(model, constraint="n > 5").witness is None


def test_it_needs_no_reachable_states():
    model = symgraph.loads(
        "MODULE main VAR a : word[32]; b : word[32]; ASSIGN next(a) := a * b;", validate=False
    )
    first, second = symgraph.simulate(model, steps=1).witness.states
    assert second["a"] == first["a"] * first["b"] % 2**32


def test_a_value_out_of_range_is_refused():
    model = symgraph.loads("MODULE main VAR n : 0..3; ASSIGN next(n) := n + 1;", validate=False)
    with pytest.raises(symgraph.InputError, match="can be 4, outside"):
        symgraph.simulate(model)


def test_step_by_step(symgraph_cli, tmp_path):
    (tmp_path / "m.smv").write_text("MODULE main VAR n : 0..3; INIT n = 0 TRANS next(n) > n")
    run = symgraph_cli("simulate", "m.smv", "--interactive", "--json", stdin=b"\n7\n2\n1\n")
    assert [state["n"] for state in run.json["witness"]["states"]] == [0, 2, 3]
    assert run.json["deadlock"] and "3  n = 3" in run.err
