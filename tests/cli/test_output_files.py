"""Files that the verbs write: wrong names are refused first, and nothing is lost afterwards."""

import os
import subprocess

import pytest
from click.testing import CliRunner
from symgraph_cli.commands import symgraph_command

import symgraph
from tests.conftest import COMMAND, MODELS, on_linux

MOUSE = "solve cat_and_mouse.smv --control flee --safe !caught"


def arguments_of(line):
    return [str(MODELS / word) if (MODELS / word).is_file() else word for word in line.split()]


@pytest.fixture
def invoke(tmp_path, monkeypatch):
    """Runs the command in this process, where any search is a failure."""

    def search(*arguments, **options):
        raise AssertionError("the search has begun")

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("symgraph_cli.run.Run.analyse", search)
    monkeypatch.setattr("symgraph_cli.run.Run.finish", search)
    return lambda line: CliRunner().invoke(symgraph_command, arguments_of(line))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("check broken_lock.smv --witness x.aag", "cannot be written as .aag"),
        ("check token_ring.aag --witness x.SMV.gz", "cannot be written as .smv"),
        ("check stack.btor2 --witness x.v", "use .json or .vcd or .wit"),
        ("check broken_lock.smv --witness x.wit", "no circuit"),
        ("check token_ring.aag --invar go --witness x.aiw", "against a formula"),
        ("check peterson.smv --certificate x.btor2", "use .aig or .aag"),
        ("check peterson.smv --witness x --certificate ./x", "two options would write"),
        ("check token_ring.aag --certificate nowhere/x", "does not exist"),
        ("simulate token_ring.aag --witness x.wit", "use .json or .vcd"),
        ("solve river.smv --reach across --witness x.aag", "a path that meets"),
        ("solve river.smv --reach across --certificate x.vcd", "a proof about paths"),
        (f"{MOUSE} --witness x.vcd", "use .json or"),
        (f"{MOUSE} --certificate x.v", "use .json or"),
        ("solve retry.tra --reach delivered --witness x.vcd", "this MDP"),
        ("solve arbiter_game.aag --witness x.v", "use .aig or .aag"),
        ("solve tug_of_war.pg --witness x.aig", "use .sol"),
        ("certify peterson.smv token_ring.aag --save-model x.txt", "a model is saved as"),
        ("scc repressilator.bnet --dot x.png", "use .dot"),
        ("attractors repressilator.bnet --csv x.html", "use .csv"),
        ("info peterson.smv --save-order x.smv", "use .ord"),
        ("profile check peterson.smv --html x.pdf", "use .html"),
        ("profile check peterson.smv --witness x.wit", "no circuit"),
        ("batch info peterson.smv --out x.csv", "use .jsonl"),
    ],
)
def test_a_wrong_name_is_refused_before_the_search(line, message, invoke, tmp_path):
    result = invoke(line)
    assert (result.exit_code, message in result.stderr) == (2, True), result.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["x", "x.json", "x.txt", "x.out", "x.sol", "x.1", "x.json.gz"])
@pytest.mark.parametrize(
    "line", ["check broken_lock.smv", MOUSE, "solve arbiter_game.aag", "solve tug_of_war.pg"]
)
def test_a_name_that_promises_no_other_format_is_taken(line, name, invoke):
    result = invoke(f"{line} --witness {name}")
    assert str(result.exception) == "the search has begun"
    is_misleading = ".json" in name and ".smv" not in line
    assert ("will not hold JSON" in result.stderr) == is_misleading


def test_no_file_that_is_read_is_overwritten(invoke, tmp_path):
    (tmp_path / "given").write_text("")
    for line in (
        "check token_ring.aag --map given --witness given",
        "check token_ring.aag --order given --certificate given",
    ):
        assert "would overwrite the file of" in invoke(line).stderr


@on_linux
@pytest.mark.parametrize(
    ("line", "files"),
    [
        ("check token_ring.aag --witness a --certificate b --save-order c", "abc"),
        ("solve tug_of_war.pg --json --witness a --certificate b", "ab"),
        ("simulate peterson.smv --witness a", "a"),
        ("attractors repressilator.bnet --csv a --html b --dot c", "abc"),
        ("profile check broken_lock.smv --witness a --csv b --html c", "abc"),
    ],
)
def test_files_are_written_though_nobody_reads_the_output(line, files, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as pipe:
        command = [*COMMAND, *arguments_of(line)]
        done = subprocess.run(command, stdout=pipe, stderr=pipe, cwd=tmp_path, timeout=120)
    assert done.returncode == 3
    assert sorted(path.name for path in tmp_path.iterdir() if path.stat().st_size) == list(files)


@on_linux
@pytest.mark.parametrize(("streams", "status"), [(">&- 2>&-", 1), (">/dev/full 2>&1", 3)])
def test_files_are_written_though_the_streams_are_closed_or_full(streams, status, tmp_path):
    command = [*COMMAND, *arguments_of("check broken_lock.smv --witness w.json")]
    done = subprocess.run(["sh", "-c", f'"$@" {streams}', "sh", *command], cwd=tmp_path)
    assert done.returncode == status
    witness = symgraph.load_witness(tmp_path / "w.json")
    assert symgraph.replay(symgraph.load(MODELS / "broken_lock.smv"), witness)


@on_linux
@pytest.mark.parametrize(
    ("line", "key"),
    [
        (
            "check token_ring.aag --save-order /dev/full --witness /dev/full --certificate a",
            "properties",
        ),
        ("attractors repressilator.bnet --dot /dev/full --csv /dev/full --html a", "count"),
        ("profile check broken_lock.smv --witness /dev/full --csv a", "profile"),
    ],
)
def test_a_file_that_fails_loses_neither_the_answer_nor_the_others(
    line, key, symgraph_cli, tmp_path
):
    run = symgraph_cli(*arguments_of(line), "--json")
    assert run.status == 2 and run.json[key]
    assert run.err.count("/dev/full: cannot write it") == line.count("/dev/full")
    assert (tmp_path / "a").stat().st_size
