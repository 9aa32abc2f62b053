"""The command line: statuses, JSON, and what people read."""

import subprocess
import sys

import pytest
from click.testing import CliRunner
from symgraph_cli.commands import VERBS, symgraph_command

from tests.conftest import BDD_BACKENDS, MODELS, command_without

LOCK, RIVER = MODELS / "broken_lock.smv", MODELS / "river.smv"


def test_check_json(symgraph_cli):
    run = symgraph_cli("check", MODELS / "elevator.smv", "--json")
    holding, failing = run.json["properties"]
    assert (run.status, run.json["schema"], run.json["stopped"]) == (1, 1, None)
    assert run.json["stats"].keys() >= {
        "backend",
        "seconds",
        "pre_steps",
        "post_steps",
        "peak_nodes",
    }
    assert holding == {
        "kind": "ctl",
        "instance": "",
        "name": "ground_is_quick",
        "verdict": "holds",
        "text": "AG (call[0] -> ABF 0..2 floor = 0)",
        "vacuous": False,
        "reason": None,
        "witness": None,
        "explanation": None,
        "diagnosis": None,
        "strategy": holding["strategy"],
        "depth": None,
    }
    trace = failing["witness"]
    assert len(trace["inputs"]) == len(trace["states"]) > trace["loop_start"]
    assert all(state["call[2]"] for state in trace["states"][trace["loop_start"] :])


def test_a_counterexample_is_a_table_of_changes(symgraph_cli):
    model = b"MODULE main IVAR i : boolean; VAR n : 0..2; s : {a, b}; INIT n = 0 & s = a "
    model += b"ASSIGN next(n) := i ? min(n + 1, 2) : n; next(s) := n = 1 ? b : s; INVARSPEC n < 2"
    assert symgraph_cli("check", "-", stdin=model).out.splitlines()[:7] == [
        "fails   [1] invariant: n < 2",
        "",
        "  Counterexample:",
        "  state  n  s  | next:  i",
        "      0  0  a  |        TRUE",
        "      1  1     |",
        "      2  2  b  |",
    ]


def test_formulas_replace_the_files_properties(symgraph_cli):
    run = symgraph_cli("check", LOCK, "--json", "--ctl", "EF lock", "--invar", "lock | !lock")
    assert (run.status, [p["kind"] for p in run.json["properties"]]) == (0, ["invariant", "ctl"])


def test_solve_and_info(symgraph_cli):
    won = symgraph_cli("solve", RIVER, "--reach", "across", "--json")
    assert (won.status, won.json["winning_states"], len(won.json["witness"]["states"])) == (
        0,
        "10",
        8,
    )
    lost = symgraph_cli("solve", RIVER, "--safe", "!man", "--json")
    assert (lost.status, lost.json["initial_wins"], lost.json["witness"]) == (1, False, None)
    summary = symgraph_cli("info", RIVER, "--json").json
    assert [summary[key] for key in ("reachable_states", "depth", "deadlock_states")] == [
        "10",
        7,
        "0",
    ]


def test_a_stored_witness_replays_until_it_is_changed(symgraph_cli, tmp_path):
    assert symgraph_cli("check", LOCK, "--witness", "w.json").status == 1
    assert symgraph_cli("replay", LOCK, "w.json", "--json").json["valid"] is True
    stored = tmp_path / "w.json"
    stored.write_text(stored.read_text().replace("saw_free", "idle", 1))
    run = symgraph_cli("replay", LOCK, "w.json")
    assert (run.status, run.out.startswith("invalid: the step from state 0")) == (1, True)


def test_unsupported_psl_is_undecided(symgraph_cli):
    run = symgraph_cli("check", "-", "--json", stdin=b"MODULE main PSLSPEC TRUE @ c SPEC TRUE")
    assert (run.status, [p["verdict"] for p in run.json["properties"]]) == (3, ["unknown", "holds"])


def test_bad_input_shows_its_line_with_a_caret(symgraph_cli, tmp_path):
    (tmp_path / "bad.smv").write_text("MODULE main\nVAR n : 0..3;\nASSIGN next(n) := n + 1;\n")
    run = symgraph_cli("check", "bad.smv", "--json")
    assert (run.status, run.out) == (2, "")
    assert run.err.splitlines() == [
        "bad.smv:3:13: next(n) can be 4, outside 0..3 when n = 3",
        "  ASSIGN next(n) := n + 1;",
        "              ^",
        "This run reaches it. A line shows the values that changed:",
        "  state 0: n = 3",
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["check", "missing.smv"], "missing.smv: cannot read it"),
        (
            ["check", LOCK, "--ctl", "AG lok"],
            "<ctl>:1:4: 'lok' is not defined; did you mean 'lock'?",
        ),
        (["check", LOCK, "--property", "exclusoin"], "did you mean 'exclusion'?"),
        (["check", LOCK, "--memory", "lots"], "not a size"),
        (["check", LOCK, "--witness", "nowhere/w.json"], "does not exist"),
        (["check", LOCK, "--witness", LOCK], "would overwrite the model"),
        (["solve", LOCK], "name an objective"),
        (["solve", LOCK, "--safe", "lock", "--safe", "!lock"], "give it once"),
        (["replay", LOCK, LOCK], "not JSON"),
        (["check", LOCK, "\u2013json"], "long dash"),
        (["frobnicate"], "No such command"),
    ],
)
def test_bad_usage(symgraph_cli, arguments, message):
    run = symgraph_cli(*arguments)
    assert (run.status, message in run.err) == (2, True), run.err


def test_version_names_the_back_end(symgraph_cli):
    assert f"(back end: {BDD_BACKENDS[0]})" in symgraph_cli("--version").out


@pytest.mark.parametrize(
    ("missing", "words"),
    [(["dd.cudd", "oxidd"], "pip install oxidd"), (["pysolvers"], "python-sat is not installed")],
)
def test_a_missing_package_costs_one_line_of_notice(missing, words, symgraph_cli):
    for arguments, status in (["check", LOCK], 1), (["--version"], 0):
        run = symgraph_cli(*arguments, program=command_without(*missing))
        [notice] = run.err.splitlines()
        assert run.status == status and words in notice


@pytest.mark.parametrize(
    ("missing", "arguments"),
    [
        ("oxidd", ["check", "--backend", "oxidd"]),
        ("pysolvers", ["check", "--engine", "sat"]),
        ("pysolvers", ["check", "--strategy", "ic3"]),
        ("pysolvers", ["solve", "--reach", "lock", "--engine", "sat"]),
    ],
)
def test_asking_for_a_missing_package_is_an_error(missing, arguments, symgraph_cli):
    run = symgraph_cli(*arguments, LOCK, program=command_without(missing))
    assert run.status == 2 and "is not installed" in run.err


def test_without_cudd_oxidd_is_taken_in_silence(symgraph_cli):
    run = symgraph_cli("check", LOCK, "--json", program=command_without("dd.cudd", "psutil"))
    assert (run.status, run.err, run.json["stats"]["backend"]) == (1, "", "oxidd")


def test_text_of_any_script_reaches_a_pipe(symgraph_cli):
    run = symgraph_cli("check", "-", stdin="aag 1 1 0 0 0 1\n2\n2\ni0 тест\nb0 測試\n".encode())
    assert "тест" in run.out and "測試" in run.out


def test_the_package_runs_as_a_module():
    run = subprocess.run([sys.executable, "-m", "symgraph", "check", LOCK], capture_output=True)
    assert (run.returncode, run.stdout.startswith(b"fails")) == (1, True)


@pytest.mark.parametrize("verb", ["", *VERBS, "profile scc", "batch solve"])
def test_every_help_has_an_example_of_its_own(verb):
    shown = CliRunner().invoke(symgraph_command, [*verb.split(), "--help"]).output
    assert f"  symgraph {verb}" in shown.partition("Example")[2]


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("at", ["plain,attractors"]),
        ("check --cert", ["plain,--certificate"]),
        ("scc m.smv --algorithm lo", ["plain,lockstep"]),
        ("profile di", ["plain,diameter"]),
        ("batch check --sch", ["plain,--scheduler"]),
        ("check mod", ["file,mod"]),
    ],
)
def test_completion(symgraph_cli, monkeypatch, typed, offered):
    monkeypatch.setenv("_SYMGRAPH_COMPLETE", "bash_complete")
    monkeypatch.setenv("COMP_WORDS", f"symgraph {typed}")
    monkeypatch.setenv("COMP_CWORD", str(len(typed.split())))
    assert symgraph_cli().out.split() == offered


def test_a_long_trace_keeps_its_loop_and_restates_all_after_a_gap(symgraph_cli):
    model = b"MODULE main VAR n : 0..500; late : boolean; INIT n = 0 INVAR late = (n > 150) "
    model += b"ASSIGN next(n) := n = 500 ? 250 : n + 1; LTLSPEC F G n = 0"
    rows = [line.split() for line in symgraph_cli("check", "-", stdin=model).out.splitlines()]
    gaps = [k for k, row in enumerate(rows) if row[:1] == ["..."]]
    assert [rows[k + 1] for k in gaps] == [["->", "250", "250", "TRUE"], ["496", "496", "TRUE"]]
    assert [rows[k][1] for k in gaps] == ["245", "245"]


def test_every_init_counts(symgraph_cli):
    model = b"MODULE main FROZENVAR x : 0..3; y : 0..3;"
    run = symgraph_cli(
        "info", "-", "--init", "x = 1 | x = 2", "--init", "y = 2", "--json", stdin=model
    )
    assert run.json["reachable_states"] == "2"
