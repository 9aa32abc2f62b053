"""Limits, signals and full disks: none may look like a verdict, or leave anything behind."""

import json
import os
import resource
import signal
import subprocess
import sys
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import pytest

import symgraph
from symgraph.runtime import worker
from tests.conftest import COMMAND, MODELS, wait_until

# The first property is easy. The second is about 40-bit multipliers, for BDDs and SAT alike.
ENDLESS = b"""MODULE main
VAR easy : boolean; a : word[40]; b : word[40]; c : word[40];
INVARSPEC easy
INVARSPEC a * (b + c) = a * b + a * c
"""
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="looks into /proc")


def status_of(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return ["Z", "0"]


def busy_children(pid):
    """The children that have computed for half a second."""
    statuses = {int(name): status_of(name) for name in os.listdir("/proc") if name.isdigit()}
    return [child for child, s in statuses.items() if s[1] == str(pid) and int(s[11]) > 50]


@contextmanager
def endless_run(tmp_path, *options):
    (tmp_path / "endless.smv").write_bytes(ENDLESS)
    command = [*COMMAND, "check", tmp_path / "endless.smv", "--json", "--timeout", "60", *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


def assert_partial(status, report, reason):
    easy, hard = report["properties"]
    assert (status, easy["verdict"], hard["verdict"]) == (3, "fails", "unknown")
    assert reason in hard["reason"]


def test_timeout(symgraph_cli):
    run = symgraph_cli("check", "-", "--json", "--timeout", 3, stdin=ENDLESS)
    assert_partial(run.status, run.json, "time limit")


def test_memory_limit(symgraph_cli):
    run = symgraph_cli("check", "-", "--json", "--memory", "70M", "--no-reorder", stdin=ENDLESS)
    assert_partial(run.status, run.json, "memory limit")


def test_the_timeout_covers_reading(symgraph_cli):
    huge = b"MODULE main VAR a : word[500]; INVARSPEC a * a * a = a"
    run = symgraph_cli("info", "-", "--json", "--timeout", 0.3, stdin=huge)
    assert (run.status, run.json["reachable_states"]) == (3, None)


@on_linux
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_keeps_what_is_decided(tmp_path, number):
    with endless_run(tmp_path) as process:
        children = wait_until(lambda: busy_children(process.pid))
        process.send_signal(number)
        report = json.load(process.stdout)
        assert_partial(process.wait(), report, "interrupted")
    assert {status_of(child)[0] for child in children} == {"Z"}


@on_linux
def test_a_killed_worker_is_no_verdict(tmp_path):
    with endless_run(tmp_path, "--strategy", "forward") as process:
        os.kill(wait_until(lambda: busy_children(process.pid))[0], signal.SIGKILL)
        report = json.load(process.stdout)
        assert_partial(process.wait(), report, "died (signal 9)")


@on_linux
def test_a_paused_worker_goes_on_and_does_not_outlive_its_parent(tmp_path):
    def paused():
        return [child for child in busy_children(process.pid) if status_of(child)[0] == "T"]

    racing = [word for name in ("ic3", "bmc", "k-induction") for word in ("--strategy", name)]
    with endless_run(tmp_path, "--jobs", "2", *racing) as process:
        [first] = wait_until(paused)
        wait_until(lambda: status_of(first)[0] == "R")
        [second] = wait_until(paused)
    wait_until(lambda: status_of(second)[0] == "Z")


@on_linux
@pytest.mark.parametrize("strategy", ["bmc", "ic3"])
def test_an_interrupt_reaches_a_caller_inside_a_solver(strategy):
    code = f"""if True:
        import symgraph
        for _ in range(2):
            try:
                print(flush=True)
                symgraph.check(symgraph.loads({ENDLESS!r}), strategies={strategy!r})
            except KeyboardInterrupt:
                pass"""
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE) as process:
        try:
            for _ in range(2):
                process.stdout.readline()
                busy = int(status_of(process.pid)[11]) + 80
                wait_until(lambda busy=busy: int(status_of(process.pid)[11]) > busy)
                process.send_signal(signal.SIGINT)
            assert process.wait(60) == 0
        finally:
            process.kill()


@on_linux
def test_no_worker_outlives_a_killed_parent(tmp_path):
    with endless_run(tmp_path) as process:
        children = wait_until(lambda: busy_children(process.pid))
    assert wait_until(lambda: {status_of(child)[0] for child in children} == {"Z"})


def test_spawned_workers(monkeypatch):
    monkeypatch.setattr(worker, "can_fork", lambda: False)
    seen = []
    report = symgraph.check(symgraph.loads(ENDLESS), timeout=5, progress=seen.append)
    assert [result.verdict for result in report] == ["fails", "unknown"]
    assert seen[-1].phase != "starting"


def run_under(limit, size, *arguments, **options):
    """With one of the system's own limits, of which symgraph knows nothing."""
    launch = (
        f"import os, resource, sys; resource.setrlimit({limit}, ({size}, {size})); "
        "os.execv(sys.argv[1], sys.argv[1:])"
    )
    command = [sys.executable, "-c", launch, *COMMAND, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, timeout=120, **options)
    assert b"Traceback" not in done.stderr
    return done


@on_linux
def test_a_machine_out_of_memory():
    arguments = "check", "-", "--json", "--no-reorder", "--strategy", "forward"
    done = run_under(resource.RLIMIT_AS, 90 << 20, *arguments, input=ENDLESS)
    assert_partial(done.returncode, json.loads(done.stdout), "ran out of memory")


@on_linux
def test_replay_obeys_the_timeout_inside_cudd(symgraph_cli, tmp_path):
    (tmp_path / "w.json").write_text('{"states": [{}]}')
    model = b"MODULE main VAR a : word[40]; b : word[40]; INVARSPEC case a * b = a : TRUE; esac"
    run = symgraph_cli("replay", "-", "w.json", "--json", "--timeout", 1, stdin=model)
    assert (run.status, run.json["valid"]) == (3, None)


@on_linux
def test_a_full_disk_leaves_the_old_file_whole(tmp_path):
    (witness := tmp_path / "w.json").write_text("the old one")
    done = run_under(
        resource.RLIMIT_FSIZE, 50, "check", MODELS / "elevator.smv", "--witness", witness
    )
    assert (done.returncode, b"w.json: cannot write it" in done.stderr) == (2, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["the old one"]


@on_linux
def test_a_batch_resumes_after_a_full_disk(symgraph_cli, tmp_path):
    arguments = "batch", "info", *sorted(MODELS.glob("*.smv")), "--out", tmp_path / "r.jsonl"
    assert run_under(resource.RLIMIT_FSIZE, 1500, *arguments).returncode == 3
    assert symgraph_cli(*arguments).status == 0
    files = [json.loads(line)["file"] for line in (tmp_path / "r.jsonl").read_text().splitlines()]
    assert sorted(files) == [str(path) for path in arguments[2:-2]]


def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    return open(writer, "w")


@on_linux
@pytest.mark.parametrize("model", ["peterson.smv", "broken_lock.smv"])
@pytest.mark.parametrize("output", [closed_pipe, partial(open, "/dev/full", "w")])
def test_output_that_cannot_be_written_is_no_verdict(output, model):
    with output() as file:
        done = subprocess.run(
            [*COMMAND, "check", MODELS / model], stdout=file, stderr=subprocess.PIPE
        )
    assert (done.returncode, b"Traceback" in done.stderr) == (3, False)


@on_linux
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_while_reading(tmp_path, number):
    os.mkfifo(pipe := tmp_path / "slow.smv")
    with (
        subprocess.Popen([*COMMAND, "check", pipe], stderr=subprocess.PIPE) as process,
        pipe.open("w"),
    ):
        process.send_signal(number)
        assert (process.stderr.read().strip(), process.wait()) == (b"interrupted", 3)


def test_a_replaced_file_keeps_its_permissions(tmp_path):
    (path := tmp_path / "private.ord").touch(0o600)
    symgraph.save_order(path, ["x"])
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("x\n", 0o600)
