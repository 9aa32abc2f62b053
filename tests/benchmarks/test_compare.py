"""The comparison with other tools: its models, its reading of their output, and its figures."""

import pytest

import symgraph
from benchmarks import compare, families, peers, scores
from benchmarks.scores import Run
from tests.conftest import MODELS, on_unix


@pytest.mark.parametrize(
    ("model", "verdicts"),
    [
        (families.philosophers(3), ["holds", "fails"]),
        (families.arbiter(3), ["holds", "holds"]),
        (families.counters(70), ["holds"]),
    ],
    ids=["philosophers", "arbiter", "counters"],
)
def test_families(model, verdicts):
    assert [result.verdict for result in symgraph.check(symgraph.loads(model))] == verdicts


def test_the_ratio_takes_the_best_peer_wherever_either_side_is_slow():
    table = {
        "fast for the peer": {"symgraph": 5, "a": 0.5, "b": 9},
        "fast for both": {"symgraph": 0.9, "a": 0.1, "b": 9},
        "won": {"symgraph": 1, "a": 8, "b": None},
        "lost": {"symgraph": None, "a": 10, "b": None},
        "too hard": {"symgraph": None, "a": None, "b": None},
    }
    runs = [
        Run("s", model, tool, time and "holds", time or 20, 0)
        for model, row in table.items()
        for tool, time in row.items()
    ]
    assert scores.speed_ratio(runs, "symgraph") == (pytest.approx((0.1 * 8 * 0.5) ** (1 / 3)), 3)
    assert scores.solved_times(runs)["best peer"] == [0.1, 0.5, 8, 10]
    assert [loss.partition(" (")[0] for loss in scores.losses(runs)] == [
        "fast for the peer",
        "lost",
    ]


@on_unix
@pytest.mark.parametrize(("said", "status"), [("false", 0), ("true", 1)])
def test_answers_are_compared(said, status, tmp_path, monkeypatch):
    (tmp_path / "NuSMV").write_text(f"#!/bin/sh\necho '-- invariant !(a & b)  is {said}'\n")
    (tmp_path / "NuSMV").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert compare.main([str(MODELS / "broken_lock.smv"), "--out", str(tmp_path)]) == status
    report = (tmp_path / "report.md").read_text()
    assert "| smv | NuSMV | 1 of 1 |" in report and ("ANSWERS DIFFER" in report) == bool(status)
    assert (tmp_path / "cactus.png").read_bytes().startswith(b"\x89PNG")


@on_unix
@pytest.mark.parametrize(
    ("properties", "script"),
    [("INVARSPEC x", "; pdr"), ("INVARSPEC x INVARSPEC !x", "; pdr -a"), ("LTLSPEC F x", None)],
)
def test_pdr_gets_the_exported_circuit_of_invariants(properties, script, tmp_path, monkeypatch):
    monkeypatch.setattr(peers, "ABC", "abc")
    (model := tmp_path / "x.smv").write_text(f"MODULE main VAR x : boolean; {properties}")
    commands = {entry.tool: entry.command[-1] for entry in peers.entries(model, "smv", tmp_path)}
    circuit = tmp_path / "exported.aig"
    assert commands.get("ABC pdr") == (script and f"read_aiger {circuit}{script}")
    assert circuit.exists() == bool(script)


def test_nusmvs_results_in_an_instance_are_read():
    output = "-- the result of MAX [ a , b ]  IN busis 7\n-- specification AG p IN x is true\n"
    assert peers.nusmv_answer(output) == "7 holds"
