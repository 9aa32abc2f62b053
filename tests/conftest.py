import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import pytest

from symgraph.bdd.kernels import KERNELS, installed

BDD_BACKENDS = list(filter(installed, KERNELS))
BACKENDS = [*BDD_BACKENDS, "explicit"]
ROOT = Path(__file__).parent.parent
MODELS = ROOT / "models"
COMMAND = [sys.executable, "-m", "symgraph_cli"]
_HIDING_CUDD = "import sys; sys.modules['dd.cudd'] = None; import symgraph_cli.__main__"
WITHOUT_CUDD = [sys.executable, "-c", _HIDING_CUDD]

# A background job ignores Ctrl-C, and the commands that tests interrupt would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

# `make test-long` multiplies the number of random cases.
FACTOR = int(os.environ.get("SYMGRAPH_TEST_FACTOR", "1"))


def seeds(*bounds):
    usual = range(*bounds)
    return range(usual.start, usual.start + FACTOR * len(usual))


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return found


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
        run = Run(done.returncode, done.stdout.decode(), done.stderr.decode())
        assert "Traceback" not in run.err
        assert "internal error" not in run.err + run.out
        return run

    return run
