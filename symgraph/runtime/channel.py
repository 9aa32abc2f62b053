"""Messages over pipes, which their reader never has to wait for."""

from __future__ import annotations

import contextlib
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from typing import BinaryIO

# What a process prints before this, as a `sitecustomize` may, is no message.
GREETING = b"\n<symgraph>\n"
_LENGTH_BYTES = 8
_CHUNK_BYTES = 1 << 16
# Windows cannot poll a pipe, so there a thread waits on each.
USES_THREADS = sys.platform == "win32"


def send(descriptor: int, data: bytes) -> None:
    with open(descriptor, "wb", closefd=False) as pipe:
        pipe.write(len(data).to_bytes(_LENGTH_BYTES, "little") + data)


def send_meanwhile(descriptor: int, data: bytes) -> threading.Thread:
    """For a reader that may be slow, or dead."""

    def run() -> None:
        if sys.platform != "win32":
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGPIPE])  # a host may die of it
        with contextlib.suppress(OSError):
            send(descriptor, data)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    return thread


def receive(pipe: BinaryIO) -> bytes:
    return pipe.read(int.from_bytes(pipe.read(_LENGTH_BYTES), "little"))


class Inbox:
    """The reading end of a pipe, which it owns. `arrival` is set when a thread has read some."""

    def __init__(self, descriptor: int, arrival: threading.Event) -> None:
        self.descriptor = descriptor
        self.data = bytearray()
        self.has_ended = False
        self._is_greeted = False
        self._chunks: deque[bytes] | None = None
        if USES_THREADS:
            self._chunks = deque()
            threading.Thread(target=self._pump, args=(self._chunks, arrival), daemon=True).start()
        else:
            os.set_blocking(descriptor, False)

    def _pump(self, chunks: deque[bytes], arrival: threading.Event) -> None:
        with contextlib.suppress(OSError), open(self.descriptor, "rb", 0) as pipe:
            while chunk := pipe.read(_CHUNK_BYTES):
                chunks.append(chunk)
                arrival.set()
        chunks.append(b"")
        arrival.set()

    def fetch(self) -> bool:
        """Adds to `data`, if anything has come."""
        try:
            is_direct = self._chunks is None
            chunk = os.read(self.descriptor, _CHUNK_BYTES) if is_direct else self._chunks.popleft()  # type: ignore[union-attr]
        except (BlockingIOError, IndexError):
            return False
        self.data += chunk
        self.has_ended = not chunk
        return bool(chunk)

    def messages(self) -> Iterator[bytes]:
        data = self.data
        while self.fetch():
            if not self._is_greeted:
                if (start := data.find(GREETING)) < 0:
                    continue
                del data[: start + len(GREETING)]
                self._is_greeted = True
            while len(data) >= (
                end := _LENGTH_BYTES + int.from_bytes(data[:_LENGTH_BYTES], "little")
            ):
                message = bytes(data[_LENGTH_BYTES:end])
                del data[:end]
                yield message

    def close(self) -> None:
        if self._chunks is None:
            os.close(self.descriptor)


def wait_for(inboxes: Sequence[Inbox], arrival: threading.Event, seconds: float) -> None:
    """Returns when one of them has something, or after `seconds`."""
    if USES_THREADS:
        arrival.wait(seconds)
        arrival.clear()
        return
    import selectors

    with selectors.DefaultSelector() as selector:
        for inbox in inboxes:
            selector.register(inbox.descriptor, selectors.EVENT_READ)
        selector.select(seconds)
