"""`symgraph-sby`, read as SymbiYosys reads a solver."""

import sys

import pytest

import symgraph

COMMAND = [sys.executable, "-c", "from symgraph_cli.main import sby; sby()"]
# Two latches that a true value passes through, one step each.
SHIFT = "2 1\n4 2\n"
NEVER_AND_LATER = f"aag 2 0 2 0 0 2\n{SHIFT}0\n4\n"


@pytest.mark.parametrize(
    ("circuit", "mode", "verdict"),
    [
        (NEVER_AND_LATER, [], "1\nb1\n"),
        (NEVER_AND_LATER, ["2"], "1\nb1\n"),
        (NEVER_AND_LATER, ["1"], "2\n"),
        (NEVER_AND_LATER, ["0"], "2\n"),
        ("aag 0 0 0 0 0 1\n0\n", ["9"], "2\n"),
        (f"aag 2 0 2 0 0 1 1\n{SHIFT}4\n3\n", ["900"], "2\n"),
        (f"aag 2 0 2 0 0 1 1\n{SHIFT}4\n0\n", ["5"], "2\n"),
        (f"aag 2 0 2 0 0 1 1\n{SHIFT}4\n3\n", [], "0\n"),
        (f"aag 2 0 2 0 0 0 0 2\n{SHIFT}1\n1\n5\n4\n", ["+simple_liveness"], "1\nj1\n"),
        (f"aag 2 0 2 0 0 1 0 1\n{SHIFT}4\n1\n5\n", ["+simple_liveness"], "0\n"),
        (NEVER_AND_LATER, ["+simple_liveness"], "0\n"),
    ],
)
def test_verdicts(symgraph_cli, tmp_path, circuit, mode, verdict):
    (tmp_path / "d.aag").write_text(circuit)
    run = symgraph_cli(*mode, "d.aag", program=COMMAND)
    assert run.status == 0 and run.out.startswith(verdict)
    assert all(line.startswith("symgraph: ") for line in run.err.splitlines())
    if verdict.startswith("1"):
        (tmp_path / "t.aiw").write_text(run.out)
        model = symgraph.load(tmp_path / "d.aag")
        assert symgraph.replay(model, symgraph.load_witness(tmp_path / "t.aiw", model))


@pytest.mark.parametrize(("mode", "status", "out"), [(["5"], 3, ""), ([], 0, "2\n")])
def test_a_limit_is_no_pass(symgraph_cli, tmp_path, mode, status, out):
    (tmp_path / "d.aag").write_text(NEVER_AND_LATER)
    run = symgraph_cli(*mode, "--timeout", "1e-9", "d.aag", program=COMMAND)
    assert (run.status, run.out) == (status, out)


@pytest.mark.parametrize("words", [["+other", "d.aag"], ["d.aag"], []])
def test_an_error_has_no_line_that_reads_as_a_verdict(symgraph_cli, tmp_path, words):
    (tmp_path / "d.aag").write_text("aag 1 1 0 0 0\n1\n")
    run = symgraph_cli(*words, program=COMMAND)
    assert (run.status, run.out) == (2, "")
    assert all(line.startswith("symgraph: ") for line in run.err.splitlines())
