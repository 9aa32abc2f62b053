"""Handing files to local threads or to a Dask cluster, a few at a time."""

from __future__ import annotations

import base64
import contextlib
import glob
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from typing import Any

import click

from symgraph import internal

from ..status import BAD_INPUT
from ..terminal import say
from .client import answer, failure

Answers = Iterator[tuple[str, dict[str, Any] | BaseException]]
_TRIES = 3
_CONNECT_SECONDS = 10


def _answers(
    files: Iterable[str], submit: Callable[[str], Future[Any]], places: Callable[[], int]
) -> Answers:
    """Each place has one file at work and one waiting, so memory does not grow with the batch."""
    left, running = iter(files), dict[Future[Any], str]()
    faults, again = Counter[str](), list[str]()
    while True:
        while len(running) < 2 * places():
            if (file := again.pop() if again else next(left, None)) is None:
                break
            try:
                running[submit(file)] = file
            except FileNotReadError as error:
                yield file, failure(str(error), BAD_INPUT)
        if not running:
            return
        for future in wait(running, 1, FIRST_COMPLETED).done:
            file, fault = running.pop(future), future.exception()
            faults.update([file] if fault else [])
            if fault and faults[file] < _TRIES:
                again.append(file)
            else:
                yield file, fault or future.result()


def locally(verb: str, values: dict[str, Any], files: Iterable[str], jobs: int | None) -> Answers:
    places = jobs or internal.usable_cores()
    threads = ThreadPoolExecutor(places)

    def submit(file: str) -> Future[Any]:
        return threads.submit(answer, {"verb": verb, "values": values | {"file": file}})

    try:
        yield from _answers(files, submit, lambda: places)
    finally:
        threads.shutdown(wait=False, cancel_futures=True)


class FileNotReadError(Exception):
    """A file cannot be sent to the cluster."""


def _attachment(path: str) -> tuple[str, str]:
    try:
        with open(path, "rb") as file:
            return path, base64.b64encode(file.read()).decode()
    except OSError as error:
        raise FileNotReadError(f"{path}: cannot read it: {error.strerror}") from None


def _labels_beside(file: str) -> str | None:
    if stem := re.fullmatch(r"(.*)\.tra(\.gz)?", file, re.IGNORECASE):
        return min(
            glob.glob(f"{glob.escape(stem[1])}.[lL][aA][bB]")
            + glob.glob(f"{glob.escape(stem[1])}.[lL][aA][bB].[gG][zZ]"),
            default=None,
        )
    return None


def on_a_cluster(verb: str, values: dict[str, Any], files: Iterable[str], address: str) -> Answers:
    """Dask gives a dead worker's files to the others."""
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

    def submit(file: str) -> Future[Any]:
        paths = {
            "file": file,
            "order": values["order"],
            "map": values["map"],
            "labels": values["labels"] or _labels_beside(file),
        }
        attached = {key: _attachment(path) for key, path in paths.items() if path}
        future: Future[Any] = executor.submit(
            answer, {"verb": verb, "values": values, "attached": attached}
        )
        return future

    def places() -> int:
        if client.status != "running":
            raise CancelledError
        return max(
            sum(
                worker["nthreads"]
                for worker in client.scheduler_info(n_workers=-1)["workers"].values()
            ),
            1,
        )

    try:
        yield from _answers(files, submit, places)
    except CancelledError:
        raise ConnectionError("the scheduler was lost; run the batch again to resume") from None
    finally:
        with contextlib.suppress(Exception):
            client.close(timeout=2)
