"""Reading games, MDPs and automata, and the verbs that treat them as plain graphs."""

import gzip
from dataclasses import replace

import pytest

import symgraph
from tests.conftest import MODELS

HOA = 'HOA: v1\nStates: 2\nStart: 0\nAP: 1 "a"\nAcceptance: 1 Inf(0)\n'
HOA += "--BODY--\nState: 0\n[0] 1 {0}\n--END--\n"


@pytest.mark.parametrize(
    ("format", "text", "line", "complaint"),
    [
        ("pgsolver", "parity 1;\n0 1 0 0;\n1 2 1 0,7;\n", 3, "edge to vertex 7"),
        ("pgsolver", '0 1 0 1;\n1 2 1 "x";\n', 2, "vertex 1 has no move"),
        ("pgsolver", "0 1 0 0;\n1 2 1 ;\n", 2, "vertex 1 has no move"),
        ("pgsolver", "0 1 2 0;\n", 1, "owner must be 0 or 1"),
        ("pgsolver", "0 1 0 0;\n1 2 1 0,1", 2, "then ';'"),
        ("pgsolver", "0 -1 0 0;\n", 1, "expected a priority"),
        ("pgsolver", "start 4;\n0 1 0 0;\n", 1, "start, vertex 4"),
        ("pgsolver", "parity 0;", 1, "no vertex"),
        ("tra", "2 2 3\n0 0 1 1\n1 0 0 0.5\n1 0 1 0.4\n", 3, "state 1, choice 0, sum to 0.9"),
        ("tra", "2 1 1\n0 0 2 1\n", 2, "no state 2"),
        ("tra", "2 2 2\n0 0 1 1\n", 1, "the file has 1 choices and 1 transitions"),
        ("tra", "mdp\n0 0 1 0,5\n", 2, "decimal point"),
        ("tra", "mdp\n0 0 1 nan\n", 2, "not a probability"),
        ("tra", "mdp\n0 0 1\n", 2, "expected a state, choice, target"),
        ("tra", "ctmc\n0 1 3.5\n", 1, "this is a ctmc"),
        ("hoa", HOA.replace("{0}", "{1}"), 8, "acceptance set 1 is not declared"),
        ("hoa", HOA.replace("Inf(0)", "Inf(2)"), 5, "acceptance set 2 is not declared"),
        ("hoa", HOA.replace("] 1", "] 1&0"), 8, "alternating"),
        ("hoa", HOA.replace("Start: 0", "Start: 0&1"), 3, "alternating"),
        ("hoa", HOA.replace("] 1", "] 2"), 8, "state 2 is not declared"),
        ("hoa", HOA.replace("States: 2\nStart: 0", "Start: 5\nStates: 2"), 2, "state 5 is not"),
        ("hoa", HOA.replace("[0]", "[1]"), 8, "proposition 1 is not declared"),
        ("hoa", HOA.replace("[0]", "[@x]"), 8, "alias @x"),
        ("hoa", HOA.replace("[0]", ""), 7, "implicit labels need"),
        ("hoa", HOA.replace("--END--\n", ""), 9, "the end of the file"),
        ("hoa", HOA + HOA, 10, "a second automaton"),
        ("hoa", HOA.replace("State: 0", "State: 0 /* /* */"), 7, "comment has no end"),
    ],
)
def test_errors_name_the_line_and_the_cause(format, text, line, complaint):
    with pytest.raises(symgraph.InputError) as caught:
        symgraph.loads(text, format)
    assert caught.value.location.line == line and complaint in caught.value.message


@pytest.mark.parametrize(
    ("text", "start_wins"),
    [
        ("parity 9;\n0 1 0 0;\n9 2 1 9;", False),
        ('parity 9; start 9;\n9 2 1 9 "a; b"; 0 1 0 0;', True),
        ("3 2 0 3 , 4;\n4 1 1 4;\n", True),
    ],
)
def test_the_start_of_a_parity_game(text, start_wins):
    solution = symgraph.solve(symgraph.loads(text))
    assert (solution.initial_wins, solution.winning_states) == (start_wins, 1)


@pytest.mark.parametrize(
    ("transitions", "labels"),
    [
        (
            "3 3 4\n0 0 0 1\n1 0 1 0.333333\n1 0 2 0.666667\n2 0 2 1\n",
            '0="init" 1="goal"\n1: 0\n2: 1\n',
        ),
        (
            "mdp\n0 0 0 1\n1 0 0 0\n1 0 1 1\n1 0 2 1e-999\n2 0 2 1\n",
            "#DECLARATION\ninit goal\n#END\n1 init\n2 goal\n",
        ),
        (
            "# Transitions (DTMC)\n3 4\n0 0 1\n1 1 1/3 a\n1 2 2/3 a\n2 2 1\n",
            '# Labels\n0="goal" 1="init"\n1: 1\n2: 0\n',
        ),
    ],
)
def test_dialects_of_transitions_and_labels(transitions, labels, tmp_path):
    (tmp_path / "m.tra.gz").write_bytes(gzip.compress(transitions.encode()))
    (tmp_path / "m.lab").write_text(labels)
    for model in (
        symgraph.load(tmp_path / "m.tra.gz"),
        symgraph.loads(transitions, labels=tmp_path / "m.lab"),
    ):
        solution = symgraph.solve(model, reach="goal")
        assert solution.initial_wins and solution.winning_vertices == (1, 2)


def test_an_undeclared_label(tmp_path):
    (tmp_path / "m.lab").write_text('0="init"\n0: 0 3\n')
    with pytest.raises(symgraph.InputError, match=r"m.lab:2:6: the label 3 is not declared"):
        symgraph.loads("dtmc\n0 0 1", labels=tmp_path / "m.lab")


def test_the_other_verbs_see_a_plain_graph(backend):
    model = symgraph.load(MODELS / "retry.tra")
    summary = symgraph.info(model, backend=backend)
    assert (summary.reachable_states, summary.depth, summary.deadlock_states) == (4, 1, 0)
    found = symgraph.scc(model, backend=backend)
    assert ([c.vertices for c in found.components], found.singletons) == ([(0, 1)], 2)
    assert symgraph.attractors(model, backend=backend).fixed_points == 2
    report = symgraph.check(
        model, ctl=["AG (vertex = 1 -> EF delivered)", "AG !broken"], backend=backend
    )
    assert [result.verdict for result in report] == ["holds", "fails"]
    assert report[1].witness.states == ({"vertex": 0}, {"vertex": 3})
    assert symgraph.replay(model, report[1].witness).valid


def test_init_narrows_what_is_covered():
    model = symgraph.load(MODELS / "retry.tra", init="broken")
    assert symgraph.mec(model).count == 1
    assert symgraph.mec(model, all_states=True).count == 2


def test_a_path_in_an_explicit_model_replays(backend):
    model = symgraph.load(MODELS / "responsive.hoa")
    path = symgraph.solve(model, cobuchi="label = waiting", backend=backend).witness
    assert (path.states, path.loop_start) == (({"vertex": 0}, {"vertex": 1}), 1)
    assert symgraph.replay(model, path).valid
    assert not symgraph.replay(model, replace(path, loop_start=0)).valid


def test_the_last_definition_of_a_vertex_counts():
    found = symgraph.solve(symgraph.loads("parity 1;\n0 1 0 0;\n1 1 1 0;\n0 2 0 0;"))
    assert found.winning_states == 2 and "lines 2 and 4" in found.warnings[0]


ACCEPTING = 'HOA: v1 Start: 0 AP: 1 "--ABORT--" Acceptance: 0 t --BODY-- State: 0 [t] 0 --END--\n'
ABORTED = "HOA: v1 Start: 0 Acceptance: 0 f --BODY-- State: --ABORT--\n"


@pytest.mark.parametrize("text", [ABORTED * 2 + ACCEPTING, ACCEPTING + ABORTED])
def test_aborted_automata_do_not_count(text):
    assert symgraph.solve(symgraph.loads(text)).initial_wins
    with pytest.raises(symgraph.InputError, match="a second automaton"):
        symgraph.loads(text + ACCEPTING)


def test_a_game_in_hoa_is_announced():
    game = symgraph.loads(ACCEPTING.replace("Acc", "controllable-AP: 0 Acc"))
    assert "'controllable-AP' was ignored" in symgraph.solve(game).warnings[0]
