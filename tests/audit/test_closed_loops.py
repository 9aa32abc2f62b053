"""Closed loops of each kind of model are certified, and those that are tampered with are not."""

import pytest

import symgraph
from tests.conftest import MODELS, ROOT

ARBITER = {"control": "grant", "buchi": ["!a_waits", "!b_waits"]}
FOLLOW = """MODULE main
IVAR ask : {red, green, 7}; reply : {red, green, 7}; add : unsigned word[2];
VAR asked : {red, green, 7}; replied : {red, green, 7}; sum : unsigned word[2];
ASSIGN next(asked) := ask; next(replied) := reply; next(sum) := sum + add;
INIT asked = replied DEFINE full := sum = 0ud2_3;"""
PROCESSES = """MODULE main IVAR push : boolean;
VAR n : 0..2; a : process up(n); b : process down(n);
ASSIGN init(n) := 0;
MODULE up(n) ASSIGN next(n) := min(n + 1, 2);
MODULE down(n) ASSIGN next(n) := max(n - 1, 0);"""
CLASHING = """MODULE main IVAR o : boolean; _met : {on, _awaited}; VAR x : {on, _awaited};
ASSIGN next(x) := _met;"""
WORDS = """1 sort bitvec 2\n2 sort bitvec 1\n3 input 1 noise\n4 input 1 fix\n5 state 1 x
6 zero 1\n7 init 1 5 6\n8 add 1 3 4\n9 next 1 5 8\n"""


def built():
    system = symgraph.System()
    lit, press = system.boolean("lit", init=False), system.boolean("press", input=True)
    system.next(lit, press & system.boolean("power", input=True))
    return system.build()


def closed_loop(model, path, **asked):
    solution = symgraph.solve(model, synthesize="circuit", counter_strategy=True, **asked)
    symgraph.save_strategy(path, model, solution.strategy or solution.counter_strategy)
    return solution


@pytest.mark.parametrize("extension", [".smv", ".aig"])
@pytest.mark.parametrize(
    ("source", "asked", "wins"),
    [
        (
            FOLLOW,
            {"control": "reply,add", "safe": "asked = replied", "buchi": "full"},
            True,
        ),
        (FOLLOW, {"control": "add", "cobuchi": "asked = replied"}, False),
        (PROCESSES, {"control": "_process_selector_", "buchi": ["n = 0", "n = 2"]}, True),
        (PROCESSES, {"control": "push", "reach": "n = 2"}, False),
        (WORDS, {"control": "fix", "buchi": ["x = 0ud2_1", "x = 0ud2_2"]}, True),
        (WORDS + "10 redor 2 5\n11 bad 10\n", {"control": "fix"}, True),
        (CLASHING, {"control": "_met", "buchi": ["x = on", "x = _awaited"], "assume": "o"}, True),
        (built, {"control": "press", "buchi": "lit"}, False),
        (built, {"control": "press", "buchi": ["lit", "!lit"], "assume": "power"}, True),
        (MODELS / "arbiter_game.aag", {}, True),
        (MODELS / "grants.ehoa", {"game": True}, True),
    ],
)
def test_each_kind_of_model(source, asked, wins, extension, tmp_path):
    load = symgraph.loads if isinstance(source, str) else symgraph.load
    model, path = source() if callable(source) else load(source), tmp_path / f"loop{extension}"
    assert closed_loop(model, path, **asked).initial_wins is wins
    assert symgraph.certify(model, path, **asked).valid
    run = symgraph.simulate(symgraph.load(path), steps=5)
    assert len(run.witness.states) == 6


@pytest.mark.parametrize(
    ("added", "complaint"),
    [
        ("TRANS done", "denies the opponent a move"),
        ("JUSTICE done", "fairness conditions"),
        ("INIT FALSE", "no initial state"),
    ],
)
def test_a_loop_that_narrows_the_game_is_invalid(added, complaint, tmp_path):
    model, path = symgraph.load(MODELS / "arbiter.smv"), tmp_path / "loop.smv"
    closed_loop(model, path, **ARBITER, assume="done")
    path.write_text(f"{path.read_text()}{added}\n")
    answer = symgraph.certify(model, path)
    assert answer.valid is False and complaint in answer.reason


def test_the_objective_and_the_model_can_be_insisted_on(tmp_path):
    text, path = (MODELS / "arbiter.smv").read_text(), tmp_path / "loop.aag"
    model = symgraph.loads(text)
    closed_loop(model, path, **ARBITER, assume="done")
    assert symgraph.certify(model, path, buchi="!b_waits", assume="done").valid
    assert "misses the objective" in symgraph.certify(model, path, **ARBITER).reason
    assert "leaves the safe states" in symgraph.certify(model, path, safe="!b_waits").reason
    other = symgraph.loads(text.replace("| done", "| !done"))
    assert "a step that the game has not" in symgraph.certify(other, path).reason


def test_a_counter_strategy_does_not_survive_the_assumption(tmp_path):
    model, path = symgraph.load(MODELS / "arbiter.smv"), tmp_path / "loop.smv"
    closed_loop(model, path, **ARBITER)
    assert symgraph.certify(model, path, **ARBITER).valid
    assert symgraph.certify(model, path, **ARBITER, assume="done").valid is False


@pytest.mark.parametrize("extension", [".smv", ".aag"])
def test_a_simulation_shows_the_controllers_choice(extension, tmp_path):
    model, path = symgraph.load(MODELS / "lamp.slugsin"), tmp_path / f"loop{extension}"
    closed_loop(model, path)
    assert any("on'" in name for name in symgraph.simulate(symgraph.load(path)).witness.signals[0])


def test_a_bad_state_that_breaks_a_constraint_does_not_count(tmp_path):
    model = symgraph.loads("aag 2 1 1 0 0 1 1\n2\n4 1\n4\n5\ni0 controllable_c\n")
    assert closed_loop(model, tmp_path / "loop.smv")
    assert symgraph.certify(model, tmp_path / "loop.smv").valid


def test_a_counter_strategy_from_one_start_refutes_only_that_every_start_wins(tmp_path):
    model = symgraph.loads("MODULE main IVAR c : boolean; FROZENVAR x : boolean;")
    path, asked = tmp_path / "loop.smv", {"control": "c", "safe": "x"}
    assert not closed_loop(model, path, **asked, every_initial=True)
    assert symgraph.certify(model, path, **asked, every_initial=True).valid
    assert symgraph.certify(model, path, **asked).valid is False


@pytest.mark.parametrize("stored", ["arbiter.schema1.smv", "arbiter.schema1.aag"])
def test_stored_loops_still_open(stored):
    model = symgraph.load(MODELS / "arbiter.smv")
    assert symgraph.certify(model, ROOT / "tests/stored/proofs" / stored).valid
