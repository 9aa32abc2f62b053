"""Limits and signals, while the worker is deep inside one endless computation."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

import symgraph
from symgraph.checking import worker

from .conftest import COMMAND

# The first property is easy. The second needs the BDD of a 40-bit multiplier.
ENDLESS = b"""MODULE main
VAR easy : boolean; a : word[40]; b : word[40];
INVARSPEC easy
INVARSPEC a * b != a + b
"""
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="looks into /proc")


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return result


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
    run = symgraph_cli("check", "-", "--json", "--memory", "120M", "--no-reorder", stdin=ENDLESS)
    assert_partial(run.status, run.json, "memory limit")


def test_the_timeout_covers_reading(symgraph_cli):
    huge = b"MODULE main VAR a : word[4000]; INVARSPEC a * a * a = a"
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
