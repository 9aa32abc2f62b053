"""What the command shows of a failure, and the files that it writes for a CI job."""

import json
from xml.etree import ElementTree

import pytest

from tests.conftest import MODELS

COUNTER = """#ifndef TOP
#define TOP 3
#endif
MODULE main VAR n : 0..TOP; other : boolean; DEFINE big := n > 1; odd := n mod 2 = 1;
ASSIGN init(n) := 0; next(n) := min(n + 1, TOP); other := FALSE;
INVARSPEC n < 9
INVARSPEC NAME small := !big
LTLSPEC G (n = 9 -> F odd)
SPEC AG AF n = 0
"""


@pytest.fixture(autouse=True)
def counter(tmp_path):
    (tmp_path / "m.smv").write_text(COUNTER)


def test_a_trace_has_the_signals_that_its_property_reads(symgraph_cli):
    assert symgraph_cli("check", "m.smv", "--property", "small").out.splitlines()[2:-1] == [
        "  Counterexample:",
        "  state  n  other  big",
        "      0  0  FALSE  FALSE",
        "      1  1",
        "      2  2         TRUE",
        "",
        "  'big' is true in state 2 (n = 2).",
    ]
    run = symgraph_cli("check", "m.smv", "--property", "small", "--show", "n", "--show", "od*")
    assert "  state  n  odd" in run.out.splitlines()


def test_json_has_the_signals_and_the_explanation(symgraph_cli):
    [result] = symgraph_cli("check", "m.smv", "--property", "small", "--json").json["properties"]
    assert result["witness"]["signals"] == [{"big": False}, {"big": False}, {"big": True}]
    assert result["explanation"] == [{"state": 2, "text": "big", "value": True}]


def test_a_wide_model_says_what_it_leaves_out(symgraph_cli):
    flags = " ".join(f"next(flags[{k}]) := flags[{k - 1}];" for k in range(1, 60))
    model = (
        f"MODULE main VAR flags : array 0..59 of boolean; ASSIGN {flags} next(flags[0]) := TRUE;"
    )
    model += " ".join(f"INIT !flags[{k}]" for k in range(60)) + " INVARSPEC !flags[2]"
    lines = symgraph_cli("check", "-", stdin=model.encode()).out.splitlines()
    assert lines[3].split() == ["state", "flags[0]", "flags[1]", "flags[2]"]
    assert any("Left out: 57 of 60 names" in line for line in lines) and len(lines) < 15
    assert "flags[59]" in symgraph_cli("check", "-", "--show", "*", stdin=model.encode()).out


def test_a_table_that_is_too_wide_is_turned_round(symgraph_cli):
    model = b"MODULE main VAR flags : array 0..19 of boolean; INIT !flags[7] INVARSPEC !flags[7]"
    rows = [line.split() for line in symgraph_cli("check", "-", stdin=model).out.splitlines()]
    assert ["state", "0", "1"] in rows and ["flags[7]", "FALSE", "TRUE"] in rows


def test_many_properties_end_in_a_summary(symgraph_cli):
    run = symgraph_cli("check", "m.smv", "--no-traces")
    summary = run.out.partition("Summary:\n")[2].splitlines()
    assert [line[:11] for line in summary[:4]] == [
        "fails   [2]",
        "fails   [4]",
        "holds   [1]",
        "holds   [3]",
    ]
    assert run.status == 1 and "Counterexample" not in run.out


def test_each_trace_gets_a_file(symgraph_cli, tmp_path):
    symgraph_cli("check", "m.smv", "--witness-dir", "out/traces", "--no-traces")
    files = sorted((tmp_path / "out/traces").iterdir())
    assert [file.name for file in files] == ["2-small.json", "4-ctl.json"]
    assert [symgraph_cli("replay", "m.smv", file).status for file in files] == [0, 0]
    symgraph_cli("check", "m.smv", "--witness-dir", "w", "--witness-format", "vcd", "--vcd-clock")
    assert "_clock_" in (tmp_path / "w/2-small.vcd").read_text()


def test_a_cover_that_is_reached_is_a_success(symgraph_cli):
    run = symgraph_cli("check", "m.smv", "--cover", "big & odd", "--witness", "w.json")
    assert (run.status, run.out.splitlines()[0]) == (0, "holds   cover: big & odd")
    assert symgraph_cli("replay", "m.smv", "w.json").status == 0
    assert symgraph_cli("check", "m.smv", "--cover", "other").status == 1


def test_a_constant_is_a_macro(symgraph_cli):
    run = symgraph_cli("info", "m.smv", "--const", "TOP=6,SPARE={a,b}", "--count", "odd", "--json")
    assert (run.json["reachable_states"], run.json["satisfying_states"]) == ("7", "3")
    assert "SPARE" in run.json["warnings"][0]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["m.smv", "--const", "TOP"], "is not NAME=VALUE"),
        (["m.smv", "--const", "TOP=1,TOP=2"], "both as 1 and as 2"),
        (["m.smv", "--const", "TOP=many"], "m.smv:4"),
        ([MODELS / "token_ring.aag", "--const", "N=1"], "const"),
        (["m.smv", "--vcd-clock"], "for a waveform"),
        (["m.smv", "--covers"], "has none"),
        (["m.smv", "--show", "ghost"], "'ghost'"),
        (["m.smv", "--junit", "m.smv"], "--junit"),
    ],
)
def test_a_wrong_option_is_refused(arguments, cause, symgraph_cli):
    run = symgraph_cli("check", *arguments)
    assert (run.status, cause in run.err) == (2, True), run.err


def outcomes_in(path):
    cases = ElementTree.parse(path).iter("testcase")
    return [[child.tag for child in case] for case in cases]


@pytest.mark.parametrize(
    ("arguments", "outcomes"),
    [
        ("check m.smv", [[], ["failure"], [], ["failure"]]),
        ("check m.smv --property 1 --depth 1", [["error"]]),
        ("check missing.smv", [["error"]]),
        ("solve m.smv --reach big", [[]]),
        ("solve m.smv --every-path --safe !big", [["failure"]]),
        ("lint m.smv", [["failure"]]),
        ("lint m.smv --property 1", [[]]),
        ("batch check m.smv --property 2 --out results.jsonl", [["failure"]]),
    ],
)
def test_junit_has_a_case_for_each_question(arguments, outcomes, symgraph_cli, tmp_path):
    symgraph_cli(*arguments.split(), "--junit", "report.xml")
    assert outcomes_in(tmp_path / "report.xml") == outcomes


def test_junit_keeps_a_users_text_as_text(symgraph_cli, tmp_path):
    (tmp_path / "m.aag").write_text("aag 1 1 0 0 0 1\n2\n2\ni0 <i>\x01\nb0 a & ]]> <b>\n")
    symgraph_cli("check", "m.aag", "--junit", "report.xml")
    [case] = ElementTree.parse(tmp_path / "report.xml").iter("testcase")
    assert "a & ]]> <b>" in case.get("name") and "<i>" in case[0].text


def test_solve_says_which_question_it_answers(symgraph_cli):
    question = "solve", MODELS / "broken_lock.smv", "--safe", "!(a.pc = critical & b.pc = critical)"
    some, every = symgraph_cli(*question), symgraph_cli(*question, "--every-path")
    assert (some.status, every.status) == (0, 1)
    assert some.out.startswith("Does some initial state have a path")
    assert every.out.startswith("Does every infinite fair path") and "Counterexample" in every.out


def test_the_winning_states_serve_as_initial_ones(symgraph_cli):
    question = "solve", "-", "--safe", "n != 1", "--every-initial", "--json"
    model = b"MODULE main VAR n : 0..3; ASSIGN next(n) := min(n + 1, 3);"
    first = symgraph_cli(*question, "--winning", stdin=model)
    second = symgraph_cli(*question, "--init", first.json["winning_formula"], stdin=model)
    assert (first.status, first.json["winning_formula"], second.status) == (1, "n >= 2", 0)


def test_lint_prints_as_a_compiler_does(symgraph_cli):
    run = symgraph_cli("lint", "m.smv")
    assert run.status == 1 and run.out.startswith("m.smv:8: vacuous: 'G (n = 9 -> F odd)' holds")
    [finding] = symgraph_cli("lint", "m.smv", "--json").json["findings"]
    assert (finding["kind"], finding["line"], finding["witness"]) == ("vacuous", 8, None)
    assert symgraph_cli("lint", MODELS / "peterson.smv")[:2] == (0, "no findings\n")


def test_a_simulation_goes_on_from_a_witness_and_takes_steps_back(symgraph_cli, tmp_path):
    (tmp_path / "m.smv").write_text("MODULE main VAR n : 0..5; INIT n = 0 TRANS next(n) > n")
    (tmp_path / "w.json").write_text(json.dumps({"states": [{"n": 0}, {"n": 1}, {"n": 2}]}))

    def values(*arguments, typed):
        run = symgraph_cli("simulate", "m.smv", "--interactive", "--json", *arguments, stdin=typed)
        return [state["n"] for state in run.json["witness"]["states"]]

    assert values(typed=b"1\n2\nu\n5\nu\n3\nq\n") == [0, 3]
    assert values("--start", "w.json", typed=b"2\nq\n") == [0, 1, 2, 4]
    assert values("--start", "w.json", "--at", 1, typed=b"u\n4\nq\n") == [0, 4]
    assert "no state 7" in symgraph_cli("simulate", "m.smv", "--start", "w.json", "--at", 7).err
