"""A process that has paid Python's start-up once, and forks a child for each file.

It reads requests from standard input and answers on standard output, as one JSON object a line.
"""

from __future__ import annotations

import base64
import contextlib
import gc
import json
import os
import select
import signal
import sys
import tempfile
from collections.abc import Iterator
from typing import Any

from ..commands import ANALYSES, verb_named
from ..embedding import Capture, invoke
from ..process import explained, preload, prepare
from .client import GREETING, failure

# How long past its timeout a child may take to report.
_GRACE_SECONDS = 10


def _answer(request: dict[str, Any]) -> dict[str, Any]:
    values = request["values"]
    # With no limit to keep, a crash costs only this child, so it needs no worker of its own.
    capture = Capture(interruptible=False)
    try:
        status = invoke(request["verb"], values | {"jobs": 1}, capture)
    except Exception as error:
        status, message = explained(error)
        return failure(message, status)
    return {"status": status, "error": capture.report["stopped"], **capture.report}


@contextlib.contextmanager
def _unpacked(request: dict[str, Any]) -> Iterator[dict[str, str]]:
    """Puts the files that came with a request in a folder, and gives their names by their paths."""
    if not request.get("attached"):
        yield {}
        return
    with tempfile.TemporaryDirectory(prefix="symgraph-") as folder:
        names = {}
        for key, (name, data) in request["attached"].items():
            os.mkdir(os.path.join(folder, key))
            request["values"][key] = path = os.path.join(folder, key, os.path.basename(name))
            with open(path, "wb") as file:
                file.write(base64.b64decode(data))
            names[path] = name
        yield names


def _in_a_child(request: dict[str, Any], answers: int) -> str:
    if not hasattr(os, "fork"):
        return json.dumps(_answer(request))
    ours, theirs = os.pipe()
    if not (child := os.fork()):
        try:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
            os.close(ours)
            os.close(answers)
            with open(theirs, "w") as pipe:
                pipe.write(json.dumps(_answer(request)))
        finally:
            os._exit(0)
    os.close(theirs)
    timeout = request["values"].get("timeout")
    ready, _, _ = select.select(
        [ours, sys.stdin], [], [], timeout and min(timeout + _GRACE_SECONDS, 1e9)
    )
    with open(ours) as pipe:
        text = pipe.read() if ours in ready else ""
    os.kill(child, signal.SIGKILL)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if sys.stdin in ready:
        raise EOFError("the batch is gone")
    if text.endswith("}"):
        return text
    cause = f"the worker process died ({f'signal {-status}' if status < 0 else f'status {status}'})"
    return json.dumps(failure(cause if ready else "the time limit was reached"))


def serve() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if hasattr(signal, "SIGCHLD"):
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # if ignored, it is so across exec
    prepare()
    preload()
    for verb in ANALYSES:
        verb_named(verb)
    gc.freeze()  # a collection in a child would copy every page
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    os.write(answers.fileno(), b"\n" + GREETING)
    for line in sys.stdin:
        with _unpacked(request := json.loads(line)) as names:
            answer = _in_a_child(request, answers.fileno())
        for path, name in names.items():
            answer = answer.replace(json.dumps(path)[1:-1], json.dumps(name)[1:-1])
        print(answer, file=answers, flush=True)


if __name__ == "__main__":
    with contextlib.suppress(EOFError, BrokenPipeError, KeyboardInterrupt):
        serve()
    os._exit(0)
