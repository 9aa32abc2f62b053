"""A function of the user's in the place of a verb."""

import json
import subprocess

import pytest

from tests.conftest import COMMAND, MODELS, command_after

MINE = """import helper

def states(graph):
    print("chatter")
    return helper.scaled(graph.vertices.count())

def picky(graph):
    from tools.checks import require_few
    return require_few(graph), graph.initial
"""
RIVER, BUS = MODELS / "river.smv", MODELS / "bus.smv"


@pytest.fixture(autouse=True)
def users_files(tmp_path):
    (tmp_path / "mine.py").write_text(MINE)
    (tmp_path / "helper.py").write_text("def scaled(count):\n    return 10 * count\n")
    (tmp_path / "tools").mkdir()
    (tmp_path / "tools/__init__.py").write_text("")
    (tmp_path / "tools/checks.py").write_text(
        "def require_few(graph):\n    assert graph.vertices.count() == 10, 'not the river'\n"
    )


def lines_in(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


@pytest.mark.parametrize("forks", [True, False])
def test_profile_has_the_value(forks, symgraph_cli):
    program = command_after(
        f"from symgraph.runtime import worker; worker.can_fork = lambda: {forks}"
    )
    program = COMMAND if forks else program
    run = symgraph_cli("profile", "mine.py:states", RIVER, "--json", program=program)
    assert (run.status, run.json["value"], run.err) == (0, 100, "chatter\n")
    assert run.json["profile"][0]["phase_steps"]["reachability"] == run.json["stats"]["post_steps"]


def test_an_exception_fails_one_row_with_the_users_traceback(tmp_path):
    command = [*COMMAND, "batch", "mine.py:picky", RIVER, BUS, "--out", "out.jsonl", "--jobs", "1"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 2
    good, bad = lines_in(tmp_path / "out.jsonl")
    assert (good["status"], good["value"]) == (0, [None, {"states": "1"}])
    assert bad["error"].startswith("mine.py: AssertionError: not the river\nTraceback")
    assert 'File "tools/checks.py", line 2' in bad["error"] and "measure.py" not in bad["error"]


def test_a_batch_runs_again_when_the_code_changes(symgraph_cli, tmp_path):
    for factor in 10, 10, 3:
        (tmp_path / "helper.py").write_text(f"def scaled(count):\n    return {factor} * count\n")
        symgraph_cli("batch", "mine.py:states", RIVER, "--out", "out.jsonl", "--timeout", 60)
    assert [line["value"] for line in lines_in(tmp_path / "out.jsonl")] == [100, 30]


@pytest.mark.parametrize(
    ("verb", "words"),
    [
        ("mine.py:state", "did you mean 'states'"),
        ("mine.py", "name the function too"),
        ("absent.py:f", "absent.py: cannot read it"),
    ],
)
def test_a_function_that_is_not_there(verb, words, symgraph_cli):
    run = symgraph_cli("profile", verb, RIVER)
    assert run.status == 2 and words in run.err
