"""Batches: bad files, dead workers, resuming, and a real Dask cluster on loopback."""

import contextlib
import hashlib
import json
import os
import shutil
import signal
import subprocess
import sys
from concurrent.futures import Future
from pathlib import Path

import psutil
import pytest
from symgraph_cli.batch import dispatch, server
from symgraph_cli.batch.journal import Journal, identity_of
from symgraph_cli.commands import verb_named

from tests.conftest import (
    COMMAND,
    MODELS,
    ROOT,
    is_gone,
    on_linux,
    on_unix,
    wait_until,
    with_time_enough,
)

ENDLESS = "MODULE main VAR n : word[60]; ASSIGN init(n) := 0ud60_0; next(n) := n + 0ud60_1;"


INCLUDING = {
    "m/a.smv": '#define NAME "first.h"\n#include NAME\nMODULE main INVARSPEC VALUE',
    "m/first.h": '#include "value.h"',
    "lib/value.h": "#define VALUE TRUE",
}


def write_counters(folder, count):
    folder.mkdir()
    for size in range(1, count + 1):
        text = f"MODULE main VAR n : 0..{size}; ASSIGN init(n) := 0; next(n) := min(n + 1, {size});"
        (folder / f"{size:03}.smv").write_text(text)


def lines_of(path):
    text = path.read_text() if path.exists() else ""
    return [json.loads(line) for line in text.splitlines(keepends=True) if line.endswith("\n")]


def assert_each_counter_once(path, count):
    found = sorted(
        (Path(line["file"]).as_posix(), line["status"], line["depth"]) for line in lines_of(path)
    )
    assert found == [(f"many/{size:03}.smv", 0, size) for size in range(1, count + 1)]


@contextlib.contextmanager
def started(*command, cwd):
    quiet = subprocess.DEVNULL
    with subprocess.Popen([*map(str, command)], cwd=cwd, stdout=quiet, stderr=quiet) as process:
        try:
            yield process
        finally:
            process.kill()


def has_a_server(worker):
    """Any child will not do: as it starts, a Dask worker runs `uname`."""
    with contextlib.suppress(psutil.NoSuchProcess):
        children = psutil.Process(worker.pid).children()
        return any("symgraph_cli.batch.server" in child.cmdline() for child in children)


def left_to_run(results, verb, *files):
    wanted = {identity_of(str(file)): str(file) for file in files}
    with open(results, "a+b") as stored:
        Journal(stored, verb, {}, wanted)
    return list(wanted.values())


def write_files(folder, texts):
    for name, text in texts.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def test_a_bad_file_or_a_limit_costs_only_its_line(symgraph_cli, tmp_path):
    (tmp_path / "a b").mkdir()
    shutil.copy(MODELS / "peterson.smv", tmp_path / "a b" / "GOOD.SMV")
    (tmp_path / "a b" / "bad.smv").write_text("MODULE main\nVAR x : bool;")
    (tmp_path / "a b" / "endless.smv").write_text(ENDLESS)
    (tmp_path / "a b" / "notes.txt").write_text("no model")

    def attempt(seconds):
        (tmp_path / "r.jsonl").unlink(missing_ok=True)
        files = "a b", "./a b/bad.smv", "gone.smv"
        return symgraph_cli("batch", "info", *files, "--out", "r.jsonl", "--timeout", seconds)

    run = with_time_enough(attempt, lambda run: "GOOD" not in run.out)
    lines = {Path(line["file"]).as_posix(): line for line in lines_of(tmp_path / "r.jsonl")}
    statuses = {"a b/GOOD.SMV": 0, "a b/bad.smv": 2, "a b/endless.smv": 3, "gone.smv": 2}
    assert run.status == 3 and {file: line["status"] for file, line in lines.items()} == statuses
    alone = symgraph_cli("info", MODELS / "peterson.smv", "--json").json
    assert all(
        lines["a b/GOOD.SMV"][key] == value for key, value in alone.items() if key != "stats"
    )
    assert lines["a b/GOOD.SMV"]["error"] is None and "4 of 4 files" in run.out
    assert lines["a b/bad.smv"]["error"].startswith(f"a b{os.sep}bad.smv:2:")


def descendant(process, depth, but=()):
    """Waits until the batch is at work on a file, and returns the process so far below it."""

    def found():
        with contextlib.suppress(psutil.NoSuchProcess):
            family = psutil.Process(process.pid).children(True)
            return len(family) == 3 and family[2] not in but and family

    family = wait_until(found)
    return family[depth], family


@on_linux
def test_a_killed_worker_is_tried_again_and_then_costs_only_its_line(symgraph_cli, tmp_path):
    (tmp_path / "endless.smv").write_text(ENDLESS)
    arguments = "batch", "info", "endless.smv", "--out", "r.jsonl", "--timeout", 100
    seen = []
    with started(*COMMAND, *arguments, cwd=tmp_path) as batch:
        # The server, its child, and the worker that the child keeps under the time limit.
        for depth in range(3):
            victim, family = descendant(batch, depth, but=seen)
            seen += family
            victim.kill()
            wait_until(lambda family=family: is_gone(family[2]))
        assert batch.wait(60) == 3
    [dead] = lines_of(tmp_path / "r.jsonl")
    assert dead["status"] == 3 and "died" in dead["error"]
    wait_until(lambda: all(map(is_gone, seen)))
    assert left_to_run(tmp_path / "r.jsonl", "info", tmp_path / "endless.smv")


@on_unix
@pytest.mark.parametrize("stop", ["SIGKILL", "SIGINT"])
def test_a_rerun_loses_and_repeats_nothing(stop, symgraph_cli, tmp_path):
    write_counters(tmp_path / "many", 40)
    out, arguments = tmp_path / "r.jsonl", ("batch", "info", "many", "--out", "r.jsonl")
    # A pipe that nobody writes to keeps the first run from ending.
    os.mkfifo(tmp_path / "many" / "020a.smv")
    with started(*COMMAND, *arguments, "--jobs", 1, cwd=tmp_path) as batch:
        wait_until(lambda: len(lines_of(out)) >= 10)
        family = psutil.Process(batch.pid).children(True)
        batch.send_signal(getattr(signal, stop))
        assert batch.wait(60) in (3, -signal.SIGKILL)
    wait_until(lambda: all(map(is_gone, family)))
    (tmp_path / "many" / "020a.smv").unlink()
    out.write_bytes(out.read_bytes()[:-30])
    kept = lines_of(out)
    run = symgraph_cli(*arguments, "--json")
    assert (run.status, run.json["resumed"]) == (0, len(kept)) and lines_of(out)[
        : len(kept)
    ] == kept
    assert_each_counter_once(out, 40)


@pytest.mark.parametrize("content", ["my notes", '{"file": "x", "status": 0, "verb": "check"}\n'])
def test_another_file_is_left_alone(content, symgraph_cli, tmp_path):
    (tmp_path / "r.jsonl").write_text(content)
    run = symgraph_cli("batch", "info", MODELS / "river.smv", "--out", "r.jsonl")
    assert (
        run.status == 2 and "r.jsonl:1" in run.err and (tmp_path / "r.jsonl").read_text() == content
    )


def test_stored_results_are_resumed(symgraph_cli, tmp_path):
    stored = (ROOT / "tests" / "stored" / "batch.schema1.jsonl").read_text()
    (tmp_path / "r.jsonl").write_text(stored)
    files = [line["file"] for line in lines_of(tmp_path / "r.jsonl")]
    run = symgraph_cli("batch", "check", *files, "--out", "r.jsonl", "--json")
    assert run.json["statuses"] == {"0": 1, "1": 1, "2": 1, "3": 0}
    assert (tmp_path / "r.jsonl").read_text() == stored
    [warning] = run.json["warnings"]
    assert "3 result(s) of an earlier release" in warning and "no digests" in warning


def test_a_cluster_with_no_shared_disk_survives_a_killed_worker(symgraph_cli, tmp_path):
    write_counters(tmp_path / "many", 80)
    (elsewhere := tmp_path / "elsewhere").mkdir()
    out, contact = tmp_path / "r.jsonl", elsewhere / "scheduler.json"
    dask = sys.executable, "-m", "dask"
    local = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    with contextlib.ExitStack() as stack:
        stack.enter_context(
            started(
                *dask, "scheduler", *local, "--port", 0, "--scheduler-file", contact, cwd=elsewhere
            )
        )
        address = json.loads(
            wait_until(
                lambda: (
                    contact.exists() and contact.read_text().endswith("}") and contact.read_text()
                )
            )
        )["address"]
        command = *dask, "worker", address, *local, "--nthreads", 1, "--no-nanny"
        workers = [stack.enter_context(started(*command, cwd=elsewhere)) for _ in range(2)]
        flags = "--scheduler", address
        batch = stack.enter_context(
            started(*COMMAND, "batch", "info", "many", "--out", out, *flags, cwd=tmp_path)
        )
        wait_until(lambda: next(filter(has_a_server, workers), None)).kill()
        assert len(lines_of(out)) < 80 and batch.wait(90) == 0
        assert_each_counter_once(out, 80)
        for name in "retry.tra", "retry.lab":
            shutil.copy(MODELS / name, tmp_path)
        (tmp_path / "bad.tra").write_text("mdp\n0 0 0 0.5")
        symgraph_cli(
            "batch",
            "solve",
            "retry.tra",
            "bad.tra",
            "--reach",
            "delivered",
            "--out",
            "s.jsonl",
            *flags,
        )
        write_files(tmp_path, INCLUDING)
        # A worker must not take this for the include of the same name.
        write_files(elsewhere, {"lib/value.h": "#define VALUE FALSE"})
        including = "batch", "check", "m/a.smv", "--include-dir", "lib", "--out", "i.jsonl"
        assert symgraph_cli(*including, *flags).status == 0
        assert symgraph_cli(*including, "--json").json["resumed"] == 1
        code = "import early\ndef f(graph):\n    import late\n    return early.A + late.B\n"
        write_files(tmp_path, {"py/mine.py": code, "py/early.py": "A = 1", "py/late.py": "B = 2"})
        symgraph_cli(
            "batch", "py/mine.py:f", "retry.tra", "--out", "f.jsonl", "--timeout", 60, *flags
        )
        assert lines_of(tmp_path / "f.jsonl")[0]["value"] == 3
    bad, good = sorted(lines_of(tmp_path / "s.jsonl"), key=lambda line: line["file"])
    assert bad["error"].startswith("bad.tra:2:") and good["winning_states"] == "3"


def test_a_result_is_run_again_when_a_file_that_it_read_has_changed(symgraph_cli, tmp_path):
    holds, fails = "MODULE main INVARSPEC TRUE", "MODULE main INVARSPEC !TRUE"
    plain = '#include "value.h"\nMODULE main INVARSPEC VALUE'
    write_files(tmp_path, INCLUDING | {"m/edited.smv": holds, "m/touched.smv": holds})
    write_files(tmp_path, {"m/shadowed/b.smv": plain, "m/kept/c.smv": plain})
    write_files(tmp_path, {"m/mended.smv": '#include "late.h"\nMODULE main'})
    arguments = "batch", "check", "m", "--include-dir", "lib", "--out", "r.jsonl", "--json"
    assert symgraph_cli(*arguments).json["statuses"] == {"0": 5, "1": 0, "2": 1, "3": 0}
    edits = {
        "m/edited.smv": fails,
        "m/touched.smv": holds,
        "m/first.h": "#define VALUE FALSE",
        "m/shadowed/value.h": "#define VALUE FALSE",
        "lib/late.h": "",
    }
    write_files(tmp_path, edits)
    os.utime(tmp_path / "m/edited.smv", (0, 0))
    for resumed in 2, 6:
        summary = symgraph_cli(*arguments).json
        assert (summary["resumed"], summary["warnings"]) == (resumed, [])
        assert summary["statuses"] == {"0": 3, "1": 3, "2": 0, "3": 0}
    again = {Path(line["file"]).name for line in lines_of(tmp_path / "r.jsonl")[6:]}
    assert again == {"edited.smv", "a.smv", "b.smv", "mended.smv"}


@pytest.mark.parametrize(
    ("files", "options", "edit"),
    [
        ({"m.tra": "dtmc\n0 0 1"}, {}, "m.lab"),
        ({"m.tra": "dtmc\n0 0 1", "m.lab": '0="init"\n0: 0'}, {}, "m.lab"),
        ({"m.tra": "dtmc\n0 0 1", "x": '0="init"\n0: 0'}, {"labels": "x"}, "x"),
        ({"m.smv": "MODULE main VAR a : boolean;", "x": "a"}, {"order": "x"}, "x"),
        ({"m.aag": "aag 1 1 0 0 0\n2\n", "x": "input 0 0 a"}, {"map": "x"}, "x"),
    ],
)
def test_each_file_beside_the_model_has_a_digest(files, options, edit, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_files(tmp_path, files)
    model, digests = next(iter(files)), {}
    values = verb_named("info").make_context("info", [model]).params
    request = {"verb": "info", "values": values | options}
    answer = server._answer(request, digests.__setitem__)
    assert answer["status"] == 0, answer
    with open("r.jsonl", "a+b") as results:
        Journal(results, "info", {}, {}).add(model, answer | {"digests": digests})
    assert left_to_run("r.jsonl", "info", model) == []
    write_files(tmp_path, {edit: files.get(edit, "") + "\n"})
    assert left_to_run("r.jsonl", "info", model) == [model]


def test_only_the_last_line_of_a_name_counts_in_whichever_folder(tmp_path, monkeypatch):
    texts = {"one/m.smv": "MODULE main", "two/m.smv": "MODULE main INVARSPEC FALSE"}
    write_files(tmp_path, texts)
    for name in *texts, "one/m.smv":
        monkeypatch.chdir((tmp_path / name).parent)
        assert left_to_run("../r.jsonl", "info", "m.smv") == ["m.smv"]
        digests = {"m.smv": f"sha256:{hashlib.sha256(texts[name].encode()).hexdigest()}"}
        with open("../r.jsonl", "a+b") as results:
            Journal(results, "info", {}, {}).add("m.smv", {"status": 0, "digests": digests})
        assert left_to_run("../r.jsonl", "info", "./m.smv") == []


@on_unix
def test_a_link_has_the_includes_of_its_own_folder(symgraph_cli, tmp_path):
    write_files(tmp_path, INCLUDING | {"other/first.h": "#define VALUE FALSE"})
    (tmp_path / "other/a.smv").symlink_to(tmp_path / "m/a.smv")
    flags = "--include-dir", "lib", "--out", "r.jsonl", "--json"
    summary = symgraph_cli("batch", "check", "m", "other", *flags).json
    assert summary["statuses"] == {"0": 1, "1": 1, "2": 0, "3": 0}


def test_a_result_without_digests_that_is_older_than_its_model_gets_a_warning(
    symgraph_cli, tmp_path
):
    line = {"schema": 1, "file": "m.smv", "verb": "info", "options": {}, "status": 0}
    write_files(tmp_path, {"r.jsonl": json.dumps(line) + "\n", "m.smv": "MODULE main"})
    os.utime(tmp_path / "r.jsonl", (0, 0))
    summary = symgraph_cli("batch", "info", "m.smv", "--out", "r.jsonl", "--json").json
    assert summary["resumed"] == 1 and "1 result(s) are older" in summary["warnings"][1]


def test_a_fault_of_the_cluster_is_tried_again_and_is_no_result(tmp_path):
    faults = {"flaky": 2, "cursed": 99}

    def submit(file, needs):
        future = Future()
        faults[file] -= 1
        if faults[file] < 0:
            future.set_result({"status": 0})
        else:
            future.set_exception(RuntimeError("killed"))
        return future

    with open(tmp_path / "r.jsonl", "a+b") as results:
        journal = Journal(results, "info", {}, {})
        for file, answer in dispatch._answers(list(faults), submit, lambda: 1):
            journal.add(file, answer)
    assert [line["file"] for line in lines_of(tmp_path / "r.jsonl")] == ["flaky"]
    assert (journal.troubles, faults["cursed"]) == ([("cursed", "the worker failed: killed")], 96)


def test_a_stored_fault_of_the_cluster_is_tried_again(symgraph_cli, tmp_path):
    line = {"schema": 1, "file": str(MODELS / "river.smv"), "verb": "info", "options": {}}
    fault = line | {"status": 3, "error": "the worker failed: Attempted to run task"}
    (tmp_path / "r.jsonl").write_text(json.dumps(fault) + "\n")
    for resumed in 0, 1:
        run = symgraph_cli("batch", "info", line["file"], "--out", "r.jsonl", "--json")
        assert (run.status, run.json["resumed"]) == (0, resumed)
    assert [line["status"] for line in lines_of(tmp_path / "r.jsonl")] == [3, 0]


def test_two_batches_cannot_share_their_results(symgraph_cli, tmp_path):
    with open(tmp_path / "r.jsonl", "a+b") as results:
        Journal(results, "info", {}, {})
        run = symgraph_cli("batch", "info", MODELS / "river.smv", "--out", "r.jsonl")
    assert run.status == 2 and "another batch" in run.err
