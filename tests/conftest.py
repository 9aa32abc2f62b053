import gc
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import psutil
import pytest

from symgraph.bdd.kernels import KERNELS, kernel_factory

BDD_BACKENDS = list(filter(kernel_factory, KERNELS))
BACKENDS = [*BDD_BACKENDS, "explicit"]
ROOT = Path(__file__).parent.parent
MODELS = ROOT / "models"
COMMAND = [sys.executable, "-m", "symgraph_cli"]
NUSMV_COMMAND = [sys.executable, "-m", "symgraph_cli.nusmv"]
on_unix = pytest.mark.skipif(os.name != "posix", reason="needs the signals or files of Unix")
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs the limits of Linux")

# A background job ignores Ctrl-C, and the commands that tests interrupt would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

# `make test-long` multiplies the number of random cases.
FACTOR = int(os.environ.get("SYMGRAPH_TEST_FACTOR", "1"))


def pytest_collection_finish():
    gc.freeze()  # or each full collection would walk through thousands of tests


def seeds(*bounds):
    """Returns `range(*bounds)`, made `FACTOR` times as long."""
    usual = range(*bounds)
    return range(usual.start, usual.start + FACTOR * len(usual))


def command_after(code):
    """Returns the command line of a symgraph that first runs the Python `code`."""
    return [sys.executable, "-c", f"import sys; {code}; import symgraph_cli.__main__"]


def command_without(*modules):
    """Returns the command line of a symgraph that cannot import these modules."""
    return command_after(f"sys.modules.update(dict.fromkeys({modules!r}))")


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def wait_until(condition):
    """Returns the first true value of `condition()`, and fails after a minute without one."""
    deadline = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return value


def with_time_enough(attempt, has_begun):
    """A run under the first time limit in which, on this machine, its work got under way."""
    for seconds in 2, 8, 32:
        if has_begun(run := attempt(seconds)):
            break
    return run


@pytest.fixture(params=BACKENDS)
def backend(request):
    return request.param


@pytest.fixture(params=BDD_BACKENDS)
def bdd_backend(request):
    return request.param


@pytest.fixture
def symgraph_cli(tmp_path):
    """Runs the command in a scratch folder."""

    def run(*arguments, stdin=b"", program=COMMAND):
        command = [*program, *map(str, arguments)]
        done = subprocess.run(command, input=stdin, capture_output=True, cwd=tmp_path, timeout=120)
        texts = (text.decode().replace(os.linesep, "\n") for text in (done.stdout, done.stderr))
        run = Run(done.returncode, *texts)
        assert "Traceback" not in run.err
        assert "internal error" not in run.err + run.out
        return run

    return run
