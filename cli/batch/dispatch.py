"""Handing files to local threads or to a Dask cluster, a few at a time."""

from __future__ import annotations

import contextlib
import json
import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from typing import Any

import click

from symgraph import internal

from ..terminal import say
from .attachments import Attachment, attachment_of
from .client import answer, has_died

Answers = Iterator[tuple[str, dict[str, Any] | BaseException]]
_TRIES = 3
_CONNECT_SECONDS = 10
# These are attached at once, which spares a worker asking for them.
_FILE_OPTIONS = ("file", "order", "map", "labels")


def _answers(
    files: Iterable[str],
    submit: Callable[[str, list[str]], Future[Any]],
    places: Callable[[], int],
) -> Answers:
    """Submits the files, tries again those whose worker died, and yields each with its answer.

    Each of the `places` has one file at work and one waiting, so memory stays level.
    `submit` takes a file and the further paths that its worker has just asked for.
    """
    left = iter(files)
    running: dict[Future[Any], str] = {}
    failures: Counter[str] = Counter()
    again: list[tuple[str, list[str]]] = []
    while True:
        while len(running) < 2 * places():
            file, needs = again.pop() if again else (next(left, None), [])
            if file is None:
                break
            running[submit(file, needs)] = file
        if not running:
            return
        for future in wait(running, 1, FIRST_COMPLETED).done:
            file = running.pop(future)
            reply = future.exception() or future.result()
            if isinstance(reply, BaseException) or has_died(reply):
                failures[file] += 1
                if failures[file] < _TRIES:
                    again.append((file, []))
                    continue
            elif "needs" in reply:
                again.append((file, reply["needs"]))
                continue
            yield file, reply


def locally(verb: str, values: dict[str, Any], files: Iterable[str], jobs: int | None) -> Answers:
    """Yields each file with its answer, from one server for each of the `jobs`."""
    places = jobs or internal.usable_cores()
    threads = ThreadPoolExecutor(places)

    def submit(file: str, needs: list[str]) -> Future[Any]:
        return threads.submit(answer, json.dumps({"verb": verb, "values": values | {"file": file}}))

    try:
        yield from _answers(files, submit, lambda: places)
    finally:
        threads.shutdown(wait=False, cancel_futures=True)


def _portable(values: dict[str, Any]) -> dict[str, Any]:
    """Writes the paths among the values so that a worker on any system can find their folders."""
    paths = {key: values[key] for key in (*_FILE_OPTIONS, "include_dir") if values.get(key)}
    return values | {key: path.replace(os.sep, "/") for key, path in paths.items()}


def on_a_cluster(verb: str, values: dict[str, Any], files: Iterable[str], address: str) -> Answers:
    """Yields each file with its answer, from the workers of the Dask scheduler at `address`."""
    try:
        from distributed import Client
    except ImportError:
        raise click.UsageError(
            "--scheduler needs Dask: install symgraph's extra 'cluster'"
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise click.UsageError(f"cannot reach the scheduler {address}: {error}") from None
    executor = client.get_executor(pure=False)
    if not client.nthreads():
        say("waiting for a worker to join the cluster", err=True)

    attachments: dict[str, dict[str, Attachment]] = {}

    def submit(file: str, needs: list[str]) -> Future[Any]:
        portable = _portable(values | {"file": file})
        if file not in attachments:
            named = filter(None, map(portable.get, _FILE_OPTIONS))
            attachments[file] = {path: attachment_of(path, is_named=True) for path in named}
        attachments[file] |= {path: attachment_of(path, is_named=False) for path in needs}
        # As one text, or Dask would search the request for tasks of its own.
        request = {
            "verb": verb.replace(os.sep, "/"),
            "values": portable,
            "attached": attachments[file],
        }
        future: Future[Any] = executor.submit(answer, json.dumps(request))
        return future

    def places() -> int:
        if client.status != "running":
            raise CancelledError
        workers = client.scheduler_info(n_workers=-1)["workers"].values()
        return max(sum(int(worker["nthreads"]) for worker in workers), 1)

    try:
        for file, reply in _answers(files, submit, places):
            del attachments[file]
            yield file, reply
    except CancelledError:
        raise ConnectionError("the scheduler was lost; run the batch again to resume") from None
    finally:
        with contextlib.suppress(Exception):
            client.close(timeout=2)
